// Package calc is the root of the credit models. The packages below it take
// values and give back values and an error: they know nothing of workbooks,
// files or clocks, and keep no state.
//
// Throughout, rates and probabilities are fractions, times are years, and
// interest rates are continuously compounded unless a name says otherwise.
package calc
