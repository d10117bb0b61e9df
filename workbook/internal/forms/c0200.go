package forms

import "slices"

var c0200 = &Form{
	Code:     "C 02.00",
	Title:    "Own funds requirements",
	columns:  riskColumns,
	rows:     riskRows,
	labels:   labelColumn{heading: "Risk exposure amount", width: 66},
	crr3Only: true,
	isTraced: true,
}

// riskColumns gives the standardised RWA only to a bank that the output floor applies to.
func riskColumns(l Layout) []column {
	forFloor := always("0020", "Standardised RWA for the output floor", floorRWA)
	if !l.IRB {
		forFloor.value = nil
	}
	return []column{always("0010", "Risk exposure amount", rwa), forFloor}
}

// irbClassRow is a row of C 02.00 that has a sheet of C 08.01.
type irbClassRow struct {
	code, label string
	class       class
}

var irbClassRows = map[approach][]irbClassRow{
	foundation: {
		{"0260", "Central governments and central banks", sovereigns},
		{"0261", "Regional governments or local authorities", regional},
		{"0262", "Public sector entities", publicSector},
		{"0270", "Institutions", institutions},
		{"0290", "Corporates: specialised lending", specialised},
		{"0300", "Corporates: other", otherCorporate},
		{"0305", "Memo: large corporates", memoLarge},
		{"0306", "Memo: corporate SMEs", memoSME},
	},
	advanced: {
		{"0320", "Central governments and central banks", sovereigns},
		{"0325", "Regional governments or local authorities", regional},
		{"0326", "Public sector entities", publicSector},
		{"0350", "Corporates: specialised lending", specialised},
		{"0360", "Corporates: other", otherCorporate},
		{"0415", "Memo: large corporates", memoLarge},
		{"0416", "Memo: corporate SMEs", memoSME},
		{"0371", "Retail: secured by residential real estate", residential},
		{"0390", "Retail: qualifying revolving", revolving},
		{"0401", "Retail: other", otherRetail},
		{"0411", "Memo: retail secured by immovable property, SME", memoPropertySME},
		{"0412", "Memo: retail secured by immovable property, non-SME", memoPropertyOther},
		{"0413", "Memo: other retail, SME", memoRetailSME},
		{"0414", "Memo: other retail, non-SME", memoRetailOther},
	},
}

func rowsOfApproach(a approach) (rows []rowSpec) {
	for _, c := range irbClassRows[a] {
		row := partRow(c.code, c.label, inClass(c.class))
		if c.class.repeatsOthers() {
			row = groupRow(c.code, c.label, inMemoClass(c.class)).indent().closing(only("0020"))
		}
		rows = append(rows, row)
	}
	return restricted(under(a), rows)
}

func riskRows(Layout, Key) []rowSpec {
	whole := bankRow("0010", "Total risk exposure amount", (*Bank).flooredRWA).inBold()
	whole.floorFigure = ofFloor(func(_ *Bank, f *Floor) float64 { return f.StandardisedRWA })
	credit := totalRow("0040", "Credit and counterparty credit risk", everything)
	credit.figure = (*Bank).securitisation
	var saRows []rowSpec
	for _, c := range saClassRows {
		if c.c0200 != "" {
			saRows = append(saRows, c.row(c.c0200))
		}
	}
	return slices.Concat([]rowSpec{
		whole,
		bankRow("0035", "Of which: floor adjustment", floorAddOn).indent().closing(only("0020")),
		bankRow("0036", "Total risk exposure amount before the floor", func(b *Bank) float64 { return b.RWA }).inBold().closing(only("0020")),
		credit,
		totalRow("0050", "Standardised approach", (*profile).isSA),
		groupRow("0060", "Standardised classes, without securitisation", (*profile).isSA),
	}, saRows, []rowSpec{
		totalRow("0240", "Internal ratings based approach", (*profile).isIRB),
		groupRow("0250", "Without own estimates of LGD or conversion factors", under(foundation)),
	}, rowsOfApproach(foundation), []rowSpec{
		groupRow("0310", "With own estimates of LGD or conversion factors", under(advanced)),
	}, rowsOfApproach(advanced), []rowSpec{
		bankRow("0470", "Securitisation positions", (*Bank).securitisation),
		bankRow("0490", "Settlement and delivery risk", (*Bank).settlement).inBold(),
		bankRow("0520", "Market risk", (*Bank).market).inBold(),
		bankRow("0590", "Operational risk", (*Bank).operational).inBold(),
		bankRow("0640", "Credit valuation adjustment", (*Bank).cva).inBold(),
		bankRow("0690", "Other risk exposure amounts", (*Bank).other).inBold(),
	})
}
