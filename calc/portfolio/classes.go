package portfolio

import (
	"fmt"
	"math"

	"creditsheet/calc/internal/normal"
)

// class is events of the granular rest with one mix of the factors, and nearly the same index. It stands for
// them by one index, which keeps their expected loss and their conditional mean loss in a bad year.
type class struct {
	weights   []Weight
	tail      tail
	dates     []member // its index at each earlier date, and then at the horizon
	cumulants cumulants
	curves    *[len(cumulants{})]curve // the cumulants by factor, if severity follows the factor
}

// classKey is what the events of a class share.
type classKey struct {
	rank, slope        int64
	firstRank, midRank int32 // at the first and the middle of the earlier dates
	mix                int32
	tail               tail
	isGain, isLinked   bool
}

// classify gives each event its class, at the finest of three widths that keeps the classes few.
func (r *rest) classify() (classes int) {
	const fewClasses = 150
	widest := [...]float64{Gaussian: 0.2, StudentT: 0.1, Clayton: 0.025, GroupedT: 0.1}[r.Copula.Family]
	mixes := r.numberMixes()
	for _, width := range []float64{widest / 4, widest / 2} {
		classes = r.classifyAt(width, mixes, fewClasses)
		if classes <= fewClasses {
			return classes
		}
	}
	return r.classifyAt(widest, mixes, len(r.events))
}

// classifyAt gives up once it has found more than maxClasses.
func (r *rest) classifyAt(width float64, mixes []int32, maxClasses int) (classes int) {
	known := make(map[classKey]int32)
	for i := 0; i < len(r.events) && len(known) <= maxClasses; i++ {
		e := &r.events[i]
		f := &r.Facilities[e.facility]
		rank := func(p, width float64) float64 {
			return math.Floor(min(max(normal.Quantile(p), -9), 9) * math.Sqrt(1+e.slope*e.slope) / width)
		}
		key := classKey{
			rank: int64(rank(e.probability, width)), slope: int64(4 * e.slope / width),
			mix: mixes[i], tail: e.tail, isGain: r.sizeOf(e) < 0, isLinked: r.stepsOf(e) > 0,
		}
		if dates := r.earlierPDs(f); len(dates) > 0 {
			key.firstRank = int32(int64(rank(dates[0], 2*width)))
			key.midRank = int32(int64(rank(dates[len(dates)/2], 2*width)))
		}
		class, isKnown := known[key]
		if !isKnown {
			class = int32(len(known))
			known[key] = class
		}
		e.class = class
	}
	return len(known)
}

func (m *model) earlierPDs(f *Facility) []float64 {
	if f.Migration != nil {
		return nil
	}
	return f.EarlierPDs
}

// numberMixes gives events the same number if their obligors have the same weights.
func (r *rest) numberMixes() []int32 {
	mixes := make([]int32, len(r.events))
	known := make(map[string]int32)
	for i := range r.events {
		weights := r.weights[r.Facilities[r.events[i].facility].Obligor]
		if len(weights) == 1 && weights[0].Value == 1 {
			mixes[i] = int32(weights[0].Factor)
			continue
		}
		key := fmt.Sprint(weights)
		if _, isKnown := known[key]; !isKnown {
			known[key] = int32(len(r.Factors.rows) + len(known))
		}
		mixes[i] = known[key]
	}
	return mixes
}

// indexSums are sums over a class's events at one date, each weighted by its size.
type indexSums struct {
	size, probability, inBadYear float64
	slope                        float64 // weighted by the probability too
}

// fitClasses gives each class its indexes and its cumulants.
func (r *rest) fitClasses(count int) {
	dates := len(r.earlierPDs(&r.Facilities[0])) + 1
	r.classes = make([]class, count)
	sums := make([]indexSums, count*dates)
	steps := make([]float64, count)
	for i := range r.events {
		e := r.events[i]
		f := &r.Facilities[e.facility]
		r.classes[e.class].weights = r.weights[f.Obligor]
		r.classes[e.class].tail = e.tail
		steps[e.class] = max(steps[e.class], r.stepsOf(&e))
		size := math.Abs(r.sizeOf(&e))
		for date := dates - 1; date >= 0; date-- {
			if date < dates-1 {
				e.probability = f.EarlierPDs[date]
				e.offset = r.offsetOf(f.Obligor, e.probability)
			}
			s := &sums[int(e.class)*dates+date]
			s.size += size
			s.probability += size * e.probability
			s.slope += size * e.probability * e.slope
			s.inBadYear += size * r.chanceIn(&e, r.badYear)
		}
	}
	for k := range r.classes {
		c := &r.classes[k]
		for _, s := range sums[k*dates:][:dates] {
			c.dates = append(c.dates, r.fitIndex(s, c.tail))
		}
		if steps[k] > 0 {
			c.curves = new([len(cumulants{})]curve)
			for place := range c.curves {
				c.curves[place] = newCurve(steps[k])
			}
		}
	}
	for i := range r.events {
		e := &r.events[i]
		s := sums[int(e.class)*dates+dates-1]
		r.addCumulants(&r.classes[e.class], e, e.probability/(s.probability/s.size))
	}
}

// fitIndex keeps the mean probability, and moves the slope so as to keep the mean probability in a bad year too.
// A spread of thresholds acts as a larger idiosyncratic shock does, so the move is slight.
func (r *rest) fitIndex(s indexSums, t tail) member {
	if !(s.probability > 0) {
		return member{offset: math.Inf(-1)}
	}
	threshold := r.offset(min(s.probability/s.size, 1), 0, t)
	withSlope := func(slope float64) member { return member{offset: threshold * math.Sqrt(1+slope*slope), slope: slope} }
	inBadYear := func(slope float64) float64 {
		return r.link.interpolate(withSlope(slope).offset*r.scale(r.badYear.mixing, t) + slope*r.badYear.factor)
	}
	const step, maxMove = 0.002, 0.02
	slope := s.slope / s.probability
	chance := inBadYear(slope)
	growth := (inBadYear(slope+step) - chance) / step
	if slope > 0 && growth > 0.3*chance*(1-chance) {
		move := (s.inBadYear/s.size - chance) / growth
		slope += min(max(move, -maxMove), maxMove)
	}
	return withSlope(slope)
}

// addCumulants adds a multiple of an event's cumulants to its class.
func (r *rest) addCumulants(c *class, e *event, multiple float64) {
	if c.curves == nil {
		for place, x := range r.cumulantsOf(e, 0) {
			c.cumulants[place] += multiple * x
		}
		return
	}
	for node := range c.curves[ofMean].values {
		for place, x := range r.cumulantsOf(e, c.curves[ofMean].score(node)) {
			c.curves[place].values[node] += multiple * x
		}
	}
}
