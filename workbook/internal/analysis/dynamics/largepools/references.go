package largepools

import (
	"fmt"

	"creditsheet/workbook/internal/analysis"
)

const thesis = "Salmon-Bélisle 2014, Static and dynamic modelling of credit default risk"

func references() []analysis.Reference { return []analysis.Reference{quotes(), impliedStart()} }

func quotes() analysis.Reference {
	ref := analysis.Reference{
		Name:   "Large pools: index and tranche quotes",
		Source: "Independent recomputation by a finer convolution on 262,144 Sobol paths, with the parameters of table 4.1 in " + thesis,
		Input:  "[Large pools]\nName,Volatility,Correlation,Rate,Recovery,Maturity,Distances,Distance SD,Names,Paths\npool,0.22,0.3,0.042,0.4,5; 7; 10,4.88,0.54,125,8192\n",
		Figures: []analysis.Figure{
			{Table: lossesTable, Where: "Years=5", Column: "Mean", Want: 0.0170074, Tolerance: 2e-7},
			{Table: lossesTable, Where: "Years=10", Column: "Mean", Want: 0.0706773, Tolerance: 2e-7},
			{Table: lossesTable, Where: "Years=5", Column: "Index spread (bp)", Want: 19.3871, Tolerance: 2e-4},
			{Table: lossesTable, Where: "Years=7", Column: "Index spread (bp)", Want: 30.3243, Tolerance: 2e-4},
			{Table: lossesTable, Where: "Years=10", Column: "Index spread (bp)", Want: 40.3002, Tolerance: 2e-4},
			{Table: lossesTable, Where: "Years=5", Column: "SD", Want: 0.029349, StdErrors: 3, ErrorColumn: "SD std error"},
			{Table: lossesTable, Where: "Years=5", Column: "Quantile 99%", Want: 0.1443, Tolerance: 6e-4, StdErrors: 3, ErrorColumn: "Quantile 99% std error"},
			{Table: tranchesTable, Where: "Maturity=5; Attach=0", Column: "Upfront", Want: 0.02009, Tolerance: 3e-5, StdErrors: 3},
			{Table: tranchesTable, Where: "Maturity=10; Attach=0", Column: "Upfront", Want: 0.22802, Tolerance: 2e-5, StdErrors: 3},
			{Table: tranchesTable, Where: "Maturity=5; Attach=0", Column: "Finite upfront", Want: 0.01162, Tolerance: 2e-5, StdErrors: 3, ErrorColumn: "Finite upfront std error"},
		},
	}
	// Too few paths reach the 12-22% tranche within five years to pin its spread, so that tranche is checked from seven years.
	for _, tranche := range []struct {
		years, attach, spread float64
	}{
		{5, 0.03, 88.48}, {5, 0.06, 28.48}, {5, 0.09, 10.92},
		{7, 0.03, 203.82}, {7, 0.06, 85.32}, {7, 0.09, 40.04}, {7, 0.12, 10.83},
		{10, 0.03, 325.44}, {10, 0.06, 165.16}, {10, 0.09, 91.07}, {10, 0.12, 30.96},
	} {
		ref.Figures = append(ref.Figures, analysis.Figure{
			Table: tranchesTable, Where: fmt.Sprintf("Maturity=%v; Attach=%v", tranche.years, tranche.attach), Column: "Par spread (bp)",
			Want: tranche.spread, StdErrors: 3, ErrorColumn: "Spread std error (bp)",
		})
	}
	for _, tranche := range []struct{ attach, spread float64 }{{0.03, 99.06}, {0.06, 32.61}, {0.09, 12.72}} {
		ref.Figures = append(ref.Figures, analysis.Figure{
			Table: tranchesTable, Where: fmt.Sprint("Maturity=5; Attach=", tranche.attach), Column: "Finite spread (bp)",
			Want: tranche.spread, StdErrors: 3, ErrorColumn: "Finite spread std error (bp)",
		})
	}
	return ref
}

func impliedStart() analysis.Reference {
	return analysis.Reference{
		Name: "Large pools: distances implied from CDS quotes", Source: "Independent recomputation by convolution with Gregory's rule",
		Input: "[Settings]\nValuation date = 2026-09-30\nRisk-free rate = 4.2%\nAnalyses = large pools\n[Large pools]\nName,Volatility,Correlation,Pool\npool,0.22,0,three\n" +
			"[Pool]\nPool,Name\nthree,A\nthree,B\nthree,C\n[CDS quotes]\nName,Tenor,Spread (bp)\nA,5Y,20\nB,1Y,70\nB,5Y,100\nC,5Y,250\n",
		Figures: []analysis.Figure{
			{Table: distancesTable, Where: "Member=A", Column: "Distance", Want: 4.69676, Tolerance: 1e-5},
			{Table: distancesTable, Where: "Member=B", Column: "Distance", Want: 3.27216, Tolerance: 1e-5},
			{Table: distancesTable, Where: "Member=C", Column: "Distance", Want: 2.34151, Tolerance: 1e-5},
		},
	}
}

var errata = []analysis.Erratum{
	{Source: thesis, Figure: "Appendix D: the model's five-year index on 29 June 2007", Published: "37.92 bp", Correct: "22.75 bp",
		Why: "Its protection leg leaves out one less the recovery."},
	{Source: thesis, Figure: "Sections 2.3 and 4.6: the model's spread at the distance implied from 100 bp", Published: "68.5 bp, by its formulas", Correct: "100 bp",
		Why: "It treats five years as one period and inverts with continuous monitoring, while the pool is tested quarterly."},
	{Source: thesis, Figure: "Section 4.1.1: the five-year first-passage PD from a distance of 4.6", Published: "-0.18%, by its formula", Correct: "2.70%",
		Why: "The second term needs a plus sign."},
}
