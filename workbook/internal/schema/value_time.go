package schema

import (
	"cmp"
	"math"
	"time"

	"creditsheet/workbook/internal/xlsx"
)

// Numbers that can only stand for a date where a time is wanted.
const (
	firstYear, lastYear     = 1900, 2200
	firstSerial, lastSerial = 20_000, 110_000 // 1954 to 2201
)

func (r *cellReader) readTime(c xlsx.Cell) value {
	v := r.anyTime(c)
	switch {
	case v.form == invalid:
	case v.form == serial:
		if year := xlsx.DayOf(v.number).Year(); year <= firstYear || year > lastYear {
			return r.fail("%s is the date %s, which is too far off to be meant. Correct the cell, or its number format if it is no date.", r.label, v.term())
		}
	case r.column.Kind == Date:
		return r.misfit(c)
	case !r.column.Range.contains(v.term().Years) || math.Abs(v.term().Years) > largest:
		return r.fail("%s is %s, but must be a time %s years. Correct the cell; write months as 18M.", r.label, quoted(c), cmp.Or(r.column.Range, Between(-largest, largest)).describe(r.column))
	}
	return v
}

func (r *cellReader) anyTime(c xlsx.Cell) value {
	if c.Kind == xlsx.Date {
		return value{form: serial, number: math.Floor(c.Number + 1e-9)}
	}
	if c.Kind == xlsx.Text || c.Number > 1e7 {
		if d, ok := parseDateText(c.String()); ok {
			return r.readDateText(c, d)
		}
		if v, ok := parseTenor(c.Text); ok {
			return v
		}
	}
	v, own := r.figure(c)
	switch x := v.number; {
	case v.form == invalid:
	case own != noUnit && own != inMonths:
		return r.misfit(c)
	case own == inMonths || r.unit == inMonths || r.unit == inM:
		v.number /= 12
	case r.unit == inDays:
		v.number /= 365
	case x == math.Trunc(x) && x > firstYear && x <= lastYear && r.column.Kind == Time:
		r.once(Note, "%s is a calendar year, here and maybe further down. That is read as 31 December of the year.", r.label)
		return value{form: serial, number: xlsx.SerialOf(time.Date(int(x), time.December, 31, 0, 0, 0, 0, time.UTC))}
	case x >= firstSerial && x <= lastSerial:
		r.once(Warning, "%s is %v, which is read as the serial number of the date %s, as are its like below. Format such cells as dates.", r.label, x, xlsx.DayOf(x).Format(time.DateOnly))
		return value{form: serial, number: math.Floor(x)}
	}
	return v
}

func (r *cellReader) readDateText(c xlsx.Cell, d dateText) value {
	byDay, okDay := d.under(dayFirst)
	byMonth, okMonth := d.under(monthFirst)
	const spelled = "2 January 2006"
	day := byDay
	switch {
	case !okDay && !okMonth:
		return r.fail("%s is %s, and there is no such day. Correct the cell.", r.label, quoted(c))
	case okDay && okMonth && byDay.Equal(byMonth), okDay && r.orders == dayFirst:
	case okMonth && r.orders == monthFirst, !okDay && r.orders == 0:
		day = byMonth
	case okDay && okMonth:
		return r.fail("%s is the text %s, which may mean %s or %s. Enter it as a date, write it as %s, or set Date order.",
			r.label, quoted(c), byDay.Format(spelled), byMonth.Format(spelled), byDay.Format(time.DateOnly))
	case r.orders != 0:
		return r.fail("%s is the text %s, but other dates in its column, or the setting Date order, have day and month the other way round. Write them all alike.", r.label, quoted(c))
	}
	if d.short {
		r.once(Note, "%s is the text %s, which is read as %s. Years of two digits count from 1970 to 2069.", r.label, quoted(c), day.Format(spelled))
	}
	// A program set to the other order turns 01/02 into the wrong date, and leaves 25/02 as text.
	if d.proves() != 0 && r.earlyDays && !r.lateDays {
		r.once(Warning, "%s is the text %s, among true dates whose days are all 12 or less. Their day and month may have been swapped on import. Check them.", r.label, quoted(c))
	}
	return value{form: serial, number: xlsx.SerialOf(day)}
}
