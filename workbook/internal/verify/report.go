package verify

import (
	"fmt"
	"slices"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

func (f *finding) report() *report.Report {
	r := &report.Report{Verdict: f.verdict()}
	// An edit that moves no figure is worth knowing of, but the results still hold.
	severity := issue.Error
	if len(f.differences) == 0 {
		severity = issue.Warning
	}
	for _, sheet := range f.edited {
		r.Issues = append(r.Issues, issue.Issue{Severity: severity, Place: issue.Place{Sheet: sheet}, Message: "This input sheet was edited, added or removed after the run."})
	}
	d := f.differences
	for i := range d {
		r.Issues = append(r.Issues, issue.Issue{Severity: issue.Error, Place: d[i].at, Message: d[i].String()})
	}
	for _, what := range f.explanations {
		r.Issues = append(r.Issues, issue.Issue{Severity: issue.Warning, Message: what + " Run the workbook again to get the corrected figures."})
	}
	if len(f.withinErrors) > 0 {
		r.Issues = append(r.Issues, issue.Issue{Severity: issue.Note, Message: heldToErrors})
	}
	d = slices.Concat(d, f.corrected, f.withinErrors)
	cause := func(i int) string {
		switch {
		case i < len(f.differences):
			return f.cause()
		case i < len(f.differences)+len(f.corrected):
			return correctedSince
		}
		return withinErrors
	}
	r.Pages = []report.Page{{Tables: []report.Table{report.NewTable(differencesTable, "Stored figures that the recalculation does not give.", len(d),
		report.Text("Sheet", func(i int) string { return d[i].at.Sheet }),
		report.Text("Cell", func(i int) string { return d[i].at.Cell() }),
		report.Text("Table", func(i int) string { return d[i].table }),
		report.Text("Row", func(i int) string { return d[i].row }),
		report.Text("Column", func(i int) string { return d[i].column }),
		report.Mixed("Stored", func(i int) report.Value { return d[i].stored }),
		report.Mixed("Recalculated", func(i int) report.Value { return d[i].recalculated }),
		report.Text("Cause", cause))}}}
	r.Record = []report.Entry{
		{Item: "Verdict", Value: r.Verdict}, {Item: "Written by", Value: f.was}, {Item: "Verified by", Value: f.is},
		{Item: "Figures compared", Value: fmt.Sprint(f.compared)}, {Item: "Relative tolerance", Value: fmt.Sprint(f.tolerance)},
	}
	return r
}

// The causes of a difference.
const (
	editedInput    = "edited input"
	editedResult   = "edited result"
	otherVersion   = "edited result, or another version"
	correctedSince = "corrected since"
	withinErrors   = "within standard errors"
)

func (f *finding) cause() string {
	switch {
	case len(f.edited) > 0:
		return editedInput
	case f.was != f.is:
		return otherVersion
	}
	return editedResult
}

func (f *finding) verdict() string {
	if len(f.withinErrors) == 0 {
		return f.verdictOnDifferences()
	}
	return f.verdictOnDifferences() + fmt.Sprintf(" Simulated figures of %s were held to their standard errors: %d differ within those.", f.was, len(f.withinErrors))
}

func (f *finding) verdictOnDifferences() string {
	n := len(f.differences)
	sheets := spelling.JoinWords(f.edited, "and")
	differ := fmt.Sprintf("%d figures differ", n)
	if n == 1 {
		differ = "1 figure differs"
	}
	switch {
	case n == 0 && len(f.edited) > 0:
		return fmt.Sprintf("All %d figures hold, though the input was edited after the run (%s).", f.compared, sheets)
	case n == 0 && len(f.corrected) > 0:
		return fmt.Sprintf("Of %d figures, a later version corrects %d. All others hold.", max(f.compared, len(f.corrected)), len(f.corrected))
	case n == 0:
		return fmt.Sprintf("All %d figures hold.", f.compared)
	case f.cause() == editedInput:
		return fmt.Sprintf("The input was edited after the run (%s), and %s. Run the workbook again.", sheets, differ)
	case f.cause() == otherVersion:
		return fmt.Sprintf("%s from the same inputs. Either results were edited, or %s, which wrote them, calculates otherwise than %s.", differ, f.was, f.is)
	}
	return fmt.Sprintf("A result was edited after the run: %s from what the same inputs give.", differ)
}

func (d difference) String() string {
	what := strings.Join(slices.DeleteFunc([]string{d.table, d.row, d.column}, func(s string) bool { return s == "" }), "; ")
	show := func(v report.Value) string {
		switch v.Unit {
		case report.Nothing:
			return "(empty)"
		case report.InFull:
			return fmt.Sprintf("%.15g", v.Number)
		}
		return v.String()
	}
	return fmt.Sprintf("%s: stored %s, recalculated %s.", what, show(d.stored), show(d.recalculated))
}
