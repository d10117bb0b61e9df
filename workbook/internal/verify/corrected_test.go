package verify

import (
	"os"
	"slices"
	"testing"

	"github.com/xuri/excelize/v2"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
)

// causes lists the cause of each difference in a row of the table Capital.
func causes(r *report.Report, id string) (found []string) {
	t, _ := r.Table(differencesTable)
	table, _ := t.Column("Table")
	row, _ := t.Column("Row")
	cause, _ := t.Column("Cause")
	for i := range t.Len {
		if table.Value(i).Text == capitalTable && row.Value(i).Text == id {
			found = append(found, cause.Value(i).Text)
		}
	}
	return slices.Compact(found)
}

// Version 1.0.1 wrote the file. It gave an RWA of 0 to the facility "undrawn", a
// commitment with half its amount in cash, and the right RWA to "plain".
func TestCorrectedCapitalIsNoEditButAnEditBesideItShows(t *testing.T) {
	data, err := os.ReadFile("testdata/capital-1.0.1.results.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	r := verified(t, data)
	if r.Count(issue.Error) > 0 || !slices.Equal(causes(r, "undrawn"), []string{correctedSince}) || len(causes(r, "plain")) > 0 {
		t.Errorf("%s %v", r.Verdict, r.Issues)
	}
	for id, cell := range map[string]string{"undrawn": "I4", "plain": "H5"} {
		r := verified(t, edited(t, data, func(f *excelize.File) error { return f.SetCellInt(capitalTable, cell, 7) }))
		if !slices.Contains(causes(r, id), otherVersion) {
			t.Errorf("an edit of %s passes: %s", cell, r.Verdict)
		}
	}
}

// Version 1.0.1 wrote the file. The names behind the tranche "own" have correlations of their own; those behind "plain" have none.
func TestAPoolsOwnCorrelationsAreACorrection(t *testing.T) {
	data, err := os.ReadFile("testdata/pool-1.0.1.results.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	if r := verified(t, data); r.Count(issue.Error) > 0 || r.Count(issue.Warning) == 0 {
		t.Errorf("%s %v", r.Verdict, r.Issues)
	}
	if r := verified(t, edited(t, data, func(f *excelize.File) error { return f.SetCellInt("Prices", "G5", 7) })); r.Count(issue.Error) == 0 {
		t.Errorf("an edit of the other tranche passes: %s", r.Verdict)
	}
}

// Version 1.0.1 wrote the file, from its sample migration with 2,000 scenarios.
func TestAnEarlierMigrationResultHoldsButAnEditOfItsESShows(t *testing.T) {
	data, err := os.ReadFile("testdata/migration-1.0.1.results.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	if r := verified(t, data); r.Count(issue.Error) > 0 {
		t.Errorf("%s %v", r.Verdict, r.Issues)
	}
	if r := verified(t, edited(t, data, func(f *excelize.File) error { return f.SetCellInt(measuresTable, "D7", 7) })); r.Count(issue.Error) == 0 {
		t.Errorf("an edit of a simulated figure passes: %s", r.Verdict)
	}
}
