// Package premium sets the default probabilities that markets imply beside the
// real-world ones of the book.
package premium

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/sheets"
)

const table = "PD comparison"

// quotedName is a quoted name that the book has too.
type quotedName struct {
	curve     *market.CreditCurve
	row       sheets.Row // of the facility that gives the PD
	realWorld float64
}

func (n quotedName) riskNeutral() float64 { return n.curve.Hazard.PD(1) }

func (n quotedName) ratio() float64 {
	return report.BlankUnless(n.realWorld != 0, n.riskNeutral()/n.realWorld)
}

// spread is the market's spread over the first year.
func (n quotedName) spread() float64 { return n.curve.Hazard.Cumulative(1) * (1 - n.curve.Recovery) }

// expectedLoss is the spread that would pay for the real-world PD.
func (n quotedName) expectedLoss() float64 { return -math.Log1p(-n.realWorld) * (1 - n.curve.Recovery) }

// curveOf gives the curve that goes by a facility's Name, Obligor or ID, or nil.
func curveOf(r *analysis.Run, row sheets.Row) *market.CreditCurve {
	for _, c := range book.NameColumns {
		if !row.Has(c) {
			continue
		}
		if curve, quoted := market.FindCurve(r, row.Text(c)); quoted {
			return curve
		}
	}
	return nil
}

func prepare(r *analysis.Run) analysis.Calculation {
	b, ok := book.Facilities.Get(r)
	curves := make(map[int]*market.CreditCurve)
	var quoted []int
	for i, row := range b.Rows() {
		if c := curveOf(r, row); c != nil {
			curves[i] = c
			quoted = append(quoted, i)
		}
	}
	if len(quoted) == 0 {
		return nil
	}
	pds, found := book.RealWorldPDs.Get(r)
	if !ok || !found {
		return nil
	}
	var names []quotedName
	index := make(map[*market.CreditCurve]int)
	for _, i := range quoted {
		n := quotedName{curves[i], b.Row(i), pds.Values[i]}
		switch k, seen := index[n.curve]; {
		case math.IsNaN(n.realWorld):
		case n.realWorld == 1:
			n.row.Notef(book.ID, "%s is in default here, so this facility plays no part in the PD comparison.", n.curve.Name)
		case !seen:
			index[n.curve] = len(names)
			names = append(names, n)
		case n.realWorld > names[k].realWorld:
			names[k] = n
		}
	}
	if len(names) == 0 {
		return nil
	}
	return func() error {
		r.Add(report.Page{Tables: []report.Table{comparison(names)}, Charts: []report.Chart{chart(names)}})
		var ratios []float64
		for _, n := range names {
			if n.realWorld > 0 {
				ratios = append(ratios, n.ratio())
			}
		}
		slices.Sort(ratios)
		if len(ratios) > 0 {
			median := (ratios[(len(ratios)-1)/2] + ratios[len(ratios)/2]) / 2
			r.Headline("Credit curves (risk-neutral)", "Risk-neutral over real-world PD, median", report.InNumbers.Of(median))
		}
		return nil
	}
}

func comparison(names []quotedName) report.Table {
	return report.NewTable(table,
		"One-year PDs of the names that are both quoted and in the book. The real-world PD is the highest among the name's facilities. "+
			"The market's spread, hazard rate times (1 − recovery), is split into what pays for real-world expected loss and a premium for risk and liquidity.", len(names),
		report.Text("Name", func(i int) string { return names[i].curve.Name }),
		report.Text("Rating", func(i int) string { return names[i].row.Text(book.Rating) }),
		report.Percent("Real-world PD", func(i int) float64 { return names[i].realWorld }),
		report.Percent("Risk-neutral PD", func(i int) float64 { return names[i].riskNeutral() }),
		report.Number("Ratio", func(i int) float64 { return names[i].ratio() }),
		report.BasisPoints("Expected loss (bp)", func(i int) float64 { return names[i].expectedLoss() }),
		report.BasisPoints("Risk premium (bp)", func(i int) float64 { return names[i].spread() - names[i].expectedLoss() }),
		report.Text("Source", func(i int) string { return names[i].curve.Source() }))
}

func chart(names []quotedName) report.Chart {
	const maxBars = 15
	c := report.Chart{
		Title: "Risk-neutral and real-world PD", Kind: report.Bars,
		X: report.Axis{Title: "Name"}, Y: report.Axis{Title: "One-year PD", Unit: report.InPercent},
	}
	shown := slices.SortedStableFunc(slices.Values(names), func(a, b quotedName) int { return cmp.Compare(b.riskNeutral(), a.riskNeutral()) })
	if len(shown) > maxBars {
		shown = shown[:maxBars]
		c.Title = fmt.Sprintf("%s, the %d riskiest names", c.Title, maxBars)
	}
	neutral := report.Series{Name: "Risk-neutral"}
	realWorld := report.Series{Name: "Real-world"}
	for _, n := range shown {
		c.Categories = append(c.Categories, n.curve.Name)
		neutral.Y = append(neutral.Y, n.riskNeutral())
		realWorld.Y = append(realWorld.Y, n.realWorld)
	}
	c.Series = []report.Series{neutral, realWorld}
	return c
}
