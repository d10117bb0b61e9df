package returns

import (
	"slices"

	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/forms"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Names of the return's own page and tables.
const (
	coverName       = "Return cover"
	figuresTable    = "Return"
	validationTable = "Validation"
)

// titles names the returns in prose.
func (p *preparer) titles() string {
	var titles []string
	for _, kind := range p.kinds {
		titles = append(titles, kind.Title())
	}
	return spelling.JoinWords(titles, "and")
}

// report finishes and validates the returns, and adds their pages to the run.
func (p *preparer) report(filer forms.Filer) {
	r := p.run
	bank := p.wholeBank()
	sheets := p.builder.Sheets(bank)
	figures := forms.Figures(sheets)
	checks := append(forms.Validate(p.layout, sheets), p.reconcile(sheets)...)
	failed := p.logFailures(checks)
	if len(sheets) == 0 {
		r.Log.Warnf(r.Settings.Place(Wanted), "The book has no exposures of the kind that %s reports under %s, so the return has no forms.", p.titles(), p.assessment.Rules.Regime())
	}
	p.recordUnconfirmed(figures)

	r.Add(p.coverPage(filer, sheets, formFigures(figures)))
	heading := p.heading(filer)
	for _, tab := range forms.Tabs(sheets) {
		r.Add(report.Page{Name: tab.Name, About: tab.About, Custom: func(report.Locator) xlsx.Sheet { return tab.Sheet(heading) }})
	}
	r.Add(validationPage(checks), p.mappingPage())
	section := "Returns prepared: " + p.titles()
	r.Headline(section, "Figures", report.InCounts.Of(float64(len(figures))))
	r.Headline(section, "Validation rules passed", report.InCounts.Of(float64(len(checks)-failed)))
	r.Headline(section, "Validation rules failed", report.InCounts.Of(float64(failed)))
}

// formFigures gives the figures as the report keeps them.
func formFigures(figures []forms.Figure) []report.FormFigure {
	kept := make([]report.FormFigure, len(figures))
	for i, f := range figures {
		kept[i] = report.FormFigure{
			Form:       f.Sheet.Form.Code,
			Sheet:      f.Sheet.Name(),
			ShortSheet: f.Sheet.ShortName(),
			Row:        f.Row.Code,
			Column:     f.Column.Code,
			RowLabel:   f.Row.Label,
			Value:      f.Value,
			Format:     f.Unit().Format(),
			Member:     f.Sheet.Member(),
		}
	}
	return kept
}

// recordUnconfirmed lists in the Run record each unconfirmed rule or layout that bore on the figures.
func (p *preparer) recordUnconfirmed(figures []forms.Figure) {
	r := p.run
	if slices.ContainsFunc(figures, func(f forms.Figure) bool { return f.Column.Unit == forms.Days }) {
		r.Record(capital.UnconfirmedItem+daysInYear.Name, r.Settings.Spelled(daysInYear), r.Settings.Source(daysInYear))
	}
	if p.floorMovesBand && !p.layout.UK {
		r.Record(capital.UnconfirmedItem+flooredBands.Name, report.YesNo(p.bandsOnFlooredPD), r.Settings.Source(flooredBands))
	}
	if p.prepares(forms.EUCR6) && p.layout.CRR3 {
		r.Record("Unconfirmed layout: EU CR6", "that of 2021, with the classes of CRR3", "")
	}
	for _, kind := range []forms.Kind{forms.EUOV1, forms.EUCR4, forms.EUCR5} {
		if p.prepares(kind) {
			r.Record("Unconfirmed layout: "+kind.Title(), "the codes of its rows and columns under CRR3 were not checked against the regulation", "")
		}
	}
	if p.prepares(forms.BaselCR6) {
		r.Record("Unconfirmed layout: Basel CR6", "column letters, weighting and PD ranges follow a bank's disclosure and the EU's form", "")
	}
}
