package workbook_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"creditsheet/workbook"
	"creditsheet/workbook/internal/pipeline"
)

// The files in testdata are as a release of each format version read and wrote
// them. They are never made anew.
func TestStoredWorkbooksStillOpenWhole(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join("testdata", "format*.xlsx"))
	succeed(t, err)
	if len(paths) < 2 {
		t.Fatalf("testdata holds %v, and should hold an input and a result", paths)
	}
	for _, stored := range paths {
		path := filepath.Join(t.TempDir(), "book.xlsx")
		succeed(t, os.WriteFile(path, contentOf(t, stored), 0o644))
		r, err := workbook.Run(t.Context(), []string{path}, workbook.Options{})
		succeed(t, err)
		if len(r.Headlines) == 0 {
			t.Errorf("%s gives no figures", stored)
		}
		for _, issue := range r.Issues {
			if issue.Severity != "note" || strings.Contains(issue.Message, "not used") {
				t.Errorf("%s: %v", stored, issue)
			}
		}
	}
}

func TestStoredResultsStillVerify(t *testing.T) {
	for version := 1; version <= pipeline.FormatVersion; version++ {
		r, err := workbook.Verify(t.Context(), filepath.Join("testdata", fmt.Sprintf("format%d.results.xlsx", version)), workbook.Options{})
		isFault := func(i workbook.Issue) bool {
			return i.Severity != "warning" || !strings.Contains(i.Message, "corrected")
		}
		if err != nil || slices.ContainsFunc(r.Issues, isFault) {
			t.Errorf("format %d: %v, %+v", version, err, r)
		}
	}
}
