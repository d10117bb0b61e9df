package tranche

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/maxent"
)

// Band is the bid and the ask of one contract. They may be the same.
type Band struct{ Bid, Ask Quote }

// ImpliedCopula is a distribution over states, in each of which all names default
// independently at one flat hazard rate (Hull and White 2006).
type ImpliedCopula struct {
	// Fits is false if no distribution meets every band. The rest is then of a distribution that comes near.
	Fits          bool
	Probabilities []float64
	// ParSpreads and Upfronts are the distribution's price of each band's contract, at the coupon of its Bid.
	ParSpreads, Upfronts []float64
}

// FitImpliedCopula gives, of the distributions over the hazard rates that price every
// contract within its band, the one with the greatest entropy (12.27). The names'
// own curves play no part, so one band should be that of the Index.
func FitImpliedCopula(ctx context.Context, market Market, hazards []float64, bands []Band, o Options) (ImpliedCopula, error) {
	if len(hazards) == 0 || !(slices.Min(hazards) >= 0) {
		return ImpliedCopula{}, errors.New("the states need hazard rates, none negative")
	}
	var quotes []Quote
	var claims []claim
	for _, b := range bands {
		quotes = append(quotes, b.Bid, b.Ask)
		claims = append(claims, b.Bid.claim())
	}
	p, err := newCalibrator(market, quotes, o)
	if err != nil {
		return ImpliedCopula{}, err
	}
	states := make([]result, len(bands)) // with a batch for each state
	for _, h := range hazards {
		p.pool = p.pool.flat(h)
		results, err := p.run(ctx, claims)
		if err != nil {
			return ImpliedCopula{}, err
		}
		for i, r := range results {
			states[i].protection = append(states[i].protection, r.protection...)
			states[i].annuity = append(states[i].annuity, r.annuity...)
		}
	}
	var constraints []maxent.Constraint
	for i, b := range bands {
		if b.Bid == b.Ask {
			constraints = append(constraints, maxent.Constraint{Row: p.relativeGaps(b.Ask, states[i], 1), Equal: true})
		} else {
			constraints = append(constraints, maxent.Constraint{Row: p.relativeGaps(b.Ask, states[i], 1)}, maxent.Constraint{Row: p.relativeGaps(b.Bid, states[i], -1)})
		}
	}
	var fit ImpliedCopula
	fit.Probabilities, fit.Fits, err = maxent.Solve(len(hazards), constraints)
	if err != nil {
		return ImpliedCopula{}, err
	}
	for i, s := range states {
		v := p.summarise(claims[i], result{protection: []float64{floats.Dot(fit.Probabilities, s.protection)}, annuity: []float64{floats.Dot(fit.Probabilities, s.annuity)}})
		fit.ParSpreads = append(fit.ParSpreads, v.ParSpread.Value)
		fit.Upfronts = append(fit.Upfronts, v.Upfront.Value)
	}
	return fit, nil
}

// relativeGaps gives each state's upfront less the quote's, against the size of the quote.
func (p pricer) relativeGaps(q Quote, states result, sign float64) []float64 {
	size := max(math.Abs(q.Upfront)+q.Coupon*slices.Max(p.Schedule.Times()), 1e-3)
	gaps := make([]float64, len(states.protection))
	for k := range gaps {
		v := p.summarise(q.claim(), result{protection: states.protection[k : k+1], annuity: states.annuity[k : k+1]})
		gaps[k] = sign * (v.Upfront.Value - q.Upfront) / size
	}
	return gaps
}
