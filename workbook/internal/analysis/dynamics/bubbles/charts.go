package bubbles

import (
	"fmt"
	"slices"

	"creditsheet/calc/bubble"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/report"
)

var lossAxis = cases.PercentAxis("Share of the exposure")

// tailBars sets the VaR and ES of variants side by side.
func (p *plan) tailBars(title, axis string, all []*variant, label func(*variant) string) report.Chart {
	chart := report.Chart{Title: title, Kind: report.Bars, X: report.Axis{Title: axis}, Y: lossAxis, Series: []report.Series{{Name: "VaR"}, {Name: "ES"}}}
	for _, v := range all {
		chart.Categories = append(chart.Categories, label(v))
		chart.Series[0].Y = append(chart.Series[0].Y, v.VaR[p.top()].Absolute.Value)
		chart.Series[1].Y = append(chart.Series[1].Y, v.ES[p.top()].Absolute.Value)
	}
	return chart
}

func (p *plan) tailChart() report.Chart {
	shown, which := cases.Charted(p.rows, 1)
	chart := p.tailBars("Bubble cases: VaR and ES at "+report.Level(p.levels[p.top()])+which, "Case", shown, func(v *variant) string { return v.of.name })
	chart.OnSummary = true
	return chart
}

func (p *plan) shockChart() report.Chart {
	return p.tailBars(fmt.Sprintf("Shocks to %s: VaR and ES at %s", p.shocks[0].of.name, report.Level(p.levels[p.top()])), "Shock", p.shocks[:len(shockList)], func(v *variant) string { return v.shock })
}

// sweepCharts draws the first sweep.
func (p *plan) sweepCharts() []report.Chart {
	first := p.sweeps[0].of
	points := slices.DeleteFunc(slices.Clone(p.sweeps), func(v *variant) bool { return v.of != first })
	curve := func(name string, of func(*variant) float64) report.Series {
		return report.Curve(name, report.LineAndPoints, len(points), func(i int) (x, y float64) { return points[i].Elasticity, of(points[i]) })
	}
	x := report.Axis{Title: "Elasticity (above 1 is a bubble)", Unit: report.InNumbers}
	level := report.Level(p.levels[p.top()])
	return []report.Chart{{
		Title: "PD, EL and EHPCL against elasticity: " + first.name, X: x, Y: cases.PercentAxis("Probability, or share of the exposure"), OnSummary: true,
		Series: []report.Series{
			curve("PD (real-world)", func(v *variant) float64 { return v.pd }),
			curve("EL", func(v *variant) float64 { return v.EL.Value }),
			curve("EHPCL", func(v *variant) float64 { return v.EHPCL.Absolute.Value }),
		},
	}, {
		Title: "VaR and ES against elasticity: " + first.name, X: x, Y: lossAxis,
		Series: []report.Series{
			curve("VaR "+level, func(v *variant) float64 { return v.VaR[p.top()].Absolute.Value }),
			curve("ES "+level, func(v *variant) float64 { return v.ES[p.top()].Absolute.Value }),
		},
	}, {
		Title: "VaR and ES over EL against elasticity: " + first.name, X: x, Y: report.Axis{Title: "Multiple of EL", Unit: report.InNumbers, Min: new(0.0)},
		Series: []report.Series{
			curve("VaR "+level, func(v *variant) float64 { return v.relative(v.VaR[p.top()]).Value }),
			curve("ES "+level, func(v *variant) float64 { return v.relative(v.ES[p.top()]).Value }),
		},
	}}
}

// distributionCharts draws a few paths, and the histograms at the horizon.
func (v *variant) distributionCharts(seed uint64) ([]report.Chart, error) {
	const count, maxPoints = 6, 125
	drawn, err := v.Paths(seed, count)
	if err != nil {
		return nil, err
	}
	valueAxis := report.Axis{Title: "Asset value", Unit: report.InNumbers}
	lgdAxis := cases.PercentAxis("LGD")
	values := report.Chart{Title: "Sample paths of the asset value: " + v.of.name, X: report.YearsUpTo(v.Years), Y: valueAxis}
	lgds := report.Chart{Title: "Sample paths of the LGD: " + v.of.name, X: report.YearsUpTo(v.Years), Y: lgdAxis}
	points := min(v.Steps, maxPoints)
	for n, path := range drawn {
		thinned := func(of []float64) report.Series {
			return report.Curve(fmt.Sprint("Path ", n+1), report.Line, points+1, func(i int) (x, y float64) {
				step := i * v.Steps / points
				return v.Years * float64(step) / float64(v.Steps), of[step]
			})
		}
		values.Series = append(values.Series, thinned(path.Assets))
		lgds.Series = append(lgds.Series, thinned(path.LGD))
	}
	values.Series = append(values.Series, report.Series{Name: "Debt", Mark: report.Dashed, X: []float64{0, v.Years}, Y: []float64{v.Debt, v.Debt}})
	return []report.Chart{
		values, lgds,
		histogram("Asset value at the horizon: "+v.of.name, valueAxis, v.Outcome.Assets),
		histogram("LGD at the horizon: "+v.of.name, lgdAxis, v.Outcome.LGD),
		histogram("Losses other than 0 at the horizon: "+v.of.name, lossAxis, v.Loss),
	}, nil
}

// histogram draws the outline of a distribution's bins.
func histogram(title string, x report.Axis, distribution bubble.Law) report.Chart {
	width := (distribution.To - distribution.From) / float64(len(distribution.Shares))
	return report.Chart{Title: title, X: x, Y: cases.PercentAxis("Share of all paths"), Series: []report.Series{
		report.Curve("Paths", report.Line, 2*len(distribution.Shares), func(i int) (x, y float64) {
			return distribution.From + width*float64((i+1)/2), distribution.Shares[i/2]
		}),
	}}
}
