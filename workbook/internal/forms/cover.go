package forms

import (
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/xlsx"
)

// CoverLine is an item of a return's cover.
type CoverLine struct {
	Item  string
	Value report.Value
}

// Filer is what a return says of itself. The zero Filer gives a blank cover.
type Filer struct {
	Entity, LEI, ReferenceDate, Currency report.Value
	Accounting, Scope, Regime            report.Value
}

// Lines gives the items of the cover.
func (f Filer) Lines() []CoverLine {
	return []CoverLine{
		{"Entity", f.Entity},
		{"LEI", f.LEI},
		{"Reference date", f.ReferenceDate},
		{"Currency", f.Currency},
		{"Accounting standard", f.Accounting},
		{"Consolidation scope", f.Scope},
		{"Regime", f.Regime},
	}
}

// CoverSheet lays out the first sheet of a return.
func CoverSheet(title string, filer Filer, notes ...string) xlsx.Sheet {
	page := report.NewCanvas(26, 70)
	page.Sheet.Name = "Cover"
	page.Sheet.Print.Portrait = true
	page.Paragraph(30, title, report.TitleStyle, 2)
	for _, line := range filer.Lines() {
		style := report.BodyStyle
		if line.Value.Unit == report.InDates {
			style.Format = "yyyy-mm-dd"
		}
		page.Line(20, words(line.Item, report.SectionStyle), report.Span{Value: line.Value, Style: style})
	}
	page.Gap()
	for _, note := range append([]string{
		"This workbook prepares a return; it is not itself a filing, which takes the supervisor's own format, such as the xBRL-CSV package of COREP.",
		"Amounts are in units of the currency, unrounded. Percentages are held as fractions. Columns marked (-) hold negative numbers. Grey cells take no figure. PDs are real-world.",
	}, notes...) {
		page.Paragraph(20, note, report.AboutStyle, 2)
	}
	return page.Finish()
}
