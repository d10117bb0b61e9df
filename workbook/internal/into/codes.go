package into

import (
	"regexp"
	"slices"
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

var codeForm = regexp.MustCompile(`(?i)^[rc]?(\d{1,4})$|^\(?([a-z]|aa)\)?$|^(EU[ -]?\d+[a-z]|[1-9]\d?(?:\.\d){1,2})$`)

// code gives the standard spelling of a row or column code, as "0010", "b", "eu2a" or "9.1", or "".
func code(text string) string {
	m := codeForm.FindStringSubmatch(strings.TrimSpace(text))
	switch {
	case m == nil:
		return ""
	case m[2] != "":
		return strings.ToLower(m[2])
	case m[3] != "":
		return strings.NewReplacer(" ", "", "-", "").Replace(strings.ToLower(m[3]))
	}
	return strings.Repeat("0", 4-len(m[1])) + m[1]
}

// knownCodes are the codes that the figures of one form have.
type knownCodes struct{ columns, rows map[string]bool }

func codesOf(form string, figures []Figure) knownCodes {
	known := knownCodes{columns: make(map[string]bool), rows: make(map[string]bool)}
	for _, f := range figures {
		if f.Form == form {
			known.columns[code(f.Column)] = true
			known.rows[code(f.Row)] = true
		}
	}
	return known
}

// findCodes takes the row of column codes and the column of row codes that between
// them address the most cells. It reports whether the sheet has any codes.
func (b *blankSheet) findCodes(known knownCodes) bool {
	bestScore := 0
	for i, row := range b.grid.Rows[:min(len(b.grid.Rows), headerDepth)] {
		columns, hits := b.columnCodesIn(row, known)
		if hits == 0 {
			continue
		}
		rows, codeCol := b.rowCodesBelow(i, columns, known)
		score := hits * (len(rows) + 1)
		isTable := len(rows) > 0 || hits > 1
		if score > bestScore && isTable {
			bestScore = score
			b.header = i
			b.columns = columns
			b.rows = rows
			b.codeCol = codeCol
		}
	}
	return bestScore > 0
}

// columnCodesIn gives the column in which each code of a row first stands, and counts the known codes.
func (b *blankSheet) columnCodesIn(row xlsx.Row, known knownCodes) (columns map[string]int, hits int) {
	columns = make(map[string]int)
	for col, c := range b.grid.Cells(row) {
		k := code(c.String())
		_, repeated := columns[k]
		if k == "" || repeated {
			continue
		}
		columns[k] = col
		if known.columns[k] {
			hits++
		}
	}
	return columns, hits
}

// rowCodesBelow finds the column with the most known row codes, and gives the row of
// each code in that column. codeCol is -1 if no column has a known code.
func (b *blankSheet) rowCodesBelow(header int, columns map[string]int, known knownCodes) (rows map[string]int, codeCol int) {
	isData := make(map[int]bool)
	for _, col := range columns {
		isData[col] = true
	}
	rowsByCol := make(map[int]map[string]int)
	hits := make([]int, b.grid.Width)
	for _, row := range b.grid.Rows[header+1:] {
		for col, c := range b.grid.Cells(row) {
			k := code(c.String())
			_, repeated := rowsByCol[col][k]
			if k == "" || isData[col] || repeated {
				continue
			}
			if rowsByCol[col] == nil {
				rowsByCol[col] = make(map[string]int)
			}
			rowsByCol[col][k] = row.Index
			if known.rows[k] {
				hits[col]++
			}
		}
	}
	codeCol = slices.Index(hits, slices.Max(hits))
	if hits[codeCol] == 0 {
		return nil, -1
	}
	return rowsByCol[codeCol], codeCol
}
