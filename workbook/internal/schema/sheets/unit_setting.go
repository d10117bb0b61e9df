package sheets

import (
	"cmp"
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/xlsx"
)

// largestUsualFraction is the median above which bare spreads are more likely
// in per cent or in basis points than fractions: 0.1 would be 1,000 bp.
const largestUsualFraction = 0.1

// applyUnitSettings gives the unit of its Column.UnitSetting to each column whose
// header has none. Where that setting is blank and the unit is in doubt, it asks.
func (in *finder) applyUnitSettings(located *layout.Table, g *xlsx.Grid, log *issue.Log) {
	var bare []float64
	var first *layout.BoundColumn
	for _, b := range located.Columns {
		setting := cmp.Or(b.Family, b.Column).UnitSetting
		switch {
		case setting == nil || b.Unit != parse.NoUnit:
		case in.Settings.Given(setting) && !in.Settings.Blank(setting):
			b.Unit = parse.OnlyUnit(in.Settings.Text(setting))
		default:
			first = cmp.Or(first, b)
			bare = append(bare, bareFigures(b, g, located.Body)...)
		}
	}
	if len(bare) == 0 {
		return
	}
	slices.Sort(bare)
	median := bare[len(bare)/2]
	if median <= largestUsualFraction {
		return
	}
	setting := cmp.Or(first.Family, first.Column).UnitSetting
	at := issue.AtCell(located.Name, located.Header.Ref.Row, first.Col)
	suggestion := "bp"
	if median < 5 {
		suggestion = "%"
	}
	log.Warnf(at, "The quotes have no unit, so one such as %v is read as a fraction, which is %.0f bp. Say their unit on Questions, in the setting %s, or in the headers.", median, 1e4*median, setting.Name)
	if first.Family != nil || first.Column.Range.Contains(bare[len(bare)-1]) { // else the reader asks about this one header
		log.Ask(issue.AboutSetting(at, "In which unit are the quotes: basis points, per cent, or fractions of one?", setting.Name, setting.ChoiceNames(), suggestion))
	}
}

// bareFigures lists the figures of a column that state no unit of their own.
func bareFigures(b *layout.BoundColumn, g *xlsx.Grid, body []xlsx.Row) []float64 {
	asWritten := parse.Reader{Column: &schema.Column{Kind: schema.Rate}, Evidence: b.Evidence}
	var figures []float64
	for _, row := range body {
		c := b.Cell(g, row)
		own := parse.Reader{Column: asWritten.Column}
		own.Observe(c)
		if x, ok := asWritten.Peek(c); ok && !own.Marked {
			figures = append(figures, x)
		}
	}
	return figures
}
