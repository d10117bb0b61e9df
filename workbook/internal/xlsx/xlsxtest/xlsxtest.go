// Package xlsxtest checks a workbook file for the known causes of Excel's
// repair prompt, and for the loss of anything that was the user's.
//
// It reads with the standard library alone, so that it shares no mistake with
// package xlsx. A file that passes has not thereby been opened in Excel.
package xlsxtest

import (
	"archive/zip"
	"bytes"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// Check fails the test for each fault of the workbook.
func Check(t testing.TB, data []byte) {
	t.Helper()
	for _, fault := range Faults(data) {
		t.Error(fault)
	}
}

// CheckAttached fails the test unless result is host, which has no result
// sheets, with sheets added: it has no fault that host has not, and holds all of
// host's parts byte for byte. The exceptions are that no tab of the host's is
// selected, and that the four parts that list sheets and styles have grown.
func CheckAttached(t testing.TB, host, result []byte) {
	t.Helper()
	known := Faults(host)
	for _, fault := range Faults(result) {
		if !slices.Contains(known, fault) {
			t.Error(fault)
		}
	}
	after := Unzip(t, result)
	for name, before := range Unzip(t, host) {
		now, kept := after[name]
		switch {
		case !kept:
			t.Errorf("%s is lost", name)
		case listingPart.MatchString(name):
			if lost := lostMarkup(before, now); lost != "" {
				t.Errorf("%s has lost %s", name, lost)
			}
		case now != selectedFlag.ReplaceAllString(before, "${1}0"):
			t.Errorf("%s has changed", name)
		}
	}
}

var (
	listingPart  = regexp.MustCompile(`(?i)(^\[Content_Types\]\.xml|/workbook\d*\.xml(\.rels)?|/styles\d*\.xml)$`)
	selectedFlag = regexp.MustCompile(`(\stabSelected=["'])(?:1|true)`)
	ownAttribute = regexp.MustCompile(`\s(count|activeTab|firstSheet)="\d+"`)
	token        = regexp.MustCompile(`<[^>]*>|[^<]+`)
)

// lostMarkup gives the first tag or text of before that after does not hold in the same order.
func lostMarkup(before, after string) string {
	tokens := func(s string) []string {
		s = strings.ReplaceAll(ownAttribute.ReplaceAllString(s, ""), "/>", ">") // <a/> may have gained children
		return token.FindAllString(s, -1)
	}
	rest := tokens(after)
	for _, want := range tokens(before) {
		i := slices.Index(rest, want)
		if i < 0 {
			return want
		}
		rest = rest[i+1:]
	}
	return ""
}

// Unzip gives the parts of a workbook by name.
func Unzip(t testing.TB, data []byte) map[string]string {
	t.Helper()
	z, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	parts := make(map[string]string)
	for _, f := range z.File {
		content, err := unpack(f)
		if err != nil {
			t.Fatalf("%s: %v", f.Name, err)
		}
		if !strings.HasSuffix(f.Name, "/") {
			parts[f.Name] = string(content)
		}
	}
	return parts
}

func unpack(f *zip.File) ([]byte, error) {
	r, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(r)
}

// Zip makes a workbook of parts.
func Zip(t testing.TB, parts map[string]string) []byte {
	t.Helper()
	var out bytes.Buffer
	z := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		w, err := z.Create(name)
		if err == nil {
			_, err = io.WriteString(w, parts[name])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := z.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// Edit gives a workbook with the first occurrence of text in a part replaced.
func Edit(t testing.TB, data []byte, part, text, replacement string) []byte {
	t.Helper()
	parts := Unzip(t, data)
	if !strings.Contains(parts[part], text) {
		t.Fatalf("%s does not hold %s:\n%.3000s", part, text, parts[part])
	}
	parts[part] = strings.Replace(parts[part], text, replacement, 1)
	return Zip(t, parts)
}
