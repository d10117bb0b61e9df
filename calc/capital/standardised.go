package capital

// standardWeight gives the standardised weight, before financial collateral and
// guarantees. Inside the output floor, transitional relief may lower it.
func (r *Rules) standardWeight(e *Exposure, forFloor bool, notes *Notes) float64 {
	property, secured := e.SecuredOn()
	switch {
	case e.Class == Equity && e.Quality == Speculative:
		return r.get(speculativeWeight)
	case e.Class == Equity:
		return r.get(equityWeight)
	case e.Defaulted:
		return r.weightInDefault(e, secured && property == Residential)
	case e.Seniority == Subordinated && e.Class != Sovereign && !e.Class.IsRetail() && r.is(subordinatedApart):
		return r.get(subordinatedWeight)
	}
	weight := r.obligorWeight(e, forFloor, notes)
	if secured {
		weight = r.propertyWeight(e, property, weight, forFloor, notes)
	}
	if e.Unhedged && (e.Class.IsRetail() || secured && property == Residential) && r.get(unhedgedFactor) != 1 {
		weight = max(weight, min(weight*r.get(unhedgedFactor), r.get(unhedgedCap)))
		*notes |= currencyMismatch
	}
	return weight
}

func (e *Exposure) isIncomeProducing() bool { return e.IncomeProducing || e.Class == IPRE }

func (r *Rules) weightInDefault(e *Exposure, onHome bool) float64 {
	on, off := e.Balances()
	switch {
	case onHome && !e.isIncomeProducing():
		return r.get(defaultedHomeWeight)
	case e.Provisions >= (r.get(wellProvided)-slack)*(on+off):
		return r.get(providedWeight)
	}
	return r.get(defaultedWeight)
}

// obligorWeight is the weight of an unsecured claim.
func (r *Rules) obligorWeight(e *Exposure, forFloor bool, notes *Notes) float64 {
	switch {
	case e.Class.IsRetail() && e.Quality == NonRegulatoryRetail:
		return r.get(individualWeight)
	case e.Class.IsRetail() && e.Transactor && e.Class != Mortgage:
		return r.get(transactorWeight)
	case e.Class.IsRetail():
		return r.get(retailWeight)
	case e.Class == Bank:
		return r.bankWeight(e, notes)
	case e.Step == 0:
		return r.unratedWeight(e, forFloor, notes)
	case e.Class == Sovereign:
		return r.get(sovereignWeights[e.Step-1])
	case e.Class.isPublic():
		return r.get(bankWeights[e.Step-1])
	}
	return r.get(corporateWeights[e.Step-1])
}

func (r *Rules) bankWeight(e *Exposure, notes *Notes) float64 {
	const threeMonths = 92.0 / 365
	rated := bankWeights
	graded := gradeWeights
	ungraded := ungradedWeight
	if e.OriginalMaturity <= threeMonths {
		rated = shortBankWeights
		graded = shortGradeWeights
		ungraded = shortUngradedWeight
	}
	switch {
	case e.Step > 0:
		return r.get(rated[e.Step-1])
	case StrongGradeA <= e.Quality && e.Quality <= GradeC && r.is(banksAreGraded):
		return r.get(graded[e.Quality-StrongGradeA])
	}
	*notes |= ungradedBank
	return r.get(ungraded)
}

func (r *Rules) unratedWeight(e *Exposure, forFloor bool, notes *Notes) float64 {
	switch {
	case e.Class == ProjectFinance && e.Quality == PreOperational:
		return r.get(preOperationalWeight)
	case e.Class == ProjectFinance && e.Quality == HighQuality:
		return r.get(highQualityWeight)
	case e.Class != Corporate && e.Class != OtherFinancial || e.Approach == Slotting:
		return r.get(unratedWeight)
	case forFloor && r.final(hasRelief) != 0 && e.PD <= r.final(reliefPD) && r.final(reliefPD) > 0 && r.is(reliefOpen):
		r.get(reliefPD)
		*notes |= floorRelief
		return r.get(reliefCorporateWeight)
	case r.IsSME(e):
		return r.get(smeWeight)
	case r.final(maySplitCorporates) == 0 || !r.is(splitCorporates):
		return r.get(unratedWeight)
	case e.Quality == InvestmentGrade:
		return r.get(investmentWeight)
	}
	return r.get(nonInvestmentWeight)
}

func (r *Rules) propertyWeight(e *Exposure, property Property, obligor float64, forFloor bool, notes *Notes) float64 {
	ltv := e.LTV
	if on, off := e.Balances(); !given(ltv) && e.Collateral[RealEstate] > 0 {
		ltv = (on + off) / e.Collateral[RealEstate]
	}
	notes.addIf(!given(ltv) && property != Development, NoLTV)
	notes.addIf(given(ltv) || property == Development, byProperty)
	income := e.isIncomeProducing() && r.is(incomeApart)
	// within is the share of the loan that lies within a share of the property's value.
	within := func(share *parameter) float64 { return min(r.get(share)/max(ltv, slack), 1) }
	switch {
	case property == Development:
		return r.get(developmentWeight)
	case income && property == Residential:
		return r.byLTV(incomeHomes, ltv)
	case income:
		return r.byLTV(incomePremises, ltv)
	case !given(ltv):
		return obligor
	case property == Commercial:
		return obligor - within(premisesShare)*max(obligor-r.get(premisesWeight), 0)
	case r.final(mayUseWholeLoans) != 0 && r.is(wholeLoans):
		return r.byLTV(wholeHomes, ltv)
	case forFloor && r.final(hasRelief) != 0 && r.is(reliefForHomes) && r.is(reliefOpen):
		*notes |= floorRelief
		lower := within(homeShare)
		upper := within(reliefUpperShare)
		return lower*min(r.get(reliefHomeWeight), obligor) + (upper-lower)*min(r.get(reliefUpperWeight), obligor) + (1-upper)*obligor
	}
	return obligor - within(homeShare)*max(obligor-r.get(homeWeight), 0)
}

// byLTV gives the highest weight for an LTV of NaN.
func (r *Rules) byLTV(t ltvTable, ltv float64) float64 {
	band := 0
	for band < len(t.edges) && !(ltv <= t.edges[band]+slack) {
		band++
	}
	return r.get(t.weights[band])
}
