package estimate

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"creditsheet/calc/internal/fit"
	"creditsheet/calc/internal/valid"
)

// Why drivers cannot be fitted.
var (
	ErrFewYears  = errors.New("there must be three more years than drivers")
	ErrCollinear = errors.New("a driver is constant, or is a mix of the others")
)

// Driven is a mixed model with observed drivers x: given the year's factor Z, a grade's PD is
// h(Mu + Coefficients·x + Sigma Z), where h is the Link (11.5.3).
type Driven struct {
	Mu           []Figure // by grade; infinite for a grade in which none or all defaulted
	Coefficients []Figure // per unit of each driver
	Sigma        Figure   // 0 if the drivers leave nothing but chance to explain

	likelihood     likelihood
	result         fit.Result
	index          []int     // of each grade among those fitted, or -1
	centres, units []float64 // by which the drivers were standardised
}

// FitDrivers is GLMM with drivers, which are given by driver and then by year. All grades share one Sigma.
func FitDrivers(ctx context.Context, counts [][]Count, drivers [][]float64, link Link) (Driven, error) {
	l, parameters, index, err := newLikelihood(counts, link)
	if err != nil {
		return Driven{}, err
	}
	d := Driven{index: index}
	l.drivers, err = d.standardise(drivers, len(counts[0]))
	if err != nil {
		return Driven{}, err
	}
	const maxEffect = 20 // of one standard deviation of a driver
	parameters = append(parameters, slices.Repeat([]fit.Parameter{{Low: -maxEffect, High: maxEffect}}, len(drivers))...)
	d.result, err = l.maximise(ctx, parameters)
	if err != nil {
		return Driven{}, err
	}
	if d.result.Covariance == nil || d.result.Bounded() {
		return Driven{}, errors.New("the years do not determine the coefficients")
	}
	d.likelihood = l
	for g, years := range counts {
		mu := Figure{math.Inf(-1), math.NaN()}
		if index[g] >= 0 {
			mu = figureOf(d.result, func(x []float64) float64 { return d.score(x, g, make([]float64, len(drivers))) })
		} else if slices.ContainsFunc(years, func(c Count) bool { return c.Defaults > 0 }) {
			mu.Value = math.Inf(1)
		}
		d.Mu = append(d.Mu, mu)
	}
	for j := range drivers {
		d.Coefficients = append(d.Coefficients, figureOf(d.result, func(x []float64) float64 { return x[l.coefficientOf(j)] / d.units[j] }))
	}
	d.Sigma = figureOf(d.result, func(x []float64) float64 { return x[l.sigmaOf(0)] })
	if d.Sigma.Value == 0 {
		d.Sigma.StdError = math.NaN()
	}
	return d, nil
}

// standardise gives each driver the mean 0 and the variance 1, so that its unit does not matter to the search.
func (d *Driven) standardise(drivers [][]float64, years int) ([][]float64, error) {
	switch {
	case len(drivers) == 0 || slices.ContainsFunc(drivers, func(x []float64) bool { return len(x) != years || !valid.Finite(x...) }):
		return nil, errors.New("there must be a driver, and each needs a number for every year")
	case years < len(drivers)+3:
		return nil, ErrFewYears
	}
	var standard [][]float64
	for _, values := range drivers {
		centre, unit := stat.MeanStdDev(values, nil)
		if !valid.Positive(unit - 1e-12*math.Abs(centre)) {
			return nil, ErrCollinear
		}
		d.centres = append(d.centres, centre)
		d.units = append(d.units, unit)
		scores := make([]float64, years)
		for t, x := range values {
			scores[t] = (x - centre) / unit
		}
		standard = append(standard, scores)
	}
	if !(mat.Cond(mat.NewDense(len(drivers), years, slices.Concat(standard...)), 2) < 1e4) {
		return nil, ErrCollinear
	}
	return standard, nil
}

// score is Mu + Coefficients·drivers at the parameters x.
func (d Driven) score(x []float64, grade int, drivers []float64) float64 {
	sum := x[d.index[grade]]
	for j, value := range drivers {
		sum += x[d.likelihood.coefficientOf(j)] * (value - d.centres[j]) / d.units[j]
	}
	return sum
}

// PD is the mean over Z, in a year with a value for each driver, of the PD of a mix of grades. shares is by
// grade, and adds up to 1. The standard error is that of the fitted parameters.
func (d Driven) PD(shares, drivers []float64) Figure {
	return figureOf(d.result, func(x []float64) float64 {
		sum := 0.0
		for g, share := range shares {
			switch {
			case share == 0:
			case d.index[g] >= 0:
				sum += share * d.likelihood.link.meanPD(d.score(x, g, drivers), x[d.likelihood.sigmaOf(0)])
			case d.Mu[g].Value > 0:
				sum += share
			}
		}
		return sum
	})
}
