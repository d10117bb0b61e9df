// Package decay integrates exponentials without the 0/0 of their closed forms.
package decay

import "math"

// Integral gives that of exp(-rate s) for s from 0 to t.
func Integral(rate, t float64) float64 {
	if rate*t == 0 {
		return t
	}
	return -math.Expm1(-rate*t) / rate
}

// Moments gives the integrals of exp(-xu) and u exp(-xu) for u from 0 to 1.
func Moments(x float64) (level, slope float64) {
	if math.Abs(x) < 0.02 { // where the closed forms cancel
		return 1 - x*(1.0/2-x*(1.0/6-x*(1.0/24-x*(1.0/120-x*(1.0/720-x*(1.0/5040)))))),
			1.0/2 - x*(1.0/3-x*(1.0/8-x*(1.0/30-x*(1.0/144-x*(1.0/840-x*(1.0/5760))))))
	}
	lost := -math.Expm1(-x)
	return lost / x, (lost/x - 1 + lost) / x
}
