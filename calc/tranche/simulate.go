package tranche

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"creditsheet/calc/internal/parallel"
	"creditsheet/calc/internal/stream"
)

// batches is the number of parts of a simulation. The spread of their results gives the standard errors.
const batches = 200

// event is a default.
type event struct {
	member int
	date   int     // the index of the first time by which it has happened
	order  float64 // how far into that period, from 0 to 1
}

// sampler appends one scenario's defaults to events. Whatever the parameters, it
// takes as many numbers from rng, so that a bumped price meets the same scenarios.
type sampler func(rng *rand.Rand, events []event) []event

// locate places a default that happens when a rising figure, known at each time, reaches a level.
func locate(member int, rising []float64, level float64) event {
	date, _ := slices.BinarySearch(rising[:len(rising)-1], level)
	before := 0.0
	if date > 0 {
		before = rising[date-1]
	}
	return event{member, date, (level - before) / (rising[date] - before)}
}

// copulaSamplers draws the latent variables, which fix the default times (12.14).
func (p pricer) copulaSamplers(times []float64, ordered bool) func() sampler {
	c := p.copula()
	pds := make([][]float64, len(p.pool))
	thresholds := make([][]float64, len(p.pool))
	for i, m := range p.pool {
		pds[i] = m.pds(times)
		for _, pd := range pds[i] {
			thresholds[i] = append(thresholds[i], c.Threshold(pd, m.correlationOr(p.Correlation)))
		}
	}
	return func() sampler {
		latents := make([]float64, int(p.pool.count()))
		return func(rng *rand.Rand, events []event) []event {
			state := c.Draw(rng)
			for i := range p.pool {
				m := &p.pool[i]
				correlation := m.correlationOr(p.Correlation)
				c.DrawLatents(rng, state, correlation, latents[:m.Count])
				for _, x := range latents[:m.Count] {
					switch {
					case x > thresholds[i][len(times)-1]:
					case ordered:
						events = append(events, locate(i, pds[i], c.Level(x, correlation)))
					default:
						date, _ := slices.BinarySearch(thresholds[i], x)
						events = append(events, event{member: i, date: date})
					}
				}
			}
			return events
		}
	}
}

// simulate gives the outcomes of claims of one kind, by batch and then by claim.
func (p pricer) simulate(ctx context.Context, claims []claim, times []float64) ([][]outcome, error) {
	kind := claims[0].kind
	ordered := kind == Basket && !p.pool.equalPayouts()
	var newSampler func() sampler
	switch p.Dependence {
	case FirstPassage:
		newSampler = p.firstPassageSamplers(times)
	case Intensity:
		newSampler = p.intensitySamplers(times)
	default:
		newSampler = p.copulaSamplers(times, ordered)
	}
	n := min(batches, p.Scenarios)
	tallies := make([]*tally, n)
	err := parallel.Each(ctx, n, parallel.Options{Threads: p.Threads}, func(_, b int) {
		t := newTally(p.pool, claims, len(times))
		sample := newSampler()
		rng := stream.New(p.Seed, uint64(b))
		ties := stream.New(p.Seed, uint64(b), 1)
		scenarios := (p.Scenarios + b) / n
		var events []event
		for s := 0; s < scenarios && ctx.Err() == nil; s++ {
			events = sample(rng, events[:0])
			if ordered {
				ties.Shuffle(len(events), func(i, j int) { events[i], events[j] = events[j], events[i] })
				slices.SortStableFunc(events, func(a, b event) int { return cmp.Or(a.date-b.date, cmp.Compare(a.order, b.order)) })
			} else {
				slices.SortFunc(events, func(a, b event) int { return a.date - b.date })
			}
			t.add(events)
		}
		tallies[b] = t.finish(scenarios)
	})
	if err != nil {
		return nil, err
	}
	p.control(tallies, times)
	outcomes := make([][]outcome, n)
	for b, t := range tallies {
		outcomes[b] = t.outcomes
	}
	return outcomes, nil
}

// tally adds up the scenarios of a batch.
type tally struct {
	pool     pool
	claims   []claim
	outcomes []outcome
	whole    []float64 // the pool's own loss, or number of defaults
}

func newTally(p pool, claims []claim, times int) *tally {
	t := &tally{pool: p, claims: claims, whole: make([]float64, times)}
	for range claims {
		t.outcomes = append(t.outcomes, outcome{make([]float64, times), make([]float64, times)})
	}
	return t
}

// add books a scenario's defaults, in order, to their periods.
func (t *tally) add(events []event) {
	kind := t.claims[0].kind
	before := 0.0
	for _, e := range events {
		m := &t.pool[e.member]
		after := before + m.amount(kind)
		payout := 1.0
		if kind == Basket {
			payout = m.payout()
		}
		t.whole[e.date] += after - before
		for i, c := range t.claims {
			if after > c.from && before < c.to {
				hit := (c.covered(after) - c.covered(before)) * c.scale
				t.outcomes[i].written[e.date] += hit
				t.outcomes[i].paid[e.date] += hit * payout
			}
		}
		before = after
	}
}

// finish turns sums by period into means up to each time.
func (t *tally) finish(scenarios int) *tally {
	mean := func(x []float64) { floats.Scale(1/float64(scenarios), floats.CumSum(x, x)) }
	mean(t.whole)
	for _, o := range t.outcomes {
		mean(o.paid)
		mean(o.written)
	}
	return t
}

// control takes the pool's own loss, whose mean is known, as a control variate at
// each time. The slopes of a whole structure add up to 1, so its losses add up to
// the pool's expected loss exactly.
func (p pricer) control(tallies []*tally, times []float64) {
	claims := tallies[0].claims
	amount := func(m member) float64 { return m.amount(claims[0].kind) }
	errs := make([]float64, len(tallies))
	figures := make([]float64, len(tallies))
	for j, known := range p.pool.expected(times, amount) {
		for b, t := range tallies {
			errs[b] = t.whole[j] - known
		}
		variance := stat.Variance(errs, nil)
		if !(variance > 1e-24) {
			continue // no scenario differs from another
		}
		adjust := func(series func(*tally) []float64) {
			for b, t := range tallies {
				figures[b] = series(t)[j]
			}
			slope := stat.Covariance(figures, errs, nil) / variance
			for b, t := range tallies {
				series(t)[j] -= slope * errs[b]
			}
		}
		for i := range claims {
			adjust(func(t *tally) []float64 { return t.outcomes[i].paid })
			adjust(func(t *tally) []float64 { return t.outcomes[i].written })
		}
	}
}
