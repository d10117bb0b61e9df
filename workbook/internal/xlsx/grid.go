package xlsx

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Kind says what a cell holds.
type Kind uint8

// The kinds of cell.
const (
	Empty   Kind = iota
	Number       // in Cell.Number
	Text         // in Cell.Text
	Bool         // Cell.Number is 0 or 1
	Date         // Cell.Number is days since 30 December 1899, whatever the workbook's date system
	Error        // Cell.Text is the code, such as #N/A
	Unsaved      // a formula whose value the file does not hold
)

// Shown is the part of a number's format that bears on its meaning.
type Shown uint8

// The ways a number is shown. Values from padded upward are zero-padded whole
// numbers, of width Shown - padded.
const (
	Plain       Shown = iota
	Percent           // 0.012 is shown as 1.2%
	PercentSign       // 1.2 is shown as 1.2%: the sign is only a label
	BasisPoints       // 120 is shown as 120 bp
	Months            // 18 is shown as 18 months
	Thousands         // 1,250,000 is shown as 1,250
	Millions          // 1,250,000 is shown as 1.25
	asDate
	padded
)

// Cell is the saved value of one cell.
type Cell struct {
	Kind   Kind
	Shown  Shown
	Number float64
	Text   string // also set for a number read from CSV, as it was spelled
}

// String gives the cell as a label: an ID, a header, or a value in a message.
func (c Cell) String() string {
	switch {
	case c.Text != "":
		return c.Text
	case c.Kind == Bool:
		return strings.ToUpper(strconv.FormatBool(c.Number != 0))
	case c.Kind == Date:
		return DayOf(c.Number).Format(time.DateOnly)
	case c.Kind != Number:
		return ""
	case c.Shown == Percent:
		return strconv.FormatFloat(c.Number*100, 'g', 14, 64) + "%"
	}
	s := strconv.FormatFloat(c.Number, 'f', -1, 64)
	if c.Shown > padded && c.Number >= 0 {
		s = strings.Repeat("0", max(0, int(c.Shown-padded)-len(s))) + s
	}
	return s
}

var dayZero = time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)

// days1904 is the serial of 1 January 1904, day zero of the other date system.
const days1904 = 1462

// DayOf gives the day of a date serial, at midnight UTC.
func DayOf(serial float64) time.Time { return dayZero.AddDate(0, 0, int(math.Floor(serial+1e-9))) }

// SerialOf gives the date serial of a day.
func SerialOf(t time.Time) float64 {
	day := time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC)
	return float64((day.Unix() - dayZero.Unix()) / 86400)
}

// Grid holds the cells of a sheet. Only rows with content are stored.
type Grid struct {
	Name     string
	Rows     []Row // in ascending order
	Merges   []Range
	Width    int      // one more than the last column with content
	Encoding Encoding // of a CSV file

	texts       []string     // entry 0 is ""
	recentTexts [1024]uint32 // indexes into texts, by a rough hash
	slab        []packedCell
	start       int // of the open row in slab
	cells       int
}

// Row is a row with content.
type Row struct {
	Index  int
	Hidden bool
	Fields uint16       // of a line of CSV, blank ones included; 0 in a workbook
	cells  []packedCell // in ascending order of column
}

// packedCell holds no pointer, so that millions of them cost the garbage
// collector nothing.
type packedCell struct {
	number float64
	text   uint32
	col    uint16
	kind   Kind
	shown  Shown
}

// Cell gives the cell in a column of one of the grid's rows.
func (g *Grid) Cell(row Row, col int) Cell {
	if i, ok := row.find(col); ok {
		return g.unpack(row.cells[i])
	}
	return Cell{}
}

func (r Row) find(col int) (int, bool) {
	if len(r.cells) == 0 {
		return 0, false
	}
	// Right when the row has no gaps; otherwise the cell lies further left.
	i := min(col-int(r.cells[0].col), len(r.cells)-1)
	for steps := 0; i >= 0 && steps < 8; i, steps = i-1, steps+1 {
		if at := int(r.cells[i].col); at <= col {
			return i, at == col
		}
	}
	return slices.BinarySearchFunc(r.cells[:max(i+1, 0)], col, func(c packedCell, col int) int { return int(c.col) - col })
}

// Cells yields the cells of a row that have content, with their columns.
func (g *Grid) Cells(row Row) func(yield func(int, Cell) bool) {
	return func(yield func(int, Cell) bool) {
		for _, c := range row.cells {
			if !yield(int(c.col), g.unpack(c)) {
				return
			}
		}
	}
}

// Len is the number of cells with content.
func (r Row) Len() int { return len(r.cells) }

// At gives the cell at a position.
func (g *Grid) At(ref Ref) Cell {
	i, found := slices.BinarySearchFunc(g.Rows, ref.Row, func(r Row, index int) int { return r.Index - index })
	if !found {
		return Cell{}
	}
	return g.Cell(g.Rows[i], ref.Col)
}

func (g *Grid) unpack(c packedCell) Cell {
	return Cell{Kind: c.kind, Shown: c.shown, Number: c.number, Text: g.texts[c.text]}
}

// newGrid starts from a workbook's shared strings, if any. Their entry 0 is "".
func newGrid(name string, shared []string) *Grid {
	if shared == nil {
		shared = []string{""}
	}
	return &Grid{Name: name, texts: slices.Clip(shared)}
}

// add appends a cell to the open row. Text of only spaces counts as empty.
func (g *Grid) add(col int, c Cell) {
	if c.Kind == Empty || c.Kind == Text && strings.TrimSpace(c.Text) == "" {
		return
	}
	p := packedCell{number: c.Number, col: uint16(col), kind: c.Kind, shown: c.Shown}
	if c.Text != "" {
		p.text = g.placeOfText(col, c.Text)
	}
	g.addPacked(p)
}

// placeOfText gives an index into texts. A text that its column has held lately, such as a code, is stored once.
func (g *Grid) placeOfText(col int, text string) uint32 {
	roughHash := 97*col + 31*len(text) + 7*int(text[0]) + int(text[len(text)-1])
	recent := &g.recentTexts[roughHash%len(g.recentTexts)]
	if g.texts[*recent] != text {
		*recent = uint32(len(g.texts))
		g.texts = append(g.texts, text)
	}
	return *recent
}

func (g *Grid) addPacked(p packedCell) {
	if len(g.slab) == cap(g.slab) {
		open := g.slab[g.start:]
		size := max(2*len(open), min(max(g.cells, 256), 1<<16))
		g.slab = append(make([]packedCell, 0, size), open...)
		g.start = 0
	}
	g.slab = append(g.slab, p)
	g.cells++
	g.Width = max(g.Width, int(p.col)+1)
}

// endRow gives the open row's cells to row, unless there are none.
func (g *Grid) endRow(row Row) {
	if end := len(g.slab); end > g.start {
		row.cells = g.slab[g.start:end:end]
		g.Rows = append(g.Rows, row)
		g.start = end
	}
}
