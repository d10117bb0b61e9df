package estimate

import (
	"context"
	"math"

	"creditsheet/calc/internal/fit"
	"creditsheet/calc/internal/normal"
)

// Beta maximises the beta-binomial likelihood.
//
// It searches over h = 1 / (a + b), in which independence is the ordinary point
// h = 0. A search over a and b runs off to infinity there.
func Beta(ctx context.Context, years []Count) (Model, error) {
	total, err := pooled(years)
	if err != nil {
		return Model{}, err
	}
	rate := total.Rate()
	unit := rate * (1 - rate) // of h, so that both parameters are near 1 in size
	pd := func(x []float64) float64 { return 1 / (1 + math.Exp(-x[0])) }
	correlation := func(x []float64) float64 { return x[1] * unit / (1 + x[1]*unit) }
	odds := math.Log(rate / (1 - rate))
	r, err := fit.Minimize(ctx, func(x []float64) (minus float64) {
		p, h := pd(x), x[1]*unit
		for _, c := range years {
			minus -= logRising(p, h, c.Defaults) + logRising(1-p, h, c.Obligors-c.Defaults) - logRising(1, h, c.Obligors)
		}
		return minus
	}, []fit.Parameter{{Start: odds, Low: -30, High: 30}, {Start: 0.3, High: maxCorrelation / (1 - maxCorrelation) / unit}},
		fit.Options{Starts: [][]float64{{odds, 0}, {odds, 3}}})
	if err != nil {
		return Model{}, err
	}
	m := Model{
		PD: figureOf(r, pd), DefaultCorrelation: figureOf(r, correlation), LogLikelihood: -r.Value, OnBound: r.Bounded(),
		AssetCorrelation: figureOf(r, func(x []float64) float64 { return normal.AssetCorrelation(pd(x), correlation(x)) }),
	}
	return m.withoutErrorsOnBound(), nil
}

// logRising is the sum of ln(a + j h) for j from 0 to n-1. Where a/h is large the
// log-gammas would cancel, so Stirling's series is subtracted term by term.
func logRising(a, h float64, n int) float64 {
	k, x := float64(n), a/h
	switch {
	case n == 0:
		return 0
	case h == 0:
		return k * math.Log(a)
	case x < 30:
		top, _ := math.Lgamma(x + k)
		bottom, _ := math.Lgamma(x)
		return k*math.Log(h) + top - bottom
	}
	series := func(x float64) float64 { return (1.0/12 - (1.0/360-1/(1260*x*x))/(x*x)) / x }
	return k*math.Log(a) + (x+k-0.5)*math.Log1p(k/x) - k + series(x+k) - series(x)
}

func figureOf(r fit.Result, f func(x []float64) float64) Figure {
	if r.Covariance == nil {
		return Figure{f(r.X), math.NaN()}
	}
	return Figure{f(r.X), r.StdErrorOf(f)}
}

func (m Model) withoutErrorsOnBound() Model {
	if m.OnBound {
		m.AssetCorrelation.StdError = math.NaN()
		m.DefaultCorrelation.StdError = math.NaN()
	}
	return m
}
