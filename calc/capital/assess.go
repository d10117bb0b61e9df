package capital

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
	RWA        float64 // after supporting factors
	EL         float64

	// The supporting factors, which apply to Own; 1 where there is none.
	SMEFactor, InfrastructureFactor float64

	UnguaranteedRWA float64                  // as if there were no guarantee
	StandardisedRWA float64                  // as the output floor counts it
	Secured         [CollateralKinds]float64 // the share of Own that each kind of collateral secures
	Notes           Notes
}

// CanAssess reports whether an exposure has the estimates or the slot that the
// approach applied to it needs, no class, rating or other kind that is unknown, and
// no figure out of its range, such as an LGD of 45 or a negative EAD.
func (r *Rules) CanAssess(e *Exposure) bool {
	e = e.complete()
	if !e.isValid() {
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
	legs := r.legs(e, nil, false)
	res := Result{
		Own: legs.Own.Part, EAD: legs.EAD, RiskWeight: legs.RiskWeight, RWA: legs.RWA, EL: legs.EL,
		SMEFactor: legs.SMEFactor, InfrastructureFactor: legs.InfrastructureFactor,
		UnguaranteedRWA: legs.UnguaranteedRWA, StandardisedRWA: legs.StandardisedRWA, Secured: legs.Secured, Notes: legs.Notes,
	}
	if len(legs.Covered) > 0 {
		res.Covered = legs.Covered[0].Part
		res.Guaranteed = legs.Guaranteed()
	}
	if len(legs.Covered) > 1 { // a guarantee, and collateral under the simple method
		res.Covered.EAD = res.Guaranteed * legs.EAD
		res.Covered.RiskWeight = (legs.RiskWeight - legs.Own.Share*legs.Own.RiskWeight) / res.Guaranteed
		res.Covered.K = res.Covered.RiskWeight / weightPerK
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
	case !r.allowsIRB(e.Class):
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

func (r *Rules) allowsIRB(c Class) bool {
	switch {
	case c == Sovereign:
		return r.is(sovereignIRB)
	case c.isPublic() && r.final(publicIRB) == 0:
		return r.is(publicIRB)
	}
	return !c.IsStandardisedOnly()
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

// IsSME reports whether the obligor is a business whose group's turnover is within the regime's limit.
func (r *Rules) IsSME(e *Exposure) bool {
	business := e.Class == Corporate || e.Class.IsRetail() || e.Class.IsSpecialised()
	return business && given(e.complete().Turnover) && r.inRegimeCurrency(e.Turnover) <= r.get(smeTurnover)*(1+slack)
}

// support finds the supporting factors (CRR Art. 501, 501a).
func (w *weighing) support() {
	e := w.e
	legs := w.legs
	legs.SMEFactor = 1
	legs.InfrastructureFactor = 1
	if e.Defaulted || !given(e.Turnover) && !e.Infrastructure || w.isOverridden() || !w.is(supportingFactors) || w.isInClassApart() {
		return
	}
	if w.takesSMEFactor() {
		legs.SMEFactor = w.get(smeLowFactor)
		if owed, limit := w.inRegimeCurrency(e.Group.owed()), w.get(smeThreshold); owed > limit {
			legs.SMEFactor = (legs.SMEFactor*limit + w.get(smeHighFactor)*(owed-limit)) / owed
		}
	}
	if e.Infrastructure && (e.Class == Corporate || e.Class.IsSpecialised()) {
		legs.InfrastructureFactor = w.get(infrastructureFactor)
	}
	switch {
	case legs.SMEFactor == 1 || legs.InfrastructureFactor == 1 || w.is(multiplyFactors):
	case legs.InfrastructureFactor <= legs.SMEFactor:
		legs.SMEFactor = 1
	default:
		legs.InfrastructureFactor = 1
	}
	legs.Notes.addIf(legs.SMEFactor != 1, smeSupported)
	legs.Notes.addIf(legs.InfrastructureFactor != 1, infrastructureSupported)
}

// isInClassApart reports whether the exposure is in a standardised class that takes no supporting factor (CRR Art. 501(2)(a), 501a(1)(a)).
func (w *weighing) isInClassApart() bool {
	property, _ := w.e.SecuredOn()
	return w.approach == Standardised && (property == Development || w.isSubordinatedDebt(w.e) || w.isCoveredBond(w.e))
}

func (w *weighing) takesSMEFactor() bool {
	property, _ := w.e.SecuredOn()
	switch {
	case !w.IsSME(w.e):
		return false
	case property == Development:
		return w.is(smeDevelopment)
	case w.approach == Standardised && w.standard.relieved: // CRR Art. 465(5)(b)
		return w.is(smeBesideRelief)
	}
	return true
}
