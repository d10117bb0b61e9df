package tranche

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/cir"
	"creditsheet/calc/internal/decay"
	"creditsheet/calc/internal/root"
	"creditsheet/calc/internal/valid"
)

// Factor is a part of the hazard rate that names share: a CIR process with
// exponential jumps. Factors are independent. A name's hazard rate is their
// weighted sum plus a part of its own that fits its curve (17.24); whether that
// part is random does not affect a price.
type Factor struct {
	Start, Mean, Speed, Volatility float64
	JumpRate, JumpMean             float64
}

func (f Factor) process() cir.Process {
	return cir.Process{Mean: f.Mean, Speed: f.Speed, Volatility: f.Volatility, JumpRate: f.JumpRate, JumpMean: f.JumpMean}
}

// commonHazard is minus the log of the survival to t from the factors alone.
func (m Model) commonHazard(weights []float64, t float64) float64 {
	sum := 0.0
	for i, f := range m.Factors {
		alpha, beta := f.process().Affine(weights[i], t)
		sum -= alpha + beta*f.Start
	}
	return sum
}

// WeightError says that a name's Weights leave it a negative hazard rate of its own.
type WeightError struct{ Index int }

func (e *WeightError) Error() string {
	return fmt.Sprintf("the factors alone give name %d a higher hazard rate than its curve has", e.Index+1)
}

// Check reports what Price would find wrong with a market and a model, such as a *WeightError.
func Check(market Market, model Model) error {
	_, err := newPricer(market, model, Options{Scenarios: math.MaxInt})
	return err
}

// setWeights checks the weights that were given, and works out the others.
func (p pricer) setWeights() error {
	if p.Dependence != Intensity {
		return nil
	}
	if len(p.Factors) == 0 || slices.ContainsFunc(p.Factors, func(f Factor) bool {
		return !valid.NonNegative(f.Start, f.Mean, f.Speed, f.Volatility, f.JumpRate, f.JumpMean)
	}) {
		return errors.New("the intensity model needs factors, with no negative parameter")
	}
	times := p.Schedule.Times()
	all := func(weight float64) []float64 { return slices.Repeat([]float64{weight}, len(p.Factors)) }
	for i, m := range p.pool {
		// room is the least own hazard in any period, given a margin for the steps of the curve.
		room := func(weights []float64, margin float64) float64 {
			least, before := math.Inf(1), 0.0
			for _, t := range times {
				own := (1+margin)*m.Hazard.Cumulative(t) - p.commonHazard(weights, t)
				least = min(least, own-before)
				before = own
			}
			return least
		}
		switch given := p.Names[i].Weights; {
		case given == nil:
			most, err := root.Above(func(w float64) float64 { return room(all(w), 0) }, 0, 1, 1e6, 1e-12)
			if err != nil {
				most = 0 // the factors are as good as nil
			}
			p.pool[i].Weights = all(p.Correlation * most)
		case len(given) != len(p.Factors) || !valid.NonNegative(given...):
			return errors.New("a name needs one weight for each factor, and none negative")
		case room(given, 1e-3) < 0:
			return &WeightError{i}
		}
	}
	return nil
}

// intensitySamplers draws the factors, and for each name an exponential threshold
// for its integrated hazard rate (Algorithm 17.4).
func (p pricer) intensitySamplers(times []float64) func() sampler {
	own := make([][]float64, len(p.pool))
	for i, m := range p.pool {
		for _, t := range times {
			own[i] = append(own[i], m.Hazard.Cumulative(t)-p.commonHazard(m.Weights, t))
		}
	}
	last := len(times) - 1
	return func() sampler {
		integrals := make([][]float64, len(times)) // by time, then factor
		for j := range integrals {
			integrals[j] = make([]float64, len(p.Factors))
		}
		hazard := make([]float64, len(times))
		var source rand.PCG
		thresholds := rand.New(&source)
		return func(rng *rand.Rand, events []event) []event {
			for i, f := range p.Factors {
				f.integrate(rng, times, func(j int, integral float64) { integrals[j][i] = integral })
			}
			for i, m := range p.pool {
				source.Seed(rng.Uint64(), rng.Uint64())
				total := own[i][last] + floats.Dot(m.Weights, integrals[last])
				known := false
				for range m.Count {
					threshold := thresholds.ExpFloat64()
					if threshold > total {
						continue
					}
					for j := 0; j <= last && !known; j++ {
						hazard[j] = own[i][j] + floats.Dot(m.Weights, integrals[j])
					}
					events = append(events, locate(i, hazard, threshold))
					known = true
				}
			}
			return events
		}
	}
}

// integrate draws a path by exact steps of at most a month, and gives its integral
// to each time. Within a step the path is taken to revert to the mean in the usual way.
func (f Factor) integrate(rng *rand.Rand, times []float64, set func(j int, integral float64)) {
	process := f.process()
	x := f.Start
	now := 0.0
	integral := 0.0
	for j, t := range times {
		steps := math.Ceil((t-now)*12 - 1e-9)
		dt := (t - now) / max(steps, 1)
		half := decay.EndWeight(f.Speed, dt)
		if f.Speed > 0 {
			integral += (t - now) * (1 - 2*half/dt) * (f.Mean + f.JumpRate*f.JumpMean/f.Speed)
		}
		for range max(int(steps), 1) {
			next := process.Step(rng, x, dt)
			integral = integral + half*(x+next)
			x = next
		}
		set(j, integral)
		now = t
	}
}
