package returns_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/capital"
)

// readEBA reads one of the EBA's lists, which are not part of the project, as records by header.
func readEBA(t *testing.T, name string) (records []map[string]string) {
	t.Helper()
	content, err := os.ReadFile("../../../../../shared/outside/eba-4.2/" + name)
	if err != nil {
		t.Skip("the EBA's files in ../shared/outside are absent")
	}
	lines, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range lines[1:] {
		record := make(map[string]string)
		for i, header := range lines[0] {
			record[header] = line[i]
		}
		records = append(records, record)
	}
	return records
}

// oldSheets gives the members of framework 4.2 for the sheet numbers of release 3.0.1, from 1.
var oldSheets = map[string][]string{
	"C 07": strings.Fields("qx01 qx16 qx23 qx22 qx21 qx20 qx19 qx2036+qx2037+qx17 qx26 qx2038 qx12 qx2050 qx13 qx18 qx14 qx1 qx25"),
	"C 08": strings.Fields("qx2023 qx2022 qx2021 qx2020 none qx2018 qx2079 qx2080 qx2015 qx2014 qx2013 qx2012 qx2011 qx2010 qx2009 qx2008 qx2007"),
}

// amendments add to an old rule the rows and columns that CRR3 brought.
var amendments = map[string]string{
	"v0204_m": "+ {r0035, c0010}",
	"v0308_m": "- 0.9 * {c0165} - 0.6 * {c0175} - {c0195}",
	"v1659_m": "- 0.9 * {c0165} - 0.6 * {c0175} - {c0195}",
	"v0312_m": newWeights,
	"v0313_m": newWeights,
	"v6364_m": "+ {c0165} + {c0175} + {c0195}",
	"v6052_m": "+ {r0012} + {r0013}",
	"v2245_h": "- {r0070} + {r0095}",
}

const newWeights = "+ {r0185} + {r0195} + {r0196} + {r0205} + {r0225} + {r0226} + {r0231} + {r0232} + {r0235} + {r0265}"

// notApplying are the rules that do not hold, each with the reason.
var notApplying = map[string]string{
	"v4769_m": smesAreMemo, "v4770_m": smesAreMemo, "v0425_m": smesAreMemo, "v0426_m": smesAreMemo, "v0428_m": smesAreMemo,
	"e4894_n": newWeight, "e4896_n": newWeight, "e4897_n": newWeight,
	"v0150_h": typedByBank, "v4738_h": typedByBank,
}

const (
	smesAreMemo = "CRR3 keeps SMEs among other corporates, and shows them again on a memo sheet"
	newWeight   = "CRR3 gives the class a weight that it could not have before"
	typedByBank = "the bank types the parts of market and settlement risk"
)

// beforeMismatch are the rules that hold only for a book with no currency mismatch, which came with CRR3.
var beforeMismatch = []string{"v0329_m", "v0407_m"}

// ebaCell is a cell as a rule names it. sheet is the ending of a member, or several joined by +.
type ebaCell struct{ table, row, column, sheet string }

// ebaReturn evaluates rules on a return's figures, knowing nothing of how they came about.
type ebaReturn struct {
	figures map[ebaCell]float64        // by form, not by table
	sheets  map[string][]string        // by form
	cells   map[string]map[string]bool // by table: its open cells as "row/column"
	rows    map[string][]string        // by table
	columns map[string][]string
	parts   map[string][]string // of each reference that was met

	hasData, lacksData bool // of the rule that is being evaluated
}

func formOf(table string) string { return table[:len("C 08.01")] }

var (
	cellForm = regexp.MustCompile(`\{([^{}]*)\}`)
	percent  = regexp.MustCompile(`([\d.]+)%`)
	equals   = regexp.MustCompile(`([^<>=!])=([^=])`)
	partForm = regexp.MustCompile(`C \d\d\.\d\d(\.[a-z])?|r(\d{4}|NNN)|c\d{4}|s\d{4}(-\d{4})?|CEG`)
)

// value adds up the cells that a reference names. at gives what the reference leaves out.
func (e *ebaReturn) value(reference string, at ebaCell) (sum float64) {
	if e.parts[reference] == nil {
		e.parts[reference] = partForm.FindAllString(reference, -1)
	}
	for _, part := range e.parts[reference] {
		switch {
		case part == "CEG":
			at.sheet = "qx2014"
		case part[0] == 'C':
			at.table = part
		case part[0] == 'r':
			at.row = part[1:]
		case part[0] == 'c':
			at.column = part[1:]
		default:
			from, _ := strconv.Atoi(part[1:5])
			to, _ := strconv.Atoi(part[len(part)-4:])
			at.sheet = strings.Join(oldSheets[at.table[:4]][from-1:to], "+")
		}
	}
	rows := []string{at.row}
	if at.row == "NNN" {
		rows = e.rows[at.table]
	}
	found := false
	for sheet := range strings.SplitSeq(at.sheet, "+") {
		for _, row := range rows {
			x, has := e.figures[ebaCell{formOf(at.table), row, at.column, sheet}]
			sum += x
			found = found || has
		}
	}
	e.hasData = e.hasData || found
	e.lacksData = e.lacksData || !found
	return sum
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func (e *ebaReturn) evaluate(node ast.Expr, at ebaCell) float64 {
	switch n := node.(type) {
	case *ast.ParenExpr:
		return e.evaluate(n.X, at)
	case *ast.UnaryExpr:
		return e.evaluate(n.X, at)
	case *ast.BasicLit:
		if n.Kind == token.STRING {
			return e.value(n.Value, at)
		}
		x, _ := strconv.ParseFloat(n.Value, 64)
		return x
	case *ast.CallExpr:
		x := e.evaluate(n.Args[0], at)
		last := e.evaluate(n.Args[len(n.Args)-1], at)
		return map[string]float64{"sum": x, "abs": math.Abs(x), "max": max(x, last), "implies": truth(x == 0 || last != 0)}[n.Fun.(*ast.Ident).Name]
	}
	n := node.(*ast.BinaryExpr)
	x := e.evaluate(n.X, at)
	y := e.evaluate(n.Y, at)
	isSame := math.Abs(x-y) <= 1e-6+1e-11*math.Abs(y)
	switch n.Op {
	case token.ADD:
		return x + y
	case token.SUB:
		return x - y
	case token.MUL, token.LAND:
		return x * y
	case token.QUO:
		return x / y
	case token.EQL:
		return truth(isSame)
	case token.NEQ:
		return truth(!isSame)
	case token.GTR:
		return truth(x > y)
	case token.LEQ:
		return truth(x < y || isSame)
	}
	return truth(n.Op == token.GEQ && (x > y || isSame))
}

// asGo rewrites a formula as an expression of Go, with each reference as a string.
func asGo(formula string) string {
	formula = strings.NewReplacer("[CEG=eba_GA:x1]", "CEG", " and ", " && ", "empty", "0").Replace(formula)
	formula = cellForm.ReplaceAllString(formula, `"$1"`)
	formula = equals.ReplaceAllString(percent.ReplaceAllString(formula, "($1/100)"), "$1==$2")
	if condition, found := strings.CutPrefix(formula, "if "); found {
		return "implies(" + strings.Replace(condition, " then ", ", ", 1) + ")"
	}
	return formula
}

// scope gives the cells to which a rule applies.
func (e *ebaReturn) scope(rule map[string]string, table string) (cells []ebaCell) {
	axis := func(listed string, all []string) []string {
		if listed == "all" {
			return all
		}
		return strings.Split(listed, ";")
	}
	sheets := axis(rule["sheets"], e.sheets[formOf(table)])
	for i := 0; i < len(sheets) && rule["sheets"] != "all" && rule["sheets"] != ""; i++ {
		number, _ := strconv.Atoi(sheets[i])
		sheets[i] = oldSheets[table[:4]][number-1]
	}
	for _, sheet := range sheets {
		for _, row := range axis(rule["rows"], e.rows[table]) {
			for _, column := range axis(rule["columns"], e.columns[table]) {
				cells = append(cells, ebaCell{table, row, column, sheet})
			}
		}
	}
	return cells
}

func newEBAReturn(p prepared, dictionary []map[string]string) *ebaReturn {
	e := &ebaReturn{
		figures: make(map[ebaCell]float64), sheets: make(map[string][]string), parts: make(map[string][]string),
		cells: make(map[string]map[string]bool), rows: make(map[string][]string), columns: make(map[string][]string),
	}
	add := func(lists map[string][]string, key, item string) {
		if !slices.Contains(lists[key], item) {
			lists[key] = append(lists[key], item)
		}
	}
	for _, c := range dictionary {
		table := strings.Replace(c["table"], "_", " ", 1)
		if strings.HasPrefix(table, "C 02.00") {
			table = "C 02.00"
		}
		if c["row"] != "open" {
			add(e.rows, table, c["row"])
		}
		add(e.columns, table, c["column"])
		if e.cells[formOf(table)] == nil {
			e.cells[formOf(table)] = make(map[string]bool)
		}
		e.cells[formOf(table)][c["row"]+"/"+c["column"]] = c["state"] != "grey"
	}
	for _, f := range p.Report.FormFigures() {
		_, sheet, _ := strings.Cut(f.Member, ":")
		e.figures[ebaCell{f.Form, f.Row, f.Column, sheet}] = f.Value
		add(e.sheets, f.Form, sheet)
		row := f.Row
		if f.Form == "C 08.02" {
			add(e.rows, f.Form, f.Row)
			row = "open"
		}
		if !e.cells[f.Form][row+"/"+f.Column] {
			p.t.Errorf("%s, %s, row %s, column %s is no open cell of the EBA's", f.Form, f.Sheet, f.Row, f.Column)
		}
	}
	return e
}

var ownTables = regexp.MustCompile(`^(C (0[1-4].00|07.00|08.0[12367]|09.0[12])(\.[a-d])?;?)+$`)

// failures evaluates a rule, and gives the cells for which it fails. hasRun says that any cell had figures.
func (e *ebaReturn) failures(t *testing.T, rule map[string]string) (failed []string, hasRun bool) {
	tree, err := parser.ParseExpr(asGo(rule["formula"] + amendments[rule["id"]]))
	if err != nil {
		t.Fatalf("%s: %v", rule["id"], err)
	}
	table, _, _ := strings.Cut(rule["tables"], ";")
	for _, at := range e.scope(rule, table) {
		e.hasData = false
		e.lacksData = false
		holds := e.evaluate(tree, at) == 1
		if e.hasData && !(e.lacksData && rule["if_missing"] == "do not run rule") {
			hasRun = true
			if !holds {
				failed = append(failed, fmt.Sprint(at))
			}
		}
	}
	return failed, hasRun
}

func TestTheRulesOfTheEBAThatStillApply(t *testing.T) {
	rules := readEBA(t, "rules-3.0.1.csv")
	dictionary := readEBA(t, "corep_of-cells.csv")
	ran := make(map[string]bool)
	for name, rows := range map[string]string{"sample": capital.SampleBook, "corporates": standardisedCorporates, "classes": everyClass, "advanced": advancedBook, "abroad": irbAbroad} {
		e := newEBAReturn(prepare(t, rows, append(slices.Clone(wholeBank), "Returns=corep", "Memo sheets=yes", "Reporting country=DE")...), dictionary)
		for _, rule := range rules {
			id := rule["id"]
			if rule["formula_codes_gone_in_4.2"] != "" || !ownTables.MatchString(rule["tables"]) || strings.Contains(rule["formula"], "where") {
				continue
			}
			if notApplying[id] != "" || rows == everyClass && slices.Contains(beforeMismatch, id) {
				continue
			}
			failed, hasRun := e.failures(t, rule)
			if hasRun {
				ran[id] = true
			}
			if len(failed) > 0 {
				t.Errorf("%s: %s fails for %v: %.150s", name, id, failed[:min(3, len(failed))], rule["formula"])
			}
		}
	}
	t.Logf("%d rules were evaluated", len(ran))
	if len(ran) < 320 {
		t.Errorf("only %d rules were evaluated", len(ran))
	}
}
