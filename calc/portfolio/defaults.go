package portfolio

import (
	"math"
	"slices"

	"creditsheet/calc/internal/vecrand"
)

// In default mode each obligor has an exponential variable, its level, and
// defaults if that is below its conditional hazard, -ln(1 - PD). The levels of a
// group are made in ascending order, from the gaps of a Poisson process each of
// whose points falls on a member at random; a member's level is its first point.
// The process stops at the group's highest hazard, so the work grows with the
// defaults and not with the obligors. A point below the group's lowest hazard is
// surely a default, and a later one is held to its member's own. The levels do
// not depend on the PDs, so a stressed book meets the very same ones.

// Beyond lastLevel most points would fall on members that have one, so those
// that are left draw their levels one by one.
const lastLevel = 1

// member is an obligor's index (see link).
type member struct {
	offset float64
	slope  float64 // times its weight, if its group follows only one factor
}

// defaultSampler draws the losses of default mode.
type defaultSampler struct {
	*model
	layout
	members   []member           // by slot
	losses    []float64          // by slot
	envelopes []vecrand.Envelope // by group

	// Unless the book is plain, the facilities of a defaulted obligor are settled one by one.
	plain        bool
	settled      int       // the number of those facilities
	facilityEnds []float64 // by facility, the offset at each earlier date and then at the horizon
}

func newDefaultSampler(m *model, l layout) *defaultSampler {
	s := &defaultSampler{
		model: m, layout: l, members: make([]member, len(l.obligors)), losses: make([]float64, len(l.obligors)),
		plain: m.severity == nil && len(m.Facilities[0].EarlierPDs) == 0,
	}
	for _, g := range l.groups {
		e := vecrand.Envelope{Highest: math.Inf(-1), Lowest: math.Inf(1), Slope: 1, Spread: 1, Members: float32(g.size)}
		if !g.mixed() {
			e.Slope = g.bounds[0].mid
			e.Spread = g.bounds[0].half
		}
		for slot := g.first; slot < g.first+g.size; slot++ {
			i := int(l.obligors[slot])
			pd := m.worstPD(i)
			rho := m.Obligors[i].Correlation
			o := member{offset: m.offsetOf(i, pd), slope: m.slope(rho)}
			if !g.mixed() {
				o.slope *= m.weights[i][0].Value
			}
			s.members[slot] = o
			s.losses[slot] = m.lossAtDefault(i)
			e.Lowest = min(e.Lowest, o.offset)
			e.Highest = max(e.Highest, o.offset)
			s.plain = s.plain && !slices.ContainsFunc(m.facilitiesOf(i), func(f int32) bool { return m.Facilities[f].PD != pd })
		}
		s.envelopes = append(s.envelopes, e)
	}
	if !s.plain {
		s.findFacilityEnds()
	}
	return s
}

func (s *defaultSampler) findFacilityEnds() {
	dates := len(s.Facilities[0].EarlierPDs) + 1
	s.facilityEnds = make([]float64, dates*len(s.Facilities))
	for i := range s.Facilities {
		f := &s.Facilities[i]
		if !s.isSimulated(f.Obligor) {
			continue
		}
		s.settled++
		ends := s.facilityEnds[i*dates:][:dates]
		for date, pd := range f.EarlierPDs {
			ends[date] = s.offsetOf(f.Obligor, pd)
		}
		ends[dates-1] = s.offsetOf(f.Obligor, f.PD)
	}
}

// mostLanes allows for the default of every obligor.
func (s *defaultSampler) mostLanes() int {
	if s.plain {
		return batchMemory / (8 * max(len(s.obligors), 1))
	}
	return batchMemory / (16 * max(s.settled, 1))
}

// accounts are the obligors' slots in a plain book, each charged 1 for a default, and otherwise the facilities.
func (s *defaultSampler) accounts() accounts {
	a := accounts{count: len(s.obligors)}
	for slot, i := range s.obligors {
		for _, f := range s.facilitiesOf(int(i)) {
			if s.plain {
				a.post(f, slot, s.Facilities[f].EAD*s.Facilities[f].LGD)
			} else {
				a.post(f, int(f), 1)
				a.count = max(a.count, int(f)+1)
			}
		}
	}
	return a
}
