package book_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

// weight is the risk weight of a corporate with a PD of 1%, an LGD of 45% and 2.5 years to run (CRE31.4; CRE99, Table 1).
const weight = 0.923168013921

// confirmed says what a plain book leaves to be assumed.
const confirmed = "Column defaults=Asset class = corporate; Approach = A-IRB; Maturity = 2.5"

// run runs capital alone on a draft, as of 30 June 2026.
func run(t testing.TB, text string, settings ...string) analysistest.Result {
	t.Helper()
	return analysistest.Run(t, text, append(settings, "Analyses=capital", "Valuation date=2026-06-30")...)
}

// green fails the test if the run has an error, a warning or a question.
func green(t testing.TB, r analysistest.Result) analysistest.Result {
	t.Helper()
	if r.NoErrors().Report.Count(issue.Warning) > 0 || len(r.Report.Questions) > 0 {
		t.Errorf("unexpected warnings or questions: %v %v", r.Report.Issues, r.Report.Questions)
	}
	return r
}

// wantColumn checks every cell of a column, spelled with six digits.
func wantColumn(t testing.TB, r analysistest.Result, table, column, want string) {
	t.Helper()
	var cells []string
	for _, v := range r.Column(table, column) {
		if v.Unit > report.InWords {
			v.Text = fmt.Sprintf("%.6g", v.Number)
		}
		cells = append(cells, v.Text)
	}
	if got := strings.Join(cells, "|"); got != want {
		t.Errorf("%s of %s is %s, want %s", column, table, got, want)
	}
}

// asks checks for a question that holds some words, and for its suggestion.
func asks(t testing.TB, r analysistest.Result, words, suggestion string) {
	t.Helper()
	i := slices.IndexFunc(r.Report.Questions, func(q report.Question) bool { return strings.Contains(q.Text, words) })
	if i < 0 {
		t.Errorf("no question says %q among %v", words, r.Column("Questions", "Question"))
	} else if q := r.Report.Questions[i]; q.Suggestion != suggestion || suggestion != "" && !slices.Contains(q.Choices, suggestion) {
		t.Errorf("%q suggests %q of %q, want %q", q.Text, q.Suggestion, q.Choices, suggestion)
	}
}

func wantErrors(t testing.TB, r analysistest.Result, want int) {
	t.Helper()
	if got := r.Report.Count(issue.Error); got != want {
		t.Errorf("%d errors, want %d: %v", got, want, r.Report.Issues)
	}
	r.Lacks("Capital summary")
}
