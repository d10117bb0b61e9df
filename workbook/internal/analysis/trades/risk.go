package trades

import (
	"math"
	"slices"

	"creditsheet/calc/cds"
	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/report"
)

const tenorRiskTable = "CS01 by tenor"

// The sizes of the shifts.
const (
	basisPoint    = 1e-4
	recoveryPoint = 0.01
)

// scenario is the market that a trade is valued in.
type scenario struct {
	credit
	discount curve.Discount
	pricer   *cds.Pricer // on the discount curve, if many trades share the scenario
	sign     float64     // of the shift that led here; 0 if neither way has a curve
}

// scenarios is a name's market as it stands and after each shift.
type scenarios struct {
	base, spreads, rates, recovery scenario
	tenors                         []market.Tenor
	byTenor                        []scenario
}

func (o curveSpec) scenarios(discount curve.Discount) (*scenarios, error) {
	base, err := o.afterShift(market.Shift{})
	if err != nil {
		return nil, err
	}
	// A shift up may need a negative hazard rate further out. Then it is made down.
	shifted := func(s market.Shift) scenario {
		for _, sign := range []float64{1, -1} {
			signed := market.Shift{Spread: sign * s.Spread, Quote: s.Quote, Rates: sign * s.Rates, Recovery: sign * s.Recovery}
			if c, err := o.afterShift(signed); err == nil {
				return scenario{credit: c, discount: discount.Shifted(signed.Rates), sign: sign}
			}
		}
		return scenario{}
	}
	s := &scenarios{
		base: scenario{credit: base, discount: discount}, spreads: shifted(market.Shift{Spread: basisPoint}),
		rates: shifted(market.Shift{Rates: basisPoint}), recovery: shifted(market.Shift{Recovery: recoveryPoint}),
	}
	if o.quoted != nil {
		s.tenors = o.quoted.Tenors()
	}
	for i := range s.tenors {
		s.byTenor = append(s.byTenor, shifted(market.Shift{Spread: basisPoint, Quote: i + 1}))
	}
	return s, nil
}

// tenorRisk is a row of the table CS01 by tenor.
type tenorRisk struct {
	*trade
	tenor market.Tenor
	cs01  float64 // the buyer's, per unit of notional
}

// measureRisk sets the sensitivities of a trade whose value is set already.
func (t *trade) measureRisk(s *scenarios, value func(scenario) (float64, error)) []tenorRisk {
	change := func(to scenario) float64 {
		if to.sign != 0 {
			if v, err := value(to); err == nil {
				return to.sign * (v - t.price.value)
			}
		}
		t.Warnf(tradeReference, "A sensitivity of this trade is left empty, as %s has no curve once its quotes move up or down a little. Look for a hazard rate near 0, or a Recovery near 100%%.", t.reference)
		return report.Blank
	}
	t.price.cs01 = change(s.spreads)
	t.price.rate01 = change(s.rates)
	t.price.recovery01 = change(s.recovery)
	if len(s.tenors) == 0 {
		return []tenorRisk{{t, market.Tenor{Label: "all", Years: math.Inf(1)}, t.price.cs01}}
	}
	risks := make([]tenorRisk, len(s.tenors))
	for i, tenor := range s.tenors {
		risks[i] = tenorRisk{t, tenor, change(s.byTenor[i])}
	}
	return risks
}

func tenorRiskPage(risks []tenorRisk) report.Page {
	return report.Page{Charts: []report.Chart{tenorRiskChart(risks)}, Tables: []report.Table{report.NewTable(tenorRiskTable,
		"The change in a single-name trade's Value when just one quote of its reference widens by 1 bp and the curve is fitted again. "+
			"A trade's rows add up to its CS01, but for second-order terms. A name without quotes has one row.", len(risks),
		report.Text("ID", func(i int) string { return risks[i].id }),
		report.Text("Reference", func(i int) string { return risks[i].reference }),
		report.Text("Tenor", func(i int) string { return risks[i].tenor.Label }),
		report.Money("CS01", func(i int) float64 { return risks[i].held(risks[i].cs01) }))}}
}

func tenorRiskChart(risks []tenorRisk) report.Chart {
	// A standard CDS runs up to half a year past its tenor.
	limits := []float64{1.6, 3.6, 5.6, 7.6, 10.6, math.MaxFloat64}
	chart := report.Chart{
		Title: "Net CS01 by tenor, single-name trades", Kind: report.Columns,
		Categories: []string{"to 1Y", "to 3Y", "to 5Y", "to 7Y", "to 10Y", "longer", "no quotes"},
		X:          report.Axis{Title: "Tenor of the quote"}, Y: report.Axis{Title: "Change in value for 1 bp", Unit: report.InMoney},
	}
	net := make([]float64, len(chart.Categories))
	for _, risk := range risks {
		bucket, _ := slices.BinarySearch(limits, risk.tenor.Years)
		if !report.IsBlank(risk.cs01) {
			net[bucket] += risk.held(risk.cs01)
		}
	}
	chart.Series = []report.Series{{Name: "CS01", Y: net}}
	return chart
}
