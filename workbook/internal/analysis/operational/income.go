package operational

import (
	"maps"
	"slices"

	"creditsheet/calc/operational"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema/sheets"
)

const yearsThatCount = 3

// lastYears gives the rows of each of a sheet's last three years, the oldest year first.
func lastYears(r *analysis.Run, t *sheets.Table) [][]sheets.Row {
	byYear := make(map[int][]sheets.Row)
	for _, row := range t.Rows() {
		if row.Has(year) {
			byYear[row.Int(year)] = append(byYear[row.Int(year)], row)
		}
	}
	years := slices.Sorted(maps.Keys(byYear))
	years = years[max(len(years)-yearsThatCount, 0):]
	if len(years) > 0 && t.OK() {
		reviewYears(r, years, byYear[years[len(years)-1]][0])
	}
	rows := make([][]sheets.Row, len(years))
	for i, y := range years {
		rows[i] = byYear[y]
	}
	return rows
}

// reviewYears warns of years that are not the three before the valuation date. latest is a row of the last year.
func reviewYears(r *analysis.Run, years []int, latest sheets.Row) {
	first := years[0]
	last := years[len(years)-1]
	switch {
	case len(years) < yearsThatCount:
		latest.Warnf(year, "The charge needs three years, and the sheet has %d, so the mean is of those. Add the missing years; a new bank enters its forecasts.", len(years))
	case last-first >= yearsThatCount:
		latest.Warnf(year, "The last three years, from %d to %d, do not follow each other. They are used all the same. Add the missing year.", first, last)
	}
	if !r.Settings.Given(analysis.ValuationDate) {
		return
	}
	// Early in a year, the accounts of the year before may not be audited yet.
	if now := r.ValuationDate().Year(); last > now || last < now-2 {
		latest.Warnf(year, "The last year is %d, but the Valuation date is in %d. It is used all the same. Enter the last three financial years.", last, now)
	}
}

// incomeCharges gives the basic indicator's charge and, if the sheet has business lines, the standardised one.
func incomeCharges(r *analysis.Run, t *sheets.Table) []charge {
	years := lastYears(r, t)
	hasLines := slices.ContainsFunc(slices.Concat(years...), func(row sheets.Row) bool { return row.Has(businessLine) })
	totals := make([]float64, len(years))
	byLine := make([]operational.Income, len(years))
	for i, rows := range years {
		seen := make(map[string]bool)
		for _, row := range rows {
			name := row.Text(businessLine)
			if seen[name] && row.OK() {
				row.Warnf(year, "An earlier row has the same Year and Business line, and the two are added up. If one repeats the other, delete it; otherwise join them.")
			}
			seen[name] = true
			if hasLines && row.Blank(businessLine) {
				row.Warnf(businessLine, "The row has no Business line, so it takes the highest beta, 18%%. Enter its line; if it is the year's total, delete it.")
			}
			totals[i] += row.Number(grossIncome)
			byLine[i][lineNamed(name)] += row.Number(grossIncome)
		}
	}
	if t.OK() && slices.Max(totals) <= 0 {
		r.Log.Warnf(t.Header(grossIncome), "Gross income is positive in none of the last three years, so the basic indicator gives no charge. Check the signs.")
	}
	charges := []charge{{approach: basicApproach, capital: operational.BasicIndicator(totals)}}
	if hasLines {
		charges = append(charges, charge{approach: standardApproach, capital: operational.Standardised(byLine)})
	}
	return charges
}

// lineNamed gives a line with the highest beta for a blank.
func lineNamed(name string) operational.Line {
	for _, l := range businessLines {
		if l.name == name {
			return l.line
		}
	}
	return operational.CorporateFinance
}
