package jumps

import (
	"fmt"

	"creditsheet/workbook/internal/analysis"
)

const header = "[Jump diffusion]\nName,Assets,Debt,Drift,Variance,Variance mean,Variance speed,Variance volatility,Variance correlation," +
	"Jump rate,Jump mean,Jump volatility,Variance jump,Jump slope,Rate,Rate mean,Rate speed,Rate volatility,Rate jump rate,Rate jump,Maturities,Horizon,Default point,Simulate,Paths\n"

func onCurve(name string, years float64, column string, want, tolerance float64) analysis.Figure {
	return analysis.Figure{Table: curvesTable, Where: fmt.Sprintf("Name=%s; Years=%v", name, years), Column: column, Want: want, Tolerance: tolerance}
}

func references() []analysis.Reference { return []analysis.Reference{fullModel(), limits()} }

func fullModel() analysis.Reference {
	const shocks = "0.04,2,0.3,-0.5,0.5,-0.1,0.15,0.05,-0.5,0.04,0.05,0.5,0.1,0.3,0.01"
	ref := analysis.Reference{
		Name:   "Jump diffusion: the full SVCJ-SIJ model",
		Source: "Independent recomputation by transform inversion, checked against Runge-Kutta solutions and 400,000 simulated paths",
		Input: header + "full,100,70,0.08,0.04," + shocks + ",0.25; 5; 10,1,,yes,10000\n" +
			"stationary,100,70,0.08,," + shocks + ",10\n" +
			"low point,100,70,0.08,0.04," + shocks + ",5,5,60\n",
		Figures: []analysis.Figure{
			onCurve("stationary", 1, "PD", 0.08167936, 1e-8),
			onCurve("low point", 5, "Debt value", 50.98514614, 1e-8),
			onCurve("stationary", 1, "Skewness", -0.86, 0.005), onCurve("stationary", 1, "Excess kurtosis", 1.73, 0.005),
			onCurve("stationary", 10, "Skewness", -0.39, 0.005), onCurve("stationary", 10, "Excess kurtosis", 0.32, 0.005),
			{Table: resultsTable, Where: "Name=full", Column: "Implied volatility", Want: 0.296736, Tolerance: 1e-6},
			{Table: simulationTable, Where: "Measure=PD", Column: "Simulated", Want: 0.0750451997, StdErrors: 3},
			{Table: simulationTable, Where: "Measure=Debt value", Column: "Simulated", Want: 66.0400795, StdErrors: 3},
		},
	}
	for _, w := range [][6]float64{
		{0.25, 0.0139569566, 0.10042804, 0.9898134405, 69.18095509, 61.2334},
		{1, 0.0750451997, 0.16293251, 0.9575730531, 66.04007950, 148.8015},
		{5, 0.1647445304, 0.29945681, 0.7802318972, 50.75284358, 146.7270},
		{10, 0.1733719353, 0.37002109, 0.5943266616, 37.28875354, 109.4773},
	} {
		ref.Figures = append(ref.Figures, onCurve("full", w[0], "PD", w[1], 1e-10), onCurve("full", w[0], "LGD", w[2], 1e-8),
			onCurve("full", w[0], "Discount factor", w[3], 1e-10), onCurve("full", w[0], "Debt value", w[4], 1e-8), onCurve("full", w[0], "Spread (bp)", w[5], 1e-4))
	}
	for _, w := range [][2]float64{{50, 0.337743}, {90, 0.262357}, {110, 0.234124}, {150, 0.210183}, {180, 0.215913}} {
		ref.Figures = append(ref.Figures, analysis.Figure{Table: smileTable, Where: fmt.Sprintf("Name=full; Debt=%v", w[0]), Column: "Implied volatility", Want: w[1], Tolerance: 1e-6})
	}
	return ref
}

func limits() analysis.Reference {
	return analysis.Reference{
		Name:   "Jump diffusion: its Bates, Heston and Merton limits",
		Source: "QuantLib 1.29: the assets less a call on them",
		Input: header + "Bates,100,70,0.08,0.04,0.04,2,0.3,-0.5,0.5,-0.1,0.15,,,0.04,,,,,,5; 30\n" +
			"Heston,100,70,0.08,0.04,0.04,2,0.3,-0.5,,,,,,0.04,,,,,,5; 30\n" +
			"Merton,100,70,0.08,0.0625,,,,,,,,,,0.04,,,,,,5\n",
		Figures: []analysis.Figure{
			onCurve("Bates", 1, "Debt value", 66.55469582, 1e-8), onCurve("Bates", 5, "Debt value", 54.02982746, 1e-8), onCurve("Bates", 30, "Debt value", 18.12807016, 1e-8),
			onCurve("Heston", 1, "Debt value", 66.87801499, 1e-8), onCurve("Heston", 5, "Debt value", 55.18848568, 1e-8), onCurve("Heston", 30, "Debt value", 19.32357115, 1e-8),
			onCurve("Merton", 1, "Debt value", 66.76641779, 1e-8), onCurve("Merton", 5, "Debt value", 53.84381832, 1e-8),
			onCurve("Merton", 5, "Merton spread (bp)", 124.8153, 1e-4),
		},
	}
}

const thesis = "Yüksel 2007, Credit risk modeling with stochastic volatility, jumps and stochastic interest rates"

var errata = []analysis.Erratum{
	{Source: thesis, Figure: "Equations 7.14 and 7.38: the five-year debt of our reference firm", Published: "65.10, by its formula", Correct: "50.75",
		Why: "The equation of the short rate needs z - 1 where it has z, so nothing is discounted."},
	{Source: thesis, Figure: "Equations 6.18 to 6.20: that firm's one-year PD from a stationary start", Published: "7.51%, by its formula", Correct: "8.17%",
		Why: "Its long-run distribution of the variance leaves out the jumps."},
	{Source: thesis, Figure: "Equations 6.25 and A.3: the transform of the return", Published: "off by up to 0.37 at one year", Correct: "the solution of its differential equations",
		Why: "A logarithm has the wrong constant, and the arctangent forms change branch at long horizons."},
	{Source: thesis, Figure: "Equations 6.39 to 6.41: the second to fourth moments of that firm's jump", Published: "0.035, -0.00694, 0.00365, by its formulas", Correct: "0.03875, -0.01066, 0.00403",
		Why: "Powers and coefficients are wrong."},
}
