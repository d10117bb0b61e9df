package firm

import (
	"context"
	"errors"
	"math"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/calendar"
	"creditsheet/calc/internal/fit"
	"creditsheet/calc/internal/valid"
)

// CDSMarket prices credit default swaps on a firm that defaults at first passage.
// Premiums are paid quarterly, counting back from maturity, with none accrued at
// default; protection is paid at the end of the quarter.
type CDSMarket struct {
	Discount curve.Discount // the zero rate to each date is the drift to that date
	Recovery float64
}

func validMaturity(years float64) bool { return years > 0 && years <= 1000 }

// Spread is the par spread, a fraction a year, or NaN unless the maturity is above 0
// and within 1000 years. The firm's Drift plays no part.
func (m CDSMarket) Spread(f Firm, years float64) float64 {
	if !validMaturity(years) {
		return math.NaN()
	}
	var protection, annuity, before, defaulted float64
	for _, t := range calendar.Periods(years, 4) {
		pd := f.RiskNeutral(m.Discount.Zero(t)).FirstPassagePD(t)
		discount := m.Discount.Factor(t)
		protection += discount * (pd - defaulted)
		annuity += (t - before) * discount * (1 - pd)
		before = t
		defaulted = pd
	}
	return (1 - m.Recovery) * protection / annuity
}

// Quote is a par spread.
type Quote struct{ Years, Spread float64 }

// CDSFit is the firm that comes nearest to a CDS curve.
type CDSFit struct {
	Leverage, Volatility             float64   // debt over assets, and the volatility of the assets
	LeverageStdErr, VolatilityStdErr float64   // 0 where there is none
	Residuals                        []float64 // the model's spread less each quote
	OnBound                          bool
}

// errTooFewQuotes means that a curve cannot tell leverage from volatility.
var errTooFewQuotes = errors.New("it takes two quotes above zero to tell leverage from volatility")

// Fit minimises the squared gaps in spread, from several starts. The quotes say
// nothing of the firm's size.
func (m CDSMarket) Fit(ctx context.Context, quotes []Quote) (CDSFit, error) {
	positive := 0
	for _, q := range quotes {
		if !validMaturity(q.Years) || !valid.NonNegative(q.Spread) || !valid.Fraction(m.Recovery) {
			return CDSFit{}, errors.New("a quote needs a maturity within 1000 years, a spread of 0 or more and a recovery rate from 0 to 1")
		}
		if q.Spread > 0 {
			positive++
		}
	}
	if positive < 2 {
		return CDSFit{}, errTooFewQuotes
	}
	gaps := func(x []float64) []float64 {
		all := make([]float64, len(quotes))
		for i, q := range quotes {
			all[i] = m.Spread(Firm{Assets: 1, Debt: x[0], Volatility: x[1]}, q.Years) - q.Spread
		}
		return all
	}
	r, err := fit.LeastSquares(ctx, gaps, []fit.Parameter{{Start: 0.5, Low: 1e-4, High: 0.999}, {Start: 0.25, Low: 0.005, High: 3}},
		fit.Options{Starts: [][]float64{{0.85, 0.1}, {0.15, 0.55}, {0.6, 0.6}}})
	if err != nil {
		return CDSFit{}, err
	}
	return CDSFit{
		Leverage:         r.X[0],
		Volatility:       r.X[1],
		LeverageStdErr:   r.StdError(0),
		VolatilityStdErr: r.StdError(1),
		Residuals:        r.Residuals,
		OnBound:          r.Bounded(),
	}, nil
}
