package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/valid"
)

// Moments matches the chances that one and that two obligors default (11.50). It
// allows for binomial noise, so its correlations may be negative.
func Moments(years []Count) (Model, error) {
	if slices.ContainsFunc(years, Count.impossible) {
		return Model{}, errImpossible
	}
	var rates, pairs []float64
	for _, c := range years {
		if c.Obligors >= 2 {
			rates = append(rates, c.Rate())
			pairs = append(pairs, c.Rate()*float64(c.Defaults-1)/float64(c.Obligors-1))
		}
	}
	return matchMoments(rates, pairs)
}

// MomentsOfRates is Moments for cohorts of infinite size. On small ones it reads
// binomial noise as correlation.
func MomentsOfRates(rates []float64) (Model, error) {
	if !valid.Fraction(rates...) {
		return Model{}, errImpossible
	}
	pairs := make([]float64, len(rates))
	for t, rate := range rates {
		pairs[t] = rate * rate
	}
	return matchMoments(rates, pairs)
}

// matchMoments takes its standard errors by the delta method.
func matchMoments(rates, pairs []float64) (Model, error) {
	if len(rates) < 2 {
		return Model{}, errTooFewYears
	}
	pd := stat.Mean(rates, nil)
	both := stat.Mean(pairs, nil)
	if pd == 0 || pd == 1 {
		return Model{}, ErrNoDefaults
	}
	stdErr := func(byPD, byBoth float64) float64 {
		influence := make([]float64, len(rates))
		for t := range rates {
			influence[t] = byPD*rates[t] + byBoth*pairs[t]
		}
		return stat.StdDev(influence, nil) / math.Sqrt(float64(len(rates)))
	}
	variance := pd * (1 - pd)
	correlation := (both - pd*pd) / variance
	m := Model{
		PD:                 Figure{pd, stdErr(1, 0)},
		DefaultCorrelation: Figure{correlation, stdErr(-(2*pd+correlation*(1-2*pd))/variance, 1/variance)},
		AssetCorrelation:   Figure{math.NaN(), math.NaN()},
		LogLikelihood:      math.NaN(),
	}
	if both <= max(2*pd-1, 0) { // no two ever defaulted together
		return m, nil
	}
	rho := normal.AssetCorrelation(pd, correlation)
	c := normal.Quantile(pd)
	m.AssetCorrelation.Value = rho
	m.OnBound = rho == 1
	if math.Abs(rho) < 1 {
		density := math.Exp(-c*c/(1+rho)) / (2 * math.Pi * math.Sqrt(1-rho*rho))
		m.AssetCorrelation.StdError = stdErr(-2*normal.CDF(c*math.Sqrt((1-rho)/(1+rho)))/density, 1/density)
	}
	return m, nil
}
