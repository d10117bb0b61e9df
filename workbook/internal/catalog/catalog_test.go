package catalog_test

import (
	"bytes"
	"io/fs"
	"slices"
	"testing"

	"creditsheet/samples"
	"creditsheet/templates"
	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/selftest"
	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

func TestEverySpellingLeadsToItsOwnDeclaration(t *testing.T) {
	format := catalog.All.Format
	for _, sheet := range append(slices.Clip(format.Sheets), &schema.Sheet{Name: "Settings", Help: "-", Columns: format.Settings}) {
		for _, name := range append(sheet.Also, sheet.Name) {
			if got := format.SheetNamed(name); got.Name != sheet.Name && got != sheet.Fills || sheet.Help == "" {
				t.Errorf("sheet %s: %q leads to %s, or it has no help", sheet.Name, name, got.Name)
			}
		}
		for _, c := range sheet.Columns {
			if err := parse.CheckDeclaration(c); err != nil {
				t.Errorf("%s, %s: %v", sheet.Name, c.Name, err)
			}
			for _, name := range slices.Concat(c.Also, c.Usual, c.Complement, []string{c.Name}) {
				if c.Family == nil && layout.ColumnHeaded(sheet, name) != c {
					t.Errorf("%s: the header %q does not lead to %s", sheet.Name, name, c.Name)
				}
			}
		}
	}
}

func TestReferenceFigures(t *testing.T) {
	for _, m := range catalog.All.Modules {
		if m.References == nil {
			continue
		}
		for _, ref := range m.References() {
			t.Run(ref.Name, func(t *testing.T) {
				t.Parallel()
				outcomes, err := selftest.Check(t.Context(), ref)
				if err != nil || len(outcomes) == 0 || ref.Source == "" {
					t.Fatalf("%d figures from %q: %v", len(outcomes), ref.Source, err)
				}
				for _, o := range outcomes {
					checkTolerance(t, o)
					if !o.Passed() {
						t.Errorf("%s of %s where %s = %.12g, want %.12g ± %g (%v)", o.Column, o.Table, o.Where, o.Got, o.Want, o.Allowed, o.Missing)
					}
				}
			})
		}
	}
}

// isThorough is set by the build tag slow. Every sample is then run, and every file is checked.
var isThorough bool

// slowSamples take seconds to simulate. Their models have reference figures of their own.
var slowSamples = []string{"baskets", "bubbles", "itraxx", "large-pools", "migration", "trades"}

// runStock runs a sample or a template. With checksFile, it checks that and its result for what makes Excel offer a repair.
func runStock(t *testing.T, files fs.FS, name string, checksFile bool) *pipeline.Result {
	t.Helper()
	data, err := fs.ReadFile(files, name+".xlsx")
	if err != nil {
		t.Fatal(err)
	}
	result, err := pipeline.Run(t.Context(), pipeline.Request{Files: []pipeline.File{{Name: "book.xlsx", Data: data}}, Now: analysistest.Now})
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	if err := result.Write(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	if checksFile {
		xlsxtest.Check(t, data)
		xlsxtest.CheckAttached(t, data, out.Bytes())
	}
	return result
}

func TestSamplesRunCleanly(t *testing.T) {
	for _, sample := range catalog.All.Samples {
		t.Run(sample.Name, func(t *testing.T) {
			t.Parallel()
			if sample.Notes == "" {
				t.Error("it does not say where its data come from")
			}
			if slices.Contains(slowSamples, sample.Name) && !isThorough {
				t.Skip("it runs with the build tag slow")
			}
			result := runStock(t, samples.Files, sample.Name, isThorough || sample.Name == "standardised" || sample.Name == "movement")
			if sample.Name == "bank" {
				checkCommitteePage(t, result.Report)
			}
			if result.HasErrors() || len(result.Report.Headlines) == 0 {
				t.Fatalf("issues: %v", result.Report.Issues)
			}
			checkNames(t, result)
		})
	}
}

// checkCommitteePage wants a green Summary that speaks of all that a committee asks for.
func checkCommitteePage(t *testing.T, r *report.Report) {
	t.Helper()
	if r.Count(issue.Warning) > 0 {
		t.Errorf("issues: %v", r.Issues)
	}
	for topic := report.OnCapitalRatio; topic <= report.OnLargestNames; topic++ {
		if !slices.ContainsFunc(r.KeyFigures, func(k report.KeyFigure) bool { return k.Topic == topic }) {
			t.Errorf("there is no key figure on topic %d", topic)
		}
	}
	for _, name := range []string{report.FindingsName, report.KeyFiguresName} {
		table, _ := r.Table(name)
		sheet, _ := table.Column("Sheet")
		for i := range table.Len {
			if sheet.Value(i).Text == "" {
				t.Errorf("%s leads to no sheet", table.Columns[0].Value(i).Text)
			}
		}
	}
}

// checkNames holds a report to the rules that JSON, charts and re-runs rely on.
func checkNames(t *testing.T, result *pipeline.Result) {
	t.Helper()
	seen := make(map[string]bool)
	once := func(name string) {
		if seen[name] {
			t.Errorf("%s stands twice", name)
		}
		seen[name] = true
	}
	for _, table := range result.Report.Tables() {
		once("table " + table.Name)
		for _, c := range table.Columns {
			once("column " + c.Name + " of " + table.Name)
		}
	}
	for _, p := range result.Report.Pages {
		for _, c := range p.Charts {
			if once("chart " + c.Title); c.Y.Title == "" || c.X.Title == "" {
				t.Errorf("chart %s has an axis without a title", c.Title)
			}
		}
	}
	for _, sheet := range result.Report.Sheets(nil) {
		if input := catalog.All.Format.SheetNamed(sheet.Name); input != nil {
			t.Errorf("the result sheet %s has a name of the input sheet %s", sheet.Name, input.Name)
		}
	}
}

func TestABlankTemplateHoldsNothingToCalculate(t *testing.T) {
	for _, template := range catalog.All.Templates {
		result := runStock(t, templates.Files, template.Name, isThorough || template.Name == "bank")
		if isInput := template.Sheets == nil; !result.HasErrors() || isInput && len(result.Report.Issues) != 1 {
			t.Errorf("%s: issues %v", template.Name, result.Report.Issues)
		}
	}
}

func TestEveryAnalysisHasASubject(t *testing.T) {
	for _, a := range catalog.All.Analyses {
		if catalog.All.SubjectOf(a) < 0 {
			t.Errorf("the sheets of the %s have no subject: add the keyword %s to one", a.Title, a.Keyword)
		}
	}
}
