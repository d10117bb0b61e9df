package portfolio

import (
	"math"
	"math/rand/v2"
	"slices"
)

// restDraw is a goroutine's work on the granular rest.
type restDraw struct {
	*rest
	certain float64 // the sum of the fixed losses

	mean, variance, third column   // the conditional cumulants of the rest's loss
	earlierMeans          []column // the conditional mean loss up to each earlier date
	mixed                 column   // a class's own mix of the factors
	parts, logParts       []float64
}

func (d *restDraw) draw(b *batch) {
	if b.classMeans == nil {
		b.classMeans = make([]column, len(d.classes))
		b.classVariances = make([]column, len(d.classes))
		d.earlierMeans = make([]column, max(len(b.periods)-1, 0))
	}
	d.mean = column{}
	d.variance = column{}
	d.third = column{}
	clear(d.earlierMeans)
	for k := range d.classes {
		if c := &d.classes[k]; c.curves == nil {
			d.addClass(b, k, d.factorOf(b, c))
		} else {
			d.addLinkedClass(b, k, d.factorOf(b, c))
		}
	}
	for lane := range b.size {
		rng := b.numbers(uint8(lane), forRest, 0)
		loss := d.drawLoss(b, lane, rng)
		b.losses[lane] += loss
		if len(d.earlierMeans) > 0 && !d.isMigration() {
			d.spreadOverPeriods(b, lane, loss, rng)
		}
	}
}

// factorOf gives a class's own mix of the factors in each lane, until the next call.
func (d *restDraw) factorOf(b *batch, c *class) []float64 {
	if len(c.weights) == 1 && c.weights[0].Value == 1 {
		return b.factors[c.weights[0].Factor][:b.size]
	}
	for lane := range b.size {
		d.mixed[lane] = b.weigh(c.weights, uint8(lane))
	}
	return d.mixed[:b.size]
}

func (d *restDraw) addClass(b *batch, k int, factors []float64) {
	c := d.classes[k].cumulants
	dates := d.classes[k].dates
	index := dates[len(dates)-1]
	scale := &b.scales[d.classes[k].tail]
	means := &b.classMeans[k]
	variances := &b.classVariances[k]
	link := d.link
	for i, factor := range factors {
		lane := uint8(i) // which spares the checks of the indexes
		p := link.interpolate(index.offset*scale[lane] + index.slope*factor)
		mean := p * c[ofMean]
		variance := c.variance(p)
		means[lane] = mean
		variances[lane] = variance
		d.mean[lane] += mean
		d.variance[lane] += variance
		d.third[lane] += c.third(p)
	}
	for date, index := range dates[:len(dates)-1] {
		earlier := &d.earlierMeans[date]
		for lane, factor := range factors {
			earlier[lane] += c[ofMean] * link.interpolate(index.offset*scale[lane]+index.slope*factor)
		}
	}
}

func (d *restDraw) addLinkedClass(b *batch, k int, factors []float64) {
	curves := d.classes[k].curves
	dates := d.classes[k].dates
	index := dates[len(dates)-1]
	scale := &b.scales[d.classes[k].tail]
	for lane, factor := range factors {
		// The mean needs the cubic. The higher cumulants are taken at the nearest node.
		var c cumulants
		node := curves[ofMean].nearest(factor)
		for place := range c {
			c[place] = curves[place].values[node]
		}
		size := curves[ofMean].at(factor)
		p := d.link.interpolate(index.offset*scale[lane] + index.slope*factor)
		b.classMeans[k][lane] = p * size
		b.classVariances[k][lane] = c.variance(p)
		d.mean[lane] += p * size
		d.variance[lane] += c.variance(p)
		d.third[lane] += c.third(p)
		for date, index := range dates[:len(dates)-1] {
			d.earlierMeans[date][lane] += size * d.link.interpolate(index.offset*scale[lane]+index.slope*factor)
		}
	}
}

// drawLoss draws the rest's loss in a lane, and sets the lane's surprise.
func (d *restDraw) drawLoss(b *batch, lane int, rng *rand.Rand) float64 {
	mean := d.mean[lane]
	variance := d.variance[lane]
	b.surprises[lane] = 0
	if !(variance > 1e-30*d.most*d.most) {
		return mean
	}
	rounding := rng.Float64()
	shape, scale := d.fitGamma(lane)
	x, logScale := newGammaDistribution(shape).draw(rng)
	if logScale != 0 {
		x *= math.Exp(logScale)
	}
	if d.theta > 0 {
		const maxTilt = 0.5
		tilt := min(d.theta*scale, maxTilt)
		if b.tilted[lane] {
			x /= 1 - tilt
		}
		b.logTiltRatio[lane] += tilt*x + shape*math.Log1p(-tilt)
	}
	loss := mean + scale*(x-shape)
	if !d.isMigration() {
		loss = min(max(loss, 0), d.most)
	}
	if d.unit > 0 {
		loss = d.unit * math.Floor(loss/d.unit+rounding)
	}
	b.surprises[lane] = (loss - mean) / variance
	return loss
}

// fitGamma gives the gamma distribution that has the lane's variance and third cumulant. A negative
// scale mirrors it. Where few defaults are expected, a shift would pass below a loss of 0, so the
// distribution starts at 0 and only the mean and the variance are kept.
func (d *restDraw) fitGamma(lane int) (shape, scale float64) {
	const leastSkew, clearance = 1e-3, 4 // the clearance is in standard deviations
	mean := d.mean[lane]
	variance := d.variance[lane]
	sd := math.Sqrt(variance)
	scale = d.third[lane] / (2 * variance)
	scale = math.Copysign(max(math.Abs(scale), leastSkew/2*sd), scale)
	room := d.most - mean
	switch {
	case d.isMigration():
	case mean < clearance*sd && mean > 0 && mean <= room:
		scale = max(scale, variance/mean)
	case room < clearance*sd && room > 0:
		scale = min(scale, -variance/room)
	}
	return variance / (scale * scale), scale
}

// spreadOverPeriods shares a loss among the periods by a Dirichlet distribution, as if each period had a gamma variable of its own.
func (d *restDraw) spreadOverPeriods(b *batch, lane int, loss float64, rng *rand.Rand) {
	b.periods[0][lane] += d.certain
	mean := d.mean[lane]
	if !(loss > 0 && mean > 0) {
		return
	}
	const maxShape, leastShape = 1e12, 1e-200
	shape := min(mean*mean/max(d.variance[lane], 1e-300), maxShape)
	d.parts = d.parts[:0]
	d.logParts = d.logParts[:0]
	reached := 0.0
	for period := range b.periods {
		upTo := mean
		if period < len(d.earlierMeans) {
			upTo = min(max(d.earlierMeans[period][lane], reached), mean)
		}
		x, logScale := newGammaDistribution(max(shape*(upTo-reached)/mean, leastShape)).draw(rng)
		d.parts = append(d.parts, x)
		d.logParts = append(d.logParts, logScale)
		reached = upTo
	}
	greatest := slices.Max(d.logParts)
	total := 0.0
	for period, logScale := range d.logParts {
		if logScale != greatest {
			d.parts[period] *= math.Exp(logScale - greatest)
		}
		total += d.parts[period]
	}
	for period, part := range d.parts {
		b.periods[period][lane] += loss * part / total
	}
}
