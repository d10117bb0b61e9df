package schema

import "slices"

// applyGroupUnits gives the unit of a heading such as "Risk (%)" to the columns
// of like kind under it. One that is not merged reaches to the next heading, as
// it must in CSV.
func applyGroupUnits(t top, h header) {
	if !t.adjacent(h.first - 1) {
		return
	}
	row, merged := t.labels[h.first-1], t.spread(h.first-1)
	if len(row) == 1 && row[0].col <= h.matches[0].col && onlyUnit(row[0].text) == noUnit {
		return // a title
	}
	var reaching label
	var kind Kind
	for i := range h.matches {
		m := &h.matches[i]
		above, ok := merged[m.col]
		if !ok && m.column != nil && m.column.Kind == kind {
			above = reaching
		}
		reaching = label{}
		if m.column == nil || m.column.Kind < Amount || m.unit != noUnit {
			continue
		}
		u := onlyUnit(above.text)
		if u == noUnit && !endsInInitial(above.text) && (m.column.Kind != Time || withoutUnitBrackets(above.text) != above.text) { // "End of month" is no unit
			u = above.unit
			if _, wide := merged[above.col+1]; !wide {
				reaching, kind = above, m.column.Kind
			}
		}
		if u != noUnit && u.fits(m.column.Kind) {
			m.unit, m.caption = u, u != inCurrency
		}
	}
}

// titleUnits lists the units that the text above a header gives.
func titleUnits(t top, h header) (units []unit, first Place) {
	for i, row := range t.labels[:h.first] {
		for _, l := range row {
			if l.unit != noUnit && l.unit != inCurrency && !endsInInitial(l.text) && (len(row) == 1 || !t.adjacent(i) || i < h.first-1) && !slices.Contains(units, l.unit) {
				if units = append(units, l.unit); len(units) == 1 {
					first = cellPlace(t.Name, t.Rows[i].Index, l.col)
				}
			}
		}
	}
	return units, first
}

// applyTitleUnit gives the unit of a title such as "CDS spreads (bp)" to tenors
// running across, which are all that such a table holds.
func applyTitleUnit(t top, h header) {
	units, _ := titleUnits(t, h)
	if len(units) != 1 || !units[0].ofRate() {
		return
	}
	for i, m := range h.matches {
		if _, tenor := ParseTenor(m.member); tenor && m.unit == noUnit && m.column.Kind == Rate {
			h.matches[i].unit, h.matches[i].caption = units[0], true
		}
	}
}

// checkTitleUnit warns where a title speaks of a unit that the columns are not read in.
func (r *tableReader) checkTitleUnit(t top, h header) {
	units, at := titleUnits(t, h)
	for _, u := range units {
		var bare []string
		for _, b := range r.columns {
			if kind := b.column.Kind; (kind == Amount || kind == Rate) && u.exponent() != 0 && u.fits(kind) && b.unit == noUnit && !b.marked {
				bare = append(bare, b.label)
			}
		}
		if len(bare) > 0 {
			r.log.Warnf(at, "The text above the table speaks of %s, but the numbers under %s are read as they stand. If they are in %[1]s, say so in their headers.", u, SomeWords(bare))
		}
	}
}
