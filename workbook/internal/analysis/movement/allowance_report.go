package movement

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	ecl "creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

const (
	transfersLine = "Transfers to "
	writeOffsLine = "Write-offs"
	overlaysLine  = "Overlays"
)

// namedDriver is a driver of ECL with its line.
type namedDriver struct {
	driver
	name string
}

// shownDrivers has Foreign exchange only where a rate has changed.
func (m *allowanceMovement) shownDrivers() []namedDriver {
	shown := []namedDriver{
		{stageChange, "Stage change"}, {exposure, "Exposure"}, {creditQuality, "Credit quality"},
		{recovery, "Recovery"}, {economy, "Economy"}, {method, "Method"},
	}
	if m.before != nil && m.sheetDiffers(book.RatesSheet) {
		shown = append(shown, namedDriver{eclExchangeRates, exchangeLine})
	}
	return shown
}

func prepareAllowance(r *analysis.Run) analysis.Calculation {
	m, ok := allowance.Get(r)
	if m == nil || !ok {
		return nil
	}
	return func() error {
		if err := m.attribute(); err != nil {
			return err
		}
		m.after.Report(r)
		sums := m.reconcile(m.allowanceEntry)
		lines := m.allowanceLines(sums)
		page := m.allowancePage(lines)
		page.Main = true
		r.Add(page, m.grossPage())
		m.headlines(sums)
		m.brief(report.OnChange, "Allowance movement", "The allowance", "Change in the allowance", totalsOf(lines), "")
		return nil
	}
}

// line is a row of Allowance movement or Gross movement.
type line struct {
	name    string
	amounts *byStage
}

// lines lists a reconciliation from the top, with the lines that explain the rest of the change.
func (r *reconciliation) lines(rest []line) []line {
	lines := []line{{openingLine, &r.opening}}
	for _, to := range []ecl.Stage{ecl.Stage1, ecl.Stage2, ecl.Stage3} {
		lines = append(lines, line{transfersLine + strings.ToLower(to.String()), &r.transfers[to]})
	}
	lines = append(lines, line{"New", &r.added}, line{"Derecognised", &r.derecognised}, line{writeOffsLine, &r.writeOff})
	return append(append(lines, rest...), line{closingLine, &r.closing})
}

// stages gives the three stages, and POCI and Simplified if a facility of either period is in them.
func (m *allowanceMovement) stages() []ecl.Stage {
	stages := []ecl.Stage{ecl.Stage1, ecl.Stage2, ecl.Stage3}
	var isUsed [ecl.Simplified + 1]bool
	for i := range m.live {
		e := m.grossEntry(i)
		isUsed[e.from] = true
		isUsed[e.to] = true
		isUsed[e.writeOffStage] = isUsed[e.writeOffStage] || e.writtenOff > 0
	}
	for _, stage := range []ecl.Stage{ecl.POCI, ecl.Simplified} {
		if isUsed[stage] {
			stages = append(stages, stage)
		}
	}
	return stages
}

func (m *allowanceMovement) table(name, about string, lines []line) report.Table {
	t := report.NewTable(name, about, len(lines), report.Text("Line", func(i int) string { return lines[i].name }))
	for _, stage := range m.stages() {
		t.Columns = append(t.Columns, report.Money(stage.String(), func(i int) float64 { return lines[i].amounts[stage] }))
	}
	totals := totalsOf(lines)
	t.Columns = append(t.Columns, report.Money(total, func(i int) float64 { return totals[i].Amount }))
	t.Uniform = true
	t.Strong = isLevel(t)
	return t
}

func (m *allowanceMovement) allowanceLines(sums *reconciliation) []line {
	var explained []line
	for _, d := range m.shownDrivers() {
		explained = append(explained, line{d.name, &sums.drivers[d.driver]})
	}
	return sums.lines(append(explained, line{overlaysLine, &sums.overlays}))
}

// totalsOf gives each line's sum over the stages. That of transfers is 0, whatever rounding makes of it.
func totalsOf(lines []line) []report.Step {
	return spelling.Each(lines, func(l line) report.Step {
		if strings.HasPrefix(l.name, transfersLine) {
			return report.Step{Name: l.name}
		}
		return report.Step{Name: l.name, Amount: l.amounts.total()}
	})
}

func (m *allowanceMovement) allowancePage(lines []line) report.Page {
	return report.Page{
		Tables: []report.Table{m.table("Allowance movement", "Why the allowance moved "+m.span()+". It is the reconciliation of IFRS 7.35H, and each column adds up to Closing.", lines)},
		Charts: []report.Chart{waterfall("Why the allowance moved", m.run.InCurrency("Allowance"), totalsOf(lines))},
		Notes: []string{
			"A transfer moves the opening allowance. Stage change is the step between 12-month and lifetime ECL, or into or out of impairment. " +
				"Exposure is amounts and lives, Credit quality is ratings and PDs, Recovery is LGDs and collateral, and Economy is the scenarios. Where several of these changed for one facility, the split depends on which is applied first, so each line shows the average over every order.",
		},
	}
}

func (m *allowanceMovement) grossPage() report.Page {
	sums := m.reconcile(m.grossEntry)
	gross := m.table("Gross movement", "How the drawn amount moved "+m.span()+" (IFRS 7.35I). Exposure is drawings and repayments, with any change of exchange rates.",
		sums.lines([]line{{"Exposure", &sums.drivers[exposure]}}))
	return report.Page{Tables: []report.Table{gross, m.transfersTable()}, About: "How the drawn amount moved, and how many facilities changed stage."}
}

// transfer is the facilities that went from one stage to another.
type transfer struct {
	from, to         ecl.Stage
	facilities       int
	opening, closing float64
}

// stageName names a stage, or gives the word for none.
func stageName(stage ecl.Stage, none string) string {
	if stage == ecl.NoStage {
		return none
	}
	return stage.String()
}

// The names of a facility's stage before it came, and after it went.
const (
	newStage    = "New"
	exitedStage = "Exited"
)

// counts reports whether a facility has any part in the movement.
func (e *entry) counts() bool {
	return e.from != ecl.NoStage || e.to != ecl.NoStage || e.writtenOff > 0
}

func (m *allowanceMovement) transfersTable() report.Table {
	var rows []transfer
	for i := range m.live {
		e := m.allowanceEntry(i)
		if !e.counts() {
			continue
		}
		k := slices.IndexFunc(rows, func(t transfer) bool { return t.from == e.from && t.to == e.to })
		if k < 0 {
			k = len(rows)
			rows = append(rows, transfer{from: e.from, to: e.to})
		}
		rows[k].facilities++
		rows[k].opening += e.opening
		rows[k].closing += e.closing
	}
	place := func(stage ecl.Stage) ecl.Stage { return cmp.Or(stage, ecl.Simplified+1) }
	slices.SortFunc(rows, func(a, b transfer) int {
		return cmp.Or(cmp.Compare(place(a.from), place(b.from)), cmp.Compare(place(a.to), place(b.to)))
	})
	return report.NewTable("Stage transfers", "The facilities by their stage on the two dates.", len(rows),
		report.Text("From", func(i int) string { return stageName(rows[i].from, newStage) }),
		report.Text("To", func(i int) string { return stageName(rows[i].to, exitedStage) }),
		report.Count("Facilities", func(i int) int { return rows[i].facilities }),
		report.Money("Opening allowance", func(i int) float64 { return rows[i].opening }),
		report.Money("Closing allowance", func(i int) float64 { return rows[i].closing }))
}

func (m *allowanceMovement) headlines(sums *reconciliation) {
	change := sums.closing.total() - sums.opening.total()
	m.run.Headline(m.section(), "Opening allowance", report.InMoney.Of(sums.opening.total()))
	m.run.Headline(m.section(), "Change in the allowance", report.InMoney.Of(change))
	if writtenOff := -sums.writeOff.total(); writtenOff > 0 {
		m.run.Headline(m.section(), "Written off", report.InMoney.Of(writtenOff))
		m.run.Headline(m.section(), "Change before write-offs", report.InMoney.Of(change+writtenOff))
	}
}

// What an answer may confirm.
const (
	gapIsKnown      = "the opening allowance differs from the provisions"
	writeOffsAreNew = "write-offs are those of the period"
)

func (m *allowanceMovement) warnOfGap(opening, booked float64) {
	at := m.before.Book.Header(book.Provisions)
	m.run.Log.Warnf(at, "The opening allowance is calculated as %s, but the Provisions of %s add up to %s. The movement starts from the first. Find out why they differ, and confirm the gap on Questions.",
		report.InMoney.Of(opening), m.name(), report.InMoney.Of(booked))
	m.run.Log.Ask(issue.Question{
		Place: at, Topic: "opening allowance", Text: "May the movement start from the calculated allowance, though other Provisions were booked?",
		Choices: []issue.Choice{issue.Saying("yes", issue.Confirming(gapIsKnown))},
	})
}

func (m *allowanceMovement) warnOfRepeatedWriteOffs(places []int) {
	at := m.facility(places[0]).Source.Place(book.WrittenOff)
	facilities := spelling.Counted(len(places), "facility")
	m.run.Log.Warnf(at, "Written off is the same as in the previous period for %s, and counts again. The first is in this row. If it is a running total, enter only what was written off since then.", facilities)
	m.run.Log.Ask(issue.Question{
		Place: at, Topic: "write-offs of the period", Text: fmt.Sprintf("Is Written off only what was written off in this period? It is the same as before for %s.", facilities),
		Choices: []issue.Choice{issue.Saying("yes", issue.Confirming(writeOffsAreNew))},
	})
}
