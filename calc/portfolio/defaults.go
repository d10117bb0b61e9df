package portfolio

import (
	"math"
	"math/bits"
	"slices"
)

// In default mode each obligor has an exponential variable, its level, and
// defaults if that is below its conditional hazard, -ln(1 - PD). The levels of a
// group are made in ascending order, as the gaps of a Poisson process each of
// whose points falls on a member at random; a member's level is its first point.
// The process stops at the group's highest hazard, so the work grows with the
// defaults and not with the obligors. The levels do not depend on the PDs, so a
// stressed book meets the very same ones.
//
// No logarithm is taken: a point is known by exp(-members × level), its mark,
// which is a running product of uniform numbers.

// Beyond lastLevel most points would fall on members that have one, so those
// that are left draw their levels one by one.
const (
	stepsPerMember = 369
	lastLevel      = stepsPerMember / stepsPerUnit // just below 1
)

// mostTiltedHazard bounds the hazard to which importance sampling raises a group's.
const mostTiltedHazard = 0.7

type defaultGroup struct {
	first, size int // its slots
	lo, hi      float64
	spans       []span
	// tilt multiplies its hazards under importance sampling.
	tilt, logTilt float64
}

// defaultSampler draws the losses of default mode. Obligors are numbered by slot, group after group.
type defaultSampler struct {
	*model
	groups         []defaultGroup
	obligors       []int32
	offsets        []float64
	slopes, losses []float64

	// Unless the book is plain, the facilities of a defaulted obligor are settled one by one.
	plain        bool
	facilityEnds []float64 // by facility, the offset at each earlier date and then at the horizon
}

// groupObligors gives the groups of default mode. Under a tilt their members are alike in size too.
func (m *model) groupObligors(theta float64) (groups []defaultGroup, obligors []int32) {
	all := make([]candidate, len(m.Obligors))
	for i := range all {
		all[i] = m.candidate(i, i, int(min(theta*m.lossAtDefault(i), 12)/0.4), m.worstPD(i))
	}
	for _, members := range m.partition(all, 0.5) {
		g := defaultGroup{first: len(obligors), size: len(members), spans: m.spans(members)}
		for _, c := range members {
			obligors = append(obligors, c.id)
			g.logTilt += min(theta*m.lossAtDefault(int(c.id)), 12) / float64(g.size)
		}
		g.tilt = math.Exp(g.logTilt)
		groups = append(groups, g)
	}
	return groups, obligors
}

func newDefaultSampler(m *model, groups []defaultGroup, obligors []int32) *defaultSampler {
	n := len(obligors)
	s := &defaultSampler{
		model: m, groups: slices.Clone(groups), obligors: obligors,
		offsets: make([]float64, n), slopes: make([]float64, n), losses: make([]float64, n),
		plain: m.severity == nil && len(m.Facilities[0].EarlierPDs) == 0,
	}
	for slot, i := range obligors {
		pd, rho := m.worstPD(int(i)), m.Obligors[i].Correlation
		s.offsets[slot], s.slopes[slot], s.losses[slot] = m.offset(pd, rho), m.slope(rho), m.lossAtDefault(int(i))
		for _, f := range m.facilitiesOf(int(i)) {
			s.plain = s.plain && m.Facilities[f].PD == pd
		}
	}
	for k := range s.groups {
		g := &s.groups[k]
		g.lo, g.hi = slices.Min(s.offsets[g.first:][:g.size]), slices.Max(s.offsets[g.first:][:g.size])
	}
	for i := 0; i < len(m.Facilities) && !s.plain; i++ {
		f := &m.Facilities[i]
		for _, pd := range f.EarlierPDs {
			s.facilityEnds = append(s.facilityEnds, m.offset(pd, m.Obligors[f.Obligor].Correlation))
		}
		s.facilityEnds = append(s.facilityEnds, m.offset(f.PD, m.Obligors[f.Obligor].Correlation))
	}
	return s
}

// accounts are the obligors' slots in a plain book, and otherwise the facilities.
func (s *defaultSampler) accounts() accounts {
	if !s.plain {
		return accounts{count: len(s.Facilities)}
	}
	a := accounts{count: len(s.obligors), of: make([]int32, len(s.Facilities)), shares: make([]float64, len(s.Facilities))}
	for slot, i := range s.obligors {
		for _, f := range s.facilitiesOf(int(i)) {
			if a.of[f] = int32(slot); s.losses[slot] > 0 {
				a.shares[f] = s.Facilities[f].EAD * s.Facilities[f].LGD / s.losses[slot]
			}
		}
	}
	return a
}

func (s *defaultSampler) draw(w *world) {
	w.defaulted, w.levels = w.defaulted[:0], w.levels[:0]
	for k := range s.groups {
		s.drawGroup(w, k)
	}
	if !s.plain {
		s.settle(w)
		return
	}
	w.charged, w.amounts = w.defaulted, w.amounts[:len(w.defaulted)]
	for k, slot := range w.defaulted {
		w.amounts[k] = s.losses[slot]
	}
}

func (s *defaultSampler) drawGroup(w *world, k int) {
	g := &s.groups[k]
	lo, hi := reach(g.spans, w.factors)
	least, most := s.link.hazards[s.link.cell(g.lo*w.scale+lo)], s.link.hazards[s.link.cell(g.hi*w.scale+hi)+1]
	rate, last := float64(g.size), g.size*stepsPerMember
	steps := int(rate*most*stepsPerUnit) + 1
	stop := halved(min(steps, last))
	tilt, logTilt := g.tiltAt(most)
	if tilt > 1 {
		if w.tilted {
			rate *= tilt
		}
		stop = math.Exp(-rate * most) // the likelihood ratio needs the very place
	}
	sure := halved(min(int(rate*least*stepsPerUnit), last))

	counter, points := w.start+stretch(forDefaults, k), 0
	for mark := 1.0; ; points++ {
		counter += stride
		member, rest := bits.Mul64(hash(counter), uint64(g.size))
		if mark *= uniform(rest); mark <= stop {
			break
		}
		slot := g.first + int(member)
		if w.visits[slot] == w.visit {
			continue
		}
		if w.visits[slot] = w.visit; mark > sure || s.passes(w, slot, mark, rate) {
			if w.defaulted = append(w.defaulted, int32(slot)); !s.plain {
				w.levels = append(w.levels, -math.Log(mark)/rate)
			}
		}
	}
	if tilt > 1 {
		w.logTiltRatio += float64(points)*logTilt - float64(g.size)*most*(tilt-1)
	}
	if steps > last {
		s.drawRemainder(w, g)
	}
}

// tiltAt gives the tilt of a group whose highest hazard is most.
func (g *defaultGroup) tiltAt(most float64) (tilt, logTilt float64) {
	if g.tilt == 1 || g.tilt*most <= mostTiltedHazard {
		return g.tilt, g.logTilt
	}
	tilt = max(mostTiltedHazard/most, 1)
	return tilt, math.Log(tilt)
}

// systematic is the factors' part of an obligor's index.
func (s *defaultSampler) systematic(w *world, slot int) float64 {
	return s.slopes[slot] * weigh(s.weights[s.obligors[slot]], w.factors)
}

// passes reports whether a point makes an obligor default.
func (s *defaultSampler) passes(w *world, slot int, mark, rate float64) bool {
	const least = 1000 * halvingSteps // below any mark
	index := s.offsets[slot]*w.scale + s.systematic(w, slot)
	cell, steps := s.link.cell(index), rate*stepsPerUnit
	if mark > halved(min(int(steps*s.link.hazards[cell]), least)) {
		return true
	}
	return mark > halved(min(int(steps*s.link.hazards[cell+1])+1, least)) && -math.Log(mark) < rate*s.link.hazard(index)
}

// below reports whether a level is below the hazard at an index.
func (l *link) below(level, index float64) bool {
	cell := l.cell(index)
	return level < l.hazards[cell] || level < l.hazards[cell+1] && level < l.hazard(index)
}

// drawRemainder gives a level to each member that has none up to lastLevel.
func (s *defaultSampler) drawRemainder(w *world, g *defaultGroup) {
	for slot := g.first; slot < g.first+g.size; slot++ {
		if w.visits[slot] == w.visit {
			continue
		}
		level := lastLevel + w.numbers(forRemainder, slot).ExpFloat64()
		if s.link.below(level, s.offsets[slot]*w.scale+s.systematic(w, slot)) {
			w.defaulted, w.levels = append(w.defaulted, int32(slot)), append(w.levels, level)
		}
	}
}

// settle finds which facilities of the defaulted obligors default, when, and with what loss.
func (s *defaultSampler) settle(w *world) {
	w.charged, w.amounts = w.charged[:0], w.amounts[:0]
	dates := len(s.Facilities[0].EarlierPDs) + 1
	for k, slot := range w.defaulted {
		systematic, level := s.systematic(w, int(slot)), w.levels[k]
		for _, f := range s.facilitiesOf(int(s.obligors[slot])) {
			ends, date := s.facilityEnds[int(f)*dates:][:dates], dates-1
			if ends[date] < s.offsets[slot] && !s.link.below(level, ends[date]*w.scale+systematic) {
				continue
			}
			loss := s.drawLoss(w, int(f))
			if w.charged, w.amounts = append(w.charged, f), append(w.amounts, loss); dates > 1 {
				for date > 0 && s.link.below(level, ends[date-1]*w.scale+systematic) {
					date--
				}
				w.periods[date] += loss
			}
		}
	}
}

// drawLoss gives the loss of a facility that has defaulted.
func (m *model) drawLoss(w *world, facility int) float64 {
	f := &m.Facilities[facility]
	lgd, ead := f.LGD, f.EAD
	if m.severity != nil {
		s, factor := m.severity[facility], weigh(m.weights[f.Obligor], w.factors)+f.Downturn
		if s.lgd != nil {
			lgd = s.lgd.draw(w.numbers(forLGD, facility), factor)
		}
		if s.drawdown != nil {
			ead += f.Undrawn * (s.drawdown.draw(w.numbers(forDrawdown, facility), factor) - f.CCF)
		}
	}
	return lgd * ead
}
