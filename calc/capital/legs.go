package capital

import (
	"cmp"
	"math"
	"slices"
)

// ByObligor is the Leg.Provider of the leg that no other party answers for.
const ByObligor = -1

// Leg is the part of an exposure that one party answers for.
type Leg struct {
	Part
	Provider int     // an index into the protection, or ByObligor
	Share    float64 // of the exposure
}

// EL gives the leg's expected loss.
func (l *Leg) EL() float64 { return l.LossRate * l.EAD }

// Legs is the capital of one exposure, split among those who answer for it.
type Legs struct {
	Own     Leg   // the obligor's, with the property and with collateral under the comprehensive method
	Covered []Leg // one for each guarantee that is recognised, and each item of collateral under the simple method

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

	Split *Split // nil for an exposure that is all one unsecured claim
	rule  *parameter
}

// Guaranteed gives the share of the exposure that the legs in Covered have.
func (l *Legs) Guaranteed() float64 {
	share := 0.0
	for i := range l.Covered {
		share += l.Covered[i].Share
	}
	return share
}

// Rule names the parameter that is the standardised weight of the unsecured part,
// or of the whole loan on property. It is "" if that weight is no single parameter.
func (l *Legs) Rule() string {
	if l.rule == nil {
		return ""
	}
	return l.rule.name
}

// Legs works out the capital of an exposure with any number of items of
// protection. Those in its own fields count as further items, after these.
//
// Financial collateral covers the exposure first, then guarantees from the lowest
// weight up, and then other collateral. Under A-IRB, guarantees come first.
// Unless CanAssess agrees and each item is in range, the result holds NaNs.
// Pass the whole book to SurveyLegs first.
func (r *Rules) Legs(e *Exposure, protection []Protection) Legs { return *r.legs(e, protection, true) }

// AddTo is Legs followed by Totals.AddLegs, and gives the RWA. It is quicker, as it makes no Split.
func (r *Rules) AddTo(t *Totals, e *Exposure, protection []Protection) (rwa float64) {
	legs := r.legs(e, protection, false)
	t.AddLegs(e, legs)
	return legs.RWA
}

// legs gives a result in the workspace, which the next weighing writes over.
func (r *Rules) legs(e *Exposure, protection []Protection, withSplit bool) *Legs {
	legs := &r.workspace.applied
	*legs = Legs{}
	w := weighing{Rules: r, legs: legs}
	if !w.start(e.complete(), protection) {
		*legs = Legs{EAD: math.NaN(), RiskWeight: math.NaN(), RWA: math.NaN(), EL: math.NaN(), StandardisedRWA: math.NaN()}
		return legs
	}
	applied, notes := r.Approach(w.e)
	w.assess(applied, applied)
	if withSplit {
		legs.Split = w.split()
	}
	legs.Notes |= notes
	legs.Notes.addIf(e.Defaulted, inDefault)
	legs.StandardisedRWA = legs.RWA
	if applied != Standardised {
		floor := &r.workspace.floor
		*floor = Legs{}
		w.legs = floor
		w.assess(Standardised, applied)
		legs.StandardisedRWA = floor.RWA
		legs.Notes.addIf(r.final(outputFloor) > 0, floor.Notes&(NoLTV|FloorRelief|IneligibleCollateral|NotRetail|UngradedBank))
	}
	return legs
}

// weighing is one exposure while it is being weighed.
type weighing struct {
	*Rules
	e      *Exposure // with all its protection entered
	covers []cover
	legs   *Legs

	approach Approach
	forFloor bool    // the approach is not the one applied, but for the output floor
	base     float64 // the amount that protection is held against
	standard standardWeights
}

// workspace is the memory that each weighing uses again.
type workspace struct {
	applied, floor Legs

	terms, protected Exposure
	ownItems         []Protection
	covers           []cover
	order            []int
}

// start gathers the exposure's protection, and reports whether all is valid.
func (w *weighing) start(e *Exposure, protection []Protection) bool {
	w.e = e
	if !e.isValid() {
		return false
	}
	if len(protection) == 0 && e.Guarantee.Amount == 0 && !e.hasCollateral() {
		return true
	}
	space := &w.workspace
	space.ownItems = e.appendOwnProtection(space.ownItems[:0])
	space.covers = space.covers[:0]
	for _, items := range [...][]Protection{protection, space.ownItems} {
		for i := range items {
			if !items[i].isValid() {
				return false
			}
			space.covers = append(space.covers, cover{item: &items[i]})
		}
	}
	space.protected = *e
	space.protected.Protect(protection)
	w.e = &space.protected
	w.covers = space.covers
	return true
}

// assess works under one approach. That approach differs from the one applied when it is for the output floor.
func (w *weighing) assess(approach, applied Approach) {
	legs := w.legs
	w.approach = approach
	w.forFloor = approach != applied
	legs.EAD = w.exposureValue(w.e, approach, applied, &legs.Notes)
	w.valueCovers(legs.EAD)
	w.weighOwn()
	legs.UnguaranteedRWA = legs.RWA
	if len(w.covers) > 0 && legs.EAD > 0 {
		w.substituteAll()
	}
}

func (w *weighing) valueCovers(ead float64) {
	w.base = w.toCover(ead)
	for i := range w.covers {
		c := &w.covers[i]
		*c = cover{item: c.item, value: c.item.Value, worth: c.item.Value}
		w.value(c)
	}
}

// toCover gives the amount that protection is held against. In the EU and the UK
// that has undrawn amounts in full, and the CCF comes afterwards (CRR Art. 223(4), 228, 235).
func (w *weighing) toCover(ead float64) float64 {
	e := w.e
	if e.Undrawn == 0 || !given(e.Drawn) || len(w.covers) == 0 || !w.is(coverUndrawnInFull) {
		return ead
	}
	if w.approach == Standardised {
		return max(e.Drawn+e.Undrawn-e.Provisions, ead)
	}
	return max(e.Drawn+e.Undrawn, ead)
}

// substituteAll tries each item that lends its weight, the lowest weight first.
func (w *weighing) substituteAll() {
	order := w.workspace.order[:0]
	for i := range w.covers {
		if c := &w.covers[i]; c.substitutes && c.value > 0 {
			order = append(order, i)
		}
	}
	w.workspace.order = order
	if len(order) > 1 {
		covers := w.covers
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(covers[i].claim.RiskWeight, covers[j].claim.RiskWeight) })
	}
	for _, i := range order {
		w.substitute(i)
	}
	slices.SortFunc(w.legs.Covered, func(a, b Leg) int { return cmp.Compare(a.Provider, b.Provider) })
}

// substitute moves what an item covers from the obligor's leg to a leg of the
// provider's, unless that raises capital (CRR Art. 193(1)).
func (w *weighing) substitute(provider int) {
	c := &w.covers[provider]
	legs := w.legs
	share := min(c.value/w.base, legs.Own.Share-w.financialShare())
	if share <= slack {
		c.reason = nothingLeft
		return
	}
	before := *legs
	covered := Leg{Part: c.claim, Provider: provider, Share: share}
	covered.EAD = share * legs.EAD
	legs.Covered = append(legs.Covered, covered)
	legs.Notes &^= collateralTooSmall | lgdFloored
	if !w.isSimple() {
		legs.Notes &^= collateralCounted
	}
	w.weighOwn()
	isGuarantee := c.item.Kind == UnfundedProtection
	// In default, what protection saves is expected loss.
	savesLoss := w.e.Defaulted && legs.RWA+weightPerK*legs.EL < before.RWA+weightPerK*before.EL
	if legs.RWA < before.RWA*(1-slack) || savesLoss {
		c.used = share * w.base
		legs.Notes.addIf(isGuarantee, guaranteed)
		legs.Notes.addIf(!isGuarantee, collateralCounted)
		return
	}
	c.reason = noRelief
	*legs = before
	legs.Notes.addIf(isGuarantee, guaranteeIgnored)
	w.weighOwn() // which gives collateral its shares back
}

// financialShare gives the share of the exposure that financial collateral takes out of any guarantee's reach.
func (w *weighing) financialShare() float64 {
	if w.approach == Advanced {
		return 0
	}
	return w.collateralValue(FinancialCollateral) / (w.base * (1 + w.e.Haircut))
}

func newPart(class Class, approach Approach) Part {
	none := math.NaN()
	return Part{Class: class, Approach: approach, PD: none, LGD: none, Maturity: none, Correlation: none}
}

// weighOwn weighs the obligor's leg, and adds all legs up.
func (w *weighing) weighOwn() {
	legs := w.legs
	own := &legs.Own
	*own = Leg{Part: newPart(w.e.Class, w.approach), Provider: ByObligor, Share: max(1-legs.Guaranteed(), 0)}
	own.EAD = own.Share * legs.EAD
	if len(w.covers) > 0 {
		legs.Secured = w.secure(own.Share * w.base)
	}
	switch w.approach {
	case Standardised:
		w.weighStandardised()
	case Slotting:
		w.slot(w.e, &own.Part, &legs.Notes)
	default:
		w.irb(w.e, &own.Part, &legs.Secured, &legs.Notes)
	}
	if w.isOverridden() && w.approach != Standardised {
		w.overrideIRB()
	}
	w.support()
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

// isOverridden reports whether the override holds. An IRB exposure keeps its weight for the output floor.
func (w *weighing) isOverridden() bool { return w.e.details().Overridden && !w.forFloor }

// overrideIRB replaces the weight and keeps the loss rate. Under F-IRB, collateral lowers the weight as it does the LGD.
func (w *weighing) overrideIRB() {
	own := &w.legs.Own
	own.RiskWeight = w.e.Details.Override
	if w.approach == Foundation {
		own.RiskWeight *= own.LGD / w.unsecuredLGD(w.e)
	}
	own.K = own.RiskWeight / weightPerK
	w.legs.Notes |= overridden
}
