package forms

import "slices"

// slack is the rounding error that is allowed in a weight or a conversion factor.
const slack = 1e-9

// measure names one of the sums from which the figures of a row follow.
type measure int

// The measures. One that ends in Sum is a figure times EAD, and one that ends in
// Weight is the EAD by which such a sum is divided.
const (
	original measure = iota // before provisions, conversion factors and substitution
	originalLFE
	originalInDefault
	originalByObligor // in default, but on the row of the obligor's class: see rowSpec.defaults
	onBalance
	offBalance
	offConverted // offBalance after conversion factors

	provisions // both kinds
	specificProvisions
	generalProvisions
	netOfProvisions
	netOn
	netOff

	guarantees
	derivatives
	simpleCollateral
	outflows
	inflows
	substituted // after substitution, before conversion factors
	substitutedOff

	// The comprehensive method for financial collateral.
	exposureHaircut
	adjustedCollateral
	collateralHaircuts
	adjusted         // E*, before conversion factors
	collateralEffect // by how much the exposure value is below the EAD of the Capital sheet

	// The off-balance part of substituted, or of adjusted, by its conversion factor.
	offAtModelledCCF
	offAt0
	offAt10
	offAt20
	offAt40
	offAt50
	offAt100
	offInTransition

	exposure // the exposure value
	exposureOn
	exposureOff
	exposureCCR // counterparty credit risk
	exposureUncleared
	exposureLFE
	exposureUnrated
	exposureBeforeCRM

	// The exposure of the leverage ratio, and its parts.
	leverage
	leveragePermanent
	leverageRollOut
	leverageIRB

	// The protection that bears on an LGD. setCollateral runs from the first of these to the last.
	guaranteesInLGD
	derivativesInLGD
	otherFunded
	thirdPartyDeposits
	lifePolicies
	thirdPartyInstruments
	financialCollateral
	realEstateCollateral
	physicalCollateral
	receivablesCollateral

	pdSum
	lgdSum
	gradedWeight
	plainPDSum // places a grade that has no EAD
	plainPDCount
	nonLFELGDSum
	nonLFEWeight
	lfeLGDSum
	defaultedLGDSum
	defaultedWeight
	maturitySum
	maturityWeight

	rwaBeforeFactors // and before the multiplier for a currency mismatch
	smeRelief
	infrastructureRelief
	mismatchUplift
	rwa
	rwaLFE
	rwaRated
	rwaInDefault // before supporting factors
	rwaBeforeDerivatives
	transitionalRelief // the RWA that cancellable commitments are spared
	floorRWA           // at standardised weights, as the output floor counts it
	expectedLoss

	byWeight // the first of one measure for each of weightRows: the exposure value at that weight
	measures = byWeight + measure(len(weightRows))
)

// amounts holds each measure of a position, a bucket or a row.
type amounts [measures]float64

func (a *amounts) add(more *amounts) {
	for m := range more {
		a[m] += more[m]
	}
}

// ccfColumns are the supervisory conversion factors, with their columns in C 07.00 and C 08.01.
var ccfColumns = []struct {
	ccf     float64
	measure measure
	c0700   string
	c0801   string
}{
	{ccf: 0, measure: offAt0, c0700: "0160", c0801: "0102"},
	{ccf: 0.1, measure: offAt10, c0700: "0165", c0801: "0103"},
	{ccf: 0.2, measure: offAt20, c0700: "0170", c0801: "0104"},
	{ccf: 0.4, measure: offAt40, c0700: "0175", c0801: "0105"},
	{ccf: 0.5, measure: offAt50, c0700: "0180", c0801: "0106"},
	{ccf: 1, measure: offAt100, c0700: "0190", c0801: "0107"},
}

// tally adds up the buckets of one row.
type tally struct {
	amounts
	isUsed   bool
	obligors int

	// Claims come obligor by obligor, so only the last obligor's ratings are kept.
	last        claim
	ratingsSeen []rating
	isGrade     bool // the row is one grade, and so one rating, whatever its PDs
}

func (t *tally) original() float64 { return t.amounts[original] }

// rating tells apart the separate ratings of one obligor.
type rating struct {
	class  class
	bandPD float64 // -1 for slotting
}

// claim is a position that counts its obligor. A covered leg counts none.
type claim struct {
	obligor  int32
	facility int32 // counts from 1
	bucket   *bucket
}

// count counts each separately rated obligor once. In retail, each facility is separately rated.
func (t *tally) count(c claim) {
	p := &c.bucket.profile
	r := rating{class: p.class, bandPD: p.bandPD}
	switch {
	case t.isGrade:
		r.bandPD = 0
	case p.isSlotted():
		r.bandPD = -1
	}
	if c.obligor != t.last.obligor {
		t.ratingsSeen = t.ratingsSeen[:0]
	}
	switch {
	case c.facility == t.last.facility: // its other side
	case p.class.isAmong(retailClasses...):
		t.obligors++
	case !slices.Contains(t.ratingsSeen, r):
		t.obligors++
		t.ratingsSeen = append(t.ratingsSeen, r)
	}
	t.last = c
}
