package sheets

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// A small format of the tests' own, with a column of every kind.
var (
	id       = &schema.Column{Name: "ID", Also: []string{"Loan ID", "Account ID", "No"}, Required: true, Unique: true}
	obligor  = &schema.Column{Name: "Obligor", Also: []string{"Customer", "Customer ID", "Obligor ID"}}
	name     = &schema.Column{Name: "Name"}
	rating   = &schema.Column{Name: "Rating"}
	pd       = &schema.Column{Name: "PD", Also: []string{"Probability of default", "PD 1Y"}, Kind: schema.Rate, Range: schema.Fraction}
	lgd      = &schema.Column{Name: "LGD", Complement: []string{"Recovery rate"}, Kind: schema.Rate, Range: schema.Fraction}
	ead      = &schema.Column{Name: "EAD", Also: []string{"Exposure", "Balance"}, Kind: schema.Amount, Range: schema.NonNegative}
	drawn    = &schema.Column{Name: "Drawn", Kind: schema.Amount}
	turnover = &schema.Column{Name: "Turnover (m)", Kind: schema.Amount}
	maturity = &schema.Column{Name: "Maturity", Also: []string{"M"}, Kind: schema.Time, Range: schema.Between(0, 100), Default: "2.5"}
	start    = &schema.Column{Name: "Start", Kind: schema.Date}
	watched  = &schema.Column{Name: "Watched", Kind: schema.Flag}
	loans    = &schema.Sheet{Name: "Obligors", Also: []string{"Loans", "Portfolio"},
		Columns: []*schema.Column{id, obligor, name, rating, pd, lgd, ead, drawn, turnover, maturity, start, watched}}

	entity  = &schema.Column{Name: "Name", Required: true}
	spread  = &schema.Column{Name: "Spread (bp)", Kind: schema.Rate}
	upfront = &schema.Column{Name: "Upfront", Kind: schema.Rate}
	tenors  = &schema.Column{Name: "Tenors (bp)", Kind: schema.Rate, Range: schema.Fraction, Family: func(header string) (string, bool) {
		term, ok := parse.Tenor(strings.TrimPrefix(header, "Spread"))
		return term.String(), ok
	}}
	quotes = &schema.Sheet{Name: "Quotes", Columns: []*schema.Column{entity, spread, upfront, tenors}}

	square = &schema.Sheet{Name: "Sectors", Also: []string{"Matrix"}, Matrix: &schema.Column{Kind: schema.Number}}

	levels    = &schema.Column{Name: "Levels", Kind: schema.Rate, List: true, Range: schema.Fraction}
	distances = &schema.Column{Name: "Distances", Kind: schema.Number, List: true}
	scenarios = &schema.Column{Name: "Scenarios", Kind: schema.Count}
	horizon   = &schema.Column{Name: "Horizon", Kind: schema.Time, Default: "1"}
	riskFree  = &schema.Column{Name: "Risk-free rate", Kind: schema.Rate}
	analyses  = &schema.Column{Name: "Analyses", Kind: schema.Choice, List: true, Choices: schema.Options("capital", "portfolio")}

	format = Format{
		Sheets: []*schema.Sheet{loans, quotes, square}, Book: loans,
		Settings: append([]*schema.Column{levels, distances, scenarios, horizon, riskFree, analyses}, ReadingSettings...),
	}
)

var typedNumber = regexp.MustCompile(`^-?(0|[1-9]\d*)(\.\d+)?$`)

// typed gives the cell that a spreadsheet makes of some text. 'x stays text, =x
// is a formula with no value, and 1.5@code has that number format.
func typed(text string) (xlsx.Cell, string) {
	text, code, _ := strings.Cut(text, "@")
	if digits, percent := strings.CutSuffix(text, "%"); typedNumber.MatchString(digits) {
		if percent {
			digits = digits + "e-2"
			code = "0.0%"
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
	if err := xlsx.Create(t.Context(), &file, spelling.Each(sheets, sheetOf), 0); err != nil {
		t.Fatal(err)
	}
	book, err := xlsx.Open(file.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	return readSources(t, spelling.Each(book.Tabs, func(tab xlsx.Tab) Source {
		return Source{Name: tab.Name, Read: func(rows int) (*xlsx.Grid, error) { return book.Head(t.Context(), tab, rows) }}
	}))
}

func readCSV(t testing.TB, text string, overrides ...string) *Input {
	t.Helper()
	g, err := xlsx.ReadCSV(loans.Name, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return readSources(t, []Source{{Name: g.Name, Read: func(int) (*xlsx.Grid, error) { return g, nil }}}, overrides...)
}

func readSources(t testing.TB, sources []Source, overrides ...string) *Input {
	t.Helper()
	in, err := format.Read(Request{Sources: sources, Overrides: overrides})
	if err != nil {
		t.Fatal(err)
	}
	for _, sheet := range format.Sheets {
		in.use(sheet)
	}
	return in
}

// values spells the given columns of every row: "L1 0.01; L2 0.02", with _ for none.
func values(table *Table, columns ...*schema.Column) string {
	if table == nil {
		return "no table"
	}
	var rows []string
	for _, row := range table.Rows() {
		rows = append(rows, strings.Join(spelling.Each(columns, func(c *schema.Column) string {
			switch {
			case !row.Has(c):
				return "_"
			case c.Kind == schema.Text:
				return row.Text(c)
			case c.Kind >= schema.Time:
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
	spelled := spelling.Each(issues, func(i issue.Issue) string { return fmt.Sprintf("%s %s %s", i.Severity, i.Cell(), i.Message) })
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
	for i, found := range issues {
		if !met[i] && found.Severity != issue.Note || strings.Contains(found.Message, "%!") {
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

func runTableCases(t *testing.T, columns []*schema.Column, cases ...tableCase) {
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
