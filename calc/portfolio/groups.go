package portfolio

import (
	"cmp"
	"math"
	"slices"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/vecrand"
)

// A simulation works on groups of alike members, which are obligors in default
// mode and facilities in migration mode. In each scenario it bounds the index of
// a whole group from both sides, and looks at a member only where the bounds do
// not settle its fate.

// candidate is a member on its way into a group.
type candidate struct {
	id, obligor int32
	class       int32   // members of one group share it
	factor      int32   // on which it has the most weight; they share that too
	tail        tail    // and that
	pd          float64 // of the event by which members are alike
	rank        float64 // rises with the offset, and is finite
	offset      float64
	slope       float64
}

func (m *model) candidate(id, obligor, class int, pd float64) candidate {
	rho := m.Obligors[obligor].Correlation
	c := candidate{id: int32(id), obligor: int32(obligor), class: int32(class), tail: m.tailOf(obligor), pd: pd, offset: m.offsetOf(obligor, pd), slope: m.slope(rho)}
	c.rank = min(max(normal.Quantile(pd), -9), 9) * math.Hypot(1, c.slope)
	c.factor = int32(slices.MaxFunc(m.economicWeights(obligor), func(a, b Weight) int { return cmp.Compare(math.Abs(a.Value), math.Abs(b.Value)) }).Factor)
	return c
}

// span is the range of a group's slopes on one factor.
type span struct {
	factor int
	lo, hi float64
}

// spansOf gives the range of the members' slopes on each factor that any of them follows.
func (m *model) spansOf(members []candidate) []span {
	var spans []span
	var followers []int
	for _, c := range members {
		for _, w := range m.weights[c.obligor] {
			slope := m.slopeOn(c, w.Factor)
			k := slices.IndexFunc(spans, func(s span) bool { return s.factor == w.Factor })
			if k < 0 {
				k = len(spans)
				spans = append(spans, span{w.Factor, slope, slope})
				followers = append(followers, 0)
			}
			spans[k].lo = min(spans[k].lo, slope)
			spans[k].hi = max(spans[k].hi, slope)
			followers[k]++
		}
	}
	for k := range spans {
		if followers[k] < len(members) {
			spans[k].lo = min(spans[k].lo, 0)
			spans[k].hi = max(spans[k].hi, 0)
		}
	}
	return spans
}

func (m *model) slopeOn(c candidate, factor int) float64 {
	for _, w := range m.weights[c.obligor] {
		if w.Factor == factor {
			return c.slope * w.Value
		}
	}
	return 0
}

// term is a span as its middle and its half width.
type term struct {
	factor    int
	mid, half float64
}

// bounds is a group's term on each factor that it follows.
type bounds []term

func (m *model) boundsOf(members []candidate) (b bounds) {
	for _, s := range m.spansOf(members) {
		b = append(b, term{s.factor, (s.lo + s.hi) / 2, (s.hi - s.lo) / 2})
	}
	return b
}

// reach gives the middle and the half width of the factors' part of the indexes.
func (b bounds) reach(in *batch, lane int) (mid, half float64) {
	for _, t := range b {
		factor := in.factors[t.factor][lane]
		mid += t.mid * factor
		half += t.half * math.Abs(factor)
	}
	return mid, half
}

// partition reorders the candidates and cuts them into groups. A group is cut
// while its upper bound is expected to pass more than mostWaste members for nothing,
// or it has more members than most allows at their PD.
func (m *model) partition(all []candidate, most func(pd float64) int) [][]candidate {
	const mostWaste = 1.5 // about what a group of their own would cost
	slices.SortFunc(all, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.factor, b.factor), cmp.Compare(a.tail, b.tail), cmp.Compare(a.class, b.class), cmp.Compare(a.id, b.id))
	})
	var groups [][]candidate
	var divide func([]candidate)
	divide = func(members []candidate) {
		spans := m.spansOf(members)
		cut := 0
		if m.waste(members, spans) > mostWaste {
			cut = m.cut(members, spans)
		}
		if size := most(members[0].pd); cut == 0 && len(members) > size {
			cut = len(members) / 2
		}
		if cut == 0 {
			groups = append(groups, members)
			return
		}
		divide(members[:cut])
		divide(members[cut:])
	}
	for from, to := 0, 1; to <= len(all); to++ {
		if to == len(all) || all[to].factor != all[from].factor || all[to].tail != all[from].tail || all[to].class != all[from].class {
			divide(all[from:to])
			from = to
		}
	}
	return groups
}

// waste estimates the number of members that pass a group's upper bound and not
// their own, in an average year and in the year that the work is fitted to.
func (m *model) waste(members []candidate, spans []span) float64 {
	pd := func(index float64) float64 { return float64(m.link.chances[m.link.cell(index)]) / vecrand.Whole }
	badYear := m.busyYear.factor
	scale := m.scale(m.mixing.shape*m.busyYear.stretch, members[0].tail)
	var worstPD, sumPD, sumBad float64
	worstOffset := math.Inf(-1)
	for _, c := range members {
		worstPD = max(worstPD, c.pd)
		worstOffset = max(worstOffset, c.offset)
		sumPD += c.pd
		index := c.offset * scale
		for _, w := range m.weights[c.obligor] {
			index += c.slope * w.Value * badYear
		}
		sumBad += pd(index)
	}
	bound := worstOffset * scale
	for _, s := range spans {
		bound += (s.lo+s.hi)/2*badYear + (s.hi-s.lo)/2*max(badYear, 1)
	}
	n := float64(len(members))
	return max(n*worstPD-sumPD, n*pd(bound)-sumBad)
}

// cut parts the members at the middle of the range in which they differ most,
// and gives the size of the first part, or 0 if they do not differ.
func (m *model) cut(members []candidate, spans []span) int {
	key := func(c candidate) float64 { return c.rank }
	lo := math.Inf(1)
	hi := math.Inf(-1)
	for _, c := range members {
		lo = min(lo, c.rank)
		hi = max(hi, c.rank)
	}
	for _, s := range spans {
		if s.hi-s.lo > hi-lo {
			lo = s.lo
			hi = s.hi
			key = func(c candidate) float64 { return m.slopeOn(c, s.factor) }
		}
	}
	size := 0
	for i, c := range members {
		if key(c) < (lo+hi)/2 {
			members[i] = members[size]
			members[size] = c
			size++
		}
	}
	return size % len(members)
}
