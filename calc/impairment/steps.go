package impairment

import "math"

// steps is one facility's life, cut into steps. It holds what is the same in every scenario, in memory that the next facility uses again.
type steps struct {
	method   *Method
	facility *Facility

	undrawn      float64   // that counts under the standard
	saleFactor   float64   // what a unit of other collateral fetches, as of the day of default
	lastLength   float64   // of the last step, in years
	exposures    []float64 // by step
	weights      []float64 // by step: the share not yet prepaid at its start, times the discount factor at its end
	losses       []float64 // by step: the weight times the loss at default
	lossesAreSet bool      // for this facility, under some outlook
}

// open turns to a facility. It is all that an impaired facility needs.
func (s *steps) open(f *Facility) {
	s.facility = f
	s.undrawn = f.Exposure.Undrawn
	if s.method.CECL && f.Exposure.Cancellable { // ASC 326-20-30-11
		s.undrawn = 0
	}
	if given(f.Recovery.UnsecuredLGD) {
		s.saleFactor = (1 - s.method.SaleDiscount) * s.discount(s.method.YearsToSell)
	}
}

func (s *steps) ead() float64 { return s.facility.Exposure.Drawn + s.undrawn }

func (s *steps) discount(years float64) float64 {
	if s.method.Undiscounted {
		return 1
	}
	return math.Exp(-years * math.Log1p(s.facility.Exposure.Rate))
}

// cut works out the exposure and the weight of each step.
func (s *steps) cut() {
	e := &s.facility.Exposure
	length := 1 / float64(s.method.StepsPerYear)
	s.exposures = e.Steps(s.exposures[:0], s.method.StepsPerYear)
	s.weights = s.weights[:0]
	s.lossesAreSet = false
	kept := 1.0
	if e.Prepayment > 0 {
		kept = math.Pow(1-e.Prepayment, length)
	}
	discount := s.discount(length)
	weight := discount
	for k := range s.exposures {
		s.exposures[k] += s.undrawn
		s.weights = append(s.weights, weight)
		weight *= kept * discount
	}
	last := len(s.weights) - 1
	s.lastLength = e.Life - float64(last)*length
	s.weights[last] *= s.discount(s.lastLength - length)
}

// securedLoss gives the loss on an exposure whose collateral is sold at an index.
func (s *steps) securedLoss(exposure, index float64) float64 {
	r := &s.facility.Recovery
	return r.UnsecuredLGD * max(exposure-r.FinancialCollateral-r.OtherCollateral*index*s.saleFactor, 0)
}

// setLosses works out each step's loss under an outlook, unless no outlook bears on it.
func (s *steps) setLosses(o *outlook) {
	r := &s.facility.Recovery
	isSecured := given(r.UnsecuredLGD)
	if s.lossesAreSet && !(isSecured && r.OtherCollateral > 0) {
		return
	}
	s.lossesAreSet = true
	s.losses = s.losses[:0]
	if !isSecured {
		for k, exposure := range s.exposures {
			s.losses = append(s.losses, s.weights[k]*exposure*r.LGD)
		}
		return
	}
	last := len(s.exposures) - 1
	for k, index := range o.saleIndexes(last)[:last] {
		s.losses = append(s.losses, s.weights[k]*s.securedLoss(s.exposures[k], index))
	}
	index := o.indexAt(s.facility.Exposure.Life + s.method.YearsToSell)
	s.losses = append(s.losses, s.weights[last]*s.securedLoss(s.exposures[last], index))
}

// undrawnLosses appends the part of each step's loss that falls on the commitment, which must be above 0.
func (s *steps) undrawnLosses(losses []float64) []float64 {
	for k, loss := range s.losses {
		losses = append(losses, loss*s.undrawn/s.exposures[k])
	}
	return losses
}

// horizons is a figure over the next twelve months and over the whole life.
type horizons struct{ twelveMonth, lifetime float64 }

func (h *horizons) add(weight float64, more horizons) {
	h.twelveMonth += weight * more.twelveMonth
	h.lifetime += weight * more.lifetime
}

// expect adds up, over the steps, the probability of default in a step times its loss.
func (s *steps) expect(t *termStructure, losses []float64) horizons {
	first := s.expectInYear(t, losses, 0)
	sum := first
	survival := 1 - t.first.pd
	for y := 1; y*s.method.StepsPerYear < len(losses); y++ {
		sum += survival * s.expectInYear(t, losses, y)
		survival *= 1 - t.year(y).pd
	}
	return horizons{twelveMonth: first, lifetime: sum}
}

// expectInYear gives the expected loss in one year of a facility that has survived to its start, by Horner's rule.
func (s *steps) expectInYear(t *termStructure, losses []float64, y int) float64 {
	h := t.year(y)
	from := y * s.method.StepsPerYear
	to := from + s.method.StepsPerYear
	sum := 0.0
	if to >= len(losses) {
		to = len(losses) - 1
		sum = -math.Expm1(s.lastLength*h.logSurvival) * losses[to]
	}
	survival := 1 - h.stepPD
	for k := to - 1; k >= from; k-- {
		sum = h.stepPD*losses[k] + survival*sum
	}
	return sum
}

// impairedLoss gives the loss of the facility if it is in default now. It is NaN if the facility has no LGD.
func (s *steps) impairedLoss(o *outlook) float64 {
	switch r := &s.facility.Recovery; {
	case given(r.IndividualECL):
		return r.IndividualECL
	case given(r.UnsecuredLGD):
		return s.securedLoss(s.ead(), o.indexAt(s.method.YearsToSell))
	case given(r.ImpairedLGD):
		return r.ImpairedLGD * s.ead()
	default:
		return r.LGD * s.ead()
	}
}
