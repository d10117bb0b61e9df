package layout

import (
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
)

// applyGroupUnits gives the unit of a heading such as "Risk (%)" to the columns
// of like kind under it. One that is not merged reaches to the next heading, as
// it must in CSV.
func applyGroupUnits(t Top, h header) {
	if !t.adjacent(h.first - 1) {
		return
	}
	row := t.labels[h.first-1]
	merged := t.spread(h.first - 1)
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

// titleUnits lists the units that the text above a header gives.
func titleUnits(t Top, h header) (units []parse.Unit, first issue.Place) {
	for i, row := range t.labels[:h.first] {
		for _, l := range row {
			if l.Unit != parse.NoUnit && l.Unit != parse.InCurrency && !parse.EndsInInitial(l.Text) && (len(row) == 1 || !t.adjacent(i) || i < h.first-1) && !slices.Contains(units, l.Unit) {
				units = append(units, l.Unit)
				if len(units) == 1 {
					first = issue.AtCell(t.Name, t.Rows[i].Index, l.col)
				}
			}
		}
	}
	return units, first
}

// applyTitleUnit gives the unit of a title such as "CDS spreads (bp)" to tenors
// running across, which are all that such a table holds.
func applyTitleUnit(t Top, h header) {
	units, _ := titleUnits(t, h)
	if len(units) != 1 || !units[0].OfRate() {
		return
	}
	for i, m := range h.matches {
		if _, tenor := parse.Tenor(m.member); tenor && m.Unit == parse.NoUnit && m.Column.Kind == schema.Rate {
			h.matches[i].Unit = units[0]
			h.matches[i].caption = true
		}
	}
}

// checkTitleUnit warns where a title speaks of a unit that the columns are not read in.
func (r *Table) checkTitleUnit(t Top, h header) {
	units, at := titleUnits(t, h)
	for _, u := range units {
		var bare []string
		for _, b := range r.Columns {
			if kind := b.Column.Kind; (kind == schema.Amount || kind == schema.Rate) && u.Exponent() != 0 && u.Fits(kind) && b.Unit == parse.NoUnit && !b.Marked {
				bare = append(bare, b.Label)
			}
		}
		if len(bare) > 0 {
			r.log.Warnf(at, "The text above the table speaks of %s, but the numbers under %s are read as they stand. If they are in %[1]s, say so in their headers.", u, spelling.SomeWords(bare))
		}
	}
}
