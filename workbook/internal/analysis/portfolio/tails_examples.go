package portfolio

import (
	"fmt"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/estimation"
	"creditsheet/workbook/internal/schema"
)

// tailReferences gives one book under ever fewer degrees of freedom, and then with its own for each sector.
func tailReferences() (all []analysis.Reference) {
	for _, c := range []struct {
		name, settings, sheets string
		valueAtRisk, shortfall float64
	}{
		{name: "the Gaussian copula", valueAtRisk: 35, shortfall: 42.180},
		{name: "a t copula with 30 degrees of freedom", settings: "Copula = t\nDegrees of freedom = 30", valueAtRisk: 45, shortfall: 55.133},
		{name: "a t copula with 12 degrees of freedom", settings: "Copula = t\nDegrees of freedom = 12", valueAtRisk: 59, shortfall: 72.030},
		{name: "a t copula with 4 degrees of freedom", settings: "Copula = t\nDegrees of freedom = 4", valueAtRisk: 94, shortfall: 110.169},
		{name: "a skewed t copula", settings: "Copula = skewed t\nDegrees of freedom = 12\nSkew = -0.2", valueAtRisk: 74, shortfall: 90.374},
		{name: "a grouped t copula", settings: "Copula = grouped t", sheets: "[Sector tails]\nSector,Degrees of freedom\nSmall,4\nLarge,30", valueAtRisk: 66, shortfall: 79.872},
	} {
		book := pool("Scenarios = 5000\nConfidence levels = 99.9%\n"+c.settings, "EAD,LGD,PD,Correlation,Sector", alike{100, "1,1,0.01,0.2,Small"}, alike{50, "2,1,0.02,0.15,Large"})
		all = append(all, analysis.Reference{
			Name: "150 names in two sectors under " + c.name, Source: byQuadrature, Input: book + c.sheets,
			Figures: []analysis.Figure{
				measure("Exact", "VaR", 0.999, c.valueAtRisk, 1e-9), measure("Exact", "ES", 0.999, c.shortfall, 5e-4), measure(simulationModel, "ES", 0.999, c.shortfall, 0),
			},
		})
	}
	return all
}

var groupedSettings = []*schema.Column{
	analysis.Currency, analysis.ConfidenceLevels, analysis.Scenarios, analysis.Seed,
	copulaFamily, estimation.CopulaSource, degreesOfFreedom, compareCopulas, sectorCorrelation, estimation.CorrelationSource,
}

func groupedSample() string {
	var text strings.Builder
	text.WriteString(`[Settings]
Analyses = portfolio, estimation
Currency = EUR
Scenarios = 20000
Copula = grouped t
Copula source = returns
Compare copulas = Gaussian, t, skewed t
Skew = -0.1
Sector correlation = 65%
[Obligors]
ID,Sector,PD,LGD,EAD,Correlation
`)
	sectors := []string{"Energy", "Manufacturing", "Real estate"}
	for i := range 90 {
		fmt.Fprintf(&text, "L%02d,%s,%.1f%%,45%%,%d00000,20%%\n", i+1, sectors[i%len(sectors)], 0.3+0.4*float64(i%5), 10+i*37%41)
	}
	return text.String() + estimation.SampleTailReturns()
}
