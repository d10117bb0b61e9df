// Package pool has three models of the defaulted fraction of a pool with very
// many names, as Salmon-Bélisle (2014) sets them side by side: Static (Lucas et
// al. 2000), Structural (Bush et al. 2011) and Contagion (Giesecke et al. 2012).
// Times are years, and rates are continuously compounded.
package pool

import (
	"errors"

	"creditsheet/calc"
	"creditsheet/calc/internal/draws"
	"creditsheet/calc/internal/parallel"
	"creditsheet/calc/internal/sobol"
)

// Estimate is a simulated Value and its StdError.
type Estimate = calc.Estimate

// Options says how to draw the common factor, which is from scrambled Sobol
// points. The digits do not depend on Threads.
type Options struct {
	Paths    int // raised to a multiple of 16; a power of two is best
	Seed     uint64
	Threads  int // 0 is all cores
	Progress func(done, total int)
}

func (o Options) check() error {
	if o.Paths < 1 {
		return errors.New("a simulation needs at least one path")
	}
	return nil
}

func (o Options) parallel() parallel.Options {
	return parallel.Options{Threads: o.Threads, Progress: o.Progress}
}

// Law describes the defaulted fraction at one date.
type Law struct {
	Mean, SD, Skewness Estimate
	VaR, ES            []Estimate // at each level; not net of the mean
}

// Fractions holds the defaulted fraction on each path of the common factor.
type Fractions struct {
	Dates []float64

	byDate [][]float64
}

func newFractions(dates []float64, paths int) Fractions {
	f := Fractions{Dates: dates, byDate: make([][]float64, len(dates))}
	for k := range f.byDate {
		f.byDate[k] = make([]float64, paths)
	}
	return f
}

// Paths is the number of paths.
func (f Fractions) Paths() int {
	if len(f.byDate) == 0 {
		return 0
	}
	return len(f.byDate[0])
}

// Path gives the fraction at each date on one path, whose number is below Paths.
func (f Fractions) Path(number int) []float64 {
	path := make([]float64, len(f.Dates))
	for k := range path {
		path[k] = f.byDate[k][number]
	}
	return path
}

// Law gives the distribution at Dates[date]. The levels must be between 0 and 1.
func (f Fractions) Law(date int, levels []float64) Law {
	s := draws.Replicated(f.byDate[date], min(sobol.Scrambles, f.Paths()))
	distribution := Law{Mean: s.Mean().Estimate(), SD: s.SD().Estimate(), Skewness: s.Skewness().Estimate()}
	for _, level := range levels {
		distribution.VaR = append(distribution.VaR, s.Quantile(level).Estimate())
		distribution.ES = append(distribution.ES, s.Shortfall(level).Estimate())
	}
	return distribution
}
