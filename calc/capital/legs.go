package capital

import "math"

// Values of Leg.Provider that are no index into the protection.
const (
	ByObligor      = -1 // no guarantee covers the leg
	ByOwnGuarantee = -2 // Exposure.Guarantee covers it
)

// Leg is the part of an exposure that one party answers for.
type Leg struct {
	Part
	Provider int     // an index into the protection, ByObligor or ByOwnGuarantee
	Share    float64 // of the exposure
}

// EL gives the leg's expected loss.
func (l *Leg) EL() float64 { return l.LossRate * l.EAD }

// Legs is the capital of one exposure, split among those who answer for it.
type Legs struct {
	Own     Leg   // the obligor's, which has all of the collateral to itself
	Covered []Leg // one for each guarantee that is recognised

	EAD        float64 // under the standardised approach, net of provisions
	RiskWeight float64 // of all legs together, before supporting factors
	RWA        float64 // after supporting factors
	EL         float64

	// The supporting factors, which apply to Own; 1 where there is none.
	SMEFactor, InfrastructureFactor float64

	UnguaranteedRWA float64                  // as if there were no guarantee
	StandardisedRWA float64                  // as the output floor counts it
	Secured         [CollateralKinds]float64 // the share of Own that each kind of collateral secures
	Notes           Notes
}

// Guaranteed gives the share of the exposure that guarantees cover.
func (l *Legs) Guaranteed() float64 {
	share := 0.0
	for i := range l.Covered {
		share += l.Covered[i].Share
	}
	return share
}

// Legs works out the capital of an exposure with any number of items of
// protection, beside those in its own fields. Guarantees cover the exposure in
// their order. Unless CanAssess agrees, the result holds NaNs. Pass the whole
// book to Survey first.
func (r *Rules) Legs(e *Exposure, protection []Protection) (legs Legs) {
	if !e.kindsAreKnown() || !protectionIsKnown(protection) {
		return Legs{EAD: math.NaN(), RiskWeight: math.NaN(), RWA: math.NaN(), EL: math.NaN()}
	}
	approach, notes := r.Approach(e)
	guarantees := guarantees{own: &e.Guarantee, items: protection}
	if len(protection) > 0 {
		whole := r.protected(e, protection, &notes)
		e = &whole
	}
	r.assess(e, guarantees, approach, approach, &legs)
	legs.Notes |= notes
	legs.Notes.addIf(e.Defaulted, inDefault)
	legs.StandardisedRWA = legs.RWA
	if approach != Standardised {
		var floor Legs
		r.assess(e, guarantees, Standardised, approach, &floor)
		legs.StandardisedRWA = floor.RWA
		legs.Notes.addIf(r.final(outputFloor) > 0, floor.Notes&(NoLTV|floorRelief|IneligibleCollateral))
	}
	return legs
}

// guarantees is where an exposure's unfunded protection is to be found.
type guarantees struct {
	own   *Guarantee
	items []Protection
}

// assess works under one approach. That approach differs from the one applied when it is for the output floor.
func (r *Rules) assess(e *Exposure, g guarantees, approach, applied Approach, legs *Legs) {
	legs.EAD = r.exposureValue(e, approach, applied, &legs.Notes)
	r.support(e, legs)
	forFloor := approach != applied
	base := r.toCover(e, legs.EAD)
	r.weighOwn(e, approach, forFloor, base, legs)
	legs.UnguaranteedRWA = legs.RWA
	if e.Guarantee.Amount == 0 || legs.EAD == 0 {
		return
	}
	r.substitute(e, g.own, ByOwnGuarantee, approach, forFloor, legs)
	for i := range g.items {
		if g.items[i].Kind == UnfundedProtection {
			r.substitute(e, &g.items[i].Guarantee, i, approach, forFloor, legs)
		}
	}
}

// substitute moves what a guarantee covers from the obligor's leg to a leg of
// the guarantor's, unless that raises capital (CRR Art. 193(1)).
func (r *Rules) substitute(e *Exposure, g *Guarantee, provider int, approach Approach, forFloor bool, legs *Legs) {
	if g.Amount == 0 {
		return
	}
	base := r.toCover(e, legs.EAD)
	split := *legs
	split.Notes = legs.Notes&^(collateralCounted|collateralTooSmall|lgdFloored) | guaranteed
	covered := Leg{Provider: provider, Share: min(g.Amount/base, legs.Own.Share)}
	covered.Part = r.weighGuarantor(e, g, approach, &split.Notes)
	covered.EAD = covered.Share * legs.EAD
	split.Covered = append(split.Covered, covered)
	r.weighOwn(e, approach, forFloor, base, &split)
	// In default, what protection saves is expected loss.
	savesLoss := e.Defaulted && split.RWA+weightPerK*split.EL < legs.RWA+weightPerK*legs.EL
	if split.RWA < legs.RWA || savesLoss {
		*legs = split
	} else {
		legs.Notes |= guaranteeIgnored
	}
}

// weighOwn weighs the obligor's leg, and adds all legs up.
func (r *Rules) weighOwn(e *Exposure, approach Approach, forFloor bool, base float64, legs *Legs) {
	own := &legs.Own
	own.Provider = ByObligor
	own.Share = max(1-legs.Guaranteed(), 0)
	if e.hasCollateral() {
		legs.Secured = r.securedShares(e, approach, own.Share*base, &legs.Notes)
	}
	r.weigh(e, approach, forFloor, &legs.Secured, &own.Part, &legs.Notes)
	own.EAD = own.Share * legs.EAD
	legs.RiskWeight = own.Share * own.RiskWeight
	legs.RWA = own.RiskWeight * own.EAD * legs.SMEFactor * legs.InfrastructureFactor
	legs.EL = own.EL()
	for i := range legs.Covered {
		covered := &legs.Covered[i]
		legs.RiskWeight += covered.Share * covered.RiskWeight
		legs.RWA += covered.RiskWeight * covered.EAD
		legs.EL += covered.EL()
	}
}

// weighGuarantor weighs a direct, senior and unsecured claim on the guarantor.
func (r *Rules) weighGuarantor(e *Exposure, g *Guarantee, obligorsApproach Approach, notes *Notes) (part Part) {
	claim := NewExposure()
	claim.Class = g.Class
	claim.PD = g.PD
	claim.LGD = g.LGD
	claim.Step = g.Step
	claim.LargeFinancial = g.LargeFinancial
	claim.Maturity = e.Maturity
	claim.Transaction = e.Transaction
	switch {
	case obligorsApproach == Standardised || !given(claim.PD):
		claim.Approach = Standardised
	case obligorsApproach != Advanced || !given(claim.LGD):
		claim.Approach = Foundation
	}
	approach, _ := r.Approach(&claim)
	var claimNotes Notes
	r.weigh(&claim, approach, false, new(shares), &part, &claimNotes)
	*notes |= claimNotes & (NearPole | NegativeK | kCapped)
	return part
}
