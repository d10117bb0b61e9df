package solvency_test

import (
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

const (
	ratios = "Capital ratios"
	funds  = "[Own funds]\nSetting,Value\n"
	bank   = settings + "Other RWA = 0\n" + loan + funds
)

func TestEachCellOfTheRatios(t *testing.T) {
	r := analysistest.Run(t, bank+"CET1 capital,170\nAT1 capital,10\nTier 2 capital,40\nLeverage exposure,3000\nInterim profit,20\n"+
		"Pillar 2 requirement,1.6%\nG-SII buffer,1%\nO-SII buffer,1.5%\nSystemic risk buffer,0.25%").NoErrors()
	for measure, want := range map[string][]float64{
		"CET1 ratio":             {0.17, 0.054, 0.0965, 73.5},
		"Tier 1 ratio":           {0.18, 0.072, 0.1145, 65.5},
		"Total capital ratio":    {0.22, 0.096, 0.1385, 81.5},
		"Leverage ratio":         {0.06, 0.03, 0.035, 75},
		"Countercyclical buffer": {0},
		"Combined buffer":        {0.0425},
		"CET1 left for buffers":  {0.108},
		"Distributable share":    {1},
		"Distributable amount":   {20},
	} {
		for k, column := range []string{"Value", "Minimum", "With buffers", "Surplus"}[:len(want)] {
			r.Near(ratios, "Measure="+measure, column, want[k], 1e-9)
		}
	}
	r.Near("Summary", "Figure=Tier 1 ratio", "Value", 0.18, 1e-12)
	r.Near("Summary", "Figure=CET1 beyond all minima and buffers", "Value", 65.5, 1e-9)
}

func TestTheUKAddsItsSystemicBuffers(t *testing.T) {
	r := analysistest.Run(t, bank+"CET1 capital,170\nG-SII buffer,1%\nO-SII buffer,1.5%\nSystemic risk buffer,3%", "Regime=UK 3.1").NoErrors()
	r.Near(ratios, "Measure=Combined buffer", "Value", 0.05, 1e-12)
	r.Issue(issue.Warning, "Own funds!B5", "no systemic risk buffer")
}

func TestWhatOwnFundsAreTold(t *testing.T) {
	for _, c := range []struct {
		severity          issue.Severity
		text, place, says string
	}{
		{issue.Warning, bank + "CET1 capital,70", "Own funds!B2", "Total capital ratio of 7.00% is below its minimum of 8.00%"},
		{issue.Warning, bank + "CET1 capital,90", "Own funds!B2", "at most 20% of profit"},
		{issue.Warning, bank + "CET1 capital,120\nLeverage exposure,5000", "Own funds!B2", "Leverage ratio of 2.40%"},
		{issue.Warning, bank + "CET1 capital,1200", "Own funds!B2", "same units"},
		{issue.Warning, bank + "Tier 2 capital,5", "Own funds!B2", "CET1 capital is not"},
		{issue.Warning, bank + "CET1 capital,120\nTier 3 capital,5", "Own funds!B3", "no setting"},
		{issue.Warning, bank + "Share capital,120", "Own funds!B2", "none of our settings"},
		{issue.Warning, settings + loan + funds + "CET1 capital,120", "Own funds!B2", "no operational risk"},
		{issue.Error, bank + "CET1 capital,120\nPillar 2 requirement,2", "Own funds!B3", "If you mean 2%"},
		{issue.Error, bank + "CET1 capital,plenty", "Own funds!B2", "CET1 capital"},
		{issue.Error, settings + "CET1 capital = 120\n" + loan + funds + "CET1 capital,120", "Own funds!B2", "stands in Settings!B6 too"},
	} {
		r := analysistest.Run(t, c.text)
		r.Issue(c.severity, c.place, c.says)
		if c.severity == issue.Error {
			r.Lacks(ratios)
		}
	}
}

func TestTheCountercyclicalBufferCountsPrivateRisk(t *testing.T) {
	const book = settings + `CET1 capital = 500
[Obligors]
ID,Asset class,Approach,External rating,EAD,Country,Seniority,Guaranteed amount,Guarantor class,Guarantor rating
Firm,corporate,standardised,BB,700,DE,,100,bank,AA
Bank,bank,standardised,BB,900,NO,,,,
Bond,bank,standardised,AAA,1000,NO,covered bond,,,
Abroad,corporate,standardised,BB,50,US,,,,
Local,corporate,standardised,BB,250,,,,,
[Countries]
Country,Countercyclical rate
DE,0.75%
NO,2.5%
`
	r := analysistest.Run(t, book, "Home countercyclical rate=1%").NoErrors()
	r.Near(ratios, "Measure=Countercyclical buffer", "Value", 0.6*0.0075+0.1*0.025+0.25*0.01, 1e-12)
	for country, rwa := range map[string]float64{"DE": 600, "NO": 100, "US": 50, "At home": 250} {
		r.Near("Buffer by country", "Country="+country, "RWA", rwa, 1e-9)
	}
	r.Issue(issue.Warning, "Obligors!F5", "no Countercyclical rate for US (5.00%")
	analysistest.Run(t, book).Issue(issue.Warning, "Settings!B6", "at home (25.00%")
}
