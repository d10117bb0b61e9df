package portfolio

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/steady"
	"creditsheet/calc/internal/tally"
	"creditsheet/calc/internal/vecrand"
)

// In migration mode about one facility in eight moves, so each obligor draws a
// uniform number. The states are ranked from default, 0, up to the best rating,
// and a facility's rank is the number of its conditional thresholds at or below
// the draw (Gupton, Finger and Bhatia 1997).

type migrationGroup struct {
	first, size int
	home        int       // the rank, other than default, in which its members most often end
	lo, hi      []float64 // the range of their offsets at each threshold
	tail        tail
	bounds      bounds
}

// migrationSampler draws the losses of migration mode. Facilities are numbered by slot, group after group.
type migrationSampler struct {
	*model
	states     int
	groups     []migrationGroup
	singled    []singledName
	facilities []int32
	obligors   []uint32 // the counters of their draws
	slopes     []float64
	offsets    []float64 // by slot and threshold
	changes    []float64 // by slot and rank: the loss less that at home
	atHome     []float64 // by facility
}

// cumulative gives the probability of ending at a rank or below it, exactly 1 where nothing lies above.
func (m *Migration) cumulative(rank int) float64 {
	split := len(m.Probabilities) - 1 - rank
	if below := steady.Sum(m.Probabilities[split:]); below < 0.5 {
		return below
	}
	return 1 - steady.Sum(m.Probabilities[:split])
}

// newMigrationSampler tilts the defaults of the singled obligors by theta.
func newMigrationSampler(m *model, singled []int, theta float64) *migrationSampler {
	states := len(m.Facilities[0].Migration.Probabilities)
	s := &migrationSampler{model: m, states: states, atHome: make([]float64, len(m.Facilities))}
	isSingled := make([]bool, len(m.Obligors))
	for _, obligor := range singled {
		isSingled[obligor] = true
	}
	all := make([]candidate, 0, len(m.Facilities))
	for i := range m.Facilities {
		if f := &m.Facilities[i]; m.isSimulated(f.Obligor) && !isSingled[f.Obligor] {
			home := f.Migration.home()
			all = append(all, m.candidate(i, f.Obligor, home, f.Migration.cumulative(home-1)))
		}
	}
	for _, members := range m.partition(all, func(float64) int { return 2048 }) {
		g := migrationGroup{first: len(s.facilities), size: len(members), home: int(members[0].class), tail: members[0].tail, bounds: m.boundsOf(members)}
		g.lo = slices.Repeat([]float64{math.Inf(1)}, states-1)
		g.hi = slices.Repeat([]float64{math.Inf(-1)}, states-1)
		for _, c := range members {
			for k, offset := range s.addSlot(c.id) {
				g.lo[k] = min(g.lo[k], offset)
				g.hi[k] = max(g.hi[k], offset)
			}
		}
		s.groups = append(s.groups, g)
	}
	for _, obligor := range singled {
		s.addSingled(obligor, theta)
	}
	return s
}

// home is the rank, other than default, in which a facility most often ends.
func (m *Migration) home() int {
	last := len(m.Probabilities) - 1
	return last - floats.MaxIdx(m.Probabilities[:last])
}

// addSlot gives a facility the next slot, and returns the facility's offset at each threshold.
func (s *migrationSampler) addSlot(facility int32) []float64 {
	f := &s.Facilities[facility]
	rho := s.Obligors[f.Obligor].Correlation
	s.facilities = append(s.facilities, facility)
	s.obligors = append(s.obligors, uint32(f.Obligor))
	s.slopes = append(s.slopes, s.slope(rho))
	s.atHome[facility] = f.Migration.Losses[s.states-1-f.Migration.home()]
	for _, loss := range slices.Backward(f.Migration.Losses) {
		s.changes = append(s.changes, loss-s.atHome[facility])
	}
	for k := range s.states - 1 {
		s.offsets = append(s.offsets, s.offsetOf(f.Obligor, f.Migration.cumulative(k)))
	}
	return s.offsets[len(s.offsets)-(s.states-1):]
}

// mostLanes keeps the charges within a few megabytes. The vectors here run across the facilities, so more lanes gain little.
func (s *migrationSampler) mostLanes() int { return 640_000 / max(len(s.facilities), 1) }

func (s *migrationSampler) accounts() accounts {
	a := accounts{count: len(s.facilities), fixed: s.atHome}
	for slot, f := range s.facilities {
		a.post(f, slot, 1)
	}
	return a
}

// migrationDraw is a goroutine's bounds on the thresholds of a group, and those who may cross one.
type migrationDraw struct {
	*migrationSampler
	keys   [lanes]vecrand.Key
	steps  vecrand.Steps
	movers vecrand.Movers
}

func (s *migrationSampler) newDraw() func(*batch) {
	return (&migrationDraw{migrationSampler: s, steps: vecrand.Steps{Least: make([]int32, s.states-1), Most: make([]int32, s.states-1)}}).draw
}

func (d *migrationDraw) draw(b *batch) {
	for lane := range b.size {
		d.keys[lane] = b.key(lane)
	}
	for k := range d.groups {
		for lane := range b.size {
			d.move(b, &d.groups[k], uint8(lane))
			d.charge(b, d.groups[k].first, uint8(lane))
		}
	}
	for lane := 0; lane < b.size && len(d.singled) > 0; lane++ {
		d.drawSingled(b, uint8(lane))
	}
}

// move finds the movers of a group, with their ranks.
func (d *migrationDraw) move(b *batch, g *migrationGroup, lane uint8) {
	l := d.link
	least := d.steps.Least
	most := d.steps.Most
	scale := b.scales[g.tail][lane]
	mid, half := g.bounds.reach(b, int(lane))
	for t := range most {
		least[t] = l.chances[l.cell(g.lo[t]*scale+mid-half)]
		most[t] = l.chances[l.cell(g.hi[t]*scale+mid+half)+1]
	}
	d.movers.Draw(d.obligors[g.first:][:g.size], d.keys[lane], d.steps, g.home)
	if d.movers.Sure {
		return
	}
	for i, rank := range d.movers.Ranks {
		if rank >= vecrand.Unsure {
			d.movers.Ranks[i] = d.rank(b, lane, g.first+int(d.movers.Members[i]), d.movers.Values[i], rank-vecrand.Unsure)
		}
	}
}

// rank finds a facility's rank, which is known to be at least lowest.
func (s *migrationSampler) rank(b *batch, lane uint8, slot int, draw, lowest int32) int32 {
	systematic := s.slopes[slot] * b.weigh(s.weights[s.obligors[slot]], lane)
	scale := b.scales[s.tailOf(int(s.obligors[slot]))][lane]
	offsets := s.offsets[slot*(s.states-1):][:s.states-1]
	rank := lowest
	for ; int(rank) < len(offsets); rank++ {
		index := offsets[rank]*scale + systematic
		cell := s.link.cell(index)
		if draw < s.link.chances[cell] || draw < s.link.chances[cell+1] && draw < s.link.chance(index) {
			break
		}
	}
	return rank
}

// charge enters the movers of the group that starts at a slot.
func (d *migrationDraw) charge(b *batch, first int, lane uint8) {
	from := len(b.charges)
	b.charges, b.amounts = tally.Move(b.charges, b.amounts, &d.movers, tally.To(first, lane), d.changes[first*d.states:], d.states)
	charges := b.charges[from:]
	amounts := b.amounts[from:]
	ranks := d.movers.Ranks
	for k := 0; d.severity != nil && k < len(ranks); k++ {
		if ranks[k] == 0 {
			amounts[k] += d.surprise(b, lane, charges[k].Account())
		}
	}
	b.losses[lane] += steady.Sum(amounts)
}

// surprise is the loss at default less that at the mean LGD and EAD.
func (s *migrationSampler) surprise(b *batch, lane uint8, slot int) float64 {
	f := int(s.facilities[slot])
	return s.drawLoss(b, lane, f) - s.Facilities[f].EAD*s.Facilities[f].LGD
}
