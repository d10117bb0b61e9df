package layout

import (
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// rowClassifier tells a table's data from what people put among and below it:
// totals, headings, footnotes, repeated headers and other tables. Whatever it
// leaves out, it reports. A row in doubt counts as data, so that what it lacks
// is an error.
type rowClassifier struct {
	*Table
	body       []xlsx.Row
	usual      typicalRow
	lastFull   int  // the last row that is plainly data, as an index into body
	lastData   int  // the last that was taken for data
	apart      bool // a blank row or a total has come since then
	otherTable bool // the rows are those of a second table
	sums       runningSums
	doubtful   []uncheckedTotal
	hidden     occurrences
	stray      occurrences
}

// occurrences is how often something was met, and where first.
type occurrences struct {
	count int
	first issue.Place
}

func (s *occurrences) add(at issue.Place) {
	s.count++
	if s.count == 1 {
		s.first = at
	}
}

func newRowClassifier(r *Table, body []xlsx.Row) *rowClassifier {
	s := &rowClassifier{Table: r, body: body, usual: r.findTypicalRow(body), lastData: -1, sums: newRunningSums(len(r.Columns))}
	for s.lastFull = len(body) - 1; s.lastFull >= 0; s.lastFull-- {
		if k := r.profile(body[s.lastFull]); s.usual.fills(k) && k.label < saysTotal {
			break
		}
	}
	return s
}

func (s *rowClassifier) isData(i int) bool {
	row := s.body[i]
	k := s.profile(row)
	afterBreak := s.enter(i, k)
	switch {
	case k.filled == 0:
	case s.repeatsHeader(row, k):
		s.otherTable = false
		s.log.Notef(s.firstPlace(row, k), "This row repeats the header, and is left out.")
	case s.otherTable && (k.filled < s.usual.filled || !s.usual.fills(k)):
	case k.figures == 0 && k.filled > 1 && afterBreak && s.startsOtherTable(row, k):
		s.otherTable = true
	case (k.label != noLabel || k.lacksRequired || k.filled < s.usual.filled) && s.isTotal(i, k):
		s.apart = true
	case !s.usual.fills(k) && s.isRemark(i, k):
	default:
		return true
	}
	return false
}

// enter takes note of a row's stray cells, and reports whether anything but data stands just above it.
func (s *rowClassifier) enter(i int, k rowProfile) (afterBreak bool) {
	row := s.body[i]
	if k.filled < row.Len() && !s.otherTable {
		for col := range s.grid.Cells(row) {
			if !s.headed[col] {
				s.stray.add(issue.AtCell(s.Name, row.Index, col))
			}
		}
	}
	gap := i > 0 && row.Index > s.body[i-1].Index+1
	s.apart = s.apart || gap || k.filled == 0
	afterBreak = gap || s.lastData < i-1
	if afterBreak {
		s.sums.checkpoint()
	}
	return afterBreak
}

// repeatsHeader reports whether a row has exactly the header's text. Under a header with another unit, the rows would
// mean something else.
func (s *rowClassifier) repeatsHeader(row xlsx.Row, k rowProfile) bool {
	return (k.filled > 1 || len(s.Columns) == 1) && slices.ContainsFunc(s.headerRows, func(header xlsx.Row) bool {
		return !slices.ContainsFunc(s.Columns, func(b *BoundColumn) bool {
			c := s.grid.Cell(row, b.Col)
			above := s.grid.Cell(header, b.Col)
			return c.Kind != above.Kind || c.Number != above.Number || !strings.EqualFold(strings.TrimSpace(c.Text), strings.TrimSpace(above.Text))
		})
	})
}

func (s *rowClassifier) startsOtherTable(row xlsx.Row, k rowProfile) bool {
	header := s.matcher.matchRow(labelsOf(s.grid, row))
	switch at := s.firstPlace(row, k); {
	case header.complete(s.sheet.Columns):
		s.errorAt(at, "A second %s table starts here, with other headers than the first. Join them under one header, or move one to another sheet.", s.sheet.Name)
	case 2*header.score() >= len(header):
		s.log.Warnf(at, "A second table starts here, and is not used. If its rows belong to the first, put them in the same columns and delete this header.")
	default:
		return false
	}
	return true
}

// isRemark holds for a heading or a footnote, and for odds and ends below the
// table. An ID with nothing beside it is a row left unfinished, and so is data.
func (s *rowClassifier) isRemark(i int, k rowProfile) bool {
	row := s.body[i]
	first := s.grid.Cell(row, k.first.Col)
	at := s.firstPlace(row, k)
	keyless := s.key != nil && s.keyCell(row).Kind == xlsx.Empty
	if s.usual.filled <= 1 || s.key != nil && !keyless && k.first != s.key {
		return false
	}
	words := !IsFigure(first)
	below := s.isBelowTable(i)
	prose := words && s.usual.readsAsProse(spelling.Tidy(first.Text))
	foreign := keyless || words && s.usual.unlikeKey(first.Text)
	switch {
	case k.filled == 1 && words:
		return s.isLoneRemark(at, first, prose || below && foreign, foreign || below && !s.usual.digits)
	case below && (prose || foreign) && (k.filled == 1 || prose && k.filled == 2 || !s.hasAmount(row)):
		s.log.Warnf(at, "This row stands apart below the table and is not like its rows, so it is left out. If it is data, fill in the rest of it.")
		return true
	}
	return false
}

func (s *rowClassifier) isBelowTable(i int) bool { return i > s.lastFull && s.lastFull >= 0 && s.apart }

func (s *rowClassifier) isLoneRemark(at issue.Place, text xlsx.Cell, surely, likely bool) bool {
	switch {
	case surely:
		s.log.Notef(at, "This row holds only the text %s. It is taken for a remark, and left out.", parse.Quoted(text))
	case likely:
		s.log.Warnf(at, "This row holds only the text %s. It is taken for a heading, and left out. If it is data, fill in the rest of it.", parse.Quoted(text))
	}
	return surely || likely
}

func (s *rowClassifier) hasAmount(row xlsx.Row) bool {
	return slices.ContainsFunc(s.Columns, func(b *BoundColumn) bool { return b.Column.Summable() && IsFigure(s.grid.Cell(row, b.Col)) })
}

// count takes note of the row that was just read.
func (s *rowClassifier) count(i int) {
	row := s.body[i]
	if i == len(s.body)-1 || i == s.lastFull {
		s.warnOfUnlabelledTotal(row)
	}
	s.lastData = i
	s.apart = false
	s.otherTable = false
	s.sums.add(s.Columns, row.Hidden)
	if row.Hidden {
		s.hidden.add(issue.AtCell(s.Name, row.Index, s.Header.Ref.Col))
	}
}

func (s *rowClassifier) report() {
	s.reportUncheckedTotals()
	if s.hidden.count > 0 {
		s.log.Notef(s.hidden.first, "The sheet has %s hidden or filtered out. Such rows are counted like the rest. The first is this one. Delete any that should not count.",
			spelling.Counted(s.hidden.count, "row"))
	}
	if s.stray.count > 0 {
		s.log.Notef(s.stray.first, "The sheet has %s under no header. Such cells were not used. The first is this one.", spelling.Counted(s.stray.count, "cell"))
	}
}
