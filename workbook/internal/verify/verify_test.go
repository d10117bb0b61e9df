package verify

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"creditsheet/samples"
	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

// The maturity date makes the results depend on the day of the run.
const book = `
[Obligors]
ID,Name,PD,LGD,EAD,Maturity
a,First,1%,45%,1000000,2029-06-30
b,Second,2%,45%,333333.3333333333,3
c,Third,3%,25%,500000,4
`

func written(t *testing.T, result *pipeline.Result) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := result.Write(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func edited(t *testing.T, data []byte, edit func(*excelize.File) error) []byte {
	t.Helper()
	f, err := excelize.OpenReader(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	if err := errors.Join(edit(f), f.Write(&out)); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func verified(t *testing.T, data []byte) *report.Report {
	t.Helper()
	r, err := Run(t.Context(), pipeline.Request{Files: []pipeline.File{{Name: "results.xlsx", Data: data}}})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func setCell(sheet, cell, value string) func(*excelize.File) error {
	return func(f *excelize.File) error { return f.SetCellDefault(sheet, cell, value) }
}

// setItem changes a value of the Run record.
func setItem(item, value string) func(*excelize.File) error {
	return func(f *excelize.File) error {
		cells, err := f.SearchSheet(report.RecordName, item)
		return errors.Join(err, f.SetCellStr(report.RecordName, "B"+cells[0][1:], value))
	}
}

func TestEdits(t *testing.T) {
	data := written(t, analysistest.Run(t, book, "Regime=CRR", "Analyses=capital").NoErrors().Result)
	for name, c := range map[string]struct {
		edit           func(*excelize.File) error
		verdict, first string // how the verdict starts, and the first issue's place and message
	}{
		"none":             {func(*excelize.File) error { return nil }, "All ", ""},
		"fewer digits":     {setCell("Obligors", "E3", "333333.333333333"), "All ", ""},
		"an idle input":    {func(f *excelize.File) error { return f.SetCellStr("Obligors", "H3", "seen") }, "All ", "Obligors This input sheet was edited"},
		"an input":         {setCell("Obligors", "C3", "0.0201"), "The input was edited after the run (Obligors)", "Obligors This input sheet was edited"},
		"a result":         {setCell("Capital", "D4", "1000000.01"), "A result was edited after the run: 1 figure", "CapitalD4 Capital; a; EAD: stored 1000000.01, recalculated 1000000."},
		"a chart's number": {setCell("Chart data", "B6", "1"), "A result was edited after the run: 1 figure", "Chart dataB6 "},
		"a deleted row":    {func(f *excelize.File) error { return f.RemoveRow("Capital", 5) }, "A result was edited after the run: 1 figure", "CapitalA3 Capital; b: stored (missing)"},
		"sorted rows": {func(f *excelize.File) error {
			return errors.Join(f.DuplicateRowTo("Capital", 4, 7), f.RemoveRow("Capital", 4))
		}, "All ", ""},
	} {
		r := verified(t, edited(t, data, c.edit))
		first := ""
		if len(r.Issues) > 0 {
			first = r.Issues[0].Sheet + r.Issues[0].Cell() + " " + r.Issues[0].Message
		}
		if !strings.HasPrefix(r.Verdict, c.verdict) || !strings.HasPrefix(first, c.first) || (c.first == "") != (first == "") {
			t.Errorf("%s: %s\n%v", name, r.Verdict, r.Issues)
		}
	}
}

func TestAnEditedRunRecordShows(t *testing.T) {
	data := written(t, analysistest.Run(t, book, "Analyses=capital").NoErrors().Result)
	if r := verified(t, edited(t, data, setItem("Regime", "CRR"))); len(r.Issues) != 1 || !strings.Contains(r.Issues[0].Message, "stored CRR, recalculated Basel III") {
		t.Errorf("%s\n%v", r.Verdict, r.Issues)
	}
}

// The file is a made-up book as version 1.0.0 wrote it. Its top names end among
// some that tie, and the SD contribution of its facility in default is rounding noise.
func TestAnotherVersionsRoundingIsNoDifference(t *testing.T) {
	data, err := os.ReadFile("testdata/ties.results.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	r := verified(t, data)
	if !strings.Contains(r.Verdict, "All others hold. Simulated figures of creditsheet 1.0.0 were held to their standard errors") || len(r.Issues) != 2 || r.Issues[0].Severity != issue.Warning {
		t.Errorf("%s\n%v", r.Verdict, r.Issues)
	}
	const sheet = "Risk breakdown"
	for name, edit := range map[string]func(*excelize.File) error{
		"a 0 made larger":       setCell(sheet, "D4", "1000"),
		"beyond its error":      setCell(sheet, "F5", "600000"),
		"a figure made 0":       setCell(sheet, "D5", "0"),
		"a tied name's figure":  setCell(sheet, "D23", "8793"),
		"a name that is untied": func(f *excelize.File) error { return f.SetCellStr(sheet, "A23", "made-up 0") },
		"a tied row removed":    func(f *excelize.File) error { return f.RemoveRow(sheet, 22) },
	} {
		if r := verified(t, edited(t, data, edit)); r.Count(issue.Error) == 0 {
			t.Errorf("%s: %s", name, r.Verdict)
		}
	}
}

func TestAResultOfCSVHolds(t *testing.T) {
	for _, text := range []string{
		"ID,PD,LGD,EAD\n007,0.010,0.45,1000\n1.10,2%,0.45,1e+3\n1.1,2%,0.45,1\n",
		"ID;PD;LGD;EAD\na;0,01;0,45;1.000\nb;0,02;0,45;1.250,5\n",
		"ID;PD;LGD;EAD\na;0.01;0.45;€1.250\n",
	} {
		result, err := pipeline.Run(t.Context(), pipeline.Request{Files: []pipeline.File{{Name: "book.csv", Data: []byte(text)}}, Overrides: []string{"Scenarios=1000"}})
		if err != nil || result.HasErrors() {
			t.Fatal(err, result.Report.Issues)
		}
		if r := verified(t, written(t, result)); len(r.Issues) > 0 {
			t.Errorf("%q: %v", text, r.Issues)
		}
	}
}

func TestAnInputIsNoResult(t *testing.T) {
	data, _ := fs.ReadFile(samples.Files, "cds.xlsx")
	if _, err := Run(t.Context(), pipeline.Request{Files: []pipeline.File{{Name: "cds.xlsx", Data: data}}}); err == nil || !strings.Contains(err.Error(), "no Run record") {
		t.Errorf("got %v", err)
	}
}
