package workbook_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"creditsheet/workbook"
	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

func TestRunKeepsWorkThatStandsInTheResultsPlace(t *testing.T) {
	for name, c := range map[string]struct {
		options workbook.Options
		target  string
		change  xlsxtest.Change
	}{
		"an added sheet":  {workbook.Options{}, "book.results.xlsx", xlsxtest.Type("Mine", "A1", "mine")},
		"an edit":         {workbook.Options{Output: "out.xlsx"}, "out.xlsx", xlsxtest.Enter("CDS quotes", "C2", 777)},
		"a note in place": {workbook.Options{InPlace: true}, "book.xlsx", xlsxtest.Type("Summary", "Z1", "agreed")},
	} {
		t.Run(name, func(t *testing.T) {
			withBook(t)
			succeed(t, runBook(t.Context(), c.options))
			worked := xlsxtest.Resave(t, contentOf(t, c.target), c.change)
			succeed(t, os.WriteFile(c.target, worked, 0o644))
			r, err := workbook.Run(t.Context(), []string{"book.xlsx"}, c.options)
			succeed(t, err)
			succeed(t, runBook(t.Context(), c.options)) // which finds nothing to keep
			kept, _ := filepath.Glob("*.kept-*")
			if len(kept) != 1 || r.HasErrors() || r.Issues[0].Severity != "warning" || !strings.Contains(r.Issues[0].Message, kept[0]) {
				t.Fatalf("kept %q, and said %v", kept, r.Issues)
			}
			wantContent(t, kept[0], worked)
		})
	}
}
