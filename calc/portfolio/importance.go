package portfolio

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// Importance sampling draws plainOf in every cycle scenarios from the model
// itself, which keeps the body accurate and every weight below cycle/plainOf
// (Hesterberg 1995). The others come from a mixture of laws that lean towards
// the ways in which the tail comes about: each shifts the factors and stretches
// the mixing variable, and may tilt the defaults too (Glasserman and Li 2005).
const (
	cycle   = 5
	plainOf = 2
)

// proposal is the law from which scenarios are drawn. With no components it is the model's.
type proposal struct {
	components []component
	busyYear   year    // a year typical of its work
	theta      float64 // the tilt of a hazard is exp(theta × loss at default)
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

func (p *proposal) pick(scenario int, rng *rand.Rand) *component {
	if len(p.components) == 0 || isPlain(scenario) {
		return &unchanged
	}
	k := 0
	for u := rng.Float64() - p.components[0].share; u >= 0 && k+1 < len(p.components); u -= p.components[k].share {
		k++
	}
	return &p.components[k]
}

// weigh gives the likelihood of each scenario of a batch under the model over that under the proposal.
func (p *proposal) weigh(b *batch, weights []float64) {
	clear(weights)
	for k := range p.components {
		c := &p.components[k]
		var shifted column
		for source, shift := range c.shift {
			floats.AddScaled(shifted[:b.size], shift, b.sources[source][:b.size])
		}
		for lane := range weights {
			logRatio := c.constant + shifted[lane] + b.mixing[lane]*(1-1/c.stretch)
			if c.tilted {
				logRatio += b.logTiltRatio[lane]
			}
			weights[lane] += c.share * math.Exp(logRatio)
		}
	}
	for lane, ratio := range weights {
		weights[lane] = cycle / (plainOf + (cycle-plainOf)*ratio)
	}
}

// newProposal aims at the expected shortfall at a level.
func newProposal(m *model, level float64, mayTilt bool) *proposal {
	const leastTiltRate = 0.4 // below which the defaults' own luck matters too little to pay for a tilt
	p := &proposal{busyYear: usualYear}
	points := newDesigner(m, level).points()
	if len(points) == 0 {
		return p
	}
	best := points[0]
	p.busyYear = year{max(0.7*floats.Norm(best.sources, 2), usualYear.factor), math.Pow(best.stretch, 0.7)}
	for _, point := range points {
		if mayTilt && p.theta == 0 && point.tiltRate > leastTiltRate {
			p.theta = point.theta
		}
	}
	total := 0.0
	for _, point := range points {
		c := component{share: math.Pow(point.loss/best.loss, 6), shift: point.sources, stretch: point.stretch}
		c.constant = -floats.Dot(c.shift, c.shift)/2 - m.mixing.shape*math.Log(c.stretch)
		if total += c.share; p.theta > 0 {
			tilted := c
			tilted.tilted, tilted.share, c.share = true, c.share*2/3, c.share/3
			p.components = append(p.components, tilted)
		}
		p.components = append(p.components, c)
	}
	for k := range p.components {
		p.components[k].share /= total
	}
	return p
}
