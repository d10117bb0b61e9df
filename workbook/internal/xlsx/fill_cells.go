package xlsx

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
)

// placed yields the rows of a sheet, or the cells of a row, with their indexes.
// One that does not say where it is follows the one before.
func placed(parent *element, name string) func(yield func(int, *element) bool) {
	return func(yield func(int, *element) bool) {
		at := -1
		for _, e := range parent.all(name) {
			at++
			if ref, ok := parseRef([]byte(e.attr("r"))); ok {
				at = ref.Col
			} else if n, ok := parseIndex([]byte(e.attr("r"))); ok {
				at = n - 1
			}
			if !yield(at, e) {
				return
			}
		}
	}
}

// cellSplicer enters values in a sheet part, in order of row and column.
type cellSplicer struct {
	*document
	entries []Entry        // still to enter
	above   map[Ref]string // the style of each entry, by the cell below it
	formats *formatter
}

func enter(d *document, entries []Entry, formats *formatter) error {
	rows := d.root.child("sheetData")
	if rows == nil {
		return errMalformed
	}
	s := cellSplicer{document: d, entries: slices.Clone(entries), above: make(map[Ref]string), formats: formats}
	slices.SortFunc(s.entries, func(a, b Entry) int { return cmp.Or(a.At.Row-b.At.Row, a.At.Col-b.At.Col) })
	s.widenDimension()
	for index, row := range placed(rows, "row") {
		d.replace(row.start, row.start, d.qualify(s.newRows(index)))
		if row.attr("r") == "" {
			d.setAttr(row, "r", strconv.Itoa(index+1))
		}
		if s.due(Ref{index, MaxColumns}) {
			s.enterInRow(index, row)
		}
	}
	if rest := s.newRows(MaxRows); rest != "" {
		d.appendTo(rows, rest)
	}
	return nil
}

// due reports whether the next entry lies before a cell.
func (s *cellSplicer) due(before Ref) bool {
	return len(s.entries) > 0 && cmp.Or(s.entries[0].At.Row-before.Row, s.entries[0].At.Col-before.Col) < 0
}

func (s *cellSplicer) newRows(before int) string {
	var markup string
	for s.due(Ref{before, 0}) {
		index := s.entries[0].At.Row
		markup += fmt.Sprintf(`<row r="%d">%s</row>`, index+1, s.newCells(Ref{index, MaxColumns}, nil))
	}
	return markup
}

func (s *cellSplicer) enterInRow(index int, row *element) {
	s.dropAttr(row, "spans") // a hint that may no longer hold
	for col, c := range placed(row, "c") {
		s.replace(c.start, c.start, s.qualify(s.newCells(Ref{index, col}, row)))
		if s.due(Ref{index, col + 1}) {
			s.replace(c.start, c.end, s.qualify(s.take(c.attr("s"))))
		} else if c.attr("r") == "" {
			s.setAttr(c, "r", Ref{index, col}.String())
		}
	}
	if rest := s.newCells(Ref{index, MaxColumns}, row); rest != "" {
		s.appendTo(row, rest)
	}
}

// newCells gives the entries before a cell of their row, which may be nil.
func (s *cellSplicer) newCells(before Ref, row *element) string {
	var markup string
	for s.due(before) {
		at := s.entries[0].At
		style := s.above[at]
		if isTrue(row.attr("customFormat")) {
			style = cmp.Or(style, row.attr("s"))
		}
		for _, col := range s.root.child("cols").all("col") {
			first, _ := strconv.Atoi(col.attr("min"))
			if last, _ := strconv.Atoi(col.attr("max")); first <= at.Col+1 && at.Col+1 <= last {
				style = cmp.Or(style, col.attr("style"))
			}
		}
		markup += s.take(style)
	}
	return markup
}

// take gives the markup of the next entry.
func (s *cellSplicer) take(style string) string {
	e := s.entries[0]
	s.entries = s.entries[1:]
	s.above[Ref{e.At.Row + 1, e.At.Col}] = style
	b := fmt.Appendf(nil, `<c r="%s" s="%s`, e.At, escape(s.formats.withFormat(cmp.Or(style, "0"), e.Format)))
	if e.Cell.Kind == Empty {
		return string(b) + `"/>`
	}
	if e.Cell.Kind == Text {
		return string(endTextCell(b, e.Cell.Text))
	}
	return string(appendNumber(append(b, `"><v>`...), e.Cell.Number)) + "</v></c>"
}

// widenDimension keeps the stated extent true, as some readers stop at it.
func (s *cellSplicer) widenDimension() {
	dimension := s.root.child("dimension")
	corners := bytes.Split([]byte(dimension.attr("ref")), []byte(":"))
	from, okFrom := parseRef(corners[0])
	to, okTo := parseRef(corners[len(corners)-1])
	extent := Range{from, to}
	for _, e := range s.entries {
		extent.From = Ref{min(extent.From.Row, e.At.Row), min(extent.From.Col, e.At.Col)}
		extent.To = Ref{max(extent.To.Row, e.At.Row), max(extent.To.Col, e.At.Col)}
	}
	if okFrom && okTo && extent != (Range{from, to}) {
		s.setAttr(dimension, "ref", extent.String())
	}
}
