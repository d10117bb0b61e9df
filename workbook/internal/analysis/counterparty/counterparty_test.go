package counterparty_test

import (
	"math"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

const settings = "[Settings]\nRisk-free rate = 0.02\nValuation date = 2026-06-30\n"

func TestOneSwapsErrorLeavesTheOthers(t *testing.T) {
	r := analysistest.Run(t, settings+`[Counterparty]
ID,Maturity,Probability,Buyer hazard,Reference hazard,Seller hazard,Threshold,Correlation,Factor start,Copula
Short,5,0.5,0.01,0.02,0.01
Short,5,0.4,0.01,0.08,0.05
Unlike,5,0.5,0.01,0.02,0.01,0.02
Unlike,3,0.5,0.01,0.08,0.05,0.03
Both,5,0.5,0.01,0.02,0.01,,0.3
Both,5,0.5,0.01,0.02,0.01
Part,5,1,0.01,0.02,0.01,,,0.03
Beyond,5,1,0.01,0.02,0.01,,1.2
Bare,5,1,0.01,0.02,0.01,,,,t
Thirds,5Y,0.3333,0.01,0.02,0.01
Thirds,5,0.3333,0.01,0.05,0.03
Thirds,5,0.3333,0.01,0.08,0.05
Right way,1,1,0,0.05,0.05,,-0.3`)
	r.Issue(issue.Error, "Counterparty!C2", "add up to 90")
	r.Issue(issue.Error, "Counterparty!B5", "differs from the value in B4")
	r.Issue(issue.Error, "Counterparty!G5", "differs from the value in G4")
	r.Issue(issue.Error, "Counterparty!H6", "takes the place of states")
	r.Issue(issue.Error, "Counterparty!A8", "Factor mean is blank")
	r.Issue(issue.Error, "Counterparty!H9")
	r.Issue(issue.Error, "Counterparty!A10", "Degrees of freedom")
	r.Issue(issue.Note, "Counterparty!C11", "rounding")
	if ids := r.Column("Value adjustments", "ID"); len(ids) != 2 || r.Number("Value adjustments", "ID=Thirds", "Wrong-way risk") <= 0 {
		t.Errorf("the swaps valued are %v", ids)
	}
}

func TestOnlyTheSellerPostsUnlessTheBuyersThresholdIsLow(t *testing.T) {
	r := analysistest.Run(t, settings+`[Counterparty]
ID,Maturity,Probability,Buyer hazard,Reference hazard,Seller hazard,Coupon (bp),Threshold,Buyer threshold,Buyer LGD
None,2,1,0.02,0.01,0.03,500
Half,2,1,0.02,0.01,0.03,500,,,0.3
One way,2,1,0.02,0.01,0.03,500,0,1
Two ways,2,1,0.02,0.01,0.03,500,0`).NoErrors()
	dva := r.Number("Value adjustments", "ID=None", "DVA")
	for id, want := range map[string]float64{"Half": dva / 2, "One way": dva, "Two ways": 0} {
		r.Near("Value adjustments", "ID="+id, "DVA", want, 1e-12)
	}
	if dva < 1e-4 {
		t.Errorf("DVA is %v", dva)
	}
}

func TestProfiles(t *testing.T) {
	r := analysistest.Run(t, settings+`[Exposure profile]
ID,Time,EE,ENE,Counterparty,Hazard rate,Own hazard rate
Named,2031-06-29,100,-40,Acme
Named,0,100,-40,,,0.01
Twice,1,5,,,0.02
Twice,12M,5
Nobody,1,5
Unknown,1,5,,Zenith
[Intensities]
Name,Start,Mean,Speed,Volatility,Recovery
Acme,0.03,0.03,0,0,0.25`)
	r.Near("Profile adjustments", "ID=Named", "CVA", 75*0.03/0.06*-math.Expm1(-0.3), 1e-8)
	r.Near("Profile adjustments", "ID=Named", "DVA", 24*0.01/0.06*-math.Expm1(-0.3), 1e-8)
	r.Near("Profile adjustments", "ID=Named", "Unilateral CVA", 75*0.03/0.05*-math.Expm1(-0.25), 1e-8)
	r.Issue(issue.Error, "Exposure profile!B5", "B4 has the same time")
	r.Issue(issue.Error, "Exposure profile!F6", "neither")
	r.Issue(issue.Error, "Exposure profile!E7", "Zenith is not a Name")
}

func TestFiltering(t *testing.T) {
	r := analysistest.Run(t, settings+`[Counterparty]
ID,Maturity,Probability,Buyer hazard,Reference hazard,Seller hazard
Swap,2,0.5,0,0.02,0.01
Swap,2,0.5,0,0.08,0.05
[Hidden states]
ID,State,Probability,Hazard rate,Name,Count,Signal drift
Mixed,Good,0.8,0.01,Banks,10,-1
Mixed,Bad,0.2,0.05,Banks,,1
Mixed,Good,,0.02,Miners,2
Mixed,Bad,,0.2,Miners
Gap,Good,0.5,0.01,A
Gap,Bad,0.5,0.01,B
Few,,1,0.01,,2
[Observed defaults]
ID,Time,Name,Defaults,Signal
Swap,1,seller
Mixed,1,Miners,1,0.5
Few,1,,3
Lost,1`)
	odds := 5 * math.Exp(-0.1)
	r.Near("Filtered intensities", "ID=Swap; Name=Reference; When=just after", "Intensity", (0.02+0.08*odds)/(1+odds), 1e-14)
	odds = 0.25 * 10 * math.Exp(-0.4-0.36+1)
	r.Near("Filtered states", "ID=Mixed; State=Bad; When=just after", "Probability", odds/(1+odds), 1e-14)
	r.Issue(issue.Error, "Hidden states!B6", "B has 0 rows for Good")
	r.Issue(issue.Error, "Observed defaults!B4", "more defaults than names")
	r.Issue(issue.Error, "Observed defaults!A5", "Lost is not an ID")
}
