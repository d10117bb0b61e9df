package capital

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/xlsx"
)

const (
	traceName     = "Capital trace"
	notApplicable = "n/a"
	agrees        = "agrees"
	differs       = "DIFFERS"
	allAgree      = "The formulas below agree with our figures."
	tolerance     = 1e-8 // relative
)

// trace is the sheet on which a spreadsheet works one facility out again.
type trace struct {
	a *Assessment
	traced
	facility int // on which it opens

	hasFormula, hasStandardised bool // the book has such facilities

	lines  []traceLine
	values cells
}

// traced is the tables that the trace reads, as their sheets have them.
type traced struct {
	capital, legs report.Table
	unusual       unusualInputs
}

// traceLine is a row of the sheet. One with no key is a heading.
type traceLine struct {
	key, name, how string
	formula        string // "" for a constant
	format         string
	ours           string // a column of Capital
}

// tracePage gives no page for a book that is all slotted.
func (a *Assessment) tracePage(tables traced) []report.Page {
	byFormula := slices.IndexFunc(a.Legs, func(l capital.Legs) bool { return needsPD(l.Own.Approach) })
	standardised := slices.IndexFunc(a.Legs, func(l capital.Legs) bool { return l.Own.Approach == capital.Standardised })
	first := byFormula
	if first < 0 { // a facility with legs shows more of the calculation
		first = max(standardised, slices.IndexFunc(a.Legs, func(l capital.Legs) bool { return l.Own.Approach == capital.Standardised && l.Split != nil }))
	}
	if first < 0 {
		return nil
	}
	return []report.Page{{
		Name: traceName, About: "Pick a facility, and follow its calculation in live formulas beside our figures.",
		Custom: func(locate report.Locator) xlsx.Sheet {
			t := &trace{a: a, traced: tables, facility: first, hasFormula: byFormula >= 0, hasStandardised: standardised >= 0, values: make(cells)}
			t.addLines(locate)
			return t.sheet(locate)
		},
	}}
}

func (t *trace) addLines(locate report.Locator) {
	t.addInputs(locate)
	if t.hasStandardised {
		t.addStandardisedInputs(locate)
		t.addSteps("Standardised calculation", notStandardised, standardisedSteps)
	}
	if !t.hasFormula {
		return
	}
	before := t.lines
	t.lines = nil
	t.addParameters() // before the steps, which need their values
	parameterLines := t.lines
	t.lines = before
	t.addSteps("IRB calculation", notByFormula, steps)
	t.lines = append(t.lines, parameterLines...)
}

var (
	notByFormula    = condition{`AND({approach}<>"A-IRB",{approach}<>"F-IRB")`, func(c cells) bool { return !c.is("approach", "A-IRB", "F-IRB") }}
	notStandardised = condition{`{approach}<>"standardised"`, func(c cells) bool { return !c.is("approach", "standardised") }}
)

func formatOf(u report.Unit) string {
	return map[report.Unit]string{report.InPercent: "0.0000%", report.InNumbers: "0.000000", report.InYears: "0.0000", report.InMoney: "#,##0.00"}[u]
}

func (t *trace) add(line traceLine, v report.Value) {
	if v.Unit == report.Nothing || math.IsNaN(v.Number) {
		v = report.Words(notApplicable)
	}
	t.lines = append(t.lines, line)
	t.values[line.key] = v
}

// column gives the cells of a table's column, as a formula names them.
func column(locate report.Locator, table report.Table, name string) (cells string, ok bool) {
	j := slices.IndexFunc(table.Columns, func(c report.Column) bool { return c.Name == name })
	sheet, rows := locate(table.Name)
	rows.From.Col = max(j, 0)
	rows.To.Col = max(j, 0)
	return rows.On(sheet), j >= 0
}

// position finds the chosen ID, or gives 0. MATCH would take * and ? in an ID for wildcards.
func position(locate report.Locator, table report.Table) string {
	ids, _ := column(locate, table, "ID")
	_, rows := locate(table.Name)
	return fmt.Sprintf(`SUMPRODUCT(EXACT(%s,{id}&"")*(ROW(%[1]s)-%d))`, ids, rows.From.Row)
}

// ours gives the formula and the value of the facility's cell in a column of Capital.
func (t *trace) ours(locate report.Locator, name string) (string, report.Value) {
	cells, _ := column(locate, t.capital, name)
	c, _ := t.capital.Column(name)
	return fmt.Sprintf(`IF({row}=0,"n/a",IF(INDEX(%s,{row})="","n/a",INDEX(%[1]s,{row})))`, cells), c.Value(t.facility)
}

func (t *trace) addInputs(locate report.Locator) {
	t.lines = append(t.lines, traceLine{name: "Inputs"})
	t.add(traceLine{key: "row", name: "Position in Capital", how: "0 if there is no such ID", formula: position(locate, t.capital)}, report.InCounts.Of(float64(t.facility+1)))
	table := t.unusual.table(t.a.Book)
	row := slices.Index(t.unusual.facilities, int32(t.facility))
	if table.Len > 0 {
		t.add(traceLine{key: "inputRow", name: "Position in " + inputsTable, how: "0 if it has nothing unusual", formula: position(locate, table)}, report.InCounts.Of(float64(row+1)))
	}
	f := &t.a.Legs[t.facility].Own
	for _, shown := range [][3]string{{"class", "Asset class", book.ClassName(f.Class)}, {"approach", "Approach", book.ApproachName(f.Approach)}} {
		line := traceLine{key: shown[0], name: shown[1], how: "The same for the whole book"}
		if _, ok := t.capital.Column(line.name); ok {
			line.formula, _ = t.ours(locate, line.name)
			line.how = "From Capital"
		}
		t.add(line, report.Words(shown[2]))
	}
	formula, ead := t.ours(locate, "EAD")
	t.add(traceLine{key: "ead", name: "EAD", how: "From Capital", formula: formula, format: formatOf(report.InMoney)}, ead)
	for k := range inputs {
		in := &inputs[k]
		if in.scope == forFormula && !t.hasFormula || in.scope == forStandardised && !t.hasStandardised {
			continue
		}
		line := traceLine{key: in.key, name: in.name, format: formatOf(in.unit), how: "The same for the whole book"}
		v := in.show(in.usual)
		usual := strconv.FormatFloat(in.usual, 'g', -1, 64)
		if v.Unit <= report.InWords {
			usual = strconv.Quote(cmp.Or(v.Text, notApplicable))
		}
		if in.orElse != "" {
			usual, v = t.ours(locate, in.orElse)
			line.formula = usual
			line.how = "From Capital"
		}
		if cells, ok := column(locate, table, in.name); ok {
			line.formula = fmt.Sprintf(`IF({inputRow}=0,%s,IF(INDEX(%s,{inputRow})="",%[1]s,INDEX(%[2]s,{inputRow})))`, usual, cells)
			line.how = "From " + inputsTable
			if in.orElse != "" {
				line.how += ", or else from Capital"
			}
			v = cmp.Or(in.show(t.unusual.at(k, row)), v)
		}
		t.add(line, v)
	}
}

func (t *trace) addParameters() {
	t.lines = append(t.lines, traceLine{name: "Parameters of " + t.a.Rules.Regime().String()})
	byName := make(map[string]capital.Parameter)
	for _, p := range append(capital.Parameters(t.a.Rules.Regime()), t.a.Rules.Used()...) {
		byName[p.Name] = p
	}
	for _, named := range traceParameters {
		p := byName[named[1]]
		v := valueOf(p)
		t.add(traceLine{key: named[0], name: p.Name, how: p.Article, format: formatOf(v.Unit)}, v)
	}
}

// addSteps adds a calculation, which does not apply to the facilities that are outside.
func (t *trace) addSteps(heading string, outside condition, steps []step) {
	t.lines = append(t.lines, traceLine{name: heading})
	for _, s := range steps {
		formula := s.formula
		v := report.Value{}
		if !outside.holds(t.values) && (s.unless.holds == nil || !s.unless.holds(t.values)) {
			v = s.unit.Of(s.value(t.values))
		}
		if s.unless.holds != nil {
			formula = fmt.Sprintf(`IF(%s,"n/a",%s)`, s.unless.formula, formula)
		}
		formula = fmt.Sprintf(`IF(OR({row}=0,%s),"n/a",%s)`, outside.formula, formula)
		t.add(traceLine{key: s.key, name: s.name, how: s.how, formula: formula, format: formatOf(s.unit), ours: s.ours}, v)
	}
}

// check compares a step's value with ours, as its formula does.
func check(live, ours report.Value) string {
	switch {
	case live.Unit <= report.InWords:
		return ""
	case ours.Unit > report.InWords && math.Abs(live.Number-ours.Number) <= tolerance*math.Abs(ours.Number)+1e-12:
		return agrees
	}
	return differs
}

var placeholder = regexp.MustCompile(`\{\w+\}`)

func (t *trace) sheet(locate report.Locator) xlsx.Sheet {
	const cols, idRow, firstLine = 5, 2, 5
	addresses := map[string]string{"{id}": fmt.Sprintf("$B$%d", idRow+1)}
	verdict := allAgree
	for i, line := range t.lines {
		addresses["{"+line.key+"}"] = fmt.Sprintf("$B$%d", firstLine+i+1)
		if line.ours != "" {
			if _, ours := t.ours(locate, line.ours); check(t.values[line.key], ours) == differs {
				verdict = someDiffer
			}
		}
	}
	resolve := func(formula string) string {
		return placeholder.ReplaceAllStringFunc(formula, func(key string) string { return addresses[key] })
	}

	page := report.NewCanvas(44, 22, 18, 10, 52)
	page.Title(traceName, cols)
	page.Paragraph(20, "Pick a facility's ID in the yellow cell. Your spreadsheet then works out its capital from the inputs on this sheet, and compares each result with ours on the Capital sheet. Click a value to see its formula.", report.AboutStyle, cols)
	ids, _ := column(locate, t.capital, "ID")
	page.Sheet.Prompts = []xlsx.Prompt{{At: xlsx.Block(idRow, 1, 1, 1), Title: "ID", Help: "Pick a facility, or type its ID.", ChoicesFrom: ids}}
	entry := report.FigureStyle("@")
	entry.Fill = "FFF3B0"
	entry.Bold = true
	page.Line(20, text("Facility", report.SectionStyle), text(t.a.Book.Row(t.facility).Text(book.ID), entry), report.Span{
		Value: report.Words(verdict), Style: report.SectionStyle, Cols: cols - 2,
		Formula: resolve(fmt.Sprintf(`IF({row}=0,"There is no facility with this ID.",IF(%s,%q,IF(COUNTIF(D%d:D%d,%q)=0,%q,%q)))`,
			`AND(`+notByFormula.formula+`,`+notStandardised.formula+`)`, "It is slotted, so its weight comes from a table: see Capital rules.",
			firstLine+1, firstLine+len(t.lines), differs, allAgree, someDiffer)),
	})
	page.Gap()
	right := report.HeaderStyle
	right.Align = "right"
	page.Line(20, text("Step", report.HeaderStyle), text("Live value", right), text("Our figure", right), text("Check", report.HeaderStyle), text("How", report.HeaderStyle))
	page.Sheet.Frozen.Row = firstLine
	page.Sheet.Print.Portrait = true
	for _, line := range t.lines {
		t.write(page, line, locate, resolve)
	}
	return page.Finish()
}

const someDiffer = "A formula below differs from our figure."

func text(s string, style xlsx.Style) report.Span {
	return report.Span{Value: report.Words(s), Style: style}
}

func (t *trace) write(page *report.Canvas, line traceLine, locate report.Locator, resolve func(string) string) {
	if line.key == "" {
		page.Paragraph(18, line.name, report.SectionStyle, len(page.Sheet.Columns))
		return
	}
	name := report.BodyStyle
	figure := report.FigureStyle(line.format)
	how := report.BodyStyle
	name.Bold = line.ours != ""
	figure.Bold = line.ours != ""
	how.Wrap = true
	name.Wrap = true
	figure.Wrap = t.values[line.key].Unit == report.InWords // such as the name of a rule
	live := report.Span{Value: t.values[line.key], Style: figure, Formula: resolve(line.formula)}
	ours := report.Span{Style: figure}
	verdict := report.Span{Style: report.BodyStyle}
	if line.ours != "" {
		formula, v := t.ours(locate, line.ours)
		ours.Formula = resolve(formula)
		ours.Value = cmp.Or(v, report.Words(notApplicable))
		verdict.Value = report.Words(cmp.Or(check(live.Value, v), notApplicable))
		verdict.Formula = fmt.Sprintf(`IF(ISERROR(B%d),%[2]q,IF(ISNUMBER(B%[1]d),IF(ABS(B%[1]d-N(C%[1]d))<=%[3]G*ABS(N(C%[1]d))+1E-12,%[4]q,%[2]q),"n/a"))`, page.Row+1, differs, tolerance, agrees)
	}
	page.Line(0, text(line.name, name), live, ours, verdict, text(line.how, how))
}
