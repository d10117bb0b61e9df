package xlsx_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"creditsheet/workbook/internal/xlsx"
	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

const (
	hostSheet = "xl/worksheets/sheet2.xml"
	hostIndex = "xl/workbook.xml"
)

// resultSheet uses all that a sheet can hold. Its row 2 is a label, the figure, and a verdict.
func resultSheet(name string, figure float64) xlsx.Sheet {
	cells := xlsx.Block(1, 1, 1, 1)
	series := xlsx.Series{Name: "Figure", NameRef: xlsx.Block(0, 1, 1, 1).On(name), X: []float64{figure}, Y: []float64{figure}, XRef: cells.On(name), YRef: cells.On(name), Color: "1F3864"}
	return xlsx.Sheet{
		Name: name, Result: true, TabColor: "1F3864", Used: xlsx.Block(0, 0, 2, 3), Frozen: xlsx.Ref{Row: 1}, Filter: new(xlsx.Block(0, 0, 2, 3)),
		Columns:  []xlsx.ColumnLook{{Width: 20}, {Width: 60, Style: &xlsx.Style{Format: "0.0%"}}},
		Merges:   []xlsx.Range{xlsx.Block(3, 0, 1, 2)},
		Links:    []xlsx.Link{{At: xlsx.Ref{Row: 1}, Sheet: name}},
		Prompts:  []xlsx.Prompt{{At: cells, Title: strings.Repeat("t", 40), Help: strings.Repeat("😀", 200), Choices: []string{"a", "b"}}},
		HeatMaps: []xlsx.HeatMap{{At: cells, Mid: 0.5, Max: 1}},
		Print:    xlsx.Print{Areas: []xlsx.Range{xlsx.Block(0, 0, 2, 3)}, TitleRow: 1, TitleCols: 1, PagesWide: 2},
		Charts: []xlsx.Chart{
			{Title: "Lines & <points>", Scatter: true, At: xlsx.Frame{Row: 5, Rows: 9, Width: 40}, Y: xlsx.Axis{Min: new(1e-7), Log: true}, Series: []xlsx.Series{series}},
			{Title: "Bars", At: xlsx.Frame{Row: 15, Rows: 9, Width: 40}, Labels: []string{"North"}, LabelsRef: xlsx.Block(1, 0, 1, 1).On(name), Series: []xlsx.Series{series}},
		},
		Rows: func(w *xlsx.RowWriter) {
			w.Row(0, 20)
			w.Text(0, "Desk", w.Style(xlsx.Style{Bold: true, Fill: "1F3864", Color: "FFFFFF", Rule: "000000"}))
			w.Text(1, "Figure", 0)
			w.Row(1, 0)
			w.Text(0, "North", 0)
			w.Cell(1, xlsx.Cell{Kind: xlsx.Number, Number: figure}, w.Style(xlsx.Style{Format: `#,##0.00" bp"`}))
			w.Text(2, "pass", 0)
		},
	}
}

func openHost(t testing.TB, data []byte) *xlsx.Book {
	t.Helper()
	book, err := xlsx.Open(data)
	if err != nil {
		t.Fatal(err)
	}
	return book
}

// attachResults attaches a resultSheet for each wish.
func attachResults(t testing.TB, host []byte, figure float64, wishes ...string) []byte {
	t.Helper()
	book := openHost(t, host)
	var sheets []xlsx.Sheet
	for _, wish := range wishes {
		sheets = append(sheets, resultSheet(xlsx.FreeName(wish, book.UserNames()), figure))
	}
	var out bytes.Buffer
	if err := book.Attach(t.Context(), &out, sheets, 0); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// tabList marks result sheets with a star.
func tabList(t testing.TB, data []byte) string {
	t.Helper()
	var names []string
	for _, tab := range openHost(t, data).Tabs {
		if tab.Result {
			tab.Name += "*"
		}
		names = append(names, tab.Name)
	}
	return strings.Join(names, ", ")
}

// shownAt reads a cell with excelize, which shares no code with the writer of cells.
func shownAt(t testing.TB, data []byte, sheet, cell string) string {
	t.Helper()
	f, err := excelize.OpenReader(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	text, err := f.GetCellValue(sheet, cell)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func checkHost(t *testing.T, host []byte) {
	t.Helper()
	first := attachResults(t, host, 1234.5, "Summary", "Capital")
	xlsxtest.CheckAttached(t, host, first)
	if got := shownAt(t, first, "Capital", "B2"); got != "1,234.50 bp" {
		t.Errorf("the figure shows as %q", got)
	}
	second := attachResults(t, first, 1234.5, "Summary", "Capital")
	if got, want := tabList(t, second), tabList(t, first); got != want || strings.Count(got, "*") != 2 {
		t.Errorf("a second run gave the tabs %s after %s", got, want)
	}
	for _, fault := range xlsxtest.Faults(second) {
		if !slices.Contains(xlsxtest.Faults(host), fault) {
			t.Errorf("after a second run, %s", fault)
		}
	}
	before := xlsxtest.Unzip(t, first)
	after := xlsxtest.Unzip(t, second)
	for name := range xlsxtest.Unzip(t, host) {
		if before[name] != after[name] && !regexp.MustCompile(`workbook|Content_Types|calcChain`).MatchString(name) {
			t.Errorf("a second run changed %s", name)
		}
	}
}

func TestAttachLosesNothingOfRealWorkbooks(t *testing.T) {
	paths, _ := filepath.Glob("../../../../shared/outside/workbooks/*.xls[xm]")
	if len(paths) == 0 {
		t.Skip("the real workbooks of ../shared/outside are absent")
	}
	for _, path := range paths {
		if name := filepath.Base(path); !strings.Contains(name, "Strict") && !strings.Contains(name, "passtika") {
			t.Run(name, func(t *testing.T) {
				host, err := os.ReadFile(path)
				if err != nil {
					t.Fatal(err)
				}
				checkHost(t, host)
			})
		}
	}
}

func TestAttachLosesNothingOfOddWorkbooks(t *testing.T) {
	cut := func(parts map[string]string, part, pattern string) {
		parts[part] = regexp.MustCompile("(?s)"+pattern).ReplaceAllString(parts[part], "")
	}
	unstyle := func(parts map[string]string, styles string) {
		cut(parts, hostSheet, ` s="1"| dxfId="0"`)
		parts["xl/styles.xml"] = strings.ReplaceAll(styles, "NS", `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`)
	}
	for name, change := range map[string]func(parts map[string]string){
		"as it is":           func(map[string]string) {},
		"empty styles":       func(p map[string]string) { unstyle(p, "") },
		"styles with a root": func(p map[string]string) { unstyle(p, "<styleSheet NS/>") },
		"empty style lists": func(p map[string]string) {
			unstyle(p, `<styleSheet NS><fonts/><fills count="0" /><cellXfs></cellXfs></styleSheet>`)
		},
		"no styles": func(p map[string]string) {
			unstyle(p, "")
			delete(p, "xl/styles.xml")
			cut(p, "xl/_rels/workbook.xml.rels", `<Relationship Id="rId6".*?>`)
			cut(p, "[Content_Types].xml", `<Override PartName="/xl/styles.xml".*?>`)
		},
		"no views or names": func(p map[string]string) {
			cut(p, hostIndex, `<bookViews>.*</bookViews>|<definedNames>.*</definedNames>|<calcPr.*?>`)
		},
		"empty views and names": func(p map[string]string) { cut(p, hostIndex, `<workbookView .*?>|<definedName .*</definedName>`) },
		"prefixes": func(p map[string]string) {
			for _, part := range []string{hostIndex, hostSheet, "xl/styles.xml", "[Content_Types].xml", "xl/_rels/workbook.xml.rels"} {
				p[part] = strings.Replace(regexp.MustCompile(`</?`).ReplaceAllString(p[part], "${0}x-1:"), "xmlns=", "xmlns:x-1=", 1)
			}
		},
		"a mark, a comment and single quotes": func(p map[string]string) {
			p[hostIndex] = "\uFEFF<?xml version='1.0'?><!-- <sheets> -->" + p[hostIndex]
			p[hostSheet] = strings.Replace(p[hostSheet], `tabSelected="1"`, `tabSelected='true'`, 1)
		},
		"grouped tabs": func(p map[string]string) {
			p["xl/chartsheets/sheet1.xml"] = strings.Replace(p["xl/chartsheets/sheet1.xml"], "<sheetView ", `<sheetView tabSelected="1" `, 1)
		},
		"no type for lists of links": func(p map[string]string) { cut(p, "[Content_Types].xml", `<Default Extension="rels".*?>`) },
		"a stray list of links": func(p map[string]string) {
			p["xl/worksheets/_rels/sheet1.xml.rels"] = p["xl/drawings/_rels/drawing2.xml.rels"]
		},
		"a long selected sheet": func(p map[string]string) {
			p[hostSheet] = strings.Replace(p[hostSheet], "</sheetData>", strings.Repeat(" ", 600_000)+"</sheetData>", 1)
		},
	} {
		t.Run(name, func(t *testing.T) {
			parts := xlsxtest.Unzip(t, xlsxtest.Host(t))
			change(parts)
			checkHost(t, xlsxtest.Zip(t, parts))
		})
	}
}

func TestOnlyTheSelectionOfAUsersSheetChanges(t *testing.T) {
	host := xlsxtest.Host(t)
	result := attachResults(t, host, 1, "Summary")
	before := xlsxtest.Unzip(t, host)[hostSheet]
	after := xlsxtest.Unzip(t, result)[hostSheet]
	if want := strings.Replace(before, `tabSelected="1"`, `tabSelected="0"`, 1); after != want || after == before {
		t.Errorf("the user's sheet became\n%s", after)
	}
	if got := tabList(t, result); got != "Summary, P&L's, Picture, Summary (2)*" {
		t.Errorf("the tabs are %s", got)
	}
}

func TestRerunsLeaveTheSizeFlat(t *testing.T) {
	result := attachResults(t, attachResults(t, xlsxtest.Host(t), 1, "Summary", "Capital"), 1, "Summary", "Capital")
	second := len(result)
	for range 10 {
		result = attachResults(t, attachResults(t, result, 2, "Summary", "Other", "Third"), 1, "Summary", "Capital")
	}
	xlsxtest.Check(t, result)
	if math.Abs(float64(len(result)-second)) > 20 { // the order of parts may differ
		t.Errorf("the size went from %d to %d", second, len(result))
	}
	if !strings.Contains(xlsxtest.Unzip(t, result)[hostIndex], `fullCalcOnLoad="1"`) {
		t.Error("formulas that refer to the results would keep their old values")
	}
}

func TestARenamedResultSheetIsTheUsers(t *testing.T) {
	parts := xlsxtest.Unzip(t, attachResults(t, xlsxtest.Host(t), 1, "Capital"))
	for name, text := range parts { // as a spreadsheet program renames it
		parts[name] = strings.NewReplacer(`name="Capital"`, `name="June"`, "&#39;Capital&#39;!", "June!").Replace(text)
	}
	result := attachResults(t, xlsxtest.Zip(t, parts), 2, "Capital")
	xlsxtest.Check(t, result)
	if tabList(t, result) != "Summary, P&L's, Picture, June, Capital*" || shownAt(t, result, "June", "B2") != "1.00 bp" {
		t.Errorf("the tabs are %s", tabList(t, result))
	}
}

func TestNamesStayWithTheirSheets(t *testing.T) {
	// The user has added a sheet after ours, and named a cell on each.
	var out bytes.Buffer
	mine := resultSheet("Mine", 7)
	mine.Result = false
	if err := openHost(t, xlsxtest.Host(t)).Attach(t.Context(), &out, []xlsx.Sheet{resultSheet("Capital", 1), mine}, 0); err != nil {
		t.Fatal(err)
	}
	host := xlsxtest.Edit(t, out.Bytes(), hostIndex, "</definedNames>",
		`<definedName name="RWA" localSheetId="3">Capital!$B$2</definedName><definedName name="Own" localSheetId="4">Mine!$B$2</definedName></definedNames>`)
	result := attachResults(t, host, 2, "Issues", "Capital")
	xlsxtest.Check(t, result)
	for _, want := range []string{`name="Own" localSheetId="3"`, `name="RWA" localSheetId="5"`} {
		if index := xlsxtest.Unzip(t, result)[hostIndex]; !strings.Contains(index, want) {
			t.Errorf("%s is not in\n%s", want, index)
		}
	}
}

func TestAResultSheetThatTheUserRefersToLeavesAStandIn(t *testing.T) {
	first := attachResults(t, xlsxtest.Host(t), 5, "Issues", "Capital", "Risk & return")
	const formula = "SUM(B2:B2)"
	for _, c := range []struct{ part, text, replacement, want string }{
		{hostSheet, formula, "2*Capital!B2", "Capital"},
		{hostSheet, formula, "SUM(CAPITAL!B:B)", "Capital"},
		{hostSheet, formula, "INDIRECT(&quot;Capital!B2&quot;)", "Capital"},
		{hostSheet, formula, "&apos;Risk &amp; return&apos;!B2", "Risk & return"},
		{hostSheet, formula, "SUM('Issues:Risk &amp; return'!B2)", "Risk & return"},
		{hostSheet, "<f>" + formula, strings.Repeat(" ", 128<<10-strings.Index(xlsxtest.Unzip(t, first)[hostSheet], "<f>")-6) + "<f>Capital!B2", "Capital"},
		{hostSheet, `"North,South"`, "Capital!$A$2:$A$9", "Capital"},
		{hostIndex, "Summary!$B$3", "Capital!$B$2", "Capital"},
		{"xl/charts/chart2.xml", "Summary!", "Capital!", "Capital"},
		{"xl/pivotCache/pivotCacheDefinition1.xml", `sheet="Summary"`, `sheet="Capital"`, "Capital"},
		{hostSheet, formula, "[1]Capital!B2+[1]OldCapital!B2", ""},
		{hostSheet, formula, formula, ""},
	} {
		result := xlsxtest.Edit(t, first, c.part, c.text, c.replacement)
		for range 2 {
			result = attachResults(t, result, 6, "Issues")
			xlsxtest.Check(t, result)
			if got, want := tabList(t, result), strings.TrimSuffix("Summary, P&L's, Picture, Issues*, "+c.want+"*", ", *"); got != want {
				t.Fatalf("with %.60s the tabs are %s, want %s", strings.TrimSpace(c.replacement), got, want)
			}
		}
		if c.want == "" {
			continue
		}
		for cell, want := range map[string]string{"A1": xlsx.StandInText, "A2": "North", "B2": "#N/A", "C2": "#N/A"} {
			if got := shownAt(t, result, c.want, cell); got != want {
				t.Errorf("%s of the stand-in is %q, want %q", cell, got, want)
			}
		}
		if got := shownAt(t, attachResults(t, result, 7, "Issues", c.want), c.want, "B2"); got != "7.00 bp" {
			t.Errorf("once the sheet is back, its figure is %q", got)
		}
	}
}

func TestAResultTabWithoutALinkTakesNothingWithIt(t *testing.T) {
	host := xlsxtest.Edit(t, xlsxtest.Host(t), hostIndex, "</sheets>", `<sheet name="Capital" sheetId="9" r:id="rId99"/></sheets>`)
	host = xlsxtest.Edit(t, host, hostIndex, "</definedNames>", `<definedName name="_creditsheet_result" localSheetId="3">"Capital"</definedName></definedNames>`)
	result := attachResults(t, host, 1, "Capital")
	xlsxtest.Check(t, result)
	if shownAt(t, result, "Summary", "A2") != "North" {
		t.Error("the user's sheet is lost")
	}
}

func TestAttachRefuses(t *testing.T) {
	const xf = `<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>`
	host := xlsxtest.Host(t)
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for name, c := range map[string]struct {
		ctx    context.Context
		host   []byte
		figure float64
		want   error
	}{
		"a workbook full of styles": {t.Context(), xlsxtest.Edit(t, host, "xl/styles.xml", "</cellXfs>", strings.Repeat(xf, 65_488)+"</cellXfs>"), 1, xlsx.ErrTooManyStyles},
		"broken content types":      {t.Context(), xlsxtest.Edit(t, host, "[Content_Types].xml", "</Types>", ""), 1, xlsx.ErrDamaged},
		"Ctrl-C":                    {stopped, host, 1, context.Canceled},
		"NaN":                       {t.Context(), host, math.NaN(), nil},
	} {
		err := openHost(t, c.host).Attach(c.ctx, io.Discard, []xlsx.Sheet{resultSheet("Capital", c.figure)}, 0)
		if err == nil || c.want != nil && !errors.Is(err, c.want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
