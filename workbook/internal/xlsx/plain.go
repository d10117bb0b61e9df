package xlsx

import (
	"bytes"
	"math"
	"strconv"
)

// readPlainCells is the short way through a large sheet. It reads the cells that
// come next for as long as they are spelled just as Excel spells a number or a
// shared text, and leaves any other to readCell:
//
//	<c r="B7" s="3" t="s"><v>12</v></c>
func (r *sheetReader) readPlainCells() error {
	for r.inRow && r.col >= 0 { // the first cell of a row may say which row it is
		b, ok := bytes.CutPrefix(r.buf[r.pos:], []byte(`<c r="`))
		if !ok {
			return nil
		}
		var address, digits, text []byte
		address, b = cutAt(b, '"')
		ref, ok := parseRef(address)
		if !ok || ref.Col <= r.col {
			return nil
		}
		style := 0
		typ := cellType('n')
		b, ok = bytes.CutPrefix(b, []byte(`" s="`))
		if ok {
			digits, b = cutAt(b, '"')
			style, _ = parseIndex(digits)
		}
		b, ok = bytes.CutPrefix(b, []byte(`" t="s`))
		if ok {
			typ = 's'
		} else {
			b = bytes.TrimPrefix(b, []byte(`" t="n`))
		}
		b, ok = bytes.CutPrefix(b, []byte(`"><v>`))
		if !ok {
			return nil
		}
		text, b = cutAt(b, '<')
		b, ok = bytes.CutPrefix(b, []byte(`</v></c>`))
		if !ok {
			return nil
		}
		r.col = ref.Col
		r.pos = len(r.buf) - len(b)
		if err := r.store(typ, style, text); err != nil {
			return err
		}
	}
	return nil
}

// cutAt parts b before the first end, or before an entity, which is no plain spelling.
func cutAt(b []byte, end byte) (before, rest []byte) {
	i := 0
	for i < len(b) && b[i] != end && b[i] != '&' {
		i++
	}
	return b[:i], b[i:]
}

// parseNumber reads a finite number. Up to fifteen digits and their power of
// ten are both exact, so their quotient is rounded correctly (Clinger 1990).
func parseNumber(b []byte) (float64, bool) {
	if whole, scale, ok := shortDecimal(b); ok {
		return float64(whole) / float64(scale), true
	}
	x, err := strconv.ParseFloat(string(b), 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

func shortDecimal(b []byte) (whole, scale int64, ok bool) {
	if len(b) == 0 || len(b) > 15 {
		return 0, 0, false
	}
	for i, c := range b {
		switch {
		case '0' <= c && c <= '9':
			whole = 10*whole + int64(c-'0')
			scale = 10 * scale
		case c == '.' && scale == 0 && i > 0:
			scale = 1
		default:
			return 0, 0, false
		}
	}
	return whole, max(scale, 1), true
}
