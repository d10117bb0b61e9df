package projection

import (
	"fmt"

	"creditsheet/workbook/internal/report"
)

// brief tells the Summary of the scenario in which the CET1 ratio falls lowest.
func (p *projector) brief(worst *path) {
	const table = "Projection"
	lowest := worst.lowestRatio()
	when := fmt.Sprintf("in year %d of the scenario %s", worst.worstYear(), worst.scenario)
	against := ""
	if p.minimum > 0 {
		against = ", against a minimum of " + report.Level(p.minimum)
	}
	p.run.KeyFigure(report.OnStress, table, "Lowest projected CET1 ratio", report.InPercent.Of(lowest), "Reached "+when+against)
	find := p.run.Find
	if lowest < p.minimum {
		find = p.run.FindBreach
	}
	find(report.OnStress, table, "The projected CET1 ratio is lowest %s, at %.2f%%%s.", when, 100*lowest, against)
}
