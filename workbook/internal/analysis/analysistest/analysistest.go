// Package analysistest lets a test run a workbook, written as text, through the
// real pipeline and ask about the results.
package analysistest

import (
	"bytes"
	"math"
	"strings"
	"testing"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/selftest"
)

// Now is the time at which tests run.
var Now = time.Date(2026, time.June, 30, 12, 0, 0, 0, time.UTC)

// Result is a run's results, with assertions.
type Result struct {
	*pipeline.Result
	t testing.TB
}

// Run runs a draft (see package draft) with "Name=Value" overrides.
func Run(t testing.TB, text string, overrides ...string) Result {
	t.Helper()
	return RunRequest(t, text, pipeline.Request{Overrides: overrides})
}

// RunRequest is Run with more to choose, such as the number of threads.
func RunRequest(t testing.TB, text string, req pipeline.Request) Result {
	t.Helper()
	req.Now = Now
	result, err := selftest.RunDraft(t.Context(), text, req)
	if err != nil {
		t.Fatal(err)
	}
	for _, issue := range result.Report.Issues {
		if strings.Contains(issue.Message, analysis.ErrInternal.Error()) || strings.Contains(issue.Message, "%!") || strings.Contains(issue.Message, "NaN") {
			t.Fatalf("a fault reached the user: %s", issue.Message)
		}
	}
	return Result{result, t}
}

// NoErrors fails the test if the run had any.
func (r Result) NoErrors() Result {
	r.t.Helper()
	if r.HasErrors() {
		r.t.Fatalf("unexpected errors:%s", r.issues())
	}
	return r
}

// Cell gives a cell of the one row that where picks, as in "Measure=VaR; Level=0.999".
func (r Result) Cell(table, where, column string) report.Value {
	r.t.Helper()
	v, err := selftest.Lookup(r.Report, table, where, column)
	if err != nil {
		r.t.Fatalf("%v%s", err, r.issues())
	}
	return v
}

// Number is Cell for a cell that must hold a number.
func (r Result) Number(table, where, column string) float64 {
	r.t.Helper()
	v := r.Cell(table, where, column)
	if v.Unit <= report.InWords {
		r.t.Fatalf("%s of %s where %s is %q, not a number", column, table, where, v.Text)
	}
	return v.Number
}

// Near checks a number to within an absolute tolerance.
func (r Result) Near(table, where, column string, want, tolerance float64) {
	r.t.Helper()
	if got := r.Number(table, where, column); !(math.Abs(got-want) <= tolerance) {
		r.t.Errorf("%s of %s where %s = %.12g, want %.12g ± %g", column, table, where, got, want, tolerance)
	}
}

// Column gives all of a column's values.
func (r Result) Column(table, column string) []report.Value {
	r.t.Helper()
	t, _ := r.Report.Table(table)
	c, ok := t.Column(column)
	if !ok {
		r.t.Fatalf("there is no column %s in a table %s%s", column, table, r.issues())
	}
	values := make([]report.Value, t.Len)
	for i := range values {
		values[i] = c.Value(i)
	}
	return values
}

// Lacks checks that there is no such table.
func (r Result) Lacks(table string) {
	r.t.Helper()
	if _, ok := r.Report.Table(table); ok {
		r.t.Errorf("there is a table %s, and should be none", table)
	}
}

// Issue checks for an issue at a place ("Obligors!C3", "Obligors" or "") whose
// message holds all of the given words.
func (r Result) Issue(severity issue.Severity, place string, words ...string) {
	r.t.Helper()
next:
	for _, issue := range r.Report.Issues {
		for _, word := range words {
			if !strings.Contains(issue.Message, word) {
				continue next
			}
		}
		if issue.Severity == severity && placeOf(issue) == place {
			return
		}
	}
	r.t.Errorf("no %s at %q says %q; the issues are:%s", severity, place, words, r.issues())
}

// JSON gives what --json would print, without the Run record, which names the input's hash.
func (r Result) JSON() string {
	r.t.Helper()
	rep := *r.Report
	rep.Record = nil
	var out bytes.Buffer
	if err := rep.WriteJSON(&out); err != nil {
		r.t.Fatal(err)
	}
	return out.String()
}

func placeOf(issue issue.Issue) string { return strings.TrimSuffix(issue.Sheet+"!"+issue.Cell(), "!") }

func (r Result) issues() string {
	var b strings.Builder
	for _, issue := range r.Report.Issues {
		b.WriteString("\n  " + issue.Severity.String() + " " + placeOf(issue) + ": " + issue.Message)
	}
	return b.String()
}
