package decisions

import (
	"fmt"
	"strings"

	"creditsheet/workbook/internal/analysis"
)

func referenceInput() string {
	var b strings.Builder
	b.WriteString(`[Settings]
Analyses = decisions
CET1 capital = 10000000
Tax rate = 25%
Confidence levels = 99.9%
[Proposals]
ID,Obligor,PD,LGD,Drawn,Undrawn,CCF,Maturity,Sector,Margin,Commitment fee,Upfront fee,Cost rate,EIR
p,New,1%,45%,2000000,1000000,50%,4,Property,2.5%,0.5%,0.4%,0.3%,5%
[Limits]
By,Name,Limit,Share of CET1
sector,,22000000
obligor,New,,25%
[Obligors]
ID,PD,LGD,EAD,Sector
`)
	for i := range 40 {
		fmt.Fprintf(&b, "n%d,1%%,45%%,1000000,%s\n", i, []string{"Retail", "Property"}[i%2])
	}
	return b.String()
}

func references() []analysis.Reference {
	proposal := func(column string, want float64) analysis.Figure {
		return analysis.Expect("Proposal results", "ID=p", column, want, 1e-7*max(want, -want))
	}
	limit := func(name, column string, want float64) analysis.Figure {
		return analysis.Expect("Limit use", "Name="+name, column, want, 0)
	}
	return []analysis.Reference{{
		Name: "A proposal's RAROC, and the limits that it breaches", Source: "A separate calculation of ours in numpy; there is no published case",
		Input: referenceInput(),
		Figures: []analysis.Figure{
			proposal("Marginal RWA", 2783880.52881), proposal("Marginal economic capital", 211794.734259), proposal("Income", 58000), proposal("EL", 11250),
			proposal("RAROC", 0.0847513022051), proposal("Economic profit", -5094.06634569), proposal("Hurdle margin", 0.0283960442305),
			proposal("Day-one ECL", 10958.1031483), proposal("Limits breached", 2),
			limit("Property", "Headroom", 2e6), limit("Property", "With proposals", 23e6), limit("New", "Limit", 2.5e6),
		},
	}}
}
