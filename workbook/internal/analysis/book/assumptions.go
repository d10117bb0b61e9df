package book

import (
	"fmt"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// Assumption is a value that we take for facilities that give none.
type Assumption struct {
	Column  *schema.Column
	Assumed string               // the value, in words
	Holds   func(*Facility) bool // whether it is assumed of a facility
	Remedy  string               // a sentence: how to say the value by a setting or a column

	// Choices, beside those of the column, are the answers to the question for
	// the value. A typed or chosen value becomes the column's default.
	Question   string
	Choices    []issue.Choice
	Suggestion string
	// EachSheet, if set, may ask for each sheet of the book in place of that question, and reports whether it did.
	EachSheet func() bool
}

// Confirming gives the statement by which an answer says that the assumed value is right.
func (a Assumption) Confirming() issue.Statement { return issue.Confirming(a.fact()) }

func (a Assumption) fact() string { return "assumed " + a.Column.Name + " " + a.Assumed }

// assumed is a row of the table Assumptions.
type assumed struct {
	column, value string
	facilities    int
	ead           float64
	confirmed     bool
}

// materialShare is the share of EAD above which an assumption that nobody has confirmed is a warning.
const materialShare = 0.01

// Assume lists an assumption in the table Assumptions. If it is material and
// unconfirmed, Assume also warns of it, asks about it, and returns true.
func (b *Book) Assume(r *analysis.Run, a Assumption) (open bool) {
	line := assumed{column: a.Column.Name, value: a.Assumed, confirmed: r.Confirms(a.fact())}
	var first sheets.Row
	for i := range b.Facilities {
		if f := &b.Facilities[i]; a.Holds(f) {
			if line.facilities == 0 {
				first = f.Source
			}
			line.add(f)
		}
	}
	if line.facilities == 0 {
		return false
	}
	b.assumptions = append(b.assumptions, line)
	share := b.shareOf(line)
	if line.confirmed || share <= materialShare {
		return false
	}
	at := first.OwnPlace(a.Column)
	if !b.Has(a.Column) {
		at = b.Header(nil)
	}
	if b.hasAmounts() {
		r.Log.Warnf(at, "No %s is given for %s (%s of EAD), so it is taken as %s. Confirm or correct that on Questions. %s",
			a.Column.Name, spelling.Counted(line.facilities, "facility"), fmt.Sprintf("%.3g%%", 100*share), a.Assumed, a.Remedy)
	}
	if a.EachSheet == nil || !a.EachSheet() {
		a.ask(r, at, line.facilities)
	}
	return true
}

// AskAhead asks about an assumption that does not hold yet, but may once other questions are answered.
func (b *Book) AskAhead(r *analysis.Run, a Assumption) {
	if len(r.Log.Questions()) > 0 && !b.Has(a.Column) && !r.Confirms(a.fact()) {
		a.ask(r, b.Header(nil), 0)
	}
}

func (a Assumption) ask(r *analysis.Run, at issue.Place, facilities int) {
	r.Log.Ask(issue.Question{
		Place: at, Topic: "default " + Sheet.Name + " " + a.Column.Name, Text: a.Question, Rows: facilities, Suggestion: a.Suggestion,
		Choices: slices.Concat(a.Choices, issue.Choices(a.Column.ChoiceNames()...)),
		Says:    []issue.Statement{defaulting(a.Column, issue.TheAnswer)},
	})
}

func (a *assumed) add(f *Facility) {
	a.facilities++
	if f.EAD > 0 {
		a.ead += f.EAD
	}
}

// shareOf gives an assumption's share of the book's EAD or, in a book with none, of its facilities.
func (b *Book) shareOf(a assumed) float64 {
	if b.totalEAD == 0 {
		return float64(a.facilities) / float64(len(b.Facilities))
	}
	return a.ead / b.totalEAD
}

// listDefaults lists, as confirmed, each value that the setting Column defaults gave.
func (b *Book) listDefaults(*analysis.Run) {
	for _, c := range b.DefaultedColumns() {
		line := assumed{column: c.Name, confirmed: true}
		for i := range b.Facilities {
			if f := &b.Facilities[i]; f.Source.ByDefault(c) {
				if line.facilities == 0 {
					line.value = f.Source.Spelled(c)
				}
				line.add(f)
			}
		}
		if line.facilities > 0 {
			b.assumptions = append(b.assumptions, line)
		}
	}
}

func (b *Book) assumptionPages() []report.Page {
	if len(b.assumptions) == 0 {
		return nil
	}
	lines := b.assumptions
	return []report.Page{{Tables: []report.Table{report.NewTable("Assumptions",
		"What was assumed for facilities that give no value. An assumption that bears on capital or ECL for over 1% of EAD is a "+
			"warning until an answer or a setting confirms it.", len(lines),
		report.Text("Column", func(i int) string { return lines[i].column }),
		report.Text("Assumed", func(i int) string { return lines[i].value }),
		report.Count("Facilities", func(i int) int { return lines[i].facilities }),
		report.Money("EAD", func(i int) float64 { return lines[i].ead }),
		report.Percent("Share of EAD", func(i int) float64 { return report.BlankUnless(b.totalEAD > 0, b.shareOf(lines[i])) }),
		report.Text("Confirmed", func(i int) string { return report.YesNo(lines[i].confirmed) }))}}}
}
