package parse

import (
	"cmp"
	"math"
	"time"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/xlsx"
)

// Numbers that can only stand for a date where a time is wanted.
const (
	firstYear, lastYear     = 1900, 2200
	firstSerial, lastSerial = 20_000, 110_000 // 1954 to 2201
)

func (r *Reader) readTime(c xlsx.Cell) Value {
	v := r.anyTime(c)
	switch {
	case v.Form == Invalid:
	case v.Form == serial:
		if year := xlsx.DayOf(v.Number).Year(); year <= firstYear || year > lastYear {
			return r.Fail("%s is the date %s, which is implausibly far off. Correct the cell, or its number format if it is no date.", r.Label, v.Term())
		}
	case r.Column.Kind == schema.Date:
		return r.failAsWrongKind(c)
	case !r.Column.Range.Contains(v.Term().Years) || math.Abs(v.Term().Years) > Largest:
		if v.Form == Plain && v.Number > 0 {
			r.askUnit(likelyTimeUnit(v.Number))
		}
		return r.Fail("%s is %s, but must be a time %s years. Correct the cell; write months as 18M.", r.Label, Quoted(c), cmp.Or(r.Column.Range, schema.Between(-Largest, Largest)).Describe(r.Column))
	}
	return v
}

func (r *Reader) anyTime(c xlsx.Cell) Value {
	if c.Kind == xlsx.Date {
		return Value{Form: serial, Number: math.Floor(c.Number + 1e-9)}
	}
	if c.Kind == xlsx.Text || c.Number > 1e7 {
		if d, ok := readDateText(c.String()); ok {
			return r.readDateText(c, d)
		}
		if v, ok := tenorValue(c.Text); ok && !r.Column.Ordinal {
			return v
		}
	}
	v, own := r.figure(c)
	switch x := v.Number; {
	case v.Form == Invalid:
	case own != NoUnit && own != InMonths:
		return r.failAsWrongKind(c)
	case r.Column.Ordinal:
	case own == InMonths || r.Unit == InMonths || r.Unit == InM:
		v.Number /= 12
	case r.Unit == InDays:
		v.Number /= 365
	case x == math.Trunc(x) && x > firstYear && x <= lastYear && r.Column.Kind == schema.Time:
		r.once(issue.Note, "%s is a calendar year, which is read as 31 December of that year. The same holds for any such cell further down.", r.Label)
		return Value{Form: serial, Number: xlsx.SerialOf(time.Date(int(x), time.December, 31, 0, 0, 0, 0, time.UTC))}
	case x >= firstSerial && x <= lastSerial:
		r.once(issue.Warning, "%s is %v, which is read as the serial number of the date %s. Similar cells further down are read in the same way. Format such cells as dates.", r.Label, x, xlsx.DayOf(x).Format(time.DateOnly))
		return Value{Form: serial, Number: math.Floor(x)}
	}
	return v
}

func (r *Reader) readDateText(c xlsx.Cell, d dateText) Value {
	byDay, okDay := d.under(DayFirst)
	byMonth, okMonth := d.under(MonthFirst)
	const spelled = "2 January 2006"
	day := byDay
	switch {
	case !okDay && !okMonth:
		return r.Fail("%s is %s, and there is no such day. Correct the cell.", r.Label, Quoted(c))
	case okDay && okMonth && byDay.Equal(byMonth), okDay && r.Orders == DayFirst:
	case okMonth && r.Orders == MonthFirst, !okDay && r.Orders == 0:
		day = byMonth
	case okDay && okMonth:
		r.askDateOrder(c)
		return r.Fail("%s is the text %s, which may mean %s or %s. Enter it as a date, write it as %s, or set Date order.",
			r.Label, Quoted(c), byDay.Format(spelled), byMonth.Format(spelled), byDay.Format(time.DateOnly))
	case r.Orders != 0:
		return r.Fail("%s is the text %s, but other dates in its column, or the setting Date order, have day and month the other way round. Write them all alike.", r.Label, Quoted(c))
	}
	if d.short {
		r.once(issue.Note, "%s is the text %s, which is read as %s. Years of two digits count from 1970 to 2069.", r.Label, Quoted(c), day.Format(spelled))
	}
	// A program set to the other order turns 01/02 into the wrong date, and leaves 25/02 as text.
	if d.proves() != 0 && r.earlyDays && !r.lateDays {
		r.once(issue.Warning, "%s is the text %s, among true dates whose days are all 12 or less. Their day and month may have been swapped on import. Check them.", r.Label, Quoted(c))
	}
	return Value{Form: serial, Number: xlsx.SerialOf(day)}
}

// likelyTimeUnit guesses the unit of a time that is too long to be in years.
func likelyTimeUnit(x float64) Unit {
	const longestLoanInMonths = 600
	if x > longestLoanInMonths || math.Mod(x, 365) == 0 {
		return InDays
	}
	return InMonths
}
