package marketrisk_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

const (
	onePrice   = "[Market positions]\nID,Factor,Value\nP,X,100\n"
	threeDays  = "[Market history]\nDate,X,Y\n1,100,1\n2,101,2\n3,99,1\n"
	oneReturn  = onePrice + "[Market factors]\nFactor,Kind\nX,return\n"
	oneRate    = "[Market positions]\nID,Factor,Gain per bp\nP,X,-5\n[Market factors]\nFactor,Kind\nX,rate\n"
	historical = "Market methods=Historical"
)

func returns(days int, percent func(day int) float64) string {
	var b strings.Builder
	b.WriteString(oneReturn + "[Market history]\nDate,X (%)\n")
	for day := range days {
		fmt.Fprintf(&b, "%d,%.5f\n", day+1, percent(day))
	}
	return b.String()
}

func TestEachKindOfPositionHasItsOwnLoss(t *testing.T) {
	r := analysistest.Run(t, `[Market history]
Date,Share,USD,Fund (%),Yield (%),Spread (bp)
2026-03-04,45,0.99,-2,3.1,
2026-03-02,50,0.9,7,3,120
2026-03-03,50,,,3,127
[Market factors]
Factor,Kind
Fund,return
Yield (%),rate
spread,spread
[Market positions]
ID,Factor,Value,FX factor,Gain per bp
home,Share,1000
abroad,Share,2000,USD
fund,Fund,300
bond,Yield,,,-4
bond,Spread,,,-3`, historical, "Holding days=9").NoErrors()
	for id, want := range map[string]float64{"home": 100, "abroad": 20, "fund": 6, "bond": 40} {
		r.Near("Market contributions", "ID="+id, "ES contribution", 3*want, 1e-9)
	}
	r.Near("Market risk", measureOf("Historical", "ES", 0.99), "Value", 3*166, 1e-9)
	if label := r.Report.Headlines[0].Label; label != "VaR 99% over 9 days, Historical; see Issues" {
		t.Errorf("the headline is %q", label)
	}
	r.Issue(issue.Warning, "Market history!A1", "2 daily changes", "Do not rely on Historical")
	if note := r.Cell("Market risk", measureOf("Historical", "ES", 0.99), "Note").Text; !strings.Contains(note, "too few days") {
		t.Errorf("the note is %q", note)
	}
}

func TestBadInputStopsMarketRiskAtItsCell(t *testing.T) {
	const cds = "[Settings]\nRisk-free rate = 1%\n[Trades]\nID,Type,Reference,Maturity\nT,CDS,A,5\n[Pool]\nPool,Name,Hazard rate\nP,A,1%\n"
	for _, c := range []struct{ input, place, words string }{
		{onePrice, "Market positions!A1", "needs a Market history"},
		{threeDays, "Market history!A1", "Nothing is held"},
		{threeDays + onePrice + "Q,Z,5", "Market positions!B3", "Z is not a column"},
		{threeDays + onePrice + "Q,Y,", "Market positions!C3", "needs a Value"},
		{threeDays + onePrice + "Q,X,-100", "Market history!A1", "neither gains nor loses"},
		{threeDays + "3,98,1\n" + onePrice, "Market history!A5", "stands in A4 too"},
		{threeDays + "2026-01-05,98,1\n" + onePrice, "Market history!A5", "mixes dates with numbers"},
		{threeDays + "4,0,1\n" + onePrice, "Market history!B5", "must be above 0"},
		{threeDays + "4,high,1\n" + onePrice, "Market history!B5", "high"},
		{threeDays + oneRate, "Market history!B1", "Write its unit"},
		{threeDays + onePrice + "[Market factors]\nFactor,Kind\nW,rate", "Market factors!A2", "W is not a column"},
		{threeDays + onePrice + "[Market factors]\nFactor,Tenor\nX,5Y", "Market factors!A2", "its Kind is price"},
		{threeDays + "[Market positions]\nID,Factor,Value,FX factor\nP,X,100,X", "Market positions!D2", "count twice"},
		{threeDays + onePrice + "[Settings]\nBacktest days = 2", "Settings!B2", "Lower the setting"},
		{"[Market history]\nDate,X\n1,100\n" + onePrice, "Market history!B1", "no change"},
		{"[Market history]\nDate,X\n1,100\n2,100\n3,100\n" + onePrice, "Market history!A1", "neither gains nor loses"},
		{cds + threeDays, "Market history!A1", "No factor moves"},
		{cds + threeDays + "[Market factors]\nFactor,Kind,Name,Tenor\nX,spread,A,5Y\nY,spread,A,60M", "Market factors!D3", "same point"},
		{cds + threeDays + "[Market factors]\nFactor,Kind,Name,Tenor\nX,spread,A,5Y\nY,spread,A", "Market factors!D3", "has no Tenor"},
		{cds + threeDays + "[Market factors]\nFactor,Kind,Name\nX,rate,USD\nY,rate,GBP", "Market factors!C2", "which of them discount"},
		{strings.Replace(cds, "CDS,A", "CDS,B", 1) + threeDays + onePrice, "Trades!A1", "a price for every trade"},
	} {
		r := analysistest.Run(t, c.input)
		r.Issue(issue.Error, c.place, c.words)
		r.Lacks("Market risk")
	}
}

func TestADoubtfulHistoryIsQuestioned(t *testing.T) {
	for _, c := range []struct{ input, place, words string }{
		{"[Market history]\nDate,X\n1,0.41\n2,0.43\n3,0.4\n" + oneRate, "Market history!B1", "on a usual day"},
		{"[Market history]\nDate,X\n1,100\n2,101\n3,100\n4,25\n5,25.2\n" + onePrice, "Market history!B5", "share split"},
		{"[Market history]\nDate,X\n2026-01-31,100\n2026-02-28,101\n2026-03-31,99\n" + onePrice, "Market history!A4", "days apart"},
		{"[Market history]\nDate,X,Y\n1,100\n2,101\n3,99,5\n4,98,5.1\n" + onePrice + "Q,Y,5", "Market history!C1", "earlier days"},
		{"[Market history]\nDate,X,Y\n1,100,5\n2,101,5\n3,99,5\n" + onePrice + "Q,Y,5", "Market history!C1", "does not move"},
		{returns(40, func(day int) float64 { return float64(max(day-24, 0) % 3) }), "Market history!B2", "does not move on 25 days in a row"},
		{"[Settings]\nValuation date = 2026-06-30\n[Market history]\nDate,X\n2025-01-06,100\n2025-01-07,101\n" + onePrice, "Market history!A3", "Bring it up to date"},
	} {
		analysistest.Run(t, c.input, historical).NoErrors().Issue(issue.Warning, c.place, c.words)
	}
}

func TestAMethodThatCannotForecastIsEmptyAndSaysWhy(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	isEmpty := func(r analysistest.Result, method, measure string, level float64, note string) {
		t.Helper()
		where := measureOf(method, measure, level)
		if r.Cell("Market risk", where, "Value") != (report.Value{}) || !strings.Contains(r.Cell("Market risk", where, "Note").Text, note) {
			t.Errorf("%s is %v, with the note %v", where, r.Cell("Market risk", where, "Value"), r.Cell("Market risk", where, "Note"))
		}
	}
	short := analysistest.Run(t, returns(60, func(int) float64 { return random.NormFloat64() }), "Market methods=all").NoErrors()
	for method := range strings.FieldsSeq("Stressed GARCH GARCH-t GARCH-EVT Filtered Filtered-EVT DCC Self-exciting") {
		isEmpty(short, method, "VaR", 0.99, "too few days")
		short.Issue(issue.Warning, "Market history!A1", method+" is left empty")
	}

	constant := analysistest.Run(t, returns(300, func(int) float64 { return -1 }), "Market methods=all").NoErrors()
	isEmpty(constant, "GARCH", "VaR", 0.99, "constant series")
	isEmpty(constant, "Filtered", "VaR", 0.99, "constant series")
	constant.Issue(issue.Warning, "Market history!A1", "the same on every day")

	// Calm and wild days alternate, which no GARCH model with a positive Alpha can follow.
	alternating := analysistest.Run(t, returns(400, func(day int) float64 { return random.NormFloat64() * float64(1+3*(day%2)) }),
		"Market methods=GARCH-EVT, Filtered", "Market levels=80%, 99%").NoErrors()
	alternating.Issue(issue.Warning, "Market history!B1", "GARCH fit of X ended on a bound", "Alpha is 0")
	isEmpty(alternating, "GARCH-EVT", "VaR", 0.8, "below the fitted tail")

	pareto := analysistest.Run(t, returns(400, func(day int) float64 { return -1e-4 * math.Pow((float64(day*151%400)+0.5)/400, -1.5) }), "Market methods=Filtered-EVT").NoErrors()
	pareto.Issue(issue.Warning, "Market history!A1", "mean is infinite")
	isEmpty(pareto, "Filtered-EVT", "ES", 0.99, "infinite mean")
	pareto.Number("Market risk", measureOf("Filtered-EVT", "VaR", 0.99), "Value")
}

func TestMarketBacktestsJoinThoseOfTheBacktestSheetOnAnyThreads(t *testing.T) {
	text := returns(130, func(day int) float64 { return -float64(day%50) / 10 }) + "[Backtest]\nPeriod,Loss,VaR,Level,Model\n1,5,1,99%,Historical\n2,0,1,99%,Historical"
	overrides := []string{historical, "Market levels=99%", "Market window=20", "Backtest days=100", "Refit days=7"}
	one := analysistest.RunRequest(t, text, pipeline.Request{Overrides: overrides, Threads: 1}).NoErrors()
	one.Near("Backtest results", "Test=Score; Model=Historical", "Violations", 1, 0)
	// The loss rises for 50 days and starts again. It passes the last 20 days' worst on days 30 to 49, 70 to 99 and 120 to 129.
	one.Near("Backtest results", "Test=Score; Model=Historical (market)", "Violations", 60, 0)
	if zone := one.Cell("Backtest results", "Test=Traffic light; Model=Historical (market)", "Verdict").Text; zone != "red" {
		t.Errorf("the zone is %s", zone)
	}
	if three := analysistest.RunRequest(t, text, pipeline.Request{Overrides: overrides, Threads: 3}); three.JSON() != one.JSON() {
		t.Error("the results depend on the number of threads")
	}
}
