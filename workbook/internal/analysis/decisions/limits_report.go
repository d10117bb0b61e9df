package decisions

import (
	"fmt"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

func prepareLimits(r *analysis.Run) analysis.Calculation {
	l, ok := allLimits.Get(r)
	if !ok {
		return nil
	}
	return func() error {
		if err := l.count(); err != nil {
			return err
		}
		r.Add(l.page())
		l.reportBreaches()
		return nil
	}
}

func (u *limitUse) status() string {
	switch {
	case u.isBreached():
		return "breach"
	case u.isNear():
		return "near"
	}
	return "ok"
}

// label names a limit in a chart or on the Summary.
func (u *limitUse) label() string {
	label := u.by.name + " " + spelling.Shortened(u.name, 40)
	if u.by == byBook {
		label = "the whole book"
	}
	if u.measure != commitment {
		label += ", " + string(u.measure)
	}
	return label
}

// withProposals is blank where proposals are given, and have errors.
func (l *limits) withProposals(u *limitUse) float64 {
	return report.BlankUnless(l.proposed != nil || !l.run.Has(proposalsSheet), u.used+u.proposed)
}

func (l *limits) page() report.Page {
	rows := l.rows
	table := report.NewTable("Limit use", "How much of each limit the book uses, the fullest first. The Status is near once 90% of a limit is used, and breach above 100%. The column With proposals shows the use if every proposal is granted.", len(rows),
		report.Text("By", func(i int) string { return rows[i].by.name }),
		report.Text("Name", func(i int) string { return rows[i].name }),
		report.Text("Measure", func(i int) string { return string(rows[i].measure) }),
		report.Money("Limit", func(i int) float64 { return rows[i].limit }),
		report.Money("Used", func(i int) float64 { return rows[i].used }),
		report.Money("Headroom", func(i int) float64 { return rows[i].limit - rows[i].used }),
		report.Text("Status", func(i int) string { return rows[i].status() }),
		report.Money("With proposals", func(i int) float64 { return l.withProposals(rows[i]) }),
		report.Percent("Share used", func(i int) float64 { return report.BlankUnless(rows[i].limit > 0, rows[i].share()) }))
	table.Strong = func(i int) bool { return rows[i].isBreached() }
	return report.Page{Tables: []report.Table{table}, Charts: []report.Chart{l.chart()}}
}

func (l *limits) chart() report.Chart {
	const maxBars = 12
	positive := slices.DeleteFunc(slices.Clone(l.rows), func(u *limitUse) bool { return u.limit <= 0 })
	shown, which := report.Top(positive, maxBars, "fullest", func(u *limitUse) float64 { return (u.used + max(u.proposed, 0)) / u.limit })
	chart := report.Chart{
		Title: "Use of limits" + which, Kind: report.Bars, OnSummary: len(shown) > 1, Categories: spelling.Each(shown, (*limitUse).label),
		X: report.Axis{Title: "Limit"}, Y: report.Axis{Title: "Share of the limit", Unit: report.InPercent},
		Series: []report.Series{{Name: "Used", Y: spelling.Each(shown, (*limitUse).share)}},
	}
	if l.proposed != nil {
		chart.Series = append(chart.Series, report.Series{
			Name: "With proposals", Y: spelling.Each(shown, func(u *limitUse) float64 { return (u.used + u.proposed) / u.limit }),
		})
	}
	return chart
}

// reportBreaches puts the breaches on the Summary: the first few by name, and one warning for each row of Limits.
func (l *limits) reportBreaches() {
	const section, maxNamed = "Limits", 5
	breaches := slices.DeleteFunc(slices.Clone(l.rows), func(u *limitUse) bool { return !u.isBreached() })
	near := slices.DeleteFunc(slices.Clone(l.rows), func(u *limitUse) bool { return !u.isNear() })
	l.run.Headline(section, "Limits breached", report.InCounts.Of(float64(len(breaches))))
	l.run.Headline(section, "Limits used to 90% or more, and not breached", report.InCounts.Of(float64(len(near))))
	for _, u := range breaches[:min(len(breaches), maxNamed)] {
		l.run.Headline(section, "Over its limit: "+u.label(), report.InMoney.Of(u.used-u.limit))
	}
	l.brief(breaches)
	counts := make(map[int]int) // by row of Limits
	for _, u := range breaches {
		counts[u.source.Index()]++
	}
	for _, u := range breaches {
		count := counts[u.source.Index()]
		delete(counts, u.source.Index())
		others := ""
		if count > 1 {
			others = fmt.Sprintf(" It is the furthest over of %d that breach this row.", count)
		}
		if count > 0 {
			u.source.Warnf(limitBy, "The limit on %s is breached: %s is used, of %s.%s See Limit use.", u.label(), report.InMoney.Of(u.used), report.InMoney.Of(u.limit), others)
		}
	}
}

func (l *limits) brief(breaches []*limitUse) {
	const table = "Limit use"
	remark := "No limit is exceeded"
	if len(breaches) > 0 {
		first := breaches[0]
		remark = fmt.Sprintf("The furthest over is that on %s, at %s against %s", first.label(), report.Amount(first.used), report.Amount(first.limit))
		l.run.FindBreach(report.OnBreaches, table, "The book breaches %s of the bank's own. %s.", spelling.Counted(len(breaches), "limit"), remark)
	}
	l.run.KeyFigure(report.OnBreaches, table, "Breaches of the bank's own limits", report.InCounts.Of(float64(len(breaches))), remark)
}
