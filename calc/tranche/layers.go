package tranche

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/copula"
	"creditsheet/calc/internal/lossdist"
	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/steady"
)

// layers finds the expected losses of claims at one date, under a copula. The
// loss of the layer from a to b is the excess over a less that over b, where the
// excess over a strike is the mean of max(loss - strike, 0).
type layers struct {
	Model
	joining copula.Copula
	groups  []group
	claims  []claim

	totals  []float64 // each group's amount if all of its names default
	strikes []float64 // the claims' ends, ascending, that are below the pool's whole amount
	unit    float64   // of the grid of the Exact method
}

func newLayers(m Model, groups []group, claims []claim) layers {
	l := layers{Model: m, joining: m.copula(), groups: groups, claims: claims}
	for _, g := range groups {
		l.totals = append(l.totals, float64(g.Count)*g.amount)
	}
	whole := steady.Sum(l.totals) * (1 - 1e-12)
	if whole == 0 {
		return l
	}
	l.strikes = []float64{0}
	for _, c := range claims {
		l.strikes = append(l.strikes, c.from, c.to)
	}
	slices.Sort(l.strikes)
	l.strikes = slices.DeleteFunc(slices.Compact(l.strikes), func(k float64) bool { return k >= whole })
	l.unit, _ = gridUnit(groups)
	return l
}

// gridUnit gives the greatest unit of which all amounts are multiples. If that is
// too fine to work with it gives a coarser one, and false.
func gridUnit(groups []group) (unit float64, exact bool) {
	names, whole := 0.0, 0.0
	for _, g := range groups {
		names = names + float64(g.Count)
		whole = whole + float64(g.Count)*g.amount
	}
	coarse := whole / names / min(max(8192/names, 8), 4096)
	smallest := groups[0].amount
	for parts := 1.0; smallest/parts >= coarse/2; parts++ {
		unit = smallest / parts
		if !slices.ContainsFunc(groups, func(g group) bool { return math.Abs(math.Remainder(g.amount, unit)) > 1e-10*g.amount }) {
			return unit, true
		}
	}
	return coarse, false
}

// Rounded reports whether the names' losses are too unlike for the Exact method
// to put them on its grid. Each is then shared between two neighbouring points,
// which keeps its mean.
func (m Market) Rounded() bool {
	groups := newPool(m.Names).groups(Tranche, nil)
	if len(groups) == 0 {
		return false
	}
	_, exact := gridUnit(groups)
	return !exact
}

// expected gives each claim's expected loss of notional, given the groups' PDs.
func (l layers) expected(ctx context.Context, pds []float64) []float64 {
	losses := make([]float64, len(l.claims))
	if len(l.strikes) == 0 {
		return losses
	}
	var excess []float64
	if len(l.Skew) == 0 {
		excess = l.excesses(ctx, pds, l.Correlation, l.strikes)
	} else {
		for _, k := range l.strikes {
			excess = append(excess, l.excesses(ctx, pds, l.Skew.At(k), []float64{k})...)
		}
	}
	// The excess over the pool's whole amount makes the layers add up to its expected
	// loss. It is 0 but under the Normal method, whose losses can be negative.
	excess = append(excess, excess[0]-floats.Dot(l.totals, pds))
	over := func(strike float64) float64 {
		i, _ := slices.BinarySearch(l.strikes, strike)
		return excess[i]
	}
	for i, c := range l.claims {
		losses[i] = (over(c.from) - over(c.to)) * c.scale
		if len(l.Skew) == 0 && l.Method != Normal {
			losses[i] = min(max(losses[i], 0), c.notional()) // against the error of the quadrature
		}
	}
	return losses
}

// excesses gives the excess over each strike at one correlation.
func (l layers) excesses(ctx context.Context, pds []float64, correlation float64, strikes []float64) []float64 {
	sums := make([]float64, len(strikes))
	if slices.Max(strikes) > 0 || l.Method == Normal {
		names := make([]copula.Group, len(l.groups))
		for i, g := range l.groups {
			names[i] = copula.Group{Count: g.Count, PD: pds[i], Correlation: g.correlationOr(correlation)}
		}
		model := l.joining.Join(names)
		options := copula.Options{Coarse: true}
		add := l.addNormal
		switch l.Method {
		case Exact:
			add = l.exactAdder(strikes)
		case LargePool:
			add = l.addLargePool
			options = copula.Options{Granular: true, Kinks: strikes, Losses: l.totals}
		}
		q := make([]float64, len(pds))
		for _, node := range model.Nodes(options) {
			if ctx.Err() != nil {
				break
			}
			model.ConditionalPDs(node.State, q)
			add(sums, node.Weight, q, strikes)
		}
	}
	if strikes[0] == 0 && l.Method != Normal {
		sums[0] = floats.Dot(l.totals, pds)
	}
	return sums
}

func (l layers) addLargePool(sums []float64, weight float64, q, strikes []float64) {
	mean := floats.Dot(l.totals, q)
	for i, k := range strikes {
		sums[i] += weight * max(mean-k, 0)
	}
}

func (l layers) addNormal(sums []float64, weight float64, q, strikes []float64) {
	mean := floats.Dot(l.totals, q)
	variance := 0.0
	for i, p := range q {
		variance += l.totals[i] * l.groups[i].amount * p * (1 - p)
	}
	if variance <= 0 {
		l.addLargePool(sums, weight, q, strikes)
		return
	}
	sd := math.Sqrt(variance)
	for i, k := range strikes {
		y := (mean - k) / sd
		sums[i] += weight * sd * (y*normal.CDF(y) + normal.PDF(y))
	}
}

// exactAdder needs the distribution of the loss only below the highest strike, as the
// excess is the mean less the strike plus the mean of max(strike - loss, 0).
func (l layers) exactAdder(strikes []float64) func(sums []float64, weight float64, q, strikes []float64) {
	onGrid := make([]lossdist.Group, len(l.groups))
	squares := make([]float64, len(l.groups))
	highest := slices.Max(strikes)
	for i, g := range l.groups {
		units, _ := lossdist.InUnits(g.amount, l.unit)
		onGrid[i] = lossdist.Group{Count: g.Count, Loss: units}
		squares[i] = l.totals[i] * g.amount
	}
	recursion := lossdist.New(onGrid, lossdist.Options{Cap: int(highest/l.unit) + 1})
	return func(sums []float64, weight float64, q, strikes []float64) {
		recursion.Negligible = min(1e-14/weight, 1e-5)
		mean := floats.Dot(l.totals, q)
		// The loss falls short of its mean by d with a probability below exp(-d^2 / 2v) (Chernoff's bound).
		if d, v := mean-highest, floats.Dot(squares, q); d > 0 && d*d > -2*v*math.Log(recursion.Negligible) {
			l.addLargePool(sums, weight, q, strikes)
			return
		}
		distribution := recursion.Given(q)
		next, mass, moment := 0, 0.0, 0.0 // of the points below the strike
		for i, k := range strikes {
			for end := min(int(k/l.unit)+1-distribution.First, len(distribution.P)); next < end; next++ {
				mass = mass + distribution.P[next]
				moment = moment + distribution.P[next]*float64(distribution.First+next)
			}
			sums[i] += weight * (mean - k + k*mass - moment*l.unit)
		}
	}
}
