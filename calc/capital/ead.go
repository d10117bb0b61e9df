package capital

import (
	"math"
	"slices"
)

// SupervisoryCCF gives the regime's conversion factor for an exposure's undrawn
// amount under an approach.
func (r *Rules) SupervisoryCCF(e *Exposure, approach Approach) float64 {
	item := max(e.Item, Commitment)
	switch {
	case approach != Standardised && r.is(foundationHasCCFs):
		return r.get(foundationCCFs[item])
	case item == Commitment && e.complete().OriginalMaturity <= 1 && r.final(shortCommitmentCCF) != r.final(standardCCFs[item]):
		return r.get(shortCommitmentCCF)
	case item == Commitment && e.Class == Mortgage:
		return r.get(mortgageCommitmentCCF)
	}
	return r.get(standardCCFs[item])
}

// exposureValue gives the EAD under an approach. For the output floor, that approach differs from the approach applied.
func (r *Rules) exposureValue(e *Exposure, approach, applied Approach, notes *Notes) float64 {
	drawn, undrawn := e.Balances()
	own := e.EAD
	if !given(own) {
		own = drawn
		if undrawn > 0 {
			own += e.CCF * undrawn
		}
	}
	// Without an Item, only the exposure itself can say which supervisory factor is meant.
	stated := e.Item == UnstatedItem && (e.Approach != Advanced || given(e.EAD) && applied != Advanced)
	ead := own
	switch {
	case approach == Advanced && given(own) && r.allowsOwnCCF(e):
		ead = r.floorEAD(e, own, notes)
	case undrawn == 0:
	case given(own) && stated:
		*notes |= statedCCF
		notes.addIf(!given(e.EAD) && !r.hasCCF(e.CCF, approach), UnusualCCF)
	default:
		ead = drawn + r.SupervisoryCCF(e, approach)*undrawn
		*notes |= SupervisoryCCF
		notes.addIf(given(own) && math.Abs(own-ead) > slack*ead, ownCCFIgnored)
	}
	if approach != Standardised || e.Provisions == 0 {
		return ead
	}
	// Provisions come off the drawn amount first, and then off the undrawn amount before its conversion.
	*notes |= netOfProvisions
	if undrawn == 0 || e.Provisions <= drawn {
		return max(ead-e.Provisions, 0)
	}
	return max(ead-drawn, 0) * max(1-(e.Provisions-drawn)/undrawn, 0)
}

func (r *Rules) allowsOwnCCF(e *Exposure) bool {
	return e.Undrawn == 0 || !r.is(ownCCFLimited) || !e.NotRevolving && (e.Item != CreditSubstitute || r.SupervisoryCCF(e, Standardised) < 1)
}

func (r *Rules) floorEAD(e *Exposure, own float64, notes *Notes) float64 {
	if !given(e.Drawn) || e.Class == Sovereign || r.get(eadFloorShare) == 0 {
		return own
	}
	floor := e.Drawn
	if own < e.Drawn+r.get(eadFloorShare)*e.Undrawn { // else no standard CCF could make it bind
		floor += r.get(eadFloorShare) * r.SupervisoryCCF(e, Standardised) * e.Undrawn
	}
	notes.addIf(own < floor*(1-slack), eadFloored)
	return max(own, floor)
}

// hasCCF reports whether some item takes that factor under the approach, in any year.
func (r *Rules) hasCCF(ccf float64, approach Approach) bool {
	takes := func(p *parameter) bool {
		return r.final(p) == ccf || slices.ContainsFunc(p.steps[r.Regime()], func(s step) bool { return s.value == ccf })
	}
	if approach != Standardised && r.is(foundationHasCCFs) {
		return slices.ContainsFunc(foundationCCFs[Commitment:], takes)
	}
	return slices.ContainsFunc(standardCCFs[Commitment:], takes)
}
