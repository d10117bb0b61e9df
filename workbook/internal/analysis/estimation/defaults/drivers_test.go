package defaults_test

import (
	"os"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

func TestEquityReturnsAsADriverOfTheSAndPCounts(t *testing.T) {
	counts, errCounts := os.ReadFile("../../../../../../shared/outside/sp-default-counts-1981-2000.csv")
	returns, errReturns := os.ReadFile("../../../../../../shared/outside/series/sp500-yearly-returns-1981-2000.csv")
	if errCounts != nil || errReturns != nil {
		t.Skip("the S&P counts and returns are not ours to distribute, and are not on this machine")
	}
	history := "[Default history]\n" + string(counts)
	r := analysistest.Run(t, history+"[Default drivers]\nYear,Equity return,Scenario"+string(returns[len("Year,Equity return"):])+"2001,-0.3,Crash").NoErrors()
	r.Near("Driver effects", "Driver=Equity return", "Coefficient", 0.3061, 5e-5)
	r.Near("Driver effects", "Driver=Equity return", "Std error", 0.4937, 5e-5)
	r.Near("GLMM parameters", "Rating=B; Method=GLMM with drivers", "Sigma", 0.243265, 5e-7)
	r.Near("GLMM parameters", "Rating=B; Method=GLMM with drivers", "Mu", -1.72512, 5e-6)
	r.Near("Forecast PD", "Rating=B", "PD", 0.03874, 5e-6)
	r.Issue(issue.Warning, "Default drivers!B1", "even its sign")

	r = analysistest.Run(t, history, "GLMM link=logit").NoErrors()
	r.Near("GLMM parameters", "Rating=B; Method=GLMM", "Sigma", 0.52698, 5e-6)
	r.Near("GLMM parameters", "Rating=B; Method=GLMM", "Mu", -3.06659, 5e-6)
}

const growth = "[Default drivers]\nYear,Growth,Scenario\n2021,3\n2022,-1\n2023,0.5\n2024,2\n"

func TestTheUnitOfADriverDoesNotMatter(t *testing.T) {
	plain := analysistest.Run(t, varied+growth+"2025,-2,Bad").NoErrors()
	scaled := analysistest.Run(t, varied+"[Default drivers]\nYear,Growth,Scenario\n2024,1020000000\n2021,1030000000\n2022,990000000\n2023,1005000000\n2025,980000000,Bad").NoErrors()
	scaled.Near("Forecast PD", "Scenario=Bad", "PD", plain.Number("Forecast PD", "Scenario=Bad", "PD"), 1e-9)
	scaled.Near("Driver effects", "Driver=Growth", "Coefficient", plain.Number("Driver effects", "Driver=Growth", "Coefficient")/1e7, 1e-14)
}

func TestBothLinksDescribeTheSameDefaults(t *testing.T) {
	probit := analysistest.Run(t, varied)
	logit := analysistest.Run(t, varied, "GLMM link=logit").NoErrors()
	for column, share := range map[string]float64{"PD": 0.02, "Asset correlation": 0.2, "Default correlation": 0.2} {
		want := probit.Number(fits, "Method=GLMM", column)
		logit.Near(fits, "Method=GLMM", column, want, share*want)
	}
	want := probit.Number("Default residuals", "Year=2022", "Fitted rate")
	logit.Near("Default residuals", "Year=2022", "Fitted rate", want, 0.02*want)
}

func TestBadDrivers(t *testing.T) {
	const sheet = "[Default drivers]\n"
	for _, c := range []struct {
		severity          issue.Severity
		text, place, says string
	}{
		{issue.Error, growth, "A1", "no sheet Default history"},
		{issue.Error, varied + sheet + "Year,Scenario\n2021", "A1", "0 columns"},
		{issue.Error, varied + growth + "2024,1", "A6", "A5 too"},
		{issue.Error, varied + growth + "2025,,Bad", "B6", "Growth is blank"},
		{issue.Error, varied + growth + "soon,1,Bad", "A6", "not a year"},
		{issue.Error, varied + sheet + "Year,Growth\n2021,1\n2022,2\n2023,1", "A1", "needs 4"},
		{issue.Error, varied + sheet + "Year,Growth\n2021,1\n2022,1\n2023,1\n2024,1", "B1", "same in every year"},
		{issue.Error, varied + "2025,BB,1000,7\n" + sheet + "Year,Growth,Twice\n2021,1,2\n2022,2,4\n2023,0,0\n2024,5,10\n2025,1,2", "C1", "mix of the others"},
		{issue.Warning, varied + "2025,BB,1000,7\n" + growth, "A1", "no drivers for 2025"},
		{issue.Warning, varied + growth + "2025,-200,Bad", "B6", "same unit"},
		{issue.Note, varied + growth + "2025,1", "A6", "give it a Scenario"},
	} {
		r := analysistest.Run(t, c.text)
		r.Issue(c.severity, "Default drivers!"+c.place, c.says)
		if c.severity == issue.Error {
			r.Lacks("Driver effects")
		}
	}
}
