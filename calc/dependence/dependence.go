// Package dependence fits copulas to returns, and a joint model to the largest falls of two names.
// Numbers in brackets are those of McNeil, Frey and Embrechts, Quantitative Risk Management (2015).
package dependence

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"creditsheet/calc/internal/fit"
	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/special"
	"creditsheet/calc/internal/valid"
)

// MinDates is the fewest dates to which a copula is fitted. They must also outnumber the names.
const MinDates = 20

// Why a fit failed.
var (
	ErrTooFew        = errors.New("the observations are too few")
	ErrNoConvergence = errors.New("the fit did not converge")
)

// SeriesError is the fault of a series that is constant, or that ranks the dates as an earlier one does, or in reverse.
type SeriesError struct {
	Index int
	Like  int // the earlier series, or −1 if this one is constant
}

func (e SeriesError) Error() string {
	if e.Like < 0 {
		return fmt.Sprintf("series %d is constant", e.Index+1)
	}
	return fmt.Sprintf("series %d moves exactly as series %d does", e.Index+1, e.Like+1)
}

// Sample is returns by their ranks, u = rank/(n + 1) with ties averaged, and the correlation
// matrix P = sin(πτ/2) of their Kendall's taus, which the Gaussian and t copulas share.
type Sample struct {
	// Repaired is set where sin(πτ/2) was not positive definite. See repair.
	Repaired bool

	names, dates   int
	ranks          []ranked
	whitening      *mat.TriDense // the inverse of P's Cholesky factor
	logDeterminant float64       // of P
}

// NewSample takes the returns of two names or more, by name and then by date, with no gaps.
func NewSample(ctx context.Context, returns [][]float64) (*Sample, error) {
	if len(returns) < 2 || len(returns[0]) < max(MinDates, len(returns)+1) {
		return nil, ErrTooFew
	}
	s := &Sample{names: len(returns), dates: len(returns[0])}
	correlation := mat.NewSymDense(s.names, nil)
	for i, series := range returns {
		if len(series) != s.dates || !valid.Finite(series...) {
			return nil, errors.New("the series must be of one length, and hold only finite numbers")
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		s.ranks = append(s.ranks, rank(series))
		if s.ranks[i].untied == 0 {
			return nil, SeriesError{Index: i, Like: -1}
		}
		correlation.SetSym(i, i, 1)
		for j := range i {
			tau := s.ranks[i].tau(s.ranks[j])
			if math.Abs(tau) > 1-1e-12 {
				return nil, SeriesError{Index: i, Like: j}
			}
			correlation.SetSym(i, j, math.Sin(math.Pi*tau/2))
		}
	}
	if s.setCorrelation(correlation) {
		return s, nil
	}
	s.Repaired = true
	return s, s.repair(ctx, correlation)
}

// setCorrelation reports whether the matrix is positive definite.
func (s *Sample) setCorrelation(correlation *mat.SymDense) bool {
	var cholesky mat.Cholesky
	if !cholesky.Factorize(correlation) {
		return false
	}
	var lower, inverse mat.TriDense
	cholesky.LTo(&lower)
	if inverse.InverseTri(&lower) != nil {
		return false
	}
	s.whitening = &inverse
	s.logDeterminant = cholesky.LogDet()
	return true
}

// scores applies a quantile function, given by doubled rank, to each return. It gives a row for each date.
func (s *Sample) scores(quantiles []float64) *mat.Dense {
	data := make([]float64, s.dates*s.names)
	for i, r := range s.ranks {
		for t, doubled := range r.doubled {
			data[t*s.names+i] = quantiles[doubled]
		}
	}
	return mat.NewDense(s.dates, s.names, data)
}

// byRank tabulates a function of u by doubled rank.
func (s *Sample) byRank(of func(u float64) float64) []float64 {
	table := make([]float64, 2*s.dates+1)
	for doubled := 2; doubled < len(table); doubled++ {
		table[doubled] = of(uniform(doubled, s.dates))
	}
	return table
}

// distances gives x′P⁻¹x for each date's scores x, which it overwrites.
func (s *Sample) distances(scores *mat.Dense) []float64 {
	blas64.Trmm(blas.Right, blas.Trans, 1, s.whitening.RawTriangular(), scores.RawMatrix())
	distances := make([]float64, s.dates)
	for t := range distances {
		row := scores.RawRowView(t)
		distances[t] = floats.Dot(row, row)
	}
	return distances
}

// Gaussian gives the log-likelihood of the Gaussian copula with the matrix P.
func (s *Sample) Gaussian() float64 {
	scores := s.scores(s.byRank(normal.Quantile))
	all := scores.RawMatrix().Data
	margins := floats.Dot(all, all)
	return (margins - floats.Sum(s.distances(scores)) - float64(s.dates)*s.logDeterminant) / 2
}

// Clayton is a fitted Clayton copula, under which falls come together.
type Clayton struct {
	Theta, LogLikelihood float64
	OnBound              bool // Theta is 0.0001 or 50
}

// Clayton maximises the sum over dates of the log density
//
//	Σ(k<d) ln(1 + kθ) − (1 + θ) Σ ln u − (d + 1/θ) ln(Σ u^−θ − d + 1)
func (s *Sample) Clayton(ctx context.Context) (Clayton, error) {
	sumOfLogs := floats.Sum(s.scores(s.byRank(math.Log)).RawMatrix().Data)
	minusLogLikelihood := func(point []float64) float64 {
		theta := point[0]
		sum := -(1 + theta) * sumOfLogs
		for k := range s.names {
			sum += float64(s.dates) * math.Log1p(float64(k)*theta)
		}
		generators := s.scores(s.byRank(func(u float64) float64 { return math.Expm1(-theta * math.Log(u)) }))
		for t := range s.dates {
			sum -= (float64(s.names) + 1/theta) * math.Log1p(floats.Sum(generators.RawRowView(t)))
		}
		return -sum
	}
	best, err := fit.Minimize(ctx, minusLogLikelihood, []fit.Parameter{{Start: 0.5, Low: 1e-4, High: 50}}, fit.Options{})
	if err != nil {
		return Clayton{}, fitError(ctx)
	}
	return Clayton{Theta: best.X[0], LogLikelihood: -best.Value, OnBound: best.Bounded()}, nil
}

// fitError says why a search failed.
func fitError(ctx context.Context) error { return cmp.Or(ctx.Err(), ErrNoConvergence) }

// TailDependence is the limit, under a t copula, of the chance that one name is among
// its worst outcomes given that the other is: 2 T(−√((ν + 1)(1 − ρ)/(1 + ρ)); ν + 1).
func TailDependence(rho, nu float64) float64 {
	return 2 * special.StudentCDF(nu+1, -math.Sqrt((nu+1)*(1-rho)/(1+rho)))
}
