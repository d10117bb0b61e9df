package portfolio

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// Where many sectors can each lead into the tail, a loss in the tail usually takes a very bad year in one and a
// bad year in another. Half of the scenarios that are aimed then add, to the shift of one design point, a part of
// the shift of a second design point that is picked independently.
const (
	minPointsForPairs = 6
	pairShare         = 0.5
	secondShift       = 0.8
)

// pairs is that half of a proposal.
type pairs struct {
	first, second []component // by design point, each with shares that add up to 1
	// overlaps corrects the product of two likelihood ratios for the shifts' not being at right angles.
	overlaps [][]float64
}

// newPairs gives nil if there are too few design points. components has one for each, not tilted.
func newPairs(components []component) *pairs {
	if len(components) < minPointsForPairs {
		return nil
	}
	p := &pairs{first: components}
	for _, c := range components {
		shift := floats.ScaleTo(make([]float64, len(c.shift)), secondShift, c.shift)
		p.second = append(p.second, component{share: c.share, shift: shift, stretch: 1, constant: -floats.Dot(shift, shift) / 2})
	}
	for _, first := range p.first {
		var row []float64
		for _, second := range p.second {
			row = append(row, math.Exp(-floats.Dot(first.shift, second.shift)))
		}
		p.overlaps = append(p.overlaps, row)
	}
	return p
}

func (p *pairs) pick(rng *rand.Rand) (first, second *component) {
	return pickByShare(p.first, rng), pickByShare(p.second, rng)
}

// mixInto takes each lane's likelihood ratio under the single design points, and makes it that of the whole mixture.
func (p *pairs) mixInto(b *batch, ratios []float64) {
	if b.secondRatios == nil {
		b.secondRatios = make([]column, len(p.second))
	}
	for k := range p.second {
		p.second[k].ratios(b, &b.secondRatios[k])
	}
	floats.Scale(1-pairShare, ratios)
	for j := range p.first {
		var first, second column
		p.first[j].ratios(b, &first)
		for k, overlap := range p.overlaps[j] {
			floats.AddScaled(second[:b.size], overlap, b.secondRatios[k][:b.size])
		}
		for lane := range ratios {
			if first[lane] > 0 { // the second may have overflowed
				ratios[lane] += pairShare * first[lane] * second[lane]
			}
		}
	}
}

// ratios gives the share of a component that is not tilted, times its likelihood ratio in each lane.
func (c *component) ratios(b *batch, ratios *column) {
	c.project(b, ratios)
	for lane, shifted := range ratios[:b.size] {
		ratios[lane] = c.share * math.Exp(c.constant+shifted+b.mixing[lane]*(1-1/c.stretch))
	}
}
