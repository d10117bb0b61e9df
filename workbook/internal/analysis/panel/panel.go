// Package panel reads dated series of several names, whether the names run down
// a column or across the header.
package panel

import (
	"cmp"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
)

// Layout is the columns of such a sheet. Across is a family with AnyHeader.
type Layout struct{ Date, Name, Value, Across *schema.Column }

// AnyHeader takes every header for a name.
func AnyHeader(header string) (string, bool) { return header, header != "" }

// Key is the form in which names are compared.
func Key(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), " ")) }

// Point is one value of a series.
type Point struct {
	Years float64 // see Years
	Value float64
	Row   schema.Row
}

// Series is the values of one name, in order of time.
type Series struct {
	Name   string
	Points []Point
	Column *schema.Column // that holds the values
	Place  schema.Place   // where the name first stands
	Faulty bool           // it has an error, which is in the log
}

// DaysPerYear converts the days between two past dates to years.
const DaysPerYear = 365.25

// Years puts a time on one axis: a date counts from 1970, and a number is itself.
func Years(t schema.Term) float64 {
	if t.IsDate() {
		return float64(t.Date.Unix()) / 86400 / DaysPerYear
	}
	return t.Years
}

// Read gives the series in order of first appearance. It returns false if the
// sheet as a whole cannot be used.
func (l Layout) Read(r *analysis.Run, t *schema.Table) ([]*Series, bool) {
	var all []*Series
	switch across := t.Members(l.Across); {
	case t.Len() == 0 || !OneKindOfTime(t, l.Date):
		return nil, false
	case t.Has(l.Name) && t.Has(l.Value):
		if len(across) > 0 {
			r.Log.Notef(t.Header(across[0].Column), "The names are read from the column %s, so this column and any others like it are not used.", l.Name.Name)
		}
		var ok bool
		if all, ok = l.readDown(t); !ok {
			return nil, false
		}
	case t.Has(l.Name) || t.Has(l.Value) || len(across) == 0:
		t.Errorf(nil, "The sheet needs both of the columns %s and %s, or else a column for each name. Add or rename them.", l.Name.Name, l.Value.Name)
		return nil, false
	default:
		for _, m := range across {
			s := &Series{Name: m.Label, Column: m.Column, Place: t.Header(m.Column)}
			for _, row := range t.Rows() {
				l.add(s, row)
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

// OneKindOfTime records an error if a column mixes dates with numbers of years.
func OneKindOfTime(t *schema.Table, c *schema.Column) bool {
	first, dated := -1, false
	for i, row := range t.Rows() {
		switch {
		case !row.Has(c):
		case first < 0:
			first, dated = i, row.Term(c).IsDate()
		case row.Term(c).IsDate() != dated:
			row.Errorf(c, "The column mixes dates with numbers of years: compare this cell with %s. Use one of the two.", t.Row(first).Place(c).Cell())
			return false
		}
	}
	return true
}

func (l Layout) readDown(t *schema.Table) (all []*Series, ok bool) {
	byKey := make(map[string]*Series)
	ok = true
	for _, row := range t.Rows() {
		if !row.Has(l.Name) {
			if ok = false; row.Blank(l.Name) {
				row.Errorf(l.Name, "%s is blank. Enter it, or delete the row.", l.Name.Name)
			}
			continue
		}
		name := row.Text(l.Name)
		s := byKey[Key(name)]
		if s == nil {
			s = &Series{Name: name, Column: l.Value, Place: row.Place(l.Name)}
			byKey[Key(name)], all = s, append(all, s)
		}
		s.Faulty = s.Faulty || !row.OK()
		l.add(s, row)
	}
	return all, ok
}

// add takes a blank for a date on which the name has no value.
func (l Layout) add(s *Series, row schema.Row) {
	switch {
	case row.Blank(s.Column):
	case row.Has(s.Column) && row.Has(l.Date):
		s.Points = append(s.Points, Point{Years(row.Term(l.Date)), row.Number(s.Column), row})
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

// Recognise tells a sheet with no telling name for this one only if its names run down.
func (l Layout) Recognise(headers []string) bool {
	sheet := schema.Sheet{Columns: []*schema.Column{l.Value}}
	return slices.ContainsFunc(headers, func(h string) bool { return sheet.ColumnHeaded(h) != nil })
}
