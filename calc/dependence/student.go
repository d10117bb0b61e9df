package dependence

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/calc/internal/fit"
	"creditsheet/calc/internal/root"
	"creditsheet/calc/internal/special"
)

// The range in which the degrees of freedom are sought.
const (
	MinDegrees = 2
	MaxDegrees = 200
)

// intervalDrop is half the 95% quantile of χ²(1).
const intervalDrop = 1.920729410347062

// Student is a fitted t copula.
type Student struct {
	DegreesOfFreedom, LogLikelihood float64
	OnBound                         bool

	// Lower and Upper are where the log-likelihood has fallen by 1.92: a 95% interval.
	// Each is NaN if it lies beyond the range that is searched.
	Lower, Upper float64
}

// Student holds P fixed, and maximises the likelihood over the degrees of freedom ν.
// It searches in 1/ν, in which the log-likelihood is nearly a parabola.
func (s *Sample) Student(ctx context.Context) (Student, error) {
	logLikelihood := func(inverse float64) float64 { return s.StudentLogLikelihood(1 / inverse) }
	best, err := fit.Minimize(ctx, func(point []float64) float64 { return -logLikelihood(point[0]) },
		[]fit.Parameter{{Start: 0.125, Low: 1.0 / MaxDegrees, High: 1.0 / MinDegrees}}, fit.Options{})
	if err != nil {
		return Student{}, fitError(ctx)
	}
	limitTowards := func(bound float64) float64 {
		inverse, err := root.Brent(func(inverse float64) float64 { return logLikelihood(inverse) + best.Value + intervalDrop }, min(best.X[0], 1/bound), max(best.X[0], 1/bound), 1e-11)
		if err != nil {
			return math.NaN()
		}
		return 1 / inverse
	}
	return Student{
		DegreesOfFreedom: 1 / best.X[0], LogLikelihood: -best.Value, OnBound: best.Bounded(),
		Lower: limitTowards(MinDegrees), Upper: limitTowards(MaxDegrees),
	}, ctx.Err()
}

// StudentLogLikelihood is Σ [ln f(x; P, ν) − Σ ln f(xᵢ; ν)] over the dates, where f is the t density and xᵢ the t quantile of uᵢ.
func (s *Sample) StudentLogLikelihood(nu float64) float64 {
	quantiles, counts := s.studentQuantiles(nu)
	names := float64(s.names)
	logGamma := func(x float64) float64 {
		value, _ := math.Lgamma(x)
		return value
	}
	constant := logGamma((nu+names)/2) + (names-1)*logGamma(nu/2) - names*logGamma((nu+1)/2) - s.logDeterminant/2
	sum := float64(s.dates) * constant
	for _, distance := range s.distances(s.scores(quantiles)) {
		sum -= (nu + names) / 2 * math.Log1p(distance/nu)
	}
	for doubled, x := range quantiles {
		if counts[doubled] > 0 {
			sum += float64(counts[doubled]) * (nu + 1) / 2 * math.Log1p(x*x/nu)
		}
	}
	return sum
}

// studentQuantiles tabulates the t quantiles by doubled rank, and counts the returns of each rank. It goes from
// the median outwards, and takes Halley steps from each quantile to the next, of which one or two are enough.
func (s *Sample) studentQuantiles(nu float64) (quantiles []float64, counts []int) {
	median := s.dates + 1
	quantiles = make([]float64, 2*median)
	counts = make([]int, 2*median)
	for _, r := range s.ranks {
		for _, doubled := range r.doubled {
			counts[doubled]++
		}
	}
	peak := distuv.StudentsT{Sigma: 1, Nu: nu}.Prob(0)
	x, reached := 0.0, 0.5
	for doubled := median - 1; doubled >= 2; doubled-- {
		if counts[doubled]+counts[2*median-doubled] == 0 {
			continue
		}
		u := uniform(doubled, s.dates)
		for range 100 {
			newton := (u - reached) / (peak * math.Exp(-(nu+1)/2*math.Log1p(x*x/nu)))
			bend := -(nu + 1) * x / (nu + x*x) // the density's slope over the density
			step := newton / max(1+newton*bend/2, 0.5)
			x += step
			if math.Abs(step) < 2e-5 { // the error that is left is of the order of its cube
				break
			}
			reached = special.StudentCDF(nu, x)
		}
		reached = u
		quantiles[doubled] = x
		quantiles[2*median-doubled] = -x
	}
	return quantiles, counts
}
