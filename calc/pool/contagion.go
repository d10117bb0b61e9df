package pool

import (
	"context"
	"errors"
	"math"
	"sync/atomic"

	"creditsheet/calc/internal/decay"
	"creditsheet/calc/internal/parallel"
	"creditsheet/calc/internal/sobol"
	"creditsheet/calc/internal/valid"
)

// Contagion is a pool of like names whose default intensities follow
//
//	dλ = Speed (Mean - λ) dt + Volatility sqrt(λ) dW + Feedback dD + Loading λ dX
//	dX = -FactorSpeed X dt + FactorVolatility dV,  X(0) = 0
//
// where D is the defaulted fraction and the factor X is common to all. Its
// probabilities are real-world or risk-neutral as its parameters are.
type Contagion struct {
	Start, Mean, Speed, Volatility float64
	Feedback                       float64 // the rise in every intensity if the whole pool defaulted
	Loading                        float64
	FactorSpeed, FactorVolatility  float64
}

// Course is a Contagion pool followed to a horizon. Without a factor it has one path.
type Course struct {
	Fractions
	Steps     int // to the horizon
	Fallbacks int // paths on which the moment system failed its checks, and the integral equation was solved
}

// ErrTooFast means that the intensities change too fast for the time steps that can be afforded.
var ErrTooFast = errors.New("the intensities change too fast to be followed to the horizon")

// The accuracy to which the defaulted fraction is checked on each path, and on the only path of a pool with no factor.
const (
	pathTolerance  = 2e-5
	exactTolerance = 1e-8
)

// The most time steps, and the most for the integral equation, whose cost is their square.
const (
	maxSteps         = 1 << 15
	maxIntegralSteps = 1 << 13
)

// Random reports whether the factor moves the intensities.
func (c Contagion) Random() bool { return c.Loading != 0 && c.FactorVolatility != 0 }

// kickVariance is what the factor adds to the variance of the log of an intensity in a year.
func (c Contagion) kickVariance() float64 {
	return c.Loading * c.Loading * c.FactorVolatility * c.FactorVolatility
}

func (c Contagion) tolerance() float64 {
	if c.Random() {
		return pathTolerance
	}
	return exactTolerance
}

// Steps gives the number of time steps to the horizon, a multiple of dates. It is at
// least 50 a year, keeps the moment system stable, resolves the factor, and is
// doubled until that no longer changes the course of the pool without its factor.
func (c Contagion) Steps(years float64, dates int) (int, error) {
	if !valid.Finite(years, c.Start, c.Mean, c.Speed, c.Volatility, c.Feedback, c.Loading, c.FactorSpeed, c.FactorVolatility) ||
		!(years > 0) || dates < 1 || min(c.Start, c.Mean, c.Speed, c.Volatility, c.Feedback, c.FactorSpeed, c.FactorVolatility) < 0 {
		return 0, errors.New("every parameter must be finite, the horizon and the dates positive, and only the loading may be negative")
	}
	perYear := max(50, c.Speed*highOrder/4)
	if c.Random() {
		perYear = max(perYear, 10*c.FactorSpeed, 25*c.kickVariance())
	}
	steps := dates * int(math.Ceil(min(years*perYear, maxSteps)/float64(dates)))
	for coarse := c.calm(years, steps); coarse != nil; steps *= 2 {
		fine := c.calm(years, 2*steps)
		gap := 0.0
		for k := 1; k < len(fine); k += 2 {
			gap = max(gap, math.Abs(coarse[k/2]-fine[k]))
		}
		if fine != nil && (gap <= c.tolerance() || gap <= pathTolerance && 4*steps > maxIntegralSteps) {
			return steps, nil
		}
		coarse = fine
	}
	return 0, ErrTooFast
}

// calm gives the defaulted fraction after each step if the factor stands still, or nil if that would take too long.
func (c Contagion) calm(years float64, steps int) []float64 {
	if steps > maxSteps {
		return nil
	}
	s := c.solver(years, steps)
	defaulted := make([]float64, steps)
	if !s.byCheckedMoments(make([]float64, steps), defaulted) {
		if steps > maxIntegralSteps {
			return nil
		}
		s.byIntegral(defaulted)
	}
	return defaulted
}

// Simulate follows the pool to the horizon, and keeps its state at that many evenly spaced dates.
func (c Contagion) Simulate(ctx context.Context, years float64, dates int, o Options) (*Course, error) {
	steps, err := c.Steps(years, dates)
	if err := errors.Join(err, o.check()); err != nil {
		return nil, err
	}
	times := make([]float64, dates)
	for k := range times {
		times[k] = years * float64(k+1) / float64(dates)
	}
	paths := sobol.NewPaths(o.Seed, o.Paths, steps)
	count := 1
	if c.Random() {
		count = paths.Len()
	}
	course := &Course{Fractions: newFractions(times, count), Steps: steps}
	var fallbacks atomic.Int64
	const block = 16
	err = parallel.Each(ctx, (count+block-1)/block, o.parallel(), func(_, b int) {
		s := c.solver(years, steps)
		kicks := make([]float64, steps)
		defaulted := make([]float64, steps)
		for path := b * block; path < min((b+1)*block, count) && ctx.Err() == nil; path++ {
			if c.Random() {
				paths.Increments(path, kicks)
				c.toKicks(kicks, s.dt)
			}
			if !s.solve(kicks, defaulted) {
				fallbacks.Add(1)
			}
			for k := range times {
				course.byDate[k][path] = defaulted[(k+1)*steps/dates-1]
			}
		}
	})
	course.Fallbacks = int(fallbacks.Load())
	return course, err
}

// toKicks turns standard normals into the logs of the factors by which X multiplies
// every intensity in each step. X takes its exact transition.
func (c Contagion) toKicks(z []float64, dt float64) {
	pull := -math.Expm1(-c.FactorSpeed * dt)
	variance := decay.Integral(2*c.FactorSpeed, dt)
	x := 0.0
	sd := c.FactorVolatility * math.Sqrt(variance)
	ito := c.kickVariance() * dt / 2
	for k := range z {
		move := sd*z[k] - pull*x
		x = x + move
		z[k] = c.Loading*move - ito
	}
}
