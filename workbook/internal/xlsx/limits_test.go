package xlsx

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestCountTagAgreesWithBytesCount(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pieces := rapid.SliceOf(rapid.SampledFrom([]string{"</c>", "</c", "/c>", "<", "</v>", "\xBC/c>", "\x00", "1"})).Draw(t, "pieces")
		text := []byte(strings.Join(pieces, ""))
		tag := []byte("</c>")
		if got, want := countTag(text, tag), bytes.Count(text, tag); got != want {
			t.Fatalf("counted %d, want %d", got, want)
		}
	})
}

func TestACountFindsTheFirstElementPastALimit(t *testing.T) {
	const cells = 40_000 // which take several pieces
	plain := rows("<row>" + strings.Repeat("<c><v>123</v></c>", cells) + "</row>")
	for _, sheet := range []string{plain, strings.ReplaceAll(strings.ReplaceAll(plain, "<", "<x:"), "<x:/", "</x:")} {
		a, err := openArchive(packed("", sheet))
		if err != nil {
			t.Fatal(err)
		}
		for most, want := range map[int]bool{cells - 1: true, cells: false} {
			limit := cellLimit
			limit.most = most
			if got := a.holdsMore(t.Context(), "sheet.xml", limit); got != want {
				t.Errorf("%.20s: more than %d is %t", sheet, most, got)
			}
		}
	}
}

func TestTooManyRowsAreRefusedAsSuch(t *testing.T) {
	if _, err := firstGrid(packed("", rows(`<row r="1048577"/>`))); !errors.Is(err, errTooManyRows) {
		t.Errorf("a row past the last gives %v", err)
	}
	full := strings.Repeat("\n", MaxRows-1) + "last\n"
	for text, want := range map[string]bool{full + ",\n\n": false, full + "more": true, `"` + full + "more\"": false} {
		if got := (csvScanner{text: text, delimiter: ','}).exceedsSheet(); got != want {
			t.Errorf("a text that ends in %q: too large is %t", text[len(text)-8:], got)
		}
	}
	if got := (csvScanner{text: "a b; ;1\r\n;;22;", delimiter: ';'}).countUnquoted(); got != 3 {
		t.Errorf("counted %d cells, want 3", got)
	}
}
