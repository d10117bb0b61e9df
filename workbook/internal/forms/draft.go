package forms

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
)

// draft is a sheet being added up. It has either fixed rows or grades.
type draft struct {
	form           *Form
	key            Key
	columns        []column
	countsObligors bool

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

func newDraft(form *Form, l Layout, key Key) *draft {
	d := &draft{form: form, key: key, columns: form.columns(l), grades: make(map[Grade]*gradeRow)}
	d.countsObligors = slices.ContainsFunc(d.columns, func(c column) bool { return c.Unit == Count })
	if !form.hasGradeRows() {
		d.specs = form.rows(l, key)
	}
	d.tallies = make([]tally, len(d.specs))
	return d
}

// add counts a bucket on each row that takes it. isOwnSheet says that the sheet is no total or memo sheet of the bucket.
func (d *draft) add(b *bucket, isOwnSheet bool) {
	take := func(t *tally, code *string, isTraced bool) {
		t.add(&b.amounts)
		t.isUsed = true
		if d.countsObligors {
			b.counted = append(b.counted, t)
		}
		if isTraced && isOwnSheet {
			b.traced = append(b.traced, tracedRow{form: d.form, key: d.key, code: code})
		}
	}
	if d.form.hasGradeRows() {
		row := d.rowOfGrade(b.profile.grade)
		take(&row.tally, &row.code, true)
	}
	for i := range d.specs {
		spec := &d.specs[i]
		t := &d.tallies[i]
		if spec.takes != nil && spec.takes(&b.profile) {
			take(t, &spec.code, spec.isTraced)
		}
		if spec.defaults != nil && b.profile.defaulted && spec.defaults(&b.profile) {
			t.amounts[originalByObligor] += b.amounts[originalInDefault]
			t.isUsed = true
		}
	}
}

func (d *draft) rowOfGrade(g Grade) *gradeRow {
	if d.grades[g] == nil {
		d.grades[g] = &gradeRow{grade: g, tally: tally{isGrade: true}}
	}
	return d.grades[g]
}

// sheet finishes the draft, and numbers its grades. bank is nil for a blank.
func (d *draft) sheet(bank *Bank) *Sheet {
	s := &Sheet{Form: d.form, Key: d.key}
	for _, c := range d.columns {
		c.fromBook = c.value != nil
		s.Columns = append(s.Columns, c.Column)
	}
	for i := range d.specs {
		row := d.specs[i].row(&d.tallies[i], d.columns, bank)
		if d.specs[i].isWorking {
			s.workings = append(s.workings, row)
		} else {
			s.Rows = append(s.Rows, row)
		}
	}
	for i, g := range d.gradesBestFirst() {
		number := i + 1
		g.code = strconv.Itoa(number)
		spec := rowSpec{code: g.code, label: g.label(), closed: closedOnGrades}
		row := spec.row(&g.tally, d.columns, bank)
		row.Values[s.columnIndex(gradeNumber)] = float64(number)
		row.Values[s.columnIndex(gradePD)] = g.pd()
		s.Rows = append(s.Rows, row)
	}
	return s
}

func (s *Sheet) hasFigures() bool {
	return slices.ContainsFunc(s.Rows, func(r Row) bool { return r.hasFigures() })
}

func (r *Row) hasFigures() bool {
	return slices.ContainsFunc(r.Values, func(x float64) bool { return !math.IsNaN(x) })
}

// row gives the figures of a row, from its tally or from the figures of the whole bank.
func (spec *rowSpec) row(t *tally, columns []column, bank *Bank) Row {
	row := Row{
		Code: spec.code, Label: spec.label, Indented: spec.indented, Bold: spec.bold,
		Values: make([]float64, len(columns)), Closed: make([]bool, len(columns)),
		isRate: spec.isRate, fromBook: spec.takes != nil, uplift: t.amounts[mismatchUplift],
	}
	if spec.figure != nil && bank != nil {
		spec.addFigure(t, bank)
	}
	for j, c := range columns {
		row.Values[j] = nothing
		row.Closed[j] = spec.closed != nil && spec.closed(c.Code)
		switch {
		case !t.isUsed || row.Closed[j] || c.value == nil:
		case spec.shows != nil:
			row.Values[j] = spec.shows(t)
		default:
			row.Values[j] = c.value(t)
		}
	}
	return row
}

func (spec *rowSpec) addFigure(t *tally, bank *Bank) {
	figure := spec.figure(bank)
	if math.IsNaN(figure) {
		return
	}
	t.isUsed = true
	t.amounts[rwa] += figure
	if spec.floorFigure != nil {
		figure = spec.floorFigure(bank)
	}
	t.amounts[floorRWA] += figure
}

func (g *gradeRow) label() string {
	return cmp.Or(g.grade.Name, fmt.Sprintf("PD %.6g%%", 100*g.grade.PD))
}

// pd gives the grade's PD weighted by EAD, or the plain average if the grade has no EAD.
func (g *gradeRow) pd() float64 {
	if g.amounts[gradedWeight] == 0 {
		return g.amounts[plainPDSum] / g.amounts[plainPDCount]
	}
	return g.amounts[pdSum] / g.amounts[gradedWeight]
}

func (d *draft) gradesBestFirst() []*gradeRow {
	return slices.SortedFunc(maps.Values(d.grades), func(x, y *gradeRow) int {
		return cmp.Or(cmp.Compare(x.pd(), y.pd()), cmp.Compare(x.grade.PD, y.grade.PD), cmp.Compare(x.grade.Name, y.grade.Name))
	})
}
