// Package report holds results as plain data (tables, charts and headline
// figures) and renders them to sheets, JSON and CSV.
package report

import (
	"fmt"
	"slices"
	"time"

	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/xlsx"
)

// Names of the sheets that are not an analysis's own.
const (
	SummaryName   = "Summary"
	IssuesName    = "Issues"
	RecordName    = "Run record"
	ChartDataName = "Chart data"
)

// TimeItem is the line of the Run record sheet that says when the run was.
const TimeItem = "Time"

// Report is all that a run has to say.
type Report struct {
	Title          string // of the Summary; "" is that of a credit risk run
	Subtitle       string
	Verdict        string // stands in for the status that the issues imply
	Headlines      []Headline
	Pages          []Page
	Issues         []issue.Issue
	Questions      []Question   // the open ones first
	Copies         []xlsx.Sheet // input sheets from another file, which go in with the results
	PreviousCopies []xlsx.Sheet // likewise from the file of the previous period
	Stopped        []string     // analyses that errors kept from running
	Record         []Entry
	Time           time.Time // on the Run record sheet only, so that JSON and CSV are the same on every run

	Briefing
	MainOnly bool // the sheets leave out the pages that are not Main

	Revised func() Revision // set by capital, for verify
	// RevisedTrades are the IDs of the trades whose pools' own correlations version 1.0 passed over.
	RevisedTrades []string
	Corrections   []Correction
	Origins       Origins
}

// Revision says where the capital rules that version 1.1.0 corrected bear on a book.
type Revision struct {
	Facilities map[string]bool // by ID: on its own capital
	Capital    bool            // on any facility under the chosen regime, if only in the output floor
	Comparison bool            // on any facility under another regime
	Book       bool            // on a supervisory LGD or CCF that the portfolio models take
}

// Headline is a figure for the Summary and the terminal.
type Headline struct {
	Section, Label  string
	Value, StdError Value
	DataOnly        bool // it is for JSON and CSV only
}

// Entry is a line of the Run record.
type Entry struct{ Item, Value, Source string }

// Page is a result sheet. Give a long table a page to itself: only then is its
// header frozen and filtered. The first table always starts at the same cell,
// so that a user's formulas can refer to it.
type Page struct {
	Name   string // "" takes that of the first table
	Tables []Table
	Charts []Chart
	Notes  []string // paragraphs under the tables: method, conventions, limits
	About  string   // its line on the Summary; "" takes the first sentence of the first table's

	Subject Subject // the zero value is for a report that has only one
	Main    bool    // it stays when only the main sheets are asked for

	// Shown, if set, is the Tables as the sheet has them, without rows and columns that mean nothing for this input.
	Shown []Table

	// Custom lays the sheet out freely (see Canvas), for forms and live formulas.
	// Its Tables then go to JSON and CSV only.
	Custom func(Locator) xlsx.Sheet

	// FormFigures are the cells of a return, for whatever writes them in another format.
	FormFigures []FormFigure
	Filer       *Filer
}

// Locator gives the sheet and the cells that hold the rows of a table, or of
// its first part if it is longer than a sheet.
type Locator func(table string) (sheet string, rows xlsx.Range)

func (p Page) name() string {
	if p.Name == "" {
		return p.Tables[0].Name
	}
	return p.Name
}

// Check finds a number that is not finite. No such page may reach a user.
func (p Page) Check() error {
	for _, t := range p.Tables {
		for _, c := range t.Columns {
			for i := range t.Len {
				if !c.Value(i).finite() {
					return fmt.Errorf("%s in row %d (%s) of %s is not a finite number", c.Name, i+1, t.Columns[0].Value(i), t.Name)
				}
			}
		}
	}
	for _, c := range p.Charts {
		if err := c.check(); err != nil {
			return err
		}
	}
	return nil
}

// Check finds a number that is not finite.
func (h Headline) Check() error {
	if !h.Value.finite() || !h.StdError.finite() {
		return fmt.Errorf("%s is not a finite number", h.Label)
	}
	return nil
}

// Count gives the number of issues of a severity.
func (r *Report) Count(severity issue.Severity) int {
	n := 0
	for _, issue := range r.Issues {
		if issue.Severity == severity {
			n++
		}
	}
	return n
}

// Tables lists every table, as JSON and CSV give them.
func (r *Report) Tables() []Table {
	var all []Table
	if h := r.Headlines; len(h) > 0 {
		all = append(all, NewTable(SummaryName, "", len(h),
			Text("Section", func(i int) string { return h[i].Section }),
			Text("Figure", func(i int) string { return h[i].Label }),
			Mixed("Value", func(i int) Value { return h[i].Value }),
			Mixed("Std error", func(i int) Value { return h[i].StdError })))
	}
	all = append(all, r.briefingTables()...)
	for _, p := range r.Pages {
		all = append(all, p.Tables...)
	}
	if len(r.Questions) > 0 {
		all = append(all, r.questionsTable())
	}
	return append(all, recordTable(r.Record))
}

// Table finds a table by name.
func (r *Report) Table(name string) (Table, bool) {
	all := r.Tables()
	if i := slices.IndexFunc(all, func(t Table) bool { return t.Name == name }); i >= 0 {
		return all[i], true
	}
	return Table{}, false
}

func recordTable(entries []Entry) Table {
	return NewTable(RecordName, "What produced these results: the program, the input, and every setting in force with where it came from.", len(entries),
		Text("Item", func(i int) string { return entries[i].Item }),
		Text("Value", func(i int) string { return entries[i].Value }),
		Text("Source", func(i int) string { return entries[i].Source }))
}

func (r *Report) issuesTable() Table {
	about := "An error stops whatever needs that input. A warning deserves a look. A note says how the input was read. Click a cell's address to go there."
	if len(r.Issues) == 0 {
		about = "No errors, warnings or notes."
	}
	return NewTable(IssuesName, about, len(r.Issues),
		Text("Severity", func(i int) string { return r.Issues[i].Severity.String() }),
		Text("Sheet", func(i int) string { return r.Issues[i].Sheet }),
		Text("Cell", func(i int) string { return r.Issues[i].Cell() }),
		Text("Message", func(i int) string { return r.Issues[i].Message }))
}
