package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/xlsx"
)

func example() *Report {
	ids := []string{"=1+1", `Müller "&" <Co>`, ""}
	amounts := []float64{2.0 / 3, -1.5e9, Blank}
	curve := Chart{
		Title: "Curve", OnSummary: true, X: Axis{Title: "x"}, Y: Axis{Title: "y", Unit: InBasisPoints, Log: true},
		Series: []Series{{Name: "a", X: []float64{1, 2, 3}, Y: []float64{0, 0.01, 0.02}}, {Name: "empty"}},
	}
	return &Report{
		Headlines: []Headline{{Section: "Book", Label: "EAD", Value: InMoney.Of(1234567.8)}},
		Issues:    []issue.Issue{{Severity: issue.Error, Place: issue.Place{Sheet: "Bob's loans", Ref: xlsx.Ref{Row: 6, Col: 2}, AtCell: true}, Message: "Bad."}},
		Pages: []Page{{Charts: []Chart{curve}, Tables: []Table{NewTable("Loans", "About.", 3,
			Text("ID", func(i int) string { return ids[i] }),
			Money("EAD", func(i int) float64 { return amounts[i] }),
			BasisPoints("Spread (bp)", func(int) float64 { return 0.0125 }),
			Date("Due", func(i int) time.Time { return time.Date(2030, 6, 20+i, 0, 0, 0, 0, time.UTC) }))}}},
	}
}

func open(t *testing.T, sheets []xlsx.Sheet) *excelize.File {
	t.Helper()
	var out bytes.Buffer
	if err := xlsx.Create(t.Context(), &out, sheets, 0); err != nil {
		t.Fatal(err)
	}
	f, err := excelize.OpenReader(&out)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestJSON(t *testing.T) {
	var out bytes.Buffer
	var got struct {
		Tables struct{ Loans json.RawMessage }
		Issues []map[string]string
	}
	if err := example().WriteJSON(&out); err != nil || json.Unmarshal(out.Bytes(), &got) != nil {
		t.Fatalf("%v\n%s", err, &out)
	}
	for _, want := range []string{
		`{"ID": "=1+1", "EAD": 0.6666666666666666, "Spread (bp)": 125, "Due": "2030-06-20"}`, `{"ID": null, "EAD": null, `,
	} {
		if !strings.Contains(string(got.Tables.Loans), want) {
			t.Errorf("%s lacks %s", got.Tables.Loans, want)
		}
	}
	if want := "[map[cell:C7 message:Bad. severity:error sheet:Bob's loans]]"; fmt.Sprint(got.Issues) != want {
		t.Errorf("issues: %v", got.Issues)
	}
}

func TestCSVKeepsTextAsText(t *testing.T) {
	var out bytes.Buffer
	want := "\uFEFFID,EAD,Spread (bp),Due\n'=1+1,0.6666666666666666,125,2030-06-20\n" + `"Müller ""&"" <Co>",-1500000000,125,2030-06-21` + "\n,,125,2030-06-22\n"
	if err := example().Pages[0].Tables[0].WriteCSV(&out); err != nil || out.String() != want {
		t.Errorf("got %q, %v", &out, err)
	}
}

func TestSheets(t *testing.T) {
	f := open(t, example().Sheets([]string{"SUMMARY"}))
	if got, want := f.GetSheetList(), []string{"Summary (2)", "Issues", "Loans", "Run record", "Chart data"}; !slices.Equal(got, want) {
		t.Fatalf("sheets %q", got)
	}
	for _, c := range [][3]string{
		{"Summary (2)", "A3", "1 error to correct. Rows with errors have no results; the rest were calculated."},
		{"Loans", "A3", "ID"}, {"Loans", "A4", "=1+1"}, {"Loans", "B5", "-1,500,000,000"}, {"Loans", "D4", "2030-06-20"},
		{"Chart data", "B6", ""}, {"Chart data", "B7", "100"}, {"Chart data", "C5", ""},
	} {
		if got, _ := f.GetCellValue(c[0], c[1]); strings.TrimSpace(got) != c[2] {
			t.Errorf("%s!%s is %q, want %q", c[0], c[1], got, c[2])
		}
	}
	for sheet, cell := range map[string]string{"Summary (2)": "A4", "Issues": "C4"} {
		if _, to, _ := f.GetCellHyperLink(sheet, cell); to != "'Bob''s loans'!C7" {
			t.Errorf("%s!%s leads to %q", sheet, cell, to)
		}
	}
	if panes, _ := f.GetPanes("Loans"); !panes.Freeze || panes.YSplit != 3 {
		t.Errorf("the header is not frozen: %+v", panes)
	}
}

func TestALongTableContinuesOnFurtherSheets(t *testing.T) {
	r := &Report{Pages: []Page{{Tables: []Table{NewTable("Long", "", 25, Count("N", func(i int) int { return i }))}}}}
	f := open(t, r.sheets(nil, 15))
	next := 0
	for _, sheet := range []string{"Long", "Long 2", "Long 3"} {
		rows, _ := f.GetRows(sheet)
		for _, row := range rows[3:] {
			if strings.TrimSpace(row[0]) != strconv.Itoa(next) || len(rows) > 15 {
				t.Fatalf("%s has %q in place of %d, and %d rows", sheet, row, next, len(rows))
			}
			next++
		}
	}
	if next != 25 {
		t.Errorf("%d rows were written", next)
	}
}

func TestOnlyBlankMayBeNotANumber(t *testing.T) {
	for _, x := range []float64{math.NaN(), math.Inf(-1), Blank} {
		inTable := Page{Tables: []Table{NewTable("T", "", 1, Number("X", func(int) float64 { return x }))}}
		inChart := Page{Charts: []Chart{{Series: []Series{{X: []float64{1}, Y: []float64{x}}}}}}
		for _, err := range []error{inTable.Check(), inChart.Check(), Headline{StdError: InMoney.Of(x)}.Check()} {
			if (err == nil) != IsBlank(x) {
				t.Errorf("%v gives %v", x, err)
			}
		}
	}
}

func TestChartsCoverNoCellAndNoOtherChart(t *testing.T) {
	for _, rows := range []int{3, 200} {
		r := example()
		r.Pages[0].Tables = []Table{NewTable("Loans", "", rows, Count("N", func(i int) int { return i }))}
		for i := range 4 {
			c := r.Pages[0].Charts[0]
			c.Title = strconv.Itoa(i)
			r.Pages[0].Charts = append(r.Pages[0].Charts, c)
		}
		sheets := r.Sheets(nil)
		f := open(t, sheets)
		for _, s := range sheets {
			taken := cellFrames(f, s)
			for _, c := range s.Charts {
				for _, o := range taken {
					if o.Row < c.At.Row+c.At.Rows && c.At.Row < o.Row+o.Rows && o.Left < c.At.Left+c.At.Width && c.At.Left < o.Left+o.Width {
						t.Errorf("%s: chart %s at %v covers %v", s.Name, c.Title, c.At, o)
					}
				}
				taken = append(taken, c.At)
			}
		}
	}
}

func cellFrames(f *excelize.File, s xlsx.Sheet) (frames []xlsx.Frame) {
	rows, _ := f.GetRows(s.Name)
	for i, row := range rows {
		left := 0.0
		for j, text := range row {
			if text != "" {
				frames = append(frames, xlsx.Frame{Row: i, Rows: 1, Left: left, Width: s.Columns[j].Width})
			}
			left += s.Columns[j].Width
		}
	}
	return frames
}

func TestAColumnIsWideEnoughForEveryNumber(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		unit := Unit(rapid.IntRange(int(InNumbers), int(InFull)).Draw(t, "unit"))
		values := rapid.SliceOfN(rapid.Float64Range(-1e19, 1e19), 1, 5).Draw(t, "values")
		look := lookOf(len(values), unit.column("X", func(i int) float64 { return values[i] }))
		for _, x := range values {
			if shown := look.formats[unit].show(unit.Of(x).Number); float64(len(shown)+2) > look.width {
				t.Fatalf("%s does not fit in %v", shown, look.width)
			}
		}
	})
}

func TestAWideTablePrintsOverSeveralPagesAndItsChartOnItsOwn(t *testing.T) {
	r := example()
	table := &r.Pages[0].Tables[0]
	for len(table.Columns) < 30 {
		table.Columns = append(table.Columns, Money(fmt.Sprint("Amount ", len(table.Columns)), func(int) float64 { return 1e9 }))
	}
	sheet := r.Sheets(nil)[2]
	if p := sheet.Print; p.TitleCols == 0 || len(p.Areas) != 4 {
		t.Fatalf("it prints as %+v", p)
	}
	if area, chart := sheet.Print.Areas[3], sheet.Charts[0].At; chart.Row < area.From.Row || chart.Row+chart.Rows > area.To.Row+1 {
		t.Errorf("the chart at %+v is not within %v", chart, area)
	}
}

// At any length the chart is either below the table and on a page of its own, or beside it on a sheet one page wide.
func TestAWideTableHasOneLayoutAtAnyLength(t *testing.T) {
	for rows := 1; rows <= shortPage+1; rows++ {
		r := example()
		table := NewTable("Loans", "About.", rows)
		for len(table.Columns) < 30 {
			table.Columns = append(table.Columns, Money(fmt.Sprint("Amount ", len(table.Columns)), func(int) float64 { return 1e9 }))
		}
		r.Pages[0].Tables[0] = table
		if sheet := r.Sheets(nil)[2]; (sheet.Charts[0].At.Left == 0) != (sheet.Print.TitleCols > 0) {
			t.Errorf("with %d rows the chart is at %+v, on a sheet that prints as %+v", rows, sheet.Charts[0].At, sheet.Print)
		}
	}
}
