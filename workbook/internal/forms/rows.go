package forms

import "slices"

// rowSpec is a row of a form with its rule. A row with neither takes nor figure is for the bank to fill in.
type rowSpec struct {
	code, label    string
	indented, bold bool
	closed         func(column string) bool

	takes    rule
	defaults rule                 // the defaulted positions whose original exposure goes into originalByObligor
	shows    func(*tally) float64 // stands for the column's rule, in a form with one column
	isTraced bool                 // Return mapping names the row: it is no total and no of-which row

	// figure gives a figure of the whole bank, or NaN, which stands in the columns of RWA.
	// In a row that takes positions too, it adds to their RWA.
	// floorFigure gives that for the output floor, where the two differ.
	figure, floorFigure func(*Bank) float64
	isRate              bool

	isWorking bool // the row is not part of the form, but a validation rule needs it
}

// totalRow is a row that adds up others.
func totalRow(code, label string, takes rule) rowSpec {
	return rowSpec{code: code, label: label, bold: true, takes: takes}
}

// groupRow is a row whose parts follow it.
func groupRow(code, label string, takes rule) rowSpec {
	return rowSpec{code: code, label: label, takes: takes}
}

// itemRow is one of the rows among which a form divides the positions.
func itemRow(code, label string, takes rule) rowSpec {
	return rowSpec{code: code, label: label, takes: takes, isTraced: true}
}

// partRow is an itemRow under a groupRow.
func partRow(code, label string, takes rule) rowSpec { return itemRow(code, label, takes).indent() }

// ofWhichRow is a row that shows some positions of the row above it again.
func ofWhichRow(code, label string, takes rule) rowSpec {
	return rowSpec{code: code, label: "Of which: " + label, indented: true, takes: takes}
}

// openRow is a row that the book has no input for.
func openRow(code, label string) rowSpec { return rowSpec{code: code, label: label} }

// bankRow is a row with a figure of the whole bank.
func bankRow(code, label string, figure func(*Bank) float64) rowSpec {
	return rowSpec{code: code, label: label, figure: figure}
}

// rateRow is a bankRow whose figure is a fraction.
func rateRow(code, label string, figure func(*Bank) float64) rowSpec {
	return rowSpec{code: code, label: label, figure: figure, isRate: true}
}

func (spec rowSpec) indent() rowSpec {
	spec.indented = true
	return spec
}

func (spec rowSpec) inBold() rowSpec {
	spec.bold = true
	return spec
}

// closing gives the row with some columns closed, beside any that are already.
func (spec rowSpec) closing(spans ...span) rowSpec {
	before := spec.closed
	now := among(spans...)
	spec.closed = func(column string) bool { return now(column) || before != nil && before(column) }
	return spec
}

// closingAll closes the same columns on each row.
func closingAll(rows []rowSpec, spans ...span) []rowSpec {
	for i := range rows {
		rows[i] = rows[i].closing(spans...)
	}
	return rows
}

// restricted lets each row take only positions for which a further rule holds.
func restricted(holds rule, rows []rowSpec) []rowSpec {
	for i := range rows {
		if rows[i].takes != nil {
			rows[i].takes = allOf(holds, rows[i].takes)
		}
	}
	return rows
}

// span is the column codes from first to last.
type span struct{ first, last string }

func only(code string) span { return span{code, code} }

// among gives the test for a column code that lies in any of the spans.
func among(spans ...span) func(string) bool {
	return func(code string) bool {
		return slices.ContainsFunc(spans, func(s span) bool { return s.first <= code && code <= s.last })
	}
}
