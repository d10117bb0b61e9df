package xlsx

import (
	"context"
	"errors"
	"fmt"
)

var errTooManyCells = fmt.Errorf("a sheet holds more than %d million cells, which is the limit. Split it, or remove columns that are not needed", MaxCells/1_000_000)

// Grid reads all cells of a worksheet.
func (b *Book) Grid(ctx context.Context, tab Tab) (*Grid, error) { return b.Head(ctx, tab, MaxRows+1) }

// Head reads a worksheet until it has that many rows with content.
func (b *Book) Head(ctx context.Context, tab Tab, rows int) (*Grid, error) {
	switch err := b.readStrings(ctx); {
	case errors.Is(err, errTooManyCells):
		return nil, err
	case err != nil:
		return nil, damaged("its text", err)
	}
	if rows > MaxRows {
		if err := b.archive.checkSheetSize(ctx, tab.link.part); err != nil {
			return nil, err
		}
	}
	src, err := b.archive.open(tab.link.part)
	if err != nil {
		return nil, damaged("sheet "+tab.Name, err)
	}
	defer src.Close()
	r := sheetReader{book: b, scanner: scanStream(src), grid: newGrid(tab.Name, b.strings), row: -1, uncalculated: b.uncalculated && !tab.Result}
	r.tally = newSheetTally(tab.Name, tab.Result, nil)
	if tab.Result && tab.seal != nil {
		r.tally.entryCells = tab.seal.entryCells
	}
	switch err := r.read(ctx, rows); {
	case err == nil:
		if len(r.grid.Rows) < rows {
			r.tally.addMerges(r.grid.Merges)
			b.tallies[tab.link.id] = r.tally
		}
		return r.grid, nil
	case ctx.Err() != nil || errors.Is(err, errTooManyCells) || errors.Is(err, errTooManyRows):
		return nil, err
	default:
		return nil, damaged("sheet "+tab.Name, err)
	}
}

func (b *Book) readStrings(ctx context.Context) error {
	part := firstOfKind(b.links, "sharedStrings").part
	if b.strings != nil || !b.archive.has(part) {
		return nil
	}
	if b.archive.holdsMore(ctx, part, textLimit) {
		return errTooManyCells
	}
	src, err := b.archive.open(part)
	if err != nil {
		return err
	}
	defer src.Close()
	s := scanStream(src)
	all := []string{""}
	for t := (tag{}); s.next(&t); {
		if !t.opens || !t.is("si") {
			continue
		}
		if !s.readRichText(&t, "si") {
			return errMalformed
		}
		all = append(all, decodeText(s.text))
		if len(all) > MaxCells {
			return errTooManyCells
		}
	}
	if err := s.finish(); err != nil {
		return err
	}
	b.strings = all
	return nil
}

// readRichText gathers into s.text the runs of the element that t opens,
// without their phonetic guides.
func (s *scanner) readRichText(t *tag, name string) bool {
	s.text = s.text[:0]
	for phonetic := false; !t.closes || !t.is(name); {
		if t.is("rPh") {
			phonetic = !t.closes
		}
		if !s.advance(t, t.is("t") && !t.closes && !phonetic) {
			return false
		}
	}
	return true
}

// lastSerial is 31 December 9999.
const lastSerial = 2_958_465

func (b *Book) numberCell(x float64, style int) Cell {
	shown := Plain
	if style < len(b.shown) {
		shown = b.shown[style]
	}
	switch {
	case shown != asDate:
		return Cell{Kind: Number, Number: x, Shown: shown}
	case x < 0 || x > lastSerial:
		return Cell{Kind: Number, Number: x}
	case b.date1904:
		x += days1904
	}
	return Cell{Kind: Date, Number: x}
}
