package pool

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/internal/parallel"
	"creditsheet/calc/internal/root"
	"creditsheet/calc/internal/sobol"
	"creditsheet/calc/internal/valid"
)

// Quarter is the time between payment dates, on which alone default is tested.
const Quarter = 0.25

// MaxCorrelation bounds that of a Structural pool, whose grid grows without end as it nears 1.
const MaxCorrelation = 0.99

// Structural is a pool of firms whose distances to default, the log of assets over
// barrier divided by the volatility, move under the risk-neutral measure as
//
//	dX = (Rate/Volatility - Volatility/2) dt + sqrt(1 - Correlation) dW + sqrt(Correlation) dM
//
// with one M for all. A firm defaults on the first payment date with X at or below 0.
type Structural struct {
	Volatility, Correlation float64 // of the assets
	Rate, Recovery          float64
	Groups                  []Group
}

// Group is firms that start alike.
type Group struct {
	Weight   float64 // only its share of the sum matters
	Distance float64 // +Inf for firms that never default
	SD       float64 // of a normal distribution of distances about Distance
	Quote    CDS     // if it has any Quarters, it sets Distance
}

// CDS is a fair contract, with quarterly premiums and no accrual on default.
type CDS struct {
	Spread, Recovery float64
	Quarters         int
	Upfront          float64 // paid by the buyer on top of Spread; 0 for a par spread
}

// GroupError says which group's quote no distance meets.
type GroupError struct{ Index int }

func (e *GroupError) Error() string {
	return fmt.Sprintf("no distance to default gives the spread of group %d", e.Index+1)
}

// maxDistance keeps the grids within bounds.
const maxDistance = 1000

func (p Structural) check(quarters int) error {
	switch {
	case !valid.Finite(p.Volatility, p.Correlation, p.Rate, p.Recovery) || !(p.Volatility > 0 && math.Abs(p.drift()) <= 100):
		return errors.New("every parameter must be finite, and the volatility positive and not tiny beside the rate")
	case p.Correlation < 0 || p.Correlation > MaxCorrelation || p.Recovery < 0 || p.Recovery > 1:
		return errors.New("the correlation must be from 0 to 0.99, and the recovery from 0 to 1")
	case quarters < 1 || len(p.Groups) == 0:
		return errors.New("a pool needs a group and a payment date")
	case slices.ContainsFunc(p.Groups, func(g Group) bool {
		return !(valid.Finite(g.Weight) && g.Weight > 0 && g.SD >= 0 && g.SD <= maxDistance && (math.Abs(g.Distance) <= maxDistance || math.IsInf(g.Distance, 1)))
	}):
		return errors.New("each group needs a positive weight, and a distance and its SD within 1000")
	}
	return nil
}

func (p Structural) drift() float64 { return p.Rate/p.Volatility - p.Volatility/2 }

// Implied gives the pool with each Quote replaced by the Distance at which the
// model's own spread equals it. The other methods do that themselves.
func (p Structural) Implied(ctx context.Context) (Structural, error) {
	if err := p.check(1); err != nil {
		return p, err
	}
	p.Groups = slices.Clone(p.Groups)
	known := make(map[CDS]float64)
	for i, g := range p.Groups {
		if g.Quote.Quarters <= 0 {
			continue
		}
		if ctx.Err() != nil {
			return p, ctx.Err()
		}
		distance, ok := known[g.Quote]
		if !ok {
			var err error
			distance, err = p.distanceFor(g.Quote)
			if err != nil {
				return p, &GroupError{i}
			}
			known[g.Quote] = distance
		}
		p.Groups[i] = Group{Weight: g.Weight, Distance: distance, SD: g.SD}
	}
	return p, nil
}

func (p Structural) distanceFor(q CDS) (float64, error) {
	if q.Spread == 0 && q.Upfront == 0 {
		return math.Inf(1), nil
	}
	p.Recovery = q.Recovery
	p.Groups = []Group{{Weight: 1}}
	// Three standard deviations below the barrier on the first date, the spread is beyond any quote.
	return root.Above(func(distance float64) float64 {
		p.Groups[0].Distance = distance
		l := p.indexLegs(p.expected(q.Quarters))
		return math.Log((l.protection+max(-q.Upfront, 0))/(q.Spread*l.annuity+max(q.Upfront, 0)) + 1e-12)
	}, -p.drift()*Quarter-3*math.Sqrt(Quarter), 3, maxDistance, 1e-10)
}

// expected gives the mean defaulted fraction at each quarter. It is that of one
// name, for which all noise is its own.
func (p Structural) expected(quarters int) []float64 {
	p.Correlation = 0
	defaulted := make([]float64, quarters)
	newScheme(p, exactGrid(), false).walker().walk(make([]float64, quarters), defaulted)
	return defaulted
}

// Losses is a Structural pool followed to a horizon.
type Losses struct {
	Fractions
	Expected []float64 // the mean defaulted fraction at each date, without simulation

	pool Structural
}

// Simulate follows the pool for that many quarters.
func (p Structural) Simulate(ctx context.Context, quarters int, o Options) (*Losses, error) {
	if err := errors.Join(p.check(quarters), o.check()); err != nil {
		return nil, err
	}
	p, err := p.Implied(ctx)
	if err != nil {
		return nil, err
	}
	l := &Losses{Expected: p.expected(quarters), pool: p}
	dates := make([]float64, quarters)
	for k := range dates {
		dates[k] = float64(k+1) * Quarter
	}
	if p.Correlation == 0 {
		l.Fractions = newFractions(dates, 1)
		for k, d := range l.Expected {
			l.byDate[k][0] = d
		}
		return l, nil
	}
	paths := sobol.NewPaths(o.Seed, o.Paths, quarters)
	s := newScheme(p, pathGrid(), len(p.Groups) > 2)
	l.Fractions = newFractions(dates, paths.Len())
	const block = 128
	err = parallel.Each(ctx, (paths.Len()+block-1)/block, o.parallel(), func(_, b int) {
		w := s.walker()
		z := make([]float64, quarters)
		defaulted := make([]float64, quarters)
		for path := b * block; path < min((b+1)*block, paths.Len()); path++ {
			paths.Increments(path, z)
			w.walk(z, defaulted)
			for k, d := range defaulted {
				l.byDate[k][path] = d
			}
		}
	})
	return l, err
}
