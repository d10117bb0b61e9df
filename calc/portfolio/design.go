package portfolio

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/root"
	"creditsheet/calc/internal/steady"
	"creditsheet/calc/internal/valid"
)

// designPoint is a likely way to a loss in the tail: of all states of the world
// and tilts of the defaults that are as improbable as the tail, one with a
// locally greatest mean loss. How good it is bears on the variance of a
// simulation, never on its mean.
type designPoint struct {
	sources  []float64
	score    float64 // of the mixing variable, high in a bad year
	stretch  float64 // that takes the mixing variable's median there
	theta    float64
	tiltRate float64 // the part of the improbability, as a log, that is due to the tilt
	loss     float64
}

// delegate stands for count obligors in the search.
type delegate struct {
	count, loss   float64
	offset, slope float64
	weights       []Weight
	tail          tail

	pd, onFactor, onScore float64 // at the current point, with its derivatives
}

type designer struct {
	*model
	delegates []delegate
	largest   float64 // of the delegates' losses
	rate      float64 // half the squared normal score of the tail
	factors   []float64
}

const (
	minDelegates       = 600
	delegatesPerFactor = 12
	// The search starts from the factors a round at a time, and goes on while a third of the starts find a new design point.
	startsPerRound = 12
	maxStarts      = 17 * startsPerRound
	// designCorrelation caps the correlations, as a conditional PD that is nearly a step has no slope to follow.
	designCorrelation = 0.8
)

// newDesigner takes no obligor's loss as greater than maxLoss.
func newDesigner(m *model, level, maxLoss float64) *designer {
	score := normal.PDF(normal.Quantile(level)) / (1 - level)
	d := &designer{model: m, rate: score * score / 2, factors: make([]float64, len(m.Factors.rows))}
	// Obligors are sampled evenly by the standard deviation of their loss, so large ones stand for themselves.
	sizes := make([]float64, len(m.Obligors))
	for i := range sizes {
		pd := m.worstPD(i)
		sizes[i] = min(m.lossAtDefault(i), maxLoss) * math.Sqrt(pd*(1-pd)) * m.Obligors[i].members()
	}
	delegates := max(minDelegates, delegatesPerFactor*min(len(d.factors), maxStarts))
	step := steady.Sum(sizes) / float64(delegates)
	filled := step / 2
	for i, size := range sizes {
		count := m.Obligors[i].members()
		if size < step && len(sizes) > delegates {
			filled += size
			if filled < step {
				continue
			}
			filled -= step
			count *= step / size
		}
		if size > 0 {
			rho := min(m.Obligors[i].Correlation, designCorrelation)
			loss := min(m.lossAtDefault(i), maxLoss)
			d.delegates = append(d.delegates, delegate{count: count, loss: loss, offset: m.offset(m.worstPD(i), rho, m.tailOf(i)), slope: m.slope(rho), weights: m.economicWeights(i), tail: m.tailOf(i)})
			d.largest = max(d.largest, loss)
		}
	}
	return d
}

// points gives the distinct design points that matter, the best first. The search starts from
// an average year, and from a bad year of each large factor. complete is false if it gave up
// while it was still finding new points.
func (d *designer) points() (points []designPoint, complete bool) {
	if len(d.delegates) == 0 {
		return nil, true
	}
	bestLoss := 0.0
	findsMore := func(start []float64) bool {
		p, isNew := d.search(designPoint{sources: start}, points)
		if isNew {
			points = append(points, p)
			bestLoss = max(bestLoss, p.loss)
		}
		return isNew && p.loss >= bestLoss/2
	}
	findsMore(make([]float64, d.Factors.sources))
	complete = true
	started := 0
	for round := range slices.Chunk(d.largestFactors(), startsPerRound) {
		if started >= maxStarts {
			complete = false
			break
		}
		found := 0
		for _, factor := range round {
			start := make([]float64, d.Factors.sources)
			d.Factors.addTo(start, math.Sqrt(2*d.rate), []Weight{{factor, 1}})
			found += isTrue(findsMore(start))
		}
		started += len(round)
		if 3*found < len(round) {
			break
		}
	}
	slices.SortStableFunc(points, func(a, b designPoint) int { return cmp.Compare(b.loss, a.loss) })
	return slices.DeleteFunc(points, func(p designPoint) bool { return p.loss < bestLoss/2 }), complete
}

func (d *designer) largestFactors() []int {
	if d.Factors.sources == 1 {
		return nil
	}
	sizes := make([]float64, len(d.factors))
	order := []int(nil)
	for _, o := range d.delegates {
		for _, w := range o.weights {
			sizes[w.Factor] += o.count * o.loss * o.slope * math.Abs(w.Value) * math.Sqrt(normal.CDF(o.offset))
		}
	}
	for factor, size := range sizes {
		if size > 0 {
			order = append(order, factor)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
	return order
}

func (p designPoint) distance(q designPoint) float64 {
	return math.Hypot(floats.Distance(p.sources, q.sources, 2), p.score-q.score)
}

// search iterates the condition that a design point meets: it is the gradient,
// over the state of the world, of the conditional cumulant function at theta.
func (d *designer) search(p designPoint, known []designPoint) (_ designPoint, isNew bool) {
	for range 25 {
		d.moveTo(p)
		excess := func(logTheta float64) float64 {
			q := d.tilt(math.Exp(logTheta) / d.largest)
			return math.Log((q.tiltRate+(floats.Dot(q.sources, q.sources)+q.score*q.score)/2)/d.rate + 1e-300)
		}
		// With no root the tail is not that improbable, and the highest tilt will do.
		const lowest, highest = -25, 4
		logTheta, err := root.Brent(excess, lowest, highest, 0.005)
		if err != nil {
			logTheta = highest
		}
		next := d.tilt(math.Exp(logTheta) / d.largest)
		moved := next.distance(p)
		const damping = 0.3
		floats.Scale(1-damping, next.sources)
		floats.AddScaled(next.sources, damping, p.sources)
		next.score = (1-damping)*next.score + damping*p.score
		p = next
		if slices.ContainsFunc(known, func(q designPoint) bool { return p.distance(q) < 0.7 }) {
			return p, false
		}
		if moved < 0.02 {
			break
		}
	}
	p.stretch = 1
	if d.Copula.Family != Gaussian {
		p.stretch = d.mixingAt(p.score) / d.mixingAt(0)
	}
	return p, p.loss > 0 && p.stretch > 0 && valid.NonNegative(p.loss+p.stretch+floats.Norm(p.sources, 2))
}

// moveTo finds the delegates' conditional PDs and their derivatives.
func (d *designer) moveTo(p designPoint) {
	const step = 0.01
	d.Factors.mix(p.sources, d.factors)
	mixing := d.mixingAt(p.score)
	nextMixing := d.mixingAt(p.score + step)
	for i := range d.delegates {
		o := &d.delegates[i]
		scale := d.scale(mixing, o.tail)
		growth := (d.scale(nextMixing, o.tail) - scale) / step
		fromSkew := math.Hypot(1, o.slope) * d.skewFactor(scale)
		index := o.offset*scale + o.slope*weigh(o.weights, d.factors) + fromSkew
		o.pd = min(max(d.link.pd(index), 1e-100), 1-1e-12)
		density := normal.PDF(index)
		if d.Copula.Family == Clayton {
			density = math.Exp(index)
		}
		o.onFactor = density * o.slope
		o.onScore = 0
		if density > 0 {
			o.onScore = density * (o.offset - fromSkew/scale) * growth
		}
	}
}

// tilt gives the gradient of the cumulant function at theta, with the rate and the mean loss of that tilt.
func (d *designer) tilt(theta float64) designPoint {
	p := designPoint{sources: make([]float64, d.Factors.sources), theta: theta}
	clear(d.factors)
	for i := range d.delegates {
		o := &d.delegates[i]
		gain := math.Expm1(theta * o.loss)
		moment := 1 + o.pd*gain
		tilted := o.pd * (1 + gain) / moment
		p.loss += o.count * o.loss * tilted
		p.tiltRate += o.count * (theta*o.loss*tilted - math.Log1p(o.pd*gain))
		p.score += o.count * gain / moment * o.onScore
		for _, w := range o.weights {
			d.factors[w.Factor] += o.count * gain / moment * o.onFactor * w.Value
		}
	}
	for factor, slope := range d.factors {
		d.Factors.addTo(p.sources, slope, []Weight{{factor, 1}})
	}
	return p
}
