// Package derivatives shows how each netting set came by its EAD. The book works
// that EAD out, as capital and the portfolio model both need it.
package derivatives

import (
	"cmp"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
)

func prepare(r *analysis.Run) analysis.Calculation {
	b, ok := book.Facilities.Get(r)
	if !ok {
		return nil
	}
	isOriginal := r.Settings.Text(book.DerivativeMethod) == book.OriginalExposure
	for _, set := range b.NettingSets {
		f := &b.Facilities[set.Facility]
		if slices.ContainsFunc(f.Protection, func(p capital.Protection) bool { return p.Kind == capital.FinancialCollateral }) {
			f.Source.Warnf(book.ID, "This netting set has financial collateral as a loan would, and that lowers its RWA. The rules count it only within the EAD. Enter it under Collateral held on Netting sets, and nowhere else.")
		}
	}
	return func() error {
		r.Add(page(r, b, isOriginal))
		return nil
	}
}

func page(r *analysis.Run, b *book.Book, isOriginal bool) report.Page {
	sets := b.NettingSets
	method := "SA-CCR"
	if isOriginal {
		method = "the original exposure method"
	}
	table := report.NewTable("SA-CCR",
		"The EAD of each netting set of derivatives, by "+method+". EAD = Alpha x (Replacement cost + Multiplier x Add-on).", len(sets),
		report.Text("ID", func(i int) string { return b.Facilities[sets[i].Facility].ID }),
		report.Money("Replacement cost", func(i int) float64 { return sets[i].Result.ReplacementCost }),
		report.Money("Add-on", func(i int) float64 { return sets[i].Result.AddOn }),
		report.Number("Multiplier", func(i int) float64 { return sets[i].Result.Multiplier }),
		report.Money("EAD", func(i int) float64 { return sets[i].Result.EAD }),
		report.Count("Trades", func(i int) int { return len(sets[i].Trades) }),
		report.Text("Notes", func(i int) string { return note(&sets[i], isOriginal) }))
	p := report.Page{Tables: []report.Table{table}, Notes: []string{
		"Capital and the portfolio model take this EAD. The charge for credit valuation adjustment (CVA) is not in it: enter its RWA in the setting Other RWA.",
	}}
	if book.ChosenRegime(r) == capital.BaselII {
		p.Notes = append(p.Notes, "Basel II had the current exposure method, which is not offered. To use that method, enter its result as the EAD on Obligors.")
	}
	if len(sets) > 1 {
		p.Charts = append(p.Charts, chart(r, b))
	}
	return p
}

func note(set *book.NettingSet, isOriginal bool) string {
	switch {
	case set.Result.Capped:
		return "margined, but capped at its unmargined EAD"
	case set.Margin != nil:
		return "margined"
	case isOriginal && set.Collateral != 0:
		return "the method does not count collateral"
	}
	return ""
}

// chart splits the largest EADs into what is owed today and what may come to be owed.
func chart(r *analysis.Run, b *book.Book) report.Chart {
	const maxColumns = 12
	largest := slices.Clone(b.NettingSets)
	slices.SortStableFunc(largest, func(x, y book.NettingSet) int { return cmp.Compare(y.Result.EAD, x.Result.EAD) })
	current := report.Series{Name: "Replacement cost"}
	future := report.Series{Name: "Potential future exposure"}
	var names []string
	for _, set := range largest[:min(len(largest), maxColumns)] {
		names = append(names, b.Facilities[set.Facility].ID)
		current.Y = append(current.Y, set.Result.ReplacementCost)
		future.Y = append(future.Y, set.Result.Multiplier*set.Result.AddOn)
	}
	return report.Chart{
		Title: "Largest netting sets, before alpha", Kind: report.StackedColumns, Categories: names, Series: []report.Series{current, future},
		X: report.Axis{Title: "Netting set"}, Y: report.Axis{Title: r.InCurrency("Exposure"), Unit: report.InMoney},
	}
}
