// Package estimate fits PDs and correlations to history, and tests forecasts
// against what happened. Years are taken as independent, and a high factor is a
// bad year. The methods follow McNeil, Frey and Embrechts, Quantitative Risk
// Management (2015), sections 9.3 and 11.5.
package estimate

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"creditsheet/calc/internal/normal"
)

// Count is one year of one grade.
type Count struct{ Obligors, Defaults int }

// Rate is the share that defaulted.
func (c Count) Rate() float64 { return float64(c.Defaults) / float64(c.Obligors) }

func (c Count) impossible() bool { return c.Defaults < 0 || c.Defaults > c.Obligors }

// Figure is an estimate. Its StdError is NaN where there is none, as on a bound.
type Figure struct{ Value, StdError float64 }

// Model is the default behaviour of one grade.
type Model struct {
	PD                 Figure
	AssetCorrelation   Figure // of the Gaussian model with this default correlation; NaN if there is none
	DefaultCorrelation Figure
	LogLikelihood      float64 // NaN for moments; of counts, without the binomial coefficients
	OnBound            bool    // the correlation ended on its least or greatest value
}

// Why a grade cannot be fitted.
var (
	errTooFewYears = errors.New("it needs at least two years, each with two obligors or more")
	ErrNoDefaults  = errors.New("no obligor defaulted, or all did")
	ErrZeroRate    = errors.New("a year's default rate is 0 or 100%")
	errImpossible  = errors.New("a year's defaults must be from none to all of its obligors")
)

// maxCorrelation bounds the searches.
const maxCorrelation = 0.99

// VasicekOfRates maximises the likelihood of rates drawn from the large-pool distribution
// (Vasicek 2002), under which their probits are normal.
func VasicekOfRates(rates []float64) (Model, error) {
	if len(rates) < 2 {
		return Model{}, errTooFewYears
	}
	probits := make([]float64, len(rates))
	squares := 0.0
	for t, rate := range rates {
		if !(rate > 0 && rate < 1) {
			return Model{}, ErrZeroRate
		}
		probits[t] = normal.Quantile(rate)
		squares += probits[t] * probits[t]
	}
	n := float64(len(rates))
	mu, sigma := stat.PopMeanStdDev(probits, nil)
	if sigma < 1e-12 {
		none := math.NaN()
		return Model{
			PD:                 Figure{rates[0], none},
			AssetCorrelation:   Figure{0, none},
			DefaultCorrelation: Figure{0, none},
			LogLikelihood:      none,
			OnBound:            true,
		}, nil
	}
	m := probitModel(func(f func(mu, sigma float64) float64) Figure {
		const h = 1e-4 // of a standard error
		dMu := h * sigma / math.Sqrt(n)
		dSigma := h * sigma / math.Sqrt(2*n)
		return Figure{f(mu, sigma), math.Hypot(f(mu+dMu, sigma)-f(mu-dMu, sigma), f(mu, sigma+dSigma)-f(mu, sigma-dSigma)) / (2 * h)}
	})
	m.LogLikelihood = squares/2 - n*math.Log(sigma) - n/2
	return m, nil
}

// probitModel describes a conditional PD of N(mu + sigma Z). figure gives the
// estimate of any function of the two.
func probitModel(figure func(func(mu, sigma float64) float64) Figure) Model {
	pd := func(mu, sigma float64) float64 { return normal.CDF(mu / math.Hypot(1, sigma)) }
	rho := func(_, sigma float64) float64 { return sigma * sigma / (1 + sigma*sigma) }
	return Model{
		PD: figure(pd), AssetCorrelation: figure(rho),
		DefaultCorrelation: figure(func(mu, sigma float64) float64 { return normal.DefaultCorrelation(pd(mu, sigma), rho(mu, sigma)) }),
	}
}

// Residual is the gap between a year's default rate and the PD, in standard
// deviations under the model. With no Obligors the cohort is of infinite size.
// It is NaN if the model leaves the rate no variance.
func (m Model) Residual(rate float64, obligors int) float64 {
	pd := m.PD.Value
	share := m.DefaultCorrelation.Value
	if obligors > 0 {
		share += (1 - share) / float64(obligors)
	}
	if variance := pd * (1 - pd) * share; variance > 1e-18 {
		return (rate - pd) / math.Sqrt(variance)
	}
	return math.NaN()
}

// pooled adds up the years, and says whether they can be fitted.
func pooled(years []Count) (total Count, err error) {
	if slices.ContainsFunc(years, Count.impossible) {
		return Count{}, errImpossible
	}
	informative := 0
	for _, c := range years {
		total.Obligors = total.Obligors + c.Obligors
		total.Defaults = total.Defaults + c.Defaults
		if c.Obligors >= 2 {
			informative++
		}
	}
	switch {
	case total.Defaults == 0 || total.Defaults == total.Obligors:
		return total, ErrNoDefaults
	case informative < 2:
		return total, errTooFewYears
	}
	return total, nil
}
