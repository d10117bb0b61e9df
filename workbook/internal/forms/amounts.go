package forms

import (
	"math"
	"slices"

	"creditsheet/calc/capital"
)

// measure names one of the sums from which the figures of a row follow.
type measure int

// The measures. One that ends in Sum is a figure times EAD, and one that ends in
// Weight is the EAD by which such a sum is divided.
const (
	original measure = iota // before conversion factors and substitution
	originalLFE
	onBalance
	offBalance
	offConverted // offBalance after conversion factors

	guarantees
	derivatives
	outflows
	inflows
	substituted // after substitution, before conversion factors
	substitutedOff

	// substitutedOff, by its conversion factor.
	offModelledCCF
	offAt0
	offAt10
	offAt20
	offAt40
	offAt50
	offAt100

	exposure // the exposure value, or EAD
	exposureOff
	exposureCCR // counterparty credit risk
	exposureLFE

	pdSum
	lgdSum
	gradedWeight
	nonLFELGDSum
	nonLFEWeight
	lfeLGDSum
	lfeWeight
	maturitySum
	maturityWeight

	rwaBeforeFactors
	smeRelief
	infrastructureRelief
	rwa
	rwaLFE
	rwaBeforeDerivatives
	expectedLoss
	provisions

	collateral // the first of one measure for each kind of collateral
	measures   = collateral + capital.CollateralKinds
)

// amounts holds each measure of a position or of a row.
type amounts [measures]float64

// ccfColumns are the columns of C 08.01 for the supervisory conversion factors.
var ccfColumns = []struct {
	code    string
	ccf     float64
	measure measure
}{
	{"0102", 0, offAt0},
	{"0103", 0.1, offAt10},
	{"0104", 0.2, offAt20},
	{"0105", 0.4, offAt40},
	{"0106", 0.5, offAt50},
	{"0107", 1, offAt100},
}

// ccfMeasure gives the measure for the position's conversion factor. The steps by
// which CRR3 brings in 10% (Art. 495d) count as 10%. A factor that has no column
// counts as modelled.
func (p *Position) ccfMeasure() measure {
	if p.OwnCCF {
		return offModelledCCF
	}
	const tolerance = 1e-9
	ccf := p.OffBalanceEAD / p.OffBalance
	if ccf > tolerance {
		ccf = max(ccf, 0.1)
	}
	for _, c := range ccfColumns {
		if math.Abs(c.ccf-ccf) < tolerance {
			return c.measure
		}
	}
	return offModelledCCF
}

// split gives the position's amounts on and off the balance sheet. RWA, EL and
// collateral are shared out by EAD, and provisions by the amounts before
// conversion factors.
func (p *Position) split() (on, off amounts) {
	offShare := 0.0
	if p.OffBalanceEAD > 0 {
		offShare = p.OffBalanceEAD / (p.OnBalanceEAD + p.OffBalanceEAD)
	}
	offProvisionShare := 0.0
	if p.OffBalance > 0 {
		offProvisionShare = p.OffBalance / (p.OnBalance + p.OffBalance)
		off[substitutedOff] = p.Share * p.OffBalance
		off[exposureOff] = offShare * p.EAD
		off[p.ccfMeasure()] = off[substitutedOff]
	}
	if !p.isInflow() {
		on[onBalance] = p.OnBalance
		off[offBalance] = p.OffBalance
		off[offConverted] = p.OffBalanceEAD
	}
	on.setSubstitution(p, p.OnBalance)
	on.setCapital(p, 1-offShare)
	on[provisions] = (1 - offProvisionShare) * p.Provisions
	off.setSubstitution(p, p.OffBalance)
	off.setCapital(p, offShare)
	off[provisions] = offProvisionShare * p.Provisions
	return on, off
}

// setSubstitution sets the measures before conversion factors. balance is the
// whole facility's amount on one side of the balance sheet.
func (a *amounts) setSubstitution(p *Position, balance float64) {
	a[substituted] = p.Share * balance
	if p.isInflow() {
		a[inflows] = a[substituted]
		return
	}
	a[original] = balance
	a[outflows] = (1 - p.Share) * balance
	a[derivatives] = p.ByDerivatives * a[outflows]
	a[guarantees] = (1 - p.ByDerivatives) * a[outflows]
}

// setCapital sets the measures that follow from a share of the position's EAD. Call setSubstitution first.
func (a *amounts) setCapital(p *Position, share float64) {
	ead := share * p.EAD
	a[exposure] = ead
	a[expectedLoss] = p.LossRate * ead
	a[rwaBeforeFactors] = p.RiskWeight * ead
	a[rwa] = share * p.RWA()
	a[rwaBeforeDerivatives] = share * p.RWABeforeDerivatives
	a[smeRelief] = a[rwaBeforeFactors] * (1 - p.SMEFactor)
	a[infrastructureRelief] = a[rwaBeforeFactors] * p.SMEFactor * (1 - p.InfrastructureFactor)
	for kind, secured := range p.Secured {
		a[collateral+measure(kind)] = secured * ead
	}
	if p.isNettingSet() {
		a[exposureCCR] = ead
	}
	if !p.graded() {
		return
	}
	a[pdSum] = p.PD * ead
	a[lgdSum] = p.LGD * ead
	a[gradedWeight] = ead
	if p.LargeFinancial {
		a[originalLFE] = a[original]
		a[exposureLFE] = ead
		a[rwaLFE] = a[rwa]
		a[lfeLGDSum] = a[lgdSum]
		a[lfeWeight] = ead
	} else {
		a[nonLFELGDSum] = a[lgdSum]
		a[nonLFEWeight] = ead
	}
	if !p.Class.IsRetail() {
		a[maturitySum] = p.Maturity * ead
		a[maturityWeight] = ead
	}
}

// tally adds up the positions of one row.
type tally struct {
	amounts
	positions, obligors int
	unweightedPDs       float64 // the plain sum of the PDs, to place a grade that has no EAD

	// An obligor's positions come one after another, so only the last obligor's ratings are kept.
	lastObligor int
	ratingsSeen []ratingKey
}

// ratingKey tells apart the separate ratings of one obligor.
type ratingKey struct {
	class Class
	band  int
}

// entry is a position that is ready to be added to rows.
type entry struct {
	*Position
	on, off amounts
}

// take adds one or both sides of a position to the row.
func (t *tally) take(e *entry, sides side, rating ratingKey) {
	if sides&onSide != 0 {
		t.add(&e.on)
	}
	if sides&offSide != 0 && e.OffBalance > 0 {
		t.add(&e.off)
	}
	t.positions++
	t.unweightedPDs += e.PD
	t.countObligor(e.Position, rating)
}

func (t *tally) add(a *amounts) {
	for m, x := range a {
		t.amounts[m] += x
	}
}

// countObligor counts each separately rated obligor once. In retail, each facility
// is separately rated. A covered leg counts no obligor.
func (t *tally) countObligor(p *Position, rating ratingKey) {
	if p.Obligor != t.lastObligor {
		t.lastObligor = p.Obligor
		t.ratingsSeen = t.ratingsSeen[:0]
	}
	switch {
	case p.isInflow():
	case p.Class.IsRetail():
		t.obligors++
	case !slices.Contains(t.ratingsSeen, rating):
		t.obligors++
		t.ratingsSeen = append(t.ratingsSeen, rating)
	}
}
