package xlsx_test

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/workbook/internal/xlsx"
	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

// writeRow attaches a sheet with one row of cells, checks the package, and reads the row back.
func writeRow(t *testing.T, host []byte, cells ...xlsx.Cell) (result []byte, back []xlsx.Cell) {
	t.Helper()
	var out bytes.Buffer
	err := openHost(t, host).Attach(t.Context(), &out, []xlsx.Sheet{{Name: "Row", Rows: func(w *xlsx.RowWriter) {
		w.Row(0, 0)
		for col, c := range cells {
			w.Cell(col, c, w.Style(xlsx.Style{Format: map[xlsx.Kind]string{xlsx.Date: "yyyy-mm-dd"}[c.Kind]}))
		}
	}}}, 0)
	if err != nil {
		t.Fatal(err)
	}
	xlsxtest.Check(t, out.Bytes())
	book := openHost(t, out.Bytes())
	g, err := book.Grid(t.Context(), book.Tabs[len(book.Tabs)-1])
	if err != nil {
		t.Fatal(err)
	}
	for col := range cells {
		back = append(back, g.At(xlsx.Ref{Col: col}))
	}
	return out.Bytes(), back
}

func TestCellsReadBackAsWritten(t *testing.T) {
	pieces := rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{"=1+1", "_x000D_", "_x0041", "\r\n", "\x00", "&amp;", "]]>", " ", "\uFFFF"}))
	numbers := rapid.Float64().Filter(func(x float64) bool { return math.Abs(x) >= 0x1p-1022 })
	var cells []xlsx.Cell
	for seed := range 500 {
		text := strings.Join(rapid.SliceOfN(pieces, 0, 3).Example(seed), "") + "." + pieces.Example(seed)
		cells = append(cells, xlsx.Cell{Kind: xlsx.Text, Text: text}, xlsx.Cell{Kind: xlsx.Number, Number: numbers.Example(seed)})
	}
	result, back := writeRow(t, xlsxtest.Host(t), cells...)
	for i, want := range cells {
		if back[i] != want {
			t.Errorf("%#v came back as %#v", want, back[i])
		}
	}
	if strings.Contains(xlsxtest.Unzip(t, result)["xl/worksheets/sheet1.xml"], "<f>") {
		t.Error("text became a formula")
	}
}

func TestCellsThatAFileCannotHoldAreMadeFit(t *testing.T) {
	_, back := writeRow(t, xlsxtest.Host(t),
		xlsx.Cell{Kind: xlsx.Text, Text: "a\xffb"}, xlsx.Cell{Kind: xlsx.Error, Text: "#SPILL!"}, xlsx.Cell{Kind: xlsx.Text, Text: strings.Repeat("😀", 20_000)})
	if got, want := fmt.Sprint(back[:2]), "[a\uFFFDb #VALUE!]"; got != want || back[2].Text != strings.Repeat("😀", 16_383)+"…" {
		t.Errorf("got %s and %d bytes, want %s", got, len(back[2].Text), want)
	}
}

func TestDatesFollowTheHostsSystem(t *testing.T) {
	host := xlsxtest.Edit(t, xlsxtest.Host(t), hostIndex, "<workbookPr ", `<workbookPr date1904="1" `)
	result, _ := writeRow(t, host, xlsx.Cell{Kind: xlsx.Date, Number: 46203})
	if got := shownAt(t, result, "Row", "A1"); got != "2026-06-30" {
		t.Errorf("the date shows as %s", got)
	}
}
