//go:build ooxml

package trials

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"creditsheet/workbook"
	"creditsheet/workbook/internal/forms"
	"creditsheet/workbook/internal/xlsx/xlsxtest"
	"creditsheet/workbook/watch"
)

// faults gives what the validator finds in a file.
func faults(t *testing.T, path string) []string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "ooxml-validator", path).Output()
	var verdict struct {
		OK     bool
		Errors []struct{ Path, XPath, Description string }
	}
	if unread := json.Unmarshal(out, &verdict); unread != nil || verdict.OK != (len(verdict.Errors) == 0) {
		t.Fatalf("the validator gave %v and %s", errors.Join(err, unread), out)
	}
	var found []string
	for _, e := range verdict.Errors {
		found = append(found, e.Path+" "+e.XPath+": "+e.Description)
	}
	return found
}

// validate holds each file in a folder to the validator, and to our own checks of what the validator passes over.
func validate(t *testing.T, dir string, least int) {
	paths, err := filepath.Glob(filepath.Join(dir, "*.xl??"))
	if err != nil || len(paths) < least {
		t.Fatalf("there are only %q (%v)", paths, err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			xlsxtest.CheckNamed(t, path, contentOf(t, path))
			for _, fault := range faults(t, path) {
				t.Error(fault)
			}
		})
	}
}

var fewScenarios = []string{"Scenarios=2000"}

func run(t *testing.T, path string, inPlace bool) {
	t.Helper()
	_, err := workbook.Run(t.Context(), []string{path}, workbook.Options{Settings: fewScenarios, InPlace: inPlace})
	succeed(t, err)
}

func sample(t *testing.T, name, path string) string {
	samples := workbook.Samples()
	succeed(t, samples[slices.IndexFunc(samples, func(s workbook.Stock) bool { return s.Name == name })].Save(path))
	return path
}

func TestOOXMLValidatorFindsAFault(t *testing.T) {
	sound := contentOf(t, sample(t, "cds", filepath.Join(t.TempDir(), "cds.xlsx")))
	unsound := xlsxtest.Edit(t, sound, "xl/workbook.xml", "<sheets>", "<calcPr/><sheets>")
	if len(faults(t, put(t, filepath.Join(t.TempDir(), "unsound.xlsx"), unsound))) == 0 {
		t.Error("elements out of order pass")
	}
}

func TestOOXMLOfAllStockAndItsResults(t *testing.T) {
	dir := t.TempDir()
	for kind, stock := range map[string][]workbook.Stock{"sample": workbook.Samples(), "template": workbook.Templates()} {
		for _, s := range stock {
			path := filepath.Join(dir, kind+"-"+s.Name+".xlsx")
			succeed(t, s.Save(path))
			run(t, path, false)
		}
	}
	validate(t, dir, 2*(len(workbook.Samples())+len(workbook.Templates())))
}

func TestOOXMLOfEachReturn(t *testing.T) {
	dir := t.TempDir()
	irbBank := sample(t, "bank", filepath.Join(t.TempDir(), "bank.xlsx"))
	standardisedBank := sample(t, "standardised", filepath.Join(t.TempDir(), "standardised.xlsx"))
	for _, blank := range workbook.Templates() {
		kind := forms.Kind(blank.Name)
		if !slices.Contains(forms.Kinds, kind) {
			continue
		}
		book := irbBank
		if kind == forms.EUCR4 || kind == forms.EUCR5 {
			book = standardisedBank
		}
		into := filepath.Join(t.TempDir(), "blank.xlsx")
		succeed(t, blank.Save(into))
		for name, into := range map[string]string{"-own.xlsx": "", "-filled.xlsx": into} {
			_, err := workbook.Submit(t.Context(), []string{book}, workbook.SubmitOptions{Form: blank.Name, Into: into, Output: filepath.Join(dir, blank.Name+name)})
			succeed(t, err)
		}
	}
	validate(t, dir, 2*len(forms.Kinds))
}

func TestOOXMLOfRefusalsCSVAndTheSelfTest(t *testing.T) {
	dir := t.TempDir()
	encrypted := []byte("\xD0\xCF\x11\xE0" + strings.Join(strings.Split("EncryptedPackage", ""), "\x00"))
	var inputs []string
	for _, name := range []string{"a.xlsx", "b.xlsm", "c.xltx", "d.xltm", "e.xls"} {
		inputs = append(inputs, put(t, filepath.Join(dir, name), encrypted))
	}
	put(t, filepath.Join(dir, "tape.csv"), []byte("Loan,Balance,Grade\n=1+1,\"1,250\",x\x01y\n"))
	succeed(t, watch.Run(t.Context(), dir, watch.Options{Once: true}))
	for _, input := range inputs {
		succeed(t, os.Remove(input))
	}
	_, err := workbook.SelfTest(t.Context(), workbook.Options{Output: filepath.Join(dir, "validation.xlsx")})
	succeed(t, err)
	validate(t, dir, len(inputs)+2)
}

func TestOOXMLOfStandIns(t *testing.T) {
	path := sample(t, "cds", filepath.Join(t.TempDir(), "cds.xlsx"))
	run(t, path, true)
	put(t, path, xlsxtest.Resave(t, contentOf(t, path), xlsxtest.Type("Mine", "A1", "mine"), func(f *excelize.File) error {
		return errors.Join(f.AddTable("Credit curves", &excelize.Table{Name: "Curves", Range: "A3:D9"}),
			f.SetCellFormula("Mine", "A2", "COUNTA(Curves[Name])+'Credit curves'!D4"))
	}))
	known := faults(t, path)
	_, err := workbook.Run(t.Context(), []string{path}, workbook.Options{InPlace: true, Settings: []string{"Analyses=capital"}}) // which gives no curves
	succeed(t, err)
	data := contentOf(t, path)
	xlsxtest.CheckNamed(t, path, data)
	if got := xlsxtest.Value(t, data, "Table Curves", "D4") + xlsxtest.Value(t, data, "Credit curves", "D4"); got != "#N/A#N/A" {
		t.Errorf("the stand-ins hold %q", got)
	}
	for _, fault := range faults(t, path) {
		if !slices.Contains(known, fault) {
			t.Error(fault)
		}
	}
}
