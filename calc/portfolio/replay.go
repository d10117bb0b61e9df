package portfolio

import (
	"context"
	"math"

	"creditsheet/calc/internal/parallel"
)

// band is the losses near VaR from which the VaR contributions come.
type band struct{ valueAtRisk, reach float64 }

func (b band) holds(loss float64) bool { return math.Abs(loss-b.valueAtRisk) <= b.reach }

// band gives the atom at VaR if enough scenarios lie on it. Otherwise the band reaches equally
// far to each side of VaR, until on one side the tail's probability has changed by a set factor.
func (s *sample) band(level float64, tail boundary) band {
	const enough = 200 // scenarios
	factor := 1.3
	if s.weights == nil && (1-level)*s.size() < 2*enough {
		factor = 2
	}
	above := s.exceeded((1-level)/factor) - tail.valueAtRisk
	below := tail.valueAtRisk - s.exceeded(min((1-level)*factor, 1-level/2))
	atom := band{tail.valueAtRisk, tail.rounding}
	wide := band{tail.valueAtRisk, min(above, below) + tail.rounding}
	var onAtom, inBand int
	for _, loss := range s.losses {
		onAtom += isTrue(atom.holds(loss))
		inBand += isTrue(wide.holds(loss))
	}
	if s.weights != nil && onAtom == 1 && inBand < enough/10 {
		// One scenario of great weight has closed the band on its side, and would decide the contributions alone.
		return band{tail.valueAtRisk, max(above, below) + tail.rounding}
	}
	if onAtom >= min(enough, inBand/3) {
		return atom
	}
	return wide
}

// replayTail plays again the scenarios that bear on the ES and VaR contributions.
func (c *contributionSums) replayTail(ctx context.Context, result *Result) error {
	s := result.sample
	tail := s.boundary(c.topLevel())
	band := s.band(c.topLevel(), tail)
	top := c.newTopNames(tail, result.Expected.Value)
	lowest := tail.valueAtRisk - max(band.reach, top.reach+tail.rounding) - tail.rounding
	return parallel.Fold(ctx, c.blocks, c.pass(true), func(worker, block int) *blockTotals {
		t := c.newBlock()
		t.conditional = make([]float64, len(top.facilities))
		var wanted []int
		for i, to := c.scenarios(block); i < to; i++ {
			if s.losses[i] >= lowest {
				wanted = append(wanted, i)
			}
		}
		c.playAll(ctx, worker, wanted, func(b *batch, scenarios []int) {
			var units [lanes]entry
			var weights column
			for lane, i := range scenarios {
				weights[lane] = s.weight(i)
				units[lane].Amount = tail.share(s.losses[i]) * weights[lane]
				units[lane].TimesGap = float64(isTrue(band.holds(s.losses[i]))) * weights[lane]
				t.weight += units[lane].Amount
				t.bandWeight += units[lane].TimesGap
			}
			t.enter(b, &units)
			top.addExpectations(b, &weights, t.conditional)
		})
		c.postTail(t, top)
		return t
	}, c.addTail)
}

// postTail takes a full block's accounts to the facilities and the parts.
func (c *contributionSums) postTail(t *blockTotals, top *topNames) {
	facilities := t.segments[0]
	for _, p := range c.accounts.postings {
		facilities[p.facility].Amount += p.tail * t.accounts[p.account].Amount
		facilities[p.facility].TimesGap += p.tail * t.accounts[p.account].TimesGap
	}
	for k, f := range top.facilities {
		t.residual += facilities[f.index].Amount - t.conditional[k]
		facilities[f.index].Amount = t.conditional[k]
	}
	c.addUpParts(t)
}

func (c *contributionSums) addTail(t *blockTotals) {
	c.tailWeight.add(t.weight, 0)
	c.bandWeight.add(t.bandWeight, 0)
	c.residual.add(t.residual, t.weight)
	for k, segments := range c.segments {
		for i, e := range t.segments[k] {
			s := &segments[i]
			s.tail.add(e.Amount, t.weight)
			s.band.add(e.TimesGap, t.bandWeight)
			s.timesResidual += e.Amount * t.residual
		}
	}
	c.spare.Put(t)
}
