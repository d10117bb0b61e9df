package icaap_test

import (
	"math"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/analysis/portfolio"
	"creditsheet/workbook/internal/schema/issue"
)

const (
	capital    = "Economic capital"
	allocation = "Capital allocation"
	quantile   = 3.090232306167813 // of the normal distribution at 99.9%

	settings = "[Settings]\nConfidence levels = 99.9%\nScenarios = 2000\n"
	risks    = settings + "[Risk types]\nRisk,Source,EL,SD\n"
	twoRisks = risks + "A,normal,5,3\nB,normal,,4\n"
	matrix   = "[Risk correlations]\n"
	loans    = "[Obligors]\nID,Sector,PD,LGD,EAD,Correlation\nX,S,2%,0.5,100,0.2\nY,S,5%,0.4,60,0.2\nZ,T,10%,0.6,30,0.2\n"
)

func TestEachFigureOfNormalRisks(t *testing.T) {
	r := analysistest.Run(t, twoRisks+"C,normal,1,12\n"+matrix+"Risk,C,b,A\nA,0,0,1\nB,0.25,1\nC,1").NoErrors()
	total := math.Sqrt(9 + 16 + 144 + 24)
	r.Near(capital, "Method=Sum", "Value", 19*quantile, 1e-9)
	r.Near(capital, "Method=Variance-covariance", "Value", total*quantile, 1e-9)
	r.Near(capital, "Method=Variance-covariance", "Diversification", 1-total/19, 1e-12)
	r.Near(capital, "Method=Copula", "Value", total*quantile, 4*r.Number(capital, "Method=Copula", "Std error"))
	r.Near(allocation, "Risk=A", "EL", 5, 0)
	r.Near(allocation, "Risk=B", "Stand-alone", 4*quantile, 1e-9)
	r.Near(allocation, "Risk=B", "Allocated", quantile*28/total, 4*r.Number(allocation, "Risk=B", "Allocated std error"))
	r.Near(allocation, "Risk=A", "ES contribution", 5+3.36709*9/total, 4*r.Number(allocation, "Risk=A", "ES std error"))

	analysistest.Run(t, twoRisks).NoErrors().Near(capital, "Method=Copula", "Value", 7*quantile, 1e-9)
}

func TestTheMarketLossIsNormalOverTheYear(t *testing.T) {
	const market = "[Market history]\nDate,F\n1,0.01\n2,-0.02\n3,0.03\n4,0.02\n[Market factors]\nFactor,Kind\nF,return\n[Market positions]\nID,Factor,Value\nP,F,100\n"
	r := analysistest.Run(t, risks+"M,market\n"+market, "Analyses=icaap", "Market days=100").NoErrors()
	r.Near(allocation, "Risk=M", "Stand-alone", quantile*10*math.Sqrt(14.0/3), 1e-9)
}

func TestCreditIsAllocatedToFacilities(t *testing.T) {
	const text = risks + "Credit,credit\nOther,normal,0,5\n" + matrix + "Risk,Credit,Other\nCredit,1\nOther,0.3,1\n" + loans
	for _, overrides := range [][]string{{"Analyses=all"}, {"Analyses=capital, icaap"}, {"Sector correlation=0.5"}} {
		r := analysistest.Run(t, text, overrides...).NoErrors()
		unexpected := func(id string) float64 {
			return r.Number("Contributions", "ID="+id, "ES contribution") - r.Number("Contributions", "ID="+id, "EL")
		}
		amount := r.Number(allocation, "Risk=Credit", "Allocated")
		whole := unexpected("X") + unexpected("Y") + unexpected("Z")
		r.Near("Contributions", "ID=Y", "Allocated capital", amount*unexpected("Y")/whole, 1e-9)
		r.Near("Contributions by sector", "Sector=T", "Allocated capital", amount*unexpected("Z")/whole, 1e-9)
		r.Near(allocation, "Risk=Credit", "Stand-alone", 74-4, 1e-9)
	}
}

func TestMigrationBesideSpreadRisk(t *testing.T) {
	const bonds = "[Obligors]\nID,Rating,LGD,EAD,Coupon,Maturity\nX,BB,0.5,100,7%,4\nY,B,0.5,60,9%,3\n"
	const market = "[Market history]\nDate,F\n1,1%\n2,1.1%\n3,0.95%\n4,1.02%\n[Market factors]\nFactor,Kind,Name\nF,spread,X\n[Market positions]\nID,Factor,Gain per bp\nP,F,-0.04\n"
	r := analysistest.Run(t, risks+"Credit,credit\nMarket,market\n"+bonds+market+portfolio.CreditMetricsMarket, "Analyses=icaap", "Loss mode=migration").NoErrors()
	r.Issue(issue.Warning, "Risk types!B3", "counted twice")
	share := r.Number("Contributions", "ID=X", "Share of ES")
	r.Near("Contributions", "ID=X", "Allocated capital", share*r.Number(allocation, "Risk=Credit", "Allocated"), 1e-6)
}

func TestBadInput(t *testing.T) {
	const cells = "[Loss cells]\nCell,Frequency,Severity,Shape,Scale\n"
	for _, c := range []struct {
		severity          issue.Severity
		text, place, says string
	}{
		{issue.Error, risks + "A,normal", "Risk types!D2", "needs an SD"},
		{issue.Error, risks + "A,lognormal,0,1", "Risk types!C2", "above 0"},
		{issue.Error, risks + "A,credit", "Risk types!B2", "Obligors"},
		{issue.Error, risks + "A,market", "Risk types!B2", "Market history"},
		{issue.Error, risks + "A,credit\nB,credit\n" + loans, "Risk types!B3", "twice"},
		{issue.Error, risks + "A,credit\n" + loans + "W,S,x,1,1", "Risk types!B2", "could not be worked out"},
		{issue.Error, risks + "A,operational\n" + cells + "A,1,GPD,1.1,1", "Risk types!B2", "infinite"},
		{issue.Error, risks + "A,operational\n" + cells + "A,1,GPD,0.1,1\nB,1,GPD", "Risk types!B2", "could not be worked out"},
		{issue.Error, settings + "Horizon = 2\n[Risk types]\nRisk,Source\nA,credit\n" + loans, "Risk types!B2", "Set Horizon to 1"},
		{issue.Error, settings + "Aggregation copula = t\n[Risk types]\nRisk,Source,SD\nA,normal,1", "Settings!B4", "degrees of freedom"},
		{issue.Error, twoRisks + matrix + "Risk,A,C\nA,1\nC,0,1", "Risk types!A3", "not on Risk correlations"},
		{issue.Error, twoRisks + matrix + "Risk,A,B\nA,1,0.2\nB,0.3,1", "Risk correlations!B3", "not symmetric"},
		{issue.Error, twoRisks + matrix + "Risk,A,B\nA,1,x\nB,,1", "Risk correlations!C2", "x"},
		{issue.Error, twoRisks + "C,normal,0,1\n" + matrix + "Risk,A,B,C\nA,1\nB,0.9,1\nC,0.9,-0.9,1", "Risk correlations!B1", "semi-definite"},
		{issue.Warning, twoRisks + matrix + "Risk,A,B,C\nA,1\nB,0,1\nC,0,0,1", "Risk correlations!D1", "leaves it out"},
		{issue.Warning, twoRisks + cells + "A,1,GPD,0.1,1", "Risk types!B1", "leaves that loss out"},
		{issue.Warning, risks + "A,operational,3\n" + cells + "A,1,GPD,0.1,1", "Risk types!C2", "not used"},
		{issue.Warning, risks + "A,operational\n" + cells + "A,0.0001,GPD,0.1,1", "Risk types!B2", "negative"},
	} {
		r := analysistest.Run(t, c.text)
		r.Issue(c.severity, c.place, c.says)
		if c.severity == issue.Error {
			r.Lacks(capital)
		}
	}
}
