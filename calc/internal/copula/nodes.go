package copula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/legendre"
	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/root"
)

// Node is a state with its weight in a quadrature. The weights add up to 1.
type Node struct {
	State
	Weight float64
}

// Options says what the nodes must resolve. With the zero value the probability
// of any set of outcomes is right to about 1e-8.
type Options struct {
	// Coarse gives fewer nodes: enough for the means of continuous payoffs, such as tranche losses.
	Coarse bool
	// Granular is for functions of the conditional PDs alone, as in a large pool: the Counts do not matter.
	Granular bool
	// Kinks are values of the conditional mean loss at which the integrand is not
	// smooth. Losses then gives each group's loss if all of its names default.
	Kinks, Losses []float64
}

// Nodes gives a quadrature over the common factors. It is made of Gauss-Legendre
// panels that narrow where the conditional distribution of the defaults changes fast, so
// it keeps its accuracy for any number of names and any correlation. Under
// StudentT, which has two factors, there are some 50 times as many nodes.
func (m *Model) Nodes(o Options) []Node {
	switch {
	case m.comonotone:
		return m.steps(1)
	case m.Family == Mixed:
		return append(m.steps(m.Weight), Node{State{Scale: 1}, 1 - m.Weight})
	case m.Family == StudentT:
		return m.overScale(o)
	}
	return m.overFactor(1, 1, o)
}

// steps gives a comonotone node between each two PDs.
func (m *Model) steps(weight float64) []Node {
	levels := []float64{0, 1}
	for _, g := range m.groups {
		levels = append(levels, g.pd)
	}
	slices.Sort(levels)
	var nodes []Node
	for i, level := range levels[1:] {
		if width := level - levels[i]; width > 0 {
			nodes = append(nodes, Node{State{Z: -normal.Quantile(level - width/2), Scale: 1, Comonotone: true}, weight * width})
		}
	}
	return nodes
}

// overFactor gives the nodes over Z at one scale, with weights that add up to weight.
func (m *Model) overFactor(scale, weight float64, o Options) []Node {
	if !slices.ContainsFunc(m.groups, func(g group) bool { return g.slope > 0 }) {
		return []Node{{State{Scale: scale}, weight}}
	}
	bounds := m.noiseBounds()
	a := axis{
		Options: o, groups: m.groups, distribution: m.factor(), weight: weight, damping: 1,
		pds: func(z float64, pd []float64) { m.ConditionalPDs(State{Z: z, Scale: scale}, pd) },
		// No panel may be too wide for the rise of any one group's PD.
		reach: func(z float64) float64 {
			end := math.Inf(1)
			for i, g := range m.groups {
				lo := bounds[i][0]
				hi := bounds[i][1]
				if y := g.centre(scale) + g.slope*z; g.slope > 0 && y < hi && !math.IsInf(y, 0) {
					end = min(end, z+(max(g.noise.reach(max(y, 2*lo)), lo)-y)/g.slope)
				}
			}
			return end
		},
	}
	return a.nodes(func(z float64) State { return State{Z: z, Scale: scale} })
}

// noiseBounds gives the bounds of each group's noise.
func (m *Model) noiseBounds() [][2]float64 {
	bounds := make([][2]float64, len(m.groups))
	for i, g := range m.groups {
		if i > 0 && g.noise == m.groups[i-1].noise {
			bounds[i] = bounds[i-1]
		} else {
			bounds[i][0], bounds[i][1] = g.noise.bounds()
		}
	}
	return bounds
}

// overScale gives the nodes of StudentT: over Z at each node of the chi-square.
func (m *Model) overScale(o Options) []Node {
	names := 0.0
	flattest := math.Inf(1)
	for _, g := range m.groups {
		names = names + g.count
		flattest = min(flattest, g.slope)
	}
	a := axis{
		Options: o, groups: m.groups, distribution: logGamma{m.DegreesOfFreedom / 2, 1}, weight: 1,
		// The mean over Z blurs the dependence on the scale, as fewer names would.
		damping: 1 / (1 + names*flattest*flattest/2),
		reach:   m.scaleReach,
		pds: func(x float64, pd []float64) {
			for i, g := range m.groups {
				pd[i] = normal.CDF(g.centre(math.Exp(x/2)) / math.Hypot(1, g.slope))
			}
		},
	}
	if o.Granular && flattest > 0 {
		a.Granular = false
		a.Kinks = nil
		a.damping = 2 / (names * max(flattest*flattest, 1e-5))
	}
	var nodes []Node
	for _, outer := range a.nodes(func(x float64) State { return State{Scale: math.Exp(x / 2)} }) {
		nodes = append(nodes, m.overFactor(outer.Scale, outer.Weight, o)...)
	}
	return nodes
}

// axis is one factor to integrate over.
type axis struct {
	Options
	groups       []group
	distribution distribution
	weight       float64 // of all its nodes together
	damping      float64 // multiplies the counts
	pds          func(x float64, pd []float64)
	reach        func(x float64) float64 // the furthest end of a panel from x
}

const (
	panelNodes = 16
	negligible = 1e-15 // the weight of a node that is left out
)

var abscissas, weights = legendre.Rule(panelNodes)

// nodes lays panels from the lower bound to the upper, each as wide as it may be.
func (a axis) nodes(state func(x float64) State) []Node {
	nodes := make([]Node, 0, 8*panelNodes)
	from := make([]float64, len(a.groups))
	to := make([]float64, len(a.groups))
	x, last := a.distribution.bounds()
	total := 0.0
	for a.pds(x, from); x < last; from, to = to, from {
		least := x + 1e-12*(1+math.Abs(x))
		end := max(min(a.distribution.reach(x), a.reach(x), last), least)
		for a.pds(end, to); end > least; a.pds(end, to) {
			span := a.span(from, to) / a.leeway(x, end)
			if !(span > 1) {
				break
			}
			end = x + (end-x)*min(0.95/span, 0.85)
		}
		end = a.stopAtKink(x, end, from, to, least)
		for i, u := range abscissas {
			at := x + (end-x)*u
			w := (end - x) * weights[i] * a.distribution.density(at)
			nodes = append(nodes, Node{state(at), w})
			total = total + w
		}
		x = end
	}
	for i := range nodes {
		nodes[i].Weight *= a.weight / total
	}
	return slices.DeleteFunc(nodes, func(n Node) bool { return n.Weight < negligible })
}

// leeway lets a panel span more where little probability lies.
func (a axis) leeway(from, to float64) float64 {
	density := a.weight * a.distribution.density(min(max(0, from), to)) * (to - from + 1)
	leeway := 1 + max(-math.Log(density+1e-300)-3, 0)/10
	if a.Coarse {
		return 1.6 * leeway
	}
	return leeway
}

// span measures the change in the distribution of the defaults between two sets of PDs,
// where 1 is as much as a panel resolves. That is 8 standard deviations, by the
// Hellinger distance, or less where the first default or the last survivor appears.
func (a axis) span(from, to []float64) float64 {
	if a.Granular {
		return 0
	}
	var distance, names, before, after float64
	for i, g := range a.groups {
		n := g.count * a.damping
		p := from[i]
		q := to[i]
		distance += n * 8 * (1 - math.Sqrt(p*q) - math.Sqrt((1-p)*(1-q)))
		names = names + n
		before = before + n*p
		after = after + n*q
	}
	const few = 0.01
	defaults := math.Log((after + few) / (before + few))
	survivors := math.Log((names - after + few) / (names - before + few))
	return max(math.Sqrt(max(distance, 0))/8, math.Abs(defaults)/6, math.Abs(survivors)/6)
}

// stopAtKink ends the panel at its first kink beyond least, and updates to.
func (a axis) stopAtKink(x, end float64, from, to []float64, least float64) float64 {
	for _, kink := range a.Kinks {
		if (floats.Dot(from, a.Losses)-kink)*(floats.Dot(to, a.Losses)-kink) >= 0 {
			continue
		}
		gap := func(x float64) float64 { a.pds(x, to); return floats.Dot(to, a.Losses) - kink }
		if at, err := root.Brent(gap, x, end, 1e-13); err == nil && at > least {
			end = at
		}
		a.pds(end, to)
	}
	return end
}
