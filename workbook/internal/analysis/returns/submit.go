package returns

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"creditsheet/workbook/internal/into"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

// Withhold takes all results but the Validation out of a report that has errors.
func Withhold(rep *report.Report) {
	rep.Pages = slices.DeleteFunc(rep.Pages, func(p report.Page) bool { return len(p.Tables) == 0 || p.Tables[0].Name != validationTable })
	rep.Headlines = nil
	rep.Briefing = report.Briefing{}
	rep.Verdict = "No return was prepared, as the book has errors."
}

// Apart gives a report as a workbook of its own: the return comes before the
// capital behind it, and issues name their cells in words, as the input is not there.
func Apart(rep *report.Report) *report.Report {
	apart := *rep
	apart.Title = "Regulatory return"
	cover := slices.IndexFunc(rep.Pages, func(p report.Page) bool { return p.Name == coverName })
	apart.Pages = slices.Concat(rep.Pages[cover:], rep.Pages[:cover])
	apart.Briefing = report.Briefing{}
	apart.MainOnly = false
	for i := range apart.Pages[:len(rep.Pages)-cover] {
		apart.Pages[i].Subject.Rank = -1
	}
	apart.Issues = nil
	apart.Questions = nil // questions are answered in the result of a run
	apart.Copies = nil
	apart.PreviousCopies = nil
	for _, found := range rep.Issues {
		if found.Sheet != "" {
			found.Message = strings.TrimSuffix(found.Sheet+"!"+found.Cell(), "!") + ": " + found.Message
		}
		apart.Issues = append(apart.Issues, issue.Issue{Severity: found.Severity, Message: found.Message})
	}
	return &apart
}

// addOutcomeTables reports which sheets of a blank were filled, and each figure that found no cell.
func addOutcomeTables(rep *report.Report, o into.Outcome) {
	filled := o.Sheets
	unplaced := o.Unplaced
	rep.Pages = append(rep.Pages, report.Page{Tables: []report.Table{
		report.NewTable("Filled sheets", "", len(filled),
			report.Text("Name", func(i int) string { return filled[i].Name }),
			report.Text("Form", func(i int) string { return filled[i].Form }),
			report.Text("Sheet", func(i int) string { return filled[i].Sheet }),
			report.Count("Figures", func(i int) int { return filled[i].Figures })),
		report.NewTable("Unplaced figures", "", len(unplaced),
			report.Text("Form", func(i int) string { return unplaced[i].Form }),
			report.Text("Sheet", func(i int) string { return unplaced[i].Sheet }),
			report.Text("Row", func(i int) string { return unplaced[i].Row }),
			report.Text("Column", func(i int) string { return unplaced[i].Column }),
			report.Number("Value", func(i int) float64 { return unplaced[i].Value }),
			report.Text("Why", func(i int) string { return unplaced[i].Why })),
	}})
	var issues []issue.Issue
	for _, u := range unplaced {
		issues = append(issues, issue.Issue{Severity: issue.Warning, Message: fmt.Sprintf(
			"%s, %s, row %s, column %s found no cell: %s. Enter %s by hand.", u.Form, u.Sheet, u.Row, u.Column, u.Why, report.InFull.Of(u.Value))})
	}
	addIssues(rep, issues...)
}

const filledSection = "Figures entered in the blank"

func addCount(rep *report.Report, section, label string, count int) {
	rep.Headlines = append(rep.Headlines, report.Headline{Section: section, Label: label, Value: report.InCounts.Of(float64(count))})
}

// addOutcome reports on a blank sheet by sheet.
func addOutcome(rep *report.Report, o into.Outcome) {
	addOutcomeTables(rep, o)
	for _, f := range o.Sheets {
		addCount(rep, filledSection, fmt.Sprintf("%s, on sheet %q", f.Sheet, f.Name), f.Figures)
	}
	addCount(rep, filledSection, "Found no cell", len(o.Unplaced))
	if len(o.Lacking) > 0 {
		addCount(rep, filledSection, "Forms that the blank lacks", len(o.Lacking))
		addIssues(rep, issue.Issue{Severity: issue.Note, Message: fmt.Sprintf(
			"The blank has no sheet for %s, so those figures are only in the table Return.", spelling.JoinWords(o.Lacking, "or"))})
	}
}

// addOutcomeByForm is addOutcome for the EBA's layout, which has too many sheets to list each on the Summary.
func addOutcomeByForm(rep *report.Report, o into.Outcome) {
	addOutcomeTables(rep, o)
	figures := make(map[string]int)
	for _, f := range o.Sheets {
		figures[f.Form] += f.Figures
	}
	for _, form := range slices.Sorted(maps.Keys(figures)) {
		addCount(rep, filledSection, form, figures[form])
	}
	addCount(rep, filledSection, "Found no cell", len(o.Unplaced))
}
