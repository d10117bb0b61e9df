package forms

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
)

// draft is a sheet being added up. It has either fixed rows or grades.
type draft struct {
	form    *Form
	specs   []rowSpec
	tallies []tally // one for each of specs
	grades  map[Grade]*gradeRow
}

// gradeRow is a row of C 08.02 being added up.
type gradeRow struct {
	tally
	grade Grade
	code  string // known once the sheet is finished
}

func newDraft(form *Form, l Layout, class Class) *draft {
	d := &draft{form: form}
	switch {
	case form.hasGradeRows():
		d.grades = make(map[Grade]*gradeRow)
	case form.isDisclosure && class == Total:
		d.specs = []rowSpec{sumRow(totalCode)}
	default:
		d.specs = form.rows(l)
	}
	d.tallies = make([]tally, len(d.specs))
	return d
}

// addToRows counts a position on each fixed row that takes it.
func (d *draft) addToRows(e *entry, rating ratingKey) {
	for i := range d.specs {
		takes := d.specs[i].takes
		if takes == nil {
			continue
		}
		if sides := takes(e.Position); sides != neither {
			d.tallies[i].take(e, sides, rating)
		}
	}
}

// addToGrade counts a position on the row of its grade, and gives that row.
func (d *draft) addToGrade(e *entry, class Class) *gradeRow {
	row := d.grades[e.Grade]
	if row == nil {
		row = &gradeRow{grade: e.Grade}
		d.grades[e.Grade] = row
	}
	row.take(e, bothSides, ratingKey{class: class}) // a grade is one rating, whatever its PDs
	return row
}

func (d *draft) hasPositions() bool {
	return len(d.grades) > 0 || slices.ContainsFunc(d.tallies, func(t tally) bool { return t.positions > 0 })
}

// sheet finishes the draft, and numbers its grades.
func (d *draft) sheet(l Layout, key Key) *Sheet {
	s := &Sheet{Form: d.form, Key: key}
	columns := d.form.columns(l)
	for _, c := range columns {
		s.Columns = append(s.Columns, c.Column)
	}
	for i, spec := range d.specs {
		s.Rows = append(s.Rows, spec.row(&d.tallies[i], columns))
	}
	for i, g := range d.gradesBestFirst() {
		number := i + 1
		g.code = strconv.Itoa(number)
		row := rowSpec{code: g.code, label: g.label()}.row(&g.tally, columns)
		row.Values[s.columnIndex(gradeNumber)] = float64(number)
		row.Values[s.columnIndex(gradePD)] = g.pd()
		s.Rows = append(s.Rows, row)
	}
	return s
}

// row gives the figures of a row from its tally.
func (spec rowSpec) row(t *tally, columns []column) Row {
	row := Row{
		Code: spec.code, Label: spec.label, Indented: spec.indented, Bold: spec.bold,
		Values: make([]float64, len(columns)), Closed: make([]bool, len(columns)),
	}
	for j, c := range columns {
		row.Values[j] = nothing
		row.Closed[j] = spec.closed != nil && spec.closed(c.Code)
		if t.positions > 0 && !row.Closed[j] {
			row.Values[j] = c.value(t)
		}
	}
	return row
}

func (g *gradeRow) label() string {
	return cmp.Or(g.grade.Name, fmt.Sprintf("PD %.6g%%", 100*g.grade.PD))
}

// pd gives the grade's PD weighted by EAD, or the plain average if the grade has no EAD.
func (g *gradeRow) pd() float64 {
	if g.amounts[gradedWeight] == 0 {
		return g.unweightedPDs / float64(g.positions)
	}
	return g.amounts[pdSum] / g.amounts[gradedWeight]
}

func (d *draft) gradesBestFirst() []*gradeRow {
	return slices.SortedFunc(maps.Values(d.grades), func(x, y *gradeRow) int {
		return cmp.Or(cmp.Compare(x.pd(), y.pd()), cmp.Compare(x.grade.PD, y.grade.PD), cmp.Compare(x.grade.Name, y.grade.Name))
	})
}
