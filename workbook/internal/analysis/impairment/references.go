package impairment

import "creditsheet/workbook/internal/analysis"

// OwnFigures is the source of the reference figures that no publication has.
const OwnFigures = "Our own figures, from a separate calculation in numpy"

// ReferenceBook is four facilities, a matrix and three scenarios, all made up.
const ReferenceBook = `[Obligors]
ID,Rating,Origination rating,Origination date,LGD,EAD,Maturity,EIR,Sector,Repayment,PD,Origination PD,Unsecured LGD,Real estate collateral,ELBE
1,A,A,2024-12-31,40%,1000000,4,4%,Retail
2,C,A,2024-12-31,45%,500000,3,6%,Property,annuity
3,B,,,30%,800000,6,5%,Property,,3%,1.5%,50%,900000
4,D,,,60%,200000,2,7%,Retail,,,,,,50%
[Transition matrix]
From,A,B,C,D
A,90%,8%,1.5%,0.5%
B,5%,85%,8%,2%
C,1%,9%,80%,10%
[Macro scenarios]
Scenario,Year,Weight,Factor,Collateral index
Base,1,50%,0
Base,2,,0
Up,1,20%,-1
Up,2,,-0.5
Down,1,30%,2,0.85
Down,2,,1,0.8
`

const onlyECL = "[Settings]\nAnalyses = impairment\n"

func references() []analysis.Reference { return append(publishedReferences(), ownReferences()...) }

func publishedReferences() []analysis.Reference {
	const secondHand = "; second-hand, as quoted in the tests of the library eqlx-ifrs9"
	return []analysis.Reference{{
		Name: "12-month ECL", Source: "IFRS 9, Illustrative Examples 8 and 9" + secondHand,
		Input: onlyECL + "[Obligors]\nID,PD,LGD,EAD,Maturity\nloan,0.5%,25%,1000000,10\nX,0.5%,75%,200000,10\nY,0.3%,75%,300000,10\n",
		Figures: []analysis.Figure{
			analysis.Expect("ECL", "ID=loan", "ECL", 1250, 1e-6), analysis.Expect("ECL", "ID=X", "ECL", 750, 1e-6), analysis.Expect("ECL", "ID=Y", "ECL", 675, 1e-6),
		},
	}, {
		Name: "A provision matrix", Source: "IFRS 9, Illustrative Example 12" + secondHand,
		Input: onlyECL + `[Obligors]
ID,Segment,EAD,Days past due
a,Trade,15000000,0
b,Trade,7500000,30
c,Trade,4000000,31
d,Trade,2500000,90
e,Trade,1000000,91
[Provision matrix]
Segment,From days,Loss rate
Trade,0,0.3%
Trade,1,1.6%
Trade,31,3.6%
Trade,61,6.6%
Trade,91,10.6%`,
		Figures: []analysis.Figure{analysis.Expect("ECL by stage", "Stage=Total", "ECL", 580000, 1e-6)},
	}, {
		Name: "An ageing schedule under CECL", Source: "ASC 326-20-55, Example 5, from memory; its 18,681 is the sum of rounded cells",
		Input: onlyECL + `Impairment standard = CECL
[Obligors]
ID,Segment,EAD,Days past due
a,Trade,5984698,0
b,Trade,8272,30
c,Trade,2882,31
d,Trade,842,90
e,Trade,1100,91
[Provision matrix]
Segment,From days,Loss rate
Trade,0,0.27%
Trade,1,7.2%
Trade,31,23.4%
Trade,61,52.2%
Trade,91,73.8%`,
		Figures: []analysis.Figure{analysis.Expect("ECL by stage", "Stage=Total", "ECL", 18681, 1.5)},
	}, {
		Name: "ECL weighted over scenarios", Source: "IFRS Transition Resource Group, December 2015" + secondHand + ". The PDs that give its 30, 70 and 170 are ours",
		Input: onlyECL + `[Obligors]
ID,LGD,EAD
a,50%,10000
[Macro scenarios]
Scenario,Year,Weight
Up,1,20%
Base,1,50%
Down,1,30%
[PD curves]
Curve,Scenario,1Y
a,Up,0.6%
a,Base,1.4%
a,Down,3.4%`,
		Figures: []analysis.Figure{analysis.Expect("ECL", "ID=a", "ECL", 92, 1e-9), analysis.Expect("ECL by scenario", "Scenario=Down", "ECL", 170, 1e-9)},
	}, {
		Name: "Lifetime ECL from PD curves", Source: "MathWorks' example for portfolioECL; its PDs, LGD, EAD and result are from memory",
		Input: onlyECL + `ECL step = annual
[Obligors]
ID,LGD,EAD,Maturity,EIR,Stage override
a,55%,100000,7,4.5%,2
[Macro scenarios]
Scenario,Year,Weight
Severe,1,10%
Adverse,1,20%
Baseline,1,30%
Favorable,1,20%
Excellent,1,20%
[PD curves]
Curve,Scenario,1Y,2Y,3Y,4Y,5Y,6Y,7Y
a,Severe,0.011316,0.0191437,0.0240306,0.0271323,0.0290632,0.0302789,0.03109943
a,Adverse,0.0096361,0.0165843,0.0210536,0.0239857,0.025878,0.0270977,0.02792092
a,Baseline,0.0081783,0.0143337,0.018416,0.0211858,0.0230396,0.024263,0.02508862
a,Favorable,0.006918,0.0123605,0.0160848,0.0186995,0.0205148,0.0217416,0.02256935
a,Excellent,0.0058324,0.0106352,0.014029,0.0164958,0.0182728,0.0195029,0.02033253`,
		Figures: []analysis.Figure{analysis.Expect("ECL", "ID=a", "ECL", 1217.32, 0.005)},
	}, {
		Name:   "A transition matrix in a bad and a good year",
		Source: "Belkin, Suchower and Forest (1998); second-hand, as typed in JRingelb/Credit-Metrics, and the factor of 0.89 for 1982 is from memory",
		Input: onlyECL + `Cycle correlation = 1.63%
[Obligors]
ID,Rating,LGD,EAD
a,BB,40%,1000000
[Transition matrix]
From,AAA,AA,A,BBB,BB,B,CCC,D
AAA,91.13,8,0.7,0.1,0.05,0.01,0.01,0.01
AA,0.7,91.03,7.47,0.6,0.1,0.07,0.02,0.01
A,0.1,2.34,91.54,5.08,0.61,0.26,0.01,0.05
BBB,0.02,0.3,5.65,87.98,4.75,1.05,0.1,0.15
BB,0.01,0.11,0.55,7.77,81.77,7.95,0.85,1
B,0,0.05,0.25,0.45,7,83.5,3.75,5
CCC,0,0.01,0.1,0.3,2.59,12,65,20
[Macro scenarios]
Scenario,Year,Weight,Factor
Bad,1,50%,0.89
Good,1,50%,-1`,
		Figures: []analysis.Figure{
			analysis.Expect("Scenario matrices", "Scenario=Bad; Year=1; From=B", "D", 0.0614, 0.00016),
			analysis.Expect("Scenario matrices", "Scenario=Good; Year=1; From=B", "D", 0.0370, 0.00016),
		},
	}}
}

func ownReferences() []analysis.Reference {
	const profiles = `[Obligors]
ID,PD,LGD,EAD,Maturity,EIR,Repayment,Prepayment rate
bullet,2%,40%,1000000,5,5%
linear,2%,40%,1000000,5,5%,linear
prepaid,2%,40%,1000000,5,5%,annuity,10%
`
	return []analysis.Reference{{
		Name: "ECL by repayment profile", Source: OwnFigures, Input: onlyECL + profiles,
		Figures: []analysis.Figure{
			analysis.Expect("ECL", "ID=bullet", "12-month ECL", 7792.74830564, 1e-5),
			analysis.Expect("ECL", "ID=linear", "Lifetime ECL", 18314.1247453, 1e-5),
			analysis.Expect("ECL", "ID=prepaid", "Lifetime ECL", 16214.2553213, 1e-5),
		},
	}, {
		Name: "The same under CECL", Source: OwnFigures, Input: onlyECL + "Impairment standard = CECL\n" + profiles,
		Figures: []analysis.Figure{analysis.Expect("ECL", "ID=bullet", "ECL", 38431.68128, 1e-5)},
	}, {
		Name: "The cycle, fitted to defaults and GDP", Source: OwnFigures,
		Input: onlyECL + profiles + `[Default history]
Year,Obligors,Defaults
2020,1000,35
2021,1000,12
2022,1000,9
2023,1000,20
2024,1000,16
2025,1000,14
[Macro scenarios]
Scenario,Year,Weight,GDP
History,2020,,-3
History,2021,,3
History,2022,,2.5
History,2023,,0.5
History,2024,,1
History,2025,,2.2
Base,2027,70%,1.5
Down,2027,30%,-2`,
		Figures: []analysis.Figure{
			analysis.Expect("Macro model", "Term=Cycle correlation", "Estimate", 0.0295956375307, 1e-10),
			analysis.Expect("Macro model", "Term=GDP", "Estimate", -0.477848285797, 1e-10),
			analysis.Expect("ECL", "ID=bullet", "ECL", 8564.76268385, 1e-5),
		},
	}, {
		Name: "Stages, an overlay, and the allowance in capital", Source: OwnFigures,
		Input: "[Settings]\nAnalyses = impairment, capital\nValuation date = 2026-12-31\nCycle correlation = 5%\nProvisions source = ECL\n" +
			ReferenceBook + "[Overlays]\nOverlay,Sector,Multiplier,Amount\nOffices,Property,1.1,1300",
		Figures: []analysis.Figure{
			analysis.Expect("ECL", "ID=2", "PD ratio", 7.9560295296, 1e-8),
			analysis.Expect("ECL by stage", "Stage=Stage 2", "ECL", 34227.1804493, 1e-5),
			analysis.Expect("ECL by stage", "Stage=Total", "Allowance", 146080.25674, 1e-4),
			analysis.Expect("Capital summary", "Measure=Excess", "Value", 14380.2567401, 1e-4),
		},
	}}
}
