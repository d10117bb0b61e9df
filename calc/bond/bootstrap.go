package bond

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/points"
	"creditsheet/calc/internal/root"
	"creditsheet/calc/internal/valid"
)

// Quote is the market price of a bond.
type Quote struct {
	Bond     Bond
	Price    float64 // full, with accrued coupon
	Discount curve.Discount
}

// Why no hazard rate fits a quote.
var (
	ErrNegativeHazard = errors.New("the price needs a negative hazard rate")
	errTooLow         = errors.New("the price is too low for any hazard rate")
	ErrSameMaturity   = errors.New("another bond has the same maturity")
)

// QuoteError says which quote is at fault.
type QuoteError struct {
	Index int // in the slice that was given
	Err   error
}

func (e *QuoteError) Error() string { return fmt.Sprintf("bond %d: %v", e.Index+1, e.Err) }

func (e *QuoteError) Unwrap() error { return e.Err }

// BootstrapOptions is what the bonds of one issuer share.
type BootstrapOptions struct {
	Recovery float64 // of face value
	Timing   curve.DefaultTiming
}

// Bootstrap gives the hazard curve, constant between maturities, that reprices
// bonds given in any order. Nothing is clamped: a quote that cannot be met gives
// a *QuoteError.
func Bootstrap(quotes []Quote, o BootstrapOptions) (curve.Hazard, error) {
	if !valid.Fraction(o.Recovery) {
		return curve.Hazard{}, errors.New("the recovery rate must be from 0 to 1")
	}
	order := points.Order(quotes, func(a, b Quote) int { return cmp.Compare(a.Bond.Years(), b.Bond.Years()) })
	var times, rates []float64
	for k, i := range order {
		q := quotes[i]
		if k > 0 && q.Bond.Years() == times[k-1] {
			return curve.Hazard{}, &QuoteError{i, ErrSameMaturity}
		}
		times = append(times, q.Bond.Years())
		rates = append(rates, 0)
		rate, err := lowestHazard(func(rate float64) float64 {
			rates[k] = rate
			hazard, _ := curve.FromHazardRates(times, rates) // the times ascend, and no rate is negative
			return q.Bond.Price(Model{Discount: q.Discount, Hazard: hazard, Recovery: o.Recovery, Rule: Face, Timing: o.Timing}) - q.Price
		})
		rates[k] = rate
		if err != nil {
			return curve.Hazard{}, &QuoteError{i, err}
		}
	}
	return curve.FromHazardRates(times, rates)
}

// lowestHazard gives the lowest hazard rate at which gap, the model's price less the quote, is zero. There can be a
// second zero, as an early recovery may be worth more than distant payments, so the search takes short steps.
func lowestHazard(gap func(float64) float64) (float64, error) {
	const rounding = 1e-14 // lets a quote that needs a rate of just 0 pass
	atZero := gap(0)
	if atZero < -rounding {
		return 0, ErrNegativeHazard
	}
	if atZero <= rounding {
		return 0, nil
	}
	for lo, hi := 0.0, 0.02; hi < 1e4; lo, hi = hi, 1.15*hi {
		if gap(hi) <= 0 {
			return root.Brent(gap, lo, hi, 1e-15)
		}
	}
	return 0, errTooLow
}

// LevelPD is the probability of default in each coupon period, as seen from today, that explains the quote. The PD is
// the same for all periods, and defaults come just before coupon dates. The second result is false if such defaults
// would cost the holder nothing.
func (q Quote) LevelPD(recovery float64) (float64, bool) {
	var remaining, losses float64
	for i, t := range slices.Backward(q.Bond.times) {
		remaining += q.Bond.payment(i) * q.Discount.Factor(t)
		losses += remaining - recovery*q.Discount.Factor(t)
	}
	return (remaining - q.Price) / losses, losses > 0
}
