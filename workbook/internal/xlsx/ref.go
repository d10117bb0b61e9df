package xlsx

import (
	"strconv"
	"strings"
)

// The size of a worksheet, and the length of its name.
const (
	MaxRows       = 1_048_576
	MaxColumns    = 16_384
	MaxNameLength = 31
)

// Ref is a cell's position. Rows and columns count from 0.
type Ref struct{ Row, Col int }

// String gives the position as a spreadsheet shows it, such as B7.
func (r Ref) String() string { return ColumnName(r.Col) + strconv.Itoa(r.Row+1) }

func (r Ref) absolute() string { return "$" + ColumnName(r.Col) + "$" + strconv.Itoa(r.Row+1) }

// Range is a block of cells, both corners included.
type Range struct{ From, To Ref }

// Block is the range of the given size whose first cell is at row and col.
func Block(row, col, rows, cols int) Range {
	return Range{Ref{row, col}, Ref{row + rows - 1, col + cols - 1}}
}

func (r Range) String() string { return r.From.String() + ":" + r.To.String() }

// Fixed gives the range as a formula on its own sheet refers to it.
func (r Range) Fixed() string { return r.From.absolute() + ":" + r.To.absolute() }

// On gives the range as a formula refers to it from another sheet.
func (r Range) On(sheet string) string {
	if r.From == r.To {
		return quoteSheet(sheet) + "!" + r.From.absolute()
	}
	return quoteSheet(sheet) + "!" + r.From.absolute() + ":" + r.To.absolute()
}

// Contains reports whether the cell lies in the range.
func (r Range) Contains(c Ref) bool {
	return r.From.Row <= c.Row && c.Row <= r.To.Row && r.From.Col <= c.Col && c.Col <= r.To.Col
}

// ColumnName gives the letters of a column.
func ColumnName(col int) string { return string(appendColumn(nil, col)) }

func appendColumn(b []byte, col int) []byte {
	if col >= 26 {
		b = appendColumn(b, col/26-1)
	}
	return append(b, byte('A'+col%26))
}

func quoteSheet(name string) string { return "'" + strings.ReplaceAll(name, "'", "''") + "'" }

// parseRef reads a position such as B7.
func parseRef(s []byte) (Ref, bool) {
	col := 0
	i := 0
	for ; i < len(s) && i < 3 && s[i]|0x20 >= 'a' && s[i]|0x20 <= 'z'; i++ {
		col = col*26 + int(s[i]|0x20-'a') + 1
	}
	row, ok := parseIndex(s[i:])
	if !ok || row < 1 || row > MaxRows || col < 1 || col > MaxColumns {
		return Ref{}, false
	}
	return Ref{row - 1, col - 1}, true
}

// parseRange reads a range such as B7:C9.
func parseRange(s string) (Range, bool) {
	first, last, _ := strings.Cut(s, ":")
	from, okFrom := parseRef([]byte(first))
	to, okTo := parseRef([]byte(last))
	return Range{from, to}, okFrom && okTo
}

// parseIndex reads a whole number of at most nine digits.
func parseIndex(s []byte) (int, bool) {
	n := 0
	for _, c := range s {
		if c < '0' || c > '9' {
			return 0, false
		}
		n = n*10 + int(c-'0')
	}
	return n, len(s) > 0 && len(s) < 10
}

// FreeName turns a wanted name into a valid sheet name that is not in taken, by
// adding " (2)", " (3)" and so on. Sheet names ignore case.
func FreeName(wanted string, taken []string) string {
	base := []rune(strings.Trim(strings.Map(func(r rune) rune {
		if r < ' ' || strings.ContainsRune(`:\/?*[]`, r) {
			return ' '
		}
		return r
	}, wanted), "' "))
	if len(base) == 0 {
		base = []rune("Sheet")
	}
	used := make(map[string]bool, len(taken))
	for _, name := range taken {
		used[strings.ToLower(name)] = true
	}
	for n, suffix := 2, ""; ; n++ {
		name := strings.TrimRight(string(base[:min(len(base), MaxNameLength-len(suffix))]), "' ") + suffix
		if !used[strings.ToLower(name)] {
			return name
		}
		suffix = " (" + strconv.Itoa(n) + ")"
	}
}
