package capital

import (
	"cmp"
	"slices"
)

// Terms in years, with room for the longest run of calendar months.
const (
	threeMonths = 92.0 / 365
	sixMonths   = 184.0 / 365
	oneYear     = 366.0 / 365
)

// obligorWeight is the standardised weight of a senior, unsecured claim.
func (r *Rules) obligorWeight(e *Exposure, forFloor bool, notes *Notes) weight {
	switch {
	case e.Class.IsRetail():
		return r.retailWeight(e, notes)
	case e.Class.isAsset():
		return r.assetWeight(e, notes)
	case e.Class == Sovereign:
		return r.sovereignWeight(e, notes)
	case e.Class.isPublic():
		return r.publicWeight(e, notes)
	case e.Class == InternationalBody, e.Class == DevelopmentBank && e.Quality == Listed:
		return r.weight(listedBodyWeight)
	case e.Class == DevelopmentBank:
		return r.developmentBankWeight(e, notes)
	case e.details().ShortStep > 0:
		*notes |= shortTermRating
		return r.weight(shortRatingWeights[e.Details.ShortStep-1])
	case e.Class == Bank:
		return r.bankWeight(e, notes)
	}
	return r.corporateWeight(e, forFloor, notes)
}

// byRatings looks the exposure's ratings up in a table by step. Of two, it takes the
// higher weight; of three, the higher of the two lowest (CRR Art. 138; CRE21.9-11).
func (r *Rules) byRatings(e *Exposure, table []*parameter, notes *Notes) (w weight, rated bool) {
	others := e.details().OtherSteps
	if others == [2]Step{} {
		if e.Step == 0 {
			return w, false
		}
		return r.weight(table[e.Step-1]), true
	}
	var weights []weight
	for _, step := range [...]Step{e.Step, others[0], others[1]} {
		if step > 0 {
			weights = append(weights, r.weight(table[step-1]))
		}
	}
	notes.addIf(len(weights) > 1, severalRatings)
	slices.SortStableFunc(weights, func(a, b weight) int { return cmp.Compare(a.value, b.value) })
	return weights[min(1, len(weights)-1)], true
}

// sovereignWeight applies CRR Art. 114 and 500a, and CRE20.7-9.
func (r *Rules) sovereignWeight(e *Exposure, notes *Notes) weight {
	d := e.details()
	if d.OwnCurrency == InOwnCurrency && (r.isDomestic(d) || d.Equivalent) {
		*notes |= ownCurrency
		return r.weight(ownCurrencyWeight)
	}
	w := weight{}
	rated := false
	if e.Class == Sovereign {
		w, rated = r.byRatings(e, sovereignWeights, notes)
	}
	if !rated {
		w = r.countryWeight(d)
	}
	if d.OwnCurrency == InOtherEUCurrency && r.isDomestic(d) && w.value > 0 && r.get(otherEUShare) != 1 {
		*notes |= otherEUCurrency
		return weight{value: w.value * r.get(otherEUShare)}
	}
	return w
}

// countryWeight is the weight of the obligor's sovereign in a foreign currency.
func (r *Rules) countryWeight(d *Details) weight {
	switch {
	case d.SovereignStep > 0:
		return r.weight(sovereignWeights[d.SovereignStep-1])
	case d.HasExportScore:
		return r.weight(exportScoreWeights[d.ExportScore])
	}
	return r.weight(unratedWeight)
}

// publicWeight weighs regional governments and the public sector (CRR Art. 115, 116; CRE20.11-12).
func (r *Rules) publicWeight(e *Exposure, notes *Notes) weight {
	d := e.details()
	domestic := r.isDomestic(d)
	recognised := domestic || d.Equivalent
	switch {
	case d.TreatedAsSovereign && recognised:
		*notes |= asSovereign
		return r.sovereignWeight(e, notes)
	case e.Class == PublicSector && !recognised:
		*notes |= notEquivalent
		return r.weight(thirdCountryPublicWeight)
	case e.Class == RegionalGovernment && domestic && d.OwnCurrency == InOwnCurrency && r.is(publicReliefs):
		*notes |= ownCurrency
		return r.weight(regionalOwnCurrencyWeight)
	case e.Class == PublicSector && e.OriginalMaturity <= threeMonths && (domestic || r.Regime() != UK31) && r.is(publicReliefs):
		return r.weight(shortPublicWeight)
	}
	if w, rated := r.byRatings(e, publicWeights, notes); rated {
		return w
	}
	if d.SovereignStep > 0 {
		return r.weight(bySovereignWeights[d.SovereignStep-1])
	}
	return r.weight(unratedPublicWeight)
}

// developmentBankWeight weighs a development bank that is not listed (CRR Art. 117(1); CRE20.15).
func (r *Rules) developmentBankWeight(e *Exposure, notes *Notes) weight {
	if w, rated := r.byRatings(e, bankWeights, notes); rated {
		return w
	}
	if step := e.details().SovereignStep; step > 0 && r.is(banksBySovereign) {
		return r.weight(bySovereignWeights[step-1])
	}
	return r.weight(unratedDevelopmentWeight)
}

// bankWeight applies CRR Art. 120 and 121, and CRE20.16-32.
func (r *Rules) bankWeight(e *Exposure, notes *Notes) weight {
	d := e.details()
	short := e.OriginalMaturity <= threeMonths || d.TradeFinance && e.OriginalMaturity <= sixMonths && r.is(shortTrade)
	shortIfRated := short || e.Maturity <= threeMonths && r.is(shortByResidual)
	table := bankWeights
	if shortIfRated {
		table = shortBankWeights
	}
	w, rated := r.byRatings(e, table, notes)
	if !rated {
		w = r.unratedBankWeight(e, short, notes)
	}
	// A worse short-term rating spreads to the bank's unrated short claims (CRR Art. 120(3)(c)).
	if shortIfRated && d.ObligorShort > 0 && r.get(shortRatingWeights[d.ObligorShort-1]) > w.value {
		*notes |= shortTermRating
		return r.weight(shortRatingWeights[d.ObligorShort-1])
	}
	return w
}

func (r *Rules) unratedBankWeight(e *Exposure, short bool, notes *Notes) weight {
	d := e.details()
	graded := gradeWeights
	ungraded := ungradedWeight
	if short {
		graded = shortGradeWeights
		ungraded = shortUngradedWeight
	}
	var w weight
	switch {
	case d.TradeFinance && r.is(banksBySovereign): // CRR Art. 121(4), before 2025
		if short || e.Maturity <= threeMonths {
			return r.weight(shortUngradedWeight)
		}
		return r.weight(unratedTradeWeight)
	case d.SovereignStep > 0 && !short && r.is(banksBySovereign):
		return r.weight(bySovereignWeights[d.SovereignStep-1])
	case StrongGradeA <= e.Quality && e.Quality <= GradeC && r.is(banksAreGraded):
		w = r.weight(graded[e.Quality-StrongGradeA])
	default:
		*notes |= UngradedBank
		w = r.weight(ungraded)
	}
	return r.floorAtSovereign(e, w, notes)
}

// floorAtSovereign holds a graded bank in a foreign currency to its sovereign's weight, but for trade items to a year.
func (r *Rules) floorAtSovereign(e *Exposure, w weight, notes *Notes) weight {
	d := e.details()
	foreign := d.OwnCurrency == InForeignCurrency || d.OwnCurrency == InOtherEUCurrency
	if !foreign || d.TradeFinance && e.OriginalMaturity <= oneYear || !r.is(banksAreGraded) {
		return w
	}
	floor := r.countryWeight(d)
	notes.addIf(floor.value > w.value, sovereignFloor)
	return higher(w, floor)
}

// corporateWeight applies CRR Art. 122 and 122a, and CRE20.41-52.
func (r *Rules) corporateWeight(e *Exposure, forFloor bool, notes *Notes) weight {
	if w, rated := r.byRatings(e, corporateWeights, notes); rated {
		return w
	}
	w := r.unratedCorporateWeight(e, forFloor, notes)
	if d := e.details(); (d.SovereignStep > 0 || d.HasExportScore) && r.is(corporateSovereignFloor) {
		floor := r.countryWeight(d)
		notes.addIf(floor.value > w.value, sovereignFloor)
		return higher(w, floor)
	}
	return w
}

func (r *Rules) unratedCorporateWeight(e *Exposure, forFloor bool, notes *Notes) weight {
	if e.Class.IsSpecialised() || e.Approach == Slotting {
		return r.weight(r.specialisedRule(e))
	}
	maySplit := r.final(maySplitCorporates) != 0 || r.Regime() == BaselIII && e.Quality == InvestmentGrade
	switch {
	case forFloor && r.final(hasRelief) != 0 && e.PD <= r.final(reliefPD) && r.final(reliefPD) > 0 && r.is(reliefOpen):
		r.use(reliefPD)
		*notes |= FloorRelief
		return r.weight(reliefCorporateWeight)
	case r.Regime() == BaselIII && maySplit && r.is(splitCorporates):
		return r.weight(investmentWeight)
	case r.IsSME(e):
		return r.weight(smeWeight)
	case !maySplit || !r.is(splitCorporates):
		return r.weight(unratedWeight)
	case e.Quality == InvestmentGrade:
		return r.weight(investmentWeight)
	}
	return r.weight(nonInvestmentWeight)
}

// specialisedRule weighs unrated specialised lending. The weight of high quality
// excludes the infrastructure factor, which gives less (CRR Art. 122a(3)(c)(ii), 495b(3)).
func (r *Rules) specialisedRule(e *Exposure) *parameter {
	switch {
	case e.Class == ProjectFinance && e.Quality == PreOperational:
		return preOperationalWeight
	case e.Quality != HighQuality || e.Infrastructure && r.is(supportingFactors):
		return unratedWeight
	case e.Class == ProjectFinance:
		return highQualityWeight
	case e.Class == ObjectFinance:
		return highQualityObjectWeight
	}
	return unratedWeight
}

// retailWeight applies CRR Art. 123 and CRE20.63-68. A business that fails the tests of retail is a corporate.
func (r *Rules) retailWeight(e *Exposure, notes *Notes) weight {
	tooLarge := e.Quality != NonRegulatoryRetail && r.exceedsRetail(e)
	notes.addIf(tooLarge, NotRetail)
	switch {
	case (tooLarge || e.Quality == NonRegulatoryRetail) && given(e.Turnover):
		return r.corporateWeight(e, false, notes)
	case tooLarge || e.Quality == NonRegulatoryRetail:
		return r.weight(individualWeight)
	case e.details().PayrollLoan && r.is(payrollApart):
		return r.weight(payrollWeight)
	case e.Transactor && e.Class != Mortgage:
		return r.weight(transactorWeight)
	}
	return r.weight(retailWeight)
}

// exceedsRetail reports whether the obligor's group owes too much for retail.
func (r *Rules) exceedsRetail(e *Exposure) bool {
	owed := max(e.Group.forRetail, e.owedForRetail())
	if r.retailBook > 0 && e.Class != Mortgage && r.is(granularityTest) && owed > r.get(granularityLimit)*r.retailBook*(1+slack) {
		return true
	}
	return r.exceedsRetailLimit(owed)
}

func (r *Rules) exceedsRetailLimit(owed float64) bool {
	// No currency's unit is worth four euro, so a smaller amount needs no exchange rate.
	const dearestCurrency = 4
	return owed*dearestCurrency > r.final(retailLimit) && r.is(retailSizeTest) && r.inRegimeCurrency(owed) > r.get(retailLimit)*(1+slack)
}
