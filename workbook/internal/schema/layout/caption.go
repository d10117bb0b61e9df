package layout

import (
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
)

// applyGroupUnits gives the unit of a heading such as "Risk (%)" to the columns
// of like kind under it. One that is not merged reaches to the next heading, as
// it must in CSV.
func applyGroupUnits(t Top, h header) {
	if !t.adjacent(h.first - 1) {
		return
	}
	row := t.labels[h.first-1]
	merged := t.expandMerges(h.first - 1)
	if len(row) == 1 && row[0].col <= h.matches[0].col && parse.OnlyUnit(row[0].Text) == parse.NoUnit {
		return // a title
	}
	var reaching label
	var kind schema.Kind
	for i := range h.matches {
		m := &h.matches[i]
		above, ok := merged[m.col]
		if !ok && m.Column != nil && m.Column.Kind == kind {
			above = reaching
		}
		reaching = label{}
		if m.Column == nil || m.Column.Kind < schema.Amount || m.Unit != parse.NoUnit {
			continue
		}
		u := parse.OnlyUnit(above.Text)
		if u == parse.NoUnit && !parse.EndsInInitial(above.Text) && (m.Column.Kind != schema.Time || parse.WithoutUnitBrackets(above.Text) != above.Text) { // "End of month" is no unit
			u = above.Unit
			if _, wide := merged[above.col+1]; !wide {
				reaching = above
				kind = m.Column.Kind
			}
		}
		if u != parse.NoUnit && u.Fits(m.Column.Kind) {
			m.Unit = u
			m.caption = u != parse.InCurrency
		}
	}
}

// applyTitleUnit gives the unit of a title such as "CDS spreads (bp)" to tenors
// running across, which are all that such a table holds.
func applyTitleUnit(t Top, h header) {
	units := titleUnits(t, h)
	if len(units) != 1 || !units[0].OfRate() {
		return
	}
	for i, m := range h.matches {
		if _, tenor := parse.Tenor(m.member); tenor && m.Unit == parse.NoUnit && m.Column.Kind == schema.Rate {
			h.matches[i].Unit = units[0].Unit
			h.matches[i].caption = true
		}
	}
}
