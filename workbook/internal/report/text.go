package report

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"
)

// WriteJSON writes {"tables": {name: [{column: value}]}, "issues": [...]}, one
// row to a line, with columns in their order.
func (r *Report) WriteJSON(dst io.Writer) error {
	w := bufio.NewWriterSize(dst, 64<<10)
	b := []byte(`{"tables": {`)
	for i, t := range r.Tables() {
		if i > 0 {
			b = append(b, ',')
		}
		b = append(appendJSONString(append(b, '\n'), t.Name), ": "...)
		b = appendJSONRows(w, b, t)
	}
	issues := r.issuesTable()
	for j, c := range issues.Columns {
		issues.Columns[j].Name = strings.ToLower(c.Name)
	}
	b = appendJSONRows(w, append(b, "\n},\n\"issues\": "...), issues)
	_, _ = w.Write(append(b, "}\n"...)) // Flush reports a failure
	return w.Flush()
}

// appendJSONRows passes what is in b on to w after each row.
func appendJSONRows(w *bufio.Writer, b []byte, t Table) []byte {
	keys := make([][]byte, len(t.Columns))
	for j, c := range t.Columns {
		keys[j] = append(appendJSONString(nil, c.Name), ": "...)
	}
	b = append(b, '[')
	for i := range t.Len {
		if i > 0 {
			b = append(b, ',')
		}
		b = append(b, "\n  {"...)
		for j, c := range t.Columns {
			if j > 0 {
				b = append(b, ", "...)
			}
			b = c.Value(i).appendJSON(append(b, keys[j]...))
		}
		_, _ = w.Write(append(b, '}'))
		b = b[:0]
	}
	return append(b, ']')
}

func (v Value) appendJSON(b []byte) []byte {
	switch v.Unit {
	case Nothing:
		return append(b, "null"...)
	case InWords, InDates:
		return appendJSONString(b, v.cell().String())
	}
	return appendFull(b, v.Number)
}

// appendFull writes all of a number's digits, with an exponent only if it is very large or small.
func appendFull(b []byte, x float64) []byte {
	if size := max(x, -x); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.AppendFloat(b, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(b, x, 'f', -1, 64)
}

func appendJSONString(b []byte, s string) []byte {
	if !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r == '"' || r == '\\' || r >= utf8.RuneSelf }) {
		return append(append(append(b, '"'), s...), '"')
	}
	quoted, _ := json.Marshal(s) // a string cannot fail
	return append(b, quoted...)
}

// CSVTables lists the tables that are written as CSV files: all, and the issues.
func (r *Report) CSVTables() []Table { return append(r.Tables(), r.issuesTable()) }

// WriteCSV writes the table in UTF-8. A byte-order mark, without which Excel
// garbles accents, is added only if there are any.
func (t Table) WriteCSV(dst io.Writer) error {
	if !t.isASCII() {
		if _, err := io.WriteString(dst, "\uFEFF"); err != nil {
			return err
		}
	}
	w := csv.NewWriter(dst)
	record := make([]string, len(t.Columns))
	for j, c := range t.Columns {
		record[j] = inert(c.Name)
	}
	_ = w.Write(record) // Error reports a failure
	for i := range t.Len {
		for j, c := range t.Columns {
			switch v := c.Value(i); v.Unit {
			case Nothing, InWords, InDates:
				record[j] = inert(v.cell().String())
			default:
				record[j] = string(appendFull(nil, v.Number))
			}
		}
		_ = w.Write(record)
	}
	w.Flush()
	return w.Error()
}

func (t Table) isASCII() bool {
	wide := func(r rune) bool { return r >= utf8.RuneSelf }
	for _, c := range t.Columns {
		for i := range t.Len {
			if strings.ContainsFunc(c.Value(i).Text, wide) {
				return false
			}
		}
		if strings.ContainsFunc(c.Name, wide) {
			return false
		}
	}
	return true
}

// inert puts an apostrophe before text that a spreadsheet would take for a formula.
func inert(text string) string {
	if text != "" && strings.ContainsRune("=+-@\t\r", rune(text[0])) {
		return "'" + text
	}
	return text
}
