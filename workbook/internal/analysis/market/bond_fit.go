package market

import (
	"math"
	"slices"
	"time"

	"creditsheet/calc/bond"
	"creditsheet/workbook/internal/report"
)

const bondFitTable = "Bond fit"

// A bond is fitted poorly if it is missed by more than all three of these.
const (
	poorPriceGap    = 0.25 / face
	poorSpreadGap   = 25e-4
	poorSpreadShare = 0.25 // of the fitted Z-spread
)

// fitBonds fits one curve to bonds that no bootstrap meets. It reports false where
// that would hide the fault: for a lone bond, and for a curve that shows no default
// risk or certain default.
func (c *CreditCurve) fitBonds() bool {
	if len(c.bonds) < 2 {
		return false
	}
	c.fitted = true
	hazard, err := c.refitBonds(Shift{})
	if err != nil || hazard.PD(c.bonds[len(c.bonds)-1].Bond.Years()) == 0 || hazard.Survival(1) < 1e-6 {
		return false
	}
	c.Hazard = hazard
	c.warnOfPoorFit()
	return true
}

// fittedBond is a bond beside its issuer's fitted curve.
type fittedBond struct {
	bondQuote
	issuer      string
	modelPrice  float64 // full, per unit of face value
	modelSpread float64
}

func (b fittedBond) priceGap() float64  { return b.modelPrice - b.Price }
func (b fittedBond) spreadGap() float64 { return b.modelSpread - b.spread }

func (b fittedBond) isPoor() bool {
	return math.Abs(b.priceGap()) > poorPriceGap && math.Abs(b.spreadGap()) > max(poorSpreadGap, poorSpreadShare*b.modelSpread)
}

func (c *CreditCurve) fittedBonds() []fittedBond {
	var all []fittedBond
	for _, q := range c.bonds {
		b := fittedBond{bondQuote: q, issuer: c.Name}
		b.modelPrice = q.Bond.Price(bond.Model{Discount: q.Discount, Hazard: c.Hazard, Recovery: c.Recovery, Timing: c.timing})
		var err error
		b.modelSpread, err = q.Bond.Spread(b.modelPrice, q.Discount)
		if err != nil {
			b.modelSpread = report.Blank
		}
		all = append(all, b)
	}
	return all
}

func (c *CreditCurve) warnOfPoorFit() {
	var worst fittedBond
	poor := 0
	for _, b := range c.fittedBonds() {
		if !b.isPoor() {
			continue
		}
		poor++
		if math.Abs(b.spreadGap()) > math.Abs(worst.spreadGap()) {
			worst = b
		}
	}
	if poor > 0 {
		worst.row.Warnf(worst.valueCell, "One curve fits the bonds of %s poorly: it misses %d of %d bonds. The largest miss is on "+
			"this bond, by %.2f in price or %.0f bp. Check the quote, and for long bonds the Recovery. Leave out a bond that is callable, "+
			"floating, of another rank or in another currency.",
			c.Name, poor, len(c.bonds), face*math.Abs(worst.priceGap()), 1e4*math.Abs(worst.spreadGap()))
	}
}

// fittedCurves picks the curves that were fitted and not bootstrapped.
func fittedCurves(curves []*CreditCurve) []*CreditCurve {
	return slices.DeleteFunc(slices.Clone(curves), func(c *CreditCurve) bool { return !c.fitted })
}

func bondFitPage(curves []*CreditCurve) report.Page {
	var b []fittedBond
	for _, c := range curves {
		b = append(b, c.fittedBonds()...)
	}
	table := report.NewTable(bondFitTable,
		"The bonds of issuers whose prices no curve meets exactly, beside the one curve that was fitted to them. "+
			"Residual is the fitted price less the quoted one, in points per 100 of face value; prices are clean.", len(b),
		report.Text("Name", func(i int) string { return b[i].issuer }),
		maturityColumn(b),
		report.Percent("Coupon", func(i int) float64 { return b[i].terms.Coupon }),
		report.Number("Price", func(i int) float64 { return face * (b[i].Price - b[i].Bond.Accrued()) }),
		report.Number("Fitted price", func(i int) float64 { return face * (b[i].modelPrice - b[i].Bond.Accrued()) }),
		report.Number("Residual", func(i int) float64 { return face * b[i].priceGap() }),
		report.BasisPoints("Z-spread (bp)", func(i int) float64 { return b[i].spread }),
		report.BasisPoints("Fitted Z-spread (bp)", func(i int) float64 { return b[i].modelSpread }),
		report.Text("Poor fit", func(i int) string { return report.YesNo(b[i].isPoor()) }))
	return report.Page{Tables: []report.Table{table}, Charts: []report.Chart{bondFitChart(curves)}}
}

// maturityColumn shows dates, unless some maturity is in plain years.
func maturityColumn(b []fittedBond) report.Column {
	if slices.ContainsFunc(b, func(b fittedBond) bool { return b.terms.Maturity.IsZero() }) {
		return report.Text("Maturity", func(i int) string { return b[i].tenor })
	}
	return report.Date("Maturity", func(i int) time.Time { return b[i].terms.Maturity })
}

func bondFitChart(curves []*CreditCurve) report.Chart {
	shown, which := report.Top(curves, report.MaxSeries/2, "issuers with most bonds", func(c *CreditCurve) float64 { return float64(len(c.bonds)) })
	chart := report.Chart{Title: "Quoted and fitted Z-spreads" + which, X: report.YearsAxis(), Y: report.Axis{Title: "Z-spread (bp)", Unit: report.InBasisPoints}}
	for _, c := range shown {
		quoted := report.Series{Name: c.Name, Mark: report.Points}
		fitted := report.Series{Name: c.Name + " (fitted)", Mark: report.Line, SameColor: true}
		for _, b := range c.fittedBonds() {
			quoted.X = append(quoted.X, b.Bond.Years())
			quoted.Y = append(quoted.Y, b.spread)
			fitted.Y = append(fitted.Y, b.modelSpread)
		}
		fitted.X = quoted.X
		chart.Series = append(chart.Series, quoted, fitted)
	}
	return chart
}
