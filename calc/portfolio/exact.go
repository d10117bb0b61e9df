package portfolio

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"creditsheet/calc/internal/copula"
	"creditsheet/calc/internal/lossdist"
	"creditsheet/calc/internal/parallel"
	"creditsheet/calc/internal/valid"
)

// Exact gives the loss distribution of a book with one factor and fixed losses,
// under its own copula: by recursion at each node of a quadrature over the
// factor. A loss between two points of the grid is shared between them, so that
// the mean is kept. EL and SD do not depend on the grid.
func Exact(ctx context.Context, b Book, o GridOptions) (*Grid, error) {
	if err := errors.Join(b.check(o.Levels), o.check()); err != nil {
		return nil, err
	}
	e, err := newExact(b)
	if err != nil {
		return nil, err
	}
	g := &Grid{Unit: cmp.Or(o.Unit, 1), certain: e.certain, distribution: lossdist.Distribution{P: []float64{1}}}
	if len(e.groups) == 0 {
		g.measure(0, 0, o.Levels)
		return g, nil
	}
	if e.tooSlowForNodes(o.Seconds) {
		return nil, ErrTooSlow
	}
	if err := e.integrate(ctx); err != nil {
		return nil, err
	}
	if o.Unit == 0 {
		g.Unit = e.chooseUnit(o.Seconds)
	}
	if o.Seconds > 0 && e.seconds(g.Unit) > o.Seconds || e.total/g.Unit > mostPoints {
		return nil, ErrTooSlow
	}
	if err := e.recurse(ctx, g, o); err != nil {
		return nil, err
	}
	g.measure(e.mean, e.variance, o.Levels)
	return g, nil
}

// mostPoints bounds the memory of a grid.
const mostPoints = 1 << 23

func (o GridOptions) check() error {
	if !valid.NonNegative(o.Unit) {
		return errors.New("the loss unit must be finite and not negative")
	}
	return nil
}

// exact is a book as groups of obligors with the same PD, correlation and loss, the smallest losses first.
type exact struct {
	copula         copula.Copula
	groups         []copula.Group
	losses         []float64
	degrees        []float64 // of freedom, by group; only under GroupedT
	certain, total float64

	joined         *copula.Model
	nodes          []copula.Node
	mean, variance float64
	// The work of the recursion at a unit of 1, and the part that does not depend on the unit.
	work, overhead float64
}

func newExact(b Book) (*exact, error) {
	if slices.ContainsFunc(b.Facilities, func(f Facility) bool { return f.LGDSD+f.CCFSD*f.Undrawn > 0 }) {
		return nil, notApplicable("it needs a fixed LGD and EAD")
	}
	if b.Copula.Family != Clayton && !b.hasOneFactor() {
		return nil, notApplicable("it needs a single factor")
	}
	type kind struct{ loss, pd, correlation, degrees float64 }
	type name struct {
		kind
		count int
	}
	var names []name
	m := newOneFactorModel(b)
	e := &exact{copula: b.Copula.oneFactor()}
	for i, o := range b.Obligors {
		n := name{kind{correlation: o.Correlation}, max(o.Count, 1)}
		if b.Copula.Family == GroupedT {
			n.degrees = o.DegreesOfFreedom
		}
		for _, k := range m.facilitiesOf(i) {
			switch f := &b.Facilities[k]; {
			case f.PD == 1:
				e.certain += f.EAD * f.LGD
			case f.PD == 0 || f.EAD*f.LGD == 0:
			case n.pd > 0 && n.pd != f.PD:
				return nil, notApplicable("it needs one PD for each obligor")
			default:
				n.loss += f.EAD * f.LGD
				n.pd = f.PD
			}
		}
		e.total += n.loss
		n.loss /= o.members()
		if n.loss > 0 {
			names = append(names, n)
		}
	}
	slices.SortFunc(names, func(a, b name) int {
		return cmp.Or(cmp.Compare(a.loss, b.loss), cmp.Compare(a.pd, b.pd), cmp.Compare(a.correlation, b.correlation), cmp.Compare(a.degrees, b.degrees))
	})
	for i, n := range names {
		if i == 0 || n.kind != names[i-1].kind {
			e.groups = append(e.groups, copula.Group{PD: n.pd, Correlation: n.correlation})
			e.losses = append(e.losses, n.loss)
			if b.Copula.Family == GroupedT {
				e.degrees = append(e.degrees, n.degrees)
			}
		}
		e.groups[len(e.groups)-1].Count += n.count
	}
	return e, nil
}

// hasOneFactor reports whether the obligors' mixes of the factors are all the same variable.
func (b Book) hasOneFactor() bool {
	factors := b.Factors.orOne()
	var first, last []Weight
	for _, o := range b.Obligors {
		weights, err := factors.unit(o.Weights)
		if err != nil {
			return false
		}
		if o.Correlation == 0 || slices.Equal(weights, last) {
			continue
		}
		last = weights
		if first == nil {
			first = weights
		}
		if factors.Variance(slices.Concat(first, weights)) < 4-1e-9 {
			return false
		}
	}
	return true
}

// Rough CPU seconds of the steps.
const (
	secondsPerPD    = 40e-9
	secondsPerTerm  = 12e-9
	secondsPerPoint = 0.35e-9
)

// tooSlowForNodes spares a large book the search for nodes, whose number grows with the root of the names.
func (e *exact) tooSlowForNodes(seconds float64) bool {
	names := 0
	for _, g := range e.groups {
		names += g.Count
	}
	nodes := 100 + 3*math.Sqrt(float64(names))
	if e.copula.Family == copula.StudentT {
		nodes *= 40
	}
	return seconds > 0 && 5*nodes*float64(len(e.groups))*secondsPerPD > seconds
}

// integrate finds the nodes, the moments, and the size of the recursion.
func (e *exact) integrate(ctx context.Context) error {
	if e.degrees != nil {
		e.joined = copula.JoinGrouped(e.groups, e.degrees)
	} else {
		e.joined = e.copula.Join(e.groups)
	}
	e.nodes = e.joined.Nodes(copula.Options{})
	for i, g := range e.groups {
		e.mean += float64(g.Count) * g.PD * e.losses[i]
	}
	pds := make([]float64, len(e.groups))
	for _, n := range e.nodes {
		if err := ctx.Err(); err != nil {
			return err
		}
		e.joined.ConditionalPDs(n.State, pds)
		var mean, variance, width float64
		for i, pd := range pds {
			count := float64(e.groups[i].Count)
			loss := e.losses[i]
			terms := min(count+1, 6+15*math.Sqrt(count*pd*(1-pd)))
			e.work += terms * width
			e.overhead = e.overhead + secondsPerPD + terms*secondsPerTerm
			mean += count * pd * loss
			variance += count * pd * (1 - pd) * loss * loss
			width = min(width+terms*loss, 3*loss+14*math.Sqrt(variance))
		}
		e.work += 4 * (mean + width)
		e.variance += n.Weight * (variance + (mean-e.mean)*(mean-e.mean))
	}
	return nil
}

func (e *exact) seconds(unit float64) float64 { return e.overhead + e.work/unit*secondsPerPoint }

// chooseUnit gives the unit on which all losses lie if that is cheap enough. Otherwise
// it gives a round one that is small beside the SD, and adds little to the variance.
func (e *exact) chooseUnit(seconds float64) float64 {
	added := func(unit float64) (variance float64) {
		for i, g := range e.groups {
			_, part := math.Modf(e.losses[i] / unit)
			variance += float64(g.Count) * g.PD * part * (1 - part) * unit * unit
		}
		return variance
	}
	unit := roundDown(max(math.Sqrt(e.variance)/30, 4*e.total/mostPoints))
	for added(unit) > e.variance/500 && e.total/unit < mostPoints {
		unit = roundDown(0.9 * unit)
	}
	if common := commonUnit(e.losses, e.total/mostPoints); common >= unit || common > 0 && e.seconds(common) <= cmp.Or(seconds/5, 1) {
		return common
	}
	// A small book can have a much finer grid for next to nothing.
	for finer := roundDown(0.9 * unit); e.seconds(finer)-e.overhead < 0.02 && e.total/finer < 1<<20; finer = roundDown(0.9 * finer) {
		unit = finer
	}
	return unit
}

func (e *exact) recurse(ctx context.Context, g *Grid, o GridOptions) error {
	groups := make([]lossdist.Group, len(e.groups))
	for i := range groups {
		units, whole := lossdist.InUnits(e.losses[i], g.Unit)
		groups[i] = lossdist.Group{Count: e.groups[i].Count, Loss: units}
		g.Rounded = g.Rounded || !whole
	}
	g.distribution = lossdist.Distribution{}
	blocks := min(len(e.nodes), 64)
	return parallel.Fold(ctx, blocks, parallel.Options{Threads: o.Threads, Progress: o.Progress}, func(_, block int) (distribution lossdist.Distribution) {
		recursion := lossdist.New(groups, lossdist.Options{Negligible: 1e-16})
		pds := make([]float64, len(groups))
		for i := block; i < len(e.nodes) && ctx.Err() == nil; i += blocks {
			e.joined.ConditionalPDs(e.nodes[i].State, pds)
			distribution.Add(e.nodes[i].Weight, recursion.Given(pds))
		}
		return distribution
	}, func(distribution lossdist.Distribution) { g.distribution.Add(1, distribution) })
}
