package portfolio

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// In migration mode about one facility in eight moves, so each obligor draws a
// uniform number. The states are ranked from default, 0, up to the best rating,
// and a facility's rank is the number of its conditional thresholds at or below
// the draw (Gupton, Finger and Bhatia 1997).

// mostMembers bounds a group.
const mostMembers = 512

type migrationGroup struct {
	first, size int
	home        int       // the rank, other than default, in which its members most often end
	lo, hi      []float64 // the range of their offsets at each threshold
	bounds      bounds
}

// migrationSampler draws the losses of migration mode. Facilities are numbered by slot, group after group.
type migrationSampler struct {
	*model
	states     int
	groups     []migrationGroup
	facilities []int32
	places     []uint64  // of the obligor's number in a scenario's sequence
	offsets    []float64 // by slot and threshold
	changes    []float64 // by slot and rank: the loss less that at home
	atHome     []float64 // by facility
}

// cumulative gives the probability of ending at a rank or below it, exactly 1 where nothing lies above.
func (m *Migration) cumulative(rank int) float64 {
	split := len(m.Probabilities) - 1 - rank
	if below := sum(m.Probabilities[split:]); below < 0.5 {
		return below
	}
	return 1 - sum(m.Probabilities[:split])
}

func newMigrationSampler(m *model) *migrationSampler {
	states := len(m.Facilities[0].Migration.Probabilities)
	s := &migrationSampler{model: m, states: states, atHome: make([]float64, len(m.Facilities))}
	all := make([]candidate, len(m.Facilities))
	for i, f := range m.Facilities {
		home := states - 1 - floats.MaxIdx(f.Migration.Probabilities[:states-1])
		all[i] = m.candidate(i, f.Obligor, home, f.Migration.cumulative(home-1))
	}
	for _, members := range m.partition(all, func(float64) int { return mostMembers }) {
		g := migrationGroup{first: len(s.facilities), size: len(members), home: int(members[0].class), bounds: m.boundsOf(members)}
		for range states - 1 {
			g.lo, g.hi = append(g.lo, math.Inf(1)), append(g.hi, math.Inf(-1))
		}
		for _, c := range members {
			f := m.Facilities[c.id].Migration
			s.facilities, s.places = append(s.facilities, c.id), append(s.places, stretch(forMigration, 0)+uint64(c.obligor)*stride)
			s.atHome[c.id] = f.Losses[states-1-g.home]
			for rank := range states {
				s.changes = append(s.changes, f.Losses[states-1-rank]-s.atHome[c.id])
			}
			for k := range states - 1 {
				offset := m.offset(f.cumulative(k), m.Obligors[c.obligor].Correlation)
				s.offsets, g.lo[k], g.hi[k] = append(s.offsets, offset), min(g.lo[k], offset), max(g.hi[k], offset)
			}
		}
		s.groups = append(s.groups, g)
	}
	return s
}

func (s *migrationSampler) accounts() accounts {
	a := accounts{count: len(s.facilities), of: make([]int32, len(s.facilities)), shares: make([]float64, len(s.facilities)), fixed: s.atHome}
	for slot, f := range s.facilities {
		a.of[f], a.shares[f] = int32(slot), 1
	}
	return a
}

func (s *migrationSampler) draw(w *world) float64 {
	if w.least == nil {
		w.least, w.most = make([]uint64, s.states), make([]uint64, s.states-1)
		w.least[s.states-1] = 1 << 63
	}
	w.charged, w.amounts = w.charged[:0], w.amounts[:0]
	for k := range s.groups {
		g := &s.groups[k]
		mid, half := g.bounds.reach(w.factors)
		for t := range w.most {
			w.least[t], w.most[t] = s.link.chances[s.link.cell(g.lo[t]*w.scale+mid-half)], s.link.chances[s.link.cell(g.hi[t]*w.scale+mid+half)+1]
		}
		stayFrom, stayTo := min(w.most[g.home-1], w.least[g.home]), w.least[g.home]
		s.move(w, g, pickMovers(s.places[g.first:][:g.size], w.start, stayFrom, stayTo-stayFrom, &w.movers))
	}
	return sum(w.amounts)
}

// pickMovers lists the members whose draws lie outside the range in which they surely stay.
func pickMovers(places []uint64, start, stayFrom, stayWidth uint64, movers *[mostMembers]uint16) []uint16 {
	n := uint(0)
	for i, place := range places {
		movers[n%mostMembers] = uint16(i)
		if hash(start+place)>>1-stayFrom >= stayWidth {
			n++
		}
	}
	return movers[:n]
}

func (s *migrationSampler) move(w *world, g *migrationGroup, movers []uint16) {
	from := len(w.charged)
	w.charged, w.amounts = w.charged[:from+len(movers)], w.amounts[:from+len(movers)]
	charged, amounts, least, most := w.charged[from:], w.amounts[from:], w.least, w.most
	for k, member := range movers {
		slot := g.first + int(member)
		draw, rank := hash(w.start+s.places[slot])>>1, 0
		for _, bound := range most {
			rank += int((bound - draw - 1) >> 63) // 1 if the draw is at or above it
		}
		if draw >= least[rank] {
			rank = s.rank(w, slot, draw, rank)
		}
		charged[k], amounts[k] = int32(slot), s.changes[slot*s.states+rank]
		if rank == 0 && s.severity != nil {
			amounts[k] += s.surprise(w, slot)
		}
	}
}

// rank finds a facility's rank, which is known to be at least lowest.
func (s *migrationSampler) rank(w *world, slot int, draw uint64, lowest int) int {
	obligor := s.Facilities[s.facilities[slot]].Obligor
	systematic := s.slope(s.Obligors[obligor].Correlation) * weigh(s.weights[obligor], w.factors)
	offsets, rank := s.offsets[slot*(s.states-1):][:s.states-1], lowest
	for ; rank < len(offsets); rank++ {
		index := offsets[rank]*w.scale + systematic
		cell := s.link.cell(index)
		if draw < s.link.chances[cell] || draw < s.link.chances[cell+1] && draw < uint64(s.link.pd(index)*0x1p63) {
			break
		}
	}
	return rank
}

// surprise is the loss at default less that at the mean LGD and EAD.
func (s *migrationSampler) surprise(w *world, slot int) float64 {
	f := int(s.facilities[slot])
	return s.drawLoss(w, f) - s.Facilities[f].EAD*s.Facilities[f].LGD
}
