package report

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestFindingsPutBreachesFirstAndGiveEachTopicItsTurn(t *testing.T) {
	var b Briefing
	for i := range 6 {
		b.Findings = append(b.Findings, Finding{Topic: OnRWA, Text: fmt.Sprint("RWA ", i)})
	}
	b.Findings = append(b.Findings, Finding{Topic: OnMakeUp, Text: "defaults"}, Finding{Topic: OnBreaches, Text: "breach", Urgent: true}, Finding{Topic: OnCapitalRatio, Text: "ratio"})
	var got []string
	for _, f := range b.shownFindings() {
		got = append(got, f.Text)
	}
	if want := []string{"breach", "ratio", "RWA 0", "RWA 1", "RWA 2", "RWA 3", "defaults"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestFiguresInSentences(t *testing.T) {
	for x, want := range map[float64]string{1.2345e9: "1.23bn", 999.6e6: "1.00bn", 56e6: "56.0m", -812_400: "-812,000", 999_600: "1.00m", 1234: "1,230", 45.67: "45.7", 0: "0"} {
		if got := Amount(x); got != want {
			t.Errorf("%v is spelled %s, want %s", x, got, want)
		}
	}
	for x, want := range map[float64]string{0.4312: "43.1%", 0.0052: "0.52%", 0: "0.0%"} {
		if got := Share(x); got != want {
			t.Errorf("%v is spelled %s, want %s", x, got, want)
		}
	}
}

func TestASmallFigureHasNoExponent(t *testing.T) {
	for v, want := range map[Value]string{InPercent.Of(2e-85): "0.00%", InNumbers.Of(2e-85): "0.00", InNumbers.Of(2.5e-7): "0.00000025", InPercent.Of(2.5e-7): "0.000025%"} {
		if got := v.String(); got != want {
			t.Errorf("%v is shown as %s, want %s", v.Number, got, want)
		}
	}
}

// committeeReport has two subjects, whose pages were added in the wrong order.
func committeeReport() *Report {
	page := func(name string, subject Subject, isMain bool) Page {
		return Page{Subject: subject, Main: isMain, Tables: []Table{NewTable(name, "About.", 1, Count("N", func(int) int { return 1 }))}}
	}
	capital := Subject{Name: "Capital", Color: "111111", Rank: 0}
	curves := Subject{Name: "Curves", Color: "222222", Rank: 1}
	return &Report{
		Pages:     []Page{page("Zero rates", curves, true), page("Totals", capital, true), page("Rules", capital, false), page("Names", capital, false)},
		Headlines: []Headline{{Section: "Capital", Label: "RWA", Value: InMoney.Of(5)}, {Section: "Curves", Label: "Five-year zero rate", Value: InPercent.Of(0.02)}},
		Briefing: Briefing{
			Findings:   []Finding{{Text: "=One name is large.", Table: "Names"}},
			KeyFigures: []KeyFigure{{Label: "Credit RWA", Value: InMoney.Of(5), Table: "Totals"}},
		},
	}
}

func TestSheetsStandBySubjectAndLinkBothWays(t *testing.T) {
	f := open(t, committeeReport().Sheets([]string{"Names"}))
	want := []string{"Summary", "Issues", HeadlinesTitle, "Totals", "Rules", "Names (2)", "Zero rates", "Run record"}
	if got := f.GetSheetList(); !slices.Equal(got, want) {
		t.Fatalf("the sheets are %q", got)
	}
	if props, _ := f.GetSheetProps("Zero rates"); *props.TabColorRGB != "FF222222" {
		t.Errorf("the tab is %s", *props.TabColorRGB)
	}
	for _, sheet := range want[1:] {
		linksBack := slices.ContainsFunc([]string{"A1", "B1", "C1", "D1", "E1"}, func(cell string) bool {
			_, to, _ := f.GetCellHyperLink(sheet, cell)
			return strings.Contains(to, "Summary")
		})
		if !linksBack {
			t.Errorf("%s has no link to the Summary", sheet)
		}
	}
	finding, _ := f.GetCellValue("Summary", "A8")
	if _, to, _ := f.GetCellHyperLink("Summary", "F8"); finding != "=One name is large." || to != "'Names (2)'!A1" {
		t.Errorf("the finding %q leads to %q", finding, to)
	}
	onSummary, _ := f.SearchSheet("Summary", "Five-year zero rate")
	onItsSheet, _ := f.SearchSheet(HeadlinesTitle, "Five-year zero rate")
	if len(onSummary) != 0 || len(onItsSheet) != 1 {
		t.Errorf("a minor figure stands on the Summary in %v, and on its own sheet in %v", onSummary, onItsSheet)
	}
}

func TestMainSheetsIncludeThoseThatTheSummaryLinksTo(t *testing.T) {
	r := committeeReport()
	r.MainOnly = true
	want := []string{"Summary", "Issues", HeadlinesTitle, "Totals", "Names", "Zero rates", "Run record"}
	if got := open(t, r.Sheets(nil)).GetSheetList(); !slices.Equal(got, want) {
		t.Errorf("the sheets are %q", got)
	}
	if _, has := r.Table("Rules"); !has {
		t.Error("the JSON lacks a table")
	}
}
