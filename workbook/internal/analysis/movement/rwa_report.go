package movement

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
)

// flowLines are the lines of RWA flow, from the top.
var flowLines = []struct {
	name string
	of   func(*Flow) float64
}{
	{openingLine, func(f *Flow) float64 { return f.Opening }},
	{"Asset size", func(f *Flow) float64 { return f.AssetSize }},
	{"Asset quality", func(f *Flow) float64 { return f.AssetQuality }},
	{"Model updates", func(f *Flow) float64 { return f.ModelUpdates }},
	{"Methodology and policy", func(f *Flow) float64 { return f.Methodology }},
	{"Acquisitions and disposals", func(f *Flow) float64 { return f.Acquisitions }},
	{exchangeLine, func(f *Flow) float64 { return f.ForeignExchange }},
	{"Other", func(*Flow) float64 { return 0 }},
	{closingLine, func(f *Flow) float64 { return f.Closing }},
}

func prepareRWA(r *analysis.Run) analysis.Calculation {
	m, ok := RWA.Get(r)
	if m == nil || !ok {
		return nil
	}
	return m.Report
}

// Report adds the result sheet and the headlines. Only its first call in a run does anything.
func (m *RWAMovement) Report() error {
	if err := m.attribute(); err != nil || m.reported {
		return err
	}
	m.reported = true
	m.run.Add(m.page())
	m.headlines()
	m.brief(report.OnRWA, "RWA flow", "Credit RWA", "Change in credit RWA", m.totals(), m.leadingSector())
	return nil
}

func (m *RWAMovement) totals() []report.Step {
	steps := make([]report.Step, len(flowLines))
	for i, line := range flowLines {
		steps[i] = report.Step{Name: line.name, Amount: line.of(&m.irb) + line.of(&m.standardised)}
	}
	return steps
}

func (m *RWAMovement) page() report.Page {
	totals := m.totals()
	table := report.NewTable("RWA flow", "Why credit RWA moved "+m.span()+". RWA is after supporting factors and before the output floor. IRB includes slotting.", len(flowLines),
		report.Text("Line", func(i int) string { return flowLines[i].name }),
		report.Money("IRB", func(i int) float64 { return flowLines[i].of(&m.irb) }),
		report.Money("Standardised", func(i int) float64 { return flowLines[i].of(&m.standardised) }),
		report.Money(total, func(i int) float64 { return totals[i].Amount }))
	table.Uniform = true
	table.Strong = isLevel(table)
	return report.Page{
		Tables: []report.Table{table},
		Charts: []report.Chart{waterfall("Why RWA moved", m.run.InCurrency("RWA"), totals)},
		Notes: []string{
			"Asset size is new and repaid business, and changes of amounts and maturities. Asset quality is ratings, PDs, LGDs, defaults, provisions and protection. " +
				"Model updates is changes of Approach, of the PD scale and of the transition matrix. Methodology and policy is the settings, with the Regime and the year of its phase-ins.",
			"Where several drivers of a facility changed, the split depends on which is applied first, so each line shows the average over every order. The lines add up to Closing. The opening RWA is calculated anew from the previous period's input.",
		},
	}
}

func (m *RWAMovement) headlines() {
	opening := m.irb.Opening + m.standardised.Opening
	closing := m.irb.Closing + m.standardised.Closing
	m.run.Headline(m.section(), "Opening RWA", report.InMoney.Of(opening))
	m.run.Headline(m.section(), "Change in RWA", report.InMoney.Of(closing-opening))
}
