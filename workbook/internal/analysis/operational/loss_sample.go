package operational

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"creditsheet/calc/operational"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
)

var offeredForLoss = []*schema.Column{analysis.Currency, analysis.ConfidenceLevels}

// lossSample draws eight years of events for three cells.
func lossSample() string {
	const firstYear, least = 2018, 10_000
	random := rand.New(rand.NewPCG(19, 3))
	var events []string
	for _, c := range []struct {
		name     string
		counts   []int
		severity operational.Severity
	}{
		{"Execution", []int{21, 17, 24, 19, 26, 15, 22, 20}, operational.Lognormal(10.2, 1.4, least)},
		{"External fraud", []int{14, 19, 41, 33, 16, 22, 12, 27}, operational.Lognormal(9.5, 1.9, least)},
		{"Clients and products", []int{6, 4, 9, 7, 5, 8, 6, 7}, operational.Pareto(0.55, 150_000, least)},
	} {
		for y, count := range c.counts {
			for range count {
				day := time.Date(firstYear+y, time.January, 1+random.IntN(365), 0, 0, 0, 0, time.UTC)
				events = append(events, fmt.Sprintf("%s,%.0f,%s", day.Format(time.DateOnly), c.severity.Exceeded(1-random.Float64()), c.name))
			}
		}
	}
	slices.Sort(events)
	return `[Settings]
Currency = EUR
[Loss cells]
Cell,Frequency,Counts,Severity,Mu,Sigma,Threshold,Tail threshold,Cap
Execution,,Poisson,lognormal,,,10000
External fraud,,negative binomial,spliced,,,10000,100000,25000000
Clients and products,,Poisson,GPD,,,10000,,100000000
Cyber attack,0.2,Poisson,lognormal,13.5,1.3
[Loss events]
Date,Loss,Cell
` + strings.Join(events, "\n")
}

func lossReferences() []analysis.Reference {
	// Each figure must hold to its last printed digit.
	figure := func(cell, method, measure string, want, tolerance float64) analysis.Figure {
		where := fmt.Sprintf("Cell=%s; Method=%s; Measure=%s", cell, method, measure)
		return analysis.Figure{Table: riskTable, Where: where, Column: "Value", Want: want, Tolerance: tolerance}
	}
	exact := func(cell string, valueAtRisk, shortfall, tolerance float64) []analysis.Figure {
		return []analysis.Figure{figure(cell, exactMethod, "VaR", valueAtRisk, tolerance), figure(cell, exactMethod, "ES", shortfall, tolerance)}
	}
	const header = "[Settings]\nConfidence levels = 99.9%\n[Loss cells]\nCell,Frequency,Frequency variance,Severity,Mu,Sigma,Shape,Scale,Threshold,Cap\n"
	return []analysis.Reference{{
		Name:   "Operational loss: Poisson counts and a heavy lognormal",
		Source: "Shevchenko 2010, Calculation of aggregate loss distributions, for the VaR of 5853.1; independent recomputation for the rest",
		Input:  header + "A,100,,,0,2\nB,0.1,,,0,2\nC,1,,,0,2\nD,10,,,0,2\nE,1000,,,0,2",
		Figures: slices.Concat(exact("A", 5853.1, 9470.7, 0.05), exact("B", 105.36, 275.54, 0.005), exact("C", 490.55, 1025.9, 0.05), exact("D", 1779.2, 3242.6, 0.05), exact("E", 21149, 29422, 0.5),
			[]analysis.Figure{figure("A", exactMethod, "EL", 738.906, 5e-4), figure("A", singleLossMethod, "VaR", 5802.25, 0.005)}),
	}, {
		Name:   "Operational loss: approximations, negative binomial counts and a cap",
		Source: "McNeil, Frey and Embrechts 2015, Example 13.18, for a VaR of 735; independent recomputation for the further digits and the rest",
		Input:  header + "A,100,,,1,1\nB,100,400,,1,1\nC,100,,GPD,,,0,1\nD,10,,GPD,,,1.2,1,,1000",
		Figures: slices.Concat(exact("A", 734.50, 779.26, 0.005), exact("B", 852.91, 902.89, 0.005), exact("C", 147.926, 152.765, 5e-4), exact("D", 1570.1, 1894.2, 0.05), []analysis.Figure{
			figure("A", gammaMethod, "VaR", 724.21, 0.005), figure("A", normalMethod, "VaR", 676.51, 0.005),
			figure("C", gammaMethod, "VaR", 148.006, 5e-4), figure("C", normalMethod, "VaR", 143.702, 5e-4),
			figure("D", exactMethod, "EL", 113.015, 5e-4),
		}),
	}, {
		Name: "Operational loss: the total of two cells", Source: "Independent recomputation by Fourier transform",
		Input:   header + "A,10,,,0,2\nB,2,,GPD,,,0.6,20,5",
		Figures: append(exact(totalCell, 3828.9, 8754.1, 0.05), figure(totalCell, sumMethod, "VaR", 5052.32, 0.005)),
	}}
}

var errata = []analysis.Erratum{{
	Source: "McNeil, Frey and Embrechts 2015, Quantitative Risk Management", Figure: "Section 13.2.3: the shift of the translated gamma",
	Published: "-32.72", Correct: "-33.33",
	Why: "For 100 exponential losses a year with a mean of 1, the gamma has the shape 88.89 and the rate 2/3, and the shift is 100 less their ratio.",
}}
