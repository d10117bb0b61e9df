package firms_test

import (
	"math"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

const (
	results = "Firm results"
	firmF   = "[Firms]\nName,Assets,Asset volatility,Debt,Drift,Rate\nF,100,0.25,70,0.08,0.04\n"
	book    = "[Settings]\nPD source = firm\nScenarios = 1000\n[Obligors]\nID,Name,PD,LGD,EAD\n1,f,0.01,1,100\n"
	table   = "[Default frequencies]\nDistance to default,Default frequency\n2,1%\n1,10%\n"
	prices  = "2026-01-31,3\n2026-04-30,3.3\n2026-02-28,3.2\n2026-03-31,2.9\n2026-05-31,3.5\n"
)

func TestOneBadFirmLeavesTheRest(t *testing.T) {
	r := analysistest.Run(t, firmF+"G,100,,70,,0\nH,100,0.2,,,0\nI,,,70,,0\nJ,100,25,70,,0\nK,60,0.2,70,,0\n")
	for _, cell := range []string{"C3", "D4", "B5", "C6"} {
		r.Issue(issue.Error, "Firms!"+cell)
	}
	r.Near(results, "Name=F", "PD", 0.05243382, 5e-9)
	r.Near(results, "Name=K", "First-passage PD", 1, 0)
	if n := len(r.Column(results, "Name")); n != 2 || r.Cell(results, "Name=K", "Measure").Text != "risk-neutral" {
		t.Errorf("%d firms, or a PD without a drift passes as real-world", n)
	}
}

func TestExtremeFirmsHaveFiniteResults(t *testing.T) {
	r := analysistest.Run(t, `[Firms]
Name,Assets,Asset volatility,Equity,Equity volatility,Debt,Horizon,Drift,Rate,Barrier
still,100,0.0001,,,99,0.01,-0.5,-0.01
safe,1e12,0.01,,,1,100,0.5,0.5
ruined,1,0.001,,,1e9,1,0,0
wild,100,5,,,70,100,0,0
thin,,,0.001,0.2,1000,1,,0.03
low barrier,100,0.2,,,95,0.75,,0.05,80
`).NoErrors()
	r.Near(results, "Name=ruined", "Debt value", 1, 1e-12)
	r.Near(results, "Name=thin", "Equity", 0.001, 1e-9)
	r.Near(results, "Name=low barrier", "First-passage PD", 0.16632276, 5e-9)
	r.Issue(issue.Warning, "Firms!A6", "under a thousandth")
}

func TestLikelySlipsAreQuestioned(t *testing.T) {
	r := analysistest.Run(t, "[Firms]\nName,Assets,Asset volatility,Debt,Rate,Long-term debt\nF,1e8,0.2,70,0\nG,100,0.2,70000,0\nH,100,0.2,70,0,70\n").NoErrors()
	r.Issue(issue.Warning, "Firms!B2", "same unit")
	r.Issue(issue.Warning, "Firms!B3", "same unit")
	r.Issue(issue.Note, "Firms!D4", "not used")
}

func TestPricesInAnyLayoutAndUnitGiveTheSameFirm(t *testing.T) {
	want := analysistest.Run(t, "[Firms]\nName,Debt,Rate,Shares\nS,70,0.03,10\n[Equity prices]\nDate,S\n"+prices).NoErrors()
	want.Near(results, "", "Equity", 35, 1e-10)
	for _, text := range []string{
		"[Firms]\nName,Debt,Rate,Equity\nS,70,0.03,35\n[Equity prices]\nDate,Price\n" + prices,
		"[Firms]\nName,Debt,Rate,Shares\nS,70,0.03,10\n[Equity prices]\nName,Date,Equity\n" + strings.ReplaceAll(prices, "2026", "s,2026"),
	} {
		analysistest.Run(t, text).NoErrors().Near(results, "", "Asset volatility", want.Number(results, "", "Asset volatility"), 1e-10)
	}
	r := analysistest.Run(t, "[Firms]\nName,Debt,Rate\nS,7,0.03\nT,7,0.03\nU,7,0.03\n[Equity prices]\nDate,S,T,U,V\n"+prices+"2026-06-30,3,-1,1,1\n")
	r.Issue(issue.Error, "Firms!A3", "prices, which have an error")
	r.Issue(issue.Error, "Firms!A4", "at least three dates")
	r.Issue(issue.Warning, "Equity prices!E1", "not on the Firms sheet")
	r.Near(results, "Name=S", "Equity", 3, 1e-10)
}

func TestTheCurveGivesTheRateOfEachMaturity(t *testing.T) {
	r := analysistest.Run(t, "[Firms]\nName,Assets,Asset volatility,Debt\nF,100,0.25,70\n[Curve]\nTenor,Rate\n1,1%\n5,4%\n").NoErrors()
	r.Near("Firm term structure", "Years=5", "Debt value", 53.84381832, 5e-9)
}

func TestDefaultFrequencies(t *testing.T) {
	analysistest.Run(t, firmF+table).NoErrors().Near(results, "", "Default frequency", math.Pow(10, -1.62169978), 1e-9)
	analysistest.Run(t, firmF+table, "Frequency distance=simple").NoErrors().Near(results, "", "Default frequency", math.Pow(10, 4*math.Log(0.7)), 1e-12)
	r := analysistest.Run(t, firmF+"G,100,0.25,99,0.08,0.04\n"+table).NoErrors()
	r.Near(results, "Name=G", "Default frequency", 0.1, 0)
	r.Issue(issue.Warning, "Firms!A3", "beyond the Default frequencies table")
}

func TestCDSFitsThatFailSaySo(t *testing.T) {
	r := analysistest.Run(t, "[Settings]\nValuation date = 2026-09-30\nRisk-free rate = 4%\n[Firms]\nName,Debt\nOne,1\nSteep,1\n[CDS quotes]\nName,1Y (bp),5Y (bp),10Y (bp)\nOne,,100\nSteep,5,100,900\n")
	r.Issue(issue.Error, "Firms!A2", "cannot be fitted")
	r.Issue(issue.Warning, "Firms!A3", "ends on a bound")
}

func TestFirmsFeedTheBook(t *testing.T) {
	pdUsed := func(text string, want float64, overrides ...string) analysistest.Result {
		t.Helper()
		r := analysistest.Run(t, text, overrides...).NoErrors()
		r.Near("Capital", "ID=1", "PD used", want, 5e-9)
		return r
	}
	pdUsed(book+firmF, 0.05243382).Cell("Run record", "Item=PDs of firms", "Value")
	pdUsed(book+firmF, 0.11493691, "Firm PD=first passage")
	pdUsed(book+firmF+table, math.Pow(10, -1.62169978))
	pdUsed(book+"[Jump diffusion]\nName,Assets,Debt,Drift,Variance,Rate\nF,100,70,0.08,0.0625,0.04\n", 0.05243382)

	riskNeutral := pdUsed(book+strings.Replace(firmF, "0.08", "", 1), 0.01)
	riskNeutral.Issue(issue.Warning, "Obligors!B2", "risk-neutral")
	riskNeutral.Near("Risk measures", "Model=ASRF; Measure=EL", "Value", 7.191175, 5e-7)

	for _, twin := range []string{"F,100,0.3,70,0.08,0.04\n", "F,100,,70,0.08,0.04\n"} {
		r := analysistest.Run(t, book+firmF+twin)
		r.Issue(issue.Error, "Obligors!B2", "firm's model")
		r.Lacks("Capital")
	}
	analysistest.Run(t, book).Issue(issue.Error, "Settings!B2", "no Firms sheet")
}
