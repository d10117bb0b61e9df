package parse

import (
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Evidence is what the cells of a column, taken together, say of how to read each.
type Evidence struct {
	Marks  Marks
	Orders Orders
	Marked bool // some figure states its own unit

	// Dates that the spreadsheet program took as such: with a day that could be a month, and with a later one.
	earlyDays, lateDays bool
}

// Observe gathers what a cell proves.
func (r *Reader) Observe(c xlsx.Cell) {
	switch {
	case r.Column.List:
	case c.Kind == xlsx.Number:
		r.Marked = r.Marked || c.Shown != xlsx.Plain
	case c.Kind == xlsx.Date && !r.lateDays:
		day := xlsx.DayOf(c.Number)
		r.lateDays = day.Day() > 12
		r.earlyDays = r.earlyDays || day.Day() != int(day.Month())
	case c.Kind == xlsx.Text:
		text := spelling.Tidy(c.Text)
		if r.Column.Kind >= schema.Time {
			if d, ok := readDateText(text); ok {
				r.Orders |= d.proves()
				return
			}
		}
		if n, ok := ReadNumeral(text); ok {
			r.Marks = r.Marks | n.proves()
			r.Marked = r.Marked || n.unit.OfRate()
		}
	}
}
