package bond

import (
	"math"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/root"
)

// Compounding says how a yield is quoted.
type Compounding int

// The ways to quote a yield.
const (
	Periodic   Compounding = iota // compounded at each coupon date, as the market quotes it
	Continuous                    // on Actual/365 time
)

// AtYield is the full price at a yield.
func (b Bond) AtYield(yield float64, c Compounding) float64 {
	if c == Continuous {
		return b.RiskFree(curve.FlatDiscount(yield))
	}
	return b.sum(func(period int, _ float64) float64 {
		return math.Pow(1+yield/b.frequency, b.elapsed-float64(period+1))
	})
}

// Yield is the yield to maturity at a full price.
func (b Bond) Yield(price float64, c Compounding) (float64, error) {
	return solveRate(func(yield float64) float64 { return b.AtYield(yield, c) - price })
}

// Spread is the Z-spread: what must be added to every continuously compounded zero
// rate for the promised payments to be worth the full price.
func (b Bond) Spread(price float64, d curve.Discount) (float64, error) {
	return solveRate(func(spread float64) float64 {
		return b.sum(func(_ int, t float64) float64 { return d.Factor(t) * math.Exp(-spread*t) }) - price
	})
}

// solveRate finds the rate at which gap, which falls as the rate rises, is zero. The rate may be negative.
func solveRate(gap func(float64) float64) (float64, error) {
	const step = 0.125
	const limit = 1e6
	if gap(0) < 0 {
		below, err := root.Above(func(x float64) float64 { return gap(-x) }, 0, step, 0.99, 1e-15)
		return -below, err
	}
	return root.Above(gap, 0, step, limit, 1e-15)
}
