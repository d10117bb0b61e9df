package pool

import (
	"math"
	"sync"

	"creditsheet/calc/internal/normal"
)

// Given the common factor, the survivors' density moves from one date to the next
// by an exact Gaussian convolution over x > 0. On a smooth density the trapezoid
// rule needs very few nodes, so all of its error would come from the barrier.
// There, six nodes off the grid take the place of its first five (the hybrid
// Gauss-trapezoid rule of Alpert 1999, of order 13).
const (
	edgeCount = 6
	firstNode = 5
)

// In grid steps: the Gauss rule for the moments B[r+1](5)/(r+1), B being Bernoulli's polynomials.
var (
	edgeNodes   = [edgeCount]float64{0.08964092126304331, 0.47629681673676333, 1.1511996081133629, 2.0293422022720047, 3.002547652381298, 4.000050720807213}
	edgeWeights = [edgeCount]float64{0.23110107861098944, 0.5397793869525503, 0.7949365368015511, 0.9421195019461738, 0.9923242661429723, 0.999739229545762}
)

// grid says how finely the density is held.
type grid struct {
	perSD float64 // nodes to the standard deviation of a firm's own quarterly move
	taps  int     // nodes that one point spreads to; a multiple of 16
	reach float64 // standard deviations beyond which mass is dropped

	kernels []float64 // the taps of each of the offsets from one node to the next
	pairs   [edgeCount][edgeCount]float64
}

const (
	offsetBits = 8
	offsets    = 1 << offsetBits
)

var (
	pathGrid  = sync.OnceValue(func() *grid { return newGrid(1.5, 16, 4.4) }) // the defaulted fraction to a few in a million
	exactGrid = sync.OnceValue(func() *grid { return newGrid(2.5, 32, 6.5) }) // and to 1e-7
)

func newGrid(perSD float64, taps int, reach float64) *grid {
	g := &grid{perSD: perSD, taps: taps, reach: reach}
	for offset := range offsets + 1 {
		for t := range taps {
			g.kernels = append(g.kernels, normal.PDF((float64(t+1-taps/2)-float64(offset)/offsets)/perSD)/perSD)
		}
	}
	for a, x := range edgeNodes {
		for b, y := range edgeNodes {
			g.pairs[a][b] = math.Exp(x*y/(perSD*perSD)) / perSD
		}
	}
	return g
}

// kernel gives the normal density about x at the taps nodes from first: it lies
// that share of the way from the first taps values of rows to the second.
func (g *grid) kernel(x float64) (first int, rows []float64, share float64) {
	const bias = 1 << 17 // in nodes; it makes truncation round down
	x = (x + bias) * offsets
	whole := int64(x)
	return int(whole>>offsetBits) - bias + 1 - g.taps>>1, g.kernels[int(whole&(offsets-1))*g.taps:], x - float64(whole)
}

// spread adds to a cloud's grid what a mass at x leaves there.
func (g *grid) spread(to *cloud, x, mass float64) {
	first, rows, share := g.kernel(x)
	first -= to.from
	if from, end := max(first, 0), min(first+g.taps, len(to.mass)); from < end {
		targets := to.mass[from:end]
		low := rows[from-first:][:len(targets)]
		high := rows[g.taps+from-first:][:len(targets)]
		byLow := (1 - share) * mass
		byHigh := share * mass
		for i := range targets {
			targets[i] += byLow*low[i] + byHigh*high[i]
		}
	}
}

// gather is the density that the masses on a cloud's grid leave at x.
func (g *grid) gather(c *cloud, x float64) float64 {
	first, rows, share := g.kernel(x)
	first -= c.from
	from := max(first, 0)
	end := min(first+g.taps, len(c.mass))
	if from >= end {
		return 0
	}
	sources := c.mass[from:end]
	byLow := 0.0
	byHigh := 0.0
	low := rows[from-first:][:len(sources)]
	high := rows[g.taps+from-first:][:len(sources)]
	for i, mass := range sources {
		byLow = byLow + mass*low[i]
		byHigh = byHigh + mass*high[i]
	}
	return byLow + share*(byHigh-byLow)
}
