package market

import (
	"cmp"
	"errors"

	"creditsheet/calc/bond"
	"creditsheet/calc/curve"
	"creditsheet/calc/intensity"
	"creditsheet/workbook/internal/schema"
)

// The columns of Intensities that tie a hazard rate to interest rates.
var (
	rateLoading = &schema.Column{
		Name: "Rate loading", Kind: schema.Number, Range: schema.Between(-10, 10),
		Help: "How far the short rate of interest moves when the Rate factor rises by 1. At -1, rates fall as much as it rises. If blank, the hazard rate is independent of rates.",
	}
	rateFactor = &schema.Column{
		Name: "Rate factor",
		Help: "The Name of another row, a CIR process, that is added to this hazard rate and moves interest rates too. If blank, this row's own process moves them.",
	}
	hazardLoading = &schema.Column{
		Name: "Hazard loading", Kind: schema.Number, Range: schema.Between(0, 100), Default: "1",
		Help: "The weight of the Rate factor in this hazard rate.",
	}
)

// linkToRates reads a row's tie to interest rates, once all the rows are known.
func (in *Intensity) linkToRates(set IntensitySet) {
	row := in.row
	if row.Has(hazardLoading) && row.Blank(rateFactor) {
		row.Errorf(rateFactor, "There is a Hazard loading but no Rate factor. Enter the factor's Name, or clear Hazard loading.")
	}
	if row.Blank(rateLoading) {
		if row.Has(rateFactor) {
			row.Errorf(rateLoading, "There is a Rate factor but no Rate loading. Enter it, such as -1, or clear Rate factor.")
		}
		return
	}
	link := intensity.RateLinked{Factor: in.Process, HazardLoading: row.Number(hazardLoading), RateLoading: row.Number(rateLoading)}
	if row.Has(rateFactor) {
		factor, _ := set.Find(row.Text(rateFactor))
		if factor == nil || factor == in || !factor.row.Blank(rateFactor) || !factor.row.Blank(hazardLoading) {
			row.Errorf(rateFactor, "The Rate factor must be the Name of another row that is free of errors and has no Rate factor itself. Correct it, or that row.")
			return
		}
		link.Own = in.Process
		link.Factor = factor.Process
	}
	switch err := link.Check(); {
	case errors.Is(err, intensity.ErrRatesExplode):
		row.Errorf(rateLoading, "With so negative a Rate loading, interest rates fall so far that a long risk-free bond has no finite price. Bring it nearer to 0, raise the factor's Speed, or lower its Volatility.")
	case err != nil:
		row.Errorf(rateLoading, "Only a CIR process without jumps can move interest rates. Name such a row as the Rate factor, or clear Rate loading.")
	default:
		in.Rates = &link
	}
}

// Curve gives the hazard curve that, with Discount, prices a bond under a rule of recovery. That of bond.Face prices CDS too.
func (in *Intensity) Curve(rule bond.RecoveryRule, recovery, years float64) (curve.Hazard, error) {
	weight := 1.0
	if rule == bond.MarketValue {
		weight = 1 - recovery
	}
	switch {
	case in.Rates == nil:
		return in.Hazard(weight, years)
	case rule == bond.Face:
		return in.Rates.AtDefault(years)
	}
	return in.Rates.Forward(weight, years)
}

// Discount gives the discount curve that goes with Curve. It is the risk-free one, unless the
// hazard rate moves with interest rates and something is paid at the time of default.
func (in *Intensity) Discount(rule bond.RecoveryRule, riskFree curve.Discount, years float64) (curve.Discount, error) {
	if in.Rates == nil || rule != bond.Face {
		return riskFree, nil
	}
	return in.Rates.Discount(riskFree, years)
}

// models gives the name's survival curve, and a bond's model under each rule of recovery.
func (in *Intensity) models(riskFree curve.Discount, years float64) (survival curve.Hazard, byRule map[bond.RecoveryRule]bond.Model, err error) {
	if in.Rates != nil {
		survival, err = in.Rates.Survival(years)
	} else {
		survival, err = in.Hazard(1, years)
	}
	byRule = make(map[bond.RecoveryRule]bond.Model)
	for _, rule := range []bond.RecoveryRule{bond.Face, bond.Treasury, bond.MarketValue} {
		m := bond.Model{Hazard: survival, Recovery: in.Recovery, Rule: rule}
		var errHazard, errDiscount error
		if in.Rates != nil || rule == bond.MarketValue {
			m.Hazard, errHazard = in.Curve(rule, in.Recovery, years)
		}
		m.Discount, errDiscount = in.Discount(rule, riskFree, years)
		err = cmp.Or(err, errHazard, errDiscount)
		byRule[rule] = m
	}
	return survival, byRule, err
}
