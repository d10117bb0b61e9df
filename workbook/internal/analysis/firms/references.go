package firms

import (
	"slices"

	"creditsheet/workbook/internal/analysis"
)

// expect gives figures of one row, by column, each to the same tolerance.
func expect(table, where string, tolerance float64, columns []string, wants ...float64) (figures []analysis.Figure) {
	for i, column := range columns {
		figures = append(figures, analysis.Figure{Table: table, Where: where, Column: column, Want: wants[i], Tolerance: tolerance})
	}
	return figures
}

func references() []analysis.Reference {
	const eightPlaces = 5e-9
	realWorld := []string{"Distance to default", "PD", "First-passage PD", "LGD", "LGD SD", "VaR"}
	prices := []string{"Risk-neutral PD", "Debt value", "Equity", "Risk-neutral first-passage PD", "First-passage debt value", "Vasicek debt value"}
	spreads := []string{"Spread (bp)", "CDS spread (bp)"}
	calibration := []string{"Assets", "Asset volatility"}
	return []analysis.Reference{{
		Name: "Merton, Black-Cox and Vasicek values of a firm", Source: "Independent recomputation from the closed forms; the bonds and the risk-neutral first-passage PD also by QuantLib 1.29",
		Input: "[Settings]\nConfidence levels = 99%\n[Firms]\nName,Assets,Asset volatility,Debt,Drift,Rate,Rate mean,Rate speed,Rate volatility,Rate correlation\nF,100,0.25,70,0.08,0.04,0.05,0.3,0.02,-0.25",
		Figures: slices.Concat(
			expect(termTable, "Years=1", eightPlaces, realWorld, 1.62169978, 0.05243382, 0.11493691, 0.09614872, 0.07922410, 0.16151788),
			expect(termTable, "Years=5", eightPlaces, realWorld, 1.07407279, 0.14139503, 0.38213967, 0.22790976, 0.16346436, 0.50343607),
			expect(termTable, "Years=1", eightPlaces, prices, 0.07191175, 66.76641779, 33.23358221, 0.14612417, 61.35868921, 66.70349896),
			expect(termTable, "Years=5", eightPlaces, prices, 0.23690247, 53.84381832, 46.15618168, 0.49736303, 40.20848357, 53.13754921),
			expect(termTable, "Years=1", 5e-5, spreads, 72.9502, 938.6226),
			expect(termTable, "Years=5", 5e-5, spreads, 124.8153, 883.7356)),
	}, {
		Name: "Merton's firm in a textbook", Source: "Independent recomputation of McNeil, Frey and Embrechts, Quantitative Risk Management (2015), Figures 10.3 and 10.4 and Table 10.3",
		Input: "[Firms]\nName,Assets,Asset volatility,Debt,Drift,Rate\n10.3,1,0.25,0.85,0.03,0.02\n10.4,1,0.25,0.6,,0\nJohnson & Johnson,236,0.11,39,,0\nRadioShack,1834,0.24,1042,,0",
		Figures: slices.Concat(
			expect(resultTable, "Name=10.3", eightPlaces, []string{"Equity", "Debt value", "PD", "Risk-neutral PD"}, 0.19766864, 0.80233136, 0.25943906, 0.27256434),
			expect(resultTable, "Name=10.3", 5e-5, spreads[:1], 377.1466),
			expect(termTable, "Name=10.4; Years=0.25", 5e-5, spreads[:1], 0.0313),
			expect(termTable, "Name=10.4; Years=2", 5e-5, spreads[:1], 75.4826),
			expect(termTable, "Name=10.4; Years=5", 5e-5, spreads[:1], 142.9666),
			expect(resultTable, "Name=Johnson & Johnson", 5e-4, []string{"Simple distance"}, 16.366),
			expect(resultTable, "Name=RadioShack", 5e-4, []string{"Simple distance"}, 2.356)),
	}, {
		Name: "Merton and Black-Cox PDs under the risk-free drift", Source: "Independent recomputation from the closed forms",
		Input: "[Firms]\nName,Assets,Asset volatility,Debt,Horizon,Rate\nA,100,0.2,80,0.75,0.05",
		Figures: slices.Concat(
			expect(termTable, "Years=1", eightPlaces, []string{"PD"}, 0.10280707),
			expect(termTable, "Years=1", 5e-5, []string{"Equity", "Spread (bp)"}, 24.588835, 90.7130),
			expect(resultTable, "", eightPlaces, []string{"First-passage PD"}, 0.16632276)),
	}, {
		Name: "Assets from equity on one date", Source: "Independent recomputation by nested root finding",
		Input:   "[Firms]\nName,Equity,Equity volatility,Short-term debt,Long-term debt,Rate\nE,3,0.8,6,8,0.05",
		Figures: expect(resultTable, "", eightPlaces, append(calibration, "Risk-neutral PD"), 12.39538719, 0.21230471, 0.12697124),
	}, {
		Name: "Assets from a series of equity prices", Source: "Independent recomputation by the iteration of McNeil, Frey and Embrechts, section 10.3.3, on invented prices",
		Input:   "[Firms]\nName,Debt,Rate\nS,70,0.03\n[Equity prices]\nDate,S\n0,30\n0.25,32\n0.5,29.5\n0.75,33\n1,35.5\n1.25,31\n1.5,28\n1.75,30.5\n2,34\n2.25,33\n2.5,36.5\n2.75,35\n3,38",
		Figures: expect(resultTable, "", eightPlaces, calibration, 105.931187348, 0.058727432),
	}, {
		Name: "Leverage and volatility from CDS quotes", Source: "Independent recomputation by least squares",
		Input: "[Settings]\nValuation date = 2026-09-30\nRisk-free rate = 4%\n[Firms]\nName,Debt\nQ,1\n[CDS quotes]\nName,1Y (bp),3Y (bp),5Y (bp),7Y (bp),10Y (bp)\nQ,60,110,150,165,175",
		Figures: slices.Concat(
			expect(cdsFitTable, "", 5e-7, []string{"Leverage", "Asset volatility"}, 0.573689, 0.188255),
			expect(cdsFitTable, "", 0.05, []string{"Residual norm (bp)"}, 51.2)),
	}}
}

var errata = []analysis.Erratum{{
	Source: "McNeil, Frey and Embrechts, Quantitative Risk Management (2015), Table 10.3", Figure: "Distance to default of RadioShack", Published: "2.3", Correct: "2.356",
	Why: "The printed inputs give this; the volatility is rounded to two digits, which covers the gap. The table's default frequencies come from a proprietary map and cannot be reproduced.",
}, {
	Source: "Yüksel, Credit Risk Modeling with Stochastic Volatility, Jumps and Stochastic Interest Rates (2007), equations 4.15 and 4.20", Figure: "Equity with assets 100, debt 70, volatility 25%, rate 4% and one year", Published: "158.07, by the printed formula", Correct: "33.23",
	Why: "The formula adds the term for the debt, which must be subtracted.",
}, {
	Source: "Nore, Credit Risk Models: Theory, Applications and Implementation (2010), equation 3.1.4", Figure: "Risk-neutral PD with assets 100, debt 80, volatility 20%, rate 5% and one year", Published: "14.33%, by the printed formula", Correct: "10.28%",
	Why: "Its d1 subtracts half the variance, which must be added.",
}}
