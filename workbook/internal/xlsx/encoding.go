package xlsx

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// Encoding is what the bytes of a CSV file were taken to be.
type Encoding uint8

// The encodings. A file that is not Unicode does not say which it has.
const (
	Unicode     Encoding = iota
	Western              // Windows-1252
	OtherScript          // read as Windows-1252 too, though it has whole words outside ASCII
)

func decodeCSV(data []byte) (text string, encoding Encoding, err error) {
	if err := refuseLegacy(data); err != nil {
		return "", 0, err
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return "", 0, errors.New("the file is a workbook or an archive, not CSV text. If it is a workbook, rename it to end in .xlsx")
	}
	switch head := data[:min(len(data), 2)]; {
	case string(head) == "\xFF\xFE" || len(head) == 2 && head[0] != 0 && head[1] == 0:
		data, err = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Bytes(data)
	case string(head) == "\xFE\xFF" || len(head) == 2 && head[0] == 0:
		data, err = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Bytes(data)
	case !utf8.Valid(data):
		data, encoding = fromWindows1252(data)
	}
	// Fixed-width exports pad fields with NULs. Where they start or end the file,
	// it is binary, or a copy that is still being filled.
	firstLine, _, _ := bytes.Cut(data, []byte("\n"))
	if err != nil || bytes.IndexByte(firstLine, 0) >= 0 || bytes.HasSuffix(data, []byte{0, 0}) {
		return "", 0, errors.New("the file is not whole text in UTF-8, UTF-16 or Windows-1252. Save it as CSV UTF-8, or as .xlsx")
	}
	const endOfFile = "\x1A"                                // of DOS
	text = unsafe.String(unsafe.SliceData(data), len(data)) // a copy would double the memory for a large file
	text = strings.TrimSuffix(strings.TrimPrefix(text, "\uFEFF"), endOfFile)
	return strings.ReplaceAll(text, "\x00", ""), encoding, nil
}

// fromWindows1252 decodes Windows-1252. In a file that is mostly UTF-8, as when rows were added to it with an older
// program, valid UTF-8 is kept.
func fromWindows1252(data []byte) ([]byte, Encoding) {
	balance := 0
	for rest := data; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		rest = rest[size:]
		if size > 1 {
			balance++
		} else if r == utf8.RuneError {
			balance--
		}
	}
	mixed := balance >= 0 || bytes.HasPrefix(data, []byte("\uFEFF"))
	out := make([]byte, 0, len(data)+len(data)/8)
	encoding := Western
	accented := 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 || !mixed {
			r = charmap.Windows1252.DecodeByte(data[0])
			size = 1
		}
		accented++
		if r < utf8.RuneSelf {
			accented = 0
		} else if accented > 3 {
			encoding = OtherScript
		}
		out = utf8.AppendRune(out, r)
		data = data[size:]
	}
	return out, encoding
}
