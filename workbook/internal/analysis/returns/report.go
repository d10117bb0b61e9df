package returns

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/forms"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Names by which submit finds a return among the results.
const (
	coverName       = "Return cover"
	figuresTable    = "Return"
	validationTable = "Validation"
)

var leiForm = regexp.MustCompile(`^[0-9A-Z]{18}[0-9]{2}$`)

// isLEI checks the form and the check digits of ISO 17442.
func isLEI(code string) bool {
	rest := 0
	for _, c := range code {
		if c >= 'A' {
			rest = (100*rest + int(c-'A') + 10) % 97
		} else {
			rest = (10*rest + int(c-'0')) % 97
		}
	}
	return leiForm.MatchString(code) && rest == 1
}

// cover gives the lines of forms.CoverItems.
func (p *preparer) cover() []forms.CoverLine {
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
	if s.Has(lei) && !isLEI(s.Text(lei)) {
		p.run.Log.Warnf(s.Place(lei), `"%s" is not a valid LEI, which has 20 capitals and digits and ends in two check digits. Look for a typing error.`, s.Text(lei))
	}
	var lines []forms.CoverLine
	for i, v := range []report.Value{
		report.Words(s.Text(entity)), report.Words(s.Text(lei)), report.Day(p.run.ValuationDate()), report.Words(s.Text(analysis.Currency)),
		report.Words(s.Text(accounting)), report.Words(s.Text(scope)), report.Words(p.a.Rules.Regime().String()),
	} {
		lines = append(lines, forms.CoverLine{Item: forms.CoverItems[i], Value: v})
	}
	return lines
}

func (p *preparer) titles() string {
	var titles []string
	for _, kind := range p.kinds {
		titles = append(titles, kind.Title())
	}
	return spelling.JoinWords(titles, "and")
}

func (p *preparer) report(cover []forms.CoverLine) {
	r := p.run
	sheets := p.builder.Sheets()
	checks := append(forms.Validate(sheets), p.reconcile(sheets)...)
	failed := 0
	for _, c := range checks {
		switch {
		case c.Failures == 0:
			continue
		case c.Blocking:
			r.Log.Errorf(issue.Place{}, "The return fails a rule that would block its filing: %s. %s Do not use it; %v.", c.Rule, c.Detail(), analysis.ErrInternal)
		default:
			r.Log.Warnf(issue.Place{}, "The return fails a rule that needs an explanation: %s. %s", c.Rule, c.Detail())
		}
		failed++
	}
	if len(sheets) == 0 {
		r.Log.Warnf(r.Settings.Place(Wanted), "The book has no exposures of the kind that %s reports, so the return has no forms. It covers the IRB approaches only.", p.titles())
	}
	p.recordUnconfirmed(sheets)

	figures := forms.Figures(sheets)
	r.Add(p.coverPage(cover, figures))
	heading := p.heading(cover)
	for _, tab := range forms.Tabs(sheets) {
		r.Add(report.Page{Name: tab.Name, About: tab.About, Custom: func(report.Locator) xlsx.Sheet { return tab.Sheet(heading) }})
	}
	r.Add(validationPage(checks), p.mappingPage())
	section := "Returns prepared: " + p.titles()
	r.Headline(section, "Figures", report.InCounts.Of(float64(len(figures))))
	r.Headline(section, "Validation rules passed", report.InCounts.Of(float64(len(checks)-failed)))
	r.Headline(section, "Validation rules failed", report.InCounts.Of(float64(failed)))
}

// heading names the entity, the day and the currency.
func (p *preparer) heading(cover []forms.CoverLine) string {
	var parts []string
	for _, line := range cover[:3] {
		parts = append(parts, line.Value.String())
	}
	parts = append(parts, p.run.InCurrency("amounts in units"), p.a.Rules.Regime().String())
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), "  ·  ")
}

func (p *preparer) coverPage(cover []forms.CoverLine, figures []forms.Figure) report.Page {
	notes := []string{"A class with no exposures has no sheet. Validation lists the rules that were checked, and Return mapping shows where each facility went."}
	if p.layout.UK && p.kinds[0] == forms.COREP {
		notes = append(notes, "C 08.03 has the PD ranges of the UK's OF 08.03. The other rows, columns and classes are those of the EU under CRR3.")
	}
	return report.Page{
		Name: coverName, About: "Whose return it is, for which day and in which currency.",
		Custom: func(report.Locator) xlsx.Sheet { return forms.Cover("Return: "+p.titles(), cover, notes...) },
		Tables: []report.Table{
			report.NewTable(coverName, "", len(cover),
				report.Text("Item", func(i int) string { return cover[i].Item }),
				report.Mixed("Value", func(i int) report.Value { return cover[i].Value })),
			report.NewTable(figuresTable, "", len(figures),
				report.Text("Form", func(i int) string { return figures[i].Sheet.Form.Code }),
				report.Text("Sheet", func(i int) string { return figures[i].Sheet.Name() }),
				report.Text("Row", func(i int) string { return figures[i].Row.Code }),
				report.Text("Column", func(i int) string { return figures[i].Column.Code }),
				report.Number("Value", func(i int) float64 { return figures[i].Value }),
				report.Text("Row label", func(i int) string { return figures[i].Row.Label })),
		},
	}
}

// reconcile holds each return, with what it leaves out, against the totals of the Capital sheet.
func (p *preparer) reconcile(sheets []*forms.Sheet) (checks []*forms.Check) {
	for k, kind := range p.kinds {
		shown := forms.Totals(sheets, kind)
		out := p.leftOut[k]
		whole := p.a.Totals
		what := "standardised exposures"
		if kind != forms.COREP {
			what = "standardised, slotted and netted exposures"
		}
		for _, m := range []struct {
			name               string
			shown, out, target float64
		}{{"EAD", shown.EAD, out.EAD, whole.EAD}, {"RWA", shown.RWA, out.RWA, whole.RWA}, {"EL", shown.EL, out.EL, whole.EL}} {
			c := &forms.Check{Rule: fmt.Sprintf("%s: total %s, with %s = that of the Capital sheet", kind.Title(), m.name, what), Blocking: true}
			c.Summary = fmt.Sprintf("%s in the return and %s outside it, against %s.", report.InMoney.Of(m.shown), report.InMoney.Of(m.out), report.InMoney.Of(m.target))
			c.Equal(m.shown+m.out, m.target, 0, func() string { return "the return" })
			checks = append(checks, c)
		}
	}
	return checks
}

func (p *preparer) recordUnconfirmed(sheets []*forms.Sheet) {
	r := p.run
	if slices.ContainsFunc(forms.Figures(sheets), func(f forms.Figure) bool { return f.Column.Unit == forms.Days }) {
		r.Record(capital.UnconfirmedItem+daysInYear.Name, r.Settings.Spelled(daysInYear), r.Settings.Source(daysInYear))
	}
	if p.bandMatters && !p.layout.UK {
		r.Record(capital.UnconfirmedItem+flooredBands.Name, report.YesNo(p.bandFloored), r.Settings.Source(flooredBands))
	}
	if slices.Contains(p.kinds, forms.EUCR6) && p.layout.CRR3 {
		r.Record("Unconfirmed layout: EU CR6", "that of 2021, with the classes of CRR3", "")
	}
	if slices.Contains(p.kinds, forms.BaselCR6) {
		r.Record("Unconfirmed layout: Basel CR6", "column letters, weighting and PD ranges follow a bank's disclosure and the EU's form", "")
	}
}

func validationPage(checks []*forms.Check) report.Page {
	return report.Page{Tables: []report.Table{report.NewTable(validationTable,
		"The identities that the return must satisfy, and its reconciliation to the Capital sheet. The codes are those of the EBA's and the Bank of England's rules from before CRR3.",
		len(checks),
		report.Text("Rule", func(i int) string { return checks[i].Rule }),
		report.Text("Status", func(i int) string {
			if checks[i].Failures == 0 {
				return "pass"
			}
			return "fail"
		}),
		report.Text("Detail", func(i int) string { return checks[i].Detail() }))}}
}

func (p *preparer) mappingPage() report.Page {
	names := map[forms.Key]string{{}: "none: standardised"}
	sheetOf := func(place forms.Place) string { return names[place.Key] }
	note := func(place forms.Place) {
		if _, ok := names[place.Key]; !ok {
			names[place.Key] = place.Name()
		}
	}
	for _, place := range p.places {
		note(place)
	}
	for _, place := range p.inflows {
		note(place)
	}
	t := report.NewTable("Return mapping",
		"The sheet and the rows on which each facility counts. It also counts on the total sheet, and in the rows above its own. A blank row means that the form leaves it out.",
		len(p.places), report.Text("ID", func(i int) string { return p.a.Book.Facilities[i].ID }),
		report.Text("Sheet", func(i int) string { return sheetOf(p.places[i]) }))
	for _, f := range p.builder.Forms() {
		t.Columns = append(t.Columns, report.Text(f.Code+" row", func(i int) string { return p.builder.RowOf(f, p.places[i]) }))
	}
	if len(p.inflows) > 0 {
		t.Columns = append(t.Columns, report.Text("Guaranteed part", func(i int) string {
			place, ok := p.inflows[i]
			if !ok {
				return ""
			}
			where := sheetOf(place)
			for _, f := range p.builder.Forms() {
				if row := p.builder.RowOf(f, place); row != "" {
					where += "; " + f.Code + " row " + row
				}
			}
			return where
		}))
	}
	return report.Page{Tables: []report.Table{t}}
}
