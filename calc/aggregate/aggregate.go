// Package aggregate joins the one-year losses of several types of risk into one economic
// capital, and allocates that capital back to them (McNeil, Frey and Embrechts 2015, sections 8.4 and 8.5).
//
// A margin is the loss distribution of one risk. Its stand-alone capital is its VaR less its mean.
package aggregate

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"creditsheet/calc"
	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/valid"
)

// Margin is the loss distribution of one risk.
type Margin struct {
	Mean float64
	// Exceeded gives the loss that is passed with a probability above 0 and below 1. Several goroutines call it at once.
	Exceeded func(probability float64) float64
	// VaR, if not nil, is more precise than Exceeded at each of the levels, or has the standard error of a simulation.
	VaR []calc.Estimate
}

// Normal gives a normal margin.
func Normal(mean, sd float64) Margin {
	return Margin{Mean: mean, Exceeded: func(p float64) float64 { return mean - sd*normal.Quantile(p) }}
}

// Lognormal gives the lognormal margin that has a positive mean and a standard deviation.
func Lognormal(mean, sd float64) Margin {
	sigma := math.Sqrt(math.Log1p(sd / mean * sd / mean))
	return Margin{Mean: mean, Exceeded: func(p float64) float64 { return mean * math.Exp(-sigma*normal.Quantile(p)-sigma*sigma/2) }}
}

// Options says how the risks depend on each other, and sizes the simulation.
type Options struct {
	Levels []float64 // ascending, from a half up
	// Correlation is that of the copula, and that of the variance-covariance formula. If it is nil, all are 1.
	Correlation      [][]float64
	DegreesOfFreedom float64 // of a t copula, from 1 up; 0 is the Gaussian copula

	Scenarios int // at least 100
	Seed      uint64
	Threads   int // 0 is all cores; the results do not depend on it
}

// Capital is the total at one level by each method. With e the stand-alone capitals and R the correlations,
// Sum is Σe and VarianceCovariance is √(e′Re). Copula is the VaR of the total loss less its mean.
type Capital struct{ Sum, VarianceCovariance, Copula calc.Estimate }

// Share is one risk's part in the total at the highest level.
type Share struct {
	StandAlone     float64
	ESContribution calc.Estimate // its mean loss in the tail of the total
	// Allocated is its part of the Copula capital, in proportion to its ESContribution less its mean.
	Allocated calc.Estimate
}

// Result is the economic capital.
type Result struct {
	Capital []Capital // by level
	Shares  []Share   // by margin
}

// ErrNotSemidefinite means that no risks can have the correlations.
var ErrNotSemidefinite = errors.New("the correlation matrix is not positive semi-definite")

// Join works out the economic capital of the margins together.
func Join(ctx context.Context, margins []Margin, o Options) (Result, error) {
	if err := o.check(margins); err != nil {
		return Result{}, err
	}
	if o.Correlation == nil {
		o.Correlation = slices.Repeat([][]float64{slices.Repeat([]float64{1}, len(margins))}, len(margins))
	}
	loadings, err := squareRoot(o.Correlation)
	if err != nil {
		return Result{}, err
	}
	standAlone, _ := standAlones(margins, o.Levels, len(o.Levels)-1)
	s := newSimulation(margins, o, loadings, standAlone)
	if err := s.draw(ctx); err != nil {
		return Result{}, err
	}
	result := s.measure()
	for k := range o.Levels {
		result.Capital[k] = o.complete(margins, k, result.Capital[k].Copula)
	}
	result.allocate(margins, standAlone)
	return result, nil
}

func (o Options) check(margins []Margin) error {
	switch {
	case len(margins) == 0 || len(o.Correlation) != len(margins) && o.Correlation != nil:
		return errors.New("there must be a risk, and a row of correlations for each")
	case len(o.Levels) == 0 || !valid.Level(o.Levels...) || o.Levels[0] < 0.5 || !slices.IsSorted(o.Levels):
		return errors.New("the confidence levels must ascend, from a half to below 1")
	case o.Scenarios < 100:
		return errors.New("a simulation needs at least 100 scenarios")
	case o.DegreesOfFreedom != 0 && !valid.NonNegative(o.DegreesOfFreedom-1):
		return errors.New("the t copula needs at least 1 degree of freedom")
	}
	for _, m := range margins {
		if !valid.Finite(m.Mean) || m.Exceeded == nil || m.VaR != nil && len(m.VaR) != len(o.Levels) {
			return errors.New("each risk needs a finite mean, its quantiles, and a VaR at every level or at none")
		}
	}
	return nil
}

// standAlones gives each margin's VaR less its mean at one of the levels, with its standard error.
func standAlones(margins []Margin, levels []float64, k int) (capitals, stdErrors []float64) {
	for _, m := range margins {
		valueAtRisk := calc.Estimate{Value: m.Exceeded(1 - levels[k])}
		if m.VaR != nil {
			valueAtRisk = m.VaR[k]
		}
		capitals = append(capitals, valueAtRisk.Value-m.Mean)
		stdErrors = append(stdErrors, valueAtRisk.StdError)
	}
	return capitals, stdErrors
}

// complete adds the two formulas to the simulated capital at a level. The error of a simulated
// margin passes into the Copula figure as it does into the variance-covariance one.
func (o Options) complete(margins []Margin, k int, simulated calc.Estimate) Capital {
	capitals, stdErrors := standAlones(margins, o.Levels, k)
	var variance, noise float64
	for i, row := range o.Correlation {
		covariance := floats.Dot(row, capitals)
		variance += capitals[i] * covariance
		noise = math.Hypot(noise, covariance*stdErrors[i])
	}
	c := Capital{Sum: calc.Estimate{Value: floats.Sum(capitals), StdError: floats.Norm(stdErrors, 2)}}
	if variance > 0 {
		c.VarianceCovariance = calc.Estimate{Value: math.Sqrt(variance), StdError: noise / math.Sqrt(variance)}
	}
	c.Copula = calc.Estimate{Value: simulated.Value, StdError: math.Hypot(simulated.StdError, c.VarianceCovariance.StdError)}
	if slices.Min(slices.Concat(o.Correlation...)) == 1 { // VaR is additive for comonotone losses
		c.Copula = c.Sum
	}
	return c
}

// allocate shares out the Copula capital at the highest level.
func (r Result) allocate(margins []Margin, standAlone []float64) {
	contributions := make([]float64, len(margins))
	for i, share := range r.Shares {
		contributions[i] = share.ESContribution.Value
	}
	for i, amount := range allocate(r.Capital[len(r.Capital)-1].Copula.Value, margins, contributions) {
		r.Shares[i].StandAlone = standAlone[i]
		r.Shares[i].Allocated.Value = amount
	}
}

// allocate divides a capital in proportion to the ES contributions less the means. It gives zeros if all losses are certain.
func allocate(capital float64, margins []Margin, contributions []float64) []float64 {
	amounts := make([]float64, len(margins))
	for i, m := range margins {
		amounts[i] = contributions[i] - m.Mean
	}
	unexpected := floats.Sum(amounts)
	if unexpected == 0 {
		return make([]float64, len(margins))
	}
	floats.Scale(capital/unexpected, amounts)
	return amounts
}

// CheckCorrelation reports a matrix that Join would refuse.
func CheckCorrelation(correlation [][]float64) error {
	_, err := squareRoot(correlation)
	return err
}

// squareRoot gives the symmetric root of a correlation matrix, which may be singular.
// Unlike the eigenvectors that it is made of, that root is the same on every machine.
func squareRoot(correlation [][]float64) ([][]float64, error) {
	n := len(correlation)
	if n == 0 || slices.ContainsFunc(correlation, func(row []float64) bool { return len(row) != n }) {
		return nil, errors.New("the correlation matrix must be square")
	}
	for i, row := range correlation {
		for j, x := range row {
			if !(math.Abs(x) <= 1) || x != correlation[j][i] || i == j && x != 1 {
				return nil, errors.New("the correlation matrix must be symmetric, with 1 on its diagonal and entries from -1 to 1")
			}
		}
	}
	const rounding = 1e-9
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(n, slices.Concat(correlation...)), true) || slices.Min(eigen.Values(nil)) < -rounding {
		return nil, ErrNotSemidefinite
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	root := make([][]float64, n)
	for i := range root {
		root[i] = make([]float64, n)
		for k, value := range eigen.Values(nil) {
			if value > rounding {
				floats.AddScaled(root[i], math.Sqrt(value)*vectors.At(i, k), mat.Col(nil, k, &vectors))
			}
		}
	}
	return root, nil
}
