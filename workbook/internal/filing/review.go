package filing

import (
	"math"
	"slices"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/xlsx"
)

const riskTable = "C_02.00.a"

// riskRows are the rows of C 02.00 that add into its total and that no facility fills,
// each with the setting that gives its figure and the templates that stand behind it.
var riskRows = []struct {
	code, setting string
	templates     []string
	parts         []string // the rows that must add up to it, which only the bank can fill
	rule          string
}{
	{code: "0470", setting: "Other RWA for securitisation", templates: []string{"C_13.01"}},
	{code: "0490", setting: "Other RWA for settlement", templates: []string{"C_11.00"}, parts: []string{"0500", "0510"}, rule: "v0150"},
	{
		code: "0520", setting: "Market RWA", templates: []string{"C_18.00", "C_19.00", "C_20.00", "C_21.00", "C_22.00", "C_23.00", "C_24.00"},
		parts: []string{"0530", "0580", "0581", "0585"}, rule: "v4738",
	},
	{code: "0590", setting: "Other RWA for operational risk"},
	{code: "0640", setting: "Other RWA for CVA", templates: []string{"C_25.01"}},
	{code: "0295"}, {code: "0355"}, {code: "0395"}, {code: "0420"}, {code: "0425"}, {code: "0450"},
	{code: "0460"}, {code: "0589"}, {code: "0630"}, {code: "0680"}, {code: "0690"},
}

// reviewTotal holds the total of C 02.00, which follows from the workbook, against what was typed into the layout.
func (f *Filled) reviewTotal(facts []fact) {
	i := slices.IndexFunc(f.pages, func(p *page) bool { return p.table == riskTable })
	if i < 0 {
		return
	}
	p := f.pages[i]
	for _, row := range riskRows {
		at, found := p.cellOf(report.FormFigure{Row: row.code, Column: "0010"})
		if !found {
			continue
		}
		_, isOurs := p.entries[at]
		cell := p.values[at]
		behind := slices.IndexFunc(facts, func(x fact) bool { return slices.Contains(row.templates, x.template) })
		parts := p.sumOf(row.parts)
		switch {
		case cell.Number != 0 && !isOurs:
			f.log.Errorf(issue.Place{}, "There is no package, as the return fails a rule: C 02.00 row 0036 = the sum of all risks (v0204). %s of the layout holds %s in row %s, which the total does not count. %s",
				p.place(at), cell, row.code, remedy(row.setting))
		case row.parts != nil && math.Abs(parts-cell.Number) > accuracy:
			f.log.Warnf(issue.Place{}, "The return fails a rule that needs an explanation: C 02.00 row %s = rows %s (%s). It has %s against %s. Type those rows into the layout, so that they add up to the setting %s.",
				row.code, strings.Join(row.parts, " + "), row.rule, report.InMoney.Of(cell.Number), report.InMoney.Of(parts), row.setting)
		case cell.Kind != xlsx.Empty:
		case row.code == "0590":
			f.log.Warnf(issue.Place{}, "C 02.00 counts no operational risk in its row 0590. Add a Business indicator sheet. Or give that RWA in both settings, Other RWA and %s: the total counts only the first.", row.setting)
		case behind >= 0:
			f.log.Warnf(issue.Place{}, "The layout has figures in %s, but row %s of C 02.00 is empty, so the total RWA does not count that risk. %s",
				strings.Replace(facts[behind].template, "_", " ", 1), row.code, remedy(row.setting))
		}
	}
}

// accuracy is how far two amounts may differ under the EBA's rules, with the decimals that the package states.
const accuracy = 1000

// sumOf adds up some rows of a table that has one column.
func (p *page) sumOf(rows []string) (sum float64) {
	for _, row := range rows {
		if at, found := p.cellOf(report.FormFigure{Row: row, Column: "0010"}); found {
			sum += p.values[at].Number
		}
	}
	return sum
}

func remedy(setting string) string {
	switch {
	case setting == "":
		return "Clear the cell, and add its RWA to the setting Other RWA."
	case strings.HasPrefix(setting, "Other RWA"):
		return "Add its RWA to the setting Other RWA, and give it as the setting " + setting + "."
	}
	return "Give its RWA as the setting " + setting + "."
}
