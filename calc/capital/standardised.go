package capital

import "math"

// weight is a standardised risk weight, with the parameter that it is, if it is one.
type weight struct {
	value float64
	rule  *parameter
}

func (r *Rules) weight(p *parameter) weight { return weight{r.get(p), p} }

func higher(a, b weight) weight {
	if b.value > a.value {
		return b
	}
	return a
}

func lower(a, b weight) weight {
	if b.value < a.value {
		return b
	}
	return a
}

// standardWeights is the weights of an exposure before financial collateral and guarantees.
type standardWeights struct {
	share               float64 // of the exposure that takes the weight of property
	property, unsecured weight
	relieved            bool // part of it takes the upper relief weight of the output floor
}

func wholly(w weight) standardWeights { return standardWeights{share: 1, property: w, unsecured: w} }

// weighStandardised weighs the obligor's leg: what financial collateral leaves of it, E*, at the exposure's weights.
func (w *weighing) weighStandardised() {
	legs := w.legs
	left := max(w.growth(w.e, Standardised)-legs.Secured[Financial], 0)
	s := w.standardWeights(left * legs.Own.EAD)
	w.standard = s
	legs.rule = s.unsecured.rule
	if s.share == 1 {
		legs.rule = s.property.rule
	}
	legs.Own.RiskWeight = left * (s.unsecured.value - s.share*(s.unsecured.value-s.property.value))
	legs.Own.K = legs.Own.RiskWeight / weightPerK
}

// standardWeights takes the first class that fits (CRR Art. 112; PS1/26 Art. 112(2)).
// Inside the output floor, transitional relief may lower the weights.
func (w *weighing) standardWeights(unprotectedEAD float64) standardWeights {
	e := w.e
	notes := &w.legs.Notes
	switch {
	case w.isOverridden():
		*notes |= overridden
		return standardWeights{unsecured: weight{value: e.Details.Override}}
	case e.Class.isAsset():
		return standardWeights{unsecured: w.obligorWeight(e, false, notes)}
	case w.isSubordinatedDebt(e) && (!e.Defaulted || w.is(subordinatedBeforeDefault)):
		return standardWeights{unsecured: w.weight(subordinatedWeight)}
	case e.Defaulted:
		return w.weightsInDefault(e, unprotectedEAD, notes)
	case w.isCoveredBond(e):
		return standardWeights{unsecured: w.coveredBondWeight(e, notes)}
	}
	s := standardWeights{unsecured: w.obligorWeight(e, w.forFloor, notes)}
	property, secured := e.SecuredOn()
	if secured {
		s = w.propertyWeights(e, property, s.unsecured, w.forFloor, notes)
	}
	// The multiplier is for natural persons (CRR Art. 123a), and whoever has a turnover is none.
	if e.Unhedged && !given(e.Turnover) && (e.Class.IsRetail() || secured && property == Residential) && w.get(unhedgedFactor) != 1 {
		s.property = w.unhedged(s.property)
		s.unsecured = w.unhedged(s.unsecured)
		*notes |= currencyMismatch
	}
	return s
}

func (r *Rules) unhedged(w weight) weight {
	return higher(w, weight{value: min(w.value*r.get(unhedgedFactor), r.get(unhedgedCap))})
}

func (r *Rules) isSubordinatedDebt(e *Exposure) bool {
	return e.Seniority == Subordinated && e.Class != Sovereign && !e.Class.IsRetail() && r.is(subordinatedApart)
}

func (r *Rules) isCoveredBond(e *Exposure) bool {
	return e.Seniority == CoveredBond && (e.IsFinancial() || e.Class == Corporate) && r.is(coveredBondsApart)
}

// weightsInDefault applies CRR Art. 127 and CRE20.106-107.
func (r *Rules) weightsInDefault(e *Exposure, unprotectedEAD float64, notes *Notes) (s standardWeights) {
	s.share = r.securedInDefault(e, notes)
	if s.share > 0 {
		s.property = r.weight(defaultedHomeWeight)
	}
	if s.share == 1 {
		return wholly(s.property)
	}
	on, off := e.Balances()
	tested := on + off
	if e.Provisions > 0 && r.is(provisionsOnUnsecured) {
		tested = (1-s.share)*unprotectedEAD + e.Provisions
	}
	covers := func(share *parameter) bool { return e.Provisions >= (r.get(share)-slack)*tested }
	switch {
	case r.final(mayHalveDefaults) != 0 && r.final(halveDefaults) != 0 && r.is(halveDefaults) && covers(halfProvided):
		s.unsecured = r.weight(halfProvidedWeight)
	case covers(wellProvided):
		s.unsecured = r.weight(providedWeight)
	default:
		s.unsecured = r.weight(defaultedWeight)
	}
	return s
}

// securedInDefault gives the share of a defaulted loan that takes the flat weight of loans on property.
func (r *Rules) securedInDefault(e *Exposure, notes *Notes) float64 {
	property, secured := e.SecuredOn()
	switch {
	case !secured || property == Development || e.details().NotQualifying:
		return 0
	case property == Commercial && !r.is(defaultedPremises):
		return 0
	}
	l := newLien(e)
	if r.final(defaultSplit) == 0 {
		if e.isLet(property) || property == Commercial && !given(l.ltv) {
			return 0
		}
		return 1
	}
	r.use(defaultSplit)
	notes.addIf(!given(l.ltv), NoLTV)
	if !given(l.ltv) || e.isLet(property) && !r.hasLowLosses(e) {
		return 0
	}
	_, share := r.securedTerms(e, property)
	return l.within(share)
}

// coveredBondWeight goes by the bond's own ratings, or else by its issuer's weight (CRR Art. 129(4), (5); CRE20.38).
func (r *Rules) coveredBondWeight(e *Exposure, notes *Notes) weight {
	*notes |= asCoveredBond
	if rated, ok := r.byRatings(e, coveredBondWeights, notes); ok {
		return rated
	}
	issuer := *e
	issuer.Maturity = math.NaN()
	issuer.OriginalMaturity = math.NaN()
	issuersWeight := r.obligorWeight(&issuer, false, notes).value
	bands := unratedCoveredBonds
	for len(bands) > 1 && issuersWeight > bands[0].issuer+slack {
		bands = bands[1:]
	}
	return r.weight(bands[0].weight)
}

// assetWeight weighs what is no claim on an obligor (CRR Art. 128, 132-134).
func (r *Rules) assetWeight(e *Exposure, notes *Notes) weight {
	switch e.Class {
	case Equity:
		if e.Quality == Speculative {
			return r.weight(speculativeWeight)
		}
		return r.weight(equityWeight)
	case Fund:
		return r.fundWeight(e.details().Fund, notes)
	case CashItem:
		return r.weight(cashWeight)
	case ItemInCollection:
		return r.weight(collectionWeight)
	case HighRisk:
		return r.weight(highRiskWeight)
	case LeaseResidual:
		// CRR Art. 134(7) takes the nearest number of whole years.
		if years := math.Round(e.Maturity); years > 1 && r.is(leaseByYears) {
			return weight{value: r.get(otherAssetWeight) / years}
		}
	}
	return r.weight(otherAssetWeight)
}

// fundWeight is the fund's RWA over its equity, which takes in its leverage.
func (r *Rules) fundWeight(f *FundHolding, notes *Notes) weight {
	if f == nil || len(f.Assets) == 0 && !given(f.RWA) {
		*notes |= FundFallBack
		return r.weight(fundFallBackWeight)
	}
	var rwa float64
	if len(f.Assets) == 0 {
		*notes |= fundByThirdParty
		rwa = f.RWA * r.get(thirdPartyFactor)
	} else {
		*notes |= fundLookedThrough
		rwa = r.assetsRWA(f.Assets)
	}
	return lower(weight{value: rwa / f.Equity}, r.weight(fundFallBackWeight))
}

// assetsRWA weighs a fund's assets. A fund among them takes the fall-back weight.
func (r *Rules) assetsRWA(assets []Exposure) (rwa float64) {
	outer := r.workspace // the holding of the fund is using it
	r.workspace = workspace{}
	for _, asset := range assets {
		asset.Approach = Standardised
		if asset.details().Fund != nil {
			details := *asset.Details
			details.Fund = nil
			asset.Details = &details
		}
		rwa += r.AddTo(new(Totals), &asset, nil)
	}
	r.workspace = outer
	return rwa
}
