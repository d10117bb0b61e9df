package xlsx

import (
	"encoding/csv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"
)

func TestCSVDialects(t *testing.T) {
	const plain, want = "ID,Name\n7,Müller\n", "A1 t ID; B1 t Name; A2 n 7; B2 t Müller"
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, bom).NewEncoder().String(strings.ReplaceAll(plain, ",", "\t"))
		return text
	}
	for _, text := range []string{
		plain, "\uFEFF" + plain, "ID;Name\r\n7;M\xFCller", "ID|Name\r7|Müller\r\x1A", "sep=:\nID:Name\n7:Müller", `"ID", "Name" ` + "\n7 , Müller\x00\n,\n\n",
		utf16(unicode.LittleEndian, unicode.UseBOM), utf16(unicode.BigEndian, unicode.UseBOM), utf16(unicode.LittleEndian, unicode.IgnoreBOM),
	} {
		if g, err := ReadCSV("", []byte(text)); err != nil || listed(g) != want {
			t.Errorf("%q: got %v, %v", text, g, err)
		}
	}
}

func TestCSVFields(t *testing.T) {
	for text, want := range map[string]string{
		"5\" pipe,\"Big\" Corp":         `A1 t 5" pipe; B1 t Big Corp`,
		"\"a\nb\",\"\"\"\"\n\nc,d":      "A1 t a\nb; B1 t \"; A3 t c; B3 t d",
		"é,é\nM\xFCller,x":              "A1 t é; B1 t é; A2 t Müller; B2 t x",
		"007,12E4,1e-05,0.25,1.250":     "A1 t 007; B1 t 12E4; C1 n 1e-05; D1 n 0.25; E1 n 1.250",
		"PD;EAD\n0,5;1.250":             "A1 t PD; B1 t EAD; A2 t 0,5; B2 t 1.250",
		"Book, June\na;b\n1,5;2\n3,5;4": "A1 t Book, June; A2 t a; B2 t b; A3 t 1,5; B3 n 2; A4 t 3,5; B4 n 4",
	} {
		if g, err := ReadCSV("", []byte(text)); err != nil || listed(g) != want {
			t.Errorf("%q: got %q, %v", text, listed(g), err)
		}
	}
}

func TestCSVRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"a,b\n1,\"Acme\n2,Bolt":                     "opens cell B2 is not closed",
		"a,b\n1,\"Acme\n2,\"Bolt\"\n":               "opens cell B2 is not closed",
		"a,b\n1,2\n\x00\x00\x00":                    "not whole text",
		"\xFF\xFE\x00\x00a\x00\x00\x00":             "not whole text",
		"PK\x03\x04":                                "rename it to end in .xlsx",
		strings.Repeat("a,", MaxColumns) + "a":      "larger than a sheet",
		strings.Repeat("\n", MaxRows) + "too far\n": "larger than a sheet",
	} {
		if _, err := ReadCSV("", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: %v", text, err)
		}
	}
}

func TestCSVReadsWhatTheStandardLibraryWrites(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		field := rapid.StringMatching(`([a-cé1",;\n]( ?[a-c",;\n]){0,3})?`)
		records := rapid.SliceOfN(rapid.SliceOfN(field, 3, 3), 0, 5).Draw(t, "records")
		records = append([][]string{{"x", "y", "z"}}, records...)
		var text strings.Builder
		w := csv.NewWriter(&text)
		w.Comma = rapid.SampledFrom([]rune(",;\t")).Draw(t, "delimiter")
		if err := w.WriteAll(records); err != nil {
			t.Fatal(err)
		}
		g, err := ReadCSV("", []byte(text.String()))
		if err != nil {
			t.Fatal(err)
		}
		for i, record := range records {
			for j, want := range record {
				if got := g.At(Ref{i, j}).Text; strings.TrimSpace(got) != strings.TrimSpace(want) {
					t.Fatalf("%s of %q is %q", Ref{i, j}, text.String(), got)
				}
			}
		}
	})
}

func FuzzCSV(f *testing.F) {
	for _, seed := range []string{"a,b\n1,\"x\"\"y\"\r\n", "sep=;\n1.250;0,5", "\xFF\xFEa\x00\t\x00b\x00", "M\xFCller|é"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_ = refuseText(data)
		g, err := ReadCSV("", data)
		if err != nil {
			return
		}
		for _, row := range g.Rows {
			for col, c := range g.Cells(row) {
				if col >= int(row.Fields) || c.Text == "" || strings.ToValidUTF8(c.Text, "") != c.Text {
					t.Errorf("%s is %#v, in a line of %d fields", Ref{row.Index, col}, c, row.Fields)
				}
			}
		}
	})
}
