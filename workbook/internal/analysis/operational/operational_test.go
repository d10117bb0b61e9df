package operational_test

import (
	"math"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/analysis/operational"
	"creditsheet/workbook/internal/schema/issue"
)

const (
	table       = "Operational capital"
	byIndicator = "Approach=Business indicator"
	largeBank   = "[Business indicator]\nYear,BI\n2025,3e9\n2020,9e9\n2023,1e9\n2024,2e9\n" // a BI of 2bn, and a BIC of 270m
	income      = "[Gross income]\nYear,Business line,Gross income\n"
	// Of these, 2015 is too old and 19,999 too small, which leaves 360m in ten years.
	losses = "[Loss events]\nDate,Loss\n2015-12-31,9e9\n2016-01-01,20000\n2020-05-05,19999\n2025-03-01,359980000\n"
)

func TestEachFigureOfTheBusinessIndicator(t *testing.T) {
	r := analysistest.Run(t, largeBank+losses).NoErrors()
	multiplier := math.Log(math.E - 1 + math.Pow(2, 0.8))
	for column, want := range map[string]float64{
		"BI": 2e9, "BIC": 270e6, "Loss component": 540e6, "ILM": multiplier, "Capital": 270e6 * multiplier, "RWA": 3375e6 * multiplier,
	} {
		r.Near(table, byIndicator, column, want, 1e-12*want)
	}
	r.Near("Summary", "Figure=Unconfirmed rules used: see Run record", "Value", 2, 0)
	if len(r.Report.Issues) > 0 {
		t.Errorf("issues: %v", r.Report.Issues)
	}
}

func TestEachItemOfTheAccounts(t *testing.T) {
	r := analysistest.Run(t, operational.AccountsHeader+"2023,90,70,1900,1,20,5,3,6,3,-1\n2024,100,85,2000,2,22,5,4,6,-6,2\n2025,110,85,2100,3,24,5,5,6,3,0").NoErrors()
	r.Near("BI components", "Component=Interest, leases and dividends", "Value", 22, 1e-12)
	r.Near("BI components", "Component=Services", "Value", 28, 1e-12)
	r.Near("BI components", "Component=Financial", "Value", 5, 1e-12)
	r.Near(table, byIndicator, "Capital", 6.6, 1e-12)
}

func TestRegimesAndSettings(t *testing.T) {
	for _, c := range []struct {
		settings []string
		capital  float64
	}{
		{[]string{"Regime=CRR3"}, 270e6},
		{[]string{"Regime=UK 3.1"}, 0.12*880e6 + 0.15*1120e6},
		{[]string{"Use loss multiplier=no"}, 270e6},
		{[]string{"Currency=SEK", "Euro exchange rate=11"}, 240e6},
		{[]string{"Regime=CRR3", "First BI band=500000000", "Second BI band=1500000000"}, 60e6 + 150e6 + 90e6},
		{[]string{"Regime=CRR3", "Use loss multiplier=yes", "Loss threshold=1000000000"}, 270e6 * math.Log(math.E-1)},
	} {
		analysistest.Run(t, largeBank+losses, c.settings...).NoErrors().Near(table, byIndicator, "Capital", c.capital, 1e-3)
	}
}

func TestIncomeWithoutLinesHasOneCharge(t *testing.T) {
	r := analysistest.Run(t, income+"2022,,900\n2023,,100\n2024,,-30\n2025,,140").NoErrors()
	r.Near(table, "Approach=Basic indicator", "RWA", 225, 1e-12)
	if rows := len(r.Column(table, "Approach")); rows != 1 {
		t.Errorf("%d approaches", rows)
	}
}

func TestBadInput(t *testing.T) {
	const twoYears = "2023,90,40,1900\n2024,90,40,1900\n"
	const interest = "[Business indicator]\nYear,Interest income,Interest expense,Interest-earning assets,BI\n" + twoYears
	for _, c := range []struct {
		severity          issue.Severity
		text, place, says string
	}{
		{issue.Error, interest + "2024,90,40,1900", "Business indicator!A4", "stands twice"},
		{issue.Error, interest + "2025,90,40", "Business indicator!D4", "no Interest-earning assets"},
		{issue.Error, interest + "2025,90,-40,1900", "Business indicator!C4", "0 or more"},
		{issue.Error, interest + "2025,,,,80", "Business indicator!E2", "no BI"},
		{issue.Error, "[Business indicator]\nYear\n2025", "Business indicator!A2", "no figures"},
		{issue.Error, "[Gross income]\nYear,Business line\n2025,Retail banking", "Gross income!A1", "Gross income"},
		{issue.Error, income + "2025,Lending,1", "Gross income!B2", "Retail banking"},
		{issue.Error, largeBank + "[Loss events]\nDate,Loss\n2025-01-01,-4", "Loss events!B2", "0 or more"},
		{issue.Warning, interest, "Business indicator!A3", "needs three years"},
		{issue.Warning, interest + "2026,90,40,1900", "Business indicator!A4", "do not follow"},
		{issue.Warning, interest + "2025,90,,1900", "Business indicator!C4", "blank in this year"},
		{issue.Warning, largeBank, "Business indicator!A1", "no Loss events"},
		{issue.Warning, largeBank + "[Loss events]\nDate,Loss\n2022-01-01,1\n2025-01-01,1", "Loss events!A1", "spans 4"},
		{issue.Warning, "[Settings]\nValuation date = 2030-01-01\n" + largeBank, "Business indicator!A2", "last year is 2025"},
		{issue.Warning, "[Settings]\nCurrency = JPY\n" + largeBank, "Settings!B2", "one for one"},
		{issue.Warning, income + "2025,Retail banking,1\n2025,,1", "Gross income!B3", "highest beta"},
		{issue.Warning, income + "2025,,1\n2025,,1", "Gross income!A3", "added up"},
	} {
		r := analysistest.Run(t, c.text)
		r.Issue(c.severity, c.place, c.says)
		if c.severity == issue.Error {
			r.Lacks(table)
		}
	}
}
