package pool

import (
	"context"
	"errors"
	"math"
	"slices"

	"creditsheet/calc/internal/fit"
)

// Quote is the market price of a tranche. One from 0 to 1 is that of the index.
type Quote struct {
	Tranche
	Value   float64 // a par spread, or with Upfront the upfront at the tranche's Coupon
	Upfront bool
}

// Fitted is the result of a calibration.
type Fitted struct {
	Volatility, Correlation FittedParameter
	Model                   []Estimate // in the order and the terms of the quotes
	Errors                  []float64  // the model less the quote, over the quote
	RMS                     float64    // of Errors
	Converged               bool
}

// FittedParameter is the value found for a parameter.
type FittedParameter struct {
	Value    float64
	StdError float64 // from the scatter of the errors; 0 if they do not give one
	OnBound  bool
}

// The least sizes against which errors are measured, as a quote may be 0.
const (
	leastUpfront = 0.01
	leastSpread  = 0.5e-4
)

// searchPaths is the most paths that a trial point takes. The end is priced on all.
const searchPaths = 4096

// Fit minimises the squared relative errors of the quotes over the volatility and
// the correlation, starting from the pool's own. Every trial point has the same
// paths, and implies the distances anew.
func (p Structural) Fit(ctx context.Context, quotes []Quote, o Options) (Fitted, error) {
	if len(quotes) < 2 {
		return Fitted{}, errors.New("a fit needs at least two quotes")
	}
	unknowns := []fit.Parameter{
		{Start: p.Volatility, Low: min(0.02, p.Volatility), High: max(1, p.Volatility)},
		{Start: max(p.Correlation, 0.01), Low: 0.01, High: MaxCorrelation},
	}
	search := o
	implied := make(map[float64]Structural)
	search.Paths = min(o.Paths, searchPaths)
	search.Progress = nil
	price := func(x []float64, o Options) (f Fitted, err error) {
		trial, ok := implied[x[0]]
		if !ok {
			p.Volatility = x[0]
			trial, err = p.Implied(ctx)
			if err != nil {
				return f, err
			}
			implied[x[0]] = trial
		}
		trial.Correlation = x[1]
		return trial.reprice(ctx, quotes, o)
	}
	var failure error
	best, err := fit.CostlyLeastSquares(ctx, func(x []float64) []float64 {
		f, err := price(x, search)
		if err != nil {
			failure = err
			return slices.Repeat([]float64{math.NaN()}, len(quotes))
		}
		return f.Errors
	}, unknowns, fit.Options{}, 1e-3, 1e-10)
	converged := err == nil
	if !converged && !errors.Is(err, fit.ErrNoConvergence) {
		return Fitted{}, errors.Join(err, failure)
	}
	f, err := price(best.X, o)
	f.Converged = converged
	f.Volatility = FittedParameter{best.X[0], best.StdError(0), best.OnBound[0]}
	f.Correlation = FittedParameter{best.X[1], best.StdError(1), best.OnBound[1]}
	return f, err
}

func (p Structural) reprice(ctx context.Context, quotes []Quote, o Options) (Fitted, error) {
	longest := slices.MaxFunc(quotes, func(a, b Quote) int { return a.Quarters - b.Quarters })
	losses, err := p.Simulate(ctx, longest.Quarters, o)
	if err != nil {
		return Fitted{}, err
	}
	var f Fitted
	for _, q := range quotes {
		var price Price
		if q.Attach == 0 && q.Detach == 1 {
			price, err = losses.Index(q.Quarters, q.Coupon)
		} else {
			price, err = losses.Price(q.Tranche)
		}
		if err != nil {
			return Fitted{}, err
		}
		model := price.Spread
		size := max(q.Value, leastSpread)
		if q.Upfront {
			model = price.Upfront
			size = max(math.Abs(q.Value), leastUpfront)
		}
		miss := (model.Value - q.Value) / size
		f.Model = append(f.Model, model)
		f.Errors = append(f.Errors, miss)
		f.RMS = math.Hypot(f.RMS, miss)
	}
	f.RMS /= math.Sqrt(float64(len(quotes)))
	return f, nil
}
