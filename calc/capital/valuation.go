package capital

import "math"

// Reason says why an item of protection counts for less than its value, or for nothing.
type Reason uint8

const (
	inFull Reason = iota
	afterHaircut
	afterMaturityMismatch
	withoutRestructuring
	discountedBond
	inOwnLGD
	valuesProperty

	// From here on, the item counts for nothing.
	neverEligible
	bondNotEligible
	sharesNotEligible
	providerNotEligible
	notForApproach
	endsTooSoon
	endsFirst
	belowLeastCover
	noRelief
	nothingLeft
	noValue
)

var reasonTexts = [...]string{
	afterHaircut:          "after haircuts",
	afterMaturityMismatch: "reduced, as it ends before the facility",
	withoutRestructuring:  "60% counts, as restructuring is no credit event",
	discountedBond:        "80% of a sovereign bond counts at 0%",
	inOwnLGD:              "already in the bank's own LGD, so it changes only the LGD floor",
	valuesProperty:        "gives the property's value: see the leg property",
	neverEligible:         "not an eligible kind of protection",
	bondNotEligible:       "not eligible: a bond must be rated BBB- or better, or BB- if it is a sovereign's",
	sharesNotEligible:     "not eligible: the simple method takes only main-index shares",
	providerNotEligible:   "not eligible: a guarantor must be a public body, a bank, a financial firm or a rated corporate",
	notForApproach:        "not eligible under the facility's approach",
	endsTooSoon:           "ends before the facility, with under three months left or an original term under a year",
	endsFirst:             "ends before the facility, which neither the simple method nor a lien allows",
	belowLeastCover:       "below the least cover",
	noRelief:              "gives no relief: its weight is no lower than the obligor's",
	nothingLeft:           "not needed: nothing is left to cover",
	noValue:               "no value here: it is shared out to other facilities, has ended, or is of no use to this one",
}

// String gives the reason in words, or "" for an item that counts in full.
func (r Reason) String() string {
	if int(r) >= len(reasonTexts) {
		return ""
	}
	return reasonTexts[r]
}

// LacksRating reports whether a bond or a guarantor is not eligible, which a better rating or class would change.
func (r Reason) LacksRating() bool { return r == bondNotEligible || r == providerNotEligible }

// cover is an item of protection while an exposure is being weighed.
type cover struct {
	item *Protection

	value float64 // after haircuts and mismatches
	worth float64 // the part of the item's own value that gives that value
	used  float64 // of value

	secured  float64 // the amount that collateral secures, which for physical collateral is less than used
	tooSmall bool    // the collateral of its kind is below the least cover

	// substitutes is set where the covered part takes the weight of claim: for a
	// guarantee, and for collateral under the simple method.
	substitutes bool
	claim       Part
	reason      Reason
}

func (c *cover) reject(reason Reason) {
	c.value = 0
	c.substitutes = false
	c.reason = reason
}

func (c *cover) reduce(factor float64, reason Reason) {
	if factor < 1 {
		c.value *= factor
		c.reason = reason
	}
}

// capAt limits the value to an amount, and notes how much of the item is thereby spare.
func (c *cover) capAt(amount float64) {
	if c.value > amount {
		c.worth *= amount / c.value
		c.value = amount
	}
}

// value finds whether an item is eligible, and what it is worth against the exposure.
func (w *weighing) value(c *cover) {
	switch kind := c.item.Kind; {
	case kind == OtherProtection:
		c.reject(neverEligible)
	case kind == UnfundedProtection:
		w.valueGuarantee(c)
	case kind == RealEstateCollateral && c.item.endsBefore(w.e):
		c.reject(endsFirst)
	case kind == RealEstateCollateral && w.approach == Standardised:
		c.reject(valuesProperty)
	case w.approach == Slotting, w.approach == Standardised && kind != FinancialCollateral:
		c.reject(notForApproach)
	case kind == FinancialCollateral && w.isSimple():
		w.valueSimply(c)
	case kind == FinancialCollateral:
		w.valueSecurity(c)
	}
	if c.value > 0 && c.item.endsBefore(w.e) {
		w.adjustForMaturity(c)
	}
}

func (w *weighing) isSimple() bool { return w.approach == Standardised && w.options.SimpleCollateral }

// valueSecurity applies the haircuts of the comprehensive method (CRR Art. 223, 224, 226; CRE22).
func (w *weighing) valueSecurity(c *cover) {
	s := &c.item.Security
	// A stated haircut vouches for an unrated bond, such as a bank's (CRR Art. 197(4)).
	if c.item.isBond() && bondHaircuts(s) == nil && (s.Step > 0 || !given(s.Haircut)) {
		w.legs.Notes |= IneligibleCollateral
		c.reject(bondNotEligible)
		return
	}
	haircut := s.Haircut
	if !given(haircut) {
		haircut = w.scaleHaircut(w.tenDayHaircut(s), holdingDays[w.e.Transaction], c.item)
	}
	c.reduce(1-haircut, afterHaircut)
}

// bondHaircuts gives nil for a bond that is not eligible (CRR Art. 197(1)).
func bondHaircuts(s *Security) []bondHaircut {
	if s.Instrument == SovereignBond {
		return sovereignHaircuts[s.Step]
	}
	return otherHaircuts[s.Step]
}

func (r *Rules) tenDayHaircut(s *Security) float64 {
	haircut := 0.0
	switch s.Instrument {
	case Gold, MainIndexShares:
		haircut = r.get(haircutGold)
	case ListedShares:
		haircut = r.get(haircutShares)
	case SovereignBond, OtherBond:
		bands := bondHaircuts(s)
		for len(bands) > 1 && !(s.Maturity <= bands[0].years) {
			bands = bands[1:]
		}
		haircut = r.get(bands[0].haircut)
	}
	if s.CurrencyMismatch {
		haircut += r.get(haircutCurrency)
	}
	return haircut
}

// scaleHaircut gives H10 x sqrt((N + T - 1) / 10), for T days of holding and N days between valuations.
func (r *Rules) scaleHaircut(tenDays float64, holding *parameter, item *Protection) float64 {
	if tenDays == 0 {
		return 0
	}
	days := r.get(holding) + float64(max(item.RevaluationDays, 1)) - 1
	return min(tenDays*math.Sqrt(days/10), 1)
}

// valueSimply gives collateral its own weight, and no haircut (CRR Art. 222; CRE22).
func (w *weighing) valueSimply(c *cover) {
	s := &c.item.Security
	claim := w.claimOn(&c.item.Provider)
	claim.Step = s.Step
	switch {
	case s.Instrument == ListedShares:
		c.reject(sharesNotEligible)
		return
	case c.item.isBond() && bondHaircuts(s) == nil:
		w.legs.Notes |= IneligibleCollateral
		c.reject(bondNotEligible)
		return
	case s.Instrument == MainIndexShares:
		claim.Class = Equity
	case !c.item.isBond():
		claim.Class = CashItem
	}
	c.substitutes = true
	c.claim = w.weighClaim(&claim, Standardised)
	isRiskless := c.claim.RiskWeight == 0 && !s.CurrencyMismatch
	switch {
	case isRiskless && s.Instrument == Cash:
	case isRiskless && s.Instrument == SovereignBond:
		c.reduce(w.get(simpleBondShare), discountedBond)
	default:
		c.claim.RiskWeight = max(c.claim.RiskWeight, w.get(simpleWeightFloor))
		c.claim.K = c.claim.RiskWeight / weightPerK
	}
}

// valueGuarantee applies CRR Art. 201 and 233, and weighs a direct, senior and unsecured claim on the guarantor.
func (w *weighing) valueGuarantee(c *cover) {
	provider := &c.item.Provider
	claim := w.claimOn(provider)
	switch {
	case w.approach == Standardised || !given(claim.PD):
		claim.Approach = Standardised
	case w.approach != Advanced || !given(claim.LGD):
		claim.Approach = Foundation
	}
	approach, _ := w.Approach(&claim)
	if !mayGuarantee(provider, approach) {
		w.legs.Notes |= IneligibleGuarantor
		c.reject(providerNotEligible)
		return
	}
	if c.value == 0 {
		return
	}
	c.substitutes = true
	c.claim = w.weighClaim(&claim, approach)
	if c.item.CreditDerivative && c.item.NoRestructuring {
		c.capAt(w.base)
		c.reduce(w.get(noRestructuringShare), withoutRestructuring)
	}
	switch s := &c.item.Security; {
	case given(s.Haircut):
		c.reduce(1-s.Haircut, afterHaircut)
	case s.CurrencyMismatch:
		c.reduce(1-w.scaleHaircut(w.get(haircutCurrency), guaranteeDays, c.item), afterHaircut)
	}
}

// mayGuarantee reports whether a provider is eligible (CRR Art. 201). An IRB bank may add corporates that it rates itself.
func mayGuarantee(p *Provider, approach Approach) bool {
	switch p.Class {
	case Sovereign, RegionalGovernment, PublicSector, DevelopmentBank, InternationalBody, Bank, OtherFinancial:
		return true
	case Corporate:
		return p.Step > 0 || approach != Standardised
	}
	return false
}

func (w *weighing) claimOn(p *Provider) Exposure {
	claim := NewExposure()
	claim.Class = p.Class
	claim.PD = p.PD
	claim.LGD = p.LGD
	claim.Step = p.Step
	claim.Quality = p.Quality
	claim.LargeFinancial = p.LargeFinancial
	claim.Details = p.Details
	claim.Transaction = w.e.Transaction
	if w.e.Transaction == Derivative && !w.e.isCollateralised() {
		claim.Transaction = Loan
	}
	return claim
}

// weighClaim weighs a claim on a provider, for the exposure's term.
func (w *weighing) weighClaim(claim *Exposure, approach Approach) Part {
	var notes Notes
	part := newPart(claim.Class, approach)
	isShort := w.e.Maturity <= threeMonths || w.e.OriginalMaturity <= threeMonths
	if approach != Standardised || isShort && claim.Class == Bank && w.is(shortGuarantors) {
		claim.Maturity = w.e.Maturity
		claim.OriginalMaturity = w.e.OriginalMaturity
	}
	if approach == Standardised {
		part.RiskWeight = w.obligorWeight(claim, false, &notes).value
		part.K = part.RiskWeight / weightPerK
	} else {
		if claim.Transaction == Derivative {
			claim.Collateral[Financial] = 1 // keeps the exposure's maturity floor; no share is secured
		}
		w.irb(claim, &part, new(shares), &notes)
	}
	w.legs.Notes |= notes & (NearPole | NegativeK | kCapped)
	return part
}

// adjustForMaturity multiplies by (t - 0.25) / (T - 0.25) where protection ends first (CRR Art. 237-239; CRE22).
func (w *weighing) adjustForMaturity(c *cover) {
	const quarter, longest = 0.25, 5
	w.legs.Notes |= maturityMismatch
	isCollateral := c.item.Kind != UnfundedProtection
	term := c.item.Term()
	switch {
	case isCollateral && c.substitutes:
		c.reject(endsFirst)
	case term <= quarter || c.item.ShortOriginal:
		c.reject(endsTooSoon)
	case term < longest:
		if c.item.Kind == FinancialCollateral {
			c.capAt(w.base * (1 + w.e.Haircut))
		}
		c.reduce((term-quarter)/(min(w.e.Maturity, longest)-quarter), afterMaturityMismatch)
	}
}
