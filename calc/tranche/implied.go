package tranche

import (
	"cmp"
	"context"
	"errors"
	"math"

	"creditsheet/calc/internal/root"
	"creditsheet/calc/internal/valid"
)

// Quote is a market price: the Contract, with its Coupon, is fair at the Upfront.
// A par spread is a Coupon with an Upfront of 0.
type Quote struct {
	Contract
	Upfront float64
}

// Why a quote implies nothing.
var (
	ErrTooLow      = errors.New("the quote is below any price that the model gives")
	ErrTooHigh     = errors.New("the quote is above any price that the model gives")
	ErrInsensitive = errors.New("the price does not depend on the correlation")
	errNoBase      = errors.New("there is no base correlation at the attachment point")
)

// gaps gives each quote's model upfront less its own.
func (p pricer) gaps(ctx context.Context, quotes []Quote) ([]float64, error) {
	claims := make([]claim, len(quotes))
	gaps := make([]float64, len(quotes))
	for i, q := range quotes {
		claims[i] = q.claim()
	}
	results, err := p.run(ctx, claims)
	for i, r := range results {
		gaps[i] = p.summarise(claims[i], r).Upfront.Value - quotes[i].Upfront
	}
	return gaps, err
}

// gap is gaps for one quote. It is NaN once the context has ended, which stops a search.
func (p pricer) gap(ctx context.Context, q Quote) float64 {
	gaps, err := p.gaps(ctx, []Quote{q})
	if err != nil {
		return math.NaN()
	}
	return gaps[0]
}

func newCalibrator(market Market, quotes []Quote, o Options) (pricer, error) {
	p, err := newPricer(market, Model{}, o)
	p.pool = p.pool.withoutCorrelations()
	for _, q := range quotes {
		err = cmp.Or(err, q.check(int(p.pool.count()), Model{}))
		if !valid.Finite(q.Upfront) {
			err = cmp.Or(err, errors.New("the upfront must be finite"))
		}
	}
	return p, err
}

// ImpliedHazard gives the flat hazard rate that, in place of every name's curve, reprices an Index quote.
func ImpliedHazard(market Market, index Quote) (float64, error) {
	index.Kind = Index
	p, err := newCalibrator(market, []Quote{index}, Options{})
	if err != nil {
		return 0, err
	}
	gap := func(hazard float64) float64 {
		p.pool = p.pool.flat(hazard)
		return p.gap(context.Background(), index)
	}
	hazard, err := root.Above(gap, 0, 0.01, 20, 1e-15)
	if err != nil {
		return 0, missed(gap(0))
	}
	return hazard, nil
}

// missed explains a gap that has the same sign everywhere.
func missed(gap float64) error {
	if gap > 0 {
		return ErrTooLow
	}
	return ErrTooHigh
}

// Implied is the correlations that reprice a quote under the Gaussian copula and the Exact method.
type Implied struct {
	Roots []float64 // ascending
	Why   error     // there is none
}

const (
	correlationTolerance = 1e-8
	priceTolerance       = 1e-9 // of an upfront: the noise of the quadrature
)

// bend maps 0 to 1 onto itself, so that prices stay smooth as the correlation nears 1.
func bend(u float64) float64 { return u * (2 - u) }

// point is a gap at a correlation of bend(u).
type point struct{ u, gap float64 }
