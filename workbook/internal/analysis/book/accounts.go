package book

import (
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// IsDeclaredDefault reports whether a facility is in default by its flag, its rating or its PD, and not by the setting Default days alone.
func (b *Book) IsDeclaredDefault(facility int) bool {
	if !b.Facilities[facility].Terms.Defaulted {
		return false
	}
	_, byDays := slices.BinarySearchFunc(b.pastDueDefaults, facility, func(row sheets.Row, i int) int { return row.Index() - i })
	return !byDays
}

// ScalePDs gives the one-year PD of each grade of the PD scale, by its spelling.CodeKey.
func ScalePDs(r *analysis.Run) map[string]float64 {
	pds := make(map[string]float64)
	if scale := r.PeekTable(PDScale); scale != nil {
		for _, row := range scale.Rows() {
			if row.Has(PD) {
				pds[spelling.CodeKey(row.Text(gradeKey))] = row.Number(PD)
			}
		}
	}
	return pds
}

// Source gives the source of a facility's PD, or nil if it has none or is in default.
func (p PDs) Source(facility int) *analysis.PDSource {
	if p.Origins[facility] < firstSource {
		return nil
	}
	return &p.sources[p.Origins[facility]-firstSource]
}

// Listed is the facilities that a row of the table Assumptions bears on.
type Listed struct {
	First      sheets.Row
	Facilities int
	Share      float64 // of EAD
}

// IsMaterial reports whether the assumption calls for a warning, unless it is confirmed.
func (l Listed) IsMaterial() bool { return l.Share > materialShare }

// List is Assume for an analysis that words its own warning and question. It adds no row if the assumption holds of no facility.
func (b *Book) List(name, value string, confirmed bool, holds func(facility int) bool) Listed {
	line := assumed{column: name, value: value, confirmed: confirmed}
	var first sheets.Row
	for i := range b.Facilities {
		if !holds(i) {
			continue
		}
		if line.facilities == 0 {
			first = b.Facilities[i].Source
		}
		line.add(&b.Facilities[i])
	}
	if line.facilities == 0 {
		return Listed{}
	}
	b.assumptions = append(b.assumptions, line)
	return Listed{First: first, Facilities: line.facilities, Share: b.shareOf(line)}
}
