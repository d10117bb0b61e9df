package returns

import (
	"fmt"
	"math"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/forms"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

// reconcile holds each return, with what it leaves out, against the totals of the capital tables.
func (p *preparer) reconcile(sheets []*forms.Sheet) (checks []*forms.Check) {
	whole := &p.assessment.Totals
	for _, kind := range p.kinds {
		r := p.builder.Reconcile(sheets, kind)
		add := func(measure string, shown, outside, want float64) {
			if !math.IsNaN(shown) {
				checks = append(checks, reconciliation(reconciliationRule(kind, measure, r.OutsideName), shown, outside, want))
			}
		}
		add("EAD", r.Shown.EAD, r.Outside.EAD, whole.EAD)
		if kind == forms.COREP && p.layout.CRR3 {
			r.OutsideName = "" // collateral takes nothing more off RWA
		}
		add("RWA", r.Shown.RWA, r.Outside.RWA, whole.RWA)
		add("EL", r.Shown.EL, r.Outside.EL, whole.EL)
		if shown, cell, isShown := forms.TotalRWA(sheets, kind); isShown {
			checks = append(checks, reconciliation(cell+" = the RWA for all risks of Capital summary, after the output floor", shown, 0, p.whole.FlooredRWA))
		}
	}
	return checks
}

func reconciliationRule(kind forms.Kind, measure, outside string) string {
	if outside != "" {
		measure += ", with " + outside
	}
	return fmt.Sprintf("%s: total %s = that of the Capital sheet", kind.Title(), measure)
}

// reconciliation checks that shown + outside = whole.
func reconciliation(rule string, shown, outside, whole float64) *forms.Check {
	money := report.InMoney.Of
	c := &forms.Check{
		Rule:     rule,
		Blocking: true,
		Summary:  fmt.Sprintf("%s in the return and %s outside it, against %s.", money(shown), money(outside), money(whole)),
	}
	c.Equal(shown+outside, whole, math.Abs(shown), func() string { return "the return" })
	return c
}

// logFailures records an issue for each check that fails, and counts those checks.
func (p *preparer) logFailures(checks []*forms.Check) (failed int) {
	for _, c := range checks {
		if c.Failures == 0 {
			continue
		}
		failed++
		if c.Blocking {
			p.run.Log.Errorf(issue.Place{}, "The return fails a rule that would block its filing: %s. %s Do not use it; %v.", c.Rule, c.Detail(), analysis.ErrInternal)
		} else {
			p.run.Log.Warnf(issue.Place{}, "The return fails a rule that needs an explanation: %s. %s", c.Rule, c.Detail())
		}
	}
	return failed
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
