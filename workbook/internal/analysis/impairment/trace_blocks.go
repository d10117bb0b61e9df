package impairment

import (
	"fmt"
	"strings"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/xlsx"
)

// The columns of the block of scenarios.
const (
	colWeight = iota + 1
	colOneYearPD
	colLifetimePD
	colTwelveMonth
	colLifetime
	colUndrawn
)

// The columns that each scenario has in the block of years, after the one column Year.
const (
	colFactor = iota
	colExplained
	colIndex
	colPD
	colSurvival
	colsPerYear
)

// The columns that each scenario has in the block of steps, after those that all share.
const (
	colStepSurvival = iota
	colSaleIndex
	colLGD
	colLoss
	colsPerStep

	colUndrawnShare = 5 // column F
	sharedStepCols  = 8 // columns A to H
)

// traceGrid is where the three blocks stand. Each row is the block's first of figures, counting from 0.
type traceGrid struct {
	scenarioRow, yearRow, stepRow int
	scenarios, years, steps, cols int // the years do not count year 0
}

func (t *trace) layOut(firstFree int) {
	g := &t.grid
	g.scenarios = len(t.weighted)
	g.years = t.years
	for _, s := range t.weighted {
		g.years = max(g.years, len(t.a.Economy.Path(t.a.Economy.scenario(s))))
	}
	g.steps = t.years * t.a.Method.StepsPerYear
	g.cols = max(lineCols, 1+colsPerYear*g.scenarios, sharedStepCols+colsPerStep*g.scenarios)
	const above = 3 // a gap, a heading and a header; the later blocks also name the scenarios
	g.scenarioRow = firstFree + above
	g.yearRow = g.scenarioRow + g.scenarios + above + 1
	g.stepRow = g.yearRow + g.years + 1 + above + 1
}

func address(row, col int) string { return xlsx.Ref{Row: row, Col: col}.String() }

func (g *traceGrid) ofScenarios(col int) string {
	return xlsx.Block(g.scenarioRow, col, g.scenarios, 1).Fixed()
}

func yearCol(scenario, col int) int { return 1 + colsPerYear*scenario + col }

func stepCol(scenario, col int) int { return sharedStepCols + colsPerStep*scenario + col }

func (g *traceGrid) ofYears(scenario, col int) string {
	return xlsx.Block(g.yearRow, yearCol(scenario, col), g.years+1, 1).Fixed()
}

func (g *traceGrid) ofSteps(col, steps int) string {
	return xlsx.Block(g.stepRow, col, steps, 1).Fixed()
}

// indexAt gives the formula for a scenario's collateral index at a time, which is linear between the ends of years.
func (g *traceGrid) indexAt(scenario int, years string) string {
	atEnd := func(later int) string {
		return fmt.Sprintf("INDEX(%s,MIN(INT(%s)+%d,%d))", g.ofYears(scenario, colIndex), years, later+1, g.years+1)
	}
	return fmt.Sprintf("(%s+MOD(%s,1)*(%s-%[1]s))", atEnd(0), years, atEnd(1))
}

func lgdFormula(exposure, index string) string {
	return fmt.Sprintf(`IF(ISNUMBER({unsecured}),IF(%s=0,0,{unsecured}*MAX(0,1-(N({financial})+N({other})*%s*{sale})/%[1]s)),N({lgd}))`, exposure, index)
}

// results lists the figures of the table ECL. They stand in column B, from the row after firstLine.
func (t *trace) results() []traceResult {
	weighted := func(name string, unit report.Unit, col int, of func(*traceOutlook) float64) traceResult {
		cells := t.grid.ofScenarios(col)
		return traceResult{
			name: name, how: "Weighted over the scenarios below", unit: unit, live: t.weightedSum(of),
			formula: fmt.Sprintf(`IF(ISTEXT(INDEX(%s,1)),"n/a",SUMPRODUCT(%s,%[1]s))`, cells, t.grid.ofScenarios(colWeight)),
		}
	}
	var results []traceResult
	add := func(r traceResult) (cell string) {
		results = append(results, r)
		return address(firstLine+len(results), 1)
	}
	add(weighted("One-year PD", report.InPercent, colOneYearPD, func(o *traceOutlook) float64 { return o.oneYearPD }))
	add(weighted("Lifetime PD", report.InPercent, colLifetimePD, func(o *traceOutlook) float64 { return o.lifetimePD }))
	twelveMonth := weighted("12-month ECL", report.InMoney, colTwelveMonth, func(o *traceOutlook) float64 { return o.twelveMonth })
	lifetime := weighted("Lifetime ECL", report.InMoney, colLifetime, func(o *traceOutlook) float64 { return o.lifetime })
	ecl := traceResult{name: "ECL", how: "The one of the two that the stage takes, less any Origination ECL", unit: report.InMoney, live: lifetime.live - t.number("priced")}
	if t.is("short", "yes") {
		ecl.live = twelveMonth.live
	}
	twelveMonthCell := add(twelveMonth)
	lifetimeCell := add(lifetime)
	ecl.formula = fmt.Sprintf(`IF({short}="yes",%s,%s-N({priced}))`, twelveMonthCell, lifetimeCell)
	eclCell := add(ecl)
	add(weighted("Undrawn ECL", report.InMoney, colUndrawn, func(o *traceOutlook) float64 { return o.undrawn }))
	add(traceResult{name: "Allowance", how: "ECL and Overlay", unit: report.InMoney, formula: eclCell + "+{overlay}", live: ecl.live + t.number("overlay")})
	return results
}

func headers(first string, others ...string) []report.Span {
	spans := []report.Span{text(first, report.HeaderStyle)}
	for _, name := range others {
		spans = append(spans, header(name))
	}
	return spans
}

// writeHeaders heads a block that has some shared columns, and then the same few for each scenario.
func (t *trace) writeHeaders(heading string, shared []report.Span, ofScenario ...string) {
	t.page.Gap()
	t.page.Paragraph(18, heading, report.SectionStyle, len(shared)+len(ofScenario)*len(t.outlooks))
	centred := report.HeaderStyle
	centred.Align = "center"
	centred.Indent = 0
	centred.Rule = "FFFFFF"
	names := []report.Span{{Style: report.HeaderStyle, Cols: len(shared)}}
	for i := range t.outlooks {
		names = append(names, report.Span{Value: report.Words(t.outlooks[i].Name), Style: centred, Cols: len(ofScenario)})
		for _, name := range ofScenario {
			shared = append(shared, header(name))
		}
	}
	t.page.Line(20, names...)
	t.page.Line(20, shared...)
}

func (t *trace) writeScenarios() {
	g := &t.grid
	t.page.Gap()
	t.heading("By scenario: the sums of the steps below, or the loss of a default today")
	t.page.Line(20, headers("Scenario", "Weight", "One-year PD", "Lifetime PD", "12-month ECL", "Lifetime ECL", "Undrawn ECL")...)
	perYear := t.a.Method.StepsPerYear
	for s := range t.outlooks {
		o := &t.outlooks[s]
		pd := func(formula string, x float64) report.Span {
			return t.cell(report.InPercent, `IF({basis}="steps",`+formula+`,IF({basis}="impaired",1,"n/a"))`, orNotApplicable(report.InPercent, x))
		}
		money := func(overSteps, today string, x float64) report.Span {
			return t.cell(report.InMoney, fmt.Sprintf(`IF({basis}="steps",%s,%s)`, overSteps, today), report.InMoney.Of(x))
		}
		losses := func(steps int) string { return g.ofSteps(stepCol(s, colLoss), steps) }
		undrawn := func(steps int) string {
			return fmt.Sprintf("SUMPRODUCT(%s,%s)", losses(steps), g.ofSteps(colUndrawnShare, steps))
		}
		today := address(t.page.Row, colTwelveMonth)
		t.page.Line(0, text(o.Name, report.BodyStyle), t.cell(report.InPercent, "", report.InPercent.Of(o.Weight)),
			pd(address(g.yearRow+1, yearCol(s, colPD)), o.oneYearPD),
			pd(fmt.Sprintf("1-INDEX(%s,{steps})", g.ofSteps(stepCol(s, colStepSurvival), g.steps)), o.lifetimePD),
			money("SUM("+losses(perYear)+")", `IF(ISNUMBER({individual}),{individual},N({ead})*IF({basis}="impaired",`+lgdFormula("{ead}", g.indexAt(s, "{wait}"))+`,N({rate})))`, o.twelveMonth),
			money("SUM("+losses(g.steps)+")", today, o.lifetime),
			money(fmt.Sprintf(`IF({short}="yes",%s,%s)`, undrawn(perYear), undrawn(g.steps)), `IF(N({ead})=0,0,`+today+`*(1-{gross}/{ead}))`, o.undrawn))
	}
}

// nothing is what a formula gives where its row does not apply.
var nothing = report.Words("")

func (t *trace) writeYears() {
	t.writeHeaders("By year: an Own PD is shifted to N((G(PD) + sqrt(correlation) x Factor) / sqrt(1 - correlation x Explained share))",
		headers("Year"), "Factor", "Explained share", "Collateral index", "PD of a survivor", "Survival to its end")
	for y := range t.grid.years + 1 {
		spans := []report.Span{{Value: report.InCounts.Of(float64(y)), Style: report.BodyStyle}}
		for s := range t.outlooks {
			spans = append(spans, t.yearCells(s, y)...)
		}
		t.page.Line(0, spans...)
	}
}

func (t *trace) yearCells(s, y int) []report.Span {
	o := &t.outlooks[s]
	constant := func(unit report.Unit, applies bool, x float64) report.Span {
		return t.cell(unit, "", figure(unit, applies, x))
	}
	cells := []report.Span{
		colFactor:    constant(report.InNumbers, y > 0, o.years[y].Factor),
		colExplained: constant(report.InPercent, y > 0, o.years[y].Explained),
		colIndex:     constant(report.InNumbers, true, o.years[y].Index),
		colPD:        constant(report.InPercent, false, 0),
		colSurvival:  constant(report.InPercent, y == 0, 1),
	}
	if y == 0 || y > t.years {
		return cells
	}
	at := func(col int) string { return address(t.page.Row, yearCol(s, col)) }
	pd := fmt.Sprintf(`IF(OR(N({pd})=0,N({pd})=1),N({pd}),NORMSDIST((NORMSINV(N({pd}))+SQRT({r})*%s)/SQRT(1-{r}*%s)))`, at(colFactor), at(colExplained))
	if len(t.sources) > 0 {
		takesOwn := "{terms}=0"
		if y == 1 {
			takesOwn = "ISNUMBER({pd})"
		}
		pd = fmt.Sprintf(`IF(%s,%s,INDEX(%s,{terms}+%d))`, takesOwn, pd, t.column(t.tables.terms, yearColumn(y-1)), s)
	}
	live := func(formula string, values []float64) report.Span {
		v := nothing
		if values != nil {
			v = report.InPercent.Of(values[y])
		}
		return t.cell(report.InPercent, `IF({basis}="steps",`+formula+`,"")`, v)
	}
	cells[colPD] = live(pd, o.pds)
	cells[colSurvival] = live(fmt.Sprintf("%s*(1-%s)", address(t.page.Row-1, yearCol(s, colSurvival)), at(colPD)), o.survivals)
	return cells
}

// balanceFormula gives what is drawn in the step of row #, which runs from B# to C#.
func (t *trace) balanceFormula() string {
	formula := `IF({repayment}="bullet",{gross},IF(OR({repayment}="linear",{eir}=0),{gross}*(1-B#/{life}),{gross}*(1-(1+{eir})^(B#-{life}))/(1-(1+{eir})^(-{life}))))`
	if len(t.schedules) == 0 {
		return formula
	}
	passed := fmt.Sprintf(`SUMPRODUCT(--(INDEX(%s,{first}):INDEX(%[1]s,{first}+{rows}-1)<(B#+C#)/2))`, t.column(t.tables.schedules, "Time"))
	return fmt.Sprintf(`IF({repayment}="schedule",IF(%s=0,{gross},INDEX(%s,{first}+%[1]s-1)),%[3]s)`, passed, t.column(t.tables.schedules, "Balance"), formula)
}

func (t *trace) writeSteps() {
	heading := "By step: Loss = fall in Survival x Not prepaid x Exposure x LGD x Discount factor"
	if t.printedSteps() < t.grid.steps {
		heading += fmt.Sprintf(". Only the first %d steps are printed", t.printedSteps())
	}
	t.writeHeaders(heading,
		headers("Step", "From (years)", "To (years)", "Balance", "Exposure", "Undrawn share", "Not prepaid", "Discount factor"),
		"Survival", "Index at the sale", "LGD", "Loss")
	balance := t.balanceFormula()
	for k := 1; k <= t.grid.steps; k++ {
		t.page.Line(0, t.stepCells(k, balance)...)
	}
	t.page.Sheet.Print.Areas = t.printAreas()
}

// printedSteps covers the life of the facility on which the sheet opens. The rows for longer lives would print as blank pages.
func (t *trace) printedSteps() int {
	const fewest = 36
	return min(max(int(t.number("steps")), fewest), t.grid.steps)
}

// printAreas has the blocks of years and of steps print in parts, as each is too wide for a page:
// first the shared columns with the first scenarios, and then the other scenarios.
func (t *trace) printAreas() []xlsx.Range {
	const heads = 3 // a heading, the scenarios' names and a header
	const scenariosPerPage = 2
	g := &t.grid
	t.page.Sheet.Print.TitleCols = 1
	areas := []xlsx.Range{xlsx.Block(0, 0, g.yearRow-heads-1, lineCols)}
	addBlock := func(firstRow, rows, onFirstPage int, col func(scenario, col int) int) {
		end := min(onFirstPage, g.scenarios)
		areas = append(areas, xlsx.Block(firstRow-heads, 0, rows+heads, col(end, 0)))
		for from := end; from < g.scenarios; from += scenariosPerPage {
			to := min(from+scenariosPerPage, g.scenarios)
			areas = append(areas, xlsx.Block(firstRow-heads+1, col(from, 0), rows+heads-1, col(to, 0)-col(from, 0)))
		}
	}
	addBlock(g.yearRow, g.years+1, scenariosPerPage, yearCol)
	addBlock(g.stepRow, t.printedSteps(), 1, stepCol)
	return areas
}

func (t *trace) stepCells(k int, balance string) []report.Span {
	g := &t.grid
	applies := k <= int(t.number("steps"))
	var step traceStep
	if applies {
		step = t.step(k)
	}
	live := func(unit report.Unit, formula string, x float64) report.Span {
		v := nothing
		if applies {
			v = unit.Of(x)
		}
		span := t.cell(unit, strings.ReplaceAll(fmt.Sprintf(`IF(%d>{steps},"",%s)`, k, formula), "#", fmt.Sprint(t.page.Row+1)), v)
		span.Style.Rule = ""
		return span
	}
	cells := []report.Span{
		live(report.InCounts, fmt.Sprint(k), float64(k)),
		live(report.InYears, "(A#-1)/{perYear}", step.from),
		live(report.InYears, "IF(A#={steps},{life},A#/{perYear})", step.to),
		live(report.InMoney, balance, step.balance),
		live(report.InMoney, "D#+({ead}-{gross})", step.exposure),
		live(report.InPercent, "IF(E#=0,0,({ead}-{gross})/E#)", step.undrawnShare),
		live(report.InPercent, "IF(B#=0,1,(1-N({prepayment}))^B#)", step.kept),
		live(report.InNumbers, "(1+{i})^(-C#)", step.discount),
	}
	cells[0].Style.Align = "left"
	y := (k - 1) / t.a.Method.StepsPerYear
	for s := range t.outlooks {
		var l traceLoss
		if applies {
			l = t.outlooks[s].steps[k-1]
		}
		at := func(col int) string { return address(t.page.Row, stepCol(s, col)) }
		before := "1"
		if k > 1 {
			before = address(t.page.Row-1, stepCol(s, colStepSurvival))
		}
		survival := fmt.Sprintf("%s*(1-%s)^(C#-%d)", address(g.yearRow+y, yearCol(s, colSurvival)), address(g.yearRow+y+1, yearCol(s, colPD)), y)
		cells = append(cells,
			live(report.InPercent, survival, l.survival),
			live(report.InNumbers, g.indexAt(s, "C#+{wait}"), l.index),
			live(report.InPercent, lgdFormula("E#", at(colSaleIndex)), l.lgd),
			live(report.InMoney, fmt.Sprintf("(%s-%s)*G#*E#*%s*H#", before, at(colStepSurvival), at(colLGD)), l.loss))
	}
	return cells
}
