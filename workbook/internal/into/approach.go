package into

import (
	"regexp"
	"slices"
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

// headingDepth is how many rows with content, above or below the column codes, may name the approach.
const headingDepth = 3

var (
	approachCell = regexp.MustCompile(`(?i)^\W*([af])[- ]?irb\W*$`)
	approachWord = regexp.MustCompile(`(?i)(?:^|[^a-z])([af])[- ]?irb`)
)

// approachIn gives the approach that the texts name, or "" for none or both.
func approachIn(pattern *regexp.Regexp, texts ...string) string {
	var named []string
	for _, text := range texts {
		for _, m := range pattern.FindAllStringSubmatch(text, -1) {
			named = append(named, strings.ToUpper(m[1])+"-IRB")
		}
	}
	named = slices.Compact(named)
	if len(named) != 1 {
		return ""
	}
	return named[0]
}

// byApproach marks a blank that is headed A-IRB or F-IRB, so that it takes no
// figures of the other approach. It gives the blank, and a second blank if a table
// for the other approach follows.
func (b *blankSheet) byApproach(known knownCodes) []*blankSheet {
	b.approach = b.approachAt(b.header)
	if b.approach == "" {
		b.approach = approachIn(approachWord, b.tab.Name)
		return []*blankSheet{b}
	}
	for i := b.header + 1; i < len(b.grid.Rows); i++ {
		if approach := b.approachAt(i); approach != "" && approach != b.approach && b.repeatsCodes(i) {
			second := *b
			second.top = max(i-headingDepth, b.header+1)
			second.header = i
			second.approach = approach
			second.rows, second.codeCol = b.rowCodesBelow(i, b.columns, known)
			return []*blankSheet{b, &second}
		}
	}
	return []*blankSheet{b}
}

// approachAt gives the approach that is named near a row of column codes, or "".
func (b *blankSheet) approachAt(header int) string {
	var texts []string
	for _, row := range b.grid.Rows[max(header-headingDepth, 0):min(header+headingDepth, len(b.grid.Rows))] {
		for _, c := range b.grid.Cells(row) {
			texts = append(texts, c.Text)
		}
	}
	return approachIn(approachCell, texts...)
}

// repeatsCodes reports whether a row has the column codes again, in the same places.
func (b *blankSheet) repeatsCodes(i int) bool {
	for k, col := range b.columns {
		if code(b.grid.At(xlsx.Ref{Row: b.grid.Rows[i].Index, Col: col}).String()) != k {
			return false
		}
	}
	return true
}
