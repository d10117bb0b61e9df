package capital

import (
	"math"
	"slices"
)

// SupervisoryLGD gives the F-IRB LGD of an exposure of that EAD, after
// collateral. It is NaN for retail, equity and other assets, which have none.
func (r *Rules) SupervisoryLGD(e *Exposure, ead float64) float64 { return r.ProtectedLGD(e, nil, ead) }

// ProtectedLGD is SupervisoryLGD with further items of protection.
func (r *Rules) ProtectedLGD(e *Exposure, protection []Protection, ead float64) float64 {
	if e.Class.IsRetail() || e.Class.isAsset() {
		return math.NaN()
	}
	amount := &r.workspace.terms
	*amount = *e.complete()
	amount.EAD = 0 // the argument stands for it
	w := weighing{Rules: r, legs: &r.workspace.floor, approach: Foundation}
	if !w.start(amount, protection) {
		return math.NaN()
	}
	w.covers = slices.DeleteFunc(w.covers, func(c cover) bool { return c.item.Kind == UnfundedProtection })
	w.valueCovers(ead)
	return r.foundationLGD(w.e, new(w.secure(w.base)))
}

// unsecuredLGD applies CRR Art. 161(1) and CRE32.6-7.
func (r *Rules) unsecuredLGD(e *Exposure) float64 {
	switch {
	case e.Seniority == Subordinated:
		return r.get(lgdSubordinated)
	case e.Seniority == CoveredBond:
		return r.get(lgdCoveredBond)
	case e.IsFinancial() || e.Class == Sovereign || e.Class.isPublic() || e.Class.IsStandardisedOnly():
		return r.get(lgdSeniorOther)
	}
	return r.get(lgdSenior)
}

// securedLGD gives the supervisory LGD under the collateral in a place of Exposure.Collateral.
func (r *Rules) securedLGD(e *Exposure, place int) float64 {
	switch {
	case place == Financial:
		return 0
	case e.Seniority == Subordinated:
		return min(r.get(collateralRules[place].subordinated), r.unsecuredLGD(e))
	}
	return min(r.get(collateralRules[place].senior), r.unsecuredLGD(e))
}

func (r *Rules) foundationLGD(e *Exposure, secured *shares) float64 {
	lgd := 0.0
	rest := r.growth(e, Foundation)
	for place, share := range secured {
		if share > 0 {
			lgd += share * r.securedLGD(e, place)
			rest -= share
		}
	}
	return lgd + max(rest, 0)*r.unsecuredLGD(e)
}

// ownLGD applies the floors to the bank's own estimate.
func (r *Rules) ownLGD(e *Exposure, secured *shares, notes *Notes) float64 {
	if pool, floor := r.propertyPool(e); pool != nil && pool.ead > 0 {
		if gap := pool.gap(r.get(floor)); gap > 0 {
			*notes |= AverageLGDFloor
			return min(e.LGD+gap, 1)
		}
	}
	floor := r.lgdFloor(e, secured)
	if e.LGD < floor && e.Class.IsSpecialised() {
		floor *= r.get(lgdFloorSpecialised)
	}
	if e.LGD < floor-slack && (!e.Defaulted || r.is(lgdFloorInDefault)) {
		*notes |= lgdFloored
		return floor
	}
	return e.LGD
}

func (r *Rules) lgdFloor(e *Exposure, secured *shares) float64 {
	unsecured := lgdFloorCorporate
	switch {
	case e.Class == Sovereign:
		return 0
	case e.Class == Mortgage:
		return r.get(lgdFloorMortgage)
	case e.Class == QRRE:
		return r.get(lgdFloorQRRE)
	case e.Class == OtherRetail:
		unsecured = lgdFloorRetail
	case e.Class.isPublic():
		unsecured = lgdFloorPublic
	}
	floor := 0.0
	rest := 1.0
	for kind, share := range secured {
		if share > 0 {
			floor = floor + share*min(r.get(lgdFloorSecured[kind]), r.get(unsecured))
			rest = rest - share
		}
	}
	return floor + max(rest, 0)*r.get(unsecured)
}
