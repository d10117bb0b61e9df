package capital

// pool gathers an exposure-weighted average.
type pool struct{ sum, ead float64 }

func (p *pool) add(figure, ead float64) {
	p.sum += figure * ead
	p.ead += ead
}

// gap gives by how much the average falls short of a floor, or 0.
func (p *pool) gap(floor float64) float64 {
	if gap := floor - p.sum/p.ead; gap > slack {
		return gap
	}
	return 0
}

// surveyed is what Survey has seen of a book.
type surveyed struct {
	residential, commercial pool    // the LGDs of retail exposures secured on property
	mortgages               pool    // the IRB weights of UK mortgages, before their floor
	retailBook              float64 // what standardised retail may count, for the granularity test
	surveying               bool
}

// NeedsSurvey reports whether the regime has any use for Survey.
func (r *Rules) NeedsSurvey() bool {
	return r.final(averageFloorResidential) > 0 || r.final(mortgageWeightFloor) > 0 || r.final(granularityTest) != 0
}

// Survey is SurveyLegs for an exposure whose protection stands in its own fields.
func (r *Rules) Survey(e *Exposure) { r.SurveyLegs(e, nil) }

// SurveyLegs counts an exposure towards the rules that hold for a whole portfolio:
// the floors on an average LGD and on the weight of UK mortgages, and the granularity
// of retail. Where an average falls short, Legs adds the gap to each exposure of the pool.
func (r *Rules) SurveyLegs(e *Exposure, protection []Protection) {
	if !e.Class.IsRetail() {
		return
	}
	e = e.complete()
	whole := *e
	whole.Protect(protection)
	if pool, _ := r.propertyPool(&whole); pool != nil && given(e.LGD) && e.Approach != Standardised {
		pool.add(e.LGD, r.exposureValue(&whole, Advanced, Advanced, new(Notes)))
	}
	if r.hasWeightFloor(e) && e.Approach != Standardised && !e.details().Overridden && r.CanAssess(e) {
		r.surveying = true
		legs := r.legs(e, protection, false)
		r.surveying = false
		if given(legs.RWA) {
			r.mortgages.add(legs.Own.RiskWeight, legs.Own.EAD)
		}
	}
	// CRE20.65 leaves out what is in default, on property, or over the limit.
	if _, secured := whole.SecuredOn(); r.final(granularityTest) != 0 && !secured && !e.Defaulted && e.Quality != NonRegulatoryRetail {
		if owed := whole.owedForRetail(); !r.exceedsRetailLimit(max(owed, e.Group.forRetail)) {
			r.retailBook += owed
		}
	}
}

// propertyPool gives the pool whose average LGD the exposure counts in, if any, and its floor (CRR Art. 164(4), before 2025).
func (r *Rules) propertyPool(e *Exposure) (*pool, *parameter) {
	if !e.Class.IsRetail() || r.final(averageFloorResidential) == 0 || e.Guarantee.Amount > 0 && e.Guarantee.Class == Sovereign {
		return nil, nil
	}
	switch property, secured := e.SecuredOn(); {
	case !secured:
		return nil, nil
	case property == Residential:
		return &r.residential, averageFloorResidential
	}
	return &r.commercial, averageFloorCommercial
}

func (r *Rules) hasWeightFloor(e *Exposure) bool {
	return e.Class == Mortgage && !e.OutsideUK && !e.Defaulted && r.final(mortgageWeightFloor) > 0
}

// mortgageAddOn gives what the floor on the total RWA of UK mortgages adds to one weight
// (PS1/26 Art. 154(4A)(b)). With no survey, the mortgage is a pool of its own.
func (r *Rules) mortgageAddOn(weight float64) float64 {
	switch {
	case r.surveying:
		return 0
	case r.mortgages.ead > 0:
		return r.mortgages.gap(r.get(mortgageWeightFloor))
	}
	return max(r.get(mortgageWeightFloor)-weight, 0)
}
