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
		{form: "C 08.01", row: "0010", column: "0010", want: (3500*0.002 + 500*0.02) / 4000},
		{form: "C 08.01", row: "0010", column: "0020", want: 5700},
		{form: "C 08.01", row: "0030", column: "0110", want: 2300},
		{form: "C 08.01", row: "0010", column: "0250", want: 1049}, // 365 × (3,000 + 8,000 + 500) / 4,000, in whole days,
		{form: "C 08.01", row: "0010", column: "0260", want: rwaOfX + rwaOfY},
		{form: "C 08.01", row: "0010", column: "0290", want: -10},
		{form: "C 08.01", row: "0010", column: "0300", want: 2},
		{form: "C 08.02", row: "2", column: "0010", want: 0.02},
		{form: "C 08.03", row: "0040", column: "0030", want: 2300 / 4000.0},
		{form: "C 08.03", row: "0040", column: "0060", want: 1},
		{form: "C 08.03", row: "0040", column: "0070", want: 1200 / 3500.0},
		{form: "C 08.03", row: "0090", column: "0090", want: rwaOfY},
		{form: "EU CR6", row: "0040", column: "k", want: rwaOfX / 3500},
		{form: "EU CR6", row: "Subtotal", column: "l", want: 2.4 + 4.5},
		{form: "Basel CR6", row: "0070", column: "d", want: 500},
		{form: "Basel CR6", row: "Subtotal", column: "l", want: 10},
	} {
		ref.Figures = append(ref.Figures, analysis.Figure{
			Table: figuresTable, Where: "Form=" + f.form + "; Sheet=Other corporate A-IRB; Row=" + f.row + "; Column=" + f.column, Column: "Value", Want: f.want, Tolerance: 1e-8,
		})
	}
	return []analysis.Reference{ref}
}
