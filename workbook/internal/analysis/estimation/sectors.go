package estimation

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"creditsheet/calc/estimate"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/estimation/defaults"
	"creditsheet/workbook/internal/report"
)

const (
	sectorMatrixTable = "Estimated sector correlations"
	sectorTable       = "Sector loadings"
	loadingTable      = "Name loadings"
)

// isLoading is false for a name that is its own factor, such as a sector's index.
func isLoading(l estimate.Loading) bool { return l.RSquared.Value < 1-1e-9 }

// meanRSquared averages over a sector's names. It is NaN if none has a loading.
func (f sectorFit) meanRSquared(sector int) float64 {
	sum, n := 0.0, 0.0
	for _, i := range f.members(sector) {
		if isLoading(f.Loadings[i]) {
			sum = sum + f.Loadings[i].RSquared.Value
			n = n + 1
		}
	}
	return sum / n
}

func prepareSectors(r *analysis.Run) analysis.Calculation {
	f, ok := fittedSectors.Get(r)
	if !ok {
		return nil
	}
	return func() error {
		r.Add(f.correlationPage())
		if slices.ContainsFunc(f.Loadings, isLoading) {
			r.Add(f.sectorPage(), report.Page{Tables: []report.Table{f.loadingTable()}})
		}
		const section = "Sector model from returns"
		r.Headline(section, "Sectors", report.InCounts.Of(float64(len(f.sectors))))
		if len(f.sectors) > 1 {
			sum := 0.0
			for k := range f.sectors {
				sum += f.meanCorrelation(k)
			}
			r.Headline(section, "Mean correlation between sectors", report.InPercent.Of(sum/float64(len(f.sectors))))
		}
		return nil
	}
}

// meanCorrelation is that of a sector with the others, or NaN if it is alone.
func (f sectorFit) meanCorrelation(sector int) float64 {
	sum := -1.0
	for _, c := range f.Correlation[sector] {
		sum += c.Value
	}
	return sum / float64(len(f.sectors)-1)
}

func (f sectorFit) correlationPage() report.Page {
	square := func(name, about string, at func(j, k int) float64) report.Table {
		t := report.NewTable(name, about, len(f.sectors), report.Text("Sector", func(j int) string { return f.sectors[j] }))
		for k, sector := range f.sectors {
			t.Columns = append(t.Columns, report.Percent(sector, func(j int) float64 { return at(j, k) }))
		}
		t.Uniform = true
		return t
	}
	values := square(sectorMatrixTable, fmt.Sprintf("Correlations between the sectors' factors, from returns on %d dates. The table has the form of a Sectors sheet.", f.Dates),
		func(j, k int) float64 { return f.Correlation[j][k].Value })
	values.Heat = &report.Heat{Mid: 0.5, Max: 1}
	mean := report.Series{Name: "Mean correlation with the other sectors"}
	for k := range f.sectors {
		mean.Y = append(mean.Y, defaults.OrBlank(f.meanCorrelation(k)))
	}
	return report.Page{
		Tables: []report.Table{values, square("Sector correlation errors", "Their standard errors, if returns are normal and independent over time.",
			func(j, k int) float64 { return f.Correlation[j][k].StdError })},
		Charts: []report.Chart{{
			Title: "How closely each sector follows the others", Kind: report.Bars, Categories: f.sectors, Series: []report.Series{mean},
			X: report.Axis{Title: "Sector"}, Y: report.Axis{Title: "Mean correlation", Unit: report.InPercent},
		}},
	}
}

func (f sectorFit) sectorPage() report.Page {
	fitted := report.Series{Name: "R-squared"}
	net := report.Series{Name: "Net of own share"}
	var sizes []int
	for k := range f.sectors {
		share := f.meanRSquared(k)
		n := len(f.members(k))
		fitted.Y = append(fitted.Y, defaults.OrBlank(share))
		net.Y = append(net.Y, defaults.OrBlank(share-(1-share)/float64(n-1)))
		sizes = append(sizes, n)
	}
	return report.Page{
		Tables: []report.Table{report.NewTable(sectorTable,
			"How much of its names' variance each sector explains. R-squared is their mean, and the asset correlation within the sector; Loading is its square root. "+
				"A name is part of its own sector's factor, which overstates R-squared where names are few; Net of own share takes that out.", len(f.sectors),
			report.Text("Sector", func(k int) string { return f.sectors[k] }),
			report.Count("Names", func(k int) int { return sizes[k] }),
			report.Percent("Loading", func(k int) float64 { return defaults.OrBlank(math.Sqrt(fitted.Y[k])) }),
			report.Percent("R-squared", func(k int) float64 { return fitted.Y[k] }),
			report.Percent("Net of own share", func(k int) float64 { return net.Y[k] }))},
		Charts: []report.Chart{{
			Title: "Systematic share of variance by sector", Kind: report.Columns, Categories: f.sectors, Series: []report.Series{fitted, net},
			X: report.Axis{Title: "Sector"}, Y: report.Axis{Title: "Share of variance", Unit: report.InPercent, Min: new(0.0)},
		}},
	}
}

func (f sectorFit) loadingTable() report.Table {
	l := f.Loadings
	figure := func(name string, of func(i int) float64) report.Column {
		return report.Percent(name, func(i int) float64 {
			if !isLoading(f.Loadings[i]) {
				return report.Blank
			}
			return of(i)
		})
	}
	return report.NewTable(loadingTable,
		"Each name's correlation with its sectors' factor (Loading) and the share of variance that explains (R-squared, its asset correlation). "+
			"Residual SD is what is left, as a share of its volatility. A name that is its sector's only one has none of these.", len(l),
		report.Text("Name", func(i int) string { return f.names[i].Name }),
		report.Text("Sector", func(i int) string { return f.describeMix(i) }),
		report.Count("Dates", func(i int) int { return l[i].Dates }),
		figure("Loading", func(i int) float64 { return l[i].Loading.Value }),
		figure("Loading std error", func(i int) float64 { return l[i].Loading.StdError }),
		figure("R-squared", func(i int) float64 { return l[i].RSquared.Value }),
		figure("R-squared std error", func(i int) float64 { return l[i].RSquared.StdError }),
		figure("Residual SD", func(i int) float64 { return math.Sqrt(1 - l[i].RSquared.Value) }))
}

// describeMix names a name's sector or, with their scaled weights, its several.
func (f sectorFit) describeMix(name int) string {
	var parts []string
	for k, w := range f.Loadings[name].Weights {
		if w > 0 && len(f.weights[name]) == 1 {
			return f.sectors[k]
		} else if w > 0 {
			parts = append(parts, fmt.Sprintf("%.3f × %s", w, f.sectors[k]))
		}
	}
	return strings.Join(parts, " + ")
}
