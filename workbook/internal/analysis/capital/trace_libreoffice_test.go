//go:build libreoffice

package capital_test

import (
	"bytes"
	"fmt"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/xuri/excelize/v2"

	"creditsheet/internal/approx"
	"creditsheet/workbook/internal/analysis/analysistest"
)

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

// saveTraces saves a result with a copy of the trace for each ID, and no saved values.
func saveTraces(t *testing.T, r analysistest.Result, path string, ids []string, tamper bool) {
	var file bytes.Buffer
	must(0, r.Write(t.Context(), &file))
	f := must(excelize.OpenReader(&file))
	defer f.Close()
	for i, id := range ids {
		name := fmt.Sprint("trace ", i)
		must(0, f.CopySheet(must(f.GetSheetIndex(traceSheet)), must(f.NewSheet(name))))
		must(0, f.SetCellStr(name, "B3", id))
	}
	if tamper {
		must(0, f.SetCellFloat("Capital", "I4", 1, -1, 64))
	}
	must(0, f.UpdateLinkedValue())
	must(0, f.SaveAs(path))
}

func TestLibreOfficeRecalculatesTheTraceOfEveryFacility(t *testing.T) {
	type workbook struct {
		analysistest.Result
		ids []string
	}
	in := t.TempDir()
	out := t.TempDir()
	args := []string{"-env:UserInstallation=file://" + filepath.ToSlash(t.TempDir()), "--headless", "--convert-to", "xlsx", "--outdir", out}
	books := make(map[string]workbook)
	const standardisedBook = "ID,Asset class,Approach,EAD,LTV\na,bank,standardised,100\nb,residential mortgage,standardised,100,0.8"
	const plain = "ID,PD,LGD,EAD\na,0.01,0.45,100\nb,0.2,0.3,5"
	for text, under := range map[string][]string{sampleBook: {"CRR3"}, edgeBook: regimes, protectedBook: regimes, standardisedBook: {"CRR3"}, plain: {"Basel III"}} {
		for _, regime := range under {
			name := fmt.Sprint(len(text), " ", regime, ".xlsx")
			b := workbook{Result: run(t, text, "Regime="+regime, "Valuation date=2027-06-30", "Currency=EUR", "Sterling exchange rate=1.15").NoErrors()}
			for _, id := range b.Column("Capital", "ID") {
				b.ids = append(b.ids, id.Text)
			}
			saveTraces(t, b.Result, filepath.Join(in, name), b.ids, false)
			books[name] = b
			args = append(args, filepath.Join(in, name))
		}
	}
	saveTraces(t, run(t, plain), filepath.Join(in, "wrong.xlsx"), []string{"a", "z"}, true)
	if text, err := exec.CommandContext(t.Context(), "soffice", append(args, filepath.Join(in, "wrong.xlsx"))...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, text)
	}

	for name, b := range books {
		f := must(excelize.OpenFile(filepath.Join(out, name), excelize.Options{RawCellValue: true}))
		for i, id := range b.ids {
			rows := must(f.GetRows(fmt.Sprint("trace ", i), excelize.Options{RawCellValue: true}))
			live := "n/a"
			for _, row := range rows {
				if len(row) > 1 && (row[0] == "RWA" || row[0] == "RWA at standardised weights") && row[1] != "n/a" {
					live = row[1]
				}
			}
			table, _ := b.Report.Table("Capital")
			if approach, _ := table.Column("Approach"); approach.Value != nil && approach.Value(i).Text == "slotting" {
				if live != "n/a" {
					t.Errorf("%s, %s, which has no formula: RWA %s", name, id, live)
				}
				continue
			}
			got, err := strconv.ParseFloat(live, 64)
			if want := b.Column("Capital", "RWA")[i].Number; err != nil || !approx.Equal(got, want, 1e-8*want) || rows[2][2] != agreement {
				t.Errorf("%s, %s: RWA %s, want %v. %s", name, id, live, want, rows[2][2])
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
