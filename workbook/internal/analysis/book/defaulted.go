package book

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

var defaultDays = &schema.Column{
	Name: "Default days", Kind: schema.Count, Range: schema.NonNegative, Default: "90",
	Help: "A facility with more Days past due than this is in default, unless Defaulted says no.",
}

// defaultReader tells which facilities are in default (CRR Art. 178).
type defaultReader struct {
	run          *analysis.Run
	defaultGrade map[string]bool // by Rating, as spelled
	maxDays      float64         // past due, of a facility that performs

	pastDue      []sheets.Row // in default by their days past due alone
	excused      []sheets.Row // past due for as long, but Defaulted says no
	ratedDefault []sheets.Row // with a default grade, but a PD below 100%
}

func (b *Book) newDefaultReader(r *analysis.Run) *defaultReader {
	if b.defaultGrades == nil && b.Has(Rating) {
		b.findDefaultGrades(r)
	}
	d := &defaultReader{run: r, defaultGrade: b.defaultGrades, maxDays: math.Inf(1)}
	if b.Has(DaysPastDue) {
		d.maxDays = r.Settings.Number(defaultDays)
	}
	return d
}

// findDefaultGrades says of each Rating whether it means default. also are further grades of the same scale.
func (b *Book) findDefaultGrades(r *analysis.Run, also ...string) {
	b.defaultGrades = make(map[string]bool)
	for _, label := range also {
		b.defaultGrades[label] = false
	}
	for _, row := range b.Rows() {
		b.defaultGrades[row.Text(Rating)] = false
	}
	defaults := r.BookDefaults(slices.Collect(maps.Keys(b.defaultGrades)))
	for label := range b.defaultGrades {
		b.defaultGrades[label] = defaults.Has(label)
	}
}

func (d *defaultReader) isDefaulted(row sheets.Row) bool {
	rated := d.defaultGrade[row.Text(Rating)]
	pd := row.Number(PD)
	saysNo := saysNotDefaulted(row)
	switch {
	case row.Flag(Defaulted):
		return true
	case row.Text(Slot) == defaultSlot:
		if saysNo {
			row.Errorf(Defaulted, "Defaulted says no, but the Slot says default. Correct one of them.")
		}
		return true
	case pd == 1, rated && (!(pd < 1) || row.ByDefault(PD) || d.run.Settings.Given(analysis.DefaultGrade)):
		if saysNo {
			row.Errorf(Defaulted, "Defaulted says no, but the Rating or the PD says default. Correct one of them.")
		}
		return true
	case row.Number(DaysPastDue) > d.maxDays && !saysNo:
		d.pastDue = append(d.pastDue, row)
		return true
	case row.Number(DaysPastDue) > d.maxDays:
		d.excused = append(d.excused, row)
	case rated:
		d.ratedDefault = append(d.ratedDefault, row)
	}
	return false
}

// saysNotDefaulted reports whether the user says of this very row that it is not in default. A default for
// the whole column does not, and nor does an answer that some status, such as Late, is no default by itself.
func saysNotDefaulted(row sheets.Row) bool {
	if !row.Has(Defaulted) || row.ByDefault(Defaulted) {
		return false
	}
	header, _ := row.Naming(Defaulted)
	return !header.Answered
}

// report says once what was decided for many rows.
func (d *defaultReader) report() {
	if len(d.pastDue) > 0 {
		d.pastDue[0].Notef(DaysPastDue, "Facilities more than %v days past due are in default. That applies to %s; the first is in this row.",
			d.maxDays, spelling.Counted(len(d.pastDue), "facility"))
	}
	if len(d.excused) > 0 {
		d.excused[0].Notef(DaysPastDue, "Facilities more than %v days past due count as performing where Defaulted says no. That applies to %s; the first is in this row.",
			d.maxDays, spelling.Counted(len(d.excused), "facility"))
	}
	if len(d.ratedDefault) == 0 {
		return
	}
	// D may be a performing grade of the bank's own scale.
	first := d.ratedDefault[0]
	label := first.Text(Rating)
	first.Warnf(Rating, "The Rating is %s but the PD is below 100%%, so the facility counts as performing. That applies to %s. Say whether that grade means default, on Questions or in the setting Default grade.",
		label, spelling.Counted(len(d.ratedDefault), "facility"))
	setting := func(value string) issue.Statement {
		return issue.Statement{Kind: issue.SetsSetting, Column: analysis.DefaultGrade.Name, Value: value}
	}
	d.run.Log.Ask(issue.Question{
		Place: first.Place(Rating), Topic: "setting " + analysis.DefaultGrade.Name, Rows: len(d.ratedDefault), Suggestion: "no",
		Text:    fmt.Sprintf(`Does the grade "%s" mean that a facility is in default?`, label),
		Choices: []issue.Choice{issue.Saying("yes", setting(label)), issue.Saying("no", setting(analysis.NoDefaultGrade))},
	})
}
