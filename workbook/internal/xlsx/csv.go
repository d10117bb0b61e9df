package xlsx

import (
	"errors"
	"fmt"
	"slices"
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
			field, more, err = s.field()
			if err != nil {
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
		quoted, err = s.quoted()
		if err != nil {
			return "", false, err
		}
	}
	end := 0
	for end < len(s.text) && s.text[end] != s.delimiter && s.text[end] != '\n' && s.text[end] != '\r' {
		end++
	}
	text = strings.TrimRight(s.text[:end], " ")
	s.text = s.text[end:]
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
		end += i
		if !strings.HasPrefix(s.text[end:], `""`) {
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
	best := byte(',')
	bestLines := 0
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
			lines[fields]++
			if fields > 1 && lines[fields] > bestLines {
				best = delimiter
				bestLines = lines[fields]
			}
			n++
			fields = 0
		}
	}
	return csvScanner{text, best}
}
