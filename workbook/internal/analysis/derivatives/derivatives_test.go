package derivatives_test

import (
	"math"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

const (
	settings = "[Settings]\nAnalyses = capital\nValuation date = 2026-06-30\nCurrency = EUR\n"
	oneSet   = settings + "[Obligors]\nID,Asset class,Approach,External rating,Transaction kind\nA,corporate,standardised,A,derivative\n"
	header   = "[Derivatives]\nID,Netting set,Risk class,Reference,Notional,Maturity,Side,Value,Reference rating,Index,Start,Option,Expiry,Forward,Strike\n"
	forward  = "F,A,FX,EUR/USD,1000,2,buy,10\n" // an add-on of 40, and an EAD of 70

	rates       = "1,A,rates,USD,10000,10,buy,30\n2,A,rates,usd,10000,4,sell,-20\n3,A,rates,EUR,5000,11,buy,50,,,1,put,1,6%,0.05\n"
	credit      = "4,A,credit,Firm A,10000,3,buy,20,AA\n5,A,credit,Firm B,10000,6,sell,-40,BBB\n6,A,credit,Main,10000,5,buy,0,BBB,yes\n"
	commodities = "7,A,energy,oil,10000,0.75,buy,-50\n8,A,energy,Oil,20000,2,sell,-30\n9,A,metals,silver,10000,5,buy,100\n"
	terms       = "[Netting sets]\nID,Call days,Threshold,Minimum transfer,Collateral held,Independent collateral,Days at risk,Alpha\n"
)

func runCleanly(t *testing.T, text string, overrides ...string) analysistest.Result {
	t.Helper()
	r := analysistest.Run(t, text, overrides...).NoErrors()
	if r.Report.Count(issue.Warning) > 0 {
		t.Errorf("warnings: %v", r.Report.Issues)
	}
	return r
}

// The netting sets are those of the Basel Framework, CRE99. The further digits were worked out from CRE52.
func TestTheBaselExamples(t *testing.T) {
	for _, c := range []struct {
		sheets                       string
		cost, addOn, multiplier, ead float64
	}{
		{rates, 60, 346.7644, 1, 569.4701},
		{credit, 0, 282.1288, 0.9652082771, 381.2383},
		{commodities, 20, 3841.1543, 1, 5405.616},
		{rates + credit, 40, 628.8932, 1, 936.4505},
		{rates + commodities + terms + "A,5,0,5,200,150", 0, 1400.9624, 0.958123328, 1879.2126},
	} {
		r := runCleanly(t, oneSet+header+c.sheets)
		r.Near("SA-CCR", "ID=A", "Replacement cost", c.cost, 1e-9)
		r.Near("SA-CCR", "ID=A", "Add-on", c.addOn, 1e-4)
		r.Near("SA-CCR", "ID=A", "Multiplier", c.multiplier, 1e-8)
		r.Near("SA-CCR", "ID=A", "EAD", c.ead, 1e-4)
		r.Near("Capital", "ID=A", "RWA", c.ead/2, 1e-4)
	}
}

func TestTermsAndSpellings(t *testing.T) {
	marginedAddOn := func(days float64) float64 { return 40 * 1.5 * math.Sqrt(days/250) }
	for name, c := range map[string]struct {
		sheets, setting string
		ead             float64
	}{
		"an inverse pair offsets":   {forward + "G,A,FX,usdeur,400,2,buy,0", "Regime=CRR3", 1.4 * (10 + 24)},
		"one currency is a pair":    {forward + "G,A,FX,USD,400,2,buy,0", "Regime=CRR3", 1.4 * (10 + 24)},
		"dates":                     {"F,A,FX,EUR/USD,1000,2026-09-11,buy,0,,,2020-01-01", "Regime=CRR3", 1.4 * 40 * math.Sqrt(0.2)},
		"posted collateral":         {forward + terms + "A,,,,-15", "Regime=CRR3", 1.4 * (25 + 40)},
		"threshold":                 {forward + terms + "A,1,20,5,10,3", "Regime=CRR3", 1.4 * (22 + marginedAddOn(10))},
		"days at risk":              {forward + terms + "A,1,,,,,20", "Regime=CRR3", 1.4 * (10 + marginedAddOn(20))},
		"capped":                    {forward + terms + "A,1,1000", "Regime=CRR3", 70},
		"alpha":                     {forward + terms + "A,,,,,,,1\n[Exchange rates]\nCurrency,Rate\nGBP,1.2", "Regime=UK 3.1", 50},
		"one year in the EU":        {"1,A,rates,EUR,200,1,buy,0\n2,A,rates,EUR,200,1,sell,0,,,0.5\n3,A,rates,EUR,400,0.25,sell,0", "Regime=CRR3", 28 * (1 - math.Exp(-0.025) - (1 - math.Exp(-0.0125)))},
		"original exposure, margin": {forward + terms + "A,1,20,5\n[Settings]\nDerivative method = OEM", "Regime=CRR3", 1.4 * (25 + 0.42*40)},
	} {
		t.Run(name, func(t *testing.T) {
			runCleanly(t, oneSet+header+c.sheets, c.setting).Near("SA-CCR", "ID=A", "EAD", c.ead, 1e-9)
		})
	}
}

func TestAmountsAreConverted(t *testing.T) {
	const trades = "[Derivatives]\nID,Netting set,Risk class,Reference,Notional,Maturity,Side,Value,Currency\nF,A,FX,EUR/USD,1000,2,buy,10,USD\n"
	runCleanly(t, oneSet+trades+"[Exchange rates]\nCurrency,Rate\nUSD,0.8").Near("SA-CCR", "ID=A", "EAD", 56, 1e-9)
	analysistest.Run(t, oneSet+trades).Issue(issue.Warning, "Derivatives!I2", "taken as it stands")
	r := analysistest.Run(t, oneSet+trades+"[Exchange rates]\nCurrency,Rate\nGBP,1.2")
	r.Issue(issue.Error, "Derivatives!I2", "no exchange rate for USD")
	r.Lacks("Capital summary")
}

func TestTheEADReachesIRBAndThePortfolioModel(t *testing.T) {
	const book = "[Settings]\nScenarios = 1000\n[Obligors]\nID,PD,LGD,EAD,Maturity,Transaction kind\nL,1%,45%,500,3,\n"
	netted := analysistest.Run(t, book+"A,2%,40%,,,derivative\n"+header+forward+"G,A,FX,EUR/GBP,3000,4,buy,0").NoErrors()
	typed := analysistest.Run(t, book+"A,2%,40%,238,3.5,derivative").NoErrors()
	netted.Near("Capital", "ID=A", "Maturity used", 3.5, 1e-12)
	netted.Near("Capital", "ID=A", "RWA", typed.Number("Capital", "ID=A", "RWA"), 1e-9)
	netted.Near("Contributions", "ID=A", "EL", 0.02*0.4*238, 1e-9)
}

func TestBadInputGivesNoTotal(t *testing.T) {
	const mixed = settings + "[Obligors]\nID,Asset class,Approach,EAD,Transaction kind\n"
	for _, c := range []struct{ text, place, says string }{
		{oneSet + header + forward + "G,,FX,EUR/USD,1,1,buy,0", "Derivatives!B3", "Netting set"},
		{oneSet + header + forward + "G,B,FX,EUR/USD,1,1,buy,0", "Derivatives!B3", `has the ID "B"`},
		{oneSet + "[Derivatives]\nID,Risk class,Reference,Notional,Maturity,Side,Value\nG,FX,EUR/USD,1,1,buy,0", "Derivatives!A1", "Netting set"},
		{oneSet + header + forward + terms + "B,1", "Netting sets!A2", `has the ID "B"`},
		{oneSet + header + forward + terms + "A,0", "Netting sets!B2", "Call days"},
		{mixed + "A,corporate,standardised,5,\n" + header + forward, "Derivatives!B2", "no netting set"},
		{mixed + "A,corporate,standardised,5,derivative\n" + header + forward, "Obligors!D2", "an amount of its own"},
		{oneSet + "B,bank,standardised,A,derivative\n" + header + forward, "Obligors!A3", "names this netting set"},
		{oneSet + header + "G,A,FX,EUR/USD,-1,1,buy,0", "Derivatives!E2", "Notional"},
		{oneSet + header + "G,A,FX,EUR/USD,1,2026-01-01,buy,0", "Derivatives!F2", "ended before"},
		{oneSet + header + "G,A,rates,EUR,1,1,buy,0,,,2", "Derivatives!K2", "starts after"},
		{oneSet + header + "G,A,credit,X,1,1,buy,0,good", "Derivatives!I2", "not an agency's"},
		{oneSet + header + "G,A,credit,X,1,1,buy,0,A\nH,A,credit,x,1,1,buy,0,B", "Derivatives!I3", "another Reference rating"},
		{oneSet + header + "G,A,equity,X,1,1,buy,0,,,,call,1,5", "Derivatives!O2", "no Strike"},
		{oneSet + header + "G,A,equity,X,1,1,buy,0,,,,call,1,0,5", "Derivatives!N2", "above 0"},
		{oneSet + header + "G,A,equity,X,1,1,buy,0,,,,call,2,5,5", "Derivatives!M2", "expires after"},
		{oneSet + header + "G,A,equity,X,1,1,buy,0,,,,,1,5,5", "Derivatives!L2", "no Option"},
	} {
		r := analysistest.Run(t, c.text)
		r.Issue(issue.Error, c.place, c.says)
		r.Lacks("Capital summary")
		r.Lacks("SA-CCR")
		if errors := r.Report.Count(issue.Error); errors != 1 {
			t.Errorf("%s: one fault gives %v", c.says, r.Report.Issues)
		}
	}
}

func TestDoubtfulInputWarns(t *testing.T) {
	for _, c := range []struct{ sheets, place, says string }{
		{"G,A,credit,X,1,1,buy,0", "Derivatives!I2", "no Reference rating"},
		{"G,A,rates,Euribor,1,1,buy,0", "Derivatives!D2", "no currency"},
		{"G,A,FX,cable,1,1,buy,0", "Derivatives!D2", "no pair"},
		{"G,A,rates,EUR,1,1,buy,0,,,,call,1,3%,3", "Derivatives!O2", "same units"},
		{forward + terms + "A,5,,,,,10", "Netting sets!G2", "14 are used"},
		{forward + terms + "A,,100", "Netting sets!B2", "unmargined"},
		{forward + terms + "A,1,,,,5", "Netting sets!E2", "a part of it"},
		{forward + terms + "A,,,,,,,1", "Netting sets!H2", "below 1.4"},
	} {
		analysistest.Run(t, oneSet+header+c.sheets).NoErrors().Issue(issue.Warning, c.place, c.says)
	}
}
