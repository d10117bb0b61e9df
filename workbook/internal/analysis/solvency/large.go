package solvency

import (
	"cmp"
	"slices"

	rules "creditsheet/calc/capital"
	"creditsheet/calc/solvency"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

var statusNames = map[solvency.Status]string{solvency.WithinLimit: "ok", solvency.NearLimit: "near", solvency.Breach: "breach"}

// listedGroup is a row of Large exposures.
type listedGroup struct {
	*group
	limit  float64
	status solvency.Status
}

// largeExposures is the groups that are reported, the largest after protection first.
type largeExposures struct {
	solvency.Limits
	rows          []listedGroup
	isUnconfirmed bool // the BankAllowance was not checked against the legal text
}

func prepareLarge(r *analysis.Run) analysis.Calculation {
	credit, ok := capital.Assessed.Get(r)
	faultsBefore := r.Settings.Faults()
	tier1 := r.Settings.Number(cet1) + r.Settings.Number(at1)
	if !ok || r.Settings.Faults() > faultsBefore {
		return nil
	}
	m := measure(r, credit)
	m.applyNames(r)
	l := largeExposures{Limits: solvency.Limits{Tier1: tier1, BankAllowance: m.bankAllowance(r)}}
	l.isUnconfirmed = l.BankAllowance > 0 && credit.Rules.Regime() == rules.UK31 && !r.Settings.Given(bankAllowance)
	if l.isUnconfirmed {
		r.Record(capital.UnconfirmedItem+bankAllowance.Name, bankAllowance.Show(l.BankAllowance), sheets.FromDefault)
	}
	l.list(m.all, m.reportedFrom(r))
	l.review(r, m)
	if len(l.rows) == 0 {
		return func() error { return nil }
	}
	return func() error {
		r.Add(l.page())
		l.headlines(r)
		return nil
	}
}

// applyNames acts on the settings that name groups.
func (m *measurer) applyNames(r *analysis.Run) {
	for _, g := range m.namedIn(r, exemptGroups) {
		g.exempt += g.Amount()
		g.ToBanks = 0
		g.ToOthers = 0
	}
	if r.Settings.Number(gsiiBuffer) == 0 {
		return
	}
	if !r.Settings.Given(gsiiGroups) {
		r.Settings.Warnf(gsiiBuffer, "A G-SII may lend only 15%% of Tier 1 to another, but no group is known to be one. Name them in the setting %s, or enter none there.", gsiiGroups.Name)
	}
	for _, g := range m.namedIn(r, gsiiGroups) {
		g.BetweenGSIIs = true
	}
}

func (m *measurer) namedIn(r *analysis.Run, setting *schema.Column) (named []*group) {
	for _, name := range r.Settings.Texts(setting) {
		if g := m.find(name); g != nil {
			named = append(named, g)
		} else if name != "none" {
			r.Settings.Warnf(setting, `%s names "%s", which is no Group, Obligor or Provider of the book. Correct it, or take it off the list.`, setting.Name, name)
		}
	}
	return named
}

// bankAllowance gives EUR 150m (CRR Art. 395(1)), or the UK's GBP 130m, in the book's currency. Basel has none.
func (m *measurer) bankAllowance(r *analysis.Run) float64 {
	regime := m.rules.Regime()
	switch {
	case r.Settings.Has(bankAllowance):
		return r.Settings.Number(bankAllowance)
	case m.isBasel || !slices.ContainsFunc(m.all, func(g *group) bool { return g.HasBank }):
		return 0
	}
	rate, known := book.ExchangeRate(r, regime)
	if !known {
		r.Log.Warnf(r.Settings.Place(analysis.Currency), "The limit on exposures to banks is in %s, but the book is in %s, so it is compared one for one. Add the setting %s.",
			regime.Currency(), r.Settings.Text(analysis.Currency), book.ExchangeRates[regime.Currency()].Name)
	}
	if regime == rules.UK31 {
		return 130e6 * rate
	}
	return 150e6 * rate
}

// reportedFrom gives EUR 300m, from which any exposure is reported (CRR Art. 394(1)), in the book's currency.
func (m *measurer) reportedFrom(r *analysis.Run) float64 {
	rate, _ := book.ExchangeRate(r, m.rules.Regime())
	return 300e6 * rate
}

// list keeps the groups that are large, and those that CRR Art. 394 asks for beside them.
func (l *largeExposures) list(all []*group, reportedFrom float64) {
	const largestGroups, largestOfKind = 20, 10
	all = slices.DeleteFunc(slices.Clone(all), func(g *group) bool { return g.before+g.takenOn == 0 })
	slices.SortStableFunc(all, func(x, y *group) int {
		return cmp.Or(cmp.Compare(y.Amount(), x.Amount()), cmp.Compare(y.before, x.before))
	})
	var banks, financials int
	for rank, g := range all {
		if g.HasBank {
			banks++
		}
		if g.isFinancial {
			financials++
		}
		gross := g.before + g.takenOn
		// With no Tier 1, every exposure would be large.
		isLarge := l.Tier1 > 0 && l.IsLarge(gross) || gross >= reportedFrom
		if isLarge || rank < largestGroups || g.HasBank && banks <= largestOfKind || g.isFinancial && financials <= largestOfKind {
			limit, status := l.Assess(g.Concentration)
			l.rows = append(l.rows, listedGroup{g, limit, status})
		}
	}
}

func (l *largeExposures) breaches() []listedGroup {
	return slices.DeleteFunc(slices.Clone(l.rows), func(g listedGroup) bool { return g.status != solvency.Breach })
}

func (l *largeExposures) review(r *analysis.Run, m *measurer) {
	for _, g := range l.breaches() {
		r.Log.Warnf(g.place(), `The exposure to "%s" is %s after protection, above its limit of %s. See Large exposures. If your supervisor exempts it, name it in the setting %s.`,
			g.name, report.InMoney.Of(g.Amount()), report.InMoney.Of(g.limit), exemptGroups.Name)
	}
	unnamed := 0.0
	for _, g := range m.unnamed {
		unnamed += g.Amount()
	}
	if l.IsLarge(unnamed) {
		r.Log.Warnf(m.unnamed[0].place(), "Protection of %s, on this facility first, has no Provider, so it cannot be added to its providers' other exposures, and a breach may be missed. Enter it on a Protection sheet, with its Provider.",
			report.InMoney.Of(unnamed))
	}
}

func (l *largeExposures) share(amount float64) float64 {
	return report.BlankUnless(l.Tier1 > 0, amount/l.Tier1)
}

func (l *largeExposures) headlines(r *analysis.Run) {
	const heading, maxNamed = "Large exposures", 5
	breaches := l.breaches()
	r.Headline(heading, "Groups in breach of their limit", report.InCounts.Of(float64(len(breaches))))
	l.brief(r)
	if l.isUnconfirmed {
		r.KeyFigure(report.OnCaveats, report.RecordName, "Unconfirmed rules in large exposures", report.InCounts.Of(1), "")
		r.Headline(heading, "Unconfirmed rules used: see Run record", report.InCounts.Of(1))
	}
	if l.Tier1 <= 0 {
		return
	}
	if len(breaches) == 0 {
		highest := 0.0
		for _, g := range l.rows {
			highest = max(highest, g.Amount()/g.limit)
		}
		r.Headline(heading, "Highest share of a limit in use", report.InPercent.Of(highest))
	}
	for _, g := range breaches[:min(len(breaches), maxNamed)] {
		r.Headline(heading, "Breach: "+g.name+", as a share of Tier 1", report.InPercent.Of(l.share(g.Amount())))
	}
}

func (l *largeExposures) page() report.Page {
	rows := l.rows
	table := report.NewTable("Large exposures",
		"Each group of connected clients against its limit, the largest first. Amounts are net of provisions, and have no risk weights.", len(rows),
		report.Text("Group", func(i int) string { return rows[i].name }),
		report.Money("Before protection", func(i int) float64 { return rows[i].before }),
		report.Money("As provider", func(i int) float64 { return rows[i].takenOn }),
		report.Money("Protected", func(i int) float64 { return rows[i].protected }),
		report.Money("Exempt", func(i int) float64 { return rows[i].exempt }),
		report.Money("After protection", func(i int) float64 { return rows[i].Amount() }),
		report.Percent("Share of Tier 1", func(i int) float64 { return l.share(rows[i].Amount()) }),
		report.Money("Limit", func(i int) float64 { return rows[i].limit }),
		report.Text("Status", func(i int) string { return statusNames[rows[i].status] }),
		report.Text("Large", func(i int) string { return report.YesNo(l.IsLarge(rows[i].before + rows[i].takenOn)) }))
	page := report.Page{Tables: []report.Table{table}, Notes: []string{
		"After protection is Before protection, plus what the group answers for As provider of protection, less what is Protected and what is Exempt. Status is near from 90% of the Limit. Large means 10% of Tier 1 or more, before the two deductions.",
		"Listed are all large groups, any from 300m in the Regime's currency, the 20 largest groups, and the ten largest banks and other financial firms.",
	}}
	if l.Tier1 > 0 {
		page.Charts = append(page.Charts, l.chart())
	}
	return page
}

func (l *largeExposures) chart() report.Chart {
	const maxBars = 10
	exposure := report.Series{Name: "After protection"}
	limit := report.Series{Name: "Limit"}
	var names []string
	for _, g := range l.rows[:min(len(l.rows), maxBars)] {
		names = append(names, g.name)
		exposure.Y = append(exposure.Y, l.share(g.Amount()))
		limit.Y = append(limit.Y, l.share(g.limit))
	}
	return report.Chart{
		Title: "The largest exposures against their limits", Kind: report.Bars, OnSummary: true, Categories: names, Series: []report.Series{exposure, limit},
		X: report.Axis{Title: "Group"}, Y: report.Axis{Title: "Share of Tier 1", Unit: report.InPercent, Min: new(0.0)},
	}
}
