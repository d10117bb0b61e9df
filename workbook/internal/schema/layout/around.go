package layout

import (
	"cmp"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// block is a run of header cells with no blank column between them.
type block struct {
	matches
	rows, last int  // how many rows of the body it has cells in, and the last of them
	solid      bool // those rows are the first of the body, with none missed out
}

func blocksOf(g *xlsx.Grid, h header, body []xlsx.Row) []block {
	var blocks []block
	for from, i := 0, 1; i <= len(h.matches); i++ {
		if i == len(h.matches) || h.matches[i].col > h.matches[i-1].col+1 && g.Cell(body[0], h.matches[i].col-1).Kind == xlsx.Empty {
			blocks = append(blocks, block{matches: h.matches[from:i]})
			from = i
		}
	}
	return slices.DeleteFunc(blocks, func(b block) bool { return b.score() == 0 })
}

// measure skips rows that hold just one of several cells, as footnotes do.
func (b *block) measure(g *xlsx.Grid, body []xlsx.Row) {
	for i, row := range body {
		filled := 0
		for j := 0; j < len(b.matches) && filled < 2; j++ {
			if g.Cell(row, b.matches[j].col).Kind != xlsx.Empty {
				filled++
			}
		}
		if filled >= min(2, len(b.matches)) {
			b.rows++
			b.last = i
		}
	}
	b.solid = b.rows == b.last+1
}

// withoutTablesBeside drops the headers of a lookup table or a summary that
// stands next to the table. Columns past a mere spacer stay.
func (r *Table) withoutTablesBeside(h header, body []xlsx.Row) matches {
	blocks := blocksOf(r.grid, h, body)
	if len(blocks) < 2 {
		return h.matches
	}
	main := 0
	for i := range blocks {
		blocks[i].measure(r.grid, body)
		if blocks[i].score() > blocks[main].score() {
			main = i
		}
	}
	kept := slices.Clone(h.matches)
	for i, b := range blocks {
		if i == main || !b.standsApart(blocks[main], r.sheet.Columns) {
			continue
		}
		from := b.matches[0]
		to := b.matches[len(b.matches)-1]
		if b.complete(r.sheet.Columns) && b.score() == blocks[main].score() {
			r.errorAt(r.headerCell(from), "A second %s table starts here, beside the first. Put its rows below the first table's "+
				"rows, or move it to another sheet.", r.sheet.Name)
		} else {
			r.log.Warnf(r.headerCell(from), "The columns %s to %s are taken for a separate table, and not used. If they belong to the main one, delete the empty column between them.",
				xlsx.ColumnName(from.col), xlsx.ColumnName(to.col))
		}
		kept = slices.DeleteFunc(kept, func(m Match) bool { return from.col <= m.col && m.col <= to.col })
		for col := from.col; col <= to.col; col++ {
			r.headed[col] = true
		}
	}
	return kept
}

func (b block) standsApart(main block, columns []*schema.Column) bool {
	if len(b.matches) < 2 || slices.ContainsFunc(main.lacking(columns), b.names) {
		return false
	}
	repeats := slices.ContainsFunc(b.matches, func(m Match) bool {
		return m.Column != nil && slices.ContainsFunc(main.matches, func(other Match) bool { return other.target == m.target && other.Name == m.Name })
	})
	const totals = 1 // a row that only one of them may have
	return repeats || b.solid && b.rows > 0 && b.last < main.last-totals || b.last > main.last+totals
}

// checkAbove looks for data above the header: a first table with fewer columns,
// or rows that were sorted together with their header.
func (r *Table) checkAbove(t Top, h header) {
	for i := range h.first - 1 {
		if row := r.matcher.matchRow(t.labels[i]); row.complete(r.sheet.Columns) && countFigures(r.grid, t.Rows[i]) == 0 && countFigures(r.grid, t.Rows[i+1]) > 1 {
			r.errorAt(issue.AtCell(r.Name, t.Rows[i].Index, row[0].col), "There are two %s tables, with their headers here and in row %d. Join them under one header, or move one to another sheet.",
				r.sheet.Name, r.Header.Ref.Row+1)
			return
		}
	}
	for _, row := range t.Rows[:h.first] {
		k := r.profile(row)
		if !k.lacksRequired && k.label == noLabel && k.figures > 0 && countFigures(r.grid, row) > 0 && k.figures < k.filled && k.filled > max(2, len(r.Columns)/2) {
			r.log.Warnf(r.firstPlace(row, k), "This row looks like data, but stands above the header and was not read. If it belongs to the table, move it below row %d.", r.Header.Ref.Row+1)
		}
	}
}

// checkCurrencies warns where a column that is not used shows the amounts to be in several currencies.
func (r *Table) checkCurrencies(rows []int32) {
	i := slices.IndexFunc(r.Unused, func(u Unused) bool { return currencyHeaders[u.Whole] })
	if i < 0 || !slices.ContainsFunc(r.Columns, func(b *BoundColumn) bool { return b.Column.Kind == schema.Amount && b.Unit == parse.NoUnit }) {
		return
	}
	first := ""
	for _, row := range rows {
		at := issue.AtCell(r.Name, int(row), r.Unused[i].At.Ref.Col)
		code := spelling.Tidy(r.grid.At(at.Ref).String())
		first = cmp.Or(first, code)
		if code != "" && !strings.EqualFold(code, first) {
			r.log.Warnf(at, "This row is in %s and one above is in %s, but amounts are added up as they stand. If they are not converted yet, convert them to one currency.", code, first)
			return
		}
	}
}

var currencyHeaders = spelling.WordSet("currency ccy currencycode cur curr wahrung devise")
