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

// Assess works out an exposure's capital. Unless CanAssess agrees, the result
// holds NaNs. Pass the whole book to Survey first.
func (r *Rules) Assess(e *Exposure) (res Result) {
	if !e.kindsAreKnown() {
		return Result{EAD: math.NaN(), RiskWeight: math.NaN(), RWA: math.NaN(), EL: math.NaN()}
	}
	approach, notes := r.Approach(e)
	r.assess(e, approach, approach, &res)
	res.Notes |= notes
	res.Notes.addIf(e.Defaulted, inDefault)
	if res.StandardisedRWA = res.RWA; approach != Standardised {
		var floor Result
		r.assess(e, Standardised, approach, &floor)
		res.StandardisedRWA = floor.RWA
		res.Notes.addIf(r.final(outputFloor) > 0, floor.Notes&(NoLTV|floorRelief|IneligibleCollateral))
	}
	return res
}

// Approach gives the approach that applies to an exposure, with the reason if
// it is not the one asked for.
func (r *Rules) Approach(e *Exposure) (Approach, Notes) {
	approach, notes := e.Approach, Notes(0)
	if approach == Slotting && !e.Class.IsSpecialised() && e.Class != Corporate {
		if approach, notes = Foundation, NotSpecialised; given(e.LGD) || e.Class.IsRetail() {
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

// assess works under one approach. That differs from the one applied when it is for the output floor.
func (r *Rules) assess(e *Exposure, approach, applied Approach, res *Result) {
	res.EAD = r.exposureValue(e, approach, applied, &res.Notes)
	r.support(e, res)
	forFloor, base := approach != applied, r.toCover(e, res.EAD)
	r.weighOwn(e, approach, forFloor, base, res)
	res.UnguaranteedRWA = res.RWA
	if e.Guarantee.Amount == 0 || res.EAD == 0 {
		return
	}

	split := *res
	split.Guaranteed, split.Notes = min(e.Guarantee.Amount/base, 1), res.Notes&^(collateralCounted|collateralTooSmall|lgdFloored)|guaranteed
	split.Covered = r.weighGuarantor(e, approach, &split.Notes)
	split.Covered.EAD = split.Guaranteed * res.EAD
	r.weighOwn(e, approach, forFloor, base, &split)
	// Protection never raises capital. In default, what it saves is expected loss.
	if split.RWA < res.RWA || e.Defaulted && split.RWA+weightPerK*split.EL < res.RWA+weightPerK*res.EL {
		*res = split
	} else {
		res.Notes |= guaranteeIgnored
	}
}

// weighOwn weighs what is not guaranteed, which has all of the collateral to itself, and adds both parts up.
func (r *Rules) weighOwn(e *Exposure, approach Approach, forFloor bool, base float64, res *Result) {
	rest := 1 - res.Guaranteed
	if e.hasCollateral() {
		res.Secured = r.securedShares(e, approach, rest*base, &res.Notes)
	}
	r.weigh(e, approach, forFloor, &res.Secured, &res.Own, &res.Notes)
	res.Own.EAD = rest * res.EAD
	own, covered := &res.Own, &res.Covered
	res.RiskWeight = rest*own.RiskWeight + res.Guaranteed*covered.RiskWeight
	res.RWA = own.RiskWeight*own.EAD*res.SMEFactor*res.InfrastructureFactor + covered.RiskWeight*covered.EAD
	res.EL = own.LossRate*own.EAD + covered.LossRate*covered.EAD
}

// weighGuarantor weighs a direct, senior and unsecured claim on the guarantor.
func (r *Rules) weighGuarantor(e *Exposure, obligors Approach, notes *Notes) (part Part) {
	g := NewExposure()
	g.Class, g.PD, g.LGD, g.Step, g.LargeFinancial = e.Guarantee.Class, e.Guarantee.PD, e.Guarantee.LGD, e.Guarantee.Step, e.Guarantee.LargeFinancial
	g.Maturity, g.Transaction = e.Maturity, e.Transaction
	switch {
	case obligors == Standardised || !given(g.PD):
		g.Approach = Standardised
	case obligors != Advanced || !given(g.LGD):
		g.Approach = Foundation
	}
	approach, _ := r.Approach(&g)
	var its Notes
	r.weigh(&g, approach, false, new(shares), &part, &its)
	*notes |= its & (NearPole | NegativeK | kCapped)
	return part
}

func (r *Rules) weigh(e *Exposure, approach Approach, forFloor bool, secured *shares, p *Part, notes *Notes) {
	none := math.NaN()
	p.Class, p.Approach, p.PD, p.LGD, p.Maturity, p.Correlation = e.Class, approach, none, none, none, none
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
func (r *Rules) support(e *Exposure, res *Result) {
	res.SMEFactor, res.InfrastructureFactor = 1, 1
	if e.Defaulted || !given(e.Turnover) && !e.Infrastructure || !r.is(supportingFactors) {
		return
	}
	if property, _ := e.SecuredOn(); r.IsSME(e) && (property != Development || r.is(smeDevelopment)) {
		res.SMEFactor = r.get(smeLowFactor)
		if owed, limit := r.inRegimeCurrency(e.Group.owed()), r.get(smeThreshold); owed > limit {
			res.SMEFactor = (res.SMEFactor*limit + r.get(smeHighFactor)*(owed-limit)) / owed
		}
	}
	if e.Infrastructure && (e.Class == Corporate || e.Class.IsSpecialised()) {
		res.InfrastructureFactor = r.get(infrastructureFactor)
	}
	switch {
	case res.SMEFactor == 1 || res.InfrastructureFactor == 1 || r.is(multiplyFactors):
	case res.InfrastructureFactor <= res.SMEFactor:
		res.SMEFactor = 1
	default:
		res.InfrastructureFactor = 1
	}
	res.Notes.addIf(res.SMEFactor != 1, smeSupported)
	res.Notes.addIf(res.InfrastructureFactor != 1, infrastructureSupported)
}
