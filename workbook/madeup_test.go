package workbook_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"creditsheet/workbook"
	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

func TestMadeUpWorkbooksComeBackWhole(t *testing.T) {
	run := func(t *testing.T, name string, data []byte) ([]byte, error) {
		path := filepath.Join(t.TempDir(), name)
		succeed(t, os.WriteFile(path, data, 0o644))
		r, err := workbook.Run(t.Context(), []string{path}, workbook.Options{})
		wantContent(t, path, data)
		if err != nil {
			return nil, err
		}
		return contentOf(t, r.Output), nil
	}
	for name, host := range xlsxtest.Foreign(t) {
		t.Run(name, func(t *testing.T) {
			result, err := run(t, name, host)
			succeed(t, err)
			xlsxtest.CheckAttached(t, host, result)
		})
	}
	t.Run("Strict Open XML gets a workbook of its own with the values", func(t *testing.T) {
		result, err := run(t, "strict.xlsx", xlsxtest.Strict(t))
		succeed(t, err)
		xlsxtest.Check(t, result)
		if got := xlsxtest.Value(t, result, "Summary", "B2"); got != "1.5" {
			t.Errorf("the user's B2 holds %q", got)
		}
		if strings.Contains(xlsxtest.Unzip(t, result)["xl/workbook.xml"], "purl.oclc.org") {
			t.Error("the result is Strict Open XML too")
		}
	})
	t.Run("an encrypted workbook is refused", func(t *testing.T) {
		_, err := run(t, "encrypted.xlsx", xlsxtest.Encrypted(t))
		wantRefusal(t, err, "password")
	})
}
