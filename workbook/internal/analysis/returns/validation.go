package returns

import (
	"fmt"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/forms"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

// reconcile holds each return, with what it leaves out, against the totals of the Capital sheet.
func (p *preparer) reconcile(sheets []*forms.Sheet) (checks []*forms.Check) {
	whole := &p.assessment.Totals
	for k, kind := range p.kinds {
		shown := forms.Totals(sheets, kind)
		leftOut := p.leftOut[k]
		checks = append(checks,
			p.reconciliation(kind, "EAD", shown.EAD, leftOut.EAD, whole.EAD),
			p.reconciliation(kind, "RWA", shown.RWA, leftOut.RWA, whole.RWA),
			p.reconciliation(kind, "EL", shown.EL, leftOut.EL, whole.EL))
	}
	return checks
}

// reconciliation checks that shown + leftOut = whole, for one measure of one return.
func (p *preparer) reconciliation(kind forms.Kind, measure string, shown, leftOut, whole float64) *forms.Check {
	outside := "standardised exposures"
	if kind != forms.COREP {
		outside = "standardised, slotted and netted exposures"
	}
	if p.irbOverrides > 0 {
		outside = "overridden, " + outside
	}
	money := report.InMoney.Of
	c := &forms.Check{
		Rule:     fmt.Sprintf("%s: total %s, with %s = that of the Capital sheet", kind.Title(), measure, outside),
		Blocking: true,
		Summary:  fmt.Sprintf("%s in the return and %s outside it, against %s.", money(shown), money(leftOut), money(whole)),
	}
	c.Equal(shown+leftOut, whole, 0, func() string { return "the return" })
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
