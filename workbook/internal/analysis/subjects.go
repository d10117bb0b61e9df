package analysis

import (
	"slices"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
)

const mainSheets = "main"

// ResultDetail says which result sheets are written.
var ResultDetail = &schema.Column{
	Name: "Result detail", Kind: schema.Choice, Default: "full",
	Choices: []schema.Option{{Name: "full", Also: []string{"all", "all sheets"}}, {Name: mainSheets, Also: []string{"main sheets", "summary", "brief"}}},
	Help:    "With main, each analysis keeps only its first sheet and those that the Summary links to. JSON and CSV always have every table.",
}

// Subject groups the result sheets of some analyses.
type Subject struct {
	Name, Color string
	Keywords    []string // of its analyses
	Titles      []string // of analyses that belong here, whatever their keyword
	AllMain     bool     // every sheet of it is a main one, as the forms of a return are
}

// SubjectOf gives the index of an analysis's subject, or -1.
func (c *Catalog) SubjectOf(a *Analysis) int {
	if i := slices.IndexFunc(c.Subjects, func(s Subject) bool { return slices.Contains(s.Titles, a.Title) }); i >= 0 {
		return i
	}
	return slices.IndexFunc(c.Subjects, func(s Subject) bool { return slices.Contains(s.Keywords, a.Keyword) })
}

// file gives the pages of an analysis their subject, and marks the main ones.
func (c *Catalog) file(a *Analysis, pages []report.Page) {
	subject := Subject{Name: "Further results"}
	rank := len(c.Subjects)
	if i := c.SubjectOf(a); i >= 0 {
		subject = c.Subjects[i]
		rank = i
	}
	for i := range pages {
		pages[i].Subject = report.Subject{Name: subject.Name, Color: subject.Color, Rank: rank}
		pages[i].Main = pages[i].Main || i == 0 || subject.AllMain
	}
}

// finish lets a module add what its analyses gathered together. That says what the results rest on, so it is always kept.
func (r *Run) finish(m Module) {
	firstPage := len(r.Report.Pages)
	m.Finish(r)
	for i := firstPage; i < len(r.Report.Pages); i++ {
		r.Report.Pages[i].Subject = report.RecordSubject
		r.Report.Pages[i].Main = true
	}
}
