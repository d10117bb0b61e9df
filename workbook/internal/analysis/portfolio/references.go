package portfolio

import (
	"fmt"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
)

const (
	byQuadrature = "Independent recomputation by quadrature"
	qrm          = "McNeil, Frey and Embrechts, Quantitative Risk Management (2015)"
	stdErrors    = 4
)

// alike is a number of rows that differ only in their ID.
type alike struct {
	count int
	cells string
}

// pool writes a draft that runs only the portfolio analysis. header leaves out the ID.
func pool(settings, header string, groups ...alike) string {
	var text strings.Builder
	fmt.Fprintf(&text, "[Settings]\nAnalyses = portfolio\n%s\n[Obligors]\nID,%s\n", settings, header)
	for g, group := range groups {
		for i := range group.count {
			fmt.Fprintf(&text, "%c%d,%s\n", 'A'+g, i+1, group.cells)
		}
	}
	return text.String()
}

// measure is a figure of Risk measures; level is 0 for EL and SD. A simulated one gets its standard errors too.
func measure(model, name string, level, want, tolerance float64) analysis.Figure {
	f := analysis.Figure{Table: measuresTable, Where: "Model=" + model + "; Measure=" + name, Column: "Value", Want: want, Tolerance: tolerance}
	if level > 0 {
		f.Where += fmt.Sprintf("; Level=%g", level)
	}
	if model == simulationModel {
		f.StdErrors = stdErrors
	}
	return f
}

func references() []analysis.Reference {
	return slices.Concat([]analysis.Reference{threeGroups(), creditRiskPlus(), linkedSeverity(), mixtures(), creditMetrics()}, largePools(), table11())
}

func threeGroups() analysis.Reference {
	ref := analysis.Reference{
		Name: "Portfolio loss with atoms: exact, simulated and ASRF", Source: byQuadrature,
		Input: pool("", "Sector,EAD,LGD,PD,Correlation", alike{50, "Small,1,1,0.02,0.15"}, alike{30, "Middle,3,1,0.01,0.2"}, alike{10, "Large,8,1,0.005,0.25"}),
		Figures: []analysis.Figure{
			measure("ASRF", "VaR", 0.99, 16.165915, 1e-6), measure("ASRF", "VaR", 0.999, 31.272982, 1e-6), measure(simulationModel, "EL", 0, 2.3, 1e-12),
		},
	}
	for _, model := range []string{"Exact", simulationModel} {
		ref.Figures = append(ref.Figures,
			measure(model, "VaR", 0.99, 20, 1e-9), measure(model, "ES", 0.99, 27.457243, 1e-5), measure(model, "VaR", 0.999, 38, 1e-9), measure(model, "ES", 0.999, 46.464306, 1e-5))
	}
	for i, sector := range []string{"Small", "Middle", "Large"} {
		ref.Figures = append(ref.Figures, analysis.Figure{
			Table: "Contributions by sector", Where: "Sector=" + sector, Column: "ES contribution", Want: []float64{9.850810, 17.521349, 19.092147}[i], StdErrors: stdErrors, ErrorColumn: "ES std error",
		})
	}
	return ref
}

func creditRiskPlus() analysis.Reference {
	const model = "CreditRisk+"
	return analysis.Reference{
		Name: "CreditRisk+ with two sectors", Source: "Independent recomputation by Panjer's recursion",
		Input: pool("Scenarios = 2000", "EAD,LGD,PD,Weight A,Weight B", alike{50, "1,1,0.02,1,0"}, alike{30, "3,1,0.01,0.5,0.5"}, alike{10, "8,1,0.005,0,1"}) +
			"[Sector variances]\nSector,Variance\nA,0.5\nB,1\n",
		Figures: []analysis.Figure{
			measure(model, "EL", 0, 2.3, 1e-12), measure(model, "SD", 0, 2.94512309, 1e-7),
			measure(model, "VaR", 0.99, 13, 1e-9), measure(model, "ES", 0.99, 15.947384, 1e-6), measure(model, "VaR", 0.999, 20, 1e-9), measure(model, "ES", 0.999, 22.640987, 1e-6),
		},
	}
}

func linkedSeverity() analysis.Reference {
	return analysis.Reference{
		Name: "LGD and drawdown that worsen with the factor", Source: byQuadrature + ", of the models of Frye (2000) and Kupiec (2007)",
		Input: pool("Scenarios = 20000\nLGD correlation = 20%\nLGD distribution = normal\nDrawdown correlation = 20%",
			"Drawn,Undrawn,CCF,CCF SD,LGD,LGD SD,PD,Correlation", alike{100, "0.004,0.006,0.4,0.2,0.45,0.25,0.01,0.2"}),
		Figures: []analysis.Figure{measure("ASRF", "VaR", 0.999, 0.090869, 1e-6), measure("ASRF", "EL", 0, 0.004131, 1e-6), measure(simulationModel, "EL", 0, 0.004131, 1e-6)},
	}
}

// mixtures has 1,000 names whose asset correlation gives their loss the variance
// 0.00313 - 0.049², that of the mixing variable in the book's figure.
func mixtures() analysis.Reference {
	return analysis.Reference{
		Name: "Beta, probit and logit mixtures", Source: byQuadrature + ", with the moments of " + qrm + ", Figure 11.2",
		Input: pool("Scenarios = 2000\nAsset correlation = 0.0610976281", "EAD,LGD,PD", alike{1000, "0.001,1,0.049"}),
		Figures: []analysis.Figure{
			measure("Beta mixture", "VaR", 0.999, 0.170636, 1e-6), measure("Probit mixture", "VaR", 0.999, 0.184837, 1e-6), measure("Logit mixture", "VaR", 0.999, 0.199823, 1e-6),
		},
	}
}

func creditMetrics() analysis.Reference {
	ref := analysis.Reference{
		Name: "CreditMetrics: two bonds", Source: "Gupton, Finger and Bhatia, CreditMetrics: Technical Document (1997), chapters 2, 3 and 8; the tolerances allow for its rounded curves",
		Input: pool("Loss mode = migration\nAsset correlation = 30%", "Rating,EAD,Recovery,Coupon,Maturity", alike{1, "BBB,100,51.13%,6%,5"}, alike{1, "A,100,51.13%,5%,3"}) + CreditMetricsMarket,
		// The first percentile of the value is 204.40, and the mean 213.2851.
		Figures: []analysis.Figure{measure(simulationModel, "SD", 0, 3.374, 0.002), measure(simulationModel, "VaR", 0.99, 213.2851-204.40, 0.01)},
	}
	add := func(table, where string, columns []string, tolerance float64, values ...float64) {
		for k, want := range values {
			ref.Figures = append(ref.Figures, analysis.Figure{Table: table, Where: where, Column: columns[k], Want: want, Tolerance: tolerance})
		}
	}
	columns := strings.Fields("AAA AA A BBB BB B CCC D Mean SD")
	add("Horizon values", "ID=A1", columns, 0.021, 109.37, 109.19, 108.66, 107.55, 102.02, 98.10, 83.64, 51.13, 107.09, 2.99)
	add("Horizon values", "ID=B1", columns, 0.005, 106.59, 106.49, 106.30, 105.64, 103.15, 101.39, 88.71, 51.13)
	add("Migration thresholds", "From=BB", columns[1:], 0.005, 3.43, 2.93, 2.39, 1.37, -1.23, -2.04, -2.30)
	add("Migration thresholds", "From=A", columns[1:], 0.005, 3.12, 1.98, -1.51, -2.30, -2.72, -3.19, -3.24)
	return ref
}

func largePools() []analysis.Reference {
	const adjusted = "ASRF + granularity"
	const header = "EAD,LGD,PD,Correlation"
	return []analysis.Reference{
		{
			Name: "Vasicek's pool of 100 names, and the granularity adjustment", Source: byQuadrature,
			Input: pool("Scenarios = 20000", header, alike{100, "0.01,1,0.01,0.2"}),
			Figures: []analysis.Figure{
				measure("ASRF", "SD", 0, 0.01545695, 1e-8), measure("ASRF", "VaR", 0.999, 0.14552527, 1e-8), measure("ASRF", "ES", 0.999, 0.18143553, 1e-8),
				measure(adjusted, "VaR", 0.999, 0.14552527+0.01614677, 2e-8),
				measure("Exact", "SD", 0, 0.01831742, 1e-8), measure("Exact", "VaR", 0.999, 0.16, 1e-9), measure("Exact", "ES", 0.999, 0.19925435, 1e-7),
				measure(simulationModel, "ES", 0.999, 0.19925435, 0),
			},
		},
		{
			Name: "Three groups on one factor", Source: byQuadrature,
			Input: pool("Scenarios = 20000", header, alike{50, "2,0.5,0.005,0.2"}, alike{30, "5,0.4,0.02,0.15"}, alike{20, "5,0.6,0.05,0.1"}),
			Figures: []analysis.Figure{
				measure("ASRF", "SD", 0, 3.80412730, 1e-7), measure("ASRF", "VaR", 0.999, 29.57634723, 1e-7), measure("ASRF", "ES", 0.999, 34.72300431, 1e-7),
				measure(adjusted, "VaR", 0.999, 29.57634723+5.00396364, 1e-6),
				measure("Exact", "SD", 0, 5.03414552, 1e-7), measure("Exact", "VaR", 0.999, 34, 1e-9), measure("Exact", "ES", 0.999, 40.07621101, 1e-5),
				measure(simulationModel, "SD", 0, 5.03414552, 0),
			},
		},
		{
			Name: "Three groups with weights on two factors", Source: byQuadrature,
			Input: pool("Scenarios = 50000\nSector correlation = 0", header+",Weight X,Weight Y",
				alike{50, "2,0.5,0.005,0.2,1,"}, alike{30, "5,0.4,0.02,0.15,1,1.4142135624"}, alike{20, "5,0.6,0.05,0.1,,1"}),
			Figures: []analysis.Figure{measure(simulationModel, "SD", 0, 4.68327497, 0), measure(simulationModel, "VaR", 0.999, 30, 1e-9), measure(simulationModel, "ES", 0.999, 34.35036436, 0)},
		},
	}
}

// table11 gives quantiles of the number of defaults among 10,000 names.
func table11() (all []analysis.Reference) {
	for _, c := range []struct {
		name, settings string
		at95, at99     float64
	}{{name: "Gaussian", settings: "", at95: 109, at99: 155}, {name: "t", settings: "Copula = t\nDegrees of freedom = 10", at95: 239, at99: 596}} {
		all = append(all, analysis.Reference{
			Name: "10,000 names under the " + c.name + " copula", Source: byQuadrature + " of " + qrm + ", Table 11.1, group B",
			Input: pool("Scenarios = 10000\nConfidence levels = 95%, 99%\nAsset correlation = 3.8%\n"+c.settings, "EAD,LGD,PD", alike{10_000, "1,1,0.005"}),
			Figures: []analysis.Figure{
				measure("Exact", "VaR", 0.95, c.at95, 1e-9), measure("Exact", "VaR", 0.99, c.at99, 1e-9), measure(simulationModel, "VaR", 0.99, c.at99, 0),
			},
		})
	}
	return append(all, analysis.Reference{
		Name: "100 names under the Clayton copula", Source: "Independent recomputation from the closed form of the joint default probabilities (" + qrm + ", section 11.2.4)",
		Input: pool("Scenarios = 20000\nCopula = Clayton\nClayton theta = 0.032", "EAD,LGD,PD", alike{100, "1,1,0.049"}),
		Figures: []analysis.Figure{
			measure("Exact", "SD", 0, 3.44842808, 1e-6), measure("Exact", "VaR", 0.999, 21, 1e-9), measure("Exact", "ES", 0.999, 23.7294192, 1e-5), measure(simulationModel, "ES", 0.999, 23.7294192, 0),
		},
	})
}

var errata = []analysis.Erratum{
	{
		Source: qrm + ", Table 11.1", Figure: "99% quantiles of groups A (t, 10 degrees), B (Gaussian; t, 10 degrees) and C (t, 10 degrees)",
		Published: "118, 157, 589 and 3067", Correct: "122, 155, 596 and 3041", Why: "The published figures are simulated. These are exact, by quadrature.",
	},
	{
		Source: qrm + ", Example 11.26", Figure: "The shift of the factor for importance sampling",
		Published: "-2.8", Correct: "+2.8", Why: "In the book's own formula a high factor is a bad year. With the printed sign the standard error is far above that of plain sampling.",
	},
	{
		Source: "Gupton, Finger and Bhatia, CreditMetrics: Technical Document (1997)", Figure: "Year-end value of the five-year BBB bond, if it stays BBB",
		Published: "107.55", Correct: "107.53", Why: "The printed forward curves are rounded. They give each of the bond's values 0.014 to 0.019 lower.",
	},
}
