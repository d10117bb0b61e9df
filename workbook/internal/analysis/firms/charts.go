package firms

import (
	"fmt"

	"creditsheet/workbook/internal/report"
)

func ofRiskiest(shown, all int) string {
	if shown == all {
		return ""
	}
	return fmt.Sprintf(", the %d riskiest firms", shown)
}

func distanceChart(shown []valuation, all int) report.Chart {
	c := report.Chart{
		Title: "Distance to default" + ofRiskiest(len(shown), all), Kind: report.Bars, OnSummary: true, Series: []report.Series{{Name: "Distance to default"}},
		X: report.Axis{Title: "Firm"}, Y: report.Axis{Title: "Standard deviations at the firm's horizon"},
	}
	for _, v := range shown {
		c.Categories = append(c.Categories, v.name)
		c.Series[0].Y = append(c.Series[0].Y, v.distance)
	}
	return c
}

func spreadChart(shown []valuation, all int) report.Chart {
	c := report.Chart{
		Title: "Merton spreads by maturity" + ofRiskiest(len(shown), all), X: report.YearsUpTo(10),
		Y: report.Axis{Title: "Spread (bp)", Unit: report.InBasisPoints, Min: new(0.0)},
	}
	for _, v := range shown {
		line := report.Series{Name: v.name}
		for years := 0.25; years <= 10; years += 0.25 {
			line.X = append(line.X, years)
			line.Y = append(line.Y, v.Firm.Claims(v.riskFree.Zero(years), years).Spread)
		}
		c.Series = append(c.Series, line)
	}
	return c
}
