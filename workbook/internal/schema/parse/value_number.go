package parse

import (
	"cmp"
	"math"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// figure gives a cell's number as written, and the unit that the cell itself states.
func (r *Reader) figure(c xlsx.Cell) (v Value, own Unit) {
	if c.Kind == xlsx.Number {
		switch c.Shown {
		case xlsx.Percent:
			own = InFraction
		case xlsx.PercentSign:
			own = InPercent
		case xlsx.BasisPoints:
			own = InBasisPoints
		case xlsx.Months:
			if r.Column.Kind == schema.Time {
				own = InMonths
			}
		}
		return Value{Form: Plain, Number: c.Number}, own
	}
	n, ok := ReadNumeral(c.Text)
	if !ok {
		return r.failAsWrongKind(c), NoUnit
	}
	r.currency = cmp.Or(r.currency, n.currency)
	if n.currency != "" && n.currency != r.currency {
		r.once(issue.Warning, "%s is %s, in another currency than a cell above. Nothing is converted, so give all amounts in one currency.", r.Label, Quoted(c))
	}
	point, okPoint := n.under(DecimalPoint)
	comma, okComma := n.under(DecimalComma)
	v = Value{Form: Plain, Number: point}
	switch {
	case !okPoint && !okComma:
		v = r.failAsWrongKind(c)
	case !okComma || okPoint && point == comma:
	case !okPoint:
		v.Number = comma
	case r.Marks == DecimalPoint:
	case r.Marks == DecimalComma:
		v.Number = comma
	default:
		v = r.undecided(c, point, comma, cmp.Or(n.unit, r.Unit))
	}
	return v, n.unit
}

// undecided reads text such as 1,250 or 1.250 where nothing else on the sheet
// shows which mark is the decimal one.
func (r *Reader) undecided(c xlsx.Cell, point, comma float64, in Unit) Value {
	small := point
	large := comma
	if math.Abs(small) > math.Abs(large) {
		small, large = large, small
	}
	switch kind := r.Column.Kind; {
	case kind == schema.Count:
		r.once(issue.Note, "%s is the text %s, which is read as %s. Similar cells further down are read in the same way.", r.Label, Quoted(c), r.Column.Show(large))
		return Value{Form: Plain, Number: large}
	case kind == schema.Time && in <= InYears, kind == schema.Rate && in <= InPercent, kind == schema.Number && small == point:
		return Value{Form: Plain, Number: small} // the other is out of all range
	case kind == schema.Amount && large == point && in.Exponent() == 0 && r.Marks == 0:
		r.askDecimalMark(c, "point")
		r.once(issue.Warning, "%s is the text %s, which is read as %s. Similar cells further down are read in the same way. If the comma is a decimal mark, set Decimal mark to comma.",
			r.Label, Quoted(c), r.Column.Show(large))
		return Value{Form: Plain, Number: large}
	}
	r.askDecimalMark(c, "")
	return r.Fail("%s is the text %s, which may mean %v or %v. Enter it as a number, or set Decimal mark to point or comma.", r.Label, Quoted(c), small, large)
}

// DaysInMonth turns months in arrears into days past due.
const DaysInMonth = 30

// inColumnUnit converts a number as it was written, with the unit of its own that the cell may give.
func (r *Reader) inColumnUnit(written float64, own Unit, c xlsx.Cell) float64 {
	switch r.Column.Kind {
	case schema.Amount:
		return r.inOwnScale(written, c.Shown)
	case schema.Rate, schema.Number:
		return spelling.ShiftDecimal(written, cmp.Or(own, r.Unit).Exponent())
	case schema.Count:
		if r.Unit == InMonths { // only a count of days takes that unit
			return math.Round(DaysInMonth * written)
		}
	}
	return written
}

func (r *Reader) readNumber(c xlsx.Cell) Value {
	v, own := r.figure(c)
	if v.Form == Invalid {
		return v
	}
	kind := r.Column.Kind
	written := v.Number
	if !own.Fits(kind) || kind == schema.Count && own != NoUnit {
		return r.failAsWrongKind(c)
	}
	v.Number = r.inColumnUnit(written, own, c)
	bare := kind == schema.Rate && own == NoUnit && r.Unit == NoUnit
	switch inRange := r.Column.Range.Contains(v.Number); {
	case math.Abs(v.Number) > Largest:
		return r.Fail("%s is %s, which is implausibly large. Correct the cell.", r.Label, Quoted(c))
	case !inRange && bare && r.Column.InBasisPoints() && r.Column.Range.Contains(written/1e4):
		r.askUnit(InBasisPoints)
		return r.Fail("%s is %s with no unit, which reads as %v%%. If you mean %v basis points, type %[4]vbp, or write (bp) in the header.", r.Label, Quoted(c), spelling.ShiftDecimal(written, 2), written)
	case !inRange && bare && written != 1 && r.Column.Range.Contains(written/100): // a bare 1 is meant as 100%
		return r.failAsPercent(c, written)
	case !inRange, kind == schema.Count && v.Number != math.Trunc(v.Number):
		return r.failAsWrongKind(c)
	}
	if r.Complement {
		v.Number = math.Round((1-v.Number)*1e15) / 1e15 // so that 1 - 0.55 is the very number 0.45
	}
	return v
}

// failAsPercent reports a bare rate that is in range only as per cent. A whole column of those needs one answer, and not an error for each row.
func (r *Reader) failAsPercent(c xlsx.Cell, written float64) Value {
	const mostListed = 5
	r.askUnit(InPercent)
	r.inPercent++
	switch {
	case r.Header == "" || r.inPercent <= mostListed:
		return r.Fail("%s is %s, but must be %s. If you mean %v%%, type it with its sign, or write (%%) in the header.", r.Label, Quoted(c), r.Column.Accepts(), written)
	case r.inPercent == mostListed+1:
		return r.Fail("%s is %s. The whole column seems to be in per cent, so further cells like it are not listed. Say so on Questions, or write (%%) in the header.", r.Label, Quoted(c))
	}
	return Value{Form: Invalid}
}

// inOwnScale brings an amount from the header's scale to the column's.
// A number format that shows it in thousands or millions has done that much already.
func (r *Reader) inOwnScale(x float64, shown xlsx.Shown) float64 {
	declared := 0
	if r.Column.InMillions() {
		declared = InMillions.Exponent()
	}
	stated := r.Unit.Exponent()
	if r.Unit == NoUnit {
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
			r.once(issue.Note, scaledNote, r.Label, r.Column.Show(spelling.ShiftDecimal(1, stated-declared)))
		}
	case declared != 0 && r.Unit == NoUnit:
		r.once(issue.Note, "%s is read in millions. If it is in whole units, name the currency in the header, as in (EUR).", r.Label)
	}
	return spelling.ShiftDecimal(x, stated-declared)
}

const scaledNote = "%s is multiplied by %s, going by its unit."
