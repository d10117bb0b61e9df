package ratings

import "creditsheet/workbook/internal/analysis"

const recomputed = "Independent recomputation from Moody's 1970-2012 matrix (McNeil, Frey and Embrechts, Table 10.1, Baa row corrected)"

func references() []analysis.Reference {
	powers := analysis.Reference{Name: "Cumulative PDs by matrix powers", Source: recomputed, Input: MoodysMatrix}
	for _, c := range []struct {
		rating         string
		one, five, ten float64 // per cent
	}{
		{rating: "Aaa", one: 0, five: 0.032966, ten: 0.218514}, {rating: "Aa", one: 0.021162, five: 0.201051, ten: 0.798906}, {rating: "A", one: 0.063258, five: 0.589748, ten: 2.120750},
		{rating: "Baa", one: 0.180243, five: 1.935554, ten: 6.103221}, {rating: "Ba", one: 1.169849, five: 8.461426, ten: 20.123000}, {
			rating: "B",
			one:    4.334121,
			five:   24.407800,
			ten:    44.258131,
		},
		{rating: "Caa", one: 15.155646, five: 53.295593, ten: 71.487757}, {rating: "Ca-C", one: 44.518779, five: 83.568802, ten: 90.497492},
	} {
		figure := func(column string, percent float64) analysis.Figure {
			return analysis.Figure{Table: cumulativeTable, Where: "Rating=" + c.rating, Column: column, Want: percent / 100, Tolerance: 1e-8}
		}
		powers.Figures = append(powers.Figures, figure("1Y", c.one), figure("5Y", c.five), figure("10Y", c.ten))
	}
	all := []analysis.Reference{powers, sixFirms()}
	for _, c := range []struct {
		method             string
		largest, frobenius float64
		aaa, baaQuarter    float64 // PDs in basis points
	}{
		{method: "DA", largest: 3.2578e-4, frobenius: 5.8721e-4, aaa: 0.118865, baaQuarter: 3.517611}, {
			method:     "WA",
			largest:    2.9382e-4,
			frobenius:  5.2841e-4,
			aaa:        0.118648,
			baaQuarter: 3.517597,
		}, {
			method:     "QO",
			largest:    2.9102e-4,
			frobenius:  4.6811e-4,
			aaa:        0.112331,
			baaQuarter: 3.517551,
		},
	} {
		all = append(all, analysis.Reference{
			Name: "Generator by " + c.method, Source: recomputed, Input: MoodysMatrix + "[Settings]\nGenerator method = " + c.method,
			Figures: []analysis.Figure{
				{Table: fitTable, Where: "Method=" + c.method, Column: "Largest gap", Want: c.largest, Tolerance: 1e-8},
				{Table: fitTable, Where: "Method=" + c.method, Column: "Frobenius gap", Want: c.frobenius, Tolerance: 1e-8},
				{Table: generatorPDTable, Where: "Rating=Aaa", Column: "1Y", Want: c.aaa / 1e4, Tolerance: 1e-10},
				{Table: generatorPDTable, Where: "Rating=Baa", Column: "3M", Want: c.baaQuarter / 1e4, Tolerance: 1e-10},
				{Table: generatorTable, Where: "From=Baa", Column: "Baa", Want: -0.109140, Tolerance: 1e-6},
			},
		})
	}
	return all
}

// sixFirmHistory has a stayer, a move each way, a withdrawal, a default and a late entry.
const sixFirmHistory = `
[Settings]
History end = 2

[Rating history]
Obligor,Date,Rating
1,0,A
2,0,A
2,0.5,B
3,0,A
3,1.25,NR
4,0,B
4,0.75,A
5,0,B
5,1.5,D
6,0.5,B
`

func sixFirms() analysis.Reference {
	exact := func(table, from, to string, want float64) analysis.Figure {
		return analysis.Figure{Table: table, Where: "From=" + from, Column: to, Want: want, Tolerance: 1e-12}
	}
	return analysis.Reference{
		Name: "Cohort, duration and Aalen-Johansen estimators", Input: sixFirmHistory,
		Source: "Six invented firms, worked out from the definitions (McNeil, Frey and Embrechts, equations 10.1 and 10.2; Aalen and Johansen 1978)",
		Figures: []analysis.Figure{
			exact("Cohort matrix", "A", "B", 0.2), exact("Cohort matrix", "A", "D", 0), exact("Cohort matrix", "B", "A", 0.2), exact("Cohort matrix", "B", "D", 0.2),
			exact(durationTable, "A", "B", 1.0/5), exact(durationTable, "B", "A", 1/5.25), exact(durationTable, "B", "D", 1/5.25),
			{Table: "Duration matrix", Where: "From=A", Column: "B", Want: 0.150738, Tolerance: 5e-7},
			{Table: "Duration matrix", Where: "From=A", Column: "D", Want: 0.015790, Tolerance: 5e-7},
			{Table: cumulativeTable, Where: "Rating=A", Column: "1Y", Want: 0.015790, Tolerance: 5e-7},
			// One of 3 leaves A; then one of 4 leaves B for A, and one of 3 defaults.
			exact("Aalen-Johansen over the window", "A", "D", 1.0/3*3/4/3), exact("Aalen-Johansen over the window", "B", "A", 1.0/4),
		},
	}
}
