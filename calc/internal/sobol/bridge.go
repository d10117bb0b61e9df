package sobol

import (
	"math"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/stream"
)

// Scrambles is the number of independent replicates into which paths fall.
const Scrambles = 16

// Paths is a fixed set of Brownian paths. Each is built as a bridge, the end
// first and then the midpoints, so that the evenest coordinates shape it most.
type Paths struct {
	perScramble int
	keys        [Scrambles]uint64
	plan        []midpoint
}

// midpoint sets the path at a step from its values at two others, 0 being the start.
type midpoint struct {
	at, left, right int
	toRight, sd     float64
}

// NewPaths gives at least count paths of that many steps. They stand in order of
// their scramble, and are evenest when count is a power of two.
func NewPaths(seed uint64, count, steps int) *Paths {
	p := &Paths{perScramble: (count + Scrambles - 1) / Scrambles, plan: []midpoint{{at: steps, sd: math.Sqrt(float64(steps))}}}
	for i := range p.keys {
		p.keys[i] = stream.State(seed, uint64(i))
	}
	for spans := [][2]int{{0, steps}}; len(spans) > 0; spans = spans[1:] {
		if left, right := spans[0][0], spans[0][1]; right-left > 1 {
			at := (left + right) / 2
			toRight := float64(at-left) / float64(right-left)
			p.plan = append(p.plan, midpoint{at: at, left: left, right: right, toRight: toRight, sd: math.Sqrt(toRight * float64(right-at))})
			spans = append(spans, [2]int{left, at}, [2]int{at, right})
		}
	}
	return p
}

// Len is the number of paths, a multiple of Scrambles.
func (p *Paths) Len() int { return p.perScramble * Scrambles }

// Increments fills z, one value per step, with a path's independent standard normal increments.
func (p *Paths) Increments(path int, z []float64) {
	key := p.keys[path/p.perScramble]
	point := uint32(path % p.perScramble)
	level := func(step int) float64 {
		if step == 0 {
			return 0
		}
		return z[step-1]
	}
	for dimension, m := range p.plan {
		z[m.at-1] = (1-m.toRight)*level(m.left) + m.toRight*level(m.right) + m.sd*normal.Quantile(coordinate(key, point, dimension))
	}
	for step := len(z) - 1; step > 0; step-- {
		z[step] -= z[step-1]
	}
}
