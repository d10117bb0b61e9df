package estimation

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/workbook/internal/analysis"
)

// sampleDrivers makes up twenty years in which growth lowers defaults and interest rates raise them.
func sampleDrivers() string {
	var history, drivers strings.Builder
	history.WriteString("[Default history]\nYear,Rating,Obligors,Defaults\n")
	drivers.WriteString("[Default drivers]\nYear,Scenario,GDP growth,Interest rate\n")
	random := rand.New(rand.NewPCG(11, 5))
	for year := 2006; year <= 2025; year++ {
		growth := 1.5 + 2*random.NormFloat64()
		rate := 0.5 + 5*random.Float64()
		fmt.Fprintf(&drivers, "%d,,%.1f%%,%.1f%%\n", year, growth, rate)
		shift := -0.09*(growth-1.5) + 0.07*(rate-3) + 0.1*random.NormFloat64()
		for _, g := range []struct {
			rating string
			size   int
			mu     float64
		}{{"BB", 1400, -2.3}, {"B", 800, -1.7}} {
			defaults := distuv.Binomial{N: float64(g.size), P: distuv.UnitNormal.CDF(g.mu + shift), Src: random}.Rand()
			fmt.Fprintf(&history, "%d,%s,%d,%.0f\n", year, g.rating, g.size, defaults)
		}
	}
	return history.String() + drivers.String() + `2026,Baseline,1.4%,3%
2027,Baseline,1.6%,2.8%
2028,Baseline,1.7%,2.8%
2026,Adverse,-1.5%,4.5%
2027,Adverse,-3.2%,5%
2028,Adverse,0.3%,4%
`
}

// driverReferences fits one set of counts under each link.
func driverReferences() []analysis.Reference {
	history := "[Default history]\nYear,Rating,Obligors,Defaults\n"
	drivers := "[Default drivers]\nYear,Scenario,Growth\n2011,Adverse,-2\n"
	growth := []float64{3, 0.5, 1, -1, 2, 2.5, 3.5, 1.5, 0, 1}
	for t, defaults := range [][2]int{{4, 9}, {12, 14}, {7, 15}, {31, 27}, {18, 12}, {2, 6}, {9, 17}, {5, 5}, {24, 22}, {8, 16}} {
		history += fmt.Sprintf("%d,BB,1000,%d\n%[1]d,B,200,%[3]d\n", 2001+t, defaults[0], defaults[1])
		drivers += fmt.Sprintf("%d,,%v\n", 2001+t, growth[t])
	}
	reference := func(link string, coefficient, stdError, mu, sigma, pd float64) analysis.Reference {
		const parameters = "Rating=B; Method=GLMM with drivers"
		return analysis.Reference{
			Name: "Forecast PD from a driver, " + link, Source: "Independent recomputation by quadrature and direct search (SciPy), on invented counts",
			Input: "[Settings]\nGLMM link = " + link + "\n" + history + drivers,
			Figures: []analysis.Figure{
				analysis.Expect("Driver effects", "Driver=Growth", "Coefficient", coefficient, 1e-6), analysis.Expect("Driver effects", "Driver=Growth", "Std error", stdError, 1e-5),
				analysis.Expect("GLMM parameters", parameters, "Mu", mu, 1e-6), analysis.Expect("GLMM parameters", parameters, "Sigma", sigma, 1e-6),
				analysis.Expect("Forecast PD", "Rating=B", "PD", pd, 1e-6),
			},
		}
	}
	return []analysis.Reference{reference("probit", -0.1321951, 0.044924, -1.3199609, 0.1664613, 0.1488813), reference("logit", -0.2997220, 0.104045, -2.2727796, 0.3838281, 0.1645327)}
}
