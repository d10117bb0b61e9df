package forms

import (
	"math"

	"creditsheet/calc/capital"
)

var saClasses = map[capital.Class]class{
	capital.Sovereign:          saSovereigns,
	capital.RegionalGovernment: saRegional,
	capital.PublicSector:       saPublicSector,
	capital.DevelopmentBank:    saDevelopmentBanks,
	capital.InternationalBody:  saInternational,
	capital.Bank:               saInstitutions,
	capital.Corporate:          saOtherCorporate,
	capital.OtherFinancial:     saOtherCorporate,
	capital.Fund:               saFunds,
	capital.Equity:             saEquity,
}

// saClassOf gives the standardised class of a plain claim on a party.
func saClassOf(c capital.Class) class {
	switch named, isNamed := saClasses[c]; {
	case isNamed:
		return named
	case c.IsRetail():
		return saRetail
	case c.IsSpecialised():
		return saSpecialised
	}
	return saOtherItems
}

// counterpartyOf gives the class that a facility would have if it were senior, unsecured and performing.
// A business that fails the tests of retail is a corporate (CRR Art. 123).
func counterpartyOf(f *Facility) class {
	e := f.Terms
	c := saClassOf(e.Class)
	failsRetail := f.Legs.Notes.Has(capital.NotRetail) || e.Quality == capital.NonRegulatoryRetail
	hasShortRating := e.Details != nil && e.Details.ShortStep > 0
	switch {
	case c == saRetail && failsRetail && !math.IsNaN(e.Turnover):
		return saOtherCorporate
	case hasShortRating && c.isAmong(saInstitutions, saOtherCorporate, saSpecialised):
		return saShortTerm
	}
	return c
}

// classify gives a portion the first class that fits: equity, funds and other items, default,
// subordinated debt, covered bonds, property, and then the counterparty's (CRR Art. 112).
func (p *profile) classify(f *Facility, part portion) {
	e := f.Terms
	isAsset := p.counterparty.isAmong(saEquity, saFunds, saOtherItems)
	switch {
	case isAsset:
		p.performing = p.counterparty
	case e.Seniority == capital.Subordinated && e.Class != capital.Sovereign && !e.Class.IsRetail():
		p.performing = saSubordinated
	case e.Seniority == capital.CoveredBond && (e.IsFinancial() || e.Class == capital.Corporate):
		p.performing = saCoveredBonds
	case p.property != capital.PropertyOfClass:
		p.performing = p.propertyClass(f, part)
	default:
		p.performing = p.counterparty
	}
	p.class = choose(p.defaulted && !isAsset, saDefault, p.performing)

	takesObligorWeight := p.class.isAmong(saResidentialUnsecured, saResidentialOther, saCommercialUnsecured, saCommercialOther)
	weighedAs := choose(takesObligorWeight, p.counterparty, p.class)
	p.rated = weighedAs.goesByRating() && isRated(e.Class, e.Step, e.Details) && !isOverridden(e)
}

func isOverridden(e *capital.Exposure) bool { return e.Details != nil && e.Details.Overridden }

// propertyClass gives one of the eleven parts of the class of property. A loan whose
// property is not recognised, as it does not qualify or has no value, is "other" (CRR Art. 124(1)).
func (p *profile) propertyClass(f *Facility, part portion) class {
	e := f.Terms
	qualifies := e.Details == nil || !e.Details.NotQualifying
	hasValue := !math.IsNaN(e.LTV) || e.Collateral[capital.RealEstate] > 0
	isResidential := p.property == capital.Residential
	switch {
	case p.property == capital.Development:
		return saDevelopment
	case p.incomeProducing && qualifies:
		return choose(isResidential, saResidentialIPRE, saCommercialIPRE)
	case p.incomeProducing:
		return choose(isResidential, saResidentialOtherIPRE, saCommercialOtherIPRE)
	case !qualifies || !hasValue || isOverridden(e):
		return choose(isResidential, saResidentialOther, saCommercialOther)
	case part.isSecured:
		return choose(isResidential, saResidentialSecured, saCommercialSecured)
	}
	return choose(isResidential, saResidentialUnsecured, saCommercialUnsecured)
}

// setDerogation marks income-producing property that is split like other property (CRR Art. 124(2), 125(2), 126(2)).
func (p *profile) setDerogation(f *Facility) {
	p.treatedAsHome = p.property == capital.Residential && f.Terms.Details != nil && f.Terms.Details.TreatedAsHome
	property, unsecured := weightsOf(f.Legs)
	p.lowLosses = !p.treatedAsHome && property != unsecured && f.Legs.Split.Property.EAD > 0
}

// goesByRating reports whether an external rating sets the weights of the class.
func (c class) goesByRating() bool {
	return c.isAmong(saSovereigns, saRegional, saPublicSector, saDevelopmentBanks, saInstitutions, saOtherCorporate, saSpecialised, saCoveredBonds, saShortTerm)
}

// isRated reports whether a claim has a rating of its own. That of its country counts only for a sovereign.
func isRated(party capital.Class, step capital.Step, d *capital.Details) bool {
	if step > 0 || d == nil {
		return step > 0
	}
	return d.OtherSteps != [2]capital.Step{} || d.ShortStep > 0 || party == capital.Sovereign && d.SovereignStep > 0
}
