package market_test

import (
	"math"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

const dated = "[Settings]\nValuation date = 2024-11-15\nRisk-free rate = 3%\n"

func TestOneBadNameLeavesTheRest(t *testing.T) {
	r := analysistest.Run(t, dated+`[CDS quotes]
Name,Tenor,Spread (bp),Upfront,Coupon (bp)
steep,1Y,900
steep,3Y,100
twice,5Y,100
twice,2029-12-20,110
high,5Y,,70%,500
past,2024-11-16,100
good,5Y,100`)
	r.Issue(issue.Error, "CDS quotes!C3", "3Y", "steep", "negative hazard")
	r.Issue(issue.Error, "CDS quotes!B5", "B4")
	r.Issue(issue.Error, "CDS quotes!D6", "too high")
	r.Issue(issue.Error, "CDS quotes!B7", "2024-11-16")
	r.Near("Credit curves", "", "Par spread (bp)", 100, 1e-8)
}

func TestCurveFaultsAreAllReported(t *testing.T) {
	r := analysistest.Run(t, dated+`Currency = USD
[Curve]
Tenor,Rate,Type
1Y,4%,deposit
12M,4%,swap
2024-11-18,4%,deposit
0.3,4%,OIS
2Y,4,swap
[CDS quotes]
Name,Tenor,Spread (bp)
A,5Y,100`)
	r.Issue(issue.Error, "Curve!A3", "A2")
	r.Issue(issue.Error, "Curve!A4", "two business days")
	r.Issue(issue.Error, "Curve!A5", "whole number of months")
	r.Issue(issue.Error, "Curve!B6", "4%")
	r.Lacks("Discount curve")
	r.Lacks("Credit curves")
	analysistest.Run(t, dated+"[Curve]\nTenor,Rate,Type\n20Y,1%,swap\n21Y,40%,swap").Issue(issue.Error, "Curve!B3", "21Y", "does not fit")
}

func TestConventionsOfAnotherCurrency(t *testing.T) {
	const swaps = dated + "[Curve]\nTenor,Rate,Type\n6M,3%,deposit\n5,4%,swap"
	factor := func(r analysistest.Result) float64 { return r.Number("Discount curve", "Tenor=5Y", "Discount factor") }
	unknown := analysistest.Run(t, swaps, "Currency=SEK")
	unknown.Issue(issue.Warning, "Curve!C1", "USD", "semi-annual 30/360")
	told := analysistest.Run(t, swaps, "Currency=SEK", "Swap frequency=1", "Swap day count=30/360", "Deposit day count=Act/360")
	if euro := factor(analysistest.Run(t, swaps, "Currency=eur")); factor(told) != euro || factor(unknown) >= euro || told.Report.Count(issue.Warning) > 0 {
		t.Errorf("got %v, and %v by default, against %v in EUR: %v", factor(told), factor(unknown), euro, told.Report.Issues)
	}
}

func TestNelsonSiegelAtItsLimits(t *testing.T) {
	analysistest.Run(t, "[Curve]\nTenor,Rate\n1,1%\n2,2%\n3,2.5%").NoErrors().Lacks("Nelson-Siegel fit")
	analysistest.Run(t, "[Curve]\nTenor,Rate\n1,2%\n2,2%\n3,2%\n9,2%").Near("Discount curve", "Tenor=9Y", "Nelson-Siegel", 0.02, 1e-15)
	analysistest.Run(t, "[Curve]\nTenor,Rate\n1,1%\n2,2%\n3,3%\n4,4%\n5,5%").Issue(issue.Note, "Curve", "bound")
}

func TestBondsWithoutRecoveryGiveTheirSpread(t *testing.T) {
	r := analysistest.Run(t, dated+`[Bond quotes]
Name,Maturity,Coupon,Frequency,Yield,Recovery,Compounding
A,2031-02-28,4%,2,5%,,continuous
A,18M,0,,5%,0,continuous`).NoErrors()
	for _, maturity := range []string{"2026-05-15", "2031-02-28"} {
		r.Near("Credit curves", "Maturity date="+maturity, "Hazard rate", 0.02, 1e-13)
	}
	r.Near("Bond spreads", "Tenor=2031-02-28", "Z-spread (bp)", 200, 1e-8)
}

func TestAYieldOnACouponDateAtParIsTheCoupon(t *testing.T) {
	r := analysistest.Run(t, dated+"[Bond quotes]\nName,Maturity,Coupon,Frequency,Price,Yield\nA,5Y,6%,2,,6%\nB,5Y,6%,2,100,6.5%")
	r.Near("Bond spreads", "Name=A", "Price", 100, 1e-11)
	r.Near("Bond spreads", "Name=B", "Yield", 0.06, 1e-13)
	r.Issue(issue.Warning, "Bond quotes!F3", "6.000%")
}

func TestBondFaults(t *testing.T) {
	r := analysistest.Run(t, dated+`[Bond quotes]
Name,Maturity,Coupon,Price,Recovery
dear,2,5%,99
dear,3,5%,105
cheap,2,5%,0.97
twice,2,5%,99
twice,2,4%,97
bare,2,5%
past,2020-01-01,5%,99
split,1,5%,99,30%
split,2,5%,98,40%
good,2,5%,99`)
	r.Issue(issue.Warning, "Bond quotes!D3", "dear", "poorly")
	r.Issue(issue.Error, "Bond quotes!D4", "per 100")
	r.Issue(issue.Note, "Bond quotes!A2", "dear and twice", "Bond fit")
	r.Issue(issue.Error, "Bond quotes!D7", "neither")
	r.Issue(issue.Error, "Bond quotes!B8", "2020-01-01")
	r.Issue(issue.Error, "Bond quotes!E10", "more than one Recovery")
	r.Near("Credit curves", "Name=good", "Repricing error", 0, 1e-13)
}

func TestIntensityFaults(t *testing.T) {
	r := analysistest.Run(t, dated+`[Intensities]
Name,Process,Start,Mean,Speed,Volatility,Jump rate,Jump mean
jumpy,OU,2%,2%,1,1%,0.1,5%
half,CIR,2%,2%,1,10%,0.1
wild,OU,2%,2%,0.1,50%
short,OU,2%,2%,0,3%
still,,2%,2%,0,0`)
	r.Issue(issue.Error, "Intensities!G2", "Only a CIR")
	r.Issue(issue.Error, "Intensities!H3", "no Jump mean")
	r.Issue(issue.Error, "Intensities!F4", "survival would rise")
	r.Issue(issue.Warning, "Intensities!F5", "6.7 years")
	r.Near("Intensity curves", "Name=short; Years=6", "Survival", math.Exp(-0.12+0.0009*216/6), 1e-12)
	r.Near("Intensity curves", "Name=still; Years=30", "Bond spread, market value (bp)", 120, 1e-8)
}

func TestIntensitiesAtTheEndsOfTheirRanges(t *testing.T) {
	r := analysistest.Run(t, dated+`[Intensities]
Name,Process,Start,Mean,Speed,Volatility,Jump rate,Jump mean,Recovery
a,CIR,5,5,20,3,10,5,0
b,lognormal,5,5,3,3,,,0
c,lognormal,0,0,0,0,,,0.99
d,OU,5,5,20,3,,,0
e,CIR,0,0,0,3,10,5,0.99`).NoErrors()
	r.Near("Intensity curves", "Name=c; Years=30", "Survival", 1, 1e-9)
}

func TestIntensityFitSaysWhatWentWrong(t *testing.T) {
	r := analysistest.Run(t, dated+`Intensity fit = CIR
Intensity volatility = 10%
Intensity speed = 0.5
[CDS quotes]
Name,1Y (bp),3Y (bp),5Y (bp),10Y (bp)
few,,,100
steep,1,60,200,400
fair,100,101,101.4,101.5`)
	r.Issue(issue.Error, "CDS quotes!A2", "2 free parameters", "few")
	r.Issue(issue.Warning, "CDS quotes!A3", "bound of Start", "misses")
	if status := r.Cell("Intensity fit", "Name=steep", "Status").Text; !strings.Contains(status, "bound") {
		t.Errorf("the status is %q", status)
	}
	r.Near("Intensity fit residuals", "Name=fair; Tenor=5Y", "Residual (bp)", 0, 0.2)
	if r.Number("Intensity fit", "Name=fair", "Mean std error") <= 0 || r.Cell("Intensity fit", "Name=fair", "Speed std error") != (report.Value{}) {
		t.Error("just the fitted parameters should have standard errors")
	}
}
