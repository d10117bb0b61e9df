package market

import "creditsheet/workbook/internal/analysis"

func rateLinkedReference() analysis.Reference {
	figure := func(column string, want, tolerance float64) analysis.Figure {
		return analysis.Expect(intensityCurvesTable, "Name=Firm; Years=5", column, want, tolerance)
	}
	return analysis.Reference{
		Name:   "A hazard rate that moves against interest rates",
		Source: "McNeil, Frey and Embrechts, Quantitative Risk Management (2015), Example 10.24, with invented parameters, by numerical solution of the Riccati equations",
		Input: "[Settings]\nRisk-free rate = 3%\n[Intensities]\nName,Start,Mean,Speed,Volatility,Rate factor,Hazard loading,Rate loading\n" +
			"Firm,0.01,0.01,0.3,0.05,Economy,0.8,-1\nEconomy,0.03,0.04,0.5,0.15",
		Figures: []analysis.Figure{
			figure("Survival", 0.82460948, 1e-8), figure("Bond spread, face (bp)", 218.7381, 1e-4), figure("Bond spread, treasury (bp)", 228.9220, 1e-4),
			figure("Bond spread, market value (bp)", 239.8029, 1e-4), figure("CDS spread, no accrual (bp)", 235.6905, 1e-4),
		},
	}
}
