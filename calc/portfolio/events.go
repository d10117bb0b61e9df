package portfolio

import (
	"cmp"
	"math"
	"slices"
)

// event is a step in the loss of a granular obligor: a facility's default or, in migration mode, its
// fall below a rating. An obligor's events are nested: when one happens, so have all that are more likely.
type event struct {
	facility, class int32
	probability     float64
	offset, slope   float64 // of its index
	constant        float64 // the loss that it adds, beside any loss at default
	isDefault       bool    // it adds the facility's loss at default
	tail            tail    // of its obligor
	before          float64 // the loss of the more likely events, as far as it varies with this one
}

// state is a value of an obligor's own mix of the factors, and of the mixing variable.
type state struct{ factor, mixing float64 }

// stateAt gives the state in which the factor and the mixing variable have these normal scores.
func (m *model) stateAt(factor, mixing float64) state {
	return state{factor, m.mixingAt(mixing)}
}

func (m *model) chanceIn(e *event, s state) float64 {
	return m.link.interpolate(e.offset*m.scale(s.mixing, e.tail) + e.slope*s.factor)
}

// addEvents lists the events of an obligor, the most likely first. What is certain goes to fixed.
func (r *rest) addEvents(obligor int) {
	first := len(r.events)
	rho := r.Obligors[obligor].Correlation
	add := func(e event) {
		if e.probability > 0 && r.sizeOf(&e) != 0 {
			e.tail = r.tailOf(obligor)
			e.offset = r.offset(e.probability, rho, e.tail)
			e.slope = r.slope(rho)
			r.events = append(r.events, e)
		}
	}
	for _, i := range r.facilitiesOf(obligor) {
		f := &r.Facilities[i]
		switch {
		case f.Migration != nil:
			losses := f.Migration.Losses
			last := len(losses) - 1
			r.fixed[i] = losses[0]
			for k := 1; k < last; k++ {
				add(event{facility: i, probability: f.Migration.cumulative(last - k), constant: losses[k] - losses[k-1]})
			}
			add(event{facility: i, probability: f.Migration.cumulative(0), constant: losses[last] - losses[last-1] - f.EAD*f.LGD, isDefault: true})
		case r.isCertain(int(i)):
			r.fixed[i] = f.EAD * f.LGD
		default:
			add(event{facility: i, probability: f.PD, isDefault: true})
		}
	}
	own := r.events[first:]
	if len(own) < 2 {
		return
	}
	slices.SortStableFunc(own, func(a, b event) int { return cmp.Compare(b.probability, a.probability) })
	// The covariance of two nested events is the rarer one's chance times the chance that the other does not happen.
	unrealised := 0.0
	for k := range own {
		e := &own[k]
		survival := 1 - r.chanceIn(e, r.badYear)
		if survival > 0 {
			e.before = unrealised / survival
		}
		unrealised += survival * r.sizeOf(e)
	}
}

// sizeOf is an event's mean loss, leaving out any link to the factor.
func (m *model) sizeOf(e *event) float64 {
	if e.isDefault {
		return e.constant + m.meanLoss(int(e.facility))
	}
	return e.constant
}

// cumulants give the first three cumulants of a loss as polynomials in the conditional probability p of its event:
//
//	mean × p,  square × p - meanSquared × p²,  cube × p - 3 cross × p² + 2 meanCubed × p³
type cumulants [6]float64

// The places in cumulants.
const (
	ofMean = iota
	ofSquare
	ofMeanSquared
	ofCube
	ofCross
	ofMeanCubed
)

func (c *cumulants) variance(p float64) float64 { return p * (c[ofSquare] - p*c[ofMeanSquared]) }

func (c *cumulants) third(p float64) float64 {
	return p * (c[ofCube] + p*(2*p*c[ofMeanCubed]-3*c[ofCross]))
}

// cumulantsOf gives what an event adds to the cumulants of its obligor's loss, or of its pool's, given the factor.
func (m *model) cumulantsOf(e *event, factor float64) cumulants {
	f := &m.Facilities[e.facility]
	var mean, variance, skew float64
	if e.isDefault {
		mean, variance = m.lossGiven(int(e.facility), factor)
	}
	if variance > 0 {
		// The third central moment is that of a beta distribution up to the greatest loss.
		most := m.greatestLoss(int(e.facility))
		skew = 2 * (most - 2*mean) * variance * variance / (max(mean*(most-mean), 0) + variance)
	}
	mean += e.constant
	before := e.before
	after := before + mean
	meanSquared := mean * (after + before)
	meanCubed := mean * (after*after + after*before + before*before)
	share := 1 / m.Obligors[f.Obligor].members()
	return cumulants{
		ofMean:        mean,
		ofSquare:      share * (meanSquared + variance),
		ofMeanSquared: share * meanSquared,
		ofCube:        share * share * (meanCubed + 3*after*variance + skew),
		ofCross:       share * share * (meanCubed + after*variance),
		ofMeanCubed:   share * share * meanCubed,
	}
}

// stepsOf gives the nodes in a unit of the factor that a table of an event's cumulants needs, or 0 if they are constant.
func (m *model) stepsOf(e *event) float64 {
	s := m.severityOf(int(e.facility))
	if !e.isDefault || !s.followsFactor() {
		return 0
	}
	return math.Ceil(max(s.steps()/2, 1))
}
