package portfolio

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/stream"
	"creditsheet/calc/internal/tally"
	"creditsheet/calc/internal/vecrand"
)

// Scenarios are drawn a batch at a time, each in a lane of its own, and group by
// group. That fills the vectors however few a group's defaults are, and keeps its
// members in the cache. What a scenario gives does not depend on its batch.

// sampler draws the losses of batches. It is shared, and each goroutine gets a draw function of its own.
type sampler interface {
	newDraw() func(*batch)
	accounts() accounts
	// mostLanes is the size of batch that suits it, or that its charges leave room for.
	mostLanes() int
}

// accounts are the units to which a sampler charges losses.
type accounts struct {
	count    int
	postings []posting
	fixed    []float64 // by facility, a loss in every scenario on top of what is charged; may be nil
}

// posting gives a facility's loss for each unit that is charged to an account. Only in the granular
// rest does that loss differ between the whole distribution, or body, and the tail.
type posting struct {
	facility, account int32
	body, tail        float64
}

func (a *accounts) post(facility int32, account int, loss float64) {
	a.postings = append(a.postings, posting{facility: facility, account: int32(account), body: loss, tail: loss})
}

const lanes = vecrand.Lanes

// column is a figure by lane.
type column = [lanes]float64

// batch is some scenarios, and the scratch space of one goroutine.
type batch struct {
	size   int
	starts [lanes]uint64 // in the sequence of random numbers
	source counter
	rng    *rand.Rand

	// The state of the world.
	sources [][]float64 // independent normals, each by lane
	factors [][]float64
	mixing  column
	scales  []column // by tail

	tilted       [lanes]bool // the defaults are drawn at tilted hazards
	logTiltRatio column      // of their likelihood with the tilt to that without
	secondRatios []column    // scratch space of pairs

	// The outcome: the accounts that are charged, with what (if empty, 1 each), the loss, and that in each period.
	charges []tally.Charge
	amounts []float64
	losses  column
	periods []column

	// The outcome of the granular rest: each class's conditional mean and variance,
	// and the rest's loss less its mean, for each unit of variance.
	classMeans, classVariances []column
	surprises                  column

	draw func(*batch)
}

// batchMemory is the most bytes that a batch's charges may take, and its factors.
const batchMemory = 128 << 20

// batchSize gives the lanes that fit, in whole vectors.
func batchSize(m *model, s sampler) int {
	fit := min(s.mostLanes(), batchMemory/(8*(m.Factors.sources+len(m.Factors.rows))), lanes)
	return max(fit/vecrand.Width, 1) * vecrand.Width
}

func newBatch(m *model, s sampler, size int) *batch {
	b := &batch{sources: byLane(m.Factors.sources, size), factors: byLane(len(m.Factors.rows), size), draw: s.newDraw()}
	if dates := len(m.Facilities[0].EarlierPDs); dates > 0 {
		b.periods = make([]column, dates+1)
	}
	b.scales = make([]column, len(m.tails))
	b.rng = rand.New(&b.source)
	return b
}

func byLane(rows, size int) [][]float64 {
	all := make([][]float64, rows)
	for k := range all {
		all[k] = make([]float64, size)
	}
	return all
}

// numbers gives a lane's random numbers for a purpose and an item, until the next call.
func (b *batch) numbers(lane uint8, purpose, item int) *rand.Rand {
	b.source = counter(b.starts[lane] + stretch(purpose, item))
	return b.rng
}

// key selects the obligors' idiosyncratic shocks in a lane.
func (b *batch) key(lane int) vecrand.Key {
	x := hash(b.starts[lane] + stretch(forObligors, 0))
	y := hash(b.starts[lane] + stretch(forObligors, 1))
	return vecrand.Key{uint32(x), uint32(x >> 32), uint32(y)}
}

// weigh gives a mix of a lane's factors.
func (b *batch) weigh(weights []Weight, lane uint8) float64 {
	sum := 0.0
	for _, w := range weights {
		sum += w.Value * b.factors[w.Factor][lane]
	}
	return sum
}

// begin draws the state of the world in each of some scenarios.
func (b *batch) begin(m *model, p *proposal, seed uint64, scenarios []int) {
	b.size = len(scenarios)
	b.charges = b.charges[:0]
	b.amounts = b.amounts[:0]
	b.losses = column{}
	b.logTiltRatio = column{}
	clear(b.periods)
	for lane, scenario := range scenarios {
		b.starts[lane] = stream.State(seed, uint64(scenario))
		rng := b.numbers(uint8(lane), forFactors, 0)
		c, second := p.pick(scenario, rng)
		for _, source := range b.sources {
			source[lane] = rng.NormFloat64()
		}
		for k, shift := range c.shift {
			b.sources[k][lane] += shift
		}
		for k, shift := range second.shift {
			b.sources[k][lane] += shift
		}
		if m.Copula.Family != Gaussian {
			x, logScale := m.mixing.draw(rng)
			b.mixing[lane] = max(x*math.Exp(logScale)*c.stretch, 1e-300)
		}
		for t := range b.scales {
			b.scales[t][lane] = m.scale(b.mixing[lane], tail(t))
		}
		b.tilted[lane] = c.tilted
	}
	for k, row := range m.Factors.rows {
		factor := b.factors[k][:b.size]
		clear(factor)
		for _, w := range row {
			floats.AddScaled(factor, w.Value, b.sources[w.Factor][:b.size])
		}
	}
	if m.Copula.isSkewed() {
		for lane, scale := range b.scales[0][:b.size] {
			b.factors[len(b.factors)-1][lane] = m.skewFactor(scale)
		}
	}
	if m.Copula.Family == Clayton && m.linked {
		// Severity follows the normal score of the frailty, which is low in a bad year.
		for lane, frailty := range b.mixing[:b.size] {
			b.factors[0][lane] = min(max(-normal.Quantile(mathext.GammaIncReg(m.mixing.shape, frailty)), -9), 9)
		}
	}
}
