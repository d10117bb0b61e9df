package pipeline

import (
	"bytes"
	"fmt"
	"testing"

	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

func TestAUserWhoRefersToResultsIsToldWhatToWatchFor(t *testing.T) {
	const sheet = "xl/worksheets/sheet2.xml"
	run := func(data []byte) *Result {
		r, err := Run(t.Context(), Request{Files: []File{{Name: "book.xlsm", Data: data}}})
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	var first bytes.Buffer
	if err := run(xlsxtest.Host(t)).Write(t.Context(), &first); err != nil {
		t.Fatal(err)
	}
	refers := xlsxtest.Edit(t, first.Bytes(), sheet, "SUM(B2:B2)", "'Run record'!B4")
	for name, c := range map[string]struct {
		data []byte
		want string // warnings and notes
	}{
		"no reference":          {first.Bytes(), "0 0"},
		"a hyperlink":           {xlsxtest.Edit(t, first.Bytes(), sheet, `r:id="rId3"`, `location="Issues!A1"`), "0 0"},
		"a formula":             {refers, "0 1"},
		"one from LibreOffice":  {xlsxtest.Edit(t, refers, "xl/workbook.xml", "<fileSharing", `<fileVersion appName="Calc"/><fileSharing`), "1 0"},
		"a cell of the Summary": {xlsxtest.Edit(t, first.Bytes(), sheet, "SUM(B2:B2)", "'Summary (2)'!B7"), "1 1"},
	} {
		if r := run(c.data).Report; fmt.Sprint(r.Count(issue.Warning), r.Count(issue.Note)) != c.want {
			t.Errorf("%s gave %v, want warnings and notes %s", name, r.Issues, c.want)
		}
	}
}
