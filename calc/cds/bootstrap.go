package cds

import (
	"errors"
	"fmt"
	"math"
	"time"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/calendar"
	"creditsheet/calc/internal/points"
	"creditsheet/calc/internal/root"
	"creditsheet/calc/internal/valid"
)

// QuoteType says what a quote's value is.
type QuoteType int

// The types of quote.
const (
	ParSpread    QuoteType = iota // the coupon at which the upfront is 0
	QuotedSpread                  // the par spread of a flat curve that gives the upfront at the quote's coupon
	Upfront                       // clean, at the quote's coupon
)

// Quote is the market price of one contract.
type Quote struct {
	Maturity time.Time
	Type     QuoteType
	Value    float64
	Coupon   float64 // not used by a ParSpread
}

// Why no hazard rate fits a quote.
var (
	ErrNegativeHazard = errors.New("the quote needs a negative hazard rate")
	ErrTooHigh        = errors.New("the quote is too high for any hazard rate")
	ErrSameMaturity   = errors.New("another quote has the same maturity")
)

// QuoteError says which quote is at fault.
type QuoteError struct {
	Index int // in the slice that was given
	Err   error
}

func (e *QuoteError) Error() string { return fmt.Sprintf("quote %d: %v", e.Index+1, e.Err) }

func (e *QuoteError) Unwrap() error { return e.Err }

// maxHazard stands for default within the hour.
const maxHazard = 1e4

// Bootstrap gives the piecewise-constant hazard curve that reprices the quotes,
// which may come in any order. Each has a node on the day after its maturity,
// moved off a weekend. Nothing is clamped: a quote that cannot be met gives a
// *QuoteError.
func (m Market) Bootstrap(quotes []Quote, recovery float64) (curve.Hazard, error) {
	order := points.Order(quotes, func(a, b Quote) int { return a.Maturity.Compare(b.Maturity) })
	fitted := partialCurve{contracts: m.scheduler()}
	for _, i := range order {
		if err := fitted.extend(m, quotes[i], recovery); err != nil {
			return curve.Hazard{}, &QuoteError{i, err}
		}
	}
	return curve.FromHazardRates(fitted.times, fitted.rates)
}

// Target gives the coupon and the clean upfront that a quote stands for.
func (m Market) Target(q Quote, recovery float64) (coupon, upfront float64, err error) {
	if err := m.check(q.Maturity, recovery); err != nil {
		return 0, 0, err
	}
	if recovery == 1 {
		return 0, 0, errors.New("with full recovery, a quote says nothing of default")
	}
	if !valid.Finite(q.Value) || q.Type != ParSpread && !valid.Finite(q.Coupon) {
		return 0, 0, errNotFinite
	}
	switch q.Type {
	case ParSpread:
		return q.Value, 0, nil
	case Upfront:
		return q.Coupon, q.Value, nil
	case QuotedSpread:
		flat, err := m.flatHazard(Quote{Maturity: q.Maturity, Value: q.Value}, recovery)
		if err != nil {
			return 0, 0, err
		}
		v, err := m.Price(Contract{q.Maturity, q.Coupon, recovery}, flat)
		return q.Coupon, v.Upfront, err
	}
	return 0, 0, errors.New("unknown type of quote")
}

// Widen gives the quote with an amount added to its spread. An Upfront is first
// turned into its QuotedSpread, as dealers do.
func (m Market) Widen(q Quote, recovery, by float64) (Quote, error) {
	if !valid.Finite(q.Value, by) {
		return Quote{}, errNotFinite
	}
	if q.Type == Upfront {
		flat, err := m.flatHazard(q, recovery)
		if err != nil {
			return Quote{}, err
		}
		v, err := m.Price(Contract{q.Maturity, q.Coupon, recovery}, flat)
		if err != nil {
			return Quote{}, err
		}
		q.Type = QuotedSpread
		q.Value = v.ParSpread
	}
	q.Value += by
	return q, nil
}

func (m Market) flatHazard(q Quote, recovery float64) (curve.Hazard, error) {
	flat := partialCurve{contracts: m.scheduler()}
	if err := flat.extend(m, q, recovery); err != nil {
		return curve.Hazard{}, err
	}
	return curve.FlatHazard(flat.rates[0]), nil
}

// partialCurve is the nodes fitted so far.
type partialCurve struct {
	times, rates []float64
	contracts    *scheduler
}

// extend adds the node, and the hazard rate up to it, that reprices one more quote.
func (c *partialCurve) extend(m Market, q Quote, recovery float64) error {
	coupon, upfront, err := m.Target(q, recovery)
	if err != nil {
		return err
	}
	maturity := calendar.Of(q.Maturity)
	s := c.contracts.next(maturity)
	var known legs
	from := 0.0
	survival := 1.0
	for i, t := range c.times {
		known = known.add(s.pieces, from, t, survival, c.rates[i])
		s.pieces = after(s.pieces, t)
		survival *= math.Exp(-c.rates[i] * (t - from))
		from = t
	}
	if maturity.YearsFrom(calendar.Of(m.Date)) <= from {
		return ErrSameMaturity
	}
	gap := func(hazard float64) float64 {
		return s.value(known.add(s.pieces, from, math.Inf(1), survival, hazard), coupon, recovery).Upfront - upfront
	}
	const rounding = 1e-14 // lets a quote that needs a rate of just 0 pass
	hazard := 0.0
	atZero := gap(0)
	if atZero > rounding {
		return ErrNegativeHazard
	}
	if !(atZero >= 0) {
		guess := (math.Abs(coupon) + math.Abs(upfront) + 1e-4) / (1 - recovery)
		hazard, err = root.Above(gap, 0, 2*guess, maxHazard, 1e-15)
	}
	if errors.Is(err, root.ErrNoBracket) {
		return ErrTooHigh
	}
	if err != nil {
		return err
	}
	c.times = append(c.times, (maturity.Following() + 1).YearsFrom(calendar.Of(m.Date)))
	c.rates = append(c.rates, hazard)
	return nil
}
