package counterparty

import (
	"math"
	"slices"

	"creditsheet/calc/counterparty"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/report"
)

const (
	adjustmentsTable = "Value adjustments"
	section          = "Counterparty risk (risk-neutral)"
)

type adjustedSwap struct {
	*swapCase
	counterparty.Adjustments
}

func (a adjustedSwap) wrongWay() float64 { return a.CVA - a.IndependentCVA }

func prepareAdjustments(r *analysis.Run) analysis.Calculation {
	cases, ok := swapCases.Get(r)
	cases = slices.DeleteFunc(slices.Clone(cases), func(s *swapCase) bool { return !s.ok() })
	seconds := 0.0
	for _, s := range cases {
		seconds += s.seconds
	}
	if _, discounts := market.Discount.Get(r); !ok || !discounts || len(cases) == 0 || !r.Affords(seconds, "Working out CVA and DVA", "List fewer or shorter swaps") {
		return nil
	}
	return func() error {
		var all []adjustedSwap
		for i, s := range cases {
			a, err := counterparty.Adjust(r.Context, s.swap, s.model)
			switch {
			case err != nil:
				return err
			case math.IsNaN(a.CVA+a.DVA) || !(a.ParSpread >= 0 && a.ParSpread < 1e3):
				s.all[0].Errorf(swapHazards.reference, "The reference of %s is all but sure to default before any premium is paid. Check its hazard rate.", s.id)
			default:
				all = append(all, adjustedSwap{s, a})
			}
			r.Progress("CVA and DVA")(i+1, len(cases))
		}
		if len(all) == 0 {
			return nil
		}
		r.Add(report.Page{Tables: []report.Table{adjustmentTable(all)}, Charts: []report.Chart{adjustmentChart(all)}})
		worst := all[0]
		for _, a := range all {
			if a.CVA > worst.CVA {
				worst = a
			}
		}
		r.Headline(section, "Highest CVA, of notional: "+worst.id, report.InPercent.Of(worst.CVA))
		r.Headline(section, "Of which wrong-way risk", report.InPercent.Of(worst.wrongWay()))
		return nil
	}
}

// withoutNoise gives 0 for a figure that is only the rounding error of a difference.
func withoutNoise(x float64) float64 {
	if math.Abs(x) < 1e-13 {
		return 0
	}
	return x
}

func adjustmentTable(all []adjustedSwap) report.Table {
	return report.NewTable(adjustmentsTable,
		"What the risk of each party's default does to a CDS, risk-neutral and per unit of notional. CVA is the buyer's expected loss on the seller, and DVA the seller's on the buyer. "+
			"Wrong-way risk is CVA less what it would be if the three defaulted independently. The buyer's Adjusted value is the Risk-free value less CVA plus DVA.", len(all),
		report.Text("ID", func(i int) string { return all[i].id }),
		report.Text("Model", func(i int) string { return all[i].words }),
		report.Percent("Threshold", func(i int) float64 {
			if c := all[i].swap.Collateral; c != nil && !math.IsInf(c.Seller, 1) {
				return c.Seller
			}
			return report.Blank
		}),
		report.BasisPoints("Par spread (bp)", func(i int) float64 { return all[i].ParSpread }),
		report.Percent("CVA", func(i int) float64 { return withoutNoise(all[i].CVA) }),
		report.Percent("DVA", func(i int) float64 { return withoutNoise(all[i].DVA) }),
		report.Percent("CVA if independent", func(i int) float64 { return withoutNoise(all[i].IndependentCVA) }),
		report.Percent("DVA if independent", func(i int) float64 { return withoutNoise(all[i].IndependentDVA) }),
		report.Percent("Wrong-way risk", func(i int) float64 { return withoutNoise(all[i].wrongWay()) }),
		report.Percent("Risk-free value", func(i int) float64 { return all[i].Value }),
		report.Percent("Adjusted value", func(i int) float64 { return withoutNoise(all[i].Value - all[i].CVA + all[i].DVA) }))
}

func adjustmentChart(all []adjustedSwap) report.Chart {
	chart := report.Chart{
		Title: "CVA beside CVA under independence" + report.FirstFew(len(all)), Kind: report.Bars, OnSummary: true,
		X: report.Axis{Title: "CDS"}, Y: report.Axis{Title: "CVA (bp of notional)", Unit: report.InBasisPoints},
		Series: []report.Series{{Name: "CVA"}, {Name: "If independent"}},
	}
	for _, a := range all[:min(len(all), report.MaxSeries)] {
		chart.Categories = append(chart.Categories, a.id)
		chart.Series[0].Y = append(chart.Series[0].Y, withoutNoise(a.CVA))
		chart.Series[1].Y = append(chart.Series[1].Y, withoutNoise(a.IndependentCVA))
	}
	return chart
}
