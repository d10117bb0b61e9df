package verify

import (
	"math"
	"slices"
	"strings"
	"sync"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/xlsx"
)

// difference is a stored figure that the recalculation does not give.
type difference struct {
	at                   issue.Place
	table, row, column   string
	stored, recalculated report.Value

	// For a cell of a table, its stored row and the index of ours.
	storedRow *storedRow
	index     int
}

// comparer gathers the differences between stored and recalculated results.
type comparer struct {
	tolerance float64 // relative
	floor     float64 // absolute, for figures that are only rounding noise
	rounded   bool    // sums may have been made in another order: see isNoise
	// lenient passes over tables and columns that the workbook lacks, as a later version may have added them.
	lenient bool

	compared    int
	differences []difference
}

var (
	missing = report.Words("(missing)")
	present = report.Words("(present)")
)

func valueOf(c xlsx.Cell) report.Value {
	switch c.Kind {
	case xlsx.Number:
		return report.InFull.Of(c.Number)
	case xlsx.Date:
		return report.InDates.Of(c.Number)
	case xlsx.Unsaved:
		return report.Words("(a formula)")
	}
	return report.Words(c.String())
}

func (c *comparer) agree(stored, ours report.Value) bool {
	if stored.Unit <= report.InWords || ours.Unit <= report.InWords {
		return stored.Unit == ours.Unit && stored.Text == ours.Text
	}
	return math.Abs(stored.Number-ours.Number) <= c.tolerance*math.Abs(ours.Number)+c.floor
}

// check compares one cell. where is asked only for a difference.
func (c *comparer) check(stored, ours report.Value, where func() difference) {
	if ours.Unit > report.InWords {
		c.compared++
	}
	if !c.agree(stored, ours) {
		d := where()
		d.stored = stored
		d.recalculated = ours
		if ours.Unit > report.InWords && ours.Unit != report.InDates {
			d.recalculated.Unit = report.InFull
		}
		c.differences = append(c.differences, d)
	}
}

// table matches rows by what identifies them, so that sorting a table changes nothing.
func (c *comparer) table(ours report.Table, theirs storedTable) {
	if theirs.columns == nil {
		if !c.lenient {
			c.differences = append(c.differences, difference{table: ours.Name, stored: missing, recalculated: present})
		}
		return
	}
	columns := slices.DeleteFunc(slices.Clone(ours.Columns), func(col report.Column) bool {
		_, ok := theirs.columns[col.Name]
		if !ok && !c.lenient {
			c.differences = append(c.differences, difference{at: theirs.header, table: ours.Name, column: col.Name, stored: missing, recalculated: present})
		}
		return !ok
	})
	rows := ours.Len
	if c.rounded {
		rows += ours.Unshown
	}
	keys := keyColumns(columns, rows)
	spare := rows - ours.Len
	matches, extra := matchRows(keys, rows, theirs.rows)
	inTable := sync.OnceValue(func() float64 { return largestAmount(ours, 0, ours.Len) })
	for i, row := range matches {
		label := func() string { return keyOf(keys, func(col report.Column) report.Value { return col.Value(i) }) }
		if row == nil && i >= ours.TiedFrom && spare > 0 {
			spare--
			continue
		}
		if row == nil {
			c.differences = append(c.differences, difference{at: theirs.header, table: ours.Name, row: label(), stored: missing, recalculated: present})
			continue
		}
		for _, col := range columns {
			stored := valueOf(row.cell(col.Name))
			value := col.Value(i)
			if c.rounded && !c.agree(stored, value) && isNoise(stored, value, largestAmount(ours, i, i+1), inTable()) {
				stored = value
			}
			c.check(stored, value, func() difference {
				return difference{at: row.place(col.Name), table: ours.Name, row: label(), column: col.Name, storedRow: row, index: i}
			})
		}
	}
	for _, row := range extra {
		c.differences = append(c.differences, difference{at: row.place(""), table: ours.Name, row: row.key(keys), stored: present, recalculated: missing})
	}
}

// isNoise reports whether two amounts are both what rounding leaves of a 0, such as the
// risk of a loss that is certain. A standard error is the root of such a remainder, and
// so is far larger beside the amounts in its row.
func isNoise(stored, ours report.Value, inRow, inTable float64) bool {
	most := max(1e-7*inRow, 1e-13*inTable)
	return ours.Unit == report.InMoney && stored.Unit > report.InWords && math.Abs(stored.Number) < most && math.Abs(ours.Number) < most
}

// largestAmount gives that in some rows of a table.
func largestAmount(t report.Table, from, to int) (largest float64) {
	for _, col := range t.Columns {
		for i := from; i < to; i++ {
			if v := col.Value(i); v.Unit == report.InMoney {
				largest = max(largest, math.Abs(v.Number))
			}
		}
	}
	return largest
}

// keyColumns gives the fewest leading columns that tell the rows apart, or none
// if the first few do not.
func keyColumns(columns []report.Column, rows int) []report.Column {
	for n := 1; n <= min(len(columns)-1, 5); n++ {
		seen := make(map[string]bool, rows)
		for i := 0; i < rows && len(seen) == i; i++ {
			seen[keyOf(columns[:n], func(col report.Column) report.Value { return col.Value(i) })] = true
		}
		if len(seen) == rows {
			return columns[:n]
		}
	}
	return nil
}

func keyOf(keys []report.Column, value func(report.Column) report.Value) string {
	var parts []string
	for _, col := range keys {
		switch v := value(col); v.Unit {
		case report.Nothing:
		case report.InWords, report.InDates:
			parts = append(parts, v.String())
		default:
			parts = append(parts, report.InFull.Of(v.Number).String())
		}
	}
	return strings.Join(parts, ", ")
}

func (r storedRow) key(keys []report.Column) string {
	return keyOf(keys, func(col report.Column) report.Value { return valueOf(r.cell(col.Name)) })
}

// matchRows gives the stored row for each of ours, or nil, and the stored rows
// left over. A row whose key has no match takes the one in its own position, if
// that is free: its key may be what was edited.
func matchRows(keys []report.Column, rows int, stored []storedRow) (matches []*storedRow, extra []storedRow) {
	byKey := make(map[string]int, len(stored))
	taken := make([]bool, len(stored))
	for j, row := range slices.Backward(stored) {
		byKey[row.key(keys)] = j
	}
	matches = make([]*storedRow, rows)
	for i := range matches {
		if j, ok := byKey[keyOf(keys, func(col report.Column) report.Value { return col.Value(i) })]; ok && len(keys) > 0 {
			matches[i] = &stored[j]
			taken[j] = true
		}
	}
	for j, row := range stored {
		switch {
		case taken[j]:
		case j < rows && matches[j] == nil:
			matches[j] = &stored[j]
		default:
			extra = append(extra, row)
		}
	}
	return matches, extra
}

// sheet compares the numbers of a sheet that is no plain table, cell by cell.
func (c *comparer) sheet(ours, theirs *xlsx.Grid) {
	if theirs == nil {
		c.differences = append(c.differences, difference{table: ours.Name, stored: missing, recalculated: present})
		return
	}
	each := func(g *xlsx.Grid, visit func(xlsx.Ref)) {
		for _, row := range g.Rows {
			for col, cell := range g.Cells(row) {
				if cell.Kind == xlsx.Number {
					visit(xlsx.Ref{Row: row.Index, Col: col})
				}
			}
		}
	}
	check := func(at xlsx.Ref) {
		c.check(valueOf(theirs.At(at)), valueOf(ours.At(at)), func() difference {
			return difference{at: issue.Place{Sheet: theirs.Name, Ref: at, AtCell: true}, table: ours.Name}
		})
	}
	each(ours, check)
	each(theirs, func(at xlsx.Ref) {
		if ours.At(at).Kind != xlsx.Number {
			check(at)
		}
	})
}
