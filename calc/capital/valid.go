package capital

import "math"

// complete gives the exposure as NewExposure would have made it. In an Exposure
// that was written as a literal, an optional figure of 0 was left out.
func (e *Exposure) complete() *Exposure {
	if e.fromNew {
		return e
	}
	return e.completeLiteral()
}

func (e *Exposure) completeLiteral() *Exposure {
	whole := *e
	whole.fromNew = true
	optional := []*float64{
		&whole.ELBE, &whole.CCF, &whole.Maturity, &whole.OriginalMaturity, &whole.Turnover, &whole.LTV,
		&whole.Security.Haircut, &whole.Security.Maturity, &whole.Guarantee.PD, &whole.Guarantee.LGD,
	}
	for _, figure := range optional {
		if *figure == 0 {
			*figure = math.NaN()
		}
	}
	switch hasBalances := e.Drawn > 0 || e.Undrawn > 0; {
	case e.EAD == 0 && hasBalances:
		whole.EAD = math.NaN()
	case given(e.EAD) && e.Drawn == 0 && !hasBalances:
		whole.Drawn = math.NaN()
	}
	return &whole
}

func isAmount(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }

func isAmountOrNone(x float64) bool { return !(x < 0 || x > math.MaxFloat64) }

func isFractionOrNone(x float64) bool { return !(x < 0 || x > 1) }

const lowestStep = 6

// isValid reports whether every kind is known and every figure is in its range.
func (e *Exposure) isValid() bool {
	return e.kindsAreKnown() && e.ratesAreValid() && e.amountsAreValid() && (e.Details == nil || e.Details.isValid())
}

func (e *Exposure) kindsAreKnown() bool {
	return max(e.Class, e.Guarantee.Class) < classCount && e.Approach <= Standardised && e.Item < itemCount && e.Transaction < transactionCount &&
		e.Seniority <= CoveredBond && e.Slot <= defaultSlot && max(e.Step, e.Guarantee.Step, e.Security.Step) <= lowestStep &&
		e.Quality < qualityCount && e.Property <= Development && e.Security.Instrument <= OtherBond
}

func (e *Exposure) ratesAreValid() bool {
	return isFractionOrNone(e.PD) && isFractionOrNone(e.LGD) && isFractionOrNone(e.ELBE) && isFractionOrNone(e.CCF) &&
		e.Haircut >= 0 && e.Haircut <= 1 && isAmountOrNone(e.LTV) && isAmountOrNone(e.Maturity) && isAmountOrNone(e.OriginalMaturity) &&
		isFractionOrNone(e.Security.Haircut) && isFractionOrNone(e.Guarantee.PD) && isFractionOrNone(e.Guarantee.LGD)
}

func (e *Exposure) amountsAreValid() bool {
	c := &e.Collateral
	return (given(e.EAD) || given(e.Drawn)) && isAmountOrNone(e.EAD) && isAmountOrNone(e.Drawn) && isAmount(e.Undrawn) &&
		isAmount(e.Provisions) && isAmountOrNone(e.Turnover) && isAmount(e.Guarantee.Amount) &&
		isAmount(c[Financial]) && isAmount(c[Receivables]) && isAmount(c[RealEstate]) && isAmount(c[OtherPhysical])
}

func (d *Details) isValid() bool {
	if m := d.Market; m != nil && !(isAmount(m.ResidentialWeight) && isAmount(m.ResidentialShare) && isAmount(m.CommercialWeight) && isAmount(m.CommercialShare)) {
		return false
	}
	if f := d.Fund; f != nil && !(f.Equity > 0 && isAmountOrNone(f.RWA)) {
		return false
	}
	return isAmount(d.PriorLiens) && isAmount(d.EqualLiens) && d.Override >= 0 && d.Override <= weightPerK &&
		max(d.OtherSteps[0], d.OtherSteps[1], d.ShortStep, d.ObligorShort, d.SovereignStep) <= lowestStep &&
		int(d.ExportScore) < len(exportScoreWeights) && d.Area <= ThirdCountry && d.OwnCurrency <= InOtherEUCurrency
}

func (p *Protection) isValid() bool {
	provider := &p.Provider
	return p.Kind <= OtherProtection && isAmount(p.Value) && p.Security.Instrument <= OtherBond && isFractionOrNone(p.Security.Haircut) &&
		provider.Class < classCount && provider.Quality < qualityCount && max(provider.Step, p.Security.Step) <= lowestStep &&
		isFractionOrNone(provider.PD) && isFractionOrNone(provider.LGD) && (provider.Details == nil || provider.Details.isValid())
}
