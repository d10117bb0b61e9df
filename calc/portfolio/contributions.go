package portfolio

import (
	"math"
	"slices"
	"sync"

	"creditsheet/calc/internal/tally"
)

// Contribution is the part of a facility, or of a set of them, in the book's risk.
type Contribution struct {
	// EL is exact.
	EL Estimate
	// SD is the covariance of its loss with the book's, over the book's SD. ES is its
	// mean loss in the tail at the highest level. Each adds up to the book's.
	SD, ES Estimate
	// VaR is its mean loss in the scenarios near VaR at the highest level, scaled to add up to VaR.
	VaR Estimate
}

// entry is two weighted sums of a loss. In the pass over all scenarios they are the loss, and the loss times the
// gap: the book's loss less a constant among its usual values. In the replay of the tail the first is the
// loss in the tail, and the second is the loss in the band around VaR.
type entry = tally.Entry

// blockTotals is the weighted sums over one block of scenarios.
type blockTotals struct {
	accounts []entry
	segments [][]entry // by facility, and then by the parts of each partition

	weight, gap, squaredGap float64

	// Only in the replay of the tail.
	bandWeight  float64
	conditional []float64 // the tail loss of each facility of the top names, by conditional expectation
	residual    float64   // their tail loss by counting defaults, less that by conditional expectation
}

// enterBody adds the scenarios of a batch, whose weights are 1 if nil.
func (t *blockTotals) enterBody(b *batch, weights []float64, centre float64) {
	var units [lanes]entry // for a charge of 1
	for lane, loss := range b.losses[:b.size] {
		weight := 1.0
		if weights != nil {
			weight = weights[lane]
		}
		gap := loss - centre
		units[lane] = entry{Amount: weight, TimesGap: weight * gap}
		t.weight += weight
		t.gap += weight * gap
		t.squaredGap += weight * gap * gap
	}
	t.enter(b, &units)
}

// enter adds each charge of a batch, times its lane's unit, to its account.
func (t *blockTotals) enter(b *batch, units *[lanes]entry) {
	tally.Enter(t.accounts, units, b.charges, b.amounts)
	ofClasses := t.accounts[len(t.accounts)-2*len(b.classMeans):]
	for k := range b.classMeans {
		means := &b.classMeans[k]
		variances := &b.classVariances[k]
		ofMean := ofClasses[2*k]
		ofSurprise := ofClasses[2*k+1]
		for lane, unit := range units[:b.size] {
			surprise := variances[lane] * b.surprises[lane]
			ofMean.Amount += unit.Amount * means[lane]
			ofMean.TimesGap += unit.TimesGap * means[lane]
			ofSurprise.Amount += unit.Amount * surprise
			ofSurprise.TimesGap += unit.TimesGap * surprise
		}
		ofClasses[2*k] = ofMean
		ofClasses[2*k+1] = ofSurprise
	}
}

// blockSums sums a figure over the blocks, with what its standard error needs:
// its squares, and its products with a total that it partly moves with.
type blockSums struct{ sum, squares, products float64 }

func (b *blockSums) add(x, total float64) {
	b.sum += x
	b.squares += x * x
	b.products += x * total
}

// segmentSums is what is known of a facility or of a part.
type segmentSums struct {
	loss, timesGap float64
	covariance     blockSums // with the book's loss, within each block
	tail, band     blockSums
	timesResidual  float64 // the products of the blocks' tail losses with their residuals
}

// contributionSums gathers the contributions. The sums for SD are made as the
// scenarios are drawn, and those for ES and VaR by playing the tail's scenarios again.
type contributionSums struct {
	*run
	centre float64
	spare  sync.Pool // of blockTotals

	segments                                   [][]segmentSums // the facilities, and then the parts of each partition
	variance, tailWeight, bandWeight, residual blockSums
	weight, gap                                float64
}

func newContributionSums(r *run) *contributionSums {
	c := &contributionSums{run: r}
	// The median of a few scenarios lies among the losses, which EL need not: one
	// large name may never default. Gaps to it then do not cancel.
	pilot := r.play(0, []int{0, 1, 2, 3, 4})
	c.centre = slices.Sorted(slices.Values(pilot.losses[:pilot.size]))[pilot.size/2]
	c.segments = [][]segmentSums{make([]segmentSums, len(r.given.Facilities))}
	for _, parts := range r.Partitions {
		c.segments = append(c.segments, make([]segmentSums, slices.Max(parts)+1))
	}
	for i := range r.accounts.postings {
		p := &r.accounts.postings[i]
		p.facility = r.origin(p.facility)
	}
	return c
}

// origin gives the index in the given book of a facility of the model.
func (r *run) origin(facility int32) int32 {
	if r.origins == nil {
		return facility
	}
	return r.origins[facility]
}

// newBlock gives nil if no contributions are wanted.
func (c *contributionSums) newBlock() *blockTotals {
	if c == nil {
		return nil
	}
	t, isSpare := c.spare.Get().(*blockTotals)
	if !isSpare {
		t = &blockTotals{accounts: make([]entry, c.accounts.count)}
		for _, segments := range c.segments {
			t.segments = append(t.segments, make([]entry, len(segments)))
		}
		return t
	}
	clear(t.accounts)
	for _, segments := range t.segments {
		clear(segments)
	}
	*t = blockTotals{accounts: t.accounts, segments: t.segments}
	return t
}

// postBody takes a full block's accounts to the facilities and the parts.
func (c *contributionSums) postBody(t *blockTotals) {
	facilities := t.segments[0]
	for _, p := range c.accounts.postings {
		facilities[p.facility].Amount += p.body * t.accounts[p.account].Amount
		facilities[p.facility].TimesGap += p.body * t.accounts[p.account].TimesGap
	}
	c.addUpParts(t)
}

func (c *contributionSums) addUpParts(t *blockTotals) {
	for k, parts := range c.Partitions {
		sums := t.segments[k+1]
		for f, e := range t.segments[0] {
			sums[parts[f]].Amount += e.Amount
			sums[parts[f]].TimesGap += e.TimesGap
		}
	}
}

func (c *contributionSums) addBody(t *blockTotals) {
	if t == nil || t.weight == 0 {
		return
	}
	meanGap := t.gap / t.weight
	variance := t.squaredGap - meanGap*t.gap
	c.weight += t.weight
	c.gap += t.gap
	c.variance.add(variance, 0)
	for k, segments := range c.segments {
		for i, e := range t.segments[k] {
			s := &segments[i]
			s.loss += e.Amount
			s.timesGap += e.TimesGap
			s.covariance.add(e.TimesGap-meanGap*e.Amount, variance)
		}
	}
	c.spare.Put(t)
}

// covarianceOf is the covariance of two sums over the blocks, from the sum of the products of their terms.
func (c *contributionSums) covarianceOf(x, y, products float64) float64 {
	n := float64(c.blocks)
	return (products - x*y/n) * n / (n - 1)
}

// varianceOf is the variance of a figure's sum less slope times the total's.
func (c *contributionSums) varianceOf(x blockSums, slope float64, total blockSums) float64 {
	sum := x.sum - slope*total.sum
	return max(c.covarianceOf(sum, sum, x.squares-2*slope*x.products+slope*slope*total.squares), 0)
}

// figures is what is known of a facility or a part before its standard errors. All are sums over its facilities.
type figures struct {
	expected float64
	fixed    float64 // the loss that is charged to no account
	floor    float64 // the loss that is in every scenario: the fixed loss, or that of a facility in default
	// Its shares of what the mean losses in the tail and in the band lack to add up to ES and VaR.
	tailShare, bandShare float64
}

// report adds the contributions to the result.
func (c *contributionSums) report(result *Result) {
	all := make([]figures, len(c.given.Facilities))
	for f, loss := range c.accounts.fixed {
		all[c.origin(int32(f))].fixed += loss
	}
	var total figures
	var inBand float64
	for i := range all {
		f := &all[i]
		s := &c.segments[0][i]
		f.expected = c.expected[i]
		f.floor = f.fixed
		if c.given.Facilities[i].PD == 1 {
			f.floor = f.expected
		}
		f.tailShare = math.Abs(f.fixed + s.tail.sum/c.tailWeight.sum - f.floor)
		f.bandShare = math.Abs(f.fixed + s.band.sum/c.bandWeight.sum - f.floor)
		inBand += f.fixed + s.band.sum/c.bandWeight.sum
		total.add(f)
	}
	for i := range all {
		all[i].tailShare /= max(total.tailShare, math.SmallestNonzeroFloat64)
		all[i].bandShare /= max(total.bandShare, math.SmallestNonzeroFloat64)
	}
	book := bookFigures{Tail: result.Tails[len(result.Tails)-1], sd: result.SD.Value, proportion: 1}
	book.bandGap = book.VaR.Value - inBand
	if book.ES.Value > total.floor {
		book.proportion = (book.VaR.Value - total.floor) / (book.ES.Value - total.floor)
	}
	result.Facilities = c.contributions(c.segments[0], all, book)
	for k, parts := range c.Partitions {
		sums := make([]figures, len(c.segments[k+1]))
		for f, part := range parts {
			sums[part].add(&all[f])
		}
		result.Parts = append(result.Parts, c.contributions(c.segments[k+1], sums, book))
	}
}

func (f *figures) add(other *figures) {
	f.expected += other.expected
	f.fixed += other.fixed
	f.floor += other.floor
	f.tailShare += other.tailShare
	f.bandShare += other.bandShare
}

// bookFigures is the risk that the contributions add up to.
type bookFigures struct {
	Tail
	sd         float64
	proportion float64 // VaR over ES, both net of the floor
	bandGap    float64 // VaR less the mean loss in the band
}

func (c *contributionSums) contributions(segments []segmentSums, all []figures, book bookFigures) []Contribution {
	contributions := make([]Contribution, len(segments))
	for i := range segments {
		s := &segments[i]
		f := &all[i]
		out := &contributions[i]
		out.EL.Value = f.expected
		if book.sd > 0 {
			out.SD.Value = (s.timesGap - s.loss/c.weight*c.gap) / c.weight / book.sd
			out.SD.StdError = math.Sqrt(c.varianceOf(s.covariance, out.SD.Value/(2*book.sd), c.variance)) / c.weight / book.sd
		}
		inBand := s.band.sum / c.bandWeight.sum
		bandError := math.Sqrt(c.varianceOf(s.band, inBand, c.bandWeight)) / c.bandWeight.sum
		out.VaR = Estimate{Value: f.fixed + inBand + f.bandShare*book.bandGap, StdError: math.Hypot(bandError, f.bandShare*book.VaR.StdError)}
		out.ES = c.shortfall(s, f, book, Estimate{Value: out.VaR.Value - f.fixed, StdError: bandError})
	}
	return contributions
}

// shortfall gives the ES contribution of a facility or a part. nearVaR is its mean charge in the band.
func (c *contributionSums) shortfall(s *segmentSums, f *figures, book bookFigures, nearVaR Estimate) Estimate {
	// A block with more than its share of the tail pushes VaR up, and with it scenarios near VaR out of the tail.
	// The segment's loss in those is taken in proportion to its loss in the tail, unless the band clearly says otherwise.
	inTail := s.tail.sum / c.tailWeight.sum
	certain := f.floor - f.fixed
	atVaR := certain + (inTail-certain)*book.proportion
	if math.Abs(nearVaR.Value-atVaR) > 3*nearVaR.StdError {
		atVaR = nearVaR.Value
	}
	withResidual := c.covarianceOf(s.tail.sum-atVaR*c.tailWeight.sum, c.residual.sum, s.timesResidual-atVaR*c.residual.products)
	variance := c.varianceOf(s.tail, atVaR, c.tailWeight) + 2*f.tailShare*withResidual + c.varianceOf(c.residual, 0, blockSums{})*f.tailShare*f.tailShare
	return Estimate{
		Value:    f.fixed + inTail + f.tailShare*c.residual.sum/c.tailWeight.sum,
		StdError: math.Sqrt(max(variance, 0)) / c.tailWeight.sum,
	}
}
