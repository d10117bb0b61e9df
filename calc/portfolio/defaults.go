package portfolio

import (
	"math"
	"slices"

	"creditsheet/calc/internal/steady"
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

// mostTiltedHazard bounds the hazard to which importance sampling raises a group's.
const mostTiltedHazard = 0.7

// member is an obligor's index (see link).
type member struct {
	offset, slope float64
	factor        int32 // if it follows only one, whose weight is in the slope; otherwise -1
	group         int32
}

// defaultSampler draws the losses of default mode.
type defaultSampler struct {
	*model
	layout
	members   []member  // by slot
	losses    []float64 // by slot
	envelopes vecrand.Envelopes
	mixed     []int // the groups that follow several factors

	// Unless the book is plain, the facilities of a defaulted obligor are settled one by one.
	plain        bool
	facilityEnds []float64 // by facility, the offset at each earlier date and then at the horizon
}

func newDefaultSampler(m *model, l layout) *defaultSampler {
	s := &defaultSampler{
		model: m, layout: l, members: make([]member, len(l.obligors)), losses: make([]float64, len(l.obligors)),
		plain: m.severity == nil && len(m.Facilities[0].EarlierPDs) == 0,
	}
	for k, p := range l.processes {
		e := s.newEnvelope(k)
		for slot := p.First; slot < p.First+p.Slots; slot++ {
			i := int(l.obligors[slot])
			pd, rho := m.worstPD(i), m.Obligors[i].Correlation
			o := member{offset: m.offset(pd, rho), slope: m.slope(rho), factor: -1, group: int32(k)}
			if weights := m.weights[i]; len(weights) == 1 {
				o.slope, o.factor = o.slope*weights[0].Value, int32(weights[0].Factor)
			}
			s.members[slot], s.losses[slot], e.Lowest, e.Highest = o, m.lossAtDefault(i), min(e.Lowest, o.offset), max(e.Highest, o.offset)
			s.plain = s.plain && !slices.ContainsFunc(m.facilitiesOf(i), func(f int32) bool { return m.Facilities[f].PD != pd })
		}
		s.envelopes.Add(e)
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

// newEnvelope gives a group's, but for its offsets. One that follows several
// factors has its reach worked out first, and put behind the factors.
func (s *defaultSampler) newEnvelope(group int) vecrand.Envelope {
	b := s.bounds[group]
	e := vecrand.Envelope{Highest: math.Inf(-1), Lowest: math.Inf(1), Slope: b[0].mid, Spread: b[0].half, Middle: uint32(b[0].factor), Width: uint32(b[0].factor)}
	if len(b) > 1 {
		at := uint32(len(s.Factors.rows) + 2*len(s.mixed))
		e.Slope, e.Spread, e.Middle, e.Width, s.mixed = 1, 1, at, at+1, append(s.mixed, group)
	}
	return e
}

// accounts are the obligors' slots in a plain book, each charged 1 for a default, and otherwise the facilities.
func (s *defaultSampler) accounts() accounts {
	if !s.plain {
		return accounts{count: len(s.Facilities)}
	}
	a := accounts{count: len(s.obligors), of: make([]int32, len(s.Facilities)), shares: make([]float64, len(s.Facilities))}
	for slot, i := range s.obligors {
		for _, f := range s.facilitiesOf(int(i)) {
			a.of[f], a.shares[f] = int32(slot), s.Facilities[f].EAD*s.Facilities[f].LGD
		}
	}
	return a
}

func (s *defaultSampler) draw(w *world) float64 {
	if s.startProcesses(w); s.tilts != nil {
		s.tiltProcesses(w)
	}
	if w.points.Draw(w.processes, w.key()); s.tilts != nil {
		w.logTiltRatio += s.logTilts(w, w.points.Early) + s.logTilts(w, w.points.Late)
	}
	w.defaulted = takeEarly(w.points.Early, w.visits, w.visit, w.defaulted)
	s.takeLate(w)
	for _, k := range w.unfinished {
		s.drawRemainder(w, s.processes[k])
	}
	if !s.plain {
		return s.settle(w)
	}
	w.charged, w.amounts = w.defaulted, nil
	return sumOf(s.losses, w.defaulted)
}

// startProcesses runs each group's process to its highest hazard.
func (s *defaultSampler) startProcesses(w *world) {
	if w.rates == nil {
		w.logTilts = make([]float64, len(s.processes))
		for _, p := range s.processes {
			w.rates = append(w.rates, float32(p.Slots))
		}
	}
	w.processes, w.unfinished = append(w.processes[:0], s.processes...), w.unfinished[:0]
	w.reaches = append(w.reaches[:0], w.factors...)
	for _, k := range s.mixed {
		mid, half := s.bounds[k].reach(w.factors)
		w.reaches = append(w.reaches, mid, half)
	}
	if highest := s.envelopes.Limit(w.processes, &s.link.hazards, w.scale, w.reaches); highest <= lastLevel && s.plain {
		return
	}
	for k := range w.processes {
		p := &w.processes[k]
		if last := lastLevel * float32(p.Slots); p.End > last {
			p.End, w.unfinished = last, append(w.unfinished, int32(k))
		}
		if !s.plain {
			p.Late = 0 // the levels are needed
		}
	}
}

// tiltProcesses speeds the processes up if the scenario is a tilted one. In any case
// it starts the likelihood ratio that the tilt would have, to which each point adds.
func (s *defaultSampler) tiltProcesses(w *world) {
	for k, t := range s.tilts {
		p := &w.processes[k]
		size, end := float64(p.Slots), float64(p.End)
		if most := mostTiltedHazard * size; end >= most {
			t = tilt{1, 0}
		} else if t.factor*end > most {
			t = tilt{most / end, math.Log(most / end)}
		}
		w.logTiltRatio -= end * (t.factor - 1)
		if w.rates[k], w.logTilts[k] = float32(size), t.log; w.tilted {
			w.rates[k], p.End, p.Late = float32(size*t.factor), float32(end*t.factor), float32(float64(p.Late)*t.factor)
		}
	}
}

func (s *defaultSampler) logTilts(w *world, slots []uint32) (total float64) {
	for _, slot := range slots {
		total += w.logTilts[s.members[slot].group]
	}
	return total
}

// takeEarly lists each slot once. defaulted needs room for one more than there are slots.
func takeEarly(slots []uint32, visits []uint8, visit uint8, defaulted []int32) []int32 {
	n := 0
	defaulted = defaulted[:cap(defaulted)]
	for _, slot := range slots {
		before := visits[slot]
		visits[slot], defaulted[n] = visit, int32(slot)
		n += isTrue(before != visit)
	}
	return defaulted[:n]
}

// isTrue compiles to no branch. The hot loops count with it, as their tests are unpredictable.
func isTrue(b bool) int {
	if b {
		return 1
	}
	return 0
}

// takeLate holds each late point that is its obligor's first to that obligor's own hazard.
func (s *defaultSampler) takeLate(w *world) {
	n, defaulted, times := len(w.defaulted), w.defaulted[:cap(w.defaulted)], w.points.LateTimes
	for i, slot := range w.points.Late {
		o, before := &s.members[slot], w.visits[slot]
		w.visits[slot] = w.visit
		var index float64
		if o.factor >= 0 {
			index = o.offset*w.scale + o.slope*w.factors[o.factor]
		} else {
			index = o.offset*w.scale + s.systematic(w, slot)
		}
		level, cell := times[i]/w.rates[o.group], s.link.cell(index)
		below := isTrue(level < s.link.hazards.Values[cell])
		if below != isTrue(level < s.link.hazards.Values[cell+1]) {
			below = isTrue(float64(level) < s.link.hazard(index))
		}
		defaulted[n], w.levels[n] = int32(slot), level
		n += below & isTrue(before != w.visit)
	}
	w.defaulted = defaulted[:n]
}

// systematic is the factors' part of an obligor's index.
func (s *defaultSampler) systematic(w *world, slot uint32) float64 {
	o := &s.members[slot]
	if o.factor >= 0 {
		return o.slope * w.factors[o.factor]
	}
	return o.slope * weigh(s.weights[s.obligors[slot]], w.factors)
}

// drawRemainder gives a level to each member that has none up to lastLevel.
func (s *defaultSampler) drawRemainder(w *world, p vecrand.Process) {
	for slot := p.First; slot < p.First+p.Slots; slot++ {
		if w.visits[slot] == w.visit {
			continue
		}
		level := lastLevel + float32(w.numbers(forRemainder, int(slot)).ExpFloat64())
		if s.link.below(level, s.members[slot].offset*w.scale+s.systematic(w, slot)) {
			w.levels[len(w.defaulted)], w.defaulted = level, append(w.defaulted, int32(slot))
		}
	}
}

// sumOf adds up some of the values.
func sumOf(values []float64, some []int32) float64 {
	var a, b, c, d float64
	for ; len(some) >= 4; some = some[4:] {
		a, b, c, d = a+values[some[0]], b+values[some[1]], c+values[some[2]], d+values[some[3]]
	}
	for _, i := range some {
		a += values[i]
	}
	return a + b + c + d
}

// settle finds which facilities of the defaulted obligors default, when, and with what loss.
func (s *defaultSampler) settle(w *world) float64 {
	w.charged, w.amounts = w.charged[:0], w.amounts[:0]
	dates := len(s.Facilities[0].EarlierPDs) + 1
	for k, slot := range w.defaulted {
		systematic, level := s.systematic(w, uint32(slot)), w.levels[k]
		for _, f := range s.facilitiesOf(int(s.obligors[slot])) {
			ends, date := s.facilityEnds[int(f)*dates:][:dates], dates-1
			if ends[date] < s.members[slot].offset && !s.link.below(level, ends[date]*w.scale+systematic) {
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
	return steady.Sum(w.amounts)
}
