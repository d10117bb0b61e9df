package portfolio

import (
	"math"

	"creditsheet/calc/internal/tally"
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

	visits tally.Visits // a member has a level in a lane once it is visited

	// The members whose levels are to be held to their own hazards, and then those of them that default.
	pending []vecrand.Point
	levels  []float32
	indexes []float64
}

func (s *defaultSampler) newDraw() func(*batch) {
	largest := 0
	for _, g := range s.groups {
		largest = max(largest, g.size)
	}
	return (&defaultDraw{defaultSampler: s, visits: tally.NewVisits(largest)}).draw
}

func (d *defaultDraw) draw(b *batch) {
	for lane := range b.size {
		d.processes.SetKey(lane, b.key(lane))
	}
	for k := range d.groups {
		g := &d.groups[k]
		d.limit(b, g, &d.envelopes[k])
		if d.tilted {
			d.tiltProcesses(b, g)
		}
		d.points.Draw(&d.processes, b.size, g.counter, uint32(g.size))
		if d.tilted {
			d.addLogTilts(b, d.points.Early)
			d.addLogTilts(b, d.points.Late)
		}
		d.visits.Reset()
		b.charges = d.visits.Charge(b.charges, d.points.Early, g.first, d.losses, &b.losses)
		d.takeLate(g)
		d.drawRemainder(b, g)
		d.thin(b, g)
		if d.plain {
			d.charge(b, g)
		} else {
			d.settle(b, g)
		}
	}
}

// limit runs the group's processes to its highest hazard.
func (d *defaultDraw) limit(b *batch, g *group, e *vecrand.Envelope) {
	middles := b.factors[g.bounds[0].factor]
	widths := middles
	if g.mixed() {
		middles = d.middles[:]
		widths = d.widths[:]
		for lane := range b.size {
			middles[lane], widths[lane] = g.bounds.reach(b, lane)
		}
	}
	whole := (b.size + vecrand.Width - 1) / vecrand.Width * vecrand.Width
	greatest := e.Limit(&d.processes, &d.link.hazards, b.scales[g.tail][:whole], middles, widths)
	last := lastLevel * e.Members
	d.unfinished = d.unfinished[:0]
	if greatest > last {
		for lane, end := range d.processes.End[:b.size] {
			if end > last {
				d.processes.End[lane] = last
				d.unfinished = append(d.unfinished, uint8(lane))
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
	p := &d.processes
	size := float64(g.size)
	for lane := range b.size {
		t := g.tilt
		end := float64(p.End[lane])
		if most := mostTiltedHazard * size; end >= most {
			t = tilt{1, 0}
		} else if t.factor*end > most {
			t = tilt{most / end, math.Log(most / end)}
		}
		b.logTiltRatio[lane] -= end * (t.factor - 1)
		d.rates[lane] = float32(size)
		d.logTilts[lane] = t.log
		if b.tilted[lane] {
			d.rates[lane] = float32(size * t.factor)
			p.End[lane] = float32(end * t.factor)
			p.Late[lane] = float32(float64(p.Late[lane]) * t.factor)
		}
	}
}

func (d *defaultDraw) addLogTilts(b *batch, points []vecrand.Point) {
	for _, p := range points {
		b.logTiltRatio[p.Lane()] += d.logTilts[p.Lane()]
	}
}

// takeLate makes each late point that is its member's first a pending one.
func (d *defaultDraw) takeLate(g *group) {
	late := d.points.Late
	visits := d.visits
	rate := float32(g.size)
	n := 0
	pending := tally.Extend(d.pending[:0], len(late))
	levels := tally.Extend(d.levels[:0], len(late))
	times := d.points.LateTimes[:len(late)]
	for i, p := range late {
		if d.tilted {
			rate = d.rates[p.Lane()]
		}
		pending[n] = p
		levels[n] = times[i] / rate
		n += visits.First(p)
	}
	d.pending = pending[:n]
	d.levels = levels[:n]
}

// drawRemainder gives a level to each member that has none up to lastLevel.
func (d *defaultDraw) drawRemainder(b *batch, g *group) {
	from := len(d.pending)
	visits := d.visits
	n := from
	pending := tally.Extend(d.pending, g.size*len(d.unfinished))
	for _, lane := range d.unfinished {
		for p := vecrand.Point(lane); p.Member() < g.size; p += lanes {
			pending[n] = p
			n += visits.First(p)
		}
	}
	d.pending = pending[:n]
	for _, p := range pending[from:n] {
		d.levels = append(d.levels, lastLevel+float32(b.numbers(p.Lane(), forRemainder, g.first+p.Member()).ExpFloat64()))
	}
}

// thin keeps the pending members whose levels are below their own hazards.
func (d *defaultDraw) thin(b *batch, g *group) {
	pending := d.pending
	table := &d.link.hazards
	n := 0
	levels := d.levels[:len(pending)]
	indexes := d.indexesOf(b, g, pending)[:len(pending)]
	for i, index := range indexes {
		level := levels[i]
		cell := table.Cell(index)
		below := isTrue(level < table.Values[cell])
		if below != isTrue(level < table.Values[cell+1]) {
			below = isTrue(float64(level) < d.link.hazard(index))
		}
		pending[n] = pending[i]
		levels[n] = level
		n += below
	}
	d.pending = pending[:n]
	d.levels = levels[:n]
}

// isTrue compiles to no branch. The hot loops count with it, as their tests are unpredictable.
func isTrue(b bool) int {
	if b {
		return 1
	}
	return 0
}

// indexesOf gives those of some of a group's members, until the next call.
func (d *defaultDraw) indexesOf(b *batch, g *group, points []vecrand.Point) []float64 {
	d.indexes = tally.Extend(d.indexes[:0], len(points))
	indexes := d.indexes[:len(points)]
	members := d.members[g.first:]
	if g.mixed() {
		for i, p := range points {
			indexes[i] = members[p.Member()].offset*b.scales[g.tail][p.Lane()] + d.systematic(b, g, p)
		}
		return indexes
	}
	factor := b.factors[g.bounds[0].factor]
	scale := &b.scales[g.tail]
	for i, p := range points {
		o := &members[p.Member()]
		indexes[i] = o.offset*scale[p.Lane()] + o.slope*factor[p.Lane()]
	}
	return indexes
}

// systematic is the factors' part of a member's index.
func (s *defaultSampler) systematic(b *batch, g *group, p vecrand.Point) float64 {
	slot := g.first + p.Member()
	if g.mixed() {
		return s.members[slot].slope * b.weigh(s.weights[s.obligors[slot]], p.Lane())
	}
	return s.members[slot].slope * b.factors[g.bounds[0].factor][p.Lane()]
}

// charge enters the pending defaults of a plain book.
func (d *defaultDraw) charge(b *batch, g *group) {
	from := len(b.charges)
	losses := d.losses[g.first:]
	totals := &b.losses
	first := tally.To(g.first, 0)
	b.charges = tally.Extend(b.charges, len(d.pending))
	charges := b.charges[from:][:len(d.pending)]
	for i, p := range d.pending {
		charges[i] = first + tally.Charge(p)
		totals[p.Lane()] += losses[p.Member()]
	}
}

// settle finds which facilities of the pending obligors default, when, and with what loss.
func (d *defaultDraw) settle(b *batch, g *group) {
	dates := max(len(b.periods), 1)
	for k, p := range d.pending {
		slot := g.first + p.Member()
		lane := p.Lane()
		systematic := d.systematic(b, g, p)
		level := d.levels[k]
		scale := b.scales[g.tail][lane]
		for _, f := range d.facilitiesOf(int(d.obligors[slot])) {
			ends := d.facilityEnds[int(f)*dates:][:dates]
			date := dates - 1
			if ends[date] < d.members[slot].offset && !d.link.below(level, ends[date]*scale+systematic) {
				continue
			}
			loss := d.drawLoss(b, lane, int(f))
			b.charges = append(b.charges, tally.To(int(f), lane))
			b.amounts = append(b.amounts, loss)
			b.losses[lane] += loss
			if dates > 1 {
				for date > 0 && d.link.below(level, ends[date-1]*scale+systematic) {
					date--
				}
				b.periods[date][lane] += loss
			}
		}
	}
}
