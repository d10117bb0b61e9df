package decisions

import (
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/deal"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/portfolio"
	"creditsheet/workbook/internal/analysis/projection"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

// pricing is the proposals, with what they are judged by.
type pricing struct {
	*proposals
	targets     deal.Targets
	isEconomic  bool
	targetRatio float64
	additions   *portfolio.Additions // nil if the book has no economic capital
	limits      *limits              // nil without any, or if they have errors

	economic []float64 // each proposal's marginal economic capital; nil if there is none
	terms    []deal.Terms
	returns  []deal.Return
}

func prepareProposals(r *analysis.Run) analysis.Calculation {
	p, ok := allProposals.Get(r)
	j := &pricing{proposals: p, isEconomic: r.Settings.Text(pricingCapital) == economic}
	j.targets = deal.Targets{HurdleRate: r.Settings.Number(hurdleRate), CapitalYield: r.Settings.Number(capitalYield), TaxRate: r.Settings.Number(projection.TaxRate)}
	if !j.isEconomic {
		j.targetRatio = r.Settings.Number(targetRatio)
	}
	if !ok || !j.readEconomic() {
		return nil
	}
	if l, ok := allLimits.Loaded(r); ok {
		j.limits = l
	}
	if !slices.ContainsFunc([]*schema.Column{margin, commitmentFee, upfrontFee}, p.Has) {
		r.Log.Warnf(p.Header(nil), "The proposals have no Margin and no fee, so they earn nothing, and only their Hurdle margin is of use. Add a column Margin.")
	}
	return j.calculate
}

// readEconomic reports whether there is economic capital, or it is not needed.
func (j *pricing) readEconomic() (ok bool) {
	if !portfolio.HasEstimates(j.run) || !portfolio.HasEstimates(j.own) {
		return j.lackEconomic("some facility or proposal has no PD or LGD")
	}
	additions, ok := portfolio.ReadAdditions(j.run, j.own)
	j.relay()
	if ok {
		j.additions = additions
	}
	return ok || !j.isEconomic
}

// lackEconomic says why there is no economic capital, and reports whether the proposals can do without.
func (j *pricing) lackEconomic(cause string) (ok bool) {
	if j.isEconomic {
		j.run.Log.Errorf(j.run.Settings.Place(pricingCapital), "The proposals cannot be priced on economic capital, as %s. Mend that, or set Pricing capital to regulatory.", cause)
	} else {
		j.run.Log.Notef(j.Header(nil), "Marginal economic capital is left blank, as %s.", cause)
	}
	return !j.isEconomic
}

func (j *pricing) calculate() error {
	if err := j.weigh(); err != nil {
		return err
	}
	if err := j.addEconomic(); err != nil {
		return err
	}
	if j.limits != nil {
		if err := j.limits.count(); err != nil {
			return err
		}
	}
	for i := range j.Facilities {
		terms := j.termsOf(i)
		judged, err := deal.Judge(terms, j.targets)
		if err != nil {
			return fmt.Errorf("for %s, %w", j.Facilities[i].ID, err)
		}
		j.terms = append(j.terms, terms)
		j.returns = append(j.returns, judged)
	}
	j.run.Add(j.page())
	j.headlines()
	return nil
}

func (j *pricing) addEconomic() (err error) {
	if j.additions == nil {
		return nil
	}
	j.economic, err = j.additions.MarginalCapital(j.clients)
	switch {
	case err != nil && j.isEconomic:
		return fmt.Errorf("there is no economic capital, as %w. Set Pricing capital to regulatory", err)
	case err != nil && j.run.Context.Err() == nil:
		j.lackEconomic(err.Error())
		return nil
	}
	for i, capital := range j.economic {
		if f := &j.Facilities[i]; capital > f.EAD {
			f.Source.Warnf(book.ID, "The proposal's marginal economic capital is above its EAD, as the granularity adjustment fails for so large a name. Judge it by a simulation of the book with the loan in it.")
		}
	}
	return err
}

func (j *pricing) termsOf(i int) deal.Terms {
	f := &j.Facilities[i]
	row := f.Source
	terms := deal.Terms{
		Drawn: f.Drawn(), Undrawn: f.Terms.Undrawn, Life: j.loans[i].Life, EL: j.loans[i].EL, Capital: j.targetRatio * j.marginalRWA[i],
		Margin: row.Number(margin), CommitmentFee: row.Number(commitmentFee), UpfrontFee: row.Number(upfrontFee), CostRate: row.Number(costRate),
	}
	if j.isEconomic {
		terms.Capital = j.economic[i]
	}
	return terms
}

func (j *pricing) economicOf(i int) float64 {
	if j.economic == nil {
		return report.Blank
	}
	return j.economic[i]
}

// breachesOf is blank where limits are given, and have errors.
func (j *pricing) breachesOf(i int) report.Value {
	switch {
	case j.limits != nil:
		return report.InCounts.Of(float64(j.limits.breaches[i]))
	case j.run.Has(limitsSheet):
		return report.Value{}
	}
	return report.InCounts.Of(0)
}

func (j *pricing) page() report.Page {
	table := report.NewTable("Proposal results", "Each proposal's first year, judged alone against today's book. It earns the hurdle rate of "+report.Level(j.targets.HurdleRate)+" if its Margin is at least the Hurdle margin.", len(j.Facilities),
		report.Text("ID", func(i int) string { return j.Facilities[i].ID }),
		report.Money("EAD", func(i int) float64 { return j.Facilities[i].EAD }),
		report.Money("Marginal RWA", func(i int) float64 { return j.marginalRWA[i] }),
		report.Money("Marginal economic capital", j.economicOf),
		report.Money("Capital", func(i int) float64 { return j.terms[i].Capital }),
		report.Money("Income", func(i int) float64 { return j.returns[i].Income }),
		report.Money("Cost", func(i int) float64 { return j.returns[i].Cost }),
		report.Money("EL", func(i int) float64 { return j.terms[i].EL }),
		report.Percent("RAROC", func(i int) float64 { return report.BlankIfNaN(j.returns[i].RAROC) }),
		report.Money("Economic profit", func(i int) float64 { return j.returns[i].EconomicProfit }),
		report.Percent("Margin", func(i int) float64 { return j.terms[i].Margin }),
		report.Percent("Hurdle margin", func(i int) float64 { return report.BlankIfNaN(j.returns[i].HurdleMargin) }),
		report.Money("Day-one ECL", func(i int) float64 { return j.loans[i].DayOneECL }),
		report.Mixed("Limits breached", j.breachesOf))
	return report.Page{Tables: []report.Table{table}, Charts: []report.Chart{j.chart()}, Notes: j.notes()}
}

func (j *pricing) notes() []string {
	capital := report.Level(j.targetRatio) + " of Marginal RWA"
	if j.isEconomic {
		capital = "Marginal economic capital"
	}
	notes := []string{
		fmt.Sprintf("Capital is %s. RAROC is Income less Cost and EL, plus %s on Capital, after tax of %s, over Capital. EL takes the long-run, real-world PD of one year.",
			capital, report.Level(j.targets.CapitalYield), report.Level(j.targets.TaxRate)),
		"A marginal figure is the book's with the proposal, less that without. RWA is before the output floor. Limits breached counts the limits that the proposal raises and leaves exceeded.",
	}
	if j.economic != nil {
		notes[1] += " Economic capital is " + j.additions.Basis() + "."
	}
	return notes
}

func (j *pricing) chart() report.Chart {
	const maxBars = 10
	var priced []int
	for i := range j.returns {
		if !math.IsNaN(j.returns[i].HurdleMargin) {
			priced = append(priced, i)
		}
	}
	shown, which := report.Top(priced, maxBars, "largest", func(i int) float64 { return j.Facilities[i].EAD })
	return report.Chart{
		Title: "Margin against hurdle margin" + which, Kind: report.Bars, OnSummary: true,
		X: report.Axis{Title: "Proposal"}, Y: report.Axis{Title: "Margin over the cost of funds", Unit: report.InPercent},
		Categories: spelling.Each(shown, func(i int) string { return spelling.Shortened(j.Facilities[i].ID, 40) }),
		Series: []report.Series{
			{Name: "Margin", Y: spelling.Each(shown, func(i int) float64 { return j.terms[i].Margin })},
			{Name: "Hurdle margin", Y: spelling.Each(shown, func(i int) float64 { return j.returns[i].HurdleMargin })},
		},
	}
}

func (j *pricing) headlines() {
	const section = "Proposals"
	var earning, breaching float64
	for i := range j.returns {
		if j.returns[i].EconomicProfit >= 0 {
			earning++
		}
		if j.breachesOf(i).Number > 0 {
			breaching++
		}
	}
	j.run.Headline(section, "Proposals judged", report.InCounts.Of(float64(len(j.returns))))
	j.run.Headline(section, "That earn the hurdle rate of "+report.Level(j.targets.HurdleRate), report.InCounts.Of(earning))
	remark := fmt.Sprintf("Out of %d", len(j.returns))
	if j.limits != nil {
		j.run.Headline(section, "That would leave a limit exceeded", report.InCounts.Of(breaching))
		remark += fmt.Sprintf(", of which %.0f would leave a limit exceeded", breaching)
	}
	j.run.KeyFigure(report.OnMakeUp, "Proposal results", "Proposals that earn the hurdle rate", report.InCounts.Of(earning), remark)
}
