package pool

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/calc/internal/draws"
	"creditsheet/calc/internal/parallel"
	"creditsheet/calc/internal/sobol"
	"creditsheet/calc/internal/stream"
	"creditsheet/calc/internal/valid"
)

// NameType is Count names whose intensities have the same parameters, which mean what they do in Contagion.
type NameType struct {
	Count                          int
	Start, Mean, Speed, Volatility float64
	Feedback, Loading              float64
}

// FiniteContagion is the model of Contagion for a given number of names, of one type or
// several (Salmon-Bélisle 2014, equations 3.39 to 3.42). D is the defaulted share of all names.
type FiniteContagion struct {
	Types                         []NameType
	FactorSpeed, FactorVolatility float64
}

// FiniteCourse is a FiniteContagion pool followed to a horizon.
type FiniteCourse struct {
	Fractions
	Steps  int        // to the horizon
	ByType []Estimate // the mean share of each type that has defaulted by the horizon
}

// maxFiniteSteps bounds the time steps, whose cost is their square.
const maxFiniteSteps = 1 << 12

// Steps gives the number of time steps to the horizon, a multiple of dates. It is at least
// 50 a year, and resolves the reversion, the feedback and the factor of every type.
func (f FiniteContagion) Steps(years float64, dates int) (int, error) {
	if len(f.Types) == 0 || !valid.Positive(years) || dates < 1 || !valid.NonNegative(f.FactorSpeed, f.FactorVolatility) {
		return 0, errors.New("the pool needs a type, a positive horizon and dates, and a factor with no negative parameter")
	}
	perYear := 50.0
	for _, t := range f.Types {
		if t.Count < 1 || !valid.NonNegative(t.Start, t.Mean, t.Speed, t.Volatility, t.Feedback) || !valid.Finite(t.Loading) {
			return 0, errors.New("each type needs a name or more and finite parameters, of which only the loading may be negative")
		}
		perYear = max(perYear, 12*t.Speed, 12*t.Feedback, 12*t.Volatility, 12*t.Start, 12*t.Mean)
		if own := f.factor(t.Loading); own.Random() {
			perYear = max(perYear, 10*f.FactorSpeed, 25*own.kickVariance())
		}
	}
	if years*perYear > maxFiniteSteps {
		return 0, ErrTooFast
	}
	return dates * int(math.Ceil(years*perYear/float64(dates))), nil
}

// factor gives the common factor as it acts at a loading.
func (f FiniteContagion) factor(loading float64) Contagion {
	return Contagion{Loading: loading, FactorSpeed: f.FactorSpeed, FactorVolatility: f.FactorVolatility}
}

// Simulate follows the pool to the horizon, and keeps its state at that many evenly spaced dates.
//
// It draws no intensities. Given the factor and the defaults so far, the survivors of a type are
// independent, and their survival is known from the Riccati equation of the square-root process.
// So each step's defaults are binomial, and the cost does not depend on the number of names.
func (f FiniteContagion) Simulate(ctx context.Context, years float64, dates int, o Options) (*FiniteCourse, error) {
	steps, err := f.Steps(years, dates)
	if err := errors.Join(err, o.check()); err != nil {
		return nil, err
	}
	times := make([]float64, dates)
	for k := range times {
		times[k] = years * float64(k+1) / float64(dates)
	}
	paths := sobol.NewPaths(o.Seed, o.Paths, steps)
	course := &FiniteCourse{Fractions: newFractions(times, paths.Len()), Steps: steps}
	byType := make([][]float64, len(f.Types))
	for i := range byType {
		byType[i] = make([]float64, paths.Len())
	}
	const block = 16
	err = parallel.Each(ctx, (paths.Len()+block-1)/block, o.parallel(), func(_, b int) {
		walk := f.newWalk(years, steps)
		for path := b * block; path < min((b+1)*block, paths.Len()) && ctx.Err() == nil; path++ {
			paths.Increments(path, walk.shocks)
			walk.follow(stream.New(o.Seed, uint64(path), 1))
			for k := range times {
				course.byDate[k][path] = walk.defaulted[(k+1)*steps/dates-1]
			}
			for i, c := range walk.cohorts {
				byType[i][path] = 1 - float64(c.alive)/float64(c.Count)
			}
		}
	})
	for _, shares := range byType {
		course.ByType = append(course.ByType, draws.Replicated(shares, sobol.Scrambles).Mean().Estimate())
	}
	return course, err
}

// finiteWalk is the state of one path.
type finiteWalk struct {
	FiniteContagion
	dt, names float64
	cohorts   []cohort
	shocks    []float64 // of the factor, as standard normals
	defaulted []float64 // the share of all names, after each step
	rises     []float64 // in that share, in each step
}

// cohort is the names of one type on a path.
type cohort struct {
	NameType
	alive    int
	kicks    []float64 // by which the factor multiplies the intensity in the middle of each step
	halfStep float64   // tanh(γ dt/4)/γ, where γ² = Speed² + 2 Volatility²
	// The cumulative hazard at the end of this step, and the part of it that has been drawn from.
	cumulative, drawn float64
}

func (f FiniteContagion) newWalk(years float64, steps int) *finiteWalk {
	w := &finiteWalk{FiniteContagion: f, dt: years / float64(steps), shocks: make([]float64, steps), defaulted: make([]float64, steps), rises: make([]float64, steps)}
	for _, t := range f.Types {
		gamma := max(math.Hypot(t.Speed, math.Sqrt2*t.Volatility), 1e-9)
		w.cohorts = append(w.cohorts, cohort{NameType: t, kicks: make([]float64, steps), halfStep: math.Tanh(gamma*w.dt/4) / gamma})
		w.names += float64(t.Count)
	}
	return w
}

// follow draws the defaults, given the shocks.
func (w *finiteWalk) follow(random *rand.Rand) {
	for i := range w.cohorts {
		c := &w.cohorts[i]
		c.alive = c.Count
		c.drawn = 0
		copy(c.kicks, w.shocks)
		w.factor(c.Loading).toKicks(c.kicks, w.dt)
		for k, logarithm := range c.kicks {
			c.kicks[k] = math.Exp(logarithm)
		}
	}
	defaults := 0
	for k := range w.shocks {
		// The defaults of this step feed back for half of it. Their mean stands in for them until they are drawn.
		expected := 0.0
		for i := range w.cohorts {
			c := &w.cohorts[i]
			c.cumulative = c.cumulativeHazard(w.rises[:k], w.dt)
			expected -= float64(c.alive) * math.Expm1(min(c.drawn-c.cumulative, 0)) / w.names
		}
		before := defaults
		for i := range w.cohorts {
			c := &w.cohorts[i]
			hazard := max(c.cumulative+c.Feedback*expected*w.dt/2-c.drawn, 0)
			failed := drawBinomial(random, c.alive, hazard)
			c.drawn += hazard
			c.alive -= failed
			defaults += failed
		}
		w.rises[k] = float64(defaults-before) / w.names
		w.defaulted[k] = float64(defaults) / w.names
	}
}

// cumulativeHazard gives B(0) Start + ∫ B(s) (Speed Mean ds + Feedback dD(s)) to the end of the
// step that follows the given rises in D. B solves the Riccati equation backwards from 0 at that end.
func (c *cohort) cumulativeHazard(rises []float64, dt float64) float64 {
	kept := 1 - c.Speed*c.halfStep
	added := 2 * c.halfStep
	level := 1 + c.Speed*c.halfStep
	slope := c.Volatility * c.Volatility * c.halfStep
	var b, integral, feedback float64
	for k := len(rises); k >= 0; k-- {
		after := (kept*b + added) / (level + slope*b)
		before := after * c.kicks[k]
		start := (kept*before + added) / (level + slope*before)
		integral += (b + after + before + start) * dt / 4
		if k < len(rises) {
			feedback += rises[k] * (after + before) / 2
		}
		b = start
	}
	return b*c.Start + c.Speed*c.Mean*integral + c.Feedback*feedback
}

// drawBinomial gives how many of some names default under a cumulative hazard.
func drawBinomial(random *rand.Rand, names int, hazard float64) int {
	pd := -math.Expm1(-hazard)
	switch {
	case pd >= 1:
		return names
	case float64(names)*pd > 30:
		return int(distuv.Binomial{N: float64(names), P: pd, Src: random}.Rand())
	}
	// The gaps between the defaulters are geometric.
	defaults := 0
	for next := random.ExpFloat64() / hazard; next < float64(names); next = math.Floor(next) + 1 + random.ExpFloat64()/hazard {
		defaults++
	}
	return defaults
}
