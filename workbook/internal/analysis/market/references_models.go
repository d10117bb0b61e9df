package market

import (
	"fmt"
	"math"

	"creditsheet/workbook/internal/analysis"
)

const (
	nore = "Nore, Credit Risk Models: Theory, Applications and Implementation (2010)"
	mfe  = "McNeil, Frey and Embrechts, Quantitative Risk Management (2015)"
)

func curveReferences() []analysis.Reference {
	type point struct {
		tenor, kind  string
		rate, factor float64
	}
	bootstrapped := func(name, date, currency string, points ...point) analysis.Reference {
		ref := analysis.Reference{
			Name: "Discount curve from " + name, Source: "QuantLib 1.29, PiecewiseFlatForward, on invented rates",
			Input: fmt.Sprintf("[Settings]\nValuation date = %s\nCurrency = %s\n[Curve]\nTenor,Type,Rate\n", date, currency),
		}
		for _, p := range points {
			ref.Input += fmt.Sprintf("%s,%s,%v\n", p.tenor, p.kind, p.rate)
			ref.Figures = append(ref.Figures, analysis.Expect(discountTable, "Tenor="+p.tenor, "Discount factor", p.factor, 1e-10))
		}
		return ref
	}
	return []analysis.Reference{
		bootstrapped("USD deposits and swaps", "2009-05-21", "USD",
			point{tenor: "1M", kind: "deposit", rate: 0.0031, factor: 0.999698696732}, point{tenor: "6M", kind: "deposit", rate: 0.0124, factor: 0.993667914319}, point{
				tenor:  "1Y",
				kind:   "deposit",
				rate:   0.0155,
				factor: 0.984493964621,
			},
			point{tenor: "2Y", kind: "swap", rate: 0.0119, factor: 0.976551151066}, point{tenor: "5Y", kind: "swap", rate: 0.0244, factor: 0.884405086244}, point{
				tenor:  "10Y",
				kind:   "swap",
				rate:   0.0328,
				factor: 0.715263375863,
			},
			point{tenor: "30Y", kind: "swap", rate: 0.0374, factor: 0.314421423018}),
		bootstrapped("negative EUR rates", "2020-01-28", "EUR",
			point{tenor: "1M", kind: "deposit", rate: -0.0045, factor: 1.000387645366}, point{tenor: "6M", kind: "deposit", rate: -0.0033, factor: 1.001696167952}, point{
				tenor:  "2Y",
				kind:   "swap",
				rate:   -0.0035,
				factor: 1.007071767454,
			},
			point{tenor: "5Y", kind: "swap", rate: -0.0024, factor: 1.012132241926}, point{tenor: "10Y", kind: "swap", rate: 0.0003, factor: 0.997006206792}, point{
				tenor:  "30Y",
				kind:   "swap",
				rate:   0.0044,
				factor: 0.873800802700,
			}),
		bootstrapped("OIS", "2024-11-15", "USD",
			point{tenor: "1M", kind: "OIS", rate: 0.046, factor: 0.995673248665}, point{tenor: "1Y", kind: "OIS", rate: 0.0431, factor: 0.957642355253}, point{
				tenor:  "18M",
				kind:   "OIS",
				rate:   0.0419,
				factor: 0.938989641183,
			},
			point{tenor: "5Y", kind: "OIS", rate: 0.04, factor: 0.819506092816}, point{tenor: "30Y", kind: "OIS", rate: 0.0375, factor: 0.328899072322}),
		{
			Name: "Nelson-Siegel fit", Source: mfe + ", Example 9.2: its parameters, from six of the rates that they give",
			Input: "[Curve]\nTenor,Rate\n0.25,0.906793%\n1,0.687996%\n2,0.765045%\n5,1.606615%\n10,2.553506%\n30,3.393569%",
			Figures: []analysis.Figure{
				analysis.Expect(nelsonSiegelTable, "Parameter=Level", "Value", 0.0382, 1e-7), analysis.Expect(nelsonSiegelTable, "Parameter=Slope", "Value", -0.0275, 1e-7),
				analysis.Expect(nelsonSiegelTable, "Parameter=Curvature", "Value", -0.0522, 1e-7), analysis.Expect(nelsonSiegelTable, "Parameter=Decay", "Value", 0.623, 1e-5),
			},
		},
	}
}

func bondReferences() []analysis.Reference {
	several := analysis.Reference{
		Name: "Default probabilities from five bonds", Source: nore + ", Figure 2.10, recomputed with each loss counted once",
		Input: "[Settings]\nDefault timing = period end\n[Bond quotes]\nName,Maturity,Coupon,Yield,Risk-free yield\n" +
			"A,1,6%,3.75%,3%\nA,2,6%,3.98%,3.25%\nA,3,6%,4.15%,3.5%\nA,4,6%,4.77%,4%\nA,5,6%,5.14%,4.25%",
	}
	pd := 0.0
	for i, year := range []struct{ riskFree, risky, pd float64 }{
		{102.8672, 102.0986, 0.012000}, {105.1373, 103.6554, 0.011074}, {106.8224, 104.8697, 0.007212}, {106.9522, 103.9621, 0.018175}, {107.3126, 103.1178, 0.022000},
	} {
		where := fmt.Sprintf("Tenor=%dY", i+1)
		pd += year.pd
		several.Figures = append(several.Figures, analysis.Expect(creditCurvesTable, where, "PD", pd, 5e-7*float64(i+1)),
			analysis.Expect(bondSpreadsTable, where, "Price", year.risky, 5e-5), analysis.Expect(bondSpreadsTable, where, "Risk-free price", year.riskFree, 5e-5))
	}
	return []analysis.Reference{
		{
			Name: "Default probability from one bond", Source: nore + ", section 2.6, recomputed without a coupon at time 0",
			Input: "[Settings]\nRisk-free rate = 5%\nDefault timing = period end\n[Bond quotes]\nName,Maturity,Coupon,Frequency,Yield\nA,3,6%,2,7%",
			Figures: []analysis.Figure{
				analysis.Expect(bondSpreadsTable, "", "Price", 97.011594, 5e-7), analysis.Expect(bondSpreadsTable, "", "Risk-free price", 102.577773, 5e-7),
				analysis.Expect(bondSpreadsTable, "", "Level PD", 0.01577254, 5e-9), analysis.Expect(creditCurvesTable, "", "Hazard rate", -2*math.Log1p(-0.01640683), 2e-8),
			},
		},
		several,
		{
			Name: "Default probability in one period", Source: mfe + ", section 10.4.2, before rounding",
			Input:   "[Settings]\nDefault timing = period end\n[Bond quotes]\nName,Maturity,Coupon,Price,Recovery,Risk-free yield,Compounding\nA,1,0,94.1,60%,5%,per coupon",
			Figures: []analysis.Figure{analysis.Expect(creditCurvesTable, "", "PD", 0.029875, 1e-12)},
		},
	}
}

func intensityReferences() []analysis.Reference {
	jumps := analysis.Reference{
		Name: "Survival and spreads under a CIR intensity with jumps", Source: mfe + ", Table 10.4 and Figures 10.9 and 10.10, recomputed from the Riccati equations",
		Input: "[Settings]\nRisk-free rate = 6%\n[Intensities]\nName,Start,Mean,Speed,Volatility,Jump rate,Jump mean,Recovery,Frequency\n" +
			"jumps,0.05333333333333333,0.02,0.6,0.14,0.2,0.1,0.5,2\nplain,0.05333333333333333,0.02,0.6,0.14,,,0.5,2",
		Figures: []analysis.Figure{analysis.Expect(intensityCurvesTable, "Name=plain; Years=5", "Survival", 0.86040490, 5e-9)},
	}
	for _, row := range [][7]float64{
		{1, 0.94856073, 260.56, 252.38, 265.33, 271.70, 268.10},
		{5, 0.77865699, 234.58, 191.00, 257.92, 258.62, 255.36},
		{10, 0.61384379, 214.53, 120.62, 254.50, 253.40, 250.27},
		{20, 0.38203429, 184.80, -20.17, 252.57, 250.91, 247.84},
	} {
		where := fmt.Sprintf("Name=jumps; Years=%v", row[0])
		jumps.Figures = append(jumps.Figures, analysis.Expect(intensityCurvesTable, where, "Survival", row[1], 5e-9))
		for i, column := range []string{"Bond spread, treasury", "Bond spread, face", "Bond spread, market value", "CDS spread, no accrual", "CDS spread"} {
			jumps.Figures = append(jumps.Figures, analysis.Expect(intensityCurvesTable, where, column+" (bp)", row[2+i], 0.005))
		}
	}
	return []analysis.Reference{
		jumps,
		{
			Name:   "Survival under Ornstein-Uhlenbeck and lognormal intensities",
			Source: "The Gaussian closed form, and an independent simulation with a standard error of 0.0001",
			Input:  "[Settings]\nRisk-free rate = 5%\n[Intensities]\nName,Process,Start,Mean,Speed,Volatility\nOU,OU,0.1,0.1,0.5,0.03\nlognormal,lognormal,0.1,0.1,0,0.5",
			Figures: []analysis.Figure{
				analysis.Expect(intensityCurvesTable, "Name=OU; Years=5", "Survival", 0.60907058, 5e-9), analysis.Expect(intensityCurvesTable, "Name=lognormal; Years=5", "PD", 0.3607, 3e-4),
			},
		},
		rateLinkedReference(),
		{
			Name: "CIR intensity fitted to CDS quotes", Source: "QuantLib 1.29, IsdaCdsEngine: par spreads on the daily survival curve of a known process",
			Input: "[Settings]\nValuation date = 2024-11-15\nRisk-free rate = 4%\nIntensity fit = CIR\n" +
				"[CDS quotes]\nName,6M (bp),1Y (bp),2Y (bp),3Y (bp),5Y (bp),7Y (bp),10Y (bp)\nA,79.334618,94.044663,118.676909,138.146480,165.886260,183.664440,199.832992",
			Figures: []analysis.Figure{
				analysis.Expect(intensityFitTable, "", "Start", 0.01, 1e-5), analysis.Expect(intensityFitTable, "", "Mean", 0.05, 1e-4),
				analysis.Expect(intensityFitTable, "", "Speed", 0.3, 1e-3), analysis.Expect(intensityFitTable, "", "Volatility", 0.15, 1e-3),
			},
		},
	}
}

var errata = []analysis.Erratum{
	{
		Source: nore, Figure: "Risk-free price and implied PD of the three-year bond, section 2.6", Published: "105.58 and 2.43%", Correct: "102.58 and 1.577%",
		Why: "The published price counts a coupon at time 0.",
	},
	{
		Source: nore, Figure: "PDs from five bonds, Figure 2.10", Published: "1.09%, 3.54%, 3.42%, 6.51%, 6.42%", Correct: "1.20%, 1.11%, 0.72%, 1.82%, 2.20%",
		Why: "The recursion counts earlier losses twice, and only the one-year prices follow from the yields.",
	},
}
