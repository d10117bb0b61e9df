package pipeline

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

func TestEachResultHasTheContentTypeOfItsExtension(t *testing.T) {
	plain, err := os.ReadFile("../../testdata/format1.results.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	encrypted := []byte("\xD0\xCF\x11\xE0E\x00n\x00c\x00r\x00y\x00p\x00t\x00e\x00d\x00P\x00")
	for _, input := range []File{
		{Name: "secret.xlsm", Data: encrypted}, {Name: "secret.XLTX", Data: encrypted}, {Name: "secret.xltm", Data: encrypted}, {Name: "old.xls", Data: encrypted},
		{Name: "renamed.xlsm", Data: plain}, {Name: "macros.xltm", Data: xlsxtest.Host(t)}, {Name: "macros.xlsx", Data: xlsxtest.Host(t)},
	} {
		r, err := Run(t.Context(), Request{Files: []File{input}, CheckOnly: true})
		if err != nil {
			t.Fatal(err)
		}
		var out bytes.Buffer
		if err := r.Write(t.Context(), &out); err != nil {
			t.Fatal(err)
		}
		xlsxtest.CheckNamed(t, ResultsPath(input.Name), out.Bytes())
	}
	path := filepath.Join(t.TempDir(), "book.results.xlsm")
	if err := Overwrite(t.Context(), path, "gone"); err != nil {
		t.Fatal(err)
	}
	notice, _ := os.ReadFile(path)
	xlsxtest.CheckNamed(t, path, notice)
}
