package tranche

import (
	"math"
	"math/rand/v2"

	"creditsheet/calc/firm"
	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/root"
	"creditsheet/calc/internal/stream"
)

// passageSteps is the number of steps to the maturity. Each name's own distribution is
// exact for any number; the steps only resolve how the names move together.
const passageSteps = 20

// walk is a name's distance to default: a Brownian motion with a drift.
type walk struct {
	start, drift float64
	pds          []float64 // of the name's curve
	loading, own float64   // the weights of the common shock and of the name's own
}

func (w walk) pd(t float64) float64 {
	return firm.Firm{Assets: math.Exp(w.start), Debt: 1, Volatility: 1, Drift: w.drift + 0.5}.FirstPassagePD(t)
}

// newWalk starts where the probability of a first passage by the last time is the curve's PD.
func newWalk(m member, times []float64) walk {
	w := walk{drift: m.Drift, pds: m.pds(times)}
	last := len(times) - 1
	gap := func(start float64) float64 { return walk{start: start, drift: w.drift}.pd(times[last]) - w.pds[last] }
	const nearest, furthest = 1e-9, 700
	var err error
	w.start, err = root.Above(gap, nearest, 1, furthest, 1e-12)
	if err != nil || w.pds[last] == 0 {
		w.start = furthest
		if gap(nearest) < 0 {
			w.start = nearest
		}
	}
	return w
}

// firstPassageSamplers steps correlated walks, and finds the crossings between
// steps from the Brownian bridge. A name that crosses at t defaults when its curve's
// PD reaches the walk's PD to t; for a Black-Cox curve that is at t itself.
func (p pricer) firstPassageSamplers(times []float64) func() sampler {
	walks := make([]walk, len(p.pool))
	for i, m := range p.pool {
		walks[i] = newWalk(m, times)
		correlation := m.correlationOr(p.Correlation)
		walks[i].loading = math.Sqrt(correlation)
		walks[i].own = math.Sqrt(1 - correlation)
	}
	return func() sampler {
		s := &passage{dt: times[len(times)-1] / passageSteps}
		s.steps = rand.New(&s.stepSource)
		s.bridges = rand.New(&s.bridgeSource)
		return func(rng *rand.Rand, events []event) []event {
			for k := range s.common {
				for j := range s.common[k] {
					s.common[k][j] = rng.NormFloat64()
				}
			}
			scenario := rng.Uint64()
			for i, w := range walks {
				for n := range p.pool[i].Count {
					if t, crossed := s.cross(w, stream.Mix(scenario+uint64(i)<<32+uint64(n))); crossed {
						events = append(events, locate(i, w.pds, w.pd(t)))
					}
				}
			}
			return events
		}
	}
}

// passage is the state of a scenario. Each name, and each of its bridges, has a
// stream of its own, so that one crossing does not shift the numbers of the rest.
type passage struct {
	dt float64
	// common is the shared part of each step's four shocks: to the end point, to the
	// crossing, and two to its time.
	common                   [passageSteps][4]float64
	stepSource, bridgeSource rand.PCG
	steps, bridges           *rand.Rand
}

func (s *passage) cross(w walk, key uint64) (t float64, crossed bool) {
	s.stepSource.Seed(key, stream.Mix(key))
	from := w.start
	sd := math.Sqrt(s.dt)
	for k := range s.common {
		common := &s.common[k]
		to := from + w.drift*s.dt + sd*(float64(w.loading*common[0])+w.own*s.steps.NormFloat64())
		// The bridge touches 0 with a probability of exp(-depth).
		if depth := 2 * from * to / s.dt; depth < 18 {
			s.bridgeSource.Seed(stream.Mix(key+uint64(k)+1), key)
			shock := func(j int) float64 { return float64(w.loading*common[j]) + w.own*s.bridges.NormFloat64() }
			if y := shock(1); depth <= 0 || normalBelow(y, depth) {
				return s.dt * (float64(k) + hittingShare(from/sd, math.Abs(to)/sd, shock(2), shock(3))), true
			}
		}
		from = to
	}
	return 0, false
}

// normalBelow reports whether N(y) < exp(-depth). A bound on N settles most cases.
func normalBelow(y, depth float64) bool {
	tail := max(-y, 0)
	return depth < 0.7+tail+tail*tail/2 && normal.CDF(y) < math.Exp(-depth)
}

// hittingShare draws the time at which a unit bridge between two distances first
// hits 0, given that it does, from two normals. The odds of that time are inverse
// Gaussian, drawn as by Michael, Schucany and Haas (1976).
func hittingShare(from, to, z1, z2 float64) float64 {
	to = max(to, 1e-12)
	y := z1 * z1 / (2 * from * to)
	ratio := 1 / (1 + y + math.Sqrt(y*(2+y))) // of the odds to their mean, from / to
	if normal.CDF(z2) > 1/(1+ratio) {
		ratio = 1 / ratio
	}
	return from * ratio / (to + from*ratio)
}
