package forms

import (
	"cmp"
	"maps"
	"slices"
)

// Builder adds positions up into the sheets of some returns.
type Builder struct {
	layout Layout
	forms  []*Form
	drafts map[Key][]*draft // one for each of forms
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

// Forms lists the forms of the returns.
func (b *Builder) Forms() []*Form { return b.forms }

// Add counts a position on its class's sheets and on the totals. The position
// must not be standardised. Add all of an obligor's positions one after another.
func (b *Builder) Add(p *Position) Place {
	class, memo := b.layout.classOf(p)
	approach := sheetApproach(p)
	rating := ratingKey{class: class, band: noBand}
	if p.graded() {
		rating.band = narrowest(b.layout.bands(), p.BandPD)
	}
	e := entry{Position: p}
	e.on, e.off = p.split()

	place := placeOf(p, Key{class, approach}, rating.band)
	place.gradeRow = b.addTo(place.Key, &e, rating)
	b.addTo(Key{Total, approach}, &e, rating)
	if memo != noMemo && b.layout.Memo {
		b.addTo(Key{memo, approach}, &e, rating)
	}
	return place
}

// addTo counts a position on each form's sheet for a key. It gives the row of the
// position's grade, if any form has such a row.
func (b *Builder) addTo(key Key, e *entry, rating ratingKey) (row *gradeRow) {
	for _, d := range b.draftsOf(key) {
		switch {
		case d.form.isDisclosure && key.Class.isMemo():
		case !d.form.hasGradeRows():
			d.addToRows(e, rating)
		case e.graded():
			row = d.addToGrade(e, rating.class)
		}
	}
	return row
}

func (b *Builder) draftsOf(key Key) []*draft {
	if b.drafts[key] == nil {
		for _, form := range b.forms {
			b.drafts[key] = append(b.drafts[key], newDraft(form, b.layout, key.Class))
		}
	}
	return b.drafts[key]
}

// Sheets gives the sheets that have exposures, form by form, A-IRB first.
func (b *Builder) Sheets() []*Sheet {
	keys := slices.SortedFunc(maps.Keys(b.drafts), func(x, y Key) int {
		return cmp.Or(cmp.Compare(x.Approach, y.Approach), cmp.Compare(x.Class, y.Class))
	})
	var sheets []*Sheet
	for k := range b.forms {
		for _, key := range keys {
			if d := b.drafts[key][k]; d.hasPositions() {
				sheets = append(sheets, d.sheet(b.layout, key))
			}
		}
	}
	return sheets
}

// RowOf gives the row or rows of a form on which a position counts, or "". Call
// Sheets first, which numbers the grades.
func (b *Builder) RowOf(f *Form, p Place) string {
	if p.IsNowhere() {
		return ""
	}
	return f.rowOf(b.layout, p)
}
