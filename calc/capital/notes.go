package capital

import "strings"

// Notes is the set of floors, caps and rules that bore on an exposure.
type Notes uint64

// The single rules. Notes.String gives each in words.
const (
	NoAdvanced     Notes = 1 << iota // A-IRB is not permitted, and F-IRB was applied
	NoIRB                            // only the standardised approach is permitted
	NoFoundation                     // retail has no F-IRB, and its own LGD was used
	NotSpecialised                   // the class cannot be slotted
	MustSlot                         // the class must be slotted; without a Slot it is standardised
	inDefault
	NoELBE // the LGD stands in for it
	pdFloored
	zeroPD
	NearPole  // the PD is so small that the maturity adjustment misbehaves
	NegativeK // the formula gave less than 0
	kCapped
	supervisoryLGD
	ownLGDIgnored
	lgdFloored
	AverageLGDFloor
	collateralCounted
	collateralTooSmall
	IneligibleCollateral
	MaturityFloor
	MaturityCap
	maturityFixed
	shortSlot
	SupervisoryCCF
	ownCCFIgnored
	statedCCF  // the exposure's CCF was taken for the supervisory one
	UnusualCCF // and the regime has no such factor
	eadFloored
	SMECorrelation
	financialAdjusted
	noHVCRE
	WeightFloor // on the total of UK mortgages
	smeSupported
	infrastructureSupported
	guaranteed
	guaranteeIgnored
	netOfProvisions
	byProperty
	NoLTV        // property was not recognised, or took its highest weight
	UngradedBank // it has neither a rating nor a grade
	currencyMismatch
	FloorRelief         // the output floor takes a transitional weight
	MortgageCorrelation // other retail on property takes the correlation of mortgages
	IneligibleGuarantor
	maturityMismatch
	NotRetail    // the obligor's group owes too much for retail
	FundFallBack // nothing is known of the fund's assets
	fundByThirdParty
	fundLookedThrough
	ownCurrency
	otherEUCurrency
	asSovereign
	notEquivalent
	sovereignFloor
	severalRatings
	shortTermRating
	asCoveredBond
	notQualifying
	overridden
)

var noteTexts = []struct {
	note Notes
	text string
}{
	{NoAdvanced, "A-IRB not permitted: F-IRB applied"},
	{NoIRB, "IRB not permitted: standardised applied"},
	{NoFoundation, "retail has no F-IRB: A-IRB applied"},
	{NotSpecialised, "slotting is for specialised lending only"},
	{MustSlot, "the class must be slotted"},
	{inDefault, "in default"},
	{NoELBE, "no ELBE: LGD taken for it"},
	{pdFloored, "PD floor"},
	{zeroPD, "PD of zero"},
	{NearPole, "PD near the pole of the maturity adjustment"},
	{NegativeK, "negative K set to zero"},
	{kCapped, "K capped at LGD"},
	{supervisoryLGD, "supervisory LGD"},
	{ownLGDIgnored, "own LGD not used"},
	{lgdFloored, "LGD floor"},
	{AverageLGDFloor, "LGD floor on the portfolio average"},
	{collateralCounted, "collateral recognised"},
	{collateralTooSmall, "collateral below the least cover"},
	{IneligibleCollateral, "bond not eligible as collateral"},
	{MaturityFloor, "maturity floor"},
	{MaturityCap, "maturity cap"},
	{maturityFixed, "fixed maturity"},
	{shortSlot, "lower weight under 2.5 years"},
	{SupervisoryCCF, "supervisory CCF"},
	{ownCCFIgnored, "own CCF not permitted"},
	{statedCCF, "CCF taken as supervisory"},
	{eadFloored, "EAD floor"},
	{SMECorrelation, "SME correlation"},
	{financialAdjusted, "large financial correlation"},
	{noHVCRE, "no HVCRE class in this regime"},
	{WeightFloor, "risk-weight floor"},
	{smeSupported, "SME factor"},
	{infrastructureSupported, "infrastructure factor"},
	{guaranteed, "guarantor substituted"},
	{guaranteeIgnored, "guarantee gives no relief"},
	{netOfProvisions, "net of provisions"},
	{byProperty, "real-estate weight"},
	{NoLTV, "no LTV for the standardised weight"},
	{UngradedBank, "bank without rating or grade"},
	{currencyMismatch, "currency mismatch"},
	{FloorRelief, "transitional relief in the output floor"},
	{MortgageCorrelation, "correlation of retail on property"},
	{IneligibleGuarantor, "guarantor not eligible"},
	{maturityMismatch, "protection ends first"},
	{NotRetail, "too large for retail"},
	{FundFallBack, "fund at the fall-back weight"},
	{fundByThirdParty, "fund by a third party's RWA"},
	{fundLookedThrough, "fund by its assets"},
	{ownCurrency, "in its own currency"},
	{otherEUCurrency, "in another Member State's currency"},
	{asSovereign, "treated as its sovereign"},
	{notEquivalent, "third country without equivalence"},
	{sovereignFloor, "no lower than its sovereign"},
	{severalRatings, "second-best of several ratings"},
	{shortTermRating, "short-term rating"},
	{asCoveredBond, "covered bond"},
	{notQualifying, "property does not qualify"},
	{overridden, "risk weight override"},
}

// Has reports whether the two sets share a rule.
func (n Notes) Has(notes Notes) bool { return n&notes != 0 }

// String lists the set in words.
func (n Notes) String() string {
	var texts []string
	for _, t := range noteTexts {
		if n.Has(t.note) {
			texts = append(texts, t.text)
		}
	}
	return strings.Join(texts, "; ")
}

func (n *Notes) addIf(condition bool, notes Notes) {
	if condition {
		*n |= notes
	}
}
