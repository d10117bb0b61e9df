package returns

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/forms"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// readFiler reads the settings of the cover, and warns of any that are missing or wrong.
func (p *preparer) readFiler() forms.Filer {
	s := p.run.Settings
	var missing []string
	for _, c := range []*schema.Column{entity, lei, analysis.Currency} {
		if s.Blank(c) {
			missing = append(missing, c.Name)
		}
	}
	if len(missing) > 0 {
		p.run.Log.Warnf(s.Place(Wanted), "The cover of the return lacks its %s. Add each to the Settings sheet.", spelling.JoinWords(missing, "and"))
	}
	if s.Has(lei) && !forms.IsLEI(s.Text(lei)) {
		p.run.Log.Warnf(s.Place(lei), `"%s" is not a valid LEI, which has 20 capitals and digits and ends in two check digits. Look for a typing error.`, s.Text(lei))
	}
	return forms.Filer{
		Entity:        report.Words(s.Text(entity)),
		LEI:           report.Words(s.Text(lei)),
		ReferenceDate: report.Day(p.run.ValuationDate()),
		Currency:      report.Words(s.Text(analysis.Currency)),
		Accounting:    report.Words(s.Text(accounting)),
		Scope:         report.Words(s.Text(scope)),
		Regime:        report.Words(p.assessment.Rules.Regime().String()),
	}
}

// heading gives the line above each form, which names the entity, the day, the currency and the regime.
func (p *preparer) heading(filer forms.Filer) string {
	parts := []string{filer.Entity.String(), filer.LEI.String(), filer.ReferenceDate.String(), p.run.InCurrency("amounts in units"), filer.Regime.String()}
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), "  ·  ")
}

// forFiling gives what the filling of the EBA's layout, and its package, need beside the figures.
func (p *preparer) forFiling(sheets []*forms.Sheet) *report.Filer {
	s := p.run.Settings
	setting := func(c *schema.Column, value string) report.FilerSetting {
		return report.FilerSetting{Name: c.Name, Value: value, Place: s.Place(c)}
	}
	date := ""
	if s.Has(analysis.ValuationDate) {
		date = s.Date(analysis.ValuationDate).Format(time.DateOnly)
	}
	return &report.Filer{
		LEI:        setting(lei, s.Text(lei)),
		Country:    setting(homeCountry, p.layout.Home),
		Currency:   setting(analysis.Currency, cmp.Or(parse.CurrencyCode(s.Text(analysis.Currency)), s.Text(analysis.Currency))),
		Accounting: setting(accounting, s.Text(accounting)),
		Scope:      setting(scope, s.Text(scope)),
		Date:       setting(analysis.ValuationDate, date),
		Regime:     setting(book.Regime, p.assessment.Rules.Regime().String()),
		Layout:     setting(Layout, s.Text(Layout)),
		CRR3:       p.layout.CRR3,
		Calculates: func(form, member, row, column string) bool {
			return forms.Calculates(sheets, form, member, row, column)
		},
	}
}

// coverPage gives the first page of the return. It also carries the figures of all forms.
func (p *preparer) coverPage(filer forms.Filer, sheets []*forms.Sheet, figures []report.FormFigure) report.Page {
	notes := []string{"A class with no exposures has no sheet. Validation lists the rules that were checked, and Return mapping shows where each facility went."}
	if p.layout.UK && p.prepares(forms.COREP) {
		notes = append(notes, "C 08.03 has the PD ranges of the UK's OF 08.03. The other rows, columns and classes are those of the EU under CRR3.")
	}
	lines := filer.Lines()
	return report.Page{
		Name:        coverName,
		About:       "Whose return it is, for which day and in which currency.",
		Custom:      func(report.Locator) xlsx.Sheet { return forms.CoverSheet("Return: "+p.titles(), filer, notes...) },
		FormFigures: figures,
		Filer:       p.forFiling(sheets),
		Tables: []report.Table{
			report.NewTable(coverName, "", len(lines),
				report.Text("Item", func(i int) string { return lines[i].Item }),
				report.Mixed("Value", func(i int) report.Value { return lines[i].Value })),
			report.NewTable(figuresTable, "", len(figures),
				report.Text("Form", func(i int) string { return figures[i].Form }),
				report.Text("Sheet", func(i int) string { return figures[i].Sheet }),
				report.Text("Row", func(i int) string { return figures[i].Row }),
				report.Text("Column", func(i int) string { return figures[i].Column }),
				report.Number("Value", func(i int) float64 { return figures[i].Value }),
				report.Text("Row label", func(i int) string { return figures[i].RowLabel })),
		},
	}
}
