package capital

import (
	"math"

	"creditsheet/calc/internal/normal"
)

// Ratio is the least capital for each unit of RWA.
const Ratio = 0.08

const (
	weightPerK = 12.5 // 1/Ratio

	// Below this PD the maturity adjustment outgrows the fall in the PD, on its way to a pole at 2.927e-6.
	poleZone = 1e-5
)

var (
	badYear              = normal.Quantile(0.999)
	expm1Of50, expm1Of35 = math.Expm1(-50), math.Expm1(-35)
)

// irb applies the formula of CRE31, or the rule for a defaulted exposure.
func (r *Rules) irb(e *Exposure, p *Part, secured *shares, notes *Notes) {
	if p.Approach == Advanced {
		p.LGD = r.ownLGD(e, secured, notes)
	} else {
		p.LGD = r.foundationLGD(e, secured)
		*notes |= supervisoryLGD
		notes.addIf(given(e.LGD), ownLGDIgnored)
	}
	if !e.Class.IsRetail() {
		p.Maturity = r.maturity(e, p.Approach, notes)
	}
	if e.Defaulted {
		p.PD = 1
		p.LossRate = p.LGD
		if p.Approach == Advanced && given(e.ELBE) {
			p.K = max(p.LGD-e.ELBE, 0)
			p.LossRate = e.ELBE
		}
		notes.addIf(p.Approach == Advanced && !given(e.ELBE), NoELBE)
		p.RiskWeight = r.scaledIfAll(weightPerK * p.K)
		return
	}
	p.PD = max(e.PD, r.pdFloor(e))
	notes.addIf(p.PD > e.PD, pdFloored)
	p.Correlation = r.correlation(e, p.PD, notes)
	p.K = p.LGD * unexpectedDefaults(p.PD, p.Correlation, p.Maturity, notes)
	p.RiskWeight = weightPerK * p.K * r.get(scale)
	p.LossRate = p.PD * p.LGD
	if r.hasWeightFloor(e) {
		addOn := r.mortgageAddOn(p.RiskWeight)
		p.RiskWeight += addOn
		notes.addIf(addOn > 0, WeightFloor)
	}
}

// unexpectedDefaults is K for an LGD of 1. A maturity of NaN takes no adjustment.
func unexpectedDefaults(pd, correlation, maturity float64, notes *Notes) float64 {
	if pd == 0 {
		*notes |= zeroPD
		return 0
	}
	k := normal.CDF((normal.Quantile(pd)+math.Sqrt(correlation)*badYear)/math.Sqrt(1-correlation)) - pd
	if given(maturity) && maturity != 1 { // at one year the adjustment is 1, even at the pole
		b := 0.11852 - 0.05478*math.Log(pd)
		b *= b
		k *= (1 + (maturity-2.5)*b) / (1 - 1.5*b)
	}
	notes.addIf(pd < poleZone, NearPole)
	notes.addIf(k < 0, NegativeK)
	notes.addIf(k > 1, kCapped) // more than the whole loss, which happens only at the pole
	return min(max(k, 0), 1)
}

// Correlation gives the regime's asset correlation for an exposure at a PD.
func (r *Rules) Correlation(e *Exposure, pd float64) float64 {
	return r.correlation(e.complete(), pd, new(Notes))
}

func (r *Rules) correlation(e *Exposure, pd float64, notes *Notes) float64 {
	switch e.Class {
	case Mortgage:
		return 0.15
	case QRRE:
		return 0.04
	case OtherRetail:
		if _, secured := e.SecuredOn(); secured && r.final(retailOnProperty) != 0 && r.is(retailOnProperty) {
			*notes |= MortgageCorrelation
			return 0.15
		}
		w := math.Expm1(-35*pd) / expm1Of35
		return 0.03*w + 0.16*(1-w)
	}
	w := math.Expm1(-50*pd) / expm1Of50
	if r.isHVCRE(e, notes) {
		return 0.12*w + 0.30*(1-w)
	}
	correlation := 0.12*w + 0.24*(1-w)
	if r.IsSME(e) {
		least := r.get(smeLeastTurnover)
		most := r.get(smeTurnover)
		turnover := min(max(r.inRegimeCurrency(e.Turnover), least), most)
		correlation -= 0.04 * (1 - (turnover-least)/(most-least))
		notes.addIf(turnover < most, SMECorrelation)
	}
	if e.LargeFinancial && e.IsFinancial() {
		correlation *= r.get(financialMultiplier)
		notes.addIf(r.get(financialMultiplier) != 1, financialAdjusted)
	}
	return correlation
}

// TakesMultiplier reports whether the exposure takes the correlation multiplier of large financials.
func (r *Rules) TakesMultiplier(e *Exposure) bool {
	return e.LargeFinancial && e.IsFinancial() && r.get(financialMultiplier) != 1
}

func (r *Rules) isHVCRE(e *Exposure, notes *Notes) bool {
	notes.addIf(e.Class == HVCRE && !r.is(hvcreClass), noHVCRE)
	return e.Class == HVCRE && r.is(hvcreClass)
}

func (r *Rules) pdFloor(e *Exposure) float64 {
	switch {
	case e.Class == Sovereign:
		return 0
	case e.Class.isPublic():
		return r.get(pdFloorPublic)
	case e.Class == Mortgage:
		return r.get(pdFloorMortgage)
	case e.Class == QRRE && !e.Transactor:
		return r.get(pdFloorRevolver)
	case e.Class.IsRetail():
		return r.get(pdFloorRetail)
	}
	return r.get(pdFloorCorporate)
}

func (r *Rules) maturity(e *Exposure, approach Approach, notes *Notes) float64 {
	fixed := approach == Foundation && given(e.Maturity) && r.is(fixedMaturity) && r.is(mayFixMaturity)
	if fixed || !given(e.Maturity) {
		notes.addIf(fixed, maturityFixed)
		if approach == Foundation && (e.Transaction == Repo || e.Transaction == MarginLending || e.Transaction == SecuredLending) {
			return r.get(repoMaturity)
		}
		return r.get(usualMaturity)
	}
	transaction := e.Transaction
	if transaction == Derivative && !e.isCollateralised() { // CRR Art. 162(2)(b), (c); CRE32.46, 32.51
		transaction = Loan
	}
	floor := r.get(maturityFloors[transaction])
	limit := r.get(maturityCap)
	notes.addIf(e.Maturity < floor, MaturityFloor)
	notes.addIf(e.Maturity > limit, MaturityCap)
	return min(max(e.Maturity, floor), limit)
}

// scaledIfAll scales the weight of a defaulted or slotted exposure, where the regime does.
func (r *Rules) scaledIfAll(weight float64) float64 {
	if weight > 0 && r.get(scale) != 1 && r.is(scaleAll) {
		return weight * r.get(scale)
	}
	return weight
}

func (r *Rules) slot(e *Exposure, p *Part, notes *Notes) {
	table := slotsLong
	short := slotsShort
	slot := e.Slot
	if r.isHVCRE(e, notes) {
		table = hvcreSlotsLong
		short = hvcreSlotsShort
	}
	p.Maturity = e.Maturity
	if !given(e.Maturity) {
		p.Maturity = r.get(usualMaturity)
	}
	switch {
	case e.Defaulted:
		slot = defaultSlot
	case slot == NoSlot:
		p.K = math.NaN()
		p.RiskWeight = math.NaN()
		p.LossRate = math.NaN()
		return
	case slot <= Good && p.Maturity < r.get(usualMaturity) && r.is(shortSlotting):
		table = short
		*notes |= shortSlot
	}
	weight := r.get(table.weight[slot-Strong])
	p.K = weight / weightPerK
	p.RiskWeight = r.scaledIfAll(weight)
	p.LossRate = r.get(table.loss[slot-Strong])
}
