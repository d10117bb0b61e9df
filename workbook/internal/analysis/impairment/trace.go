package impairment

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"

	"creditsheet/calc/impairment"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/xlsx"
)

const (
	traceName     = "ECL trace"
	notApplicable = "n/a"
	agrees        = "agrees"
	differs       = "DIFFERS"
	allAgree      = "The formulas below agree with our figures."
	someDiffer    = "A formula below differs from our figure."

	relativeTolerance = 1e-8
	toleranceOfEAD    = 1e-12 // as a difference of two survival probabilities has no more digits
)

// Where things stand on the sheet, counting from 0.
const (
	idRow     = 2
	firstLine = 5
)

// trace is the sheet on which a spreadsheet works one facility's ECL out again. Each cell
// has a formula, and the value that the formula gives for the facility on which the sheet opens.
type trace struct {
	*traceInputs
	tables   traceTables
	locate   report.Locator
	opensOn  int
	page     *report.Canvas
	lines    []traceLine // below the results
	values   map[string]report.Value
	cellOf   map[string]string // the address of each line, by its key in braces
	grid     traceGrid
	outlooks []traceOutlook // by weighted scenario
}

type traceTables struct{ results, inputs, terms, schedules report.Table }

// traceLine is a row with one figure. One with no key is a heading.
type traceLine struct {
	key, name, how string
	formula        string // "" for a constant
	unit           report.Unit
}

// tracePages gives the trace, and the tables that it reads.
func (a *Assessment) tracePages(results report.Table) []report.Page {
	inputs := a.newTraceInputs()
	tables := traceTables{results: results, inputs: inputs.table(), terms: inputs.terms(), schedules: inputs.scheduleTable()}
	pages := []report.Page{{
		Name: traceName, About: "Pick a facility, and follow its ECL step by step in live formulas beside our figures.",
		Custom: func(locate report.Locator) xlsx.Sheet {
			t := &trace{traceInputs: inputs, tables: tables, locate: locate, opensOn: a.mostTelling(), values: make(map[string]report.Value)}
			return t.sheet()
		},
	}}
	for _, table := range []report.Table{tables.inputs, tables.terms, tables.schedules} {
		if table.Len > 0 {
			pages = append(pages, report.Page{Tables: []report.Table{table}})
		}
	}
	return pages
}

// mostTelling gives the facility with the largest ECL that is summed over steps, or else the first.
func (a *Assessment) mostTelling() int {
	best := 0
	for i := range a.Results {
		if a.hasSteps(i) && (!a.hasSteps(best) || a.Results[i].ECL > a.Results[best].ECL) {
			best = i
		}
	}
	return best
}

// column gives the cells of a table's column, as a formula names them.
func (t *trace) column(table report.Table, name string) string {
	j := slices.IndexFunc(table.Columns, func(c report.Column) bool { return c.Name == name })
	sheet, rows := t.locate(table.Name)
	rows.From.Col = j
	rows.To.Col = j
	return rows.On(sheet)
}

// lastPosition gives the formula for the last row of a table whose first column is some text, or 0. MATCH would take * and ? for wildcards.
func (t *trace) lastPosition(table report.Table, text string) string {
	_, rows := t.locate(table.Name)
	return fmt.Sprintf(`SUMPRODUCT(MAX(EXACT(%s,%s&"")*(ROW(%[1]s)-%[3]d)))`, t.column(table, table.Columns[0].Name), text, rows.From.Row)
}

// lookUp gives the formula and the value of the facility's cell in a table that has a row for each facility.
func (t *trace) lookUp(table report.Table, name string) (string, report.Value) {
	c, _ := table.Column(name)
	formula := fmt.Sprintf(`IF({row}=0,"n/a",IF(INDEX(%s,{row})="","n/a",INDEX(%[1]s,{row})))`, t.column(table, name))
	v := c.Value(t.opensOn)
	if v.Unit == report.Nothing || math.IsNaN(v.Number) {
		v = report.Words(notApplicable)
	}
	return formula, v
}

func (t *trace) add(line traceLine, v report.Value) {
	t.lines = append(t.lines, line)
	t.values[line.key] = v
}

// number gives a line's value, which is 0 if it is text or the book has no such line, as N() does.
func (t *trace) number(key string) float64 { return t.values[key].Number }

func (t *trace) has(key string) bool { return t.values[key].Unit > report.InWords }

func (t *trace) is(key, text string) bool { return t.values[key].Text == text }

func (t *trace) addInputs() {
	t.lines = append(t.lines, traceLine{name: "Inputs, from the sheets ECL and " + inputsTable})
	position := traceLine{key: "row", name: "Position on those sheets", how: "0 if there is no such ID", formula: t.lastPosition(t.tables.results, "{id}"), unit: report.InCounts}
	t.add(position, report.InCounts.Of(float64(t.opensOn+1)))
	for _, line := range []traceLine{
		{key: "stage", name: "Stage"},
		{key: "reason", name: "Stage reason"},
		{key: "gross", name: "Gross amount", how: "What is drawn today", unit: report.InMoney},
		{key: "ead", name: "EAD", how: "With what is expected to be drawn by default", unit: report.InMoney},
		{key: "overlay", name: "Overlay", unit: report.InMoney},
	} {
		var v report.Value
		line.formula, v = t.lookUp(t.tables.results, line.name)
		t.add(line, v)
	}
	for _, in := range traceColumns {
		if _, has := t.tables.inputs.Column(in.name); has {
			formula, v := t.lookUp(t.tables.inputs, in.name)
			t.add(traceLine{key: in.key, name: in.name, how: in.how, formula: formula, unit: in.unit}, v)
		}
	}
}

func (t *trace) addSettings() {
	m := t.a.Method
	t.lines = append(t.lines, traceLine{name: "Settings"})
	t.add(traceLine{key: "standard", name: standard.Name}, report.Words(t.a.standardName()))
	t.add(traceLine{key: "discounts", name: discounting.Name}, report.Words(report.YesNo(!m.Undiscounted)))
	t.add(traceLine{key: "perYear", name: "Steps in a year", unit: report.InCounts}, report.InCounts.Of(float64(m.StepsPerYear)))
	t.add(traceLine{key: "r", name: cycleCorrelation.Name, unit: report.InPercent}, report.InPercent.Of(t.a.Economy.Correlation))
	t.add(traceLine{key: "haircut", name: saleDiscount.Name, unit: report.InPercent}, report.InPercent.Of(m.SaleDiscount))
	t.add(traceLine{key: "wait", name: yearsToSell.Name, unit: report.InYears}, report.InYears.Of(m.YearsToSell))
}

func (t *trace) addWorkings() {
	m := t.a.Method
	t.lines = append(t.lines, traceLine{name: "Workings"})
	steps := 0.0
	if t.is("basis", overSteps) {
		steps = max(1, math.Ceil(t.number("life")*t.number("perYear")-1e-9))
	}
	t.add(traceLine{key: "steps", name: "Steps", how: "The last one ends with the life", unit: report.InCounts, formula: `IF({basis}="steps",MAX(1,ROUNDUP({life}*{perYear}-1E-9,0)),0)`},
		report.InCounts.Of(steps))
	t.add(traceLine{key: "short", name: "Takes the 12-month ECL", formula: `IF(AND({stage}="Stage 1",{standard}<>"CECL"),"yes","no")`},
		report.Words(report.YesNo(t.is("stage", impairment.Stage1.String()) && !m.CECL)))
	rate := t.number("eir")
	if m.Undiscounted {
		rate = 0
	}
	t.add(traceLine{key: "i", name: "Discount rate", unit: report.InPercent, formula: `IF({discounts}="yes",N({eir}),0)`}, report.InPercent.Of(rate))
	t.add(traceLine{key: "sale", name: "Proceeds of a unit of collateral", how: "After the sale discount, and discounted over the years to sell", unit: report.InNumbers, formula: `(1-{haircut})*(1+{i})^(-{wait})`},
		report.InNumbers.Of((1-m.SaleDiscount)*math.Pow(1+rate, -m.YearsToSell)))
	terms := traceLine{key: "terms", name: "First row on " + termsTable, how: "0 if the facility has a one-year PD alone", unit: report.InCounts}
	if len(t.sources) > 0 {
		terms.formula = fmt.Sprintf(`IF({source}="n/a",0,%s-%d)`, t.lastPosition(t.tables.terms, "{source}"), len(t.weighted)-1)
	}
	t.add(terms, report.InCounts.Of(max(float64(int(t.sourceOf[t.opensOn])*len(t.weighted)+1), 0)))
}

var placeholder = regexp.MustCompile(`\{\w+\}`)

// resolve puts addresses in place of keys. An input that no facility of the book has is the text n/a.
func (t *trace) resolve(formula string) string {
	return placeholder.ReplaceAllStringFunc(formula, func(key string) string { return cmp.Or(t.cellOf[key], `"n/a"`) })
}

func (t *trace) sheet() xlsx.Sheet {
	t.addInputs()
	t.addSettings()
	t.addWorkings()
	const resultLines = 1 + 7 // a heading, and the figures of results
	t.cellOf = map[string]string{"{id}": fmt.Sprintf("$B$%d", idRow+1)}
	for k, line := range t.lines {
		t.cellOf["{"+line.key+"}"] = fmt.Sprintf("$B$%d", firstLine+resultLines+k+1)
	}
	t.layOut(firstLine + resultLines + len(t.lines))
	t.workOut()
	results := t.results()

	t.page = report.NewCanvas(append([]float64{34, 22}, slices.Repeat([]float64{16}, t.grid.cols-2)...)...)
	t.writeHead(results)
	t.heading("Results")
	for _, result := range results {
		t.writeResult(result)
	}
	for _, line := range t.lines {
		t.writeLine(line)
	}
	t.writeScenarios()
	t.writeYears()
	t.writeSteps()
	return t.page.Finish()
}

// lineCols is how many columns a line takes: its name, two figures, the check, and how it is worked out.
const lineCols = 9

func (t *trace) writeHead(results []traceResult) {
	page := t.page
	page.Title(traceName, lineCols)
	page.Paragraph(20, "Pick a facility's ID in the yellow cell. Your spreadsheet then works out its ECL from the inputs, year by year and step by step further down, and compares the results with ours. Click a value to see its formula.", report.AboutStyle, lineCols)
	page.Sheet.Prompts = []xlsx.Prompt{{At: xlsx.Block(idRow, 1, 1, 1), Title: "ID", Help: "Pick a facility, or type its ID.", ChoicesFrom: t.column(t.tables.results, "ID")}}
	entry := report.FigureStyle("@")
	entry.Fill = "FFF3B0"
	entry.Bold = true
	verdict := allAgree
	if slices.ContainsFunc(results, func(r traceResult) bool { return t.check(r) == differs }) {
		verdict = someDiffer
	}
	page.Line(20, text("Facility", report.SectionStyle), text(t.a.Book.Facilities[t.opensOn].ID, entry), report.Span{
		Value: report.Words(verdict), Style: report.SectionStyle, Cols: lineCols - 2,
		Formula: t.resolve(fmt.Sprintf(`IF({row}=0,"There is no facility with this ID.",IF(COUNTIF(D%d:D%d,%q)=0,%q,%q))`, firstLine+2, firstLine+1+len(results), differs, allAgree, someDiffer)),
	})
	page.Gap()
	how := text("How", report.HeaderStyle)
	how.Cols = lineCols - 4
	page.Line(20, text("Figure", report.HeaderStyle), header("Live value"), header("Our figure"), text("Check", report.HeaderStyle), how)
	page.Sheet.Frozen.Row = idRow + 1
}

func text(s string, style xlsx.Style) report.Span {
	return report.Span{Value: report.Words(s), Style: style}
}

func header(name string) report.Span {
	right := report.HeaderStyle
	right.Align = "right"
	return text(name, right)
}

var formats = map[report.Unit]string{report.InPercent: "0.0000%", report.InNumbers: "0.000000", report.InYears: "0.0000", report.InMoney: "#,##0.00", report.InCounts: "0"}

func (t *trace) cell(unit report.Unit, formula string, v report.Value) report.Span {
	return report.Span{Value: v, Formula: t.resolve(formula), Style: report.FigureStyle(formats[unit])}
}

func (t *trace) heading(name string) { t.page.Paragraph(18, name, report.SectionStyle, lineCols) }

func remark(how string) report.Span {
	return report.Span{Value: report.Words(how), Style: report.BodyStyle, Cols: lineCols - 4}
}

func (t *trace) writeLine(line traceLine) {
	if line.key == "" {
		t.heading(line.name)
		return
	}
	empty := report.Span{Style: report.BodyStyle}
	t.page.Line(0, text(line.name, report.BodyStyle), t.cell(line.unit, line.formula, t.values[line.key]), empty, empty, remark(line.how))
}

// traceResult is a figure of the table ECL, worked out again.
type traceResult struct {
	name, how, formula string
	unit               report.Unit
	live               float64 // NaN if it does not apply
}

// check compares a result with ours, as its formula does.
func (t *trace) check(r traceResult) string {
	_, ours := t.lookUp(t.tables.results, r.name)
	switch {
	case math.IsNaN(r.live):
		return notApplicable
	case math.Abs(r.live-ours.Number) <= relativeTolerance*math.Abs(ours.Number)+toleranceOfEAD*t.scaleOf(r.unit):
		return agrees
	}
	return differs
}

func (t *trace) scaleOf(unit report.Unit) float64 {
	if unit == report.InMoney {
		return t.number("ead")
	}
	return 1
}

func (t *trace) writeResult(r traceResult) {
	scale := "1"
	if r.unit == report.InMoney {
		scale = "{ead}"
	}
	live := t.cell(r.unit, `IF({row}=0,"n/a",`+r.formula+`)`, orNotApplicable(r.unit, r.live))
	live.Style.Bold = true
	formula, v := t.lookUp(t.tables.results, r.name)
	verdict := text(t.check(r), report.BodyStyle)
	verdict.Formula = t.resolve(fmt.Sprintf(`IF(ISERROR(B%d),%[2]q,IF(ISNUMBER(B%[1]d),IF(ABS(B%[1]d-N(C%[1]d))<=%[3]G*ABS(N(C%[1]d))+%[4]G*%[5]s,%[6]q,%[2]q),"n/a"))`,
		t.page.Row+1, differs, relativeTolerance, toleranceOfEAD, scale, agrees))
	t.page.Line(0, text(r.name, report.BodyStyle), live, t.cell(r.unit, formula, v), verdict, remark(r.how))
}

func orNotApplicable(unit report.Unit, x float64) report.Value {
	if math.IsNaN(x) {
		return report.Words(notApplicable)
	}
	return unit.Of(x)
}
