package impairment

import (
	"fmt"

	"creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
)

// brief tells the Summary of the allowance. stages ends with their total.
func (a *Assessment) brief(r *analysis.Run, stages []sums) {
	const table = "ECL by stage"
	total := &stages[len(stages)-1]
	if total.ead == 0 {
		return
	}
	remark := fmt.Sprintf("Under %s: %s of the exposure", a.standardName(), report.Share(total.coverage()))
	if total.overlay != 0 {
		remark += ", with overlays of " + report.Amount(total.overlay)
	}
	r.KeyFigure(report.OnAllowance, table, "Allowance", report.InMoney.Of(total.allowance()), remark)

	var worse sums // stages 2 and 3
	for _, s := range stages {
		if s.name == impairment.Stage2.String() || s.name == impairment.Stage3.String() {
			worse.ead += s.ead
			worse.ecl += s.allowance()
		}
	}
	text := fmt.Sprintf("The allowance is %s, or %s of the exposure.", report.Amount(total.allowance()), report.Share(total.coverage()))
	if worse.ead > 0 && total.allowance() > 0 {
		text += fmt.Sprintf(" Stages 2 and 3 hold %s of the exposure and %s of the allowance.", report.Share(worse.ead/total.ead), report.Share(worse.ecl/total.allowance()))
	}
	r.Find(report.OnAllowance, table, "%s", text)
}
