package xlsx

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"
)

// RowHeight is the height of an ordinary row, in points.
const RowHeight = 15.0

// maxText is the most characters that a cell holds.
const maxText = 32_767

// RowWriter streams the cells of a sheet, in order of row and then column.
// Numbers keep all their digits, which excelize's writers cut to fifteen.
type RowWriter struct {
	ctx      context.Context
	dst      io.Writer
	styles   *styleTable
	date1904 bool
	buf      []byte
	row, col int
	number   []byte // of the open row
	err      error

	highlights highlights
	tally      sheetTally
}

// StyleID stands for a Style in the workbook being written.
type StyleID int

// Style looks a style up. Do it once for a column, not for each cell.
func (w *RowWriter) Style(s Style) StyleID {
	index := w.styles.index(s)
	for len(w.highlights) <= index {
		w.highlights = append(w.highlights, 0)
	}
	w.highlights[index] = s.highlight()
	return StyleID(index)
}

// Row starts a row; height is in points, and 0 is the ordinary height. It
// returns false once writing has failed, so that a long loop can stop.
func (w *RowWriter) Row(row int, height float64) bool {
	if row <= w.row || row >= MaxRows {
		w.fail(fmt.Errorf("row %d written after row %d", row+1, w.row+1))
	}
	w.endRow()
	if len(w.buf) > 128<<10 {
		w.flush()
	}
	w.row = row
	w.col = -1
	w.number = strconv.AppendInt(w.number[:0], int64(row+1), 10)
	w.buf = append(append(w.buf, `<row r="`...), w.number...)
	if height > 0 {
		const tallest = 409
		w.buf = fmt.Appendf(w.buf, `" ht="%g" customHeight="1`, min(height, tallest))
	}
	w.buf = append(w.buf, `">`...)
	return w.err == nil
}

// Cell writes a value. Text is always stored as text, never as a formula.
func (w *RowWriter) Cell(col int, c Cell, style StyleID) { w.Formula(col, "", c, style) }

// Text writes a cell of text.
func (w *RowWriter) Text(col int, s string, style StyleID) {
	w.Cell(col, Cell{Kind: Text, Text: s}, style)
}

// Formula writes a formula, without its "=", and the value to show until it is
// calculated.
func (w *RowWriter) Formula(col int, formula string, c Cell, style StyleID) {
	if col <= w.col || col >= MaxColumns || w.row < 0 || math.IsNaN(c.Number) || math.IsInf(c.Number, 0) {
		w.fail(fmt.Errorf("cell %s is out of order or not a finite number", Ref{w.row, col}))
		return
	}
	w.col = col
	w.count(formula, c, style)
	b := append(appendColumn(append(w.buf, `<c r="`...), col), w.number...)
	b = strconv.AppendInt(append(b, `" s="`...), int64(style), 10)
	if c.Kind == Text && formula == "" && c.Text != "" {
		w.buf = endTextCell(b, c.Text)
		return
	}
	switch {
	case c.Kind == Text && formula != "":
		b = append(b, `" t="str`...)
	case c.Kind == Bool:
		b = append(b, `" t="b`...)
	case c.Kind == Error:
		b = append(b, `" t="e`...)
		c.Text = storedError(c.Text)
	case c.Kind == Date && w.date1904:
		c.Number -= days1904
	}
	b = append(b, `">`...)
	if formula != "" {
		b = append(b, "<f>"+escape(formula)+"</f>"...)
	}
	switch {
	case c.Kind == Number || c.Kind == Date || c.Kind == Bool:
		b = append(appendNumber(append(b, "<v>"...), c.Number), "</v>"...)
	case c.Kind == Error || c.Kind == Text && formula != "":
		b = append(appendText(append(b, "<v>"...), c.Text), "</v>"...)
	}
	w.buf = append(b, "</c>"...)
}

// count adds the cell that is being written to the tally, as the cell will be read.
func (w *RowWriter) count(formula string, c Cell, style StyleID) {
	switch c.Kind {
	case Error:
		c.Text = storedError(c.Text)
	case Text:
		c.Text = shorten(c.Text, maxText)
	}
	at := Ref{w.row, w.col}
	highlight := w.highlights.of(int(style))
	if formula == "" {
		w.tally.addValue(at, c, highlight)
	} else {
		w.tally.addFormula(at, formula, c, highlight)
	}
}

// storedError gives a code that the file format knows. Excel too stores its newer ones as #VALUE!.
func storedError(code string) string {
	if slices.Contains([]string{"#N/A", "#REF!", "#DIV/0!", "#NUM!", "#NAME?", "#NULL!"}, code) {
		return code
	}
	return "#VALUE!"
}

// endTextCell holds the text in the cell itself, which leaves the workbook's shared strings alone.
func endTextCell(b []byte, text string) []byte {
	b = append(b, `" t="inlineStr"><is><t`...)
	if text[0] <= ' ' || text[len(text)-1] <= ' ' {
		b = append(b, ` xml:space="preserve"`...)
	}
	return append(appendText(append(b, '>'), text), `</t></is></c>`...)
}

func appendNumber(b []byte, x float64) []byte {
	if math.Abs(x) < 1e15 && x == math.Trunc(x) {
		return strconv.AppendInt(b, int64(x), 10)
	}
	if math.Abs(x) < 0x1p-1022 {
		return append(b, '0') // spreadsheets have no subnormal numbers
	}
	return strconv.AppendFloat(b, x, 'G', -1, 64)
}

// appendText escapes text for XML, and for the format's own _x000D_ escape.
func appendText(b []byte, s string) []byte {
	s = shorten(s, maxText)
	for i, r := range s {
		switch {
		case r == '<':
			b = append(b, "&lt;"...)
		case r == '>':
			b = append(b, "&gt;"...)
		case r == '&':
			b = append(b, "&amp;"...)
		case r < ' ' && r != '\n' && r != '\t', r == 0xFFFE, r == 0xFFFF, r == '_' && startsEscape(s[i:]):
			b = fmt.Appendf(b, "_x%04X_", r)
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	return b
}

// startsEscape also holds where the closing underscore would come from the
// escape of the next character.
func startsEscape(s string) bool {
	_, ok := leadingEscape(s[:min(len(s), 6)] + "_")
	return ok
}

func (w *RowWriter) endRow() {
	if w.row >= 0 {
		w.buf = append(w.buf, "</row>"...)
	}
}

func (w *RowWriter) flush() {
	w.fail(w.ctx.Err())
	if w.err == nil {
		_, w.err = w.dst.Write(w.buf)
	}
	w.buf = w.buf[:0]
}

func (w *RowWriter) fail(err error) {
	if w.err == nil {
		w.err = err
	}
}
