package movement

import "creditsheet/workbook/internal/analysis"

const referenceInput = `[Settings]
Analyses = movement
Valuation date = 2026-12-31
Previous date = 2025-12-31
Cycle correlation = 5%
[Obligors]
ID,Rating,Origination rating,Origination date,LGD,EAD,Maturity,EIR,Repayment,PD,Origination PD,Unsecured LGD,Real estate collateral,ELBE,Written off
1,A,A,2024-12-31,0.4,1000000,4,0.04
2,C,A,2024-12-31,0.45,500000,3,0.06,annuity
3,B,,,0.3,800000,6,0.05,,0.03,0.015,0.5,900000
4,D,,,0.6,200000,2,0.07,,,,,,0.5,30000
[Previous Obligors]
ID,Rating,Origination rating,Origination date,LGD,EAD,Maturity,EIR,Repayment,ELBE
1,A,A,2024-12-31,0.4,1200000,5,0.04
2,A,A,2024-12-31,0.45,600000,4,0.06,annuity
4,C,,,0.6,230000,3,0.07,,0.5
5,B,,,0.4,300000,1,0.05
[Transition matrix]
From,A,B,C,D
A,0.9,0.08,0.015,0.005
B,0.05,0.85,0.08,0.02
C,0.01,0.09,0.8,0.1
[Macro scenarios]
Scenario,Year,Weight,Factor,Collateral index
Base,1,0.5,0
Base,2,,0
Up,1,0.2,-1
Up,2,,-0.5
Down,1,0.3,2,0.85
Down,2,,1,0.8
[Previous Macro scenarios]
Scenario,Year,Weight,Factor,Collateral index
Base,1,0.6,0
Base,2,,0
Up,1,0.2,-1
Up,2,,-0.5
Down,1,0.2,2,0.85
Down,2,,1,0.8
`

func references() []analysis.Reference {
	allowance := func(line string, want float64) analysis.Figure {
		return analysis.Expect("Allowance movement", "Line="+line, total, want, 1e-5)
	}
	rwa := func(line string, want float64) analysis.Figure {
		return analysis.Expect("RWA flow", "Line="+line, "IRB", want, 1e-4)
	}
	return []analysis.Reference{{
		Name: "A year's movement of the allowance and of RWA", Source: "A separate calculation of ours in numpy; there is no published case",
		Input: referenceInput,
		Figures: []analysis.Figure{
			allowance(openingLine, 21071.7042345), allowance("New", 4057.992277), allowance("Derecognised", -2619.51055878),
			allowance("Stage change", 124403.663134), allowance("Exposure", -7079.09880135), allowance("Credit quality", 29333.8109227),
			allowance("Economy", 1783.17825988), allowance(closingLine, 140951.739467),
			rwa(openingLine, 2440283.58418), rwa("Asset size", 35349.9642843), rwa("Asset quality", 392768.216845), rwa(closingLine, 2868401.76531),
		},
	}, {
		Name: "Attribution to exposure and PD", Source: "Worked out from Shapley's formula: ECL goes from 1% x 40% x 1,000 to 2% x 40% x 1,500, and each driver takes half of the joint effect",
		Input:   "[Settings]\nAnalyses = movement\n[Obligors]\nID,PD,LGD,EAD\na,2%,40%,1500\n[Previous Obligors]\nID,PD,LGD,EAD\na,1%,40%,1000",
		Figures: []analysis.Figure{allowance("Exposure", 3), allowance("Credit quality", 5)},
	}}
}
