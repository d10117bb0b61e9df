package forms

import "math"

// column is a Column with its rule. value gives NaN where there is nothing to
// report, and is nil for a column that the book has no input for.
type column struct {
	Column
	value func(*tally) float64
}

// nothing is the value of a cell with no figure.
var nothing = math.NaN()

func newColumn(code, label string, unit Unit, value func(*tally) float64) column {
	return column{Column{Code: code, Label: label, Unit: unit}, value}
}

// always reports a sum even if it is 0.
func always(code, label string, m measure) column {
	return newColumn(code, label, Amount, func(t *tally) float64 { return t.amounts[m] })
}

// ifAny leaves out a sum that does not apply.
func ifAny(code, label string, m measure) column {
	return newColumn(code, label, Amount, func(t *tally) float64 {
		if t.amounts[m] == 0 {
			return nothing
		}
		return t.amounts[m]
	})
}

// notCovered is a column of the form for which the book has no input.
func notCovered(code, label string) column { return newColumn(code, label, Amount, nil) }

// negative reports a column with a minus sign. It subtracts from 0, as negating would give -0.
func negative(c column) column {
	negated := newColumn(c.Code, "(-) "+c.Label, Negative, nil)
	if c.value != nil {
		negated.value = func(t *tally) float64 { return 0 - c.value(t) }
	}
	return negated
}

// ratio reports sum / weight, where there is any weight.
func ratio(code, label string, unit Unit, sum, weight measure) column {
	return newColumn(code, label, unit, func(t *tally) float64 {
		if t.amounts[weight] == 0 {
			return nothing
		}
		return t.amounts[sum] / t.amounts[weight]
	})
}

// inDays reports a column of years in whole days, as the EBA's dictionary allows no fraction there.
func inDays(years column, daysInYear float64) column {
	return newColumn(years.Code, years.Label, Days, func(t *tally) float64 { return math.Round(daysInYear * years.value(t)) })
}

func obligors(code string) column {
	return newColumn(code, "Number of obligors", Count, func(t *tally) float64 { return float64(t.obligors) })
}

// Labels that several forms share.
const (
	originalLabel       = "Original exposure pre conversion factors"
	substitutedLabel    = "Exposure after substitution, pre conversion factors"
	offBalanceLabel     = "Of which: off balance sheet"
	counterpartyLabel   = "Of which: counterparty credit risk"
	rwaAfterFactors     = "Risk weighted exposure amount after supporting factors"
	rwaBeforeMismatch   = "Risk weighted exposure amount pre supporting factors and currency mismatch"
	rwaAfterMismatch    = "Risk weighted exposure amount after supporting factors and currency mismatch"
	smeLabel            = "SME supporting factor"
	infrastructureLabel = "Infrastructure supporting factor"
)

func provisionsColumn(code string) column {
	return always(code, "Value adjustments and provisions", provisions)
}
