package movement

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/sheets"
)

// brief tells the Summary how an amount has moved. lines starts with the opening level, and ends with the closing one. more ends the finding.
func (p *periods) brief(topic report.Topic, table, subject, label string, lines []report.Step, more string) {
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
	text += mainCauses(lines[1:len(lines)-1], 1e-9*max(math.Abs(opening), math.Abs(closing))) + more
	// A change says more than a level, and so goes before the other findings of its topic.
	p.run.Report.Findings = slices.Concat([]report.Finding{{Topic: topic, Table: table, Text: text}}, p.run.Report.Findings)
}

// leadingSector names the sector that moved RWA most in the direction of the whole. It gives "" for a book with no sectors.
func (m *RWAMovement) leadingSector() string {
	closingBook := m.after.Book
	if len(closingBook.Sectors) < 2 {
		return ""
	}
	type sectorChange struct {
		name   string
		change float64
	}
	var sectors []sectorChange
	places := make(map[string]int)
	whole := 0.0
	for i, pair := range m.pairs {
		var name string
		if pair.Closing != sheets.NoRow {
			name = closingBook.Sectors[closingBook.Facilities[pair.Closing].Sector]
		} else {
			name = m.before.Book.Sectors[m.before.Book.Facilities[pair.Opening].Sector]
		}
		if _, met := places[name]; !met {
			places[name] = len(sectors)
			sectors = append(sectors, sectorChange{name: name})
		}
		sectors[places[name]].change += m.changes[i]
		whole += m.changes[i]
	}
	direction := math.Copysign(1, whole)
	leading := slices.MaxFunc(sectors, func(a, b sectorChange) int { return cmp.Compare(direction*a.change, direction*b.change) })
	switch {
	case leading.name == "" || math.Abs(whole) <= 1e-9*m.after.Totals.RWA:
		return ""
	case whole > 0:
		return fmt.Sprintf(" The sector that added most is %s, with %s.", leading.name, report.Amount(leading.change))
	}
	return fmt.Sprintf(" The sector that fell most is %s, by %s.", leading.name, report.Amount(-leading.change))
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
