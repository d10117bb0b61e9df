package portfolio

import (
	"math"
	"slices"

	"creditsheet/calc/internal/steady"
)

// rest is the granular obligors of a book: see split.
type rest struct {
	*model
	names   int
	events  []event
	classes []class
	fixed   []float64 // by facility, the loss in every scenario
	badYear state     // in which the classes are fitted
	unit    float64   // of which every loss is a whole multiple; 0 if there is none
	most    float64   // that the events can lose in default mode

	theta  float64       // the tilt of importance sampling
	points []designPoint // of the tail; nil if no contributions are wanted
}

// newRest gives nil if granular is nil.
func newRest(m *model, granular []bool) *rest {
	if granular == nil {
		return nil
	}
	r := &rest{model: m, fixed: make([]float64, len(m.Facilities)), badYear: m.stateAt(2.8, 0)}
	if m.Copula.Family != Gaussian {
		r.badYear = m.stateAt(2, 2)
	}
	r.events = make([]event, 0, len(m.Facilities))
	for i, isGranular := range granular {
		if isGranular {
			r.names += max(m.Obligors[i].Count, 1)
			r.addEvents(i)
		}
	}
	r.fitClasses(r.classify())
	for i := range r.events {
		r.most += m.greatestLoss(int(r.events[i].facility))
	}
	r.findUnit()
	return r
}

// findUnit looks for a lattice of the losses, on which the rest's loss is then kept.
func (r *rest) findUnit() {
	if r.severity != nil || r.isMigration() || len(r.events) == 0 {
		return
	}
	losses := make([]float64, len(r.events))
	for i := range r.events {
		e := &r.events[i]
		losses[i] = r.sizeOf(e) / r.Obligors[r.Facilities[e.facility].Obligor].members()
	}
	r.unit = commonUnit(losses, slices.Max(losses)/1000)
}

// pays reports whether the classes are quicker to draw than their members' defaults.
func (r *rest) pays() bool {
	defaults := 0.0
	for i := range r.events {
		e := &r.events[i]
		defaults += r.chanceIn(e, r.badYear) * r.Obligors[r.Facilities[e.facility].Obligor].members()
	}
	return float64(len(r.classes)) < defaults
}

// aim tells the rest of the plan's tilt, and of where the tail lies.
func (r *rest) aim(p *plan) {
	r.theta = p.proposal.theta
	if !p.Contributions {
		return
	}
	r.points = p.proposal.points
	if len(r.points) == 0 {
		r.points = []designPoint{p.split.point}
	}
}

// restSampler adds the granular rest to the obligors that are drawn by name.
type restSampler struct {
	sampler
	rest *rest
}

func (s restSampler) newDraw() func(*batch) {
	byName := s.sampler.newDraw()
	d := &restDraw{rest: s.rest, certain: steady.Sum(s.rest.fixed)}
	return func(b *batch) {
		byName(b)
		d.draw(b)
	}
}

// accounts has two accounts for each class, after all others. The first is charged the class's conditional
// mean. The second is charged the class's part, by conditional variance, in the rest's loss less its mean.
func (s restSampler) accounts() accounts {
	a := s.sampler.accounts()
	if len(a.fixed) < len(s.rest.fixed) {
		a.fixed = make([]float64, len(s.rest.fixed))
	}
	for f, loss := range s.rest.fixed {
		a.fixed[f] += loss
	}
	if s.rest.points != nil {
		s.rest.post(&a)
	}
	a.count += 2 * len(s.rest.classes)
	return a
}

// post shares each class's accounts among its events: in the tail as at the design point,
// and in the body by how much their mean losses grow in a poor year.
func (r *rest) post(a *accounts) {
	const floor = 1e-12 // keeps the shares defined where a chance underflows
	average := r.stateAt(0, 0)
	poor := r.stateAt(1.5, 1.5)
	inTail := r.tailStates()
	first := len(a.postings)
	a.postings = slices.Grow(a.postings, 2*len(r.events))
	totals := make([]posting, 2*len(r.classes))
	for i := range r.events {
		e := &r.events[i]
		moments := func(s state) (mean, variance float64) {
			c := r.cumulantsOf(e, s.factor)
			p := r.chanceIn(e, s)
			return p * c[ofMean], c.variance(p)
		}
		averageMean, _ := moments(average)
		poorMean, poorVariance := moments(poor)
		tailMean, tailVariance := moments(inTail[e.class])
		size := math.Abs(r.sizeOf(e))
		least := floor * e.probability * size
		for k, p := range [2]posting{
			{body: math.Abs(poorMean-averageMean) + least, tail: math.Abs(tailMean) + least},
			{body: math.Abs(poorVariance) + floor*least*size, tail: math.Abs(tailVariance) + floor*least*size},
		} {
			account := 2*int(e.class) + k
			p.facility = e.facility
			p.account = int32(a.count + account)
			totals[account].body += p.body
			totals[account].tail += p.tail
			a.postings = append(a.postings, p)
		}
	}
	for i := first; i < len(a.postings); i++ {
		p := &a.postings[i]
		total := totals[int(p.account)-a.count]
		if total.body > 0 && total.tail > 0 {
			p.body /= total.body
			p.tail /= total.tail
		}
	}
}

// tailStates gives each class the design point that is worst for it.
func (r *rest) tailStates() []state {
	states := slices.Repeat([]state{{factor: math.Inf(-1)}}, len(r.classes))
	factors := make([]float64, len(r.Factors.rows))
	for _, point := range r.points {
		r.Factors.mix(point.sources, factors)
		mixing := r.mixingAt(point.score)
		if r.Copula.Family == Clayton {
			factors[0] = point.score
		}
		for k := range r.classes {
			if factor := weigh(r.classes[k].weights, factors); factor > states[k].factor {
				states[k] = state{factor, mixing}
			}
		}
	}
	return states
}
