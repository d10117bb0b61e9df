package premium_test

import (
	"math"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/report"
)

// With no recovery, a zero-coupon bond's spread is its hazard rate.
const quotes = `[Settings]
Analyses = cds
Valuation date = 2024-11-15
Risk-free rate = 3%
[Bond quotes]
Name,Maturity,Coupon,Yield,Recovery
Alpha,2,0,5%,0
Gamma,2,0,5%,0
[CDS quotes]
Name,Tenor,Spread (bp)
Beta,5Y,100
[Obligors]
ID,Name,PD,EAD
`

func TestTheMarketBesideTheBook(t *testing.T) {
	r := analysistest.Run(t, quotes+"1,alpha,0.2%,1\n2,Alpha,0.5%,1\nBeta,,0,1\n4,Delta,1%,1", "PD source=cds").NoErrors()
	r.Near("PD comparison", "Name=Alpha", "Real-world PD", 0.005, 0)
	r.Near("PD comparison", "Name=Alpha", "Ratio", -math.Expm1(-0.02)/0.005, 1e-10)
	r.Near("PD comparison", "Name=Alpha", "Risk premium (bp)", 200+1e4*math.Log(0.995), 1e-8)
	if ratios := r.Column("PD comparison", "Ratio"); len(ratios) != 2 || ratios[1] != (report.Value{}) {
		t.Errorf("the ratios are %v; Beta's should be empty, as its PD is 0", ratios)
	}
}

func TestNoNameInCommon(t *testing.T) {
	analysistest.Run(t, quotes+"1,Delta,1%,1").NoErrors().Lacks("PD comparison")
}
