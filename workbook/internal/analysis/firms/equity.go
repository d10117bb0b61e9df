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
		"Assets found from equity. One date solves two equations exactly: the residuals are the model's equity and its volatility over those given, less 1. "+
			"A price series gives standard errors, and a drift that is too uncertain to use.", len(v),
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
		c.Title, fitted = fmt.Sprintf("%s, the first %d firms", c.Title, report.MaxSeries), fitted[:report.MaxSeries]
	}
	for _, v := range fitted {
		c.Categories = append(c.Categories, v.name)
		c.Series[0].Y, c.Series[1].Y = append(c.Series[0].Y, v.EquityVolatility), append(c.Series[1].Y, v.Volatility)
	}
	return c
}

func assetPaths(dated []valuation) report.Table {
	type point struct {
		*subject
		t int
	}
	var p []point
	for _, v := range dated {
		for t := range v.path.Assets {
			p = append(p, point{v.subject, t})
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
	const mostPoints = 500
	c := report.Chart{
		Title: "Assets implied by equity prices", X: report.Axis{Title: "Years up to the last price", Unit: report.InYears, Max: new(0.0)},
		Y: report.Axis{Title: "Assets over the last default point", Unit: report.InPercent},
	}
	for _, v := range dated[:min(len(dated), report.MaxSeries)] {
		line, points := report.Series{Name: v.name}, v.prices.Points
		for t := len(points) - 1; t >= 0; t -= len(points)/mostPoints + 1 {
			line.X, line.Y = append(line.X, points[t].Years-points[len(points)-1].Years), append(line.Y, v.path.Assets[t]/v.subject.Debt)
		}
		c.Series = append(c.Series, line)
	}
	return c
}
