package pool

import (
	"math"
	"slices"

	"creditsheet/calc/internal/valid"
	"creditsheet/calc/internal/vector"
)

// scheme is a pool with its distances in grid steps.
type scheme struct {
	*grid
	drift, common float64 // per quarter; common is the standard deviation of the factor's move

	// The distribution of the distances on the first date, but for the drift and the factor.
	density, below  func(x float64) float64
	lowest, highest float64 // of the distances that hold any mass
}

// newScheme prepares a pool with no quotes left. Tables of the starting distribution repay
// their cost when there are many groups and paths.
func newScheme(p Structural, g *grid, tables bool) *scheme {
	step := math.Sqrt((1-p.Correlation)*Quarter) / g.perSD
	s := &scheme{grid: g, drift: p.drift() * Quarter / step, common: math.Sqrt(p.Correlation*Quarter) / step, lowest: math.Inf(1), highest: math.Inf(-1)}
	type hump struct{ weight, centre, overSD float64 }
	var humps []hump
	total := 0.0
	for _, group := range p.Groups {
		total += group.Weight
		if valid.Finite(group.Distance) {
			centre := group.Distance / step
			sd := math.Hypot(g.perSD, group.SD/step)
			humps = append(humps, hump{group.Weight, centre, 1 / sd})
			s.lowest = min(s.lowest, centre-(g.reach+1)*sd)
			s.highest = max(s.highest, centre+(g.reach+1)*sd)
		}
	}
	if len(humps) == 0 {
		s.lowest, s.highest = 0, 1
	}
	s.density = func(x float64) (sum float64) {
		for _, h := range humps {
			sum += h.weight * h.overSD * bell.at((x-h.centre)*h.overSD)
		}
		return sum / total
	}
	s.below = func(x float64) (sum float64) {
		for _, h := range humps {
			sum += h.weight * sigmoid.at((x-h.centre)*h.overSD)
		}
		return sum / total
	}
	if tables {
		intervals := int(128 * (s.highest - s.lowest))
		s.density = tabulate(s.lowest, s.highest, intervals, s.density).at
		s.below = tabulate(s.lowest, s.highest, intervals, s.below).at
	}
	return s
}

// cloud is the mass of the survivors at one date.
type cloud struct {
	edge [edgeCount]float64
	from int       // the node of mass[0], at least firstNode
	mass []float64 // at consecutive nodes
}

// walker is a scheme with scratch space for one thread.
type walker struct {
	*scheme
	now, next             cloud
	moves, falls          []float64
	weights, padded, sqrt []float64
}

func (s *scheme) walker() *walker { return &walker{scheme: s, weights: make([]float64, s.taps)} }

func resize(x []float64, n int) []float64 { return slices.Grow(x[:0], n)[:n] }

// walk fills defaulted with the fraction at each quarter, given the factor's standard normal moves.
func (w *walker) walk(z, defaulted []float64) {
	n := len(z)
	w.moves = resize(w.moves, n)
	w.falls = resize(w.falls, n)
	for k := len(w.sqrt); k <= n; k++ {
		w.sqrt = append(w.sqrt, math.Sqrt(float64(k)))
	}
	// falls[k] is the furthest that drift and factor take a firm down after date k.
	for k, fall := n-1, 0.0; k >= 0; k-- {
		w.moves[k] = w.drift + w.common*z[k]
		w.falls[k] = fall
		fall = max(fall, 0) - w.moves[k]
	}
	sum, shift := 0.0, 0.0
	for k, move := range w.moves {
		if k == 0 {
			sum = w.below(-move)
		} else {
			sum += w.defaults(move) // and not what the grid has lost, as mass also leaves by the top
		}
		defaulted[k] = min(sum, 1)
		if k == n-1 {
			break
		}
		// Keep only the nodes that mass can have reached, and from which it can still default.
		shift += move
		widening := w.reach * w.perSD * (w.sqrt[k+1] - 1)
		top := min(w.highest+shift+widening, w.falls[k]+w.reach*w.perSD*w.sqrt[n-1-k]+1)
		w.next.from = max(int(w.lowest+shift-widening), firstNode)
		w.next.mass = resize(w.next.mass, max(int(top)+1-w.next.from, 0))
		if k == 0 {
			w.start(move)
		} else {
			w.convolve(move)
			w.convolveEdge(move)
		}
		w.now, w.next = w.next, w.now
	}
}

func (w *walker) start(move float64) {
	for a, x := range edgeNodes {
		w.next.edge[a] = edgeWeights[a] * w.density(x-move)
	}
	for i := range w.next.mass {
		w.next.mass[i] = w.density(float64(w.next.from+i) - move)
	}
}

// defaults is the mass that a move takes below the barrier.
func (w *walker) defaults(move float64) (sum float64) {
	overSD := 1 / w.perSD
	for a, x := range edgeNodes {
		sum += w.now.edge[a] * sigmoid.at(-(x+move)*overSD)
	}
	x := float64(w.now.from) + move
	for _, mass := range w.now.mass {
		if x > float64(w.taps/2) {
			break
		}
		sum += mass * sigmoid.at(-x*overSD)
		x++
	}
	return sum
}

// convolve sets the grid's next masses from its present ones.
func (w *walker) convolve(move float64) {
	first, rows, share := w.kernel(float64(w.next.from) - move)
	for t := range w.weights {
		w.weights[t] = rows[t] + share*(rows[w.taps+t]-rows[t])
	}
	// next.mass[i] takes padded[i:i+taps], where padded[0] is now.mass[first].
	out := w.next.mass
	first -= w.now.from
	w.padded = resize(w.padded, len(out)+w.taps)
	clear(w.padded)
	if first < len(w.now.mass) && -first < len(w.padded) {
		copy(w.padded[max(-first, 0):], w.now.mass[max(first, 0):])
	}
	clear(out)
	for t := 0; t < w.taps; t += vector.Taps {
		vector.Correlate(out, w.padded[t:], (*[vector.Taps]float64)(w.weights[t:]))
	}
}

// convolveEdge adds the mass that moves to and from the nodes off the grid.
func (w *walker) convolveEdge(move float64) {
	w.betweenEdgeNodes(move)
	for a, x := range edgeNodes {
		w.next.edge[a] = edgeWeights[a] * (w.next.edge[a] + w.gather(&w.now, x-move))
		w.spread(&w.next, x+move, w.now.edge[a])
	}
}

// betweenEdgeNodes sets next.edge to the density that arrives from now.edge. As
// n(y + m - x) = n(y + m) n(m - x) exp(x y)/n(m), 13 values of n serve all 36 pairs.
func (w *walker) betweenEdgeNodes(move float64) {
	overSD := 1 / w.perSD
	if math.Abs(move*overSD) > 9 {
		clear(w.next.edge[:])
		return
	}
	var m [edgeCount]float64
	for b, y := range edgeNodes {
		m[b] = w.now.edge[b] * bell.at((y+move)*overSD)
	}
	scale := 1 / bell.at(move*overSD)
	for a, x := range edgeNodes {
		k := &w.pairs[a]
		w.next.edge[a] = scale * bell.at((move-x)*overSD) * ((k[0]*m[0] + k[1]*m[1] + k[2]*m[2]) + (k[3]*m[3] + k[4]*m[4] + k[5]*m[5]))
	}
}
