package xlsx

import (
	"strconv"
	"strings"
)

// typeNumbers turns text that can only be one number into that number. Where a
// point may part thousands, all decimals stay text: they are the evidence by
// which the reader decides, in the file and in any copy of it.
func (g *Grid) typeNumbers() {
	points := false
	doubt := false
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
				c.kind = Number
				c.number = x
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
				c.kind = Text
				c.number = 0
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
