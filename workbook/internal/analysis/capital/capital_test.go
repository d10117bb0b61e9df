package capital_test

import (
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/schema/issue"
)

// weight is that of a corporate with a PD of 1% and an LGD of 45%, for 2.5 years.
const weight = 0.923168013921

func run(t *testing.T, book string, settings ...string) analysistest.Result {
	t.Helper()
	return analysistest.Run(t, "[Obligors]\n"+strings.TrimSpace(book), append(settings, "Analyses=capital")...)
}

func quiet(t *testing.T, r analysistest.Result) {
	t.Helper()
	if r.NoErrors().Report.Count(issue.Warning) > 0 {
		t.Errorf("unexpected warnings: %v", r.Report.Issues)
	}
}

// confirmed says what a plain book leaves to be assumed.
const confirmed = "Column defaults=Asset class = corporate; Approach = A-IRB; Maturity = 2.5"

func TestAPlainBookNeedsNothingElse(t *testing.T) {
	r := run(t, "ID,PD,LGD,EAD\na,0.01,0.45,1000\nb,0,0.1,9000\nc,1,0.4,10\nd,0.02,0.3,0", confirmed)
	quiet(t, r)
	r.Near("Capital", "ID=a", "RWA", 1000*weight, 1e-6)
	r.Near("Capital summary", "Measure=Floored RWA", "Value", 0.725*10015, 1e-9)
	if notes := r.Cell("Capital", "ID=b", "Notes").Text; notes != "PD floor; LGD floor" {
		t.Errorf("the notes are %q", notes)
	}
	r.Cell("Run record", "Item=Phase-ins", "Value")
}

func TestTheDateIsAskedForOnlyWhereItMatters(t *testing.T) {
	quiet(t, run(t, "ID,PD,LGD,EAD\na,0.01,0.45,1000", "Regime=CRR3", confirmed))
	quiet(t, run(t, "ID,PD,LGD,EAD,Asset class,Maturity\na,0.01,0.45,1000,other retail,2030-01-01", "Regime=CRR"))
	r := run(t, "ID,PD,LGD,EAD,External rating\na,0.0005,0.25,1000,BB", "Regime=CRR3")
	r.Issue(issue.Warning, "", "no Valuation date")
	r.Near("Capital summary", "Measure=Floored RWA", "Value", 550, 1e-9)
	run(t, "ID,PD,LGD,EAD\na,0.0005,0.25,1000", "Regime=UK 3.1", "Valuation date=2026-12-31").Issue(issue.Note, "", "UK 3.1 begins in 2027")
}

func TestTheModelsCorrelationLeavesCapitalAlone(t *testing.T) {
	run(t, "ID,PD,LGD,EAD,Correlation\na,0.01,0.45,1,0.5").Near("Capital", "ID=a", "RWA", weight, 1e-9)
}

func TestBreakdowns(t *testing.T) {
	r := run(t, `ID,PD,LGD,EAD,Rating,Sector,Asset class,Approach
a,0.01,0.45,100,BB,Energy
b,0.01,0.45,200,bb,Retail
c,,,400,,energy,other retail,standardised`).NoErrors()
	r.Near("Capital by rating", "Rating=BB", "RWA", 300*weight, 1e-6)
	r.Near("Capital by rating", "Rating=Unrated", "RWA", 300, 1e-9)
	r.Near("Capital by sector", "Sector=Energy", "Capital", 0.08*(100*weight+300), 1e-6)
	r.Near("Capital by class", "Asset class=corporate", "EL", 1.35, 1e-9)
	r.Near("Capital by approach", "Approach=Total", "EAD", 700, 0)
}

func TestTheComparisonEqualsARunUnderEachRegime(t *testing.T) {
	const date = "Valuation date=2028-03-31"
	book := strings.TrimPrefix(capital.SampleBook, "[Obligors]")
	compared := run(t, book, date)
	for _, regime := range []string{"Basel II", "CRR", "Basel III", "CRR3", "UK 3.1"} {
		own := run(t, book, date, "Regime="+regime).NoErrors()
		for _, class := range own.Column("Capital by class", "Asset class") {
			where := "Asset class=" + class.Text
			compared.Near("Regime comparison", where, regime, own.Number("Capital by class", where, "RWA"), 1e-6)
		}
		compared.Near("Regime totals", "Measure=Floored RWA", regime, own.Number("Capital summary", "Measure=Floored RWA", "Value"), 1e-6)
	}
}

func TestARegimeThatNeedsMoreInputStillCompares(t *testing.T) {
	r := run(t, "ID,Asset class,Approach,EAD,External rating\na,sovereign,F-IRB,100,BBB", "Regime=UK 3.1")
	r.Near("Regime comparison", "Asset class=sovereign", "CRR3", 50, 1e-9)
}

func TestSMEsAreJudgedByTheirGroup(t *testing.T) {
	const book = `ID,Obligor,Group,PD,LGD,EAD,Turnover (m),Asset class,Defaulted,ELBE
a,A,G,0.01,0.45,2000000,50
b,A,,0.01,0.45,1000000
c,B,g,,0.45,2000000,,,yes,0.4
home,B,,0.01,0.45,9000000,,residential mortgage
alone,C,,0.01,0.45,1000000,50
other,D,,0.01,0.45,1000000`
	r := run(t, book, "Regime=CRR3", "Valuation date=2026-06-30")
	r.NoErrors().Near("Capital", "ID=b", "RWA", 1e6*weight*(0.7619+0.85)/2, 1e-4)
	r.Near("Capital", "ID=b", "Risk weight", weight, 1e-9)
	r.Near("Capital", "ID=alone", "RWA", 1e6*weight*0.7619, 1e-4)
	r.Near("Capital", "ID=other", "RWA", 1e6*weight, 1e-4)

	run(t, book, "Regime=CRR3", "Currency=USD").Issue(issue.Warning, "", "Euro exchange rate")
	run(t, book, "Regime=CRR3", "Currency=GBP", "Euro exchange rate=0.9").Near("Capital", "ID=alone", "RWA", 1e6*weight, 1e-4)
}

func TestWhatWasAppliedIsSaid(t *testing.T) {
	r := run(t, `ID,Asset class,Approach,PD,LGD,EAD,Turnover (m),Slot
a,bank,,0.01,0.2,1
b,,A-IRB,0.01,0.2,1,441
c,QRRE,F-IRB,0.01,0.6,1
d,sovereign,,0.01,0.2,1
e,IPRE,,0.01,0.2,1,,good
f,other retail,slotting,0.01,0.5,1,,good`, "Regime=UK 3.1", "Valuation date=2027-06-30").NoErrors()
	r.Issue(issue.Warning, "Obligors!B2", "F-IRB is applied", "45.00%")
	r.Issue(issue.Warning, "Obligors!C3", "F-IRB is applied", "40.00%")
	r.Issue(issue.Warning, "Obligors!C4", "A-IRB is applied")
	r.Issue(issue.Warning, "Obligors!B5", "standardised approach is applied")
	r.Issue(issue.Warning, "Obligors!B6", "slotting is applied")
	r.Issue(issue.Warning, "Obligors!C7", "specialised lending", "A-IRB is applied")
}

func TestAllErrorsComeInOnePassOfCheck(t *testing.T) {
	r := analysistest.RunRequest(t, `[Obligors]
ID,Asset class,Approach,PD,LGD,EAD,External rating,Guaranteed amount,Original maturity,Slot,Defaulted
a,QRRE,,0.01,,1
b,,A-IRB,0.01,,1
c,,slotting,,,1
d,,,,0.4,1
e,,,0.01,0.4,1,good
f,,,0.01,0.4,1,,1
g,,,0.01,0.4,1,,,2020-01-01
h,planet,,0.01,0.4,1
i,,slotting,,,1,,,,default,no`, pipeline.Request{CheckOnly: true, Overrides: []string{"Analyses=capital"}})
	for place, words := range map[string]string{
		"E2": "retail", "E3": "no LGD", "J4": "no Slot", "D5": "no PD", "G6": "not an agency's", "A7": "no Guarantor class", "I8": "is a date", "B9": "planet", "K10": "the Slot says default",
	} {
		r.Issue(issue.Error, "Obligors!"+place, words)
	}
	if n := r.Report.Count(issue.Error); n != 9 {
		t.Errorf("%d errors: %v", n, r.Report.Issues)
	}
}

func TestInputThatWouldMisleadIsWarnedOf(t *testing.T) {
	r := run(t, `ID,Asset class,PD,LGD,EAD,Drawn,Undrawn,CCF,Collateral value,Maturity,Provisions,ELBE,Turnover (m),Large financial
a,sovereign,0.000003,0.45,1
b,,0.01,0.45,1,,5
c,,0.01,,,1,1,0.63
d,,0.01,,1,,,,1
e,,0.01,0.45,1,,,,,2020-01-01
f,,0.01,0.45,1,,,,,,2
g,,1,0.45,1
h,,0.01,,1,,,,,,,,20000000
i,QRRE,0.01,0.6,1,,,,,,,,,yes`, "Valuation date=2026-06-30").NoErrors()
	for place, words := range map[string]string{
		"C2": "pole", "G3": "Undrawn is not used", "H4": "has no CCF of 63%", "I5": "no Collateral type", "J6": "before the valuation date",
		"K7": "exceed", "L8": "no ELBE", "M9": "in millions", "N10": "no effect",
	} {
		r.Issue(issue.Warning, "Obligors!"+place, words)
	}
}

func TestUnconfirmedRulesAreSettingsAndAreRecorded(t *testing.T) {
	const book, item = "ID,Asset class,EAD\na,equity,100", "Item=Unconfirmed rule: Weight of equity"
	r := run(t, book, "Regime=Basel II")
	if r.Cell("Run record", item, "Value").Text != "100%" {
		t.Error("the weight of equity is not recorded")
	}
	r.Near("Summary", "Figure="+capital.UnconfirmedHeadline, "Value", 1, 0)
	r = run(t, book, "Regime=Basel II", "Weight of equity=190%")
	r.Near("Capital", "ID=a", "RWA", 190, 1e-9)
	if source := r.Cell("Run record", item, "Source").Text; source != "--set" {
		t.Errorf("its source is %q", source)
	}
	for _, v := range run(t, "ID,PD,LGD,EAD\na,0.01,0.45,1").Column("Run record", "Item") {
		if strings.HasPrefix(v.Text, "Unconfirmed") {
			t.Errorf("a plain book records %s", v.Text)
		}
	}
}

func TestRiskNeutralPDsNeverFeedCapital(t *testing.T) {
	const text = "[Settings]\nValuation date = 2026-06-30\nRisk-free rate = 2%\nPD source = cds\nScenarios = 1000\n[CDS quotes]\nName,Tenor,Spread (bp)\nAcme,5Y,500\n[Obligors]\nID,Name,LGD,EAD,PD\na,Acme,0.45,1"
	r := analysistest.Run(t, text).NoErrors()
	r.Lacks("Capital")
	r.Issue(issue.Warning, "Settings!B4", "real-world")
	analysistest.Run(t, text, "Analyses=capital").Issue(issue.Error, "Obligors!E2", "no PD")
	analysistest.Run(t, text+",0.01").Near("Capital", "ID=a", "RWA", weight, 1e-9)
}
