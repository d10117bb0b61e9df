// Package panel reads dated series of several names, whether the names run down
// a column or across the header.
package panel

import (
	"cmp"
	"math"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// Layout is the columns of such a sheet. Across is a family with AnyHeader. Date
// is a Time or, where the order does not matter, any Text.
type Layout struct{ Date, Name, Value, Across *schema.Column }

// AnyHeader takes every header for a name.
func AnyHeader(header string) (string, bool) { return header, header != "" }

// Point is one value of a series.
type Point struct {
	Years float64 // see Times
	Value float64
	Row   sheets.Row
}

// Series is the values of one name, in order of time.
type Series struct {
	Name   string
	Points []Point
	Column *schema.Column // that holds the values
	Place  issue.Place    // where the name first stands
	Faulty bool           // it has an error, which is in the log
}

const daysPerYear = 365.25

// Years puts a time on one axis: a date counts from 1970, and a number is itself.
func Years(t parse.Term) float64 {
	if t.IsDate() {
		return float64(t.Date.Unix()) / 86400 / daysPerYear
	}
	return t.Years
}

// Read gives the series in order of first appearance; a lone Value column is one,
// of that name. It returns false if the sheet as a whole cannot be used.
func (l Layout) Read(r *analysis.Run, t *sheets.Table) ([]*Series, bool) {
	var all []*Series
	times, ok := Times(t, l.Date)
	across := t.Members(l.Across)
	if t.Has(l.Value) && !t.Has(l.Name) && len(across) == 0 {
		across = []sheets.Member{{Label: l.Value.Name, Column: l.Value}}
	}
	switch {
	case t.Len() == 0 || !ok:
		return nil, false
	case t.Has(l.Name) && t.Has(l.Value):
		if len(across) > 0 {
			r.Log.Notef(t.Header(across[0].Column), "The names are read from the column %s, so this column and any others like it are not used.", l.Name.Name)
		}
		all, ok = l.readDown(t, times)
		if !ok {
			return nil, false
		}
	case t.Has(l.Name) || len(across) == 0 || t.Has(l.Value) && across[0].Column != l.Value:
		t.Errorf(nil, "The sheet needs both of the columns %s and %s, or else a column for each name. Add or rename them.", l.Name.Name, l.Value.Name)
		return nil, false
	default:
		for _, m := range across {
			s := &Series{Name: m.Label, Column: m.Column, Place: t.Header(m.Column)}
			for i, row := range t.Rows() {
				l.add(s, row, times[i])
			}
			if len(s.Points) > 0 || s.Faulty {
				all = append(all, s)
			}
		}
	}
	for _, s := range all {
		l.sort(s)
	}
	return all, true
}

// Times gives each row's time in Years or, for a Text, its number by first
// appearance. It records an error if the column mixes dates with numbers of years.
func Times(t *sheets.Table, c *schema.Column) (times []float64, ok bool) {
	times = make([]float64, t.Len())
	if c.Kind == schema.Text {
		numbers := make(map[string]float64)
		for i, row := range t.Rows() {
			times[i] = numbers[row.Text(c)]
			if times[i] == 0 {
				times[i] = float64(len(numbers) + 1)
				numbers[row.Text(c)] = times[i]
			}
		}
		return times, true
	}
	first := -1
	dated := false
	for i, row := range t.Rows() {
		term := row.Term(c)
		times[i] = Years(term)
		switch {
		case math.IsNaN(times[i]):
		case first < 0:
			first = i
			dated = term.IsDate()
		case term.IsDate() != dated:
			row.Errorf(c, "The column mixes dates with numbers of years: compare this cell with %s. Use one of the two.", t.Row(first).Place(c).Cell())
			return times, false
		}
	}
	return times, true
}

func (l Layout) readDown(t *sheets.Table, times []float64) (all []*Series, ok bool) {
	byKey := make(map[string]*Series)
	ok = true
	for i, row := range t.Rows() {
		if !row.Has(l.Name) {
			ok = false
			if row.Blank(l.Name) {
				row.Errorf(l.Name, "%s is blank. Enter it, or delete the row.", l.Name.Name)
			}
			continue
		}
		name := row.Text(l.Name)
		s := byKey[spelling.NameKey(name)]
		if s == nil {
			s = &Series{Name: name, Column: l.Value, Place: row.Place(l.Name)}
			byKey[spelling.NameKey(name)] = s
			all = append(all, s)
		}
		s.Faulty = s.Faulty || !row.OK()
		l.add(s, row, times[i])
	}
	return all, ok
}

// add appends a row's value to a series. A blank cell is a date on which the name has no value.
func (l Layout) add(s *Series, row sheets.Row, time float64) {
	switch {
	case row.Blank(s.Column):
	case row.Has(s.Column) && row.Has(l.Date):
		s.Points = append(s.Points, Point{time, row.Number(s.Column), row})
	default:
		s.Faulty = true
	}
}

func (l Layout) sort(s *Series) {
	slices.SortStableFunc(s.Points, func(a, b Point) int { return cmp.Compare(a.Years, b.Years) })
	for i := 1; i < len(s.Points); i++ {
		if p, before := s.Points[i], s.Points[i-1]; p.Years == before.Years {
			s.Faulty = true
			p.Row.Errorf(l.Date, "This date stands in %s too, for the same name. Delete one of the rows.", before.Row.Place(l.Date).Cell())
		}
	}
}

// Recognise accepts a sheet whose name says nothing only if it has the Value column, that is, if its names run down.
func (l Layout) Recognise(headers []string) bool {
	sheet := schema.Sheet{Columns: []*schema.Column{l.Value}}
	return slices.ContainsFunc(headers, func(h string) bool { return layout.ColumnHeaded(&sheet, h) != nil })
}
