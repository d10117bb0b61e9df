package forms

import (
	"math"

	"creditsheet/calc/capital"
)

// Facility is a facility's capital, with all else that the forms ask about it.
type Facility struct {
	Terms  *capital.Exposure // with its protection entered
	Legs   *capital.Legs
	Covers []Cover // in the order of its protection

	Obligor int
	Country string
	RollOut bool

	// Of a facility under IRB.
	Grade                Grade   // the row of C 08.02
	BandPD               float64 // sets the PD range
	RWABeforeDerivatives float64 // of the whole facility, as if it had no credit derivative

	// Hedged is the legs that a standardised facility would have with no currency mismatch. It is nil if it has none.
	Hedged *capital.Legs
}

// Cover is an item of protection, with what became of it.
type Cover struct {
	*capital.Protection
	*capital.Use

	Country string  // of the provider
	Grade   Grade   // of a guarantor under IRB
	BandPD  float64 // sets the PD range of the part that a guarantor under IRB covers
	InLGD   InLGD
}

// InLGD is a kind of protection that only an own estimate of LGD reflects.
type InLGD uint8

// The kinds (CRR Art. 183, 200).
const (
	NotInLGD InLGD = iota
	GuaranteeInLGD
	DerivativeInLGD
	ThirdPartyDeposit
	LifePolicy
	ThirdPartyInstrument
)

// side is a facility's amounts on the balance sheet or off it. A netting set has one side.
type side struct {
	exposure   exposureType
	gross      float64 // before provisions and conversion factors
	provisions float64
	net        float64 // what protection is held against: under the standardised approach, less provisions
	ead        float64
	isFirst    bool // it takes the figures that the forms ask only of a whole facility
}

// sidesOf splits a facility. Under IRB, provisions are shared by the amounts before conversion
// factors. Under the standardised approach they come off the drawn amount first (CRR Art. 111).
func sidesOf(f *Facility, room *[2]side) []side {
	e := f.Terms
	isSA := f.Legs.Own.Approach == capital.Standardised
	var on, off side
	off.exposure = offBalanceItem
	on.gross, off.gross = e.Balances()
	if isSA && off.gross == 0 && !math.IsNaN(e.EAD) {
		on.gross = e.EAD
	}
	on.net = on.gross
	off.net = off.gross
	switch {
	case isSA:
		on.provisions = min(e.Provisions, on.gross)
		off.provisions = min(e.Provisions-on.provisions, off.gross)
		on.net -= on.provisions
		off.net -= off.provisions
	case off.gross > 0:
		off.provisions = e.Provisions * off.gross / (on.gross + off.gross)
		on.provisions = e.Provisions * on.gross / (on.gross + off.gross)
	default:
		on.provisions = e.Provisions
	}
	if off.gross > 0 {
		off.ead = max(f.Legs.EAD-on.net, 0)
	}
	on.ead = f.Legs.EAD - off.ead

	sides := append(room[:0], on, off)
	switch {
	case e.Transaction >= capital.Repo:
		sides = append(room[:0], nettingSet(e.Transaction, on, off))
	case off.gross == 0:
		sides = sides[:1]
	case on.gross == 0:
		sides = sides[1:]
	}
	sides[0].isFirst = true
	return sides
}

func nettingSet(t capital.Transaction, on, off side) side {
	set := side{
		exposure:   securitiesFinancing,
		gross:      on.gross + off.gross,
		provisions: on.provisions + off.provisions,
		net:        on.net + off.net,
		ead:        on.ead + off.ead,
	}
	if t == capital.Derivative {
		set.exposure = derivativeNettingSet
	}
	return set
}

// fitted gives the side as C 07.00 needs it, which has no room for an EAD that is not the net
// amount times a conversion factor up to 100%. The EAD then stands for the net amount.
func (s side) fitted() side {
	if s.exposure != offBalanceItem || s.ead > s.net {
		s.gross += s.ead - s.net
		s.net = s.ead
	}
	return s
}

// shareOf gives the side's share of an amount that goes with the facility's EAD.
func (s side) shareOf(f *Facility) float64 {
	switch {
	case f.Legs.EAD > 0:
		return s.ead / f.Legs.EAD
	case s.isFirst:
		return 1
	}
	return 0
}

// outflowMeasure gives the measure that shows what an item moves to its provider.
func (c *Cover) outflowMeasure() measure {
	switch {
	case c.Kind != capital.UnfundedProtection:
		return simpleCollateral
	case c.CreditDerivative:
		return derivatives
	}
	return guarantees
}

// setOwnAmounts sets what the obligor's leg has under any approach, but for its exposure value and RWA.
func (a *amounts) setOwnAmounts(f *Facility, s side) {
	a[original] = s.gross
	a[specificProvisions] = s.provisions
	a[provisions] = s.provisions
	a[netOfProvisions] = s.net
	a[substituted] = f.Legs.Own.Share * s.net
	for i := range f.Legs.Covered {
		leg := &f.Legs.Covered[i]
		a[f.Covers[leg.Provider].outflowMeasure()] += leg.Share * s.net
		a[outflows] += leg.Share * s.net
	}
	if f.Terms.Defaulted {
		a[originalInDefault] = s.gross
	}
}

// setRWA sets the RWA of a position, before and after its supporting factors.
func (a *amounts) setRWA(beforeFactors, smeFactor, infrastructureFactor float64) {
	a[rwaBeforeFactors] = beforeFactors
	a[smeRelief] = beforeFactors * (1 - smeFactor)
	a[infrastructureRelief] = beforeFactors * smeFactor * (1 - infrastructureFactor)
	a[rwa] = beforeFactors * smeFactor * infrastructureFactor
}

// setExposure sets the exposure value of a position. Call it once substituted is set.
func (a *amounts) setExposure(p *profile, value float64) {
	a[exposure] = value
	switch {
	case p.exposure == offBalanceItem:
		a[substitutedOff] = a[substituted]
		a[exposureOff] = value
		a[netOff] = a[netOfProvisions]
	case p.exposure == onBalanceItem:
		a[exposureOn] = value
		a[netOn] = a[netOfProvisions]
	case p.isCleared():
		a[exposureCCR] = value
	default:
		a[exposureCCR] = value
		a[exposureUncleared] = value
	}
}

// leverageExposure gives a side as the leverage ratio counts it: net of provisions, before
// protection, and with a standardised conversion factor of at least 10% (CRR Art. 429(4), 429f).
func (b *Builder) leverageExposure(f *Facility, s side) float64 {
	net := max(s.gross-s.provisions, 0)
	switch {
	case s.exposure == onBalanceItem:
		return net
	case s.exposure == offBalanceItem && b.layout.IRB && b.layout.CRR3:
		return net * max(b.rules.SupervisoryCCF(f.Terms, capital.Standardised), 0.1)
	}
	return s.ead
}

// ownProfile gives what the obligor's leg has under any approach.
func (b *Builder) ownProfile(f *Facility) profile {
	e := f.Terms
	p := profile{
		country:              b.layout.countryOf(e.Class, f.Country),
		defaulted:            e.Defaulted,
		sme:                  b.rules.IsSME(e),
		smeFactor:            f.Legs.SMEFactor != 1,
		infrastructureFactor: f.Legs.InfrastructureFactor != 1,
		incomeProducing:      e.IncomeProducing || e.Class == capital.IPRE,
		lending:              lendingTypes[e.Class],
	}
	if property, secured := e.SecuredOn(); secured {
		p.property = property
	}
	if f.Legs.Own.Approach == capital.Slotting && p.lending == noClass {
		p.lending = projectFinance
	}
	p.irbClass = b.layout.irbClassOf(e.Class, &p)
	if e.Class == capital.DevelopmentBank && e.Quality == capital.Listed { // CRR Art. 147(3)(b)
		p.irbClass = sovereigns
	}
	return p
}

var lendingTypes = map[capital.Class]class{
	capital.ProjectFinance:   projectFinance,
	capital.IPRE:             incomeProducing,
	capital.HVCRE:            incomeProducing,
	capital.ObjectFinance:    objectFinance,
	capital.CommodityFinance: commodityFinance,
}

// countryOf gives the sheet of C 09 for a party. Supranational bodies count in no single country.
func (l Layout) countryOf(party capital.Class, country string) string {
	switch {
	case !l.ByCountry:
		return ""
	case party == capital.DevelopmentBank || party == capital.InternationalBody:
		return OtherCountries
	}
	return country
}
