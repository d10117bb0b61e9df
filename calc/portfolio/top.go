package portfolio

import (
	"cmp"
	"math"
	"slices"
)

// topNames is the obligors whose ES contributions come from conditional expectations, in default mode.
// Given the factors and the loss of all others, an obligor's mean loss in the tail is its conditional PD times
// its loss, if that loss would take the book beyond VaR. That varies far less than whether it defaulted.
type topNames struct {
	*model
	tail       boundary
	names      [][]topFacility // each obligor's facilities, the highest PD first
	facilities []topFacility   // all of them, in that order
	reach      float64         // the most that one of the names can lose

	nameOf []uint8   // by account: 0, or 1 more than the name's place
	losses []float64 // by name, the loss for each unit that is charged to one of its accounts
}

type topFacility struct {
	index int
	member
}

const maxTopNames, maxTopFacilities = 48, 144

func (c *contributionSums) newTopNames(tail boundary, expected float64) *topNames {
	t := &topNames{model: c.model, tail: tail}
	if c.isMigration() {
		return t
	}
	place := make(map[int32]uint8)
	for _, obligor := range c.rankNames(tail.valueAtRisk - expected) {
		own := c.facilitiesOf(obligor)
		if len(t.names) == maxTopNames {
			break
		}
		if len(t.facilities)+len(own) > maxTopFacilities {
			continue
		}
		rho := c.Obligors[obligor].Correlation
		var name []topFacility
		for _, f := range own {
			name = append(name, topFacility{int(f), member{offset: c.offsetOf(obligor, c.Facilities[f].PD), slope: c.slope(rho)}})
			place[f] = uint8(len(t.names) + 1)
		}
		t.names = append(t.names, name)
		t.facilities = append(t.facilities, name...)
		t.reach = max(t.reach, c.grain(obligor))
	}
	t.nameOf = make([]uint8, c.accounts.count)
	t.losses = make([]float64, len(t.names))
	byAccount := make(map[int32]float64)
	for _, p := range c.accounts.postings {
		if !c.isSimulated(c.Facilities[p.facility].Obligor) {
			continue
		}
		if name := place[p.facility]; name > 0 {
			t.nameOf[p.account] = name
			byAccount[p.account] += p.tail
			t.losses[name-1] = byAccount[p.account]
		}
	}
	return t
}

// rankNames lists the obligors that suit conditional expectations, by a rough guess of their ES contributions.
// A name that is a large part of the capital does not suit them: the tail shows its default often, and
// nearly every scenario would have to be played again.
func (c *contributionSums) rankNames(capital float64) []int {
	const maxPart, tailRate = 0.25, 3
	badYear := c.stateAt(2, 2)
	var names []int
	guesses := make([]float64, len(c.given.Obligors))
	for i, o := range c.given.Obligors {
		pd := c.worstPD(i)
		if !c.isSimulated(i) || o.Count > 1 || pd == 0 || pd == 1 || c.lossAtDefault(i) == 0 || c.grain(i) > maxPart*capital {
			continue
		}
		loss := c.lossAtDefault(i)
		index := c.offsetOf(i, pd)*c.scale(badYear.mixing, c.tailOf(i)) + c.slope(o.Correlation)*badYear.factor
		guesses[i] = loss * c.link.interpolate(index) * math.Exp(tailRate*loss/capital)
		names = append(names, i)
	}
	slices.SortFunc(names, func(a, b int) int { return cmp.Or(cmp.Compare(guesses[b], guesses[a]), a-b) })
	return names
}

// addExpectations adds each facility's weighted mean loss in the tail, given all else in each scenario of a batch.
func (t *topNames) addExpectations(b *batch, weights *column, sums []float64) {
	if len(t.names) == 0 {
		return
	}
	var actual [maxTopNames]column
	for k, charge := range b.charges {
		name := t.nameOf[charge.Account()]
		if name == 0 {
			continue
		}
		loss := t.losses[name-1]
		if len(b.amounts) > 0 {
			loss *= b.amounts[k]
		}
		actual[name-1][charge.Lane()] += loss
	}
	for k, name := range t.names {
		if len(name) == 1 && t.severityOf(name[0].index) == (severity{}) {
			sums[0] += t.expectFixed(b, weights, name[0], &actual[k])
		} else {
			t.expectNested(b, weights, name, &actual[k], sums)
		}
		sums = sums[len(name):]
	}
}

// expectFixed is expectNested for one facility with a fixed loss.
func (t *topNames) expectFixed(b *batch, weights *column, name topFacility, actual *column) (sum float64) {
	f := &t.Facilities[name.index]
	loss := f.EAD * f.LGD
	mix := t.weights[f.Obligor]
	scale := &b.scales[t.tailOf(f.Obligor)]
	for lane, total := range b.losses[:b.size] {
		if share := t.tail.share(total - actual[lane] + loss); share != 0 {
			sum += weights[lane] * share * t.link.interpolate(name.offset*scale[lane]+name.slope*b.weigh(mix, uint8(lane)))
		}
	}
	return loss * sum
}

// expectNested goes through the outcomes of an obligor, in each of which its facilities up to one have defaulted.
// A random severity is drawn as if the facility had.
func (t *topNames) expectNested(b *batch, weights *column, name []topFacility, actual *column, sums []float64) {
	obligor := t.Facilities[name[0].index].Obligor
	mix := t.weights[obligor]
	scale := &b.scales[t.tailOf(obligor)]
	var losses, shares [maxTopFacilities]float64
	for lane, total := range b.losses[:b.size] {
		total -= actual[lane]
		for k, f := range name {
			losses[k] = t.drawLoss(b, uint8(lane), f.index)
			total += losses[k]
			shares[k] = t.tail.share(total)
		}
		factor := b.weigh(mix, uint8(lane))
		var inTail, nextPD float64
		for k, f := range slices.Backward(name) {
			pd := t.link.interpolate(f.offset*scale[lane] + f.slope*factor)
			inTail += (pd - nextPD) * shares[k]
			nextPD = pd
			sums[k] += weights[lane] * inTail * losses[k]
		}
	}
}
