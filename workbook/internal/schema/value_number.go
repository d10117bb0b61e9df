package schema

import (
	"cmp"
	"math"

	"creditsheet/workbook/internal/xlsx"
)

// figure gives a cell's number as written, and the unit that the cell itself states.
func (r *cellReader) figure(c xlsx.Cell) (v value, own unit) {
	if c.Kind == xlsx.Number {
		switch c.Shown {
		case xlsx.Percent:
			own = inFraction
		case xlsx.PercentSign:
			own = inPercent
		case xlsx.BasisPoints:
			own = inBasisPoints
		case xlsx.Months:
			if r.column.Kind == Time {
				own = inMonths
			}
		}
		return value{form: plain, number: c.Number}, own
	}
	n, ok := parseNumeral(c.Text)
	if !ok {
		return r.misfit(c), noUnit
	}
	if r.currency = cmp.Or(r.currency, n.currency); n.currency != "" && n.currency != r.currency {
		r.once(Warning, "%s is %s, in another currency than a cell above. Nothing is converted, so give all amounts in one currency.", r.label, quoted(c))
	}
	point, okPoint := n.under(decimalPoint)
	comma, okComma := n.under(decimalComma)
	v = value{form: plain, number: point}
	switch {
	case !okPoint && !okComma:
		v = r.misfit(c)
	case !okComma || okPoint && point == comma:
	case !okPoint:
		v.number = comma
	case r.marks == decimalPoint:
	case r.marks == decimalComma:
		v.number = comma
	default:
		v = r.undecided(c, point, comma, cmp.Or(n.unit, r.unit))
	}
	return v, n.unit
}

// undecided reads text such as 1,250 or 1.250 where nothing else on the sheet
// shows which mark is the decimal one.
func (r *cellReader) undecided(c xlsx.Cell, point, comma float64, in unit) value {
	small, large := point, comma
	if math.Abs(small) > math.Abs(large) {
		small, large = large, small
	}
	switch kind := r.column.Kind; {
	case kind == Count:
		r.once(Note, "%s is the text %s, which is read as %s, as are its like below.", r.label, quoted(c), r.column.show(large))
		return value{form: plain, number: large}
	case kind == Time && in <= inYears, kind == Rate && in <= inPercent, kind == Number && small == point:
		return value{form: plain, number: small} // the other is out of all range
	case kind == Amount && large == point && in.exponent() == 0 && r.marks == 0:
		r.once(Warning, "%s is the text %s, which is read as %s, as are its like below. If the comma is a decimal mark, set Decimal mark to comma.",
			r.label, quoted(c), r.column.show(large))
		return value{form: plain, number: large}
	}
	return r.fail("%s is the text %s, which may mean %v or %v. Enter it as a number, or set Decimal mark to point or comma.", r.label, quoted(c), small, large)
}

func (r *cellReader) readNumber(c xlsx.Cell) value {
	v, own := r.figure(c)
	if v.form == invalid {
		return v
	}
	kind, written := r.column.Kind, v.number
	if !own.fits(kind) || kind == Count && own != noUnit {
		return r.misfit(c)
	}
	switch kind {
	case Amount:
		v.number = r.inOwnScale(written, c.Shown)
	case Rate, Number:
		v.number = shift(written, cmp.Or(own, r.unit).exponent())
	}
	bare := kind == Rate && own == noUnit && r.unit == noUnit
	switch inRange := r.column.Range.contains(v.number); {
	case math.Abs(v.number) > largest:
		return r.fail("%s is %s, which is too large to be meant. Correct the cell.", r.label, quoted(c))
	case !inRange && bare && r.column.InBasisPoints() && r.column.Range.contains(written/1e4):
		return r.fail("%s is %s with no unit, which reads as %v%%. If you mean %v basis points, type %[4]vbp, or write (bp) in the header.", r.label, quoted(c), shift(written, 2), written)
	case !inRange && bare && written != 1 && r.column.Range.contains(written/100): // a bare 1 is meant as 100%
		return r.fail("%s is %s, but must be %s. If you mean %v%%, type it with its sign, or write (%%) in the header.", r.label, quoted(c), r.column.Accepts(), written)
	case !inRange, kind == Count && v.number != math.Trunc(v.number):
		return r.misfit(c)
	}
	if r.complement {
		v.number = math.Round((1-v.number)*1e15) / 1e15 // so that 1 - 0.55 is the very number 0.45
	}
	return v
}

// inOwnScale brings an amount from the header's scale to the column's.
// A number format that shows it in thousands or millions has done that much already.
func (r *cellReader) inOwnScale(x float64, shown xlsx.Shown) float64 {
	declared := 0
	if r.column.inMillions() {
		declared = inMillions.exponent()
	}
	stated := r.unit.exponent()
	if r.unit == noUnit {
		stated = declared
	}
	switch shown {
	case xlsx.Thousands:
		stated = max(stated-3, 0)
	case xlsx.Millions:
		stated = max(stated-6, 0)
	}
	switch {
	case stated != declared:
		if !r.noted[scaledNote] {
			r.once(Note, scaledNote, r.label, r.column.show(shift(1, stated-declared)))
		}
	case declared != 0 && r.unit == noUnit:
		r.once(Note, "%s is read in millions. If it is in whole units, name the currency in the header, as in (EUR).", r.label)
	}
	return shift(x, stated-declared)
}

const scaledNote = "%s is multiplied by %s, going by the unit that is given for it."
