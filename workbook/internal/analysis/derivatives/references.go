package derivatives

import "creditsheet/workbook/internal/analysis"

// The trades of the Basel Committee's worked examples.
const (
	exampleBook = `[Settings]
Analyses = capital
[Obligors]
ID,Asset class,Approach,Transaction kind
A,corporate,standardised,derivative
[Derivatives]
ID,Netting set,Risk class,Reference,Notional,Maturity,Side,Value,Reference rating,Index,Start,Option,Expiry,Forward,Strike
`
	ratesTrades = `R1,A,rates,USD,10000,10,buy,30
R2,A,rates,USD,10000,4,sell,-20
R3,A,rates,EUR,5000,11,buy,50,,,1,put,1,6%,5%
`
	creditTrades = `C1,A,credit,Firm A,10000,3,buy,20,AA
C2,A,credit,Firm B,10000,6,sell,-40,BBB
C3,A,credit,Main index,10000,5,buy,0,BBB,yes
`
	commodityTrades = `K1,A,energy,oil,10000,0.75,buy,-50
K2,A,energy,oil,20000,2,sell,-30
K3,A,metals,silver,10000,5,buy,100
`
	weeklyMargin = `[Netting sets]
ID,Call days,Threshold,Minimum transfer,Collateral held,Independent collateral
A,5,0,5,200,150
`
)

func references() []analysis.Reference {
	example := func(name, sheets string, ead float64) analysis.Reference {
		return analysis.Reference{
			Name: "SA-CCR, " + name, Input: exampleBook + sheets,
			Source:  "Basel Framework, CRE99, the sample netting sets of SA-CCR, as quoted by sa-ccr/SA-CCR-Code",
			Figures: []analysis.Figure{{Table: "SA-CCR", Where: "ID=A", Column: "EAD", Want: ead, Tolerance: 0.5}},
		}
	}
	return []analysis.Reference{
		example("two swaps and a swaption", ratesTrades, 569),
		example("three credit swaps", creditTrades, 381),
		example("three commodity forwards", commodityTrades, 5406),
		example("rates and credit together", ratesTrades+creditTrades, 936),
		example("rates and commodities, margined weekly", ratesTrades+commodityTrades+weeklyMargin, 1879),
		{
			Name: "Original exposure method", Source: "CRR Art. 282, worked out from the article: 1.4 x (60 + 500 + 200)",
			Input:   exampleBook + "T1,A,rates,EUR,10000,10,buy,80\nT2,A,FX,EUR/USD,5000,0.5,sell,-20\n[Settings]\nRegime = CRR3\nValuation date = 2026-06-30\nDerivative method = original exposure\n",
			Figures: []analysis.Figure{{Table: "SA-CCR", Where: "ID=A", Column: "EAD", Want: 1064, Tolerance: 1e-9}},
		},
	}
}
