// Package operational works out the regulatory charges for operational risk, and the distribution of the yearly loss.
package operational

import (
	"fmt"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
)

// charge is the capital that one approach asks for.
type charge struct {
	approach  string
	capital   float64
	indicator *indicator // nil but for the business indicator
}

// rwa is 12.5 times the capital (CRR Art. 92(4)).
func (c charge) rwa() float64 { return 12.5 * c.capital }

// Charges is the charge of each approach that has data.
type Charges struct {
	all     []charge
	applied string // the approach that counts
}

// Given reports whether the workbook has the data for some approach.
func Given(r *analysis.Run) bool { return r.Has(incomeSheet) || r.Has(indicatorSheet) }

// Assessed is the charges. Ask Given first.
var Assessed = analysis.NewShared(func(r *analysis.Run) (Charges, bool) {
	errorsBefore := r.Log.Errors()
	c := Charges{applied: appliedApproach(r)}
	if t := r.Table(incomeSheet); t != nil {
		c.all = incomeCharges(r, t)
	}
	if t := r.Table(indicatorSheet); t != nil {
		c.all = append(c.all, indicatorCharge(r, t))
	}
	return c, r.Log.Errors() == errorsBefore
})

func appliedApproach(r *analysis.Run) string {
	byRegime := indicatorApproach
	if regime := book.ChosenRegime(r); regime == capital.BaselII || regime == capital.CRR {
		byRegime = basicApproach
	}
	if !r.Settings.Has(chosenApproach) {
		return byRegime
	}
	chosen := r.Settings.Text(chosenApproach)
	if (chosen == indicatorApproach) != (byRegime == indicatorApproach) {
		r.Settings.Warnf(chosenApproach, "%s does not have the approach %s. It is used all the same. Clear the setting, or correct the Regime.", book.ChosenRegime(r), chosen)
	}
	return chosen
}

// RWA gives the RWA of the approach that counts, if that approach has data.
func (c Charges) RWA() (rwa float64, found bool) {
	i := slices.IndexFunc(c.all, func(one charge) bool { return one.approach == c.applied })
	if i < 0 {
		return 0, false
	}
	return c.all[i].rwa(), true
}

// Approach names the approach that counts.
func (c Charges) Approach() string { return c.applied }

// Lack says, with the remedy, what the approach that counts is missing.
func (c Charges) Lack() string {
	needs := map[string]string{
		basicApproach:     "a Gross income sheet",
		standardApproach:  "a Gross income sheet with a Business line in each row",
		indicatorApproach: "a Business indicator sheet",
	}
	return fmt.Sprintf("Operational risk is charged by the approach %s, which needs %s. Add that, or correct the setting Regime or %s.", c.applied, needs[c.applied], chosenApproach.Name)
}

func prepare(r *analysis.Run) analysis.Calculation {
	c, ok := Assessed.Get(r)
	if !ok {
		return nil
	}
	return func() error {
		r.Add(c.page(r))
		c.headlines(r)
		return nil
	}
}

// headlines gives the approach that counts or, if that has no data, all the others.
func (c Charges) headlines(r *analysis.Run) {
	const section = "Operational risk"
	_, hasApplied := c.RWA()
	for _, one := range c.all {
		if hasApplied && one.approach != c.applied {
			continue
		}
		r.Headline(section, one.approach+": capital", report.InMoney.Of(one.capital))
		r.Headline(section, one.approach+": RWA", report.InMoney.Of(one.rwa()))
		if in := one.indicator; in != nil && in.unconfirmed > 0 {
			r.Headline(section, "Unconfirmed rules used: see Run record", report.InCounts.Of(float64(in.unconfirmed)))
			r.KeyFigure(report.OnCaveats, report.RecordName, "Unconfirmed rules in operational risk: "+one.approach, report.InCounts.Of(float64(in.unconfirmed)), "")
		}
	}
}

func (c Charges) page(r *analysis.Run) report.Page {
	step := func(figure func(*indicator) float64) func(int) float64 {
		return func(i int) float64 {
			if c.all[i].indicator == nil {
				return report.Blank
			}
			return figure(c.all[i].indicator)
		}
	}
	table := report.NewTable("Operational capital", "The charge for operational risk by each approach that has data, from the last three years. RWA is 12.5 times Capital.", len(c.all),
		report.Text("Approach", func(i int) string { return c.all[i].approach }),
		report.Money("Capital", func(i int) float64 { return c.all[i].capital }),
		report.Money("RWA", func(i int) float64 { return c.all[i].rwa() }),
		report.Money("BI", step(func(in *indicator) float64 { return in.bi })),
		report.Money("BIC", step(func(in *indicator) float64 { return in.bic })),
		report.Money("Loss component", step(func(in *indicator) float64 { return in.lossComponent })),
		report.Number("ILM", step(func(in *indicator) float64 { return in.multiplier })))
	page := report.Page{Tables: []report.Table{table}, Notes: []string{
		fmt.Sprintf("The approach that counts under %s and these settings is %s.", book.ChosenRegime(r), c.applied),
	}}
	if in := c.all[len(c.all)-1].indicator; in != nil {
		page.Notes = append(page.Notes, "BI is the business indicator, and BIC its component: 12%, 15% and 18% of BI, by band. Capital is BIC times ILM, the internal loss multiplier.")
		if in.components != nil {
			page.Tables = append(page.Tables, in.componentTable())
		}
	}
	if r.Has(lossSheet) && !wantsDistribution(r) {
		page.Notes = append(page.Notes, "For VaR and ES of the yearly loss, fitted to the Loss events, add a sheet Loss cells.")
	}
	if len(c.all) > 1 {
		page.Charts = append(page.Charts, c.chart(r))
	}
	return page
}

func (in *indicator) componentTable() report.Table {
	rows := []struct {
		name  string
		value float64
	}{
		{"Interest, leases and dividends", in.components.Interest},
		{"Services", in.components.Services},
		{"Financial", in.components.Financial},
	}
	return report.NewTable("BI components", "The three parts that add up to the business indicator.", len(rows),
		report.Text("Component", func(i int) string { return rows[i].name }),
		report.Money("Value", func(i int) float64 { return rows[i].value }))
}

func (c Charges) chart(r *analysis.Run) report.Chart {
	chart := report.Chart{
		Title: "Operational capital by approach", Kind: report.Columns, Series: []report.Series{{Name: "Capital"}}, OnSummary: !r.Has(book.Sheet),
		X: report.Axis{Title: "Approach"}, Y: report.Axis{Title: r.InCurrency("Capital"), Unit: report.InMoney, Min: new(0.0)},
	}
	for _, one := range c.all {
		chart.Categories = append(chart.Categories, one.approach)
		chart.Series[0].Y = append(chart.Series[0].Y, one.capital)
	}
	return chart
}
