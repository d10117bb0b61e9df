// Package calc is the root of the credit models. The packages below it take
// values and give back values and an error: they know nothing of workbooks,
// files or clocks, and keep no state.
//
// Throughout, rates and probabilities are fractions, times are years, and
// interest rates are continuously compounded unless a name says otherwise. Amounts
// share one currency.
//
// A function that returns an error checks its arguments. Formulas and accessors that
// return none take theirs to be in the stated range. Outside it a formula's value
// means nothing and may be NaN, and an index panics as that of a slice does.
package calc
