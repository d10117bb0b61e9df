package xlsx

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// MaxCSVBytes bounds a CSV file, which is held in memory as text.
const MaxCSVBytes = 1 << 30

// ErrCSVTooLarge refuses a file of more than MaxCSVBytes.
var ErrCSVTooLarge = fmt.Errorf("the CSV file is larger than the limit of %d GB. Split it, or remove columns that are not needed", MaxCSVBytes>>30)

var errLargerThanSheet = fmt.Errorf("the CSV file is larger than a sheet (%d rows, %d columns, %d million cells). Split it", MaxRows, MaxColumns, MaxCells/1_000_000)

// ReadCSV reads delimited text as a sheet. The encoding (UTF-8, UTF-16 or
// Windows-1252) and the delimiter are found from the text. Errors are worded
// for the user. The grid refers to data, which must not be changed afterwards.
func ReadCSV(name string, data []byte) (*Grid, error) {
	if len(data) > MaxCSVBytes {
		return nil, ErrCSVTooLarge
	}
	text, encoding, err := decodeCSV(data)
	if err != nil {
		return nil, err
	}
	s := findDelimiter(text)
	if s.exceedsSheet() {
		return nil, errLargerThanSheet
	}
	g := newGrid(name, nil)
	g.Encoding = encoding
	g.texts = slices.Grow(g.texts, min(len(text)/6, 1<<20)) // a guess at the fields, to save growing it in small steps
	for row := 0; s.text != ""; row++ {
		fields := 0
		for more := true; more; fields++ {
			var field string
			if field, more, err = s.field(); err != nil {
				return nil, fmt.Errorf("the quotation mark that opens cell %s is %w. Double any quotation mark within quotes, or save the file as .xlsx", Ref{row, fields}, err)
			}
			if fields >= MaxColumns || g.cells >= MaxCells || row >= MaxRows && field != "" {
				return nil, errLargerThanSheet
			}
			g.add(fields, Cell{Kind: Text, Text: field})
		}
		g.endRow(Row{Index: row, Fields: uint16(fields)})
	}
	g.typeNumbers()
	return g, nil
}

// csvScanner takes a quotation mark within a field as it stands, as spreadsheet
// programs do. encoding/csv either refuses that or, when lazy, lets a quote that
// is never closed swallow the rows below it.
type csvScanner struct {
	text      string // what is left
	delimiter byte
}

var errOpenQuote = errors.New("not closed")

// field reads the next field, and reports whether its line has more.
func (s *csvScanner) field() (text string, more bool, err error) {
	s.text = strings.TrimLeft(s.text, " ")
	quoted := ""
	if strings.HasPrefix(s.text, `"`) {
		if quoted, err = s.quoted(); err != nil {
			return "", false, err
		}
	}
	end := 0
	for end < len(s.text) && s.text[end] != s.delimiter && s.text[end] != '\n' && s.text[end] != '\r' {
		end++
	}
	text, s.text = strings.TrimRight(s.text[:end], " "), s.text[end:]
	if text != "" && quoted != "" && strings.ContainsAny(quoted, "\r\n"+string(s.delimiter)) {
		return "", false, errOpenQuote // that mark opened another field
	}
	more = s.text != "" && s.text[0] == s.delimiter
	if strings.HasPrefix(s.text, "\r\n") {
		s.text = s.text[2:]
	} else if s.text != "" {
		s.text = s.text[1:]
	}
	return quoted + text, more, nil
}

func (s *csvScanner) quoted() (string, error) {
	for end := 1; ; end += 2 {
		i := strings.IndexByte(s.text[end:], '"')
		if i < 0 {
			return "", errOpenQuote
		}
		if end += i; !strings.HasPrefix(s.text[end:], `""`) {
			inside := s.text[1:end]
			s.text = s.text[end+1:]
			return strings.ReplaceAll(inside, `""`, `"`), nil
		}
	}
}

// findDelimiter obeys and skips Excel's "sep=" line. Without one it takes the
// delimiter that splits the most lines into equally many fields. A comma loses
// a tie, as it may be a decimal mark.
func findDelimiter(text string) csvScanner {
	first, rest, _ := strings.Cut(text, "\n")
	if sep, ok := strings.CutPrefix(strings.Trim(first, "\"\r"), "sep="); ok && len(sep) == 1 {
		return csvScanner{rest, sep[0]}
	}
	best, bestLines := byte(','), 0
	for _, delimiter := range []byte("\t;|,") {
		s := csvScanner{text[:min(len(text), 1<<20)], delimiter}
		lines := make(map[int]int) // by number of fields
		for n, fields := 0, 1; n < 500 && (s.text != "" || fields > 1); fields++ {
			_, more, err := s.field()
			if err != nil {
				break
			}
			if more {
				continue
			}
			if lines[fields]++; fields > 1 && lines[fields] > bestLines {
				best, bestLines = delimiter, lines[fields]
			}
			n, fields = n+1, 0
		}
	}
	return csvScanner{text, best}
}

// typeNumbers turns text that can only be one number into that number. Where a
// point may part thousands, all decimals stay text: they are the evidence by
// which the reader decides, in the file and in any copy of it.
func (g *Grid) typeNumbers() {
	points, doubt := false, false
	for _, s := range g.texts {
		switch plain := isPlainNumber(s); {
		case !plain:
			doubt = doubt || mayBeGrouped(s) || hasInnerComma(s)
		case !points:
			points = strings.Contains(s, ".") && !mayBeGrouped(s)
		}
	}
	for _, row := range g.Rows {
		for i := range row.cells {
			c := &row.cells[i]
			s := g.texts[c.text]
			if !isPlainNumber(s) || (doubt || !points) && strings.Contains(s, ".") {
				continue
			}
			if x, err := strconv.ParseFloat(s, 64); err == nil {
				c.kind, c.number = Number, x
			}
		}
	}
}

// KeepSpelling turns back into text those of a column's numbers from CSV that a
// cell would spell otherwise, such as the ID 1.10.
func (g *Grid) KeepSpelling(col int) {
	for _, row := range g.Rows {
		if i, ok := row.find(col); ok && row.cells[i].kind == Number {
			if c := &row.cells[i]; strconv.FormatFloat(c.number, 'f', -1, 64) != g.texts[c.text] {
				c.kind, c.number = Text, 0
			}
		}
	}
}

// mayBeGrouped holds for such text as 1.250 and €1.250.000, but not 0.125 or 1.250%.
func mayBeGrouped(s string) bool {
	before, after, _ := strings.Cut(s, ".")
	whole := before[len(strings.TrimRight(before, "0123456789")):]
	return leadingDigits(after) == 3 && whole != "" && len(whole) <= 3 && whole[0] != '0' && !strings.HasSuffix(s, "%")
}

func hasInnerComma(s string) bool {
	i := strings.IndexByte(s, ',')
	return i > 0 && leadingDigits(s[i-1:]) == 1 && leadingDigits(s[i+1:]) > 0
}

// isPlainNumber accepts -12, 0.25 and 1e-05, but not what may be an ID: 007,
// 12E4, or more digits than a number keeps.
func isPlainNumber(s string) bool {
	s = strings.TrimPrefix(s, "-")
	whole := leadingDigits(s)
	if whole == 0 || whole > 15 || whole > 1 && s[0] == '0' {
		return false
	}
	rest := s[whole:]
	if len(rest) > 1 && rest[0] == '.' {
		rest = rest[1+leadingDigits(rest[1:]):]
	}
	if len(rest) > 2 && rest[0]|0x20 == 'e' && (rest[1] == '-' || rest[1] == '+') {
		rest = rest[2+leadingDigits(rest[2:]):]
	}
	return rest == ""
}

func leadingDigits(s string) int {
	n := 0
	for n < len(s) && '0' <= s[n] && s[n] <= '9' {
		n++
	}
	return n
}
