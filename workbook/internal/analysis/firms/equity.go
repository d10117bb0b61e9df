package firms

import (
	"fmt"
	"math"
	"slices"

	"creditsheet/workbook/internal/report"
)

const (
	equityFitTable = "Firm equity fit"
	pathTable      = "Asset paths"
)

// equityPages shows the fits to equity, of the firms that have one.
func equityPages(all []valuation) (pages []report.Page) {
	v := slices.DeleteFunc(slices.Clone(all), func(v valuation) bool { return v.source != fromEquity && v.source != fromPrices })
	if len(v) == 0 {
		return nil
	}
	ofSeries := func(name string, x func(i int) float64) report.Column {
		return report.Percent(name, func(i int) float64 { return report.BlankUnless(v[i].prices != nil, x(i)) })
	}
	// Rounding keeps the last bit of an exact solution off the page.
	residual := func(name string, x func(i int) float64) report.Column {
		return report.Number(name, func(i int) float64 { return report.BlankUnless(v[i].prices == nil, math.Round(x(i)*1e12)/1e12) })
	}
	pages = append(pages, report.Page{Charts: []report.Chart{volatilityChart(v)}, Tables: []report.Table{report.NewTable(equityFitTable,
		"The assets of each firm, as implied by its equity. With one date, two equations are solved exactly, and the residuals are "+
			"the relative gaps between the model's and the given equity and equity volatility. A price series also gives standard errors, and a "+
			"drift that is too uncertain to use.", len(v),
		report.Text("Name", func(i int) string { return v[i].name }),
		report.Count("Dates", func(i int) int { return max(len(v[i].path.Assets), 1) }),
		report.Money("Assets", func(i int) float64 { return v[i].Assets }),
		report.Percent("Asset volatility", func(i int) float64 { return v[i].Volatility }),
		ofSeries("Std error", func(i int) float64 { return v[i].path.VolatilityStdErr }),
		report.Percent("Equity volatility", func(i int) float64 { return v[i].EquityVolatility }),
		ofSeries("Drift seen", func(i int) float64 { return v[i].path.Drift }),
		ofSeries("Drift std error", func(i int) float64 { return v[i].path.DriftStdErr }),
		residual("Equity residual", func(i int) float64 { return v[i].Equity/v[i].row.Number(equity) - 1 }),
		residual("Volatility residual", func(i int) float64 { return v[i].EquityVolatility/v[i].row.Number(equityVolatility) - 1 }))}})
	if dated := slices.DeleteFunc(slices.Clone(v), func(v valuation) bool { return v.prices == nil }); len(dated) > 0 {
		pages[0].Charts = append(pages[0].Charts, pathChart(dated))
		pages = append(pages, report.Page{Tables: []report.Table{assetPaths(dated)}})
	}
	return pages
}

// volatilityChart shows how much of the shares' volatility the fit puts down to leverage.
func volatilityChart(fitted []valuation) report.Chart {
	c := report.Chart{
		Title: "Volatility of equity and of the implied assets", Kind: report.Bars, Series: []report.Series{{Name: "Equity"}, {Name: "Assets"}},
		X: report.Axis{Title: "Firm"}, Y: report.Axis{Title: "Volatility a year", Unit: report.InPercent, Min: new(0.0)},
	}
	if len(fitted) > report.MaxSeries {
		c.Title = fmt.Sprintf("%s, the first %d firms", c.Title, report.MaxSeries)
		fitted = fitted[:report.MaxSeries]
	}
	for _, v := range fitted {
		c.Categories = append(c.Categories, v.name)
		c.Series[0].Y = append(c.Series[0].Y, v.EquityVolatility)
		c.Series[1].Y = append(c.Series[1].Y, v.Volatility)
	}
	return c
}

func assetPaths(dated []valuation) report.Table {
	type point struct {
		*calibratedFirm
		t int
	}
	var p []point
	for _, v := range dated {
		for t := range v.path.Assets {
			p = append(p, point{v.calibratedFirm, t})
		}
	}
	return report.NewTable(pathTable, "The assets that each equity price implies. Residual is their return since the date before, less its mean, in standard deviations.", len(p),
		report.Text("Name", func(i int) string { return p[i].name }),
		report.Mixed("Date", func(i int) report.Value {
			if term := p[i].prices.Points[p[i].t].Row.Term(pricesLayout.Date); term.IsDate() {
				return report.Day(term.Date)
			}
			return report.InYears.Of(p[i].prices.Points[p[i].t].Years)
		}),
		report.Money("Price given", func(i int) float64 { return p[i].prices.Points[p[i].t].Value }),
		report.Money("Assets", func(i int) float64 { return p[i].path.Assets[p[i].t] }),
		report.Number("Residual", func(i int) float64 { return report.BlankUnless(p[i].t > 0, p[i].path.Residuals[max(p[i].t-1, 0)]) }))
}

func pathChart(dated []valuation) report.Chart {
	const maxPoints = 500
	c := report.Chart{
		Title: "Assets implied by equity prices", X: report.Axis{Title: "Years up to the last price", Unit: report.InYears, Max: new(0.0)},
		Y: report.Axis{Title: "Assets over the last default point", Unit: report.InPercent},
	}
	for _, v := range dated[:min(len(dated), report.MaxSeries)] {
		line := report.Series{Name: v.name}
		points := v.prices.Points
		for t := len(points) - 1; t >= 0; t -= len(points)/maxPoints + 1 {
			line.X = append(line.X, points[t].Years-points[len(points)-1].Years)
			line.Y = append(line.Y, v.path.Assets[t]/v.calibratedFirm.Debt)
		}
		c.Series = append(c.Series, line)
	}
	return c
}
