package filing_test

import (
	"archive/zip"
	"bytes"
	"io"
	"maps"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/analysis/returns"
	"creditsheet/workbook/internal/filing/filingtest"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

// filed is what became of a return in a layout.
type filed struct {
	returns.Filing
	report *report.Report
	err    error
}

func prepare(t *testing.T, settings ...string) *report.Report {
	t.Helper()
	return analysistest.Run(t, filingtest.Settings+"Analyses = returns\nReturns = corep\n"+filingtest.Book, settings...).NoErrors().Report
}

func file(t *testing.T, prepared *report.Report, layout []byte) filed {
	t.Helper()
	f := filed{report: new(*prepared)}
	f.report.Issues = nil
	f.Filing, f.err = returns.File(t.Context(), f.report, returns.Blank{Data: layout, WithPackage: true})
	return f
}

// says gives the messages of one severity, and any error of the layout itself.
func (f filed) says(severity issue.Severity) (messages string) {
	if f.err != nil {
		return f.err.Error()
	}
	for _, found := range f.report.Issues {
		if found.Severity == severity {
			messages += found.Message + "\n"
		}
	}
	return messages
}

// files unpacks the package, by the names below its one folder.
func (f filed) files(t *testing.T) map[string]string {
	t.Helper()
	if f.Package == nil {
		t.Fatalf("there is no package: %s", f.says(issue.Error))
	}
	var packed bytes.Buffer
	if err := f.Package.Write(&packed); err != nil {
		t.Fatal(err)
	}
	z, err := zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	if err != nil {
		t.Fatal(err)
	}
	files := make(map[string]string)
	for _, entry := range z.File {
		r, _ := entry.Open()
		data, _ := io.ReadAll(r)
		files[strings.TrimPrefix(entry.Name, strings.TrimSuffix(f.Package.Name, ".zip")+"/")] = strings.ReplaceAll(string(data), "\r\n", "\n")
	}
	return files
}

func TestThePackageHoldsTheBookAndWhatWasTyped(t *testing.T) {
	f := file(t, prepare(t), filingtest.Layout(t, map[string]string{
		"C_15.00!D3": "France", "C_15.00!D7": "1500000000000000000000", "C_15.00!E7": "3", "C_15.00!F7": "0.0000001",
		"C_34.06!D7": `#1 "Oak", Ltd`, "C_34.06!E7": "X1", "C_34.06!F7": "National code",
		"C_34.06!E8": "X2", "C_34.06!F8": "qx2001", "C_34.06!G8": "2026-01-31", "C_34.06!H8": "yes",
	}))
	const entity = "EXAMPLE0000000000087.CON"
	files := f.files(t)
	if want := entity + "_DE_COREP040100_COREPOF_2026-09-30_20260630120000000.zip"; f.Package.Name != want || f.says(issue.Warning) != "" {
		t.Errorf("the package is %s, with the warnings %q", f.Package.Name, f.says(issue.Warning))
	}
	want := map[string]string{
		"META-INF/reportPackage.json": `{"documentInfo":{"documentType":"https://xbrl.org/report-package/2023"}}` + "\n",
		"reports/report.json": `{"documentInfo":{"documentType":"https://xbrl.org/2021/xbrl-csv",` +
			`"extends":["http://www.eba.europa.eu/eu/fr/xbrl/crr/fws/corep/4.2/mod/corep_of.json"]}}` + "\n",
		"reports/parameters.csv": "name,value\nentityID,rs:" + entity + "\nrefPeriod,2026-09-30\nbaseCurrency,iso4217:EUR\n" +
			"decimalsInteger,0\ndecimalsMonetary,-3\ndecimalsPercentage,4\ndecimalsDecimal,2\n",
		"reports/FilingIndicators.csv": "templateID,reported\nC_01.00,false\nC_00.01,true\nC_02.00,true\nC_04.00,true\nC_07.00,true\nC_09.01,true\n" +
			"C_15.00,true\nC_18.00,false\nC_34.06,true\n",
		"reports/c_00.01.csv": "datapoint,factValue\ndp31870,eba_qAS:qx2004\ndp37969,eba_qSC:qx10\n",
		"reports/c_02.00.a.csv": "datapoint,factValue\ndp100100010,870\ndp100360010,870\ndp100400010,800\ndp100500010,800\ndp100600010,800\n" +
			"dp101200010,500\ndp101250010,300\ndp105900010,70\n",
		"reports/c_15.00.csv": "datapoint,factValue,qBXX\ndp500100010,1500000000000000000000,eba_GA:FR\ndp500100020,3,eba_GA:FR\ndp500100030,0.0000001,eba_GA:FR\n",
		"reports/c_34.06.csv": "datapoint,factValue,qCCR,qCPT\n" + `dp70010,"##1 ""Oak"", Ltd",eba_qCO:qx2001,X1` + "\n" +
			"dp70040,2026-01-31,eba_qCO:qx2001,X2\ndp70050,true,eba_qCO:qx2001,X2\n",
	}
	for name, text := range want {
		if files[name] != text {
			t.Errorf("%s is\n%s, want\n%s", name, files[name], text)
		}
	}
	if len(files) != len(want)+3 || !strings.Contains(files["reports/c_07.00.a.csv"], "dp302300220,500,eba_qEC:qx19\n") {
		t.Errorf("the package has %d files, and C 07.00 is\n%s", len(files), files["reports/c_07.00.a.csv"])
	}
}

func TestAFilledLayoutCanBeFilledAgain(t *testing.T) {
	prepared := prepare(t)
	first := file(t, prepared, filingtest.Layout(t, nil))
	same := file(t, prepared, first.Workbook)
	if !maps.Equal(first.files(t), same.files(t)) || same.says(issue.Warning) != "" {
		t.Errorf("the second package differs, or warns: %s", same.says(issue.Warning))
	}

	book, err := excelize.OpenReader(bytes.NewReader(first.Workbook))
	if err != nil {
		t.Fatal(err)
	}
	const copied = "C_07.00.a(Institutions)"
	box, _ := book.GetCellValue(copied, "D3")
	if sheets := book.GetSheetList(); sheets[5] != copied || box != "(qEC:qx19) Institutions" {
		t.Fatalf("the sheets are %q, and the class of the copy is %q", sheets, box)
	}
	if err := book.SetCellInt(copied, "D8", 41); err != nil { // of which central banks, which the book cannot tell
		t.Fatal(err)
	}
	typed, _ := book.WriteToBuffer()
	later := file(t, prepare(t, "Row filter=ID = a"), typed.Bytes())
	facts := later.files(t)["reports/c_07.00.a.csv"]
	if strings.Count(facts, "qx19") != 1 || !strings.Contains(facts, "dp300110010,41,eba_qEC:qx19") || !strings.Contains(later.says(issue.Warning), "have taken their place") {
		t.Errorf("C 07.00 is\n%s, with the warnings %s", facts, later.says(issue.Warning))
	}
}

func TestWhatIsWrongInTheLayoutIsNamed(t *testing.T) {
	prepared := prepare(t)
	type cells = map[string]string
	for _, c := range []struct {
		severity issue.Severity
		words    string
		typed    cells
	}{
		{issue.Error, "edition 4.0", cells{"TOC!A2": "COREP 4.0"}},
		{issue.Error, "from before CRR3", cells{"TOC!A2": "COREP 3.2"}},
		{issue.Error, "not the EBA's annotated", cells{"TOC!A2": "Contents"}},
		{issue.Error, "C_18.00(0002)!D8 of the layout is grey", cells{"C_18.00(0002)!D8": "1"}},
		{issue.Error, "C_15.00!D3 of the layout does not say", cells{"C_15.00!D7": "1"}},
		{issue.Error, "not a plain number", cells{"C_15.00!D3": "FR", "C_15.00!D7": "n/a"}},
		{issue.Error, "whole number", cells{"C_15.00!D3": "FR", "C_15.00!E7": "2.5"}},
		{issue.Error, "C_34.06!E7 of the layout is empty", cells{"C_34.06!D7": "Oak"}},
		{issue.Error, "repeats the key", cells{"C_34.06!E7": "X", "C_34.06!F7": "qx2001", "C_34.06!E8": "X", "C_34.06!F8": "qx2001"}},
		{issue.Error, "same fact as C_02.00.a!D15", cells{"C_02.00.a!D15": "5", "C_18.00(0002)!D7": "6"}},
		{issue.Error, "(v0204)", cells{"C_02.00.a!D14": "5"}},
		{issue.Error, "would lack C 09.01, All countries, row 0170", cells{"C_09.01.a!C9": "0171"}},
		{issue.Warning, "does not count that risk", cells{"C_18.00(0002)!D7": "6"}},
		{issue.Warning, "(v4738)", cells{"C_02.00.a!D15": "5000"}},
		{issue.Warning, "filed as 500%", cells{"C_15.00!D3": "FR", "C_15.00!F7": "5"}},
	} {
		f := file(t, prepared, filingtest.Layout(t, c.typed))
		isWritten := f.Package != nil && f.Workbook != nil
		if !strings.Contains(f.says(c.severity), c.words) || isWritten != (c.severity == issue.Warning) {
			t.Errorf("%v gives %q, want %q; written: %t", c.typed, f.says(c.severity), c.words, isWritten)
		}
	}
}

func TestAPackageNeedsItsFiler(t *testing.T) {
	layout := filingtest.Layout(t, nil)
	for _, name := range []string{"LEI", "Reporting country", "Valuation date", "Currency", "Consolidation scope"} {
		text := strings.Replace(filingtest.Settings, "\n"+name+" = ", "\nEntity name = ", 1)
		text = strings.Replace(text, "Entity = Example Bank\n", "", 1) + "Analyses = returns\nReturns = corep\n" + filingtest.Book
		f := file(t, analysistest.Run(t, text).NoErrors().Report, layout)
		if f.Package != nil || !strings.Contains(f.says(issue.Error), name+" is missing") {
			t.Errorf("without %s: %s", name, f.says(issue.Error))
		}
	}
	for setting, words := range map[string]string{
		"LEI=EXAMPLE0000000000078": "check digits", "Valuation date=2025-12-31": "applies from 2026-03-31", "Regime=Basel III": "Enter CRR3",
		"Accounting standard=ours": "IFRS or national GAAP", "Consolidation scope=branch": "sub-consolidated",
	} {
		if f := file(t, prepare(t, setting), layout); f.Package != nil || !strings.Contains(f.says(issue.Error), words) {
			t.Errorf("%s: %s", setting, f.says(issue.Error))
		}
	}
	old := analysistest.Run(t, filingtest.Settings+"[Obligors]\nID,PD,EAD\na,0.01,1", "Analyses=returns", "Returns=corep", "Regime=CRR").Report
	if _, err := returns.File(t.Context(), old, returns.Blank{Data: layout}); err == nil || !strings.Contains(err.Error(), "edition") {
		t.Errorf("figures under CRR went into the layout of CRR3: %v", err)
	}
}
