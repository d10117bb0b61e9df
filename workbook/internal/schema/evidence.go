package schema

import "creditsheet/workbook/internal/xlsx"

// evidence is what the cells of a column, taken together, say of how to read each.
type evidence struct {
	marks  marks
	orders orders
	marked bool // some figure states its own unit

	// Dates that the spreadsheet program took as such: with a day that could be a month, and with a later one.
	earlyDays, lateDays bool
}

// observe gathers what a cell proves.
func (r *cellReader) observe(c xlsx.Cell) {
	switch {
	case r.column.List:
	case c.Kind == xlsx.Number:
		r.marked = r.marked || c.Shown != xlsx.Plain
	case c.Kind == xlsx.Date && !r.lateDays:
		day := xlsx.DayOf(c.Number)
		r.lateDays, r.earlyDays = day.Day() > 12, r.earlyDays || day.Day() != int(day.Month())
	case c.Kind == xlsx.Text:
		text := tidy(c.Text)
		if r.column.Kind >= Time {
			if d, ok := parseDateText(text); ok {
				r.orders |= d.proves()
				return
			}
		}
		if n, ok := parseNumeral(text); ok {
			r.marks, r.marked = r.marks|n.proves(), r.marked || n.unit.ofRate()
		}
	}
}
