package marketrisk

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"creditsheet/workbook/internal/analysis"
)

const textbook = "McNeil, Frey and Embrechts (2015)"

func riskFigure(method, measure string, level, want, tolerance float64) analysis.Figure {
	where := fmt.Sprintf("Method=%s; Measure=%s; Level=%v", method, measure, level)
	return analysis.Figure{Table: riskTable, Where: where, Column: "Value", Want: want, Tolerance: tolerance}
}

// oneReturn is a position of 100 in a factor with the given daily returns, in per cent.
func oneReturn(days int, percent func(day int) float64) string {
	var b strings.Builder
	b.WriteString("[Market positions]\nID,Factor,Value\nP,X,100\n[Market factors]\nFactor,Kind\nX,return\n[Market history]\nDate,X (%)\n")
	for day := 1; day <= days; day++ {
		fmt.Fprintf(&b, "%d,%.4f\n", day, percent(day))
	}
	return b.String()
}

func clusteredReturns(days int) string {
	random := rand.New(rand.NewPCG(9, 4))
	moves := newClusteredMoves(random)
	return oneReturn(days, func(int) float64 { return moves.next(heavyShock(random), 1) })
}

// sixViolations is 250 periods in which a VaR of 1 is exceeded six times.
func sixViolations() string {
	var b strings.Builder
	b.WriteString("[Backtest]\nPeriod,Loss,VaR,Level\n")
	losses := map[int]int{10: 2, 11: 2, 50: 2, 52: 2, 53: 2, 200: 2}
	for period := 1; period <= 250; period++ {
		fmt.Fprintf(&b, "%d,%d,1,99%%\n", period, losses[period])
	}
	return b.String()
}

func references() []analysis.Reference {
	garch := func(model, column string, want, tolerance float64) analysis.Figure {
		return analysis.Figure{Table: volatilityTable, Where: "Series=Loss; Model=" + model, Column: column, Want: want, Tolerance: tolerance}
	}
	component := func(number int, column string, want float64) analysis.Figure {
		return analysis.Figure{Table: componentsTable, Where: fmt.Sprintf("Component=%d", number), Column: column, Want: want, Tolerance: 1e-7}
	}
	return []analysis.Reference{{
		Name: "Historical VaR and ES", Source: textbook + ", (9.29), worked out for the losses 0.01, 0.02, … 2.50",
		Input: "[Settings]\nMarket methods = Historical, Stressed\nHolding days = 4\n" + oneReturn(250, func(day int) float64 { return -float64(1+day*7%250) / 100 }),
		Figures: []analysis.Figure{
			riskFigure("Historical", "VaR", 0.99, 2*2.48, 1e-9), riskFigure("Historical", "ES", 0.99, 2*2.492, 1e-9), riskFigure("Stressed", "VaR", 0.975, 2*2.44, 1e-9),
		},
	}, {
		Name: "GARCH, EVT and filtered market risk", Source: "An independent fit with numpy and scipy to the same 600 made-up returns",
		Input: "[Settings]\nMarket methods = Normal, GARCH, GARCH-t, GARCH-EVT, Filtered\n" + clusteredReturns(600),
		Figures: []analysis.Figure{
			garch("GARCH", "Alpha", 0.076215, 2e-6), garch("GARCH", "Beta", 0.846094, 2e-6), garch("GARCH-t", "Degrees of freedom", 8.1945, 2e-4),
			riskFigure("Normal", "VaR", 0.99, 1.93768, 2e-5), riskFigure("Normal", "ES", 0.99, 2.21993, 2e-5),
			riskFigure("GARCH", "VaR", 0.99, 1.82738, 2e-5), riskFigure("GARCH", "ES", 0.99, 2.09441, 2e-5),
			riskFigure("GARCH-t", "VaR", 0.99, 1.92922, 2e-5), riskFigure("GARCH-t", "ES", 0.99, 2.38760, 2e-5),
			riskFigure("GARCH-EVT", "VaR", 0.99, 2.00031, 2e-5), riskFigure("GARCH-EVT", "ES", 0.99, 2.57013, 2e-5),
			riskFigure("Filtered", "VaR", 0.99, 1.98582, 2e-5), riskFigure("Filtered", "ES", 0.99, 2.59463, 2e-5),
		},
	}, {
		Name: "A zero-coupon bond, repriced in full", Source: "Worked out: 100 (exp(−0.25) − exp(−0.4)), when a rate of 3% rises by 1% and a spread of 2% by 2%",
		Input: "[Settings]\nRisk-free rate = 3%\nMarket methods = Historical\nMarket levels = 60%\n[Trades]\nID,Type,Reference,Maturity,Notional\nB,bond,Acme,5,100\n" +
			"[Pool]\nPool,Name,Hazard rate,Recovery\nP,Acme,2%,0\n[Market factors]\nFactor,Kind\nRates,rate\nAcme,spread\n" +
			"[Market history]\nDate,Rates (%),Acme (bp)\n1,2,100\n2,3,300\n3,3,290",
		Figures: []analysis.Figure{riskFigure("Historical", "VaR", 0.6, 10.8480737036, 1e-9)},
	}, {
		Name: "Principal components of a curve", Source: textbook + ", (9.20), worked out for a shift of 3 bp and a twist of 1 bp",
		Input:   "[Market factors]\nFactor,Kind,Tenor\nShort,rate,1Y\nLong,rate,10Y\n[Market history]\nDate,Short (bp),Long (bp)\n1,200,300\n2,203,303\n3,200,300\n4,199,301\n5,200,300",
		Figures: []analysis.Figure{component(1, "Share", 0.9), component(1, "Short", 0.70710678), component(2, "Short", -0.70710678)},
	}, {
		Name: "Traffic light and duration test", Source: textbook + ", section 9.3.1, calculated independently for violations on days 10, 11, 50, 52, 53 and 200 of 250",
		Input: sixViolations(),
		Figures: []analysis.Figure{
			{Table: "Backtest results", Where: "Test=Traffic light", Column: "Statistic", Want: 0.986299, Tolerance: 5e-7},
			{Table: "Backtest results", Where: "Test=Duration", Column: "Statistic", Want: 5.38008, Tolerance: 5e-6},
			{Table: "Backtest results", Where: "Test=Duration", Column: "P-value", Want: 0.020368, Tolerance: 5e-7},
		},
	}}
}

var errata = []analysis.Erratum{{
	Source: textbook + ", section 9.2.4", Figure: "Conditional mean of an AR(1) loss",
	Published: "φ times the loss less the previous conditional mean", Correct: "φ times the loss less μ",
	Why: "An AR(1) process reverts to its unconditional mean μ.",
}, {
	Source: textbook + ", section 9.3.1", Figure: "Rate of VaR violations",
	Published: "(1 − α) Δt", Correct: "(1 − α) / Δt",
	Why: "A share 1 − α of periods has a violation, and each period lasts Δt.",
}, {
	Source: textbook + ", Definition 14.13", Figure: "Condition on the DCC parameters",
	Published: "Σα − Σβ < 1", Correct: "Σα + Σβ < 1",
	Why: "The weight of the constant matrix, 1 − Σα − Σβ, must be positive.",
}, {
	Source: textbook + ", after Definition 14.13", Figure: "The GARCH equation, and step 1 of the fit",
	Published: "X unsquared; Y = ΔX", Correct: "X²; Y = Δ⁻¹X",
	Why: "A variance follows squared changes, and a residual is the change divided by its volatility.",
}, {
	Source: textbook + ", Table 16.1", Figure: "Parameters of the last row",
	Published: "α = 0.05, β = 0.95", Correct: "α = 0.05, β = 0.90",
	Why: "Where α + β is 1, the tail index is exactly 2. With β = 0.90 it is 21.09, 7.85 and 3.83 for the three distributions.",
}, {
	Source: textbook + ", section 16.2.1", Figure: "First kernel of the self-exciting model",
	Published: "A sign is lost", Correct: "exp(δx − γs)",
	Why: "The effect of an exceedance must fade with the time s since it.",
}, {
	Source: textbook + ", section 16.2.2", Figure: "VaR of the self-exciting model",
	Published: "α is both the level and the slope of the scale", Correct: "Two separate parameters",
	Why: "The level is chosen, and the slope is fitted.",
}}
