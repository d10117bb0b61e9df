package watch

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"creditsheet/workbook/internal/filing/filingtest"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/verify"
)

// matching gives the names of the files that match a pattern, of which there must be so many.
func (f *folder) matching(pattern string, want int) (names []string) {
	f.Helper()
	paths, _ := filepath.Glob(f.path(pattern))
	for _, path := range paths {
		names = append(names, filepath.Base(path))
	}
	if len(names) != want {
		f.Fatalf("%s matches %q, want %d files", pattern, names, want)
	}
	return names
}

func TestANamedLayoutIsFilledAndGetsNoResultOfItsOwn(t *testing.T) {
	const (
		result   = "bank.results.xlsx"
		filled   = "bank.results.return-*[0-9].xlsx"
		packages = "*_COREPOF_*[0-9].zip"
	)
	served(t, Options{}, func(f *folder, serve func()) {
		bank := func(layout string) []byte {
			return f.workbook(filingtest.Settings + "Analyses = capital\nReturn layout = " + layout + "\n" + filingtest.Book)
		}
		f.put("bank.xlsx", bank("eba.xlsx"))
		serve()
		f.says(result, "no such file")

		f.put("eba.xlsx", filingtest.Layout(t, nil))
		serve()
		f.holds("bank.xlsx", "eba.xlsx", result, f.matching(filled, 1)[0], f.matching(packages, 1)[0])
		f.says(result, f.matching(packages, 1)[0])
		checked, err := verify.Run(f.Context(), pipeline.Request{Files: []pipeline.File{{Name: result, Data: f.get(result)}}})
		if err != nil || checked.Count(issue.Error) > 0 {
			f.Fatalf("the result does not verify: %v, %v", err, checked)
		}

		f.put("eba.xlsx", filingtest.Layout(t, map[string]string{"C_15.00!D3": "FR", "C_15.00!D7": "1"}))
		serve()
		f.matching("*.out-of-date.zip", 1)
		f.matching("*.out-of-date.xlsx", 0)
		f.matching(packages, 1)

		saved := time.Now().Add(time.Hour) // someone has typed into the filled layout
		f.must(os.Chtimes(f.path(f.matching(filled, 1)[0]), saved, saved))
		f.put("bank.xlsx", bank("../eba.xlsx"))
		serve()
		f.says(result, "must be in this folder")
		f.matching(packages, 0)
		f.matching("bank.results.return-*.out-of-date.xlsx", 1)
	})
}
