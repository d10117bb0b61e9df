// Package decay integrates exponentials without the 0/0 of their closed forms.
package decay

import "math"

// Integral gives the integral of exp(-rate s) for s from 0 to t.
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

// Nested gives the integrals, for s from 0 to t, of Integral(rate, s) and of its square.
// The second is the variance of the integral of a Gaussian process that reverts at
// that rate, for a volatility of 1.
func Nested(rate, t float64) (plain, squared float64) {
	if x := rate * t; math.Abs(x) < 0.1 { // the closed forms cancel, so sum their series
		term := 1.0  // (-x)^k / (k+1)!
		power := 2.0 // 2^(k+1)
		for k := 0.0; k < 14; k++ {
			plain += term / (k + 2)
			squared += term * (2*power - 2) / ((k + 2) * (k + 3))
			term = -term * x / (k + 2)
			power = 2 * power
		}
		return plain * t * t, squared * t * t * t
	}
	b := Integral(rate, t)
	return (t - b) / rate, (t - b - rate*b*b/2) / (rate * rate)
}

// EndWeight takes the place of dt/2 in the trapezoid rule, and makes that exact for
// a gap that decays at the rate.
func EndWeight(rate, dt float64) float64 {
	if rate*dt == 0 {
		return dt / 2
	}
	return math.Tanh(rate*dt/2) / rate
}
