//go:build libreoffice

package workbook_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"creditsheet/workbook"
	"creditsheet/workbook/internal/xlsx"
	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

// resave has one call of LibreOffice open the workbooks and save them in a new folder.
func resave(t *testing.T, paths ...string) (dir string) {
	dir = t.TempDir()
	args := []string{"-env:UserInstallation=file://" + filepath.ToSlash(t.TempDir()), "--headless", "--convert-to", "xlsx", "--outdir", dir}
	if out, err := exec.CommandContext(t.Context(), "soffice", append(args, paths...)...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return dir
}

// outline gives a workbook's tabs, with a star for result sheets, and its number of charts.
func outline(t *testing.T, path string) string {
	book, err := xlsx.Open(contentOf(t, path))
	succeed(t, err)
	var tabs []string
	for _, tab := range book.Tabs {
		tabs = append(tabs, tab.Name+map[bool]string{true: "*"}[tab.Result])
	}
	charts := 0
	for name := range xlsxtest.Unzip(t, contentOf(t, path)) {
		if strings.HasPrefix(name, "xl/charts/chart") {
			charts++
		}
	}
	return fmt.Sprintf("%s; %d charts", strings.Join(tabs, ", "), charts)
}

func changesIn(t *testing.T, path string) xlsx.Changes {
	book, err := xlsx.Open(contentOf(t, path))
	succeed(t, err)
	changes, err := book.Changes(t.Context())
	succeed(t, err)
	return changes
}

func TestLibreOfficeOpensAllStockAndItsResultsRunAgain(t *testing.T) {
	dir := t.TempDir()
	var inputs, results []string
	for kind, stock := range map[string][]workbook.Stock{"sample": workbook.Samples(), "template": workbook.Templates()} {
		for _, s := range stock {
			path := filepath.Join(dir, kind+"-"+s.Name+".xlsx")
			inputs, results = append(inputs, path), append(results, runStock(t, s, path))
		}
	}
	saved := resave(t, slices.Concat(inputs, results)...)
	for i, result := range results {
		t.Run(filepath.Base(inputs[i]), func(t *testing.T) {
			input, again := filepath.Join(saved, filepath.Base(inputs[i])), filepath.Join(saved, filepath.Base(result))
			if got, want := outline(t, input)+" and "+outline(t, again), outline(t, inputs[i])+" and "+outline(t, result); got != want {
				t.Errorf("LibreOffice found\n%s, want\n%s", got, want)
			}
			if changes := changesIn(t, again); !reflect.DeepEqual(changes, xlsx.Changes{Saved: true}) {
				t.Errorf("a save alone counts as work: %+v", changes)
			}
			known := xlsxtest.Faults(contentOf(t, again))
			_, err := workbook.Run(t.Context(), []string{again}, workbook.Options{InPlace: true, Settings: fewScenarios})
			if got, want := outline(t, again), outline(t, result); err != nil || got != want {
				t.Errorf("a second run gave %v and\n%s, want\n%s", err, got, want)
			}
			for _, fault := range xlsxtest.Faults(contentOf(t, again)) {
				if !slices.Contains(known, fault) {
					t.Error(fault)
				}
			}
		})
	}
}

func TestLibreOfficeCalculatesFormulasThatReferToResults(t *testing.T) {
	withBook(t)
	succeed(t, runBook(t.Context(), workbook.Options{InPlace: true}))
	const quotes = "xl/worksheets/sheet1.xml"
	// The user counts on the results: beside the quotes stand a sum and a look-up.
	mine := xlsxtest.Edit(t, contentOf(t, "book.xlsx"), quotes, "</sheetData>", `<row r="9">`+
		`<c r="J9"><f>SUMIF('Credit curves'!B:B,"1Y",'Credit curves'!D:D)</f></c><c r="K9"><f>'Credit curves'!D4</f></c></row></sheetData>`)
	want := map[string]string{"double.xlsx": "0.03", "wrong.xlsx": "#N/A"}
	for name, setting := range map[string]string{"double.xlsx": "<v>200</v>", "wrong.xlsx": "<v>-1</v>"} {
		err := os.WriteFile(name, xlsxtest.Edit(t, mine, quotes, "<v>100</v>", setting), 0o644)
		_, failed := workbook.Run(t.Context(), []string{name}, workbook.Options{InPlace: true})
		succeed(t, errors.Join(err, failed))
	}
	saved := resave(t, "double.xlsx", "wrong.xlsx")
	for name, want := range want {
		book, err := xlsx.Open(contentOf(t, filepath.Join(saved, name)))
		succeed(t, err)
		g, err := book.Grid(t.Context(), book.Tabs[0])
		succeed(t, err)
		for col := 9; col <= 10; col++ { // the hazard rate is near 200 bp / 60%
			if got := g.At(xlsx.Ref{Row: 8, Col: col}); !strings.HasPrefix(got.String(), want) {
				t.Errorf("in %s, column %d reads %q, want %s", name, col+1, got, want)
			}
		}
	}
}

// runStock saves a sample or template and runs it.
func runStock(t *testing.T, s workbook.Stock, path string) (output string) {
	succeed(t, s.Save(path))
	r, err := workbook.Run(t.Context(), []string{path}, workbook.Options{Settings: fewScenarios})
	succeed(t, err)
	return r.Output
}
