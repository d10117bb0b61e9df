package capital

import "math"

// lien is a loan's place on its property. Its amounts are shares of the property's
// value, gross of provisions and protection, with undrawn amounts in full (CRR Art. 124(6)).
type lien struct {
	ltv          float64 // of the loan itself; NaN if the value is not known
	prior, equal float64 // of other lenders
}

func newLien(e *Exposure) lien {
	on, off := e.Balances()
	value := e.propertyValue()
	l := lien{ltv: e.LTV}
	if !given(l.ltv) {
		l.ltv = (on + off) / value
	}
	d := e.details()
	if value > 0 {
		l.prior = d.PriorLiens / value
		l.equal = d.EqualLiens / value
	}
	return l
}

// propertyValue follows from the LTV, or else is the real-estate collateral. It is NaN if there is neither.
func (e *Exposure) propertyValue() float64 {
	switch on, off := e.Balances(); {
	case given(e.LTV):
		return (on + off) / max(e.LTV, slack)
	case e.Collateral[RealEstate] > 0:
		return e.Collateral[RealEstate]
	}
	return math.NaN()
}

// within gives the share of the loan that lies within a share of the property's value.
// Prior liens come off first, and equal liens share the rest pro rata (CRR Art. 125(1)).
func (l lien) within(share float64) float64 {
	return min(max(share-l.prior, 0)/max(l.ltv+l.equal, slack), 1)
}

// total is the LTV of the tables, in which all liens count.
func (l lien) total() float64 { return l.ltv + l.prior + l.equal }

// isLet reports whether repayment hangs on the property's income, and the property does not count as a home.
func (e *Exposure) isLet(property Property) bool {
	return (e.IncomeProducing || e.Class == IPRE) && !(property == Residential && e.details().TreatedAsHome)
}

func (r *Rules) hasLowLosses(e *Exposure) bool {
	if r.final(mayWaive) == 0 {
		return false
	}
	market := e.details().Market
	return market != nil && market.LowLosses || r.isDomestic(e.details()) && r.is(lowLosses)
}

// securedTerms gives the weight of the secured part of a loan, and the share of the property's value that secures.
func (r *Rules) securedTerms(e *Exposure, property Property) (w weight, share float64) {
	weightRule := homeWeight
	shareRule := homeShare
	if property == Commercial {
		weightRule = premisesWeight
		shareRule = premisesShare
	}
	if market := e.details().Market; market != nil && property == Commercial {
		w.value = market.CommercialWeight
		share = market.CommercialShare
	} else if market != nil {
		w.value = market.ResidentialWeight
		share = market.ResidentialShare
	}
	if w.value == 0 {
		w = r.weight(weightRule)
	}
	if share == 0 {
		share = r.get(shareRule)
	}
	return w, share
}

// propertyWeights applies CRR Art. 124-126a, CRE20.82-91 and PS1/26 Art. 124F-124L.
func (r *Rules) propertyWeights(e *Exposure, property Property, obligor weight, forFloor bool, notes *Notes) standardWeights {
	if property == Development {
		*notes |= byProperty
		if e.details().PreSold && r.is(preSoldApart) {
			return wholly(r.weight(preSoldWeight))
		}
		return wholly(r.weight(developmentWeight))
	}
	let := e.isLet(property) && r.final(letIsSplit) == 0
	if e.details().NotQualifying {
		*notes |= notQualifying
		return r.unqualifiedWeights(property, let, obligor)
	}
	l := newLien(e)
	notes.addIf(!given(l.ltv), NoLTV)
	if let && !r.hasLowLosses(e) {
		if !r.is(incomeApart) { // CRR Art. 125(2)(b), 126(2)(b), before 2025
			return standardWeights{unsecured: obligor}
		}
		notes.addIf(given(l.ltv), byProperty)
		return wholly(r.letWeight(property, l))
	}
	if !given(l.ltv) {
		return r.unqualifiedWeights(property, false, obligor)
	}
	*notes |= byProperty
	if e.Class.IsRetail() && !given(e.Turnover) && obligor.rule == individualWeight && r.is(personsOnProperty) {
		obligor = r.weight(retailWeight)
	}
	if property == Commercial {
		return r.commercialWeights(e, l, obligor)
	}
	return r.residentialWeights(e, l, obligor, forFloor, notes)
}

// unqualifiedWeights weighs a loan whose property is not recognised.
func (r *Rules) unqualifiedWeights(property Property, let bool, obligor weight) standardWeights {
	switch {
	case let && r.is(incomeApart):
		return wholly(r.weight(unqualifiedLetWeight))
	case property == Commercial && r.final(wholePremises) != 0:
		return standardWeights{unsecured: higher(obligor, r.weight(premisesWeight))}
	}
	return standardWeights{unsecured: obligor}
}

func (r *Rules) letWeight(property Property, l lien) weight {
	switch {
	case property == Commercial:
		return r.byLTV(incomePremises, l.total())
	case r.Regime() == UK31:
		return r.byLTV(incomeHomesUK, l.total())
	}
	return r.byLTV(incomeHomes, l.total())
}

func (r *Rules) usesWholeLoans() bool { return r.final(mayUseWholeLoans) != 0 && r.is(wholeLoans) }

func (r *Rules) commercialWeights(e *Exposure, l lien, obligor weight) standardWeights {
	const wholeLoanLTV = 0.6 // CRE20.85
	secured, share := r.securedTerms(e, Commercial)
	switch {
	case r.final(wholePremises) != 0 && !e.Class.IsRetail() && !r.IsSME(e): // PS1/26 Art. 124H(3)
		r.use(wholePremises)
		return wholly(higher(secured, lower(obligor, r.letWeight(Commercial, l))))
	case !r.usesWholeLoans():
		return r.splitLoan(l.within(share), secured, obligor, flatPremises)
	case l.total() <= wholeLoanLTV+slack:
		return wholly(lower(secured, obligor))
	}
	return standardWeights{unsecured: obligor}
}

func (r *Rules) residentialWeights(e *Exposure, l lien, obligor weight, forFloor bool, notes *Notes) standardWeights {
	if r.usesWholeLoans() {
		return wholly(r.byLTV(wholeHomes, l.total()))
	}
	if forFloor && r.final(hasRelief) != 0 && r.is(reliefForHomes) && r.is(reliefOpen) { // CRR Art. 465(5)
		*notes |= FloorRelief
		first := l.within(r.get(homeShare))
		both := l.within(r.get(reliefUpperShare))
		sum := first*min(r.get(reliefHomeWeight), obligor.value) + (both-first)*min(r.get(reliefUpperWeight), obligor.value)
		return standardWeights{share: both, property: weight{value: sum / max(both, slack)}, unsecured: obligor, relieved: both > first}
	}
	secured, share := r.securedTerms(e, Residential)
	return r.splitLoan(l.within(share), secured, obligor, flatHomes)
}

// splitLoan gives the secured share the obligor's weight where that is lower, unless the switch flat is on.
func (r *Rules) splitLoan(share float64, secured, obligor weight, flat *parameter) standardWeights {
	if obligor.value < secured.value && !r.is(flat) {
		secured = obligor
	}
	return standardWeights{share: share, property: secured, unsecured: obligor}
}

// byLTV gives the highest weight for an LTV of NaN.
func (r *Rules) byLTV(t ltvTable, ltv float64) weight {
	band := 0
	for band < len(t.edges) && !(ltv <= t.edges[band]+slack) {
		band++
	}
	return r.weight(t.weights[band])
}
