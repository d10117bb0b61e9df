package forms

import (
	"math"

	"creditsheet/calc/capital"
)

var sheetApproaches = map[capital.Approach]approach{capital.Advanced: advanced, capital.Foundation: foundation, capital.Slotting: foundation}

// irbClassOf gives the IRB class of a party (CRR Art. 147). The profile tells its size and its property.
func (l Layout) irbClassOf(c capital.Class, p *profile) class {
	switch c {
	case capital.Sovereign, capital.InternationalBody:
		return sovereigns
	case capital.RegionalGovernment:
		return choose(l.CRR3, regional, institutions)
	case capital.PublicSector:
		return choose(l.CRR3, publicSector, institutions)
	case capital.Bank, capital.DevelopmentBank:
		return institutions
	case capital.Equity:
		return equity
	case capital.Fund:
		return funds
	case capital.QRRE:
		return revolving
	}
	switch {
	case c.IsStandardisedOnly():
		return otherAssets
	case p.lending != noClass:
		return specialised
	case !c.IsRetail():
		return choose(p.sme && !l.CRR3, corporateSME, otherCorporate)
	case l.CRR3:
		return choose(p.property == capital.Residential, residential, otherRetail)
	case p.property != capital.PropertyOfClass:
		return choose(p.sme, propertySME, propertyOther)
	}
	return choose(p.sme, retailSME, retailNonSME)
}

func choose(condition bool, ifSo, otherwise class) class {
	if condition {
		return ifSo
	}
	return otherwise
}

// memoClassOf gives the class of CRR3 that shows a position a second time, or noClass.
func memoClassOf(p *profile, isLarge bool) class {
	switch {
	case p.class == otherCorporate && isLarge:
		return memoLarge
	case p.class == otherCorporate:
		return choose(p.sme, memoSME, noClass)
	case !p.class.isAmong(residential, otherRetail):
		return noClass
	case p.property != capital.PropertyOfClass:
		return choose(p.sme, memoPropertySME, memoPropertyOther)
	}
	return choose(p.sme, memoRetailSME, memoRetailOther)
}

// The categories of slotting (CRR Art. 153(5)).
var slotCategories = map[capital.Slot]int8{capital.Strong: 1, capital.Good: 2, capital.Satisfactory: 3, capital.Weak: 4}

const (
	defaultCategory = 5
	longSlotYears   = 2.5
)

// addOwnIRB adds the leg that stays with an obligor under IRB or slotting.
func (b *Builder) addOwnIRB(f *Facility, sides []side, at *buckets) {
	leg := &f.Legs.Own
	p := b.ownProfile(f)
	p.approach = sheetApproaches[leg.Approach]
	p.class = p.irbClass
	if b.layout.CRR3 {
		p.memo = memoClassOf(&p, p.class == otherCorporate && b.rules.IsLarge(f.Terms))
	}
	switch {
	case leg.Approach != capital.Slotting:
		p.grade = f.Grade
		p.bandPD = b.layout.bandEdge(f.BandPD)
	case p.defaulted:
		p.category = defaultCategory
	default:
		p.category = slotCategories[f.Terms.Slot]
	}
	p.shortSlot = p.isSlotted() && leg.Maturity < longSlotYears

	for _, s := range sides {
		p.exposure = s.exposure
		var a amounts
		a.setOwnAmounts(f, s)
		a.setRWA(leg.RiskWeight*leg.Share*s.ead, f.Legs.SMEFactor, f.Legs.InfrastructureFactor)
		b.setIRB(&a, f, &p, leg, s)
		a.setLFE(&p, b.rules.TakesMultiplier(f.Terms))
		a.setCollateral(f, s.shareOf(f))
		a[exposureBeforeCRM] = s.ead
		a[leverage] = b.leverageExposure(f, s)
		a[leverageIRB] = a[leverage]
		if s.exposure == offBalanceItem {
			a[offBalance] = s.gross
			a[offConverted] = s.ead
		} else {
			a[onBalance] = s.gross
		}
		if s.isFirst {
			// The whole facility's figure goes in the class of the original obligor, but for what C 07.00 shows.
			a[rwaBeforeDerivatives] = max(f.RWABeforeDerivatives-standardisedGuaranteesRWA(f), 0)
			a[floorRWA] = max(f.Legs.StandardisedRWA-standardisedCoverRWA(f), 0)
		}
		bucket := b.add(&p, &a, at)
		b.claims = append(b.claims, claim{obligor: int32(f.Obligor), facility: b.facilities, bucket: bucket})
	}
}

// addCoveredIRB adds a leg that a guarantor under IRB covers. The leg moves to the guarantor's class.
func (b *Builder) addCoveredIRB(f *Facility, leg *capital.Leg, sides []side, at *buckets) {
	cover := &f.Covers[leg.Provider]
	p := profile{approach: sheetApproaches[leg.Approach], inflow: true, country: b.layout.countryOf(leg.Class, cover.Country)}
	p.class = b.layout.irbClassOf(leg.Class, &p)
	p.grade = cover.Grade
	p.bandPD = b.layout.bandEdge(cover.BandPD)
	guarantor := capital.Exposure{Class: leg.Class, LargeFinancial: cover.Provider.LargeFinancial}
	for _, s := range sides {
		p.exposure = s.exposure
		var a amounts
		a[inflows] = leg.Share * s.net
		a[substituted] = a[inflows]
		a.setRWA(leg.RiskWeight*leg.Share*s.ead, 1, 1)
		b.setIRB(&a, f, &p, leg, s)
		a.setLFE(&p, b.rules.TakesMultiplier(&guarantor))
		b.add(&p, &a, at)
	}
}

// setIRB sets the exposure value of a position, and all that is weighted by it. Call setRWA first.
func (b *Builder) setIRB(a *amounts, f *Facility, p *profile, leg *capital.Leg, s side) {
	ead := leg.Share * s.ead
	a.setExposure(p, ead)
	if s.exposure == offBalanceItem {
		isOwnCCF := f.Legs.Own.Approach == capital.Advanced && !f.Legs.Notes.Has(capital.SupervisoryCCF)
		a[irbCCFMeasure(s.ead/s.gross, isOwnCCF)] = a[substituted]
	}
	a[expectedLoss] = leg.LossRate * ead
	a[generalProvisions] = b.generalPerEL * a[expectedLoss]
	a[provisions] += a[generalProvisions]
	if p.defaulted {
		a[rwaInDefault] = a[rwaBeforeFactors]
	}
	if p.isSlotted() {
		return
	}
	a[pdSum] = leg.PD * ead
	a[lgdSum] = leg.LGD * ead
	a[gradedWeight] = ead
	if s.isFirst {
		a[plainPDSum] = leg.PD
		a[plainPDCount] = 1
	}
	if p.defaulted {
		a[defaultedLGDSum] = a[lgdSum]
		a[defaultedWeight] = ead
	}
	if !leg.Class.IsRetail() {
		a[maturitySum] = leg.Maturity * ead
		a[maturityWeight] = ead
	}
}

// setLFE sets a position apart if it is to a large or an unregulated financial entity. Call setIRB first.
func (a *amounts) setLFE(p *profile, isLFE bool) {
	if !isLFE || p.isSlotted() {
		a[nonLFELGDSum] = a[lgdSum]
		a[nonLFEWeight] = a[gradedWeight]
		return
	}
	a[originalLFE] = a[original]
	a[exposureLFE] = a[exposure]
	a[rwaLFE] = a[rwa]
	a[lfeLGDSum] = a[lgdSum]
}

// irbCCFMeasure gives the measure for a conversion factor in C 08.01. The steps by which
// CRR3 brings in 10% (Art. 495d) count as 10%. A factor that has no column counts as modelled.
func irbCCFMeasure(ccf float64, isOwn bool) measure {
	if ccf > slack {
		ccf = max(ccf, 0.1)
	}
	for _, c := range ccfColumns {
		if !isOwn && math.Abs(c.ccf-ccf) < slack {
			return c.measure
		}
	}
	return offAtModelledCCF
}

var collateralMeasures = map[capital.ProtectionKind]measure{
	capital.FinancialCollateral:   financialCollateral,
	capital.RealEstateCollateral:  realEstateCollateral,
	capital.PhysicalCollateral:    physicalCollateral,
	capital.ReceivablesCollateral: receivablesCollateral,
}

var inLGDMeasures = map[InLGD]measure{
	GuaranteeInLGD:       guaranteesInLGD,
	DerivativeInLGD:      derivativesInLGD,
	ThirdPartyDeposit:    thirdPartyDeposits,
	LifePolicy:           lifePolicies,
	ThirdPartyInstrument: thirdPartyInstruments,
}

// setCollateral sets a share of the protection that bears on the obligor's LGD. Each kind is
// capped at the exposure value. Under A-IRB it counts at its market value. Under F-IRB only
// what lowers the LGD counts: financial collateral after haircuts, and other kinds at market value.
func (a *amounts) setCollateral(f *Facility, share float64) {
	isAdvanced := f.Legs.Own.Approach == capital.Advanced
	for i := range f.Covers {
		c := &f.Covers[i]
		m, isCollateral := collateralMeasures[c.Kind]
		switch {
		case isAdvanced && c.InLGD != NotInLGD:
			a[inLGDMeasures[c.InLGD]] += c.Protection.Value
		case !isCollateral || c.Reason.LacksRating() || !isAdvanced && c.Covers == 0:
		case !isAdvanced && c.Kind == capital.FinancialCollateral:
			a[m] += c.Covers
		default:
			a[m] += c.Protection.Value
		}
	}
	if on, off := f.Terms.Balances(); isAdvanced && a[realEstateCollateral] == 0 && f.Terms.LTV >= 0 {
		a[realEstateCollateral] = (on + off) / max(f.Terms.LTV, slack)
	}
	for m := guaranteesInLGD; m <= receivablesCollateral; m++ {
		a[m] = share * min(a[m], f.Legs.Own.EAD)
	}
	a[otherFunded] = a[thirdPartyDeposits] + a[lifePolicies] + a[thirdPartyInstruments]
}

// standardisedCoverRWA adds up the legs of a facility that take a provider's standardised weight.
func standardisedCoverRWA(f *Facility) (sum float64) {
	for i := range f.Legs.Covered {
		if leg := &f.Legs.Covered[i]; leg.Approach == capital.Standardised {
			sum += leg.RiskWeight * leg.EAD
		}
	}
	return sum
}

// standardisedGuaranteesRWA is standardisedCoverRWA without the legs of credit derivatives.
func standardisedGuaranteesRWA(f *Facility) (sum float64) {
	for i := range f.Legs.Covered {
		if leg := &f.Legs.Covered[i]; leg.Approach == capital.Standardised && !f.Covers[leg.Provider].CreditDerivative {
			sum += leg.RiskWeight * leg.EAD
		}
	}
	return sum
}
