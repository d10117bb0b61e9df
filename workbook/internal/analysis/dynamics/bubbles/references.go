package bubbles

import (
	"fmt"

	"creditsheet/workbook/internal/analysis"
)

const paper = "Jacobs 2016, Asset price bubbles and the quantification of credit risk capital"

func references() []analysis.Reference { return []analysis.Reference{closedForms(), losses()} }

func closedForms() analysis.Reference {
	ref := analysis.Reference{
		Name: "Bubbles: PD and bubble size", Source: "Independent recomputation from the noncentral chi-square distribution, on the base case of " + paper,
		Input: "[Bubbles]\nName,Elasticity,Volatility,Horizon,Debt,Sweep,Shocks,Paths,Steps\n" +
			"base,1,,,,0.25; 0.5; 0.75; 1; 1.25; 1.5; 1.75; 2,yes,100,5\nmild,1.5,0.5,1,,,,100,5\nlong,1.5,0.5,5,,,,100,5\nstrong,2,0.5,1,,,,100,5\nfaint,2,0.2,1,,,,100,5\n",
		Figures: []analysis.Figure{
			{Table: resultsTable, Where: "Name=mild", Column: "Bubble size", Want: 0.000409053, Tolerance: 1e-9},
			{Table: resultsTable, Where: "Name=long", Column: "Bubble size", Want: 0.244553, Tolerance: 1e-6},
			{Table: resultsTable, Where: "Name=strong", Column: "Bubble size", Want: 0.0511507, Tolerance: 1e-7},
			{Table: resultsTable, Where: "Name=faint", Column: "Bubble size", Want: 1.08515e-6, Tolerance: 1e-11},
		},
	}
	for i, percent := range []float64{0.616267, 0.525354, 0.441944, 0.366535, 0.299408, 0.240619, 0.190017, 0.147257} {
		ref.Figures = append(ref.Figures, analysis.Figure{Table: sweepTable, Where: fmt.Sprint("Elasticity=", float64(i+1)/4), Column: "PD", Want: percent / 100, Tolerance: 1e-8})
	}
	for i, percent := range []float64{0.3665, 10.2807, 0.0370, 0.1979, 0.6543, 0.3665, 0.3665, 0.3665, 0.3665, 6.6342, 0.0439} {
		ref.Figures = append(ref.Figures, analysis.Figure{Table: shocksTable, Where: "Shock=" + shockList[i].name, Column: "PD", Want: percent / 100, Tolerance: 1e-6})
	}
	return ref
}

func losses() analysis.Reference {
	simulated := func(table, where, column string, want, tolerance float64) analysis.Figure {
		return analysis.Figure{Table: table, Where: where, Column: column, Want: want, Tolerance: tolerance, StdErrors: 3, ErrorColumn: column + " std error"}
	}
	return analysis.Reference{
		Name: "Bubbles: simulated losses", Source: "Independent recomputation by finite differences and, for VaR, ES and the LGD, by a larger simulation, on variants of the base case of " + paper,
		// The base case defaults too seldom for so few paths to pin its EL, so EL is checked with more debt or volatility.
		Input: "[Bubbles]\nName,Elasticity,Volatility,Debt,Paths\nlow,0.25,,,25000\nhigh,2,,0.9,25000\nvolatile,1,0.2,,25000\nlow and volatile,0.25,0.2,,10000\n",
		Figures: []analysis.Figure{
			simulated(resultsTable, "Name=low and volatile", "EL", 0.039681, 0), simulated(resultsTable, "Name=low and volatile", "EHPCL", 0.020008, 0),
			simulated(resultsTable, "Name=low", "VaR", 0.539, 0.003), simulated(resultsTable, "Name=low", "ES", 0.670, 0.003),
			simulated(resultsTable, "Name=high", "EL", 0.023485, 0), simulated(resultsTable, "Name=high", "EHPCL", 0.011466, 0),
			simulated(resultsTable, "Name=volatile", "EL", 0.037554, 0), simulated(resultsTable, "Name=volatile", "EHPCL", 0.01762, 0),
			simulated(statisticsTable, "Name=high; Quantity=Assets", "Mean", 1.05127, 0), simulated(statisticsTable, "Name=high; Quantity=Assets", "SD", 0.1095, 0.0003),
			simulated(statisticsTable, "Name=high; Quantity=LGD", "Mean", 0.406345, 0), simulated(statisticsTable, "Name=high; Quantity=LGD", "SD", 0.1799, 0.0004),
		},
	}
}

var errata = []analysis.Erratum{
	{Source: paper, Figure: "Table 4.1: CVaR at 99.97%, elasticity 1", Published: "0.2659%", Correct: "63.5%",
		Why: "The printed rows are not quantiles of the loss that the paper defines. They behave like those of PD times LGD over the defaulted paths."},
	{Source: paper, Figure: "Table 4.1: EHPCL at elasticities 0.25 and 2", Published: "0.3161% rising to 0.8791%", Correct: "0.0617% falling to 0.0116%",
		Why: "By equations 3.19 and 3.20, and by every other reading tied to default that we tried, it falls."},
	{Source: paper, Figure: "Equation 3.8 and section 4: the standard deviation of the LGD", Published: "18.08%", Correct: "44% as the text has it; 18.0% once corrected",
		Why: "The drift must revert, not repel, and the exponent must be 0.5, not 0.25."},
}
