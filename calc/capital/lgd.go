package capital

import "math"

// shares is how much of an exposure each kind of collateral secures.
type shares = [CollateralKinds]float64

func (e *Exposure) hasCollateral() bool {
	c := &e.Collateral
	return c[Financial]+c[Receivables]+c[RealEstate]+c[OtherPhysical] > 0
}

// SupervisoryLGD gives the F-IRB LGD of an exposure of that EAD, after
// collateral. It is NaN for retail and equity, which have none.
func (r *Rules) SupervisoryLGD(e *Exposure, ead float64) float64 {
	if e.Class.IsRetail() || e.Class == Equity {
		return math.NaN()
	}
	return r.foundationLGD(e, new(r.securedShares(e, Foundation, r.toCover(e, ead), new(Notes))))
}

func (r *Rules) foundationLGD(e *Exposure, secured *shares) float64 {
	var unsecured float64
	switch {
	case e.Seniority == Subordinated:
		unsecured = r.get(lgdSubordinated)
	case e.Seniority == CoveredBond:
		unsecured = r.get(lgdCoveredBond)
	case e.IsFinancial() || e.Class == Sovereign || e.Class.isPublic():
		unsecured = r.get(lgdSeniorOther)
	default:
		unsecured = r.get(lgdSenior)
	}
	lgd := 0.0
	rest := 1 - secured[Financial]
	for kind := Receivables; kind < CollateralKinds; kind++ {
		if share := secured[kind]; share > 0 {
			rule := collateralRules[kind].senior
			if e.Seniority == Subordinated {
				rule = collateralRules[kind].subordinated
			}
			lgd = lgd + share*min(r.get(rule), unsecured)
			rest = rest - share
		}
	}
	return lgd + max(rest, 0)*unsecured
}

// ownLGD applies the floors to the bank's own estimate.
func (r *Rules) ownLGD(e *Exposure, secured *shares, notes *Notes) float64 {
	if pool, floor := r.propertyPool(e); pool != nil && pool.ead > 0 {
		if lack := r.get(floor) - pool.loss/pool.ead; lack > slack {
			*notes |= AverageLGDFloor
			return min(e.LGD+lack, 1)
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
	floor, rest := 0.0, 1.0
	for kind, share := range secured {
		if share > 0 {
			floor = floor + share*min(r.get(lgdFloorSecured[kind]), r.get(unsecured))
			rest = rest - share
		}
	}
	return floor + max(rest, 0)*r.get(unsecured)
}

// averageLGD gathers an exposure-weighted average.
type averageLGD struct{ loss, ead float64 }

// NeedsSurvey reports whether the regime has any use for Survey.
func (r *Rules) NeedsSurvey() bool { return r.final(averageFloorResidential) > 0 }

// Survey counts an exposure towards the floors that hold for a portfolio's
// average LGD. Where the average falls short, Assess adds the gap to each LGD.
func (r *Rules) Survey(e *Exposure) {
	if pool, _ := r.propertyPool(e); pool != nil && given(e.LGD) && e.Approach != Standardised {
		ead := r.exposureValue(e, Advanced, Advanced, new(Notes))
		pool.loss = pool.loss + e.LGD*ead
		pool.ead = pool.ead + ead
	}
}

// propertyPool gives the pool whose average LGD the exposure counts in, if any, and its floor.
func (r *Rules) propertyPool(e *Exposure) (*averageLGD, *parameter) {
	if !e.Class.IsRetail() || !r.NeedsSurvey() || e.Guarantee.Amount > 0 && e.Guarantee.Class == Sovereign {
		return nil, nil
	}
	switch property, secured := e.SecuredOn(); {
	case !secured:
		return nil, nil
	case property == Residential:
		return &r.residential, averageFloorResidential
	}
	return &r.commercial, averageFloorCommercial
}

// toCover gives the amount that collateral and guarantees are held against.
func (r *Rules) toCover(e *Exposure, ead float64) float64 {
	if e.Undrawn > 0 && (e.Guarantee.Amount > 0 || e.hasCollateral()) && r.is(coverUndrawnInFull) {
		return max(e.Drawn+e.Undrawn, ead)
	}
	return ead
}

// securedShares lets each kind of collateral in turn secure what is left of an
// amount. The standardised approach knows only financial collateral.
func (r *Rules) securedShares(e *Exposure, approach Approach, amount float64, notes *Notes) (secured shares) {
	amount *= 1 + e.Haircut
	left := amount
	for kind, value := range e.Collateral {
		if value == 0 || left <= 0 || approach == Slotting || approach == Standardised && kind != Financial {
			continue
		}
		if rules := collateralRules[kind]; kind == Financial {
			value *= 1 - r.haircut(e, notes)
		} else if approach == Foundation && value/left < r.get(rules.least)-slack {
			*notes |= collateralTooSmall
			continue
		} else {
			value *= r.get(rules.counts)
		}
		value = min(value, left)
		secured[kind] = value / amount
		left = left - value
		notes.addIf(value > 0 && approach != Advanced, collateralCounted) // an own LGD reflects it already
	}
	return secured
}

// haircut gives the share of its value that an exposure's financial collateral loses.
func (r *Rules) haircut(e *Exposure, notes *Notes) float64 {
	s := &e.Security
	if given(s.Haircut) {
		return s.Haircut
	}
	tenDays := 0.0
	switch s.Instrument {
	case Gold, MainIndexShares:
		tenDays = r.get(haircutGold)
	case ListedShares:
		tenDays = r.get(haircutShares)
	case SovereignBond, OtherBond:
		bands := otherHaircuts[s.Step]
		if s.Instrument == SovereignBond {
			bands = sovereignHaircuts[s.Step]
		}
		if bands == nil {
			*notes |= IneligibleCollateral
			return 1
		}
		for len(bands) > 1 && !(s.Maturity <= bands[0].years) {
			bands = bands[1:]
		}
		tenDays = r.get(bands[0].haircut)
	}
	if s.CurrencyMismatch {
		tenDays += r.get(haircutCurrency)
	}
	if tenDays == 0 {
		return 0
	}
	return min(tenDays*math.Sqrt(r.get(holdingDays[e.Transaction])/10), 1)
}
