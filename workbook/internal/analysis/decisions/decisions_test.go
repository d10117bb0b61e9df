package decisions_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

const results, use = "Proposal results", "Limit use"

func run(t *testing.T, text string, overrides ...string) analysistest.Result {
	t.Helper()
	return analysistest.Run(t, text, append(overrides, "Analyses=decisions")...)
}

const header = "ID,Obligor,Group,Asset class,Approach,PD,LGD,Drawn,Maturity,Turnover (m),LTV,Correlation\n"

// mixedBook has an SME group near the limit of its lower factor, and mortgages whose mean LGD is under the floor of CRR.
func mixedBook() string {
	text := header + "s1,Mill,Alder,corporate,A-IRB,2%,40%,1400000,3,20\ns2,Freight,Alder,corporate,A-IRB,1%,40%,900000,3,20,,0.3\n" +
		"q,Quay,,corporate,A-IRB,1%,40%,500000,3,20\nm1,,,residential mortgage,A-IRB,1%,6%,300000,20,,70%\nm2,,,residential mortgage,A-IRB,2%,8%,200000,20,,70%\n"
	for i := range 50 {
		text += fmt.Sprintf("n%d,,,corporate,A-IRB,1%%,45%%,1000000,2\n", i)
	}
	return text
}

func TestMarginalFiguresAreTheBookWithLessTheBookWithout(t *testing.T) {
	proposals := []string{
		"more,Mill,,corporate,A-IRB,3%,35%,2000000,4", "sister,Port,Alder,corporate,F-IRB,1%,45%,800000,2",
		"smaller,Freight,,corporate,A-IRB,1%,40%,100000,1", "home,,,residential mortgage,A-IRB,1%,12%,400000,20,,80%",
		"larger firm,Yard,Alder,corporate,F-IRB,1%,45%,800000,2,60", "takeover,Quay,Alder,corporate,A-IRB,1%,45%,100000,2,20",
	}
	settings := []string{"Regime=CRR", "Valuation date=2024-06-30"}
	figures := func(book string) (rwa, capital float64) {
		r := analysistest.Run(t, "[Obligors]\n"+book, append(settings, "Analyses=capital, portfolio", "Scenarios=100")...).NoErrors()
		return r.Number("Capital summary", "Measure=RWA", "Value"), r.Number("Risk measures", "Model=ASRF + granularity; Measure=Economic capital; Level=0.999", "Value")
	}
	r := run(t, "[Obligors]\n"+mixedBook()+"[Proposals]\n"+header+strings.Join(proposals, "\n"), settings...).NoErrors()
	rwaWithout, capitalWithout := figures(mixedBook())
	for _, proposal := range proposals {
		id, _, _ := strings.Cut(proposal, ",")
		rwa, capital := figures(mixedBook() + proposal)
		r.Near(results, "ID="+id, "Marginal RWA", rwa-rwaWithout, 1e-6)
		if id == "larger firm" {
			r.Issue(issue.Warning, "Proposals!J6", "keeps the correlations")
			continue
		}
		r.Near(results, "ID="+id, "Marginal economic capital", capital-capitalWithout, 1e-6*math.Abs(capital-capitalWithout))
	}
}

func TestProposalsEnterNoOtherResult(t *testing.T) {
	book := "[Obligors]\n" + mixedBook() + "[Overlays]\nOverlay,ID,Amount\nStrike,s1,100\n[Protection]\nID,Covers,Kind,Value\nc,s1,cash,5000\n"
	settings := []string{"Analyses=capital, impairment, decisions", "Provisions source=ECL"}
	with := analysistest.Run(t, book+"[Proposals]\nID,Obligor,PD,LGD,EAD,Margin,Asset class\np,Mill,1%,40%,1000,2%,bank", settings...).NoErrors()
	without := analysistest.Run(t, book, settings[1], "Analyses=capital, impairment").NoErrors()
	for table, column := range map[string]string{"Capital": "RWA", "ECL": "Allowance", "Capital rules": "Parameter", "Assumptions": "Facilities"} {
		if !slices.Equal(with.Column(table, column), without.Column(table, column)) {
			t.Errorf("%s differs with a proposal", table)
		}
	}
}

func TestAProposalTakesTheBooksScaleRatesAndDefaults(t *testing.T) {
	r := run(t, `[Settings]
Currency = EUR
Column defaults = LGD = 50%
Pricing capital = economic
Capital yield = 2%
[Exchange rates]
Currency,Rate
USD,0.8
[PD scale]
Rating,PD
R1,2%
[Customers]
Obligor,Rating
Mill,R1
[Proposals]
ID,Obligor,Drawn,Undrawn,CCF,Currency,Maturity,Margin (bp),Commitment fee,Upfront fee,Unsecured LGD,Financial collateral
p,Mill,1000,500,40%,USD,2,300,1%,0.5%
secured,Mill,1000,,,,2,300,,,60%,250
line,Mill,0,500,40%,,2,,1%
[Obligors]
`+mixedBook()).NoErrors()
	r.Near(results, "ID=p", "EAD", 960, 1e-9)
	r.Near(results, "ID=p", "EL", 9.6, 1e-9)
	r.Near(results, "ID=p", "Day-one ECL", 9.6, 1e-9)
	r.Near(results, "ID=p", "Income", 24+4+3, 1e-9)
	capital := r.Number(results, "ID=p", "Marginal economic capital")
	r.Near(results, "ID=p", "Capital", capital, 0)
	r.Near(results, "ID=p", "RAROC", (31-9.6)/capital+0.02, 1e-12)
	r.Near(results, "ID=secured", "EL", 0.02*0.6*750, 1e-9)
	if margin := r.Cell(results, "ID=line", "Hurdle margin"); margin != (report.Value{}) {
		t.Errorf("a line with nothing drawn has the hurdle margin %v", margin)
	}
}

const limitedBook = `[Obligors]
ID,Obligor,Group,Sector,Country,Rating,Segment,Approach,External rating,Drawn,Undrawn,CCF
1,Mill,Alder,Real estate,DE,B1,Large,standardised,A,400,200,50%
2,Mill,,real-estate,Germany,B2,Large,standardised,A,300
3,Alder,,Trade,FR,B2,Small,standardised,,100
4,,,Trade,FR,B2,Small,standardised,,1000
`

func TestEachLimitInItsPlace(t *testing.T) {
	r := run(t, limitedBook+`[Limits]
By,Name,Measure,Limit,Share of CET1,Share of book
obligor,,,950
obligor,mill,,2000,45%
group,Alder,,1000
sector,Real Estate,EAD,5000,,50%
country,DEU,RWA,500
rating,B2,,1399
segment,Small,,0
book,,,2100
obligor,Nobody,,5
[Proposals]
ID,Obligor,Sector,Country,Rating,Segment,Approach,PD,LGD,EAD,Margin
more,Mill,Trade,DE,B1,Large,standardised,1%,40%,60,1%
new,Port,Trade,FR,B1,Large,standardised,1%,40%,70,1%`, "CET1 capital=2000", "Regime=CRR", "Valuation date=2024-06-30").NoErrors()
	type row struct {
		limit, used, with float64
		status            string
	}
	want := map[string]row{
		"By=obligor; Name=Mill": {900, 900, 960, "near"}, "By=obligor; Name=Alder": {950, 100, 100, "ok"}, "By=obligor; Name=4": {950, 1000, 1000, "breach"},
		"By=obligor; Name=Port": {950, 0, 70, "ok"}, "By=obligor; Name=Nobody": {5, 0, 0, "ok"}, "By=group; Name=Alder": {1000, 1000, 1060, "near"},
		"By=sector; Name=Real estate; Measure=EAD": {950, 800, 800, "ok"}, "By=country; Name=DE; Measure=RWA": {500, 400, 460, "ok"},
		"By=rating; Name=B2": {1399, 1400, 1400, "breach"}, "By=segment; Name=Small": {0, 1100, 1100, "breach"}, "By=book; Name=Total": {2100, 2000, 2130, "near"},
	}
	for where, w := range want {
		r.Near(use, where, "Limit", w.limit, 1e-9)
		r.Near(use, where, "Used", w.used, 1e-9)
		r.Near(use, where, "Headroom", w.limit-w.used, 1e-9)
		r.Near(use, where, "With proposals", w.with, 1e-9)
		if got := r.Cell(use, where, "Status").Text; got != w.status {
			t.Errorf("%s is %s, want %s", where, got, w.status)
		}
	}
	if rows := len(r.Column(use, "By")); rows != len(want) {
		t.Errorf("%d rows", rows)
	}
	r.Near(results, "ID=more", "Limits breached", 2, 0)
	r.Near(results, "ID=new", "Limits breached", 0, 0) // the two breach the book's limit only together
	r.Near("Summary", "Figure=Limits breached", "Value", 3, 0)
	r.Near("Summary", "Figure=Over its limit: obligor 4", "Value", 50, 0)
	r.Issue(issue.Warning, "Limits!A2", "obligor 4 is breached")
	r.Issue(issue.Warning, "Limits!B10", "Nobody")
	r.Issue(issue.Note, "Proposals!A1", "Marginal economic capital is left blank")
}

func TestTheOrderOfRowsChangesNothing(t *testing.T) {
	const limits = "[Limits]\nBy,Measure,Share of book\nobligor,,3%\ngroup,RWA,4%\n"
	book := strings.Split(strings.TrimSpace(strings.TrimPrefix(mixedBook(), header)), "\n")
	proposals := []string{"a,Mill,,corporate,A-IRB,3%,35%,900000,4", "b,Mill,,corporate,A-IRB,1%,35%,3000000,1", "c,Port,Alder,corporate,A-IRB,1%,45%,800000,2"}
	outcome := func(book, proposals []string) analysistest.Result {
		return run(t, limits+"[Obligors]\n"+header+strings.Join(book, "\n")+"\n[Proposals]\n"+header+strings.Join(proposals, "\n")).NoErrors()
	}
	want := outcome(book, proposals)
	for seed := range 4 {
		got := outcome(rapid.Permutation(book).Example(seed), rapid.Permutation(proposals).Example(seed)[seed%2:])
		for _, id := range got.Column(results, "ID") {
			for _, column := range []string{"Marginal RWA", "Marginal economic capital", "Economic profit", "Limits breached"} {
				got.Near(results, "ID="+id.Text, column, want.Number(results, "ID="+id.Text, column), 1e-3)
			}
		}
		got.Near(use, "By=group; Name=Alder", "Headroom", want.Number(use, "By=group; Name=Alder", "Headroom"), 1e-6)
	}
}

func TestBadInput(t *testing.T) {
	const proposal = "[Proposals]\nID,PD,LGD,EAD,Margin\n"
	for name, c := range map[string]struct{ text, place, words, lacks string }{
		"no limit":      {"[Limits]\nBy,Name,Limit\nsector,Trade,\n", "Limits!C2", "sets no limit", use},
		"no CET1":       {"[Limits]\nBy,Share of CET1\ngroup,25%\n", "Limits!B2", "CET1 capital is blank", use},
		"an unknown By": {"[Limits]\nBy,Limit\ncolour,5\n", "Limits!A2", "colour", use},
		"no PD":         {proposal + "p,,40%,100,1%\n", "Proposals!B2", "no PD", results},
		"in default":    {proposal + "p,100%,40%,100,1%\n", "Proposals!A2", "in default", results},
		"a margin of 2": {proposal + "p,1%,40%,100,2\n", "Proposals!E2", "Margin", results},
		"repeated":      {proposal + "p,1%,40%,100,1%\np,1%,40%,100,1%\n", "Proposals!A3", "repeated", results},
		"no amount":     {proposal + "p,1%,40%,,1%\n", "Proposals!D2", "no exposure", results},
		"no economic capital": {
			"[Settings]\nPricing capital = economic\n" + proposal + "p,1%,40%,100,1%\n", "Settings!B2", "cannot be priced on economic capital", results,
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := run(t, c.text+limitedBook)
			r.Issue(issue.Error, c.place, c.words)
			r.Lacks(c.lacks)
		})
	}
	run(t, proposal+"p,1%,40%,100,1%").Issue(issue.Error, "Proposals!A1", "no book")
	run(t, "[Limits]\nBy,Limit\nbook,5").Issue(issue.Error, "Limits!A1", "no book")
}

func TestWhatDeservesALook(t *testing.T) {
	r := run(t, limitedBook+"[Limits]\nBy,Limit\nsector,5000\n[Proposals]\nID,PD,LGD,EAD\n4,1%,40%,100").NoErrors()
	r.Issue(issue.Warning, "Proposals!A2", "has a facility with this ID")
	r.Issue(issue.Warning, "Proposals!A2", "limits by sector leave out 1 row")
	r.Issue(issue.Warning, "Proposals!A1", "no Margin")
	r = run(t, limitedBook+"[Limits]\nBy,Limit\nbook,5000\n[Proposals]\nID,PD,LGD,EAD\np,lots,40%,100")
	if with := r.Cell(use, "By=book", "With proposals"); with != (report.Value{}) {
		t.Errorf("With proposals is %v, though the proposals have errors", with)
	}
}

func TestSheetsOfTheUsersOwnAreLeftAlone(t *testing.T) {
	r := analysistest.Run(t, limitedBook+"[Limits]\nDesk,Trader\nRates,Ann\n[Proposals]\nIdea,Owner\nNew logo,Bob", "Analyses=capital").NoErrors()
	r.Lacks(use)
	r.Lacks(results)
}
