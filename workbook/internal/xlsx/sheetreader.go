package xlsx

import (
	"bytes"
	"context"
	"fmt"
	"strings"
	"time"
)

type sheetReader struct {
	*scanner
	book     *Book
	grid     *Grid
	row, col int // of the last row and cell seen
	hidden   bool
	inRow    bool
	tally    sheetTally
	formula  []byte // of the last cell that had one

	uncalculated bool // see Book.uncalculated
}

func (r *sheetReader) read(ctx context.Context, rows int) error {
	whole := false // a sheet that breaks off must not pass for a shorter one
	for t := (tag{}); len(r.grid.Rows) < rows; {
		if err := r.readPlainCells(); err != nil {
			return err
		}
		if !r.next(&t) {
			if err := r.finish(); err != nil || whole {
				return err
			}
			return errMalformed
		}
		var err error
		switch {
		case t.is("c") && t.opens && !whole:
			err = r.readCell(&t)
		case t.is("row") && !whole:
			err = r.readRow(&t)
			if err == nil {
				err = ctx.Err()
			}
		case t.is("sheetData") && t.closes:
			whole = true
			if r.inRow {
				err = errMalformed
			}
		case t.is("mergeCell") && t.opens:
			r.readMerge(&t)
			if len(r.grid.Merges) > MaxCells/10 {
				err = errTooManyCells
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *sheetReader) readRow(t *tag) error {
	if t.opens == r.inRow {
		return errMalformed
	}
	r.inRow = !t.closes
	if t.opens {
		index := r.row + 1
		r.col = -1
		r.hidden = false
		for name, value, rest := nextAttr(t.attrs); name != nil; name, value, rest = nextAttr(rest) {
			switch string(name) {
			case "r":
				index, _ = parseIndex(value)
				index--
			case "hidden":
				r.hidden = isTrue(string(value))
			}
		}
		if index >= MaxRows {
			return errTooManyRows
		}
		if index <= r.row {
			return fmt.Errorf("the row after row %d is out of order", r.row+1)
		}
		r.row = index
	}
	if t.closes {
		r.grid.endRow(Row{Index: r.row, Hidden: r.hidden})
	}
	if r.grid.cells > MaxCells {
		return errTooManyCells
	}
	return nil
}

func (r *sheetReader) readMerge(t *tag) {
	if merge, ok := parseRange(attrValue(t.attrs, "ref")); ok {
		r.grid.Merges = append(r.grid.Merges, merge)
	}
}

// cellType is a cell's t attribute. Its first letter tells them apart, except
// for "s" and "str".
type cellType byte

const formulaText cellType = 'f'

// enterCell reads a cell's opening tag, and moves to its column.
func (r *sheetReader) enterCell(t *tag) (style int, typ cellType, err error) {
	col := r.col + 1
	typ = cellType('n')
	for name, value, rest := nextAttr(t.attrs); name != nil; name, value, rest = nextAttr(rest) {
		switch string(name) {
		case "r":
			ref, ok := parseRef(value)
			if !ok {
				return 0, 0, fmt.Errorf("a cell has the address %q", value)
			}
			col = ref.Col
			if r.col < 0 && ref.Row > r.row {
				r.row = ref.Row // the row did not say where it is
			}
		case "s":
			style, _ = parseIndex(value)
		case "t":
			if string(value) == "str" {
				typ = formulaText
			} else if len(value) > 0 {
				typ = cellType(value[0])
			}
		}
	}
	if col <= r.col || col >= MaxColumns || !r.inRow {
		return 0, 0, fmt.Errorf("the cells of row %d are out of order", r.row+1)
	}
	r.col = col
	r.text = r.text[:0]
	return style, typ, nil
}

func (r *sheetReader) readCell(t *tag) error {
	style, typ, err := r.enterCell(t)
	if err != nil {
		return err
	}
	formula := false
	saved := false
	for !t.closes || !t.is("c") {
		ok := r.next(t)
		switch {
		case !ok || !t.opens:
		case t.is("v"):
			saved = true
			ok = t.closes || r.readText(t)
		case t.is("is"):
			saved = true
			typ = 'i'
			ok = r.readRichText(t, "is")
		case t.is("f"):
			formula = true
			ok = r.readFormula(t)
		}
		if !ok {
			return errMalformed
		}
	}
	if formula {
		return r.storeFormula(typ, style, saved)
	}
	return r.store(typ, style, r.text)
}

// readFormula reads the element that t opens into r.formula, and leaves r.text as it was.
func (r *sheetReader) readFormula(t *tag) bool {
	before := len(r.text)
	ok := t.closes || r.readText(t)
	r.formula = append(r.formula[:0], r.text[before:]...)
	r.text = r.text[:before]
	return ok
}

// storeFormula adds the cell whose formula and value have just been read.
func (r *sheetReader) storeFormula(typ cellType, style int, saved bool) (err error) {
	c := Cell{Kind: Unsaved}
	if !saved || len(r.text) == 0 && typ != formulaText && typ != 'i' || r.uncalculated && string(r.text) == "0" {
		r.grid.add(r.col, c)
	} else {
		c, err = r.addToGrid(typ, style, r.text)
	}
	r.tally.addFormula(Ref{r.row, r.col}, string(r.formula), c, r.book.highlights.of(style))
	return err
}

// store adds the cell, with no formula, whose value is spelled as text.
func (r *sheetReader) store(typ cellType, style int, text []byte) error {
	c, err := r.addToGrid(typ, style, text)
	r.tally.addValue(Ref{r.row, r.col}, c, r.book.highlights.of(style))
	return err
}

func (r *sheetReader) addToGrid(typ cellType, style int, text []byte) (Cell, error) {
	if len(text) == 0 {
		return Cell{}, nil
	}
	if typ != 's' {
		c := r.value(typ, style, text)
		r.grid.add(r.col, c)
		return c, nil
	}
	i, ok := parseIndex(bytes.TrimSpace(text))
	i++ // past the entry for no text
	if !ok || i >= len(r.book.strings) {
		return Cell{}, fmt.Errorf("the text of cell %s is missing", Ref{r.row, r.col})
	}
	if strings.TrimSpace(r.book.strings[i]) != "" {
		r.grid.addPacked(packedCell{text: uint32(i), col: uint16(r.col), kind: Text})
	}
	return Cell{Kind: Text, Text: r.book.strings[i]}, nil
}

func (r *sheetReader) value(typ cellType, style int, text []byte) Cell {
	raw := bytes.TrimSpace(text)
	switch typ {
	case 'e':
		return Cell{Kind: Error, Text: string(raw)}
	case 'b':
		if isTrue(string(raw)) {
			return Cell{Kind: Bool, Number: 1}
		}
		return Cell{Kind: Bool}
	case 'd':
		if day, err := time.Parse(time.DateOnly, string(raw[:min(len(raw), len(time.DateOnly))])); err == nil {
			return Cell{Kind: Date, Number: SerialOf(day)}
		}
	case 'n':
		if x, ok := parseNumber(raw); ok {
			return r.book.numberCell(x, style)
		}
	}
	return Cell{Kind: Text, Text: decodeText(text)}
}
