//go:build libreoffice

package impairment_test

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/report"
)

// saveTraces saves a result with a copy of the trace for each ID, and no saved values.
func saveTraces(t *testing.T, r analysistest.Result, path string, ids []report.Value, tamper bool) {
	f := opened(t, r)
	defer f.Close()
	for i, id := range ids {
		name := fmt.Sprint("trace ", i)
		must(0, f.CopySheet(must(f.GetSheetIndex(traceSheet)), must(f.NewSheet(name))))
		must(0, f.SetCellStr(name, "B3", id.Text))
	}
	if tamper {
		must(0, f.SetCellFloat("ECL", "K4", 1, -1, 64))
	}
	must(0, f.UpdateLinkedValue())
	must(0, f.SaveAs(path))
}

func TestLibreOfficeRecalculatesTheTraceOfEveryFacility(t *testing.T) {
	in := t.TempDir()
	out := t.TempDir()
	books := map[string]analysistest.Result{
		"ifrs.xlsx":  run(t, tracedBook(tracedRows...), "Cycle correlation=5%", "Years to sell=1.4"),
		"cecl.xlsx":  run(t, tracedBook(tracedRows...), "Cycle correlation=5%", "Impairment standard=CECL", "ECL step=annual"),
		"plain.xlsx": run(t, oneLoan),
		"trade.xlsx": run(t, "[Obligors]\nID,Segment,EAD\na,Trade,100\n[Provision matrix]\nSegment,From days,Loss rate\nTrade,0,2%"),
	}
	args := []string{"-env:UserInstallation=file://" + filepath.ToSlash(t.TempDir()), "--headless", "--convert-to", "xlsx", "--outdir", out, filepath.Join(in, "wrong.xlsx")}
	saveTraces(t, run(t, oneLoan), filepath.Join(in, "wrong.xlsx"), []report.Value{report.Words("a"), report.Words("z")}, true)
	for name, r := range books {
		saveTraces(t, r, filepath.Join(in, name), r.Column("ECL", "ID"), false)
		args = append(args, filepath.Join(in, name))
	}
	if text, err := exec.CommandContext(t.Context(), "soffice", args...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, text)
	}

	for name, r := range books {
		f := must(excelize.OpenFile(filepath.Join(out, name)))
		for i, want := range r.Column("ECL", "Allowance") {
			rows := must(f.GetRows(fmt.Sprint("trace ", i), excelize.Options{RawCellValue: true}))
			const allowanceRow = 12
			got, err := strconv.ParseFloat(rows[allowanceRow][1], 64)
			if err != nil || !(math.Abs(got-want.Number) <= 1e-9*math.Abs(want.Number)) || rows[2][2] != agreement {
				t.Errorf("%s, %s: %v, want %v. %s", name, rows[2][1], rows[allowanceRow], want.Number, rows[2][2])
			}
			if strings.Contains(fmt.Sprint(rows), "#") {
				t.Errorf("%s, %s: a formula is in error", name, rows[2][1])
			}
		}
		must(0, f.Close())
	}
	f := must(excelize.OpenFile(filepath.Join(out, "wrong.xlsx")))
	defer f.Close()
	for i, want := range []string{"A formula below differs from our figure.", "There is no facility with this ID."} {
		if got := must(f.GetCellValue(fmt.Sprint("trace ", i), "C3")); got != want {
			t.Errorf("the verdict is %q, want %q", got, want)
		}
	}
}
