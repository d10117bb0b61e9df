package xlsx

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zip"
	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"
)

// packed gives a workbook of one sheet. settings goes into its workbook part.
func packed(settings, sheet string) []byte {
	links := func(targets ...string) (s string) {
		for i := 0; i < len(targets); i += 2 {
			s += fmt.Sprintf(`<Relationship Id="r%d" Type="%s/%s" Target="%s"/>`, i, relationNamespace, targets[i], targets[i+1])
		}
		return "<Relationships>" + s + "</Relationships>"
	}
	var file bytes.Buffer
	z := zip.NewWriter(&file)
	for name, text := range map[string]string{
		"_rels/.rels":         links("officeDocument", "/book.xml"),
		"_rels/book.xml.rels": links("worksheet", "Sheet.xml", "sharedStrings", "text.xml", "styles", "styles.xml"),
		"book.xml":            `<workbook>` + settings + `<sheets><sheet name="S" r:id="r0"/></sheets></workbook>`,
		"text.xml":            `<sst><si><t>a &amp; b</t></si><si><r><t>ri</t></r><r><t>ch</t></r><rPh><t>guide</t></rPh></si><si><t> </t></si><si/></sst>`,
		"styles.xml":          `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="10"/></cellXfs></styleSheet>`,
		"sheet.xml":           sheet,
	} {
		w, _ := z.CreateHeader(&zip.FileHeader{Name: name}) // a Buffer cannot fail
		_, _ = w.Write([]byte(text))
	}
	_ = z.Close()
	return file.Bytes()
}

func rows(xml string) string { return "<worksheet><sheetData>" + xml + "</sheetData></worksheet>" }

func firstGrid(data []byte) (*Grid, error) {
	b, err := Open(data)
	if err != nil {
		return nil, err
	}
	return b.Grid(context.Background(), b.Tabs[0])
}

// listed spells a grid as "A1 n 5; B1 t text", with the first letter of each kind.
func listed(g *Grid) string {
	var all []string
	for _, row := range g.Rows {
		for col, c := range g.Cells(row) {
			all = append(all, strings.TrimSpace(fmt.Sprintf("%s %c %s", Ref{row.Index, col}, "-ntbdeu"[c.Kind], c)))
		}
	}
	return strings.Join(all, "; ")
}

var sheetCases = []struct{ name, settings, xml, want string }{
	{"numbers", "", `<row r="2"><c r="A2"><v>1.5</v></c><c r="B2" t="n"><v>-1E-3</v></c><c r="D2" s="2"><v>0.012</v></c><c r="E2" s="1"/></row>`, "A2 n 1.5; B2 n -0.001; D2 n 1.2%"},
	{"shared text", "", `<row><c t="s"><v>0</v></c><c r="B1" t="s"><v>1</v></c><c r="C1" t="s"><v>2</v></c><c r="D1" t="s"><v>3</v></c></row>`, "A1 t a & b; B1 t rich"},
	{"inline text", "", `<row><c t="inlineStr"><is><t><![CDATA[<x>]]>_x000D_&#233;_x005F_x0041_</t></is></c></row>`, "A1 t <x>\ré_x0041_"},
	{"no addresses", "", `<x:row><x:c><x:v>1</x:v></x:c><x:c/><x:c><x:v>2</x:v></x:c></x:row><x:row/><x:row><x:c r='B7'><!-- > --><x:v> 3 </x:v></x:c></x:row>`, "A1 n 1; C1 n 2; B7 n 3"},
	{"kinds", "", `<row><c t="b"><v>1</v></c><c t="e"><v>#N/A</v></c><c t="d"><v>2030-06-20T00:00:00</v></c><c s="1"><v>47654.5</v></c><c r="E1"><v>NaN</v></c></row>`,
		"A1 b TRUE; B1 e #N/A; C1 d 2030-06-20; D1 d 2030-06-20; E1 t NaN"},
	{"1904", `<workbookPr date1904="true"/>`, `<row><c s="1"><v>46192</v></c><c r="B1" s="1"><v>46192</v></c></row>`, "A1 d 2030-06-20; B1 d 2030-06-20"},
	{"formulas", "", `<row><c><f>1</f><v>0</v></c><c><f>1</f></c><c><f>1</f><v/></c><c t="str"><f>""</f><v></v></c><c r="E1" t="str"><v>7</v></c></row>`, "A1 n 0; B1 u; C1 u; E1 t 7"},
	{"placeholders of XlsxWriter", `<calcPr calcId="124519" fullCalcOnLoad="1"/>`, `<row><c><f>1</f><v>0</v></c><c><f>1</f><v>1</v></c><c><v>0</v></c></row>`, "A1 u; B1 n 1; C1 n 0"},
}

func TestCells(t *testing.T) {
	for _, c := range sheetCases {
		g, err := firstGrid(packed(c.settings, rows(c.xml)))
		if err != nil || listed(g) != c.want {
			t.Errorf("%s: got %q, %v; want %q", c.name, listed(g), err, c.want)
		}
	}
}

func TestADamagedSheetIsNoShorterSheet(t *testing.T) {
	whole := rows(`<row r="1"><c r="A1"><v>1</v></c><c r="B1"><v>2</v></c></row>`)
	sheets := []string{
		rows(`<row r="2"/><row r="1"/>`), rows(`<row><c r="B1"><v>1</v></c><c r="A1"><v>1</v></c></row>`), rows(`<row><c r="XFE1"/></row>`),
		rows(`<row><c t="s"><v>4</v></c></row>`), rows(`<row><c><v>1</v></c>`), rows(`<row><c><v>1</v></c><row/>`),
	}
	for cut := range strings.Index(whole, "</worksheet>") {
		sheets = append(sheets, whole[:cut])
	}
	for _, sheet := range sheets {
		if _, err := firstGrid(packed("", sheet)); !errors.Is(err, ErrDamaged) {
			t.Errorf("%s: %v", sheet, err)
		}
	}
	if _, err := firstGrid(bytes.Replace(packed("", whole), []byte("<v>2"), []byte("<v>3"), 1)); !errors.Is(err, ErrDamaged) {
		t.Errorf("a wrong checksum gives %v", err)
	}
}

func TestNumberFormats(t *testing.T) {
	for code, want := range map[string]Shown{
		"General": Plain, "#,##0.00": Plain, `#,##0.00\ "EUR";[Red]\-#,##0.00`: Plain, `_-* #,##0_-;\-* #,##0_-;_-* "-"??_-;_-@_-`: Plain, "0.00E+00": Plain, `[$CHF-807] 0.00`: Plain,
		"0.0%": Percent, `0.0"%"`: PercentSign, `0\ \b\p`: BasisPoints, `0" months"`: Months, "#,##0,": Thousands, `0.0,,"m";(0.0,,"m")`: Millions,
		"dd/mm/yyyy": asDate, "[$-409]mmmm d, yyyy;@": asDate, "00000": padded + 5,
	} {
		if got := classifyFormat(code); got != want {
			t.Errorf("%s: got %d, want %d", code, got, want)
		}
		if back := classifyFormat(Cell{Shown: want}.format()); want != asDate && back != want {
			t.Errorf("%s: a copy reads back as %d", code, back)
		}
	}
}

func TestTheShortWayParsesNumbersExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`\d{1,9}(\.\d{0,12})?`).Draw(t, "text")
		want, _ := strconv.ParseFloat(text, 64)
		if got, ok := parseNumber([]byte(text)); !ok || got != want {
			t.Fatalf("got %v", got)
		}
	})
}

func TestCellFindsEveryColumn(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		filled := rapid.SliceOfN(rapid.Bool(), 1, 60).Draw(t, "filled")
		g := newGrid("", nil)
		for col, has := range filled {
			if has {
				g.add(col, Cell{Kind: Number, Number: float64(col + 1)})
			}
		}
		g.endRow(Row{})
		for col := -1; col <= len(filled); col++ {
			has := col >= 0 && col < len(filled) && filled[col]
			if c := g.At(Ref{0, col}); has != (c.Kind == Number) || has && c.Number != float64(col+1) {
				t.Fatalf("column %d holds %v", col, c)
			}
		}
	})
}

// stated gives a zip file that only claims to be large.
func stated(name string, size uint64) []byte {
	var file bytes.Buffer
	z := zip.NewWriter(&file)
	_, _ = z.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: size})
	_ = z.Close()
	return file.Bytes()
}

func TestRefusalsSayWhatToDo(t *testing.T) {
	for want, data := range map[string][]byte{
		"over the limit of 4 GB":    stated("xl/worksheets/sheet1.xml", MaxUnpackedBytes+1),
		"the limit of 128 MB":       stated("_rels/.rels", maxSmallPart+1),
		"(.xlsb)":                   stated("xl/workbook.bin", 0),
		"(.ods)":                    stated("mimetype", 0),
		"holds no workbook":         stated("photo.jpg", 0),
		"(.xls)":                    []byte("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"),
		"a web page":                []byte("\n<html><table></table></html>"),
		"rename it to end in .csv":  []byte("ID,PD\nL1,0.01\n"),
		"was not copied completely": make([]byte, 5000),
	} {
		if _, err := Open(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", want, err)
		}
	}
}

func TestTheLimitOnCells(t *testing.T) {
	r := sheetReader{book: &Book{}, scanner: &scanner{buf: []byte(rows(`<row><c><v>1</v></c></row>`))}, grid: newGrid("", nil), row: -1}
	r.grid.cells = MaxCells
	if err := r.read(t.Context(), MaxRows); !errors.Is(err, errTooManyCells) {
		t.Error(err)
	}
}

func TestRealWorkbooksReadAsExcelizeReadsThem(t *testing.T) {
	paths, _ := filepath.Glob("../../../../shared/outside/workbooks/*-*")
	if len(paths) == 0 {
		t.Skip("the real workbooks in ../shared/outside are absent")
	}
	refused := map[string]string{"calamine-date.ods": ".ods", "calamine-date.xls": ".xls)", "calamine-date.xlsb": ".xlsb", "poi-protected_passtika.xlsx": "password"}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			b, err := Open(data)
			if want := refused[filepath.Base(path)]; want != "" || err != nil {
				if want == "" || err == nil || !strings.Contains(err.Error(), want) || errors.Is(err, ErrDamaged) {
					t.Errorf("got %v, want %q", err, want)
				}
				return
			}
			peer, err := excelize.OpenReader(bytes.NewReader(data))
			if err != nil {
				t.Fatal(err)
			}
			defer peer.Close()
			for _, tab := range b.Tabs {
				if tab.Worksheet {
					compareSheet(t, b, tab, peer)
				}
			}
		})
	}
}

func compareSheet(t *testing.T, b *Book, tab Tab, peer *excelize.File) {
	g, err := b.Grid(t.Context(), tab)
	theirs, peerErr := peer.GetRows(tab.Name, excelize.Options{RawCellValue: true})
	if err != nil || peerErr != nil {
		t.Fatal(err, peerErr)
	}
	unmatched := g.cells
	for i, row := range theirs {
		for j, raw := range row {
			c := g.At(Ref{i, j})
			if c.Kind != Empty {
				unmatched--
			}
			x, _ := strconv.ParseFloat(raw, 64)
			if c.Kind == Date && b.date1904 {
				x += days1904
			}
			switch {
			case c.Kind == Text || c.Kind == Error:
				if c.Text == raw {
					continue
				}
			case c.Kind == Empty || c.Kind == Unsaved:
				if strings.TrimSpace(raw) == "" {
					continue
				}
			case c.Number == x, c.Kind == Date && strings.HasPrefix(raw, c.String()):
				continue
			}
			t.Errorf("%s!%s is %#v, but excelize has %q", tab.Name, Ref{i, j}, c, raw)
		}
	}
	if unmatched != strings.Count(listed(g)+";", " u;") && unmatched != 0 {
		t.Errorf("%s has %d cells that excelize lacks", tab.Name, unmatched)
	}
}

// FuzzSheet wants the same cells whether the XML comes at once or in pieces, which
// break the short way off at every place.
func FuzzSheet(f *testing.F) {
	for _, c := range sheetCases {
		f.Add(c.xml)
	}
	b := &Book{strings: []string{"", "a", "b"}, shown: []Shown{Plain, asDate, Percent}}
	f.Fuzz(func(t *testing.T, xml string) {
		read := func(s *scanner) string {
			r := sheetReader{book: b, scanner: s, grid: newGrid("", b.strings), row: -1}
			if r.read(t.Context(), MaxRows+1) != nil {
				return "damaged"
			}
			last := Ref{-1, 0}
			for _, row := range r.grid.Rows {
				for col, c := range r.grid.Cells(row) {
					if row.Index < last.Row || row.Index == last.Row && col <= last.Col || math.IsNaN(c.Number) || math.IsInf(c.Number, 0) {
						t.Errorf("%v at %s, after %s", c, Ref{row.Index, col}, last)
					}
					last = Ref{row.Index, col}
				}
			}
			return listed(r.grid)
		}
		trickle := &scanner{src: iotest.OneByteReader(strings.NewReader(rows(xml))), buf: make([]byte, 0, 2)}
		if whole, piecemeal := read(&scanner{buf: []byte(rows(xml))}), read(trickle); whole != piecemeal {
			t.Errorf("%q at once, but %q in pieces", whole, piecemeal)
		}
	})
}

// FuzzParts feeds the parser of the small parts, and those of number formats and escapes.
func FuzzParts(f *testing.F) {
	for _, seed := range []string{`<workbookPr date1904="1"/><definedNames><definedName localSheetId="0" name="a">"S"</definedName></definedNames>`, `0.0,,"m"`, "_xD83D__xDE00_"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		classifyFormat(text)
		decodeText([]byte(text))
		if d, err := parseDocument([]byte(text)); err == nil && string(d.bytes()) != text {
			t.Error("an unedited part has changed")
		}
		_, _ = firstGrid(packed(text, rows("")))
	})
}
