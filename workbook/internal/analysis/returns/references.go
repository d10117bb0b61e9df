package returns

import "creditsheet/workbook/internal/analysis"

const workedBook = `
[Settings]
Analyses = returns
Valuation date = 2026-06-30
Regime = CRR3
Returns = corep, eu-cr6, basel-cr6

[Obligors]
ID,Obligor,PD,LGD,Drawn,Undrawn,CCF,Maturity,Provisions
a,X,0.002,0.4,1000,1000,0.5,2,3
b,X,0.002,0.3,200,3000,0.6,4,1
c,Y,0.02,0.45,500,0,,1,6
`

func references() []analysis.Reference {
	// The risk weights are from an evaluation of the formula with SciPy.
	const (
		rwaOfX = 1500*0.349079988789 + 2000*0.385089593981
		rwaOfY = 500 * 0.957706992773
	)
	ref := analysis.Reference{
		Name: "Returns: sums and weighted averages", Input: workedBook,
		Source: "Independent recomputation from the instructions of Regulation (EU) 2021/451, Annex II, and 2021/637, Annex XXII",
	}
	for _, f := range []struct {
		form, row, column string
		want              float64
	}{
		{"C 08.01", "0010", "0010", (3500*0.002 + 500*0.02) / 4000},
		{"C 08.01", "0010", "0020", 5700},
		{"C 08.01", "0030", "0110", 2300},
		{"C 08.01", "0010", "0250", 1049}, // 365 × (3,000 + 8,000 + 500) / 4,000, in whole days,
		{"C 08.01", "0010", "0260", rwaOfX + rwaOfY},
		{"C 08.01", "0010", "0290", -10},
		{"C 08.01", "0010", "0300", 2},
		{"C 08.02", "2", "0010", 0.02},
		{"C 08.03", "0040", "0030", 2300 / 4000.0},
		{"C 08.03", "0040", "0060", 1},
		{"C 08.03", "0040", "0070", 1200 / 3500.0},
		{"C 08.03", "0090", "0090", rwaOfY},
		{"EU CR6", "0040", "k", rwaOfX / 3500},
		{"EU CR6", "Subtotal", "l", 2.4 + 4.5},
		{"Basel CR6", "0070", "d", 500},
		{"Basel CR6", "Subtotal", "l", 10},
	} {
		ref.Figures = append(ref.Figures, analysis.Figure{
			Table: figuresTable, Where: "Form=" + f.form + "; Sheet=Other corporate A-IRB; Row=" + f.row + "; Column=" + f.column, Column: "Value", Want: f.want, Tolerance: 1e-8,
		})
	}
	return []analysis.Reference{ref}
}
