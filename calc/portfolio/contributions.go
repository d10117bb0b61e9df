package portfolio

import (
	"context"
	"math"
	"slices"
	"sync"

	"creditsheet/calc/internal/parallel"
	"creditsheet/calc/internal/steady"
	"creditsheet/calc/internal/tally"
)

// Contribution is the part of a facility, or of a set of them, in the book's risk.
type Contribution struct {
	// EL is exact, unless LGD or drawdown follows the factor.
	EL Estimate
	// SD is the covariance of its loss with the book's, over the book's SD. ES is its
	// mean loss in the tail at the highest level. Each adds up to the book's.
	SD, ES Estimate
}

// page is the weighted sums over one block of scenarios. A gap is the book's
// loss less a constant among its usual values.
type page struct {
	entries                 []entry   // by account
	parts                   [][]entry // the same by partition and part
	weight, gap, squaredGap float64
}

type entry = tally.Entry

// enter adds the scenarios of a batch, whose weights are 1 if nil.
func (p *page) enter(b *batch, weights []float64, centre float64) {
	var units [lanes]entry // for a charge of 1
	for lane, loss := range b.losses[:b.size] {
		weight, gap := 1.0, loss-centre
		if weights != nil {
			weight = weights[lane]
		}
		units[lane] = entry{Amount: weight, TimesGap: weight * gap}
		p.weight, p.gap, p.squaredGap = p.weight+weight, p.gap+weight*gap, p.squaredGap+weight*gap*gap
	}
	tally.Enter(p.entries, &units, b.charges, b.amounts)
}

// blockSums sums a figure over the blocks, with what its standard error needs:
// its squares, and its products with a total that it partly moves with.
type blockSums struct{ sum, squares, products float64 }

func (b *blockSums) add(x, total float64) {
	b.sum, b.squares, b.products = b.sum+x, b.squares+x*x, b.products+x*total
}

// stdError is that of the sum of the figure less slope times the total.
func (b blockSums) stdError(slope float64, total blockSums, blocks int) float64 {
	n, sum := float64(blocks), b.sum-slope*total.sum
	squares := b.squares - 2*slope*b.products + slope*slope*total.squares
	return math.Sqrt(max(squares-sum*sum/n, 0) * n / (n - 1))
}

// line is what the ledger knows of a facility or a part.
type line struct {
	body, tail blockSums // its loss, in all scenarios and in the tail
	covariance blockSums // with the book's loss, within each block
	timesGap   float64
}

// ledger gathers the contributions. The sums for EL and SD are made as the
// scenarios are drawn, and those for ES by playing the tail's scenarios again.
type ledger struct {
	*run
	expected []float64 // by facility
	centre   float64
	pages    sync.Pool

	lines                        [][]line // the facilities, and then the parts of each partition
	weight, variance, tailWeight blockSums
	gap                          float64
}

func newLedger(r *run) *ledger {
	l := &ledger{run: r, expected: r.expectedLosses()}
	// The median of a few scenarios lies among the losses, which EL need not: one
	// large name may never default. Gaps to it then do not cancel.
	pilot := r.play(0, []int{0, 1, 2, 3, 4})
	l.centre = slices.Sorted(slices.Values(pilot.losses[:pilot.size]))[pilot.size/2]
	sizes := []int{len(r.Facilities)}
	for _, parts := range r.Partitions {
		sizes = append(sizes, int(slices.Max(parts))+1)
	}
	for _, n := range sizes {
		l.lines = append(l.lines, make([]line, n))
	}
	return l
}

// newPage gives nil if there is no ledger.
func (l *ledger) newPage() *page {
	if l == nil {
		return nil
	}
	p, ok := l.pages.Get().(*page)
	if !ok {
		p = &page{entries: make([]entry, l.accounts.count)}
		for _, lines := range l.lines[1:] {
			p.parts = append(p.parts, make([]entry, len(lines)))
		}
	}
	clear(p.entries)
	*p = page{entries: p.entries, parts: p.parts}
	return p
}

// entry gives a page's for a line of one set: that of the facilities, or of a partition once the page is spread.
func (l *ledger) entry(p *page, set, line int) entry {
	if set > 0 {
		return p.parts[set-1][line]
	}
	if l.accounts.of == nil {
		return p.entries[line]
	}
	e, share := p.entries[l.accounts.of[line]], l.accounts.shares[line]
	return entry{Amount: share * e.Amount, TimesGap: share * e.TimesGap}
}

// spread adds up a full page, if there is one, by parts.
func (l *ledger) spread(p *page) *page {
	for k := 0; p != nil && k < len(p.parts); k++ {
		sums := p.parts[k]
		clear(sums)
		for f, part := range l.Partitions[k] {
			e := l.entry(p, 0, f)
			sums[part].Amount += e.Amount
			sums[part].TimesGap += e.TimesGap
		}
	}
	return p
}

func (l *ledger) addBody(p *page) {
	if p == nil || p.weight == 0 {
		return
	}
	weight, meanGap := p.weight, p.gap/p.weight
	variance := p.squaredGap - meanGap*p.gap
	l.weight.add(weight, 0)
	l.variance.add(variance, 0)
	l.gap += p.gap
	for k, lines := range l.lines {
		for i := range lines {
			line, e := &lines[i], l.entry(p, k, i)
			line.body.add(e.Amount, weight)
			line.covariance.add(e.TimesGap-meanGap*e.Amount, variance)
			line.timesGap += e.TimesGap
		}
	}
	l.pages.Put(p)
}

func (l *ledger) addTail(p *page) {
	weight := p.weight
	l.tailWeight.add(weight, 0)
	for k, lines := range l.lines {
		for i := range lines {
			lines[i].tail.add(l.entry(p, k, i).Amount, weight)
		}
	}
	l.pages.Put(p)
}

// close plays the tail again, and adds the contributions to the result.
func (l *ledger) close(ctx context.Context, result *Result) error {
	s := result.sample
	tail := s.boundary(l.Levels[len(l.Levels)-1])
	err := parallel.Fold(ctx, l.blocks, l.pass(true), func(worker, block int) *page {
		p := l.newPage()
		var inTail []int
		for i, to := l.scenarios(block); i < to; i++ {
			if tail.share(s.losses[i]) != 0 {
				inTail = append(inTail, i)
			}
		}
		l.playAll(ctx, worker, inTail, func(b *batch, scenarios []int) {
			var weights column
			for lane, i := range scenarios {
				weights[lane] = tail.share(s.losses[i]) * s.weight(i)
			}
			p.enter(b, weights[:], 0)
		})
		return l.spread(p)
	}, l.addTail)
	if err != nil {
		return err
	}
	// The floor is the loss that is in every scenario: that of the facilities in default, and what is fixed of the others'.
	floors := make([]float64, len(l.Facilities))
	copy(floors, l.accounts.fixed)
	for f := range floors {
		if l.Facilities[f].PD == 1 {
			floors[f] = l.expected[f]
		}
	}
	proportion := 1.0
	if top, floor := result.Tails[len(result.Tails)-1], steady.Sum(floors); top.ES.Value > floor {
		proportion = (top.VaR.Value - floor) / (top.ES.Value - floor)
	}
	for k, lines := range l.lines {
		expected, fixed, floor := l.byLine(k, l.expected), l.byLine(k, l.accounts.fixed), l.byLine(k, floors)
		all := make([]Contribution, len(lines))
		for i, line := range lines {
			all[i] = l.contribution(line, result.SD.Value, fixed[i], floor[i]-fixed[i], proportion)
			if !l.linked {
				all[i].EL = Estimate{Value: expected[i]}
			}
		}
		if k == 0 {
			result.Facilities = all
		} else {
			result.Parts = append(result.Parts, all)
		}
	}
	return nil
}

// byLine adds up the facilities' amounts, which may be nil, for one set of lines.
func (l *ledger) byLine(k int, amounts []float64) []float64 {
	sums := make([]float64, len(l.lines[k]))
	for f, amount := range amounts {
		if k > 0 {
			f = int(l.Partitions[k-1][f])
		}
		sums[f] += amount
	}
	return sums
}

// contribution gives a line's. Of its charges, so much is certain. proportion is VaR over ES, both net of the floor.
func (l *ledger) contribution(line line, sd, fixed, certain, proportion float64) Contribution {
	weight, tailWeight := l.weight.sum, l.tailWeight.sum
	mean := line.body.sum / weight
	c := Contribution{EL: Estimate{Value: fixed + mean, StdError: line.body.stdError(mean, l.weight, l.blocks) / weight}}
	if sd > 0 {
		c.SD.Value = (line.timesGap - mean*l.gap) / weight / sd
		c.SD.StdError = line.covariance.stdError(c.SD.Value/(2*sd), l.variance, l.blocks) / weight / sd
	}
	// A block with more than its share of the tail pushes VaR up, and with it
	// scenarios near VaR out of the tail. The line's loss there is taken in proportion.
	inTail := line.tail.sum / tailWeight
	atVaR := certain + (inTail-certain)*proportion
	c.ES = Estimate{Value: fixed + inTail, StdError: line.tail.stdError(atVaR, l.tailWeight, l.blocks) / tailWeight}
	return c
}
