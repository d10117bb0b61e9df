package portfolio

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Importance sampling draws plainOf in every cycle scenarios from the model
// itself, which keeps the body accurate and every weight below cycle/plainOf
// (Hesterberg 1995). The others come from a mixture of distributions that lean towards
// the ways in which the tail comes about: each shifts the factors and stretches
// the mixing variable, and may tilt the defaults too (Glasserman and Li 2005).
const (
	cycle   = 5
	plainOf = 2
)

// proposal is the distribution from which scenarios are drawn. With no components it is the model's.
type proposal struct {
	components []component
	pairs      *pairs  // nil if there are few design points
	busyYear   year    // a year typical of its work
	theta      float64 // the tilt of a hazard is exp(theta × loss at default)

	points     []designPoint // at which the components aim
	incomplete bool          // the tail has more design points than were looked for
}

type component struct {
	share    float64   // of the scenarios that are not plain
	shift    []float64 // of the independent normals
	stretch  float64   // multiplies the mixing variable
	tilted   bool
	constant float64 // in the log of its likelihood ratio
}

var (
	unchanged = component{stretch: 1}
	usualYear = year{0.5, 1}
)

func isPlain(scenario int) bool { return scenario%cycle < plainOf }

// pick gives a scenario's component, and a second whose shift is added.
func (p *proposal) pick(scenario int, rng *rand.Rand) (first, second *component) {
	switch {
	case len(p.components) == 0 || isPlain(scenario):
		return &unchanged, &unchanged
	case p.pairs != nil && rng.Float64() < pairShare:
		return p.pairs.pick(rng)
	}
	return pickByShare(p.components, rng), &unchanged
}

func pickByShare(components []component, rng *rand.Rand) *component {
	k := 0
	for u := rng.Float64() - components[0].share; u >= 0 && k+1 < len(components); u -= components[k].share {
		k++
	}
	return &components[k]
}

// project gives the product of the component's shift with the independent normals of each lane.
func (c *component) project(b *batch, products *column) {
	*products = column{}
	for source, shift := range c.shift {
		if shift != 0 {
			floats.AddScaled(products[:b.size], shift, b.sources[source][:b.size])
		}
	}
}

// weigh gives the likelihood of each scenario of a batch under the model over that under the proposal.
func (p *proposal) weigh(b *batch, weights []float64) {
	clear(weights)
	var shifted column
	for k := range p.components {
		c := &p.components[k]
		if k == 0 || !p.components[k-1].tilted { // a tilted component has the shift of the next
			c.project(b, &shifted)
		}
		for lane := range weights {
			logRatio := c.constant + shifted[lane] + b.mixing[lane]*(1-1/c.stretch)
			if c.tilted {
				logRatio += b.logTiltRatio[lane]
			}
			weights[lane] += c.share * math.Exp(logRatio)
		}
	}
	if p.pairs != nil {
		p.pairs.mixInto(b, weights)
	}
	for lane, ratio := range weights {
		weights[lane] = cycle / (plainOf + (cycle-plainOf)*ratio)
	}
}

// newProposal aims at the expected shortfall at a level.
func newProposal(m *model, level float64) *proposal {
	const leastTiltRate = 0.4 // below which the idiosyncratic shocks matter too little to pay for a tilt
	points, complete := newDesigner(m, level, math.Inf(1)).points()
	p := &proposal{busyYear: usualYear, points: points, incomplete: !complete}
	if len(points) == 0 {
		return p
	}
	best := points[0]
	p.busyYear = year{max(0.7*floats.Norm(best.sources, 2), usualYear.factor), math.Pow(best.stretch, 0.7)}
	for _, point := range points {
		if p.theta == 0 && point.tiltRate > leastTiltRate {
			p.theta = point.theta
		}
	}
	if m.isMigration() && len(m.singleOut(p.theta, level)) == 0 {
		p.theta = 0
	}
	total := 0.0
	var untilted []component
	for _, point := range points {
		c := component{share: math.Pow(point.loss/best.loss, 6), shift: point.sources, stretch: point.stretch}
		c.constant = -floats.Dot(c.shift, c.shift)/2 - m.mixing.shape*math.Log(c.stretch)
		total += c.share
		untilted = append(untilted, c)
		if p.theta > 0 {
			tilted := c
			tilted.tilted = true
			tilted.share = c.share * 2 / 3
			c.share = c.share / 3
			p.components = append(p.components, tilted)
		}
		p.components = append(p.components, c)
	}
	for k := range p.components {
		p.components[k].share /= total
	}
	for k := range untilted {
		untilted[k].share /= total
	}
	p.pairs = newPairs(untilted)
	return p
}

// tiltsLike reports whether two proposals tilt the defaults about as much.
func (p *proposal) tiltsLike(other *proposal) bool {
	const ratio = 1.25
	return p.theta <= ratio*other.theta && other.theta <= ratio*p.theta
}

// covers reports whether the proposal draws each design point of another proposal nearly as often as the other does.
func (p *proposal) covers(other *proposal) bool {
	const near, lossRatio = 0.5, 1.15
	for _, wanted := range other.points {
		serves := func(own designPoint) bool {
			return own.distance(wanted) < near && lossRatio*own.loss/p.points[0].loss > wanted.loss/other.points[0].loss
		}
		if !slices.ContainsFunc(p.points, serves) {
			return false
		}
	}
	return p.tiltsLike(other)
}
