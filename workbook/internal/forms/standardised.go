package forms

import (
	"math"

	"creditsheet/calc/capital"
)

// portion is a share of the obligor's leg that has one standardised weight.
type portion struct {
	share          float64
	weight         float64
	beforeMismatch float64 // the weight without the multiplier for a currency mismatch
	isSecured      bool    // it takes the weight of property
}

// weightsOf gives the weights of the part on property and of the rest, before financial collateral.
func weightsOf(legs *capital.Legs) (property, unsecured float64) {
	if legs.Split == nil {
		return legs.Own.RiskWeight, legs.Own.RiskWeight
	}
	return legs.Split.Property.RiskWeight, legs.Split.Unsecured.RiskWeight
}

// portionsOf splits the obligor's leg into the part that property secures, and the rest.
func portionsOf(f *Facility, room *[2]portion) []portion {
	secured := portion{isSecured: true}
	var rest portion
	secured.weight, rest.weight = weightsOf(f.Legs)
	secured.beforeMismatch = secured.weight
	rest.beforeMismatch = rest.weight
	if f.Hedged != nil {
		secured.beforeMismatch, rest.beforeMismatch = weightsOf(f.Hedged)
	}
	if split := f.Legs.Split; split != nil && split.Property.EAD > 0 {
		secured.share = split.Property.EAD / (split.Property.EAD + split.Unsecured.EAD)
	}
	rest.share = 1 - secured.share
	switch {
	case secured.share == 0:
		return append(room[:0], rest)
	case rest.share < 1e-14: // only what rounding leaves
		secured.share = 1
		return append(room[:0], secured)
	}
	return append(room[:0], secured, rest)
}

// addOwnSA adds the leg that stays with an obligor under the standardised approach.
func (b *Builder) addOwnSA(f *Facility, sides []side, at *buckets) {
	p := b.ownProfile(f)
	p.approach = standardised
	p.rollOut = f.RollOut
	p.fallBack = f.Legs.Notes.Has(capital.FundFallBack)
	p.counterparty = counterpartyOf(f)
	var room [2]portion
	portions := portionsOf(f, &room)
	for _, part := range portions {
		p.classify(f, part)
		if p.class.isAmong(saResidentialIPRE, saCommercialIPRE) {
			p.setDerogation(f)
		}
		for _, s := range sides {
			p.exposure = s.exposure
			p.weightRow = weightRowOf(part.beforeMismatch)
			a := b.ownSAAmounts(f, &p, part, s.fitted())
			if weightRows[p.weightRow].code == rowWithoutOriginal {
				b.addOriginalApart(p, &a, at)
			}
			b.add(&p, &a, at)
		}
	}
}

func (b *Builder) ownSAAmounts(f *Facility, p *profile, part portion, s side) (a amounts) {
	a.setOwnAmounts(f, s)
	added, taken := b.comprehensiveMethod(f)
	left := 1 + added - taken
	a[exposureHaircut] = added * a[substituted]
	a[adjustedCollateral] = taken * a[substituted]
	a[collateralHaircuts] = haircutsPerAdjustedValue(f) * a[adjustedCollateral]
	a[adjusted] = left * a[substituted]

	ownEAD := f.Legs.Own.Share * s.ead
	a.setExposure(p, left*ownEAD)
	a[collateralEffect] = ownEAD - a[exposure]
	factors := f.Legs.SMEFactor * f.Legs.InfrastructureFactor
	a.setRWA(part.beforeMismatch*a[exposure], f.Legs.SMEFactor, f.Legs.InfrastructureFactor)
	a[mismatchUplift] = (part.weight - part.beforeMismatch) * a[exposure] * factors
	a[rwa] += a[mismatchUplift]
	a[floorRWA] = a[rwa]
	b.setSA(&a, f, p, s, part.weight*factors)

	a[leverage] = b.leverageExposure(f, s)
	if f.RollOut {
		a[leverageRollOut] = a[leverage]
	} else {
		a[leveragePermanent] = a[leverage]
	}
	for m := range a {
		a[m] *= part.share
	}
	return a
}

// addOriginalApart moves the amounts before substitution to the row of other weights.
func (b *Builder) addOriginalApart(p profile, a *amounts, at *buckets) {
	var apart amounts
	for _, m := range []measure{original, provisions, netOfProvisions} {
		apart[m] = a[m]
		a[m] = 0
	}
	p.weightRow = otherWeights
	b.add(&p, &apart, at)
}

// comprehensiveMethod gives the shares of the obligor's leg that the haircut on securities lent
// adds, and that financial collateral takes off: E* = E (1 + He) - C (CRR Art. 223(5)).
func (b *Builder) comprehensiveMethod(f *Facility) (added, taken float64) {
	if !b.simpleMethod {
		added = f.Terms.Haircut
	}
	return added, min(f.Legs.Secured[capital.Financial], 1+added)
}

// haircutsPerAdjustedValue gives what haircuts and mismatches took off the financial
// collateral that is used, for each unit that they left.
func haircutsPerAdjustedValue(f *Facility) float64 {
	var market, adjusted float64
	for i := range f.Covers {
		if c := &f.Covers[i]; c.Kind == capital.FinancialCollateral {
			market += c.Use.Value
			adjusted += c.Covers
		}
	}
	if adjusted == 0 || market < adjusted*(1+slack) {
		return 0
	}
	return market/adjusted - 1
}

// addCoveredSA adds a leg that takes its provider's standardised weight. The borrower may be under IRB.
func (b *Builder) addCoveredSA(f *Facility, leg *capital.Leg, sides []side, at *buckets) {
	cover := &f.Covers[leg.Provider]
	p := profile{approach: standardised, inflow: true, class: saClassOf(leg.Class), country: b.layout.countryOf(leg.Class, cover.Country)}
	p.counterparty = p.class
	p.performing = p.class
	p.weightRow = weightRowOf(leg.RiskWeight)
	p.rollOut = f.RollOut && f.Legs.Own.Approach == capital.Standardised
	step := cover.Provider.Step
	if cover.Kind != capital.UnfundedProtection {
		step = cover.Security.Step
	}
	p.rated = p.class.goesByRating() && isRated(leg.Class, step, cover.Provider.Details)

	// The output floor counts the leg as it stands, unless the whole facility counts for less there.
	floorShare := 1.0
	if covered := standardisedCoverRWA(f); covered > f.Legs.StandardisedRWA {
		floorShare = f.Legs.StandardisedRWA / covered
	}
	for _, s := range sides {
		s = s.fitted()
		p.exposure = s.exposure
		var a amounts
		a[inflows] = leg.Share * s.net
		a[substituted] = a[inflows]
		a[adjusted] = a[inflows]
		a.setExposure(&p, leg.Share*s.ead)
		a.setRWA(leg.RiskWeight*a[exposure], 1, 1)
		a[floorRWA] = floorShare * a[rwa]
		b.setSA(&a, f, &p, s, leg.RiskWeight)
		b.add(&p, &a, at)
	}
}

// setSA sets what follows from a position's adjusted exposure, its exposure value and its RWA.
// weight is after supporting factors.
func (b *Builder) setSA(a *amounts, f *Facility, p *profile, s side, weight float64) {
	a[byWeight+measure(p.weightRow)] = a[exposure]
	if p.rated {
		a[rwaRated] = a[rwa]
	} else {
		a[exposureUnrated] = a[exposure]
	}
	if s.exposure != offBalanceItem || s.net == 0 {
		return
	}
	const finalCCF = 0.1
	ccf := s.ead / s.net
	if f.Terms.Item == capital.Cancellable && ccf < finalCCF-slack && math.Abs(ccf-b.layout.CancellableCCF) < slack { // CRR Art. 495d
		a[offInTransition] = a[adjusted]
		a[transitionalRelief] = (finalCCF - ccf) * a[adjusted] * weight
		return
	}
	a.spreadByCCF(ccf)
}

// spreadByCCF enters the adjusted exposure in the column of its conversion factor. A factor that has
// no column, such as an IRB borrower's own, is shared between its two neighbours so as to give the same exposure value.
func (a *amounts) spreadByCCF(ccf float64) {
	for i, upper := range ccfColumns {
		switch {
		case math.Abs(ccf-upper.ccf) < slack:
			a[upper.measure] = a[adjusted]
			return
		case ccf < upper.ccf:
			lower := ccfColumns[i-1]
			a[upper.measure] = a[adjusted] * (ccf - lower.ccf) / (upper.ccf - lower.ccf)
			a[lower.measure] = a[adjusted] - a[upper.measure]
			return
		}
	}
}
