package sheets

import (
	"maps"
	"math"
	"slices"
	"time"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
)

// Period is an input, with the day from which its dates count.
type Period struct {
	*Input
	Date time.Time
}

// Pair is a facility's row in the opening book and in the closing book. Either may be NoRow.
type Pair struct{ Opening, Closing int32 }

// NoRow stands in a Pair for a book that lacks the facility.
const NoRow = noRow

// Blend is an input that takes some of its parts from the opening period, and the rest from the
// closing period. Each Time that is a date becomes years from the day of its own period.
type Blend struct {
	Opening, Closing Period

	NewSheet   func(*schema.Sheet) bool  // whether the closing period gives a sheet
	NewColumn  func(*schema.Column) bool // likewise for a column of the book
	NewSetting func(*schema.Column) bool
	Rows       []Pair // of the book; one that is in one period only takes all its cells from there
}

// TakesClosing reports whether a row of the book takes a column from the closing period.
func (p Pair) TakesClosing(isNewColumn bool) bool {
	return p.Opening == NoRow || isNewColumn && p.Closing != NoRow
}

// Input makes the blend. Both periods must have a book. Its issues go to a log of its own, and leave the periods as they are.
func (b Blend) Input() *Input {
	in := &Input{Log: new(issue.Log), format: b.Closing.format, sheets: make(map[*schema.Sheet]*inputSheet)}
	in.confirmed = slices.Concat(b.Opening.confirmed, b.Closing.confirmed)
	in.Settings = b.Closing.Settings.detached(in.Log)
	for _, c := range in.format.Settings {
		if b.NewSetting(c) {
			continue
		}
		delete(in.Settings.table.fields, c)
		if f := b.Opening.Settings.table.fields[c]; f != nil {
			in.Settings.table.fields[c] = f
		}
	}
	for _, sheet := range in.format.Sheets {
		from := b.period(b.NewSheet(sheet))
		if s := from.sheets[sheet]; s != nil && sheet != in.format.Book {
			in.sheets[sheet] = s.detached()
			in.sheets[sheet].table.countInYears(from.Date)
		}
	}
	in.sheets[in.format.Book] = &inputSheet{name: in.format.Book.Name, table: b.book()}
	return in
}

func (b Blend) period(closing bool) Period {
	if closing {
		return b.Closing
	}
	return b.Opening
}

func (p Period) book() *Table { return p.PeekTable(p.format.Book) }

// detached gives settings that note their use and their issues apart from the original's.
func (s Settings) detached(log *issue.Log) Settings {
	s.table = s.table.detached()
	s.table.log = log
	s.table.usage = &usage{asked: make(map[*schema.Column]bool)}
	return s
}

// detached gives a sheet that has no issues so far, and whose further issues do not mark the original.
func (s *inputSheet) detached() *inputSheet {
	apart := &inputSheet{name: s.name, shared: s.shared}
	if s.table != nil {
		apart.table = s.table.detached()
	} else {
		apart.matrix = new(*s.matrix)
	}
	return apart
}

// detached shares the table's cells, so setting one sets it in both.
func (t *Table) detached() *Table {
	apart := new(*t)
	apart.bad = slices.Clone(t.bad)
	apart.fields = maps.Clone(t.fields)
	apart.origins = slices.Clone(t.origins)
	for k, o := range t.origins {
		if o.lookup != nil {
			apart.origins[k].lookup = o.lookup.detached()
		}
	}
	return apart
}

// countInYears replaces each Time that is a date by its years from a day. The table may be nil.
func (t *Table) countInYears(day time.Time) {
	if t == nil {
		return
	}
	for c, dated := range t.fields {
		if c.Kind != schema.Time || c.List {
			continue
		}
		f := &field{origins: dated.origins}
		f.reserve(c, t.Len())
		for i := range t.Len() {
			f.append(c, inYears(c, dated.at(i), day))
		}
		t.fields[c] = f
	}
}

func inYears(c *schema.Column, v parse.Value, day time.Time) parse.Value {
	if c.Kind != schema.Time || v.Form <= parse.Plain {
		return v
	}
	return parse.Value{Form: parse.Plain, Number: v.Term().YearsFrom(day)}
}

// book gathers the cells of the blend's book. It leaves out the families of columns.
func (b Blend) book() *Table {
	opening := b.Opening.book()
	closing := b.Closing.book()
	t := newTable(closing.Name, closing.Header(nil), nil)
	t.blended = true
	t.rows = make([]int32, len(b.Rows))
	t.bad = make([]bool, len(b.Rows))
	t.origins = slices.Concat(
		b.originsOf(opening, func(p Pair) int32 { return p.Opening }),
		b.originsOf(closing, func(p Pair) int32 { return p.Closing }))
	for _, c := range b.Closing.format.Book.Columns {
		if !opening.Has(c) && !closing.Has(c) {
			continue
		}
		t.fields[c] = b.gather(c)
		if bound, has := b.period(b.NewColumn(c)).book().parts[0].columns[c]; has {
			t.parts[0].columns[c] = bound
		}
	}
	return t
}

// originsOf gives the origins of one period's book, with the rows of its look-ups in the order of the blend.
func (b Blend) originsOf(t *Table, rowOf func(Pair) int32) []origin {
	origins := slices.Clone(t.origins)
	for k, o := range t.origins {
		if o.lookup == nil {
			continue
		}
		origins[k].lookup = o.lookup.detached()
		origins[k].rows = slices.Repeat([]int32{noRow}, len(b.Rows))
		for i, pair := range b.Rows {
			if row := rowOf(pair); row != NoRow {
				origins[k].rows[i] = o.rows[row]
			}
		}
	}
	return origins
}

// columnSide is a column of the book in one period.
type columnSide struct {
	*field        // nil if the period lacks the column
	day           time.Time
	originsBefore int // those of the other period that stand before this period's in the blend
}

func (s columnSide) value(c *schema.Column, row int32) parse.Value {
	if s.field == nil {
		return parse.Value{}
	}
	return inYears(c, s.at(int(row)), s.day)
}

func (p Period) column(c *schema.Column) columnSide {
	return columnSide{field: p.book().fields[c], day: p.Date}
}

func (b Blend) gather(c *schema.Column) *field {
	opening := b.Opening.column(c)
	closing := b.Closing.column(c)
	closing.originsBefore = len(b.Opening.book().origins)
	isNew := b.NewColumn(c)
	f := new(field)
	f.reserve(c, len(b.Rows))
	for i, pair := range b.Rows {
		side := &opening
		row := pair.Opening
		if pair.TakesClosing(isNew) {
			side = &closing
			row = pair.Closing
		}
		f.append(c, side.value(c, row))
		if side.field == nil || side.origins == nil || side.origins[row] == 0 {
			continue
		}
		if f.origins == nil {
			f.origins = make([]uint8, len(b.Rows))
		}
		if origin := int(side.origins[row]) + side.originsBefore; origin <= math.MaxUint8 {
			f.origins[i] = uint8(origin)
		}
	}
	return f
}
