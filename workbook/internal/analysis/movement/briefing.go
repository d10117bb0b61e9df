package movement

import (
	"fmt"
	"math"
	"strings"

	"creditsheet/workbook/internal/report"
)

// brief tells the Summary how an amount has moved. lines starts with the opening level, and ends with the closing one.
func (p *periods) brief(table, subject, label string, lines []report.Step) {
	opening := lines[0].Amount
	closing := lines[len(lines)-1].Amount
	change := closing - opening
	p.run.KeyFigure(report.OnChange, table, label, report.InMoney.Of(change), fmt.Sprintf("From %s to %s", report.Amount(opening), report.Amount(closing)))
	var text string
	switch {
	case math.Abs(change) <= 1e-9*math.Abs(opening):
		text = fmt.Sprintf("%s stayed at %s %s.", subject, report.Amount(closing), p.span())
	case change > 0:
		text = fmt.Sprintf("%s rose by %s %s.", subject, report.Amount(change), p.span())
	default:
		text = fmt.Sprintf("%s fell by %s %s.", subject, report.Amount(-change), p.span())
	}
	p.run.Find(report.OnChange, table, "%s", text+mainCauses(lines[1:len(lines)-1], 1e-9*max(math.Abs(opening), math.Abs(closing))))
}

// mainCauses names the largest rise and the largest fall among some steps, if they are above a least size.
func mainCauses(steps []report.Step, least float64) string {
	var rise, fall report.Step
	for _, step := range steps {
		if step.Amount > max(rise.Amount, least) {
			rise = step
		}
		if step.Amount < min(fall.Amount, -least) {
			fall = step
		}
	}
	var parts []string
	if rise.Name != "" {
		parts = append(parts, fmt.Sprintf("the largest rise is under %s (%s)", rise.Name, report.Amount(rise.Amount)))
	}
	if fall.Name != "" {
		parts = append(parts, fmt.Sprintf("the largest fall is under %s (%s)", fall.Name, report.Amount(-fall.Amount)))
	}
	if len(parts) == 0 {
		return ""
	}
	return " T" + strings.Join(parts, ", and ")[1:] + "."
}
