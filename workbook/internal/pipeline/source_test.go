package pipeline_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/selftest"
)

func runTexts(t *testing.T, checkOnly bool, namesAndTexts ...string) *report.Report {
	t.Helper()
	req := pipeline.Request{CheckOnly: checkOnly}
	for i := 0; i < len(namesAndTexts); i += 2 {
		req.Files = append(req.Files, pipeline.File{Name: namesAndTexts[i], Data: []byte(namesAndTexts[i+1])})
	}
	result, err := pipeline.Run(t.Context(), req)
	if err != nil {
		t.Fatal(err)
	}
	return result.Report
}

func TestCSVFilesMakeOneWorkbook(t *testing.T) {
	r := runTexts(t, false,
		"Q2 tape.CSV", "Loan ID;Initial Rating;Recovery rate;Saldo\n007;Baa1;0,55;1.250,50 \x80\nSumme;;;1.250,50 \x80\n",
		"transition_matrix.tsv", "\tA\tBBB\tDef\nA\t90\t9\t1\nBBB\t5\t92\t3\n",
		"Settings.csv", "Setting,Value\nAnalyses,capital\nColumn names,Saldo = EAD\n")
	for column, want := range map[string]float64{"PD used": 0.03, "LGD used": 0.45, "EAD": 1250.5} {
		if v, err := selftest.Lookup(r, "Capital", "ID=007", column); err != nil || fmt.Sprintf("%.12g", v.Number) != fmt.Sprint(want) {
			t.Errorf("%s is %v, %v; the issues are %v", column, v.Number, err, r.Issues)
		}
	}
	if r := runTexts(t, true, "loans.csv", "ID,EAD\n1,2", "more.csv", "ID,EAD\n3,4"); !strings.Contains(fmt.Sprint(r.Issues), "{more A1 false} This sheet was not read, though it looks like a second sheet of loans") {
		t.Error(r.Issues)
	}
}

func TestGroup(t *testing.T) {
	for names, want := range map[string]string{
		"a.csv b.csv":                          "[[a.csv] [b.csv]]",
		"a.xlsx q2.csv Settings.csv curve.txt": "[[a.xlsx] [q2.csv Settings.csv curve.txt]]",
		"x/Obligors.csv y/Obligors.csv":        "[[x/Obligors.csv] [y/Obligors.csv]]",
	} {
		if got := fmt.Sprint(pipeline.Group(strings.Fields(names))); got != want {
			t.Errorf("%s: got %s", names, got)
		}
	}
}

func TestDataFilesOfOtherProjects(t *testing.T) {
	// The sheet that each is read as, and its first error, if it should have one.
	for name, want := range map[string][2]string{
		"gcpm-portfolio-pois.csv": {"Obligors"}, "gcpm-portfolio-pool.csv": {"Obligors", "PD is 91.4"}, "jlt-1997-matrix.csv": {"Transition matrix"},
		"rating-history.csv": {"Rating history"}, "sp-default-counts-1981-2000.csv": {"Default history"},
		"sp-transitions-1981-2016.csv": {"Transition matrix"},
	} {
		data, err := os.ReadFile(filepath.Join("../../../../shared/outside", name))
		if err != nil {
			t.Skip("the data files in ../shared/outside are absent")
		}
		r := runTexts(t, true, name, string(data))
		if failed := r.Count(issue.Error) > 0; failed != (want[1] != "") || failed && !strings.Contains(r.Issues[0].Message, want[1]) || !strings.Contains(fmt.Sprint(r.Record), want[0]) {
			t.Errorf("%s: %v; %v", name, r.Record, r.Issues)
		}
	}
}
