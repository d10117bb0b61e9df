package xlsx

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func TestSavingKeepsExtendedAttributes(t *testing.T) {
	input := filepath.Join(t.TempDir(), "book.xlsx")
	result := filepath.Join(t.TempDir(), "book.results.xlsx")
	if err := os.WriteFile(input, nil, 0o644); err != nil {
		t.Fatal(err)
	}
	const stream, list = "user.DosStream.Zone.Identifier:$DATA", "user.NTACL"
	for _, name := range []string{stream, list} {
		if err := unix.Setxattr(input, name, []byte("of "+name), 0); err != nil {
			t.Skip(err)
		}
	}
	for path, wantStream := range map[string]string{input: "of " + stream, result: ""} {
		if err := SaveLike(path, input, func(io.Writer) error { return nil }, nil); err != nil {
			t.Fatal(err)
		}
		if gotStream, gotList := attribute(path, stream), attribute(path, list); string(gotStream) != wantStream || string(gotList) != "of "+list {
			t.Errorf("%s has the stream %q and the access list %q", path, gotStream, gotList)
		}
	}
}

func TestDOSFlagsInEachOfSambasSpellings(t *testing.T) {
	for stored, want := range map[string]uint32{
		"0x21\x00\x00\x03\x00\x03\x00\x00\x00\x11\x00\x00\x00\x21\x00\x00\x00":     0x21,
		"\x00\x00\x05\x00\x05\x00\x00\x00\x11\x00\x00\x00\x20\x00\x00\x00\x01\x02": 0x20,
		"0x1": 1, "": 0, "\x00\x00\x05": 0,
	} {
		if got := dosFlags([]byte(stored)); got != want {
			t.Errorf("%q gives %#x, want %#x", stored, got, want)
		}
	}
}
