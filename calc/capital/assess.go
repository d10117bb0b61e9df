package capital

import "math"

// Part is the obligor's or the guarantor's share of an exposure. A figure that
// its approach does not use is NaN.
type Part struct {
	Class    Class
	Approach Approach // the one applied

	EAD, PD, LGD, Maturity, Correlation float64

	K          float64 // capital per unit of EAD, before the scaling factor
	RiskWeight float64 // before supporting factors
	LossRate   float64 // expected loss per unit of EAD; 0 under the standardised approach
}

// Result is the capital of one exposure.
type Result struct {
	Own        Part    // what no guarantee covers
	Covered    Part    // its EAD is 0 if no guarantee is recognised
	Guaranteed float64 // the share of the exposure that is covered

	EAD        float64 // under the standardised approach, net of provisions
	RiskWeight float64 // of both parts together, before supporting factors
	RWA        float64 // after them
	EL         float64

	// The supporting factors, which apply to Own; 1 where there is none.
	SMEFactor, InfrastructureFactor float64

	UnguaranteedRWA float64                  // as if there were no guarantee
	StandardisedRWA float64                  // as the output floor counts it
	Secured         [CollateralKinds]float64 // the share of Own that each kind of collateral secures
	Notes           Notes
}

// CanAssess reports whether an exposure has the estimates or the slot that the
// approach applied to it needs, and no class, rating or other kind that is unknown.
func (r *Rules) CanAssess(e *Exposure) bool {
	if !e.kindsAreKnown() {
		return false
	}
	approach, _ := r.Approach(e)
	switch approach {
	case Standardised:
		return true
	case Slotting:
		return e.Defaulted || e.Slot != NoSlot
	}
	return (e.Defaulted || given(e.PD)) && (approach == Foundation || given(e.LGD))
}

// Assess is Legs for an exposure whose protection stands in its own fields, so
// that it has one guarantee at most.
func (r *Rules) Assess(e *Exposure) Result {
	legs := r.Legs(e, nil)
	res := Result{
		Own: legs.Own.Part, EAD: legs.EAD, RiskWeight: legs.RiskWeight, RWA: legs.RWA, EL: legs.EL,
		SMEFactor: legs.SMEFactor, InfrastructureFactor: legs.InfrastructureFactor,
		UnguaranteedRWA: legs.UnguaranteedRWA, StandardisedRWA: legs.StandardisedRWA, Secured: legs.Secured, Notes: legs.Notes,
	}
	if len(legs.Covered) > 0 {
		res.Covered = legs.Covered[0].Part
		res.Guaranteed = legs.Covered[0].Share
	}
	return res
}

// Approach gives the approach that applies to an exposure, with the reason if
// it is not the one asked for.
func (r *Rules) Approach(e *Exposure) (Approach, Notes) {
	approach := e.Approach
	notes := Notes(0)
	if approach == Slotting && !e.Class.IsSpecialised() && e.Class != Corporate {
		approach = Foundation
		notes = NotSpecialised
		if given(e.LGD) || e.Class.IsRetail() {
			approach = Advanced
		}
	}
	switch {
	case approach == Standardised || approach == Slotting:
	case e.Class == Equity || e.Class == Sovereign && !r.is(sovereignIRB):
		return Standardised, NoIRB
	case (e.Class == IPRE || e.Class == HVCRE) && !r.is(propertyFormula):
		if e.Slot == NoSlot && !e.Defaulted {
			return Standardised, MustSlot
		}
		return Slotting, MustSlot
	case approach == Foundation && e.Class.IsRetail():
		return Advanced, NoFoundation
	case approach == Advanced && !r.allowsAdvanced(e):
		return Foundation, notes | NoAdvanced
	}
	return approach, notes
}

func (r *Rules) allowsAdvanced(e *Exposure) bool {
	switch {
	case e.IsFinancial():
		return r.is(financialAdvanced)
	case e.Class.isPublic():
		return r.is(publicAdvanced)
	}
	return !given(e.Turnover) || r.is(largeAdvanced) || !r.IsLarge(e)
}

// IsLarge reports whether the obligor is a corporate whose group's turnover is above the regime's limit.
func (r *Rules) IsLarge(e *Exposure) bool {
	return e.Class == Corporate && given(e.Turnover) && r.inRegimeCurrency(e.Turnover) > r.get(largeTurnover)*(1+slack)
}

func (r *Rules) weigh(e *Exposure, approach Approach, forFloor bool, secured *shares, p *Part, notes *Notes) {
	none := math.NaN()
	p.Class = e.Class
	p.Approach = approach
	p.PD = none
	p.LGD = none
	p.Maturity = none
	p.Correlation = none
	switch approach {
	case Standardised:
		p.RiskWeight = (1 - secured[Financial]) * r.standardWeight(e, forFloor, notes)
		p.K = p.RiskWeight / weightPerK
	case Slotting:
		r.slot(e, p, notes)
	default:
		r.irb(e, p, secured, notes)
	}
}

// IsSME reports whether the obligor is a business whose group's turnover is within the regime's limit.
func (r *Rules) IsSME(e *Exposure) bool {
	business := e.Class == Corporate || e.Class.IsRetail() || e.Class.IsSpecialised()
	return business && given(e.Turnover) && r.inRegimeCurrency(e.Turnover) <= r.get(smeTurnover)*(1+slack)
}

// support finds the supporting factors.
func (r *Rules) support(e *Exposure, legs *Legs) {
	legs.SMEFactor = 1
	legs.InfrastructureFactor = 1
	if e.Defaulted || !given(e.Turnover) && !e.Infrastructure || !r.is(supportingFactors) {
		return
	}
	if property, _ := e.SecuredOn(); r.IsSME(e) && (property != Development || r.is(smeDevelopment)) {
		legs.SMEFactor = r.get(smeLowFactor)
		if owed, limit := r.inRegimeCurrency(e.Group.owed()), r.get(smeThreshold); owed > limit {
			legs.SMEFactor = (legs.SMEFactor*limit + r.get(smeHighFactor)*(owed-limit)) / owed
		}
	}
	if e.Infrastructure && (e.Class == Corporate || e.Class.IsSpecialised()) {
		legs.InfrastructureFactor = r.get(infrastructureFactor)
	}
	switch {
	case legs.SMEFactor == 1 || legs.InfrastructureFactor == 1 || r.is(multiplyFactors):
	case legs.InfrastructureFactor <= legs.SMEFactor:
		legs.SMEFactor = 1
	default:
		legs.InfrastructureFactor = 1
	}
	legs.Notes.addIf(legs.SMEFactor != 1, smeSupported)
	legs.Notes.addIf(legs.InfrastructureFactor != 1, infrastructureSupported)
}
