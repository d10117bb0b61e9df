package forms

import (
	"math"
	"slices"

	"creditsheet/calc/capital"
)

// Position is a facility as the forms see it, or the guaranteed part of one,
// which counts as a claim on the guarantor. Its Approach is not Standardised.
type Position struct {
	capital.Part

	Obligor int     // a guaranteed part has the borrower's, and counts no obligor
	Grade   Grade   // its row of C 08.02
	BandPD  float64 // sets its PD range: the obligor's, even for a guaranteed part

	// The whole facility's amounts before conversion factors, and after them.
	OnBalance, OffBalance       float64
	OnBalanceEAD, OffBalanceEAD float64
	Share                       float64 // of the facility that this position is
	Inflow                      bool    // it is a guaranteed part

	SMEFactor, InfrastructureFactor float64
	RWABeforeDerivatives            float64
	Provisions                      float64
	Secured                         [capital.CollateralKinds]float64 // shares of its EAD

	Transaction                  capital.Transaction
	Property                     capital.Property
	OnProperty, IncomeProducing  bool
	SME, Large                   bool
	LargeFinancial, OwnCCF       bool
	ProtectionIsCreditDerivative bool
}

// Grade is one of the bank's own grades, or else a PD that stands for one.
type Grade struct {
	Name string
	PD   float64
}

// DefaultGrade takes every defaulted exposure.
var DefaultGrade = Grade{Name: "Default", PD: 1}

func (p *Position) graded() bool { return p.Approach != capital.Slotting }

func (p *Position) isNettingSet() bool { return p.Transaction >= capital.Repo }

// RWA gives the position's risk-weighted amount after supporting factors.
func (p *Position) RWA() float64 { return p.RiskWeight * p.EAD * p.SMEFactor * p.InfrastructureFactor }

// amounts is the sums from which the figures of a row follow.
type amounts [measures]float64

// The measures. Those that end in Weight are the EAD by which the one before is weighted.
const (
	original = iota
	originalLFE
	onBalance
	offBalance
	offConverted
	guarantees
	derivatives
	outflows
	inflows
	substituted
	substitutedOff
	offByCCF // modelled, and then one for each of ccfColumns
	exposure = iota + len(ccfColumns)
	exposureOff
	exposureCCR
	exposureLFE
	pdSum
	lgdSum
	gradedWeight
	plainLGDSum
	plainWeight
	lfeLGDSum
	lfeWeight
	maturitySum
	maturityWeight
	rwaBefore
	smeRelief
	infrastructureRelief
	rwa
	rwaLFE
	rwaBeforeDerivatives
	expectedLoss
	provisions
	collateral // one for each kind
	measures   = collateral + capital.CollateralKinds
)

var ccfColumns = [...]float64{0, 0.1, 0.2, 0.4, 0.5, 1}

// ccfColumn counts from 0 for a modelled factor. The steps by which CRR3 brings in 10% count as 10%.
func (p *Position) ccfColumn() int {
	ccf := p.OffBalanceEAD / p.OffBalance
	if p.OwnCCF {
		return 0
	}
	if ccf > 1e-9 {
		ccf = max(ccf, 0.1)
	}
	return 1 + slices.IndexFunc(ccfColumns[:], func(c float64) bool { return math.Abs(c-ccf) < 1e-9 })
}

// split gives the amounts on and off the balance sheet. What is not an exposure
// is shared out by EAD, but provisions by the amounts before conversion factors.
func (p *Position) split() (on, off amounts) {
	offShare := 0.0
	offProvisions := 0.0
	if p.OffBalanceEAD > 0 {
		offShare = p.OffBalanceEAD / (p.OnBalanceEAD + p.OffBalanceEAD)
	}
	if p.OffBalance > 0 {
		offProvisions = p.OffBalance / (p.OnBalance + p.OffBalance)
		off[substitutedOff] = p.Share * p.OffBalance
		off[exposureOff] = offShare * p.EAD
		off[offByCCF+p.ccfColumn()] = off[substitutedOff]
	}
	if !p.Inflow {
		on[onBalance] = p.OnBalance
		off[offBalance] = p.OffBalance
		off[offConverted] = p.OffBalanceEAD
	}
	p.fill(&on, p.OnBalance, 1-offShare, 1-offProvisions)
	p.fill(&off, p.OffBalance, offShare, offProvisions)
	return on, off
}

func (p *Position) fill(a *amounts, amount, share, provisionShare float64) {
	a[substituted] = p.Share * amount
	if p.Inflow {
		a[inflows] = a[substituted]
	} else {
		protection := guarantees
		if p.ProtectionIsCreditDerivative {
			protection = derivatives
		}
		a[original] = amount
		a[outflows] = (1 - p.Share) * amount
		a[protection] = (1 - p.Share) * amount
	}
	ead := share * p.EAD
	a[exposure] = ead
	a[expectedLoss] = p.LossRate * ead
	a[provisions] = provisionShare * p.Provisions
	a[rwaBefore] = p.RiskWeight * ead
	a[rwa] = share * p.RWA()
	a[rwaBeforeDerivatives] = share * p.RWABeforeDerivatives
	a[smeRelief] = a[rwaBefore] * (1 - p.SMEFactor)
	a[infrastructureRelief] = a[rwaBefore] * p.SMEFactor * (1 - p.InfrastructureFactor)
	for kind, secured := range p.Secured {
		a[collateral+kind] = secured * ead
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
		a[originalLFE], a[exposureLFE], a[rwaLFE], a[lfeLGDSum], a[lfeWeight] = a[original], ead, a[rwa], a[lgdSum], ead
	} else {
		a[plainLGDSum] = a[lgdSum]
		a[plainWeight] = ead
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
	pds                 float64 // their plain sum, to place a grade that has no EAD

	// An obligor's positions come one after another, so only the last obligor's are kept.
	obligor int
	seen    []ratingKey
}

// ratingKey tells apart the separate ratings of one obligor.
type ratingKey struct {
	class Class
	band  int
}

func (t *tally) add(a *amounts) {
	for k, x := range a {
		t.amounts[k] += x
	}
}

// count counts each separately rated obligor once. In retail, that is each facility.
func (t *tally) count(p *Position, key ratingKey) {
	t.positions = t.positions + 1
	t.pds = t.pds + p.PD
	if p.Obligor != t.obligor {
		t.obligor = p.Obligor
		t.seen = t.seen[:0]
	}
	switch {
	case p.Inflow:
	case p.Class.IsRetail():
		t.obligors++
	case !slices.Contains(t.seen, key):
		t.obligors = t.obligors + 1
		t.seen = append(t.seen, key)
	}
}
