package solvency

import "creditsheet/workbook/internal/analysis"

const (
	underCRR3 = "[Settings]\nAnalyses = capital\nRegime = CRR3\nCurrency = EUR\n"

	floorCase = underCRR3 + `Valuation date = 2030-06-30
Market RWA = 25
Other RWA = 100
[Obligors]
ID,Asset class,Approach,EAD,Slot,Maturity,External rating
A,project finance,slotting,800,strong,2,
B,project finance,slotting,200,strong,2,B
C,corporate,standardised,200,,,
`
	buffersCase = underCRR3 + `Valuation date = 2026-06-30
[Obligors]
ID,Asset class,Approach,EAD,Country,External rating
A,corporate,standardised,600,DE,
B,corporate,standardised,400,NL,
C,sovereign,standardised,500,NL,1
[Own funds]
Setting,Value
CET1 capital,105
AT1 capital,5
Tier 2 capital,10
Pillar 2 requirement,2%
Interim profit,20
[Countries]
Country,Countercyclical rate
DE,1%
NL,2%
`
	largeCase = `Valuation date = 2028-06-30
CET1 capital = 90000000
AT1 capital = 10000000
[Obligors]
ID,Asset class,Approach,Obligor,Group,Drawn,Undrawn,Undrawn type,Original maturity,Maturity
A,corporate,standardised,Works,Holding,22000000,0,,,3
B,corporate,standardised,Shops,Holding,0,10000000,commitment,3,3
[Protection]
ID,Covers,Kind,Value,Provider,Provider class,Provider rating
P1,A,cash,3000000,,,
P2,A,guarantee,5000000,Bank Z,bank,1
`
)

func references() []analysis.Reference {
	measure := func(table, name string, want float64) analysis.Figure {
		return analysis.Figure{Table: table, Where: "Measure=" + name, Column: "Value", Want: want, Tolerance: 1e-9}
	}
	ofGroup := func(group, column string, want float64) analysis.Figure {
		return analysis.Figure{Table: "Large exposures", Where: "Group=" + group, Column: column, Want: want, Tolerance: 1e-6}
	}
	const summary, ratios = "Capital summary", "Capital ratios"
	return []analysis.Reference{{
		Name: "The output floor on total RWA", Source: "CRR Art. 92(3) and 465, worked out from the articles", Input: floorCase,
		Figures: []analysis.Figure{measure(summary, "Total RWA", 825), measure(summary, "Total floored RWA", 1033.125)},
	}, {
		Name: "Capital ratios and buffers", Source: "CRR Art. 92 and CRD Art. 104a and 128 to 141, worked out from the articles", Input: buffersCase,
		Figures: []analysis.Figure{
			measure(ratios, "CET1 ratio", 0.105), measure(ratios, "Tier 1 ratio", 0.11), measure(ratios, "Total capital ratio", 0.12),
			measure(ratios, "Countercyclical buffer", 0.014), measure(ratios, "Combined buffer", 0.039),
			measure(ratios, "CET1 left for buffers", 0.02), measure(ratios, "Distributable amount", 8),
		},
	}, {
		Name: "Large exposures in the EU", Source: "CRR Art. 389 to 395, 401 and 403, worked out from the articles", Input: underCRR3 + largeCase,
		Figures: []analysis.Figure{
			ofGroup("Holding", "Before protection", 32e6), ofGroup("Holding", "After protection", 24e6), ofGroup("Holding", "Share of Tier 1", 0.24),
			ofGroup("Holding", "Limit", 25e6), ofGroup("Bank Z", "After protection", 5e6), ofGroup("Bank Z", "Limit", 100e6),
		},
	}, {
		Name: "Large exposures under Basel III", Source: "Basel Framework, LEX30, worked out from its rules", Input: "[Settings]\nAnalyses = capital\n" + largeCase,
		Figures: []analysis.Figure{ofGroup("Holding", "After protection", 18e6), ofGroup("Holding", "Limit", 25e6)},
	}}
}
