// Package valid tests the range of arguments. Each test is of all its values, and
// neither NaN nor an infinity passes any.
package valid

import "math"

// Finite reports whether the values are numbers.
func Finite(values ...float64) bool { return within(values, -math.MaxFloat64, math.MaxFloat64) }

// NonNegative reports whether the values are 0 or more.
func NonNegative(values ...float64) bool { return within(values, 0, math.MaxFloat64) }

// Positive reports whether the values are above 0.
func Positive(values ...float64) bool {
	return within(values, math.SmallestNonzeroFloat64, math.MaxFloat64)
}

// Fraction reports whether the values are from 0 to 1.
func Fraction(values ...float64) bool { return within(values, 0, 1) }

// Level reports whether the values lie strictly between 0 and 1, as a confidence level does.
func Level(values ...float64) bool { return within(values, math.SmallestNonzeroFloat64, 1-0x1p-53) }

func within(values []float64, least, most float64) bool {
	for _, x := range values {
		if !(x >= least && x <= most) {
			return false
		}
	}
	return true
}
