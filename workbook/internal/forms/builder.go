package forms

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"creditsheet/calc/capital"
)

// Builder adds positions up into the sheets of some returns.
type Builder struct {
	layout Layout
	forms  []*Form
	drafts map[Key][]*draft // in the order of forms
}

// draft is a sheet being added up.
type draft struct {
	specs   []rowSpec
	tallies []tally
	grades  map[Grade]*gradeRow
}

type gradeRow struct {
	tally
	grade Grade
	code  string // known once the sheet is finished
}

// NewBuilder starts the returns.
func NewBuilder(l Layout, kinds ...Kind) *Builder {
	b := &Builder{layout: l, drafts: make(map[Key][]*draft)}
	for _, kind := range Kinds {
		if slices.Contains(kinds, kind) {
			b.forms = append(b.forms, formsOf[kind]...)
		}
	}
	return b
}

func (b *Builder) draftsOf(key Key) []*draft {
	if b.drafts[key] == nil {
		for _, f := range b.forms {
			d := &draft{}
			switch {
			case f.rows == nil:
				d.grades = make(map[Grade]*gradeRow)
			case f.isCR6() && key.Class == Total:
				d.specs = []rowSpec{sumRow(totalCode)}
			default:
				d.specs = f.rows(b.layout)
			}
			d.tallies = make([]tally, len(d.specs))
			b.drafts[key] = append(b.drafts[key], d)
		}
	}
	return b.drafts[key]
}

// Place is where a position went. The zero Place is nowhere.
type Place struct {
	Key
	typeRows uint8 // an index into typeRows
	band     int8  // an index into ukBands or euBands; -1 if the forms by PD range leave it out
	mainBand int8
	euBand   int8
	gradeRow *gradeRow
}

// Add counts a position on its class's sheets and on the totals. Add all of an
// obligor's positions one after another.
func (b *Builder) Add(p *Position) Place {
	class, memo := b.layout.classOf(p)
	place := Place{Key: Key{class, p.Approach == capital.Advanced}, typeRows: typeRowsOf(p), band: -1}
	on, off := p.split()
	rating := ratingKey{class: class, band: -1}
	if p.graded() {
		rating.band = narrowest(b.layout.bands(), p.BandPD)
	}
	if p.inRanges() {
		place.band = int8(rating.band)
		place.euBand = int8(narrowest(euBands, p.BandPD))
		place.mainBand = int8(narrowest(mainBands, p.BandPD))
	}
	add := func(class Class) (row *gradeRow) {
		for k, d := range b.draftsOf(Key{class, place.Advanced}) {
			if !class.isMemo() || !b.forms[k].isCR6() {
				row = cmp.Or(d.add(p, &on, &off, rating), row)
			}
		}
		return row
	}
	place.gradeRow = add(class)
	add(Total)
	if memo != Total && b.layout.Memo {
		add(memo)
	}
	return place
}

// add gives the grade's row, if the form has such rows.
func (d *draft) add(p *Position, on, off *amounts, rating ratingKey) *gradeRow {
	take := func(t *tally, s side, rating ratingKey) {
		if s&onSide != 0 {
			t.add(on)
		}
		if s&offSide != 0 && p.OffBalance > 0 {
			t.add(off)
		}
		t.count(p, rating)
	}
	for i := range d.specs {
		if takes := d.specs[i].takes; takes != nil {
			if s := takes(p); s != neither {
				take(&d.tallies[i], s, rating)
			}
		}
	}
	if d.grades == nil || !p.graded() {
		return nil
	}
	row := d.grades[p.Grade]
	if row == nil {
		row = &gradeRow{grade: p.Grade}
		d.grades[p.Grade] = row
	}
	take(&row.tally, bothSides, ratingKey{class: rating.class})
	return row
}

// Sheets gives the sheets that have exposures, form by form, A-IRB first.
func (b *Builder) Sheets() []*Sheet {
	keys := slices.SortedFunc(maps.Keys(b.drafts), func(x, y Key) int {
		return cmp.Or(cmp.Compare(x.Approach(), y.Approach()), cmp.Compare(x.Class, y.Class))
	})
	var sheets []*Sheet
	for k, f := range b.forms {
		for _, key := range keys {
			d := b.drafts[key][k]
			if len(d.grades) > 0 || slices.ContainsFunc(d.tallies, func(t tally) bool { return t.positions > 0 }) {
				sheets = append(sheets, d.sheet(f, key, b.layout))
			}
		}
	}
	return sheets
}

func (d *draft) sheet(f *Form, key Key, l Layout) *Sheet {
	s := &Sheet{Form: f, Key: key}
	columns := f.columns(l)
	for _, c := range columns {
		s.Columns = append(s.Columns, c.Column)
	}
	for i, spec := range d.specs {
		s.Rows = append(s.Rows, spec.row(&d.tallies[i], columns))
	}
	for i, g := range d.gradesBestFirst() {
		g.code = strconv.Itoa(i + 1)
		row := rowSpec{code: g.code, label: cmp.Or(g.grade.Name, fmt.Sprintf("PD %.6g%%", 100*g.grade.PD))}.row(&g.tally, columns)
		row.Values[0] = float64(i + 1)
		if g.amounts[gradedWeight] == 0 {
			row.Values[1] = g.pd()
		}
		s.Rows = append(s.Rows, row)
	}
	return s
}

func (spec rowSpec) row(t *tally, columns []column) Row {
	row := Row{Code: spec.code, Label: spec.label, Indented: spec.indented, Bold: spec.bold, Values: make([]float64, len(columns)), Closed: make([]bool, len(columns))}
	for j, c := range columns {
		row.Values[j] = nothing
		row.Closed[j] = spec.closed != nil && spec.closed(c.Code)
		if t.positions > 0 && !row.Closed[j] {
			row.Values[j] = c.value(t)
		}
	}
	return row
}

func (g *gradeRow) pd() float64 {
	if g.amounts[gradedWeight] == 0 {
		return g.pds / float64(g.positions)
	}
	return g.amounts[pdSum] / g.amounts[gradedWeight]
}

func (d *draft) gradesBestFirst() []*gradeRow {
	return slices.SortedFunc(maps.Values(d.grades), func(x, y *gradeRow) int {
		return cmp.Or(cmp.Compare(x.pd(), y.pd()), cmp.Compare(x.grade.PD, y.grade.PD), cmp.Compare(x.grade.Name, y.grade.Name))
	})
}

// typeRows names the rows of C 08.01 that a position can count on, beside the total and its parts.
var typeRows = [...]string{
	"0020, 0070", "0030, 0070", "0020, 0030, 0070", "0040, 0070", "0050, 0070",
	"0020, 0080", "0030, 0080", "0020, 0030, 0080", "0040, 0080", "0050, 0080",
}

func typeRowsOf(p *Position) (index uint8) {
	switch {
	case p.Transaction == capital.Derivative:
		index = 4
	case p.isNettingSet():
		index = 3
	case p.OffBalance > 0 && p.OnBalance > 0:
		index = 2
	case p.OffBalance > 0:
		index = 1
	}
	if !p.graded() {
		index += uint8(len(typeRows) / 2)
	}
	return index
}

// Forms lists the forms of the returns.
func (b *Builder) Forms() []*Form { return b.forms }

// RowOf gives the row or rows of a form on which a position counts, or "". Call Sheets first.
func (b *Builder) RowOf(f *Form, p Place) string {
	switch {
	case p.Class == Total:
		return ""
	case f == c0801:
		return typeRows[p.typeRows]
	case f == c0802 && p.gradeRow != nil:
		return p.gradeRow.code
	case f == c0802 || p.band < 0:
		return ""
	case f == c0803:
		return b.layout.bands()[p.band].code
	case f == euCR6:
		return euBands[p.euBand].code
	}
	return mainBands[p.mainBand].code
}
