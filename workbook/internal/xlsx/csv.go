package xlsx

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// ReadCSV reads delimited text as a sheet. The encoding (UTF-8, UTF-16 or
// Windows-1252) and the delimiter are found from the text. Errors are worded
// for the user.
func ReadCSV(name string, data []byte) (*Grid, error) {
	text, err := decodeCSV(data)
	if err != nil {
		return nil, err
	}
	text, delimiter := findDelimiter(text)
	r := csv.NewReader(bytes.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.ReuseRecord = delimiter, -1, true
	r.TrimLeadingSpace = delimiter != '\t'
	g := newGrid(name)
	g.CSV = true
	for row, lastLine := -1, 0; ; {
		record, err := r.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, fmt.Errorf("the CSV file cannot be read (%w). Put text that holds a quotation mark in quotes and double the mark, or save the file as .xlsx", err)
		}
		// Rows are numbered as a spreadsheet would: blank lines count, and line breaks within a field do not.
		line, _ := r.FieldPos(0)
		row += line - lastLine
		lastLine, _ = r.FieldPos(len(record) - 1)
		lastLine += strings.Count(record[len(record)-1], "\n")
		if row >= MaxRows || len(record) > MaxColumns || g.cells > MaxCells {
			return nil, fmt.Errorf("the CSV file is larger than a sheet (%d rows, %d columns, %d million cells). Split it", MaxRows, MaxColumns, MaxCells/1_000_000)
		}
		for col, field := range record {
			g.add(col, Cell{Kind: Text, Text: field})
		}
		g.endRow(row, false)
	}
	g.typeNumbers(delimiter)
	return g, nil
}

func decodeCSV(data []byte) ([]byte, error) {
	if err := refuseLegacy(data); err != nil {
		return nil, err
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return nil, errors.New("the file is a workbook or an archive, not CSV text. If it is a workbook, rename it to end in .xlsx")
	}
	var err error
	switch head := data[:min(len(data), 2)]; {
	case string(head) == "\xFF\xFE" || len(head) == 2 && head[0] != 0 && head[1] == 0:
		data, err = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Bytes(data)
	case string(head) == "\xFE\xFF" || len(head) == 2 && head[0] == 0:
		data, err = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Bytes(data)
	case !utf8.Valid(data):
		data, err = charmap.Windows1252.NewDecoder().Bytes(data)
	}
	if err != nil || bytes.IndexByte(data, 0) >= 0 {
		return nil, errors.New("the file is not text in UTF-8, UTF-16 or Windows-1252. Save it as CSV UTF-8, or as .xlsx")
	}
	data = bytes.TrimSuffix(bytes.TrimPrefix(data, []byte("\uFEFF")), []byte{0x1A})
	if bytes.IndexByte(data, '\n') < 0 {
		data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
	}
	return data, nil
}

// findDelimiter obeys and removes Excel's "sep=" line. Without one it takes
// the delimiter that splits the most lines into equally many fields. A comma
// loses a tie, as it may be a decimal mark.
func findDelimiter(text []byte) ([]byte, rune) {
	first, rest, _ := bytes.Cut(text, []byte("\n"))
	if sep, ok := bytes.CutPrefix(bytes.Trim(first, "\"\r"), []byte("sep=")); ok && len(sep) == 1 {
		return rest, rune(sep[0])
	}
	best, bestLines := ',', 0
	for _, delimiter := range "\t;|," {
		r := csv.NewReader(bytes.NewReader(text))
		r.Comma, r.FieldsPerRecord, r.LazyQuotes = delimiter, -1, true
		lines := make(map[int]int) // by number of fields
		for range 100 {
			record, err := r.Read()
			if err != nil {
				break
			}
			if lines[len(record)]++; len(record) > 1 && lines[len(record)] > bestLines {
				best, bestLines = delimiter, lines[len(record)]
			}
		}
	}
	return text, best
}

// typeNumbers turns text that can only be one number into that number. The
// rest, such as 1.250 in a file that may use decimal commas, stays text for
// the reader to decide.
func (g *Grid) typeNumbers(delimiter rune) {
	points, commas := delimiter == ',', false
	for _, s := range g.texts {
		if _, fraction, ok := strings.Cut(s, "."); ok && !points && isPlainNumber(s) {
			points = len(fraction) != 3 || s[0] == '0'
		}
		if strings.Contains(s, ",") && strings.Trim(s, "0123456789.,-% ") == "" {
			commas = true
		}
	}
	for _, row := range g.Rows {
		for i := range row.cells {
			c := &row.cells[i]
			s := strings.TrimSpace(g.texts[c.text])
			if !isPlainNumber(s) || strings.Contains(s, ".") && (commas || !points) {
				continue
			}
			if x, err := strconv.ParseFloat(s, 64); err == nil {
				c.kind, c.number = Number, x
			}
		}
	}
}

// isPlainNumber accepts -12, 0.25 and 1e-05, but not what may be an ID: 007,
// 12E4, or more digits than a number keeps.
func isPlainNumber(s string) bool {
	s = strings.TrimPrefix(s, "-")
	whole := 0
	for whole < len(s) && '0' <= s[whole] && s[whole] <= '9' {
		whole++
	}
	if whole == 0 || whole > 15 || whole > 1 && s[0] == '0' {
		return false
	}
	rest := s[whole:]
	if len(rest) > 1 && rest[0] == '.' {
		rest = strings.TrimLeft(rest[1:], "0123456789")
	}
	if len(rest) > 2 && rest[0]|0x20 == 'e' && (rest[1] == '-' || rest[1] == '+') {
		rest = strings.TrimLeft(rest[2:], "0123456789")
	}
	return rest == ""
}
