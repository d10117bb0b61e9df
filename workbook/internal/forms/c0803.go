package forms

import "slices"

// The forms by PD range.
var (
	c0803 = &Form{
		Code:       "C 08.03",
		Title:      "IRB approach to own funds requirements: breakdown by PD ranges",
		keys:       irbKeys((*profile).inRanges),
		prompt:     classPrompt,
		columns:    corepRangeColumns,
		rows:       corepRangeRows,
		labels:     labelColumn{heading: rangeHeading, width: 22},
		isTraced:   true,
		pdsAndLGDs: []string{"0050", "0070"},
	}
	euCR6 = &Form{
		Code:       "EU CR6",
		Title:      "IRB approach: credit risk exposures by exposure class and PD range",
		keys:       disclosedKeys,
		prompt:     classPrompt,
		columns:    euColumns,
		rows:       func(_ Layout, key Key) []rowSpec { return disclosedRows(key, bandRows(euBands)) },
		labels:     labelColumn{heading: rangeHeading, code: "a", width: 22},
		isStacked:  true,
		isTraced:   true,
		pdsAndLGDs: []string{"f", "h"},
	}
	// Basel CR6 shows provisions on the subtotal only.
	baselCR6 = &Form{
		Code:    "Basel CR6",
		Title:   "IRB: credit risk exposures by portfolio and PD range",
		keys:    disclosedKeys,
		prompt:  classPrompt,
		columns: baselColumns,
		rows: func(_ Layout, key Key) []rowSpec {
			return disclosedRows(key, closingAll(bandRows(mainBands), only("l")))
		},
		labels:     labelColumn{heading: rangeHeading, width: 22},
		isStacked:  true,
		isTraced:   true,
		pdsAndLGDs: []string{"e", "g"},
	}
)

const rangeHeading = "PD range (%)"

// disclosedKeys gives the sheets of CR6, which has no memo classes.
func disclosedKeys(_ Layout, p *profile) []Key { return irbKeys((*profile).inRanges)(Layout{}, p) }

func bandRows(bands []band) []rowSpec {
	rows := make([]rowSpec, len(bands))
	for i, b := range bands {
		hasParts := !b.isPart && i+1 < len(bands) && bands[i+1].isPart
		rows[i] = rowSpec{code: b.code, label: b.label(), indented: b.isPart, isTraced: !hasParts, takes: func(p *profile) bool { return b.holds(p.bandPD) }}
	}
	return rows
}

// corepRangeRows leaves the PD and the LGD of defaulted exposures off the total sheets, as the instructions do.
func corepRangeRows(l Layout, key Key) []rowSpec {
	rows := bandRows(l.bands())
	if key.class == total && key.approach != "" {
		i := slices.IndexFunc(rows, func(r rowSpec) bool { return r.code == defaultCode })
		rows[i] = rows[i].closing(only("0050"), only("0070"))
	}
	return rows
}

// Rows of CR6 that have no code.
const (
	subtotalCode = "Subtotal"
	totalCode    = "Total"
)

// disclosedRows gives a class its ranges and their subtotal, and the total its single row. A blank has all of these.
func disclosedRows(key Key, ranges []rowSpec) []rowSpec {
	subtotal := totalRow(subtotalCode, subtotalCode, everything)
	whole := totalRow(totalCode, totalCode, everything)
	switch {
	case key == Key{}:
		return append(ranges, subtotal, whole)
	case key.class == total:
		return []rowSpec{whole}
	}
	return append(ranges, subtotal)
}

// rangeCodes are the codes that a form by PD range gives its columns. A column with no code is left out.
type rangeCodes struct {
	onBalance, offBalance, ccf, exposure string
	pd, obligors, lgd, maturity          string
	rwa, density, el                     string
}

// rangeColumns gives the columns of a form by PD range, but for the last: see provisionsColumn.
func rangeColumns(codes rangeCodes, rwaLabel string) []column {
	return slices.DeleteFunc([]column{
		always(codes.onBalance, "On-balance sheet exposures", onBalance),
		always(codes.offBalance, "Off-balance-sheet exposures pre-conversion factors", offBalance),
		ratio(codes.ccf, "Exposure weighted average conversion factors", Fraction, offConverted, offBalance),
		always(codes.exposure, "Exposure value post conversion factors and post CRM", exposure),
		ratio(codes.pd, "Exposure weighted average PD (%)", Fraction, pdSum, gradedWeight),
		obligors(codes.obligors),
		ratio(codes.lgd, "Exposure weighted average LGD (%)", Fraction, lgdSum, gradedWeight),
		ratio(codes.maturity, "Exposure weighted average maturity (years)", Years, maturitySum, maturityWeight),
		always(codes.rwa, rwaLabel, rwa),
		ratio(codes.density, "Density of risk weighted exposure amount", Fraction, rwa, exposure),
		always(codes.el, "Expected loss amount", expectedLoss),
	}, func(c column) bool { return c.Code == "" })
}

func corepRangeColumns(Layout) []column {
	codes := rangeCodes{
		onBalance: "0010", offBalance: "0020", ccf: "0030", exposure: "0040",
		pd: "0050", obligors: "0060", lgd: "0070", maturity: "0080",
		rwa: "0090", el: "0100",
	}
	return append(rangeColumns(codes, rwaAfterFactors), negative(provisionsColumn("0110")))
}

func euColumns(Layout) []column {
	codes := rangeCodes{
		onBalance: "b", offBalance: "c", ccf: "d", exposure: "e",
		pd: "f", obligors: "g", lgd: "h", maturity: "i",
		rwa: "j", density: "k", el: "l",
	}
	return append(rangeColumns(codes, rwaAfterFactors), negative(provisionsColumn("m")))
}

func baselColumns(Layout) []column {
	codes := rangeCodes{
		onBalance: "a", offBalance: "b", ccf: "c", exposure: "d",
		pd: "e", obligors: "f", lgd: "g", maturity: "h",
		rwa: "i", density: "j", el: "k",
	}
	return append(rangeColumns(codes, "RWA"), provisionsColumn("l"))
}
