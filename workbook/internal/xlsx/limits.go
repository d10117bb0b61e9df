package xlsx

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math/bits"
	"regexp"
	"strings"
)

// A file past a limit is found by counting, which is quick and holds nothing in
// memory. The readers keep their own checks for whatever a count lets pass.

var errTooManyRows = fmt.Errorf("a sheet has more than %d rows, which is the limit. Split it", MaxRows)

// elementLimit bounds how often an element may stand in a part.
type elementLimit struct {
	opening, name string // the tag that is counted is opening, the part's prefix, and name
	shortest      int    // the bytes that one element takes at least
	most          int
}

var (
	cellLimit = elementLimit{opening: "</", name: "c>", shortest: len("<c><v>1</v></c>"), most: MaxCells}
	rowLimit  = elementLimit{opening: "</", name: "row>", shortest: len("<row></row>"), most: MaxRows}
	textLimit = elementLimit{opening: "<", name: "si", shortest: len("<si/>"), most: MaxCells}
)

var (
	rootPrefix = regexp.MustCompile(`<([\w.-]+:)?(?:worksheet|sst)[\s>]`)
	dimension  = regexp.MustCompile(`dimension ref="[A-Z]+\d+:[A-Z]+(\d+)"`)
)

// checkSheetSize refuses a worksheet with more cells or rows than the limits.
func (a *archive) checkSheetSize(ctx context.Context, part string) error {
	verdict, known := a.sized[part]
	if known {
		return verdict
	}
	switch {
	case a.holdsMore(ctx, part, cellLimit):
		verdict = errTooManyCells
	case a.mayHaveTooManyRows(part) && a.holdsMore(ctx, part, rowLimit):
		verdict = errTooManyRows
	}
	a.sized[part] = verdict
	return verdict
}

// mayHaveTooManyRows spares an ordinary long sheet the count, by the dimension that the sheet states.
func (a *archive) mayHaveTooManyRows(part string) bool {
	if !a.hasRoomFor(part, rowLimit) {
		return false
	}
	stated := dimension.FindSubmatch(a.head(part))
	if stated == nil {
		return true
	}
	rows, ok := parseIndex(stated[1])
	return !ok || rows > MaxRows
}

func (a *archive) hasRoomFor(part string, limit elementLimit) bool {
	f := a.byName[partKey(part)]
	return f != nil && f.UncompressedSize64/uint64(limit.shortest) > uint64(limit.most)
}

// head gives the start of a part, or nothing if the part does not read.
func (a *archive) head(part string) []byte {
	src, err := a.open(part)
	if err != nil {
		return nil
	}
	defer src.Close()
	head, _ := io.ReadAll(io.LimitReader(src, 8<<10))
	return head
}

// holdsMore reports whether a part is shown to pass a limit. It stops as soon as
// the rest of the part is too short for that. Damage is left for the reader to report.
func (a *archive) holdsMore(ctx context.Context, part string, limit elementLimit) bool {
	if !a.hasRoomFor(part, limit) {
		return false
	}
	root := rootPrefix.FindSubmatch(a.head(part))
	src, err := a.open(part)
	if err != nil || root == nil {
		return false
	}
	defer src.Close()
	tag := []byte(limit.opening + string(root[1]) + limit.name)
	unread := int64(a.byName[partKey(part)].UncompressedSize64)
	buf := make([]byte, 256<<10)
	count := 0
	kept := 0
	for err == nil && ctx.Err() == nil && count <= limit.most && unread/int64(limit.shortest) >= int64(limit.most-count) {
		var n int
		n, err = io.ReadFull(src, buf[kept:])
		unread -= int64(n)
		count += countTag(buf[:kept+n], tag)
		kept = copy(buf, buf[len(buf)-len(tag)+1:]) // a tag may lie across two pieces
	}
	return count > limit.most
}

// countTag is bytes.Count for a tag, which cannot overlap itself. bytes.Count is slow
// where matches are dense, so a tag of four bytes is looked for at eight places at a time.
func countTag(text, tag []byte) int {
	if len(tag) != 4 {
		return bytes.Count(text, tag)
	}
	const eachByte, lowBits = 0x0101010101010101, 0x7F7F7F7F7F7F7F7F
	first := eachByte * uint64(tag[0])
	second := eachByte * uint64(tag[1])
	third := eachByte * uint64(tag[2])
	fourth := eachByte * uint64(tag[3])
	count := 0
	for ; len(text) > 16; text = text[8:] {
		differs := binary.LittleEndian.Uint64(text[0:8]) ^ first
		differs |= binary.LittleEndian.Uint64(text[1:9]) ^ second
		differs |= binary.LittleEndian.Uint64(text[2:10]) ^ third
		differs |= binary.LittleEndian.Uint64(text[3:11]) ^ fourth
		matches := ^((differs&lowBits + lowBits) | differs | lowBits) // has the top bit of each byte that is zero in differs
		count += bits.OnesCount64(matches)
	}
	return count + bytes.Count(text, tag)
}

// exceedsSheet reports whether the text is shown to have more rows or cells than a sheet.
func (s csvScanner) exceedsSheet() bool {
	breaks := max(strings.Count(s.text, "\n"), strings.Count(s.text, "\r"))
	if breaks < MaxRows && breaks+strings.Count(s.text, string(rune(s.delimiter))) < MaxCells {
		return false
	}
	if breaks < MaxRows && !strings.Contains(s.text, `"`) {
		return s.countUnquoted() > MaxCells
	}
	row := 0
	cells := 0
	for s.text != "" {
		field, more, err := s.field()
		if err != nil {
			return false
		}
		if field != "" {
			cells++
		}
		if cells > MaxCells || row >= MaxRows && field != "" {
			return true
		}
		if !more {
			row++
		}
	}
	return false
}

// countUnquoted counts the fields with content in a text that has no quotation marks.
func (s csvScanner) countUnquoted() int {
	cells := 0
	inField := false
	for _, c := range []byte(s.text) {
		switch {
		case c == s.delimiter || c == '\n' || c == '\r':
			inField = false
		case c > ' ' && !inField:
			inField = true
			cells++
		}
	}
	return cells
}
