package capital

import (
	"fmt"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
)

// comparison is the book under each regime.
type comparison struct {
	outcomes []outcome // in the order of capital.Regimes
	classes  []capital.Class
	caveats  []string
}

type outcome struct {
	rules   *weigher
	byClass []float64 // RWA
	totals  capital.Totals
	capital.Requirement
}

// add assesses a facility under the outcome's regime, and counts it.
func (o *outcome) add(i int, e *capital.Exposure) {
	o.byClass[e.Class] += o.rules.AddTo(&o.totals, e, o.rules.protection(i))
}

// compare reads each facility once for all regimes. The chosen one is not assessed again.
func (a *Assessment) compare(r *analysis.Run) (*comparison, error) {
	c := &comparison{}
	for _, regime := range capital.Regimes() {
		o := outcome{rules: a.weigher, totals: a.Totals, Requirement: a.Requirement, byClass: make([]float64, len(book.Classes.Names()))}
		if regime != a.Rules.Regime() {
			o.rules = a.newWeigher(c.options(r, regime), a.terms)
			o.totals = capital.Totals{GeneralProvisions: a.Totals.GeneralProvisions, StandardisedTier2: a.Totals.StandardisedTier2}
		}
		c.outcomes = append(c.outcomes, o)
	}
	e := new(capital.Exposure)
	for i := range a.Legs {
		if i%4096 == 0 && r.Context.Err() != nil {
			return nil, r.Context.Err()
		}
		a.terms(i, e)
		if !slices.Contains(c.classes, e.Class) {
			c.classes = append(c.classes, e.Class)
		}
		for k := range c.outcomes {
			if o := &c.outcomes[k]; o.rules == a.weigher {
				o.byClass[e.Class] += a.Legs[i].RWA
			} else if o.rules.CanAssess(e) {
				o.add(i, e)
			} else {
				c.standardise(o, i, e)
			}
		}
	}
	slices.Sort(c.classes)
	for k := range c.outcomes {
		if o := &c.outcomes[k]; o.rules != a.weigher {
			recordUnconfirmed(r, o.rules.Rules)
			o.Requirement = o.rules.Require(o.totals)
		}
	}
	return c, nil
}

// standardise counts a facility that lacks what a regime other than the chosen one would need.
func (c *comparison) standardise(o *outcome, i int, e *capital.Exposure) {
	plain := *e
	plain.Approach = capital.Standardised
	o.add(i, &plain)
	if caveat := "Under " + o.rules.Regime().String() + ", facilities that lack the PD or the LGD that their Approach needs take standardised weights."; !slices.Contains(c.caveats, caveat) {
		c.caveats = append(c.caveats, caveat)
	}
}

// options gives a regime as its table has it. A comparison never makes the run depend on the day.
func (c *comparison) options(r *analysis.Run, regime capital.Regime) capital.Options {
	o := capital.Options{Regime: regime, SimpleCollateral: book.UsesSimpleMethod(r), ExchangeRate: func() float64 {
		rate, known := book.ExchangeRate(r, regime)
		if !known {
			c.caveats = append(c.caveats, fmt.Sprintf("The limits of %s in %s are compared one for one with the book's %s, as the setting %s is blank.",
				regime, regime.Currency(), r.Settings.Text(analysis.Currency), book.ExchangeRates[regime.Currency()].Name))
		}
		return rate
	}}
	if r.Settings.Given(analysis.ValuationDate) {
		o.Year = func() int { return r.ValuationDate().Year() }
	}
	return o
}

func (c *comparison) page(r *analysis.Run, standardised bool) report.Page {
	byClass := report.NewTable("Regime comparison", "The book's RWA under each regime, by asset class, after supporting factors and before the output floor.", len(c.classes)+1,
		report.Text("Asset class", func(i int) string {
			if i == len(c.classes) {
				return total
			}
			return book.ClassName(c.classes[i])
		}))
	totals := report.NewTable("Regime totals", "The whole book under each regime. Basel II and CRR have no output floor.", len(comparedMeasures),
		report.Text("Measure", func(i int) string { return comparedMeasures[i].name }))
	chart := report.Chart{
		Title: "RWA under each regime, by asset class", Kind: report.StackedColumns,
		X: report.Axis{Title: "Regime"}, Y: report.Axis{Title: r.InCurrency("RWA"), Unit: report.InMoney},
	}
	for _, o := range c.outcomes {
		name := o.rules.Regime().String()
		byClass.Columns = append(byClass.Columns, report.Money(name, func(i int) float64 {
			if i == len(c.classes) {
				return o.totals.RWA
			}
			return o.byClass[c.classes[i]]
		}))
		totals.Columns = append(totals.Columns, report.Money(name, func(i int) float64 { return comparedMeasures[i].of(&o.totals, &o.Requirement) }))
		chart.Categories = append(chart.Categories, name)
	}
	// The five kinds of specialised lending share a colour, as do the classes from development bank on, or there would be too few.
	for _, class := range c.classes {
		name := book.ClassName(class)
		if class.IsSpecialised() {
			name = "specialised lending"
		} else if class > capital.Equity {
			name = "other classes"
		}
		if n := len(chart.Series); n == 0 || chart.Series[n-1].Name != name {
			chart.Series = append(chart.Series, report.Series{Name: name, Y: make([]float64, len(c.outcomes))})
		}
		for k, o := range c.outcomes {
			chart.Series[len(chart.Series)-1].Y[k] += o.byClass[class]
		}
	}
	byClass.Uniform = true
	totals.Uniform = true
	method := "Settings that change a rule hold for the chosen Regime only. "
	if !standardised {
		method = "Each regime applies its own rule on which approach a class may use. " + method
	}
	if r.Settings.Given(analysis.ValuationDate) {
		method += "Phase-ins follow the valuation date; a regime that has not begun takes the values of its first year."
	} else {
		method += "With no Valuation date, the other regimes are fully phased in."
	}
	return report.Page{Tables: []report.Table{byClass, totals}, Charts: []report.Chart{chart}, Notes: append([]string{method}, c.caveats...)}
}
