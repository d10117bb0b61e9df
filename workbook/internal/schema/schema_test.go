package schema

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"creditsheet/workbook/internal/xlsx"
)

// A small format of the tests' own, with a column of every kind.
var (
	id       = &Column{Name: "ID", Also: []string{"Loan ID", "Account ID", "No"}, Required: true, Unique: true}
	obligor  = &Column{Name: "Obligor", Also: []string{"Customer", "Customer ID", "Obligor ID"}}
	name     = &Column{Name: "Name"}
	rating   = &Column{Name: "Rating"}
	pd       = &Column{Name: "PD", Also: []string{"Probability of default", "PD 1Y"}, Kind: Rate, Range: Fraction}
	lgd      = &Column{Name: "LGD", Complement: []string{"Recovery rate"}, Kind: Rate, Range: Fraction}
	ead      = &Column{Name: "EAD", Also: []string{"Exposure", "Balance"}, Kind: Amount, Range: NonNegative}
	drawn    = &Column{Name: "Drawn", Kind: Amount}
	turnover = &Column{Name: "Turnover (m)", Kind: Amount}
	maturity = &Column{Name: "Maturity", Also: []string{"M"}, Kind: Time, Range: Between(0, 100), Default: "2.5"}
	start    = &Column{Name: "Start", Kind: Date}
	watched  = &Column{Name: "Watched", Kind: Flag}
	loans    = &Sheet{Name: "Obligors", Also: []string{"Loans", "Portfolio"},
		Columns: []*Column{id, obligor, name, rating, pd, lgd, ead, drawn, turnover, maturity, start, watched}}

	entity  = &Column{Name: "Name", Required: true}
	spread  = &Column{Name: "Spread (bp)", Kind: Rate}
	upfront = &Column{Name: "Upfront", Kind: Rate}
	tenors  = &Column{Name: "Tenors (bp)", Kind: Rate, Range: Fraction, Family: func(header string) (string, bool) {
		term, ok := ParseTenor(strings.TrimPrefix(header, "Spread"))
		return term.String(), ok
	}}
	quotes = &Sheet{Name: "Quotes", Columns: []*Column{entity, spread, upfront, tenors}}

	square = &Sheet{Name: "Sectors", Also: []string{"Matrix"}, Matrix: &Column{Kind: Number}}

	levels    = &Column{Name: "Levels", Kind: Rate, List: true, Range: Fraction}
	distances = &Column{Name: "Distances", Kind: Number, List: true}
	scenarios = &Column{Name: "Scenarios", Kind: Count}
	horizon   = &Column{Name: "Horizon", Kind: Time, Default: "1"}
	riskFree  = &Column{Name: "Risk-free rate", Kind: Rate}
	analyses  = &Column{Name: "Analyses", Kind: Choice, List: true, Choices: Options("capital", "portfolio")}

	format = Format{
		Sheets: []*Sheet{loans, quotes, square}, CSV: loans,
		Settings: append([]*Column{levels, distances, scenarios, horizon, riskFree, analyses}, ReadingSettings...),
	}
)

var typedNumber = regexp.MustCompile(`^-?(0|[1-9]\d*)(\.\d+)?$`)

// typed gives the cell that a spreadsheet makes of some text. 'x stays text, =x
// is a formula with no value, and 1.5@code has that number format.
func typed(text string) (xlsx.Cell, string) {
	text, code, _ := strings.Cut(text, "@")
	if digits, percent := strings.CutSuffix(text, "%"); typedNumber.MatchString(digits) {
		if percent {
			digits, code = digits+"e-2", "0.0%"
		}
		x, _ := strconv.ParseFloat(digits, 64)
		return xlsx.Cell{Kind: xlsx.Number, Number: x}, code
	}
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		return xlsx.Cell{Kind: xlsx.Date, Number: xlsx.SerialOf(day)}, "yyyy-mm-dd"
	}
	return xlsx.Cell{Kind: xlsx.Text, Text: strings.TrimPrefix(text, "'")}, code
}

var rangeForm = regexp.MustCompile(`([A-Z])(\d+):([A-Z])(\d+)`)

// sheetOf makes a sheet from "Name [merged ranges]" and lines of cells parted by |.
func sheetOf(text string) xlsx.Sheet {
	lines := strings.Split(text, "\n")
	s := xlsx.Sheet{Name: strings.TrimSpace(rangeForm.ReplaceAllString(lines[0], ""))}
	for _, m := range rangeForm.FindAllStringSubmatch(lines[0], -1) {
		from, _ := strconv.Atoi(m[2])
		to, _ := strconv.Atoi(m[4])
		s.Merges = append(s.Merges, xlsx.Range{From: xlsx.Ref{Row: from - 1, Col: int(m[1][0] - 'A')}, To: xlsx.Ref{Row: to - 1, Col: int(m[3][0] - 'A')}})
	}
	s.Rows = func(w *xlsx.RowWriter) {
		for i, line := range lines[1:] {
			w.Row(i, 0)
			for j, text := range strings.Split(line, "|") {
				if formula, ok := strings.CutPrefix(text, "="); ok {
					w.Formula(j, formula, xlsx.Cell{}, 0)
				} else if c, code := typed(text); text != "" {
					w.Cell(j, c, w.Style(xlsx.Style{Format: code}))
				}
			}
		}
	}
	return s
}

// read reads a workbook of such sheets, and asks for all of them.
func read(t testing.TB, sheets ...string) *Input {
	t.Helper()
	var file bytes.Buffer
	if err := xlsx.Create(t.Context(), &file, each(sheets, sheetOf), 0); err != nil {
		t.Fatal(err)
	}
	book, err := xlsx.Open(file.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	return readSources(t, each(book.Tabs, func(tab xlsx.Tab) Source {
		return Source{tab.Name, func(rows int) (*xlsx.Grid, error) { return book.Head(t.Context(), tab, rows) }}
	}))
}

func readCSV(t testing.TB, text string, overrides ...string) *Input {
	t.Helper()
	g, err := xlsx.ReadCSV(loans.Name, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return readSources(t, []Source{{g.Name, func(int) (*xlsx.Grid, error) { return g, nil }}}, overrides...)
}

func readSources(t testing.TB, sources []Source, overrides ...string) *Input {
	t.Helper()
	in, err := format.Read(sources, overrides)
	if err != nil {
		t.Fatal(err)
	}
	for _, sheet := range format.Sheets {
		in.use(sheet)
	}
	return in
}

// values spells the given columns of every row: "L1 0.01; L2 0.02", with _ for none.
func values(table *Table, columns ...*Column) string {
	if table == nil {
		return "no table"
	}
	var rows []string
	for _, row := range table.Rows() {
		rows = append(rows, strings.Join(each(columns, func(c *Column) string {
			switch {
			case !row.Has(c):
				return "_"
			case c.Kind == Text:
				return row.Text(c)
			case c.Kind >= Time:
				return row.Term(c).String()
			}
			return strconv.FormatFloat(row.Number(c), 'f', -1, 64)
		}), " "))
	}
	return strings.Join(rows, "; ")
}

// wantIssues checks for issues given as "warning B3 some words". Notes that are
// not listed may stand; errors and warnings may not.
func wantIssues(t *testing.T, in *Input, want ...string) {
	t.Helper()
	issues := in.Log.Issues()
	spelled := each(issues, func(i Issue) string { return fmt.Sprintf("%s %s %s", i.Severity, i.Cell(), i.Message) })
	met := make([]bool, len(issues))
	for _, w := range want {
		parts := strings.SplitN(w, " ", 3)
		i := slices.IndexFunc(spelled, func(s string) bool {
			return strings.HasPrefix(s, parts[0]+" "+parts[1]+" ") && strings.Contains(s, parts[2])
		})
		if i < 0 {
			t.Errorf("no issue %q among:\n%s", w, strings.Join(spelled, "\n"))
			return
		}
		met[i] = true
	}
	for i, issue := range issues {
		if !met[i] && issue.Severity != Note || strings.Contains(issue.Message, "%!") {
			t.Errorf("unexpected: %s", spelled[i])
		}
	}
}

// tableCase is an Obligors sheet, what it must be read as, and its issues.
type tableCase struct {
	name, sheet, want string
	issues            []string
}

func expect(name, sheet, want string, issues ...string) tableCase {
	return tableCase{name, sheet, want, issues}
}

func runTableCases(t *testing.T, columns []*Column, cases ...tableCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			if !rangeForm.MatchString(strings.SplitN(c.sheet, "\n", 2)[0]) {
				c.sheet = "\n" + c.sheet
			}
			in := read(t, "Obligors "+c.sheet)
			table := in.Table(loans)
			if got := values(table, columns...); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
			if table != nil && table.OK() != (in.Log.Errors() == 0) {
				t.Errorf("OK is %v after %d errors", table.OK(), in.Log.Errors())
			}
			wantIssues(t, in, c.issues...)
		})
	}
}
