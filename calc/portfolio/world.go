package portfolio

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/stream"
	"creditsheet/calc/internal/vecrand"
)

// sampler draws the losses of a scenario whose factors are set.
type sampler interface {
	draw(*world) (loss float64)
	accounts() accounts
}

// accounts are the units to which a sampler charges losses.
type accounts struct {
	count int
	// By facility, its account and its loss for each unit charged to that. If nil, each facility is its own account.
	of     []int32
	shares []float64
	fixed  []float64 // by facility, a loss in every scenario on top of what is charged; may be nil
}

// world is one scenario, and the scratch space of one goroutine.
type world struct {
	start   uint64 // in the sequence of random numbers
	source  counter
	rng     *rand.Rand
	sources []float64 // independent normals
	factors []float64
	mixing  float64
	scale   float64

	tilted       bool    // its defaults are drawn at tilted hazards
	logTiltRatio float64 // of their likelihood with the tilt to that without

	// The outcome: the accounts that are charged, with what (if nil, 1 each), and the loss in each period.
	charged []int32
	amounts []float64
	periods []float64

	// For default mode: an obligor has a level if its entry in visits is visit.
	visits     []uint8
	visit      uint8
	defaulted  []int32
	levels     []float32 // of the defaulted, unless the book is plain
	processes  []vecrand.Process
	rates      []float32 // by group, its process's time per unit of level
	logTilts   []float64 // by group
	points     vecrand.Points
	reaches    []float64 // the factors, and what the envelopes need behind them
	unfinished []int32   // the groups whose hazards may be above lastLevel

	// For migration mode: the bounds on a group's thresholds, and who may cross one.
	steps  vecrand.Steps
	movers vecrand.Movers
}

func newWorld(m *model) *world {
	n := max(len(m.Facilities), len(m.Obligors))
	w := &world{
		sources: make([]float64, m.Factors.sources), factors: make([]float64, len(m.Factors.rows)),
		charged: make([]int32, 0, n), amounts: make([]float64, 0, n), periods: make([]float64, len(m.Facilities[0].EarlierPDs)+1),
		visits: make([]uint8, len(m.Obligors)), defaulted: make([]int32, n+1), levels: make([]float32, n+1),
	}
	w.rng = rand.New(&w.source)
	return w
}

// numbers gives the random numbers for a purpose and an item, until the next call.
func (w *world) numbers(purpose, item int) *rand.Rand {
	w.source = counter(w.start + stretch(purpose, item))
	return w.rng
}

// key selects the obligors' own luck in the scenario.
func (w *world) key() vecrand.Key {
	a, b := hash(w.start+stretch(forObligors, 0)), hash(w.start+stretch(forObligors, 1))
	return vecrand.Key{uint32(a), uint32(a >> 32), uint32(b)}
}

// begin draws the state of the world in a scenario.
func (w *world) begin(m *model, p *proposal, seed uint64, scenario int) {
	w.start, w.logTiltRatio = stream.State(seed, uint64(scenario)), 0
	if w.visit++; w.visit == 0 {
		clear(w.visits)
		w.visit++
	}
	clear(w.periods)
	rng := w.numbers(forFactors, 0)
	c := p.pick(scenario, rng)
	for k := range w.sources {
		w.sources[k] = rng.NormFloat64()
	}
	for k, shift := range c.shift {
		w.sources[k] += shift
	}
	m.Factors.mix(w.sources, w.factors)
	if m.Copula.Family != Gaussian {
		x, logScale := m.mixing.draw(rng)
		w.mixing = max(x*math.Exp(logScale)*c.stretch, 1e-300)
	}
	if m.Copula.Family == Clayton && m.linked {
		// Severity follows the normal score of the frailty, which is low in a bad year.
		w.factors[0] = min(max(-normal.Quantile(mathext.GammaIncReg(m.mixing.shape, w.mixing)), -9), 9)
	}
	w.scale, w.tilted = m.scale(w.mixing), c.tilted
}
