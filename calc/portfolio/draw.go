package portfolio

import (
	"math"
	"slices"

	"creditsheet/calc/internal/vecrand"
)

// defaultDraw is a goroutine's work on the groups of default mode, one after another.
type defaultDraw struct {
	*defaultSampler

	processes       vecrand.Processes
	points          vecrand.Points
	rates           [lanes]float32 // a process's time per unit of level
	logTilts        column
	middles, widths column  // of the factors' part of a mixed group's indexes
	unfinished      []uint8 // the lanes in which a hazard may be above lastLevel

	// A member has a level in a lane if the entry for that point is visit.
	visits []uint8
	visit  uint8

	// The slots that default, each as an account. Those of a plain book pile up to be the batch's charges.
	defaulted []charge
	levels    []float32 // of those of the group that were not early
}

func (s *defaultSampler) newDraw() func(*batch) {
	largest := slices.MaxFunc(s.groups, func(a, b group) int { return a.size - b.size })
	return (&defaultDraw{defaultSampler: s, visits: make([]uint8, largest.size*lanes)}).draw
}

func (d *defaultDraw) draw(b *batch) {
	for lane := range b.size {
		d.processes.SetKey(lane, b.key(lane))
	}
	d.defaulted = d.defaulted[:0]
	for k := range d.groups {
		g, from := &d.groups[k], len(d.defaulted)
		if d.visit++; d.visit == 0 {
			clear(d.visits)
			d.visit++
		}
		d.limit(b, g, &d.envelopes[k])
		if d.tilted {
			d.tiltProcesses(b, g)
		}
		if d.points.Draw(&d.processes, b.size, g.counter, uint32(g.size)); d.tilted {
			d.addLogTilts(b, d.points.Early)
			d.addLogTilts(b, d.points.Late)
		}
		d.takeEarly(g)
		d.takeLate(b, g)
		for _, lane := range d.unfinished {
			d.drawRemainder(b, g, lane)
		}
		if d.plain {
			addLosses(&b.losses, d.losses, d.defaulted[from:])
		} else {
			d.settle(b, g)
			d.defaulted = d.defaulted[:0]
		}
	}
	if d.plain {
		b.charges = d.defaulted
	}
}

// limit runs the group's processes to its highest hazard.
func (d *defaultDraw) limit(b *batch, g *group, e *vecrand.Envelope) {
	middles := b.factors[g.bounds[0].factor]
	widths := middles
	if g.mixed() {
		middles, widths = d.middles[:], d.widths[:]
		for lane := range b.size {
			middles[lane], widths[lane] = g.bounds.reach(b, lane)
		}
	}
	whole := (b.size + vecrand.Width - 1) / vecrand.Width * vecrand.Width
	greatest, last := e.Limit(&d.processes, &d.link.hazards, b.scale[:whole], middles, widths), lastLevel*e.Members
	if d.unfinished = d.unfinished[:0]; greatest > last {
		for lane, end := range d.processes.End[:b.size] {
			if end > last {
				d.processes.End[lane], d.unfinished = last, append(d.unfinished, uint8(lane))
			}
		}
	}
	if !d.plain {
		clear(d.processes.Late[:b.size]) // the levels are needed
	}
}

// mostTiltedHazard bounds the hazard to which importance sampling raises a group's.
const mostTiltedHazard = 0.7

// tiltProcesses speeds up those of the tilted scenarios. In every scenario it
// starts the likelihood ratio that the tilt would have, to which each point adds.
func (d *defaultDraw) tiltProcesses(b *batch, g *group) {
	p, size := &d.processes, float64(g.size)
	for lane := range b.size {
		t, end := g.tilt, float64(p.End[lane])
		if most := mostTiltedHazard * size; end >= most {
			t = tilt{1, 0}
		} else if t.factor*end > most {
			t = tilt{most / end, math.Log(most / end)}
		}
		b.logTiltRatio[lane] -= end * (t.factor - 1)
		if d.rates[lane], d.logTilts[lane] = float32(size), t.log; b.tilted[lane] {
			d.rates[lane], p.End[lane], p.Late[lane] = float32(size*t.factor), float32(end*t.factor), float32(float64(p.Late[lane])*t.factor)
		}
	}
}

func (d *defaultDraw) addLogTilts(b *batch, points []vecrand.Point) {
	for _, p := range points {
		b.logTiltRatio[p.Lane()] += d.logTilts[p.Lane()]
	}
}

// takeEarly lists each early point once.
func (d *defaultDraw) takeEarly(g *group) {
	n, visits, visit, first := len(d.defaulted), d.visits, d.visit, chargeTo(g.first, 0)
	defaulted := slices.Grow(d.defaulted, len(d.points.Early))
	defaulted = defaulted[:cap(defaulted)]
	for _, p := range d.points.Early {
		before := visits[p]
		visits[p], defaulted[n] = visit, first+charge(p)
		n += isTrue(before != visit)
	}
	d.defaulted = defaulted[:n]
}

// isTrue compiles to no branch. The hot loops count with it, as their tests are unpredictable.
func isTrue(b bool) int {
	if b {
		return 1
	}
	return 0
}

// takeLate holds each late point that is its obligor's first to that obligor's own hazard.
func (d *defaultDraw) takeLate(b *batch, g *group) {
	late, from, n := d.points.Late, len(d.defaulted), 0
	d.defaulted, d.levels = slices.Grow(d.defaulted, len(late)), slices.Grow(d.levels[:0], len(late))
	defaulted, levels, times := d.defaulted[from:][:len(late)], d.levels[:len(late)], d.points.LateTimes[:len(late)]
	members, factor, table := d.members[g.first:], b.factors[g.bounds[0].factor], &d.link.hazards
	for i, p := range late {
		o, lane, before := &members[p.Member()], p.Lane(), d.visits[p]
		d.visits[p] = d.visit
		x, rate := factor[lane], float32(g.size)
		if g.mixed() {
			x = b.weigh(d.weights[d.obligors[g.first+p.Member()]], lane)
		}
		if d.tilted {
			rate = d.rates[lane]
		}
		index := o.offset*b.scale[lane] + o.slope*x
		level, cell := times[i]/rate, table.Cell(index)
		below := isTrue(level < table.Values[cell])
		if below != isTrue(level < table.Values[cell+1]) {
			below = isTrue(float64(level) < d.link.hazard(index))
		}
		defaulted[n], levels[n] = chargeTo(g.first, 0)+charge(p), level
		n += below & isTrue(before != d.visit)
	}
	d.defaulted, d.levels = d.defaulted[:from+n], levels[:n]
}

// systematic is the factors' part of an obligor's index.
func (s *defaultSampler) systematic(b *batch, g *group, slot int, lane uint8) float64 {
	if g.mixed() {
		return s.members[slot].slope * b.weigh(s.weights[s.obligors[slot]], lane)
	}
	return s.members[slot].slope * b.factors[g.bounds[0].factor][lane]
}

// drawRemainder gives a level to each member that has none up to lastLevel.
func (d *defaultDraw) drawRemainder(b *batch, g *group, lane uint8) {
	for slot := g.first; slot < g.first+g.size; slot++ {
		if d.visits[(slot-g.first)*lanes+int(lane)] == d.visit {
			continue
		}
		level := lastLevel + float32(b.numbers(lane, forRemainder, slot).ExpFloat64())
		if d.link.below(level, d.members[slot].offset*b.scale[lane]+d.systematic(b, g, slot, lane)) {
			d.defaulted, d.levels = append(d.defaulted, chargeTo(slot, lane)), append(d.levels, level)
		}
	}
}

func addLosses(totals *column, byAccount []float64, charges []charge) {
	for _, c := range charges {
		totals[c.lane()] += byAccount[c.account()]
	}
}

// settle finds which facilities of the group's defaulted obligors default, when, and with what loss.
func (d *defaultDraw) settle(b *batch, g *group) {
	dates := max(len(b.periods), 1)
	for k, c := range d.defaulted {
		slot, lane := c.account(), c.lane()
		systematic, level, scale := d.systematic(b, g, slot, lane), d.levels[k], b.scale[lane]
		for _, f := range d.facilitiesOf(int(d.obligors[slot])) {
			ends, date := d.facilityEnds[int(f)*dates:][:dates], dates-1
			if ends[date] < d.members[slot].offset && !d.link.below(level, ends[date]*scale+systematic) {
				continue
			}
			loss := d.drawLoss(b, lane, int(f))
			b.charges, b.amounts = append(b.charges, chargeTo(int(f), lane)), append(b.amounts, loss)
			if b.losses[lane] += loss; dates > 1 {
				for date > 0 && d.link.below(level, ends[date-1]*scale+systematic) {
					date--
				}
				b.periods[date][lane] += loss
			}
		}
	}
}
