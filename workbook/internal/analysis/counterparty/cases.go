package counterparty

import (
	"math"
	"slices"

	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// rows is the rows of a sheet that share an ID, and so make one case.
type rows struct {
	id  string
	all []sheets.Row
}

// byID groups a sheet's rows into cases. whole is false if a row has no ID, as any case may then lack that row.
func byID(t *sheets.Table, id *schema.Column) (cases []*rows, whole bool) {
	if t == nil {
		return nil, true
	}
	grouped := 0
	for _, g := range t.Groups(id) {
		cases = append(cases, &rows{g.Name, g.Rows})
		grouped += len(g.Rows)
	}
	return cases, grouped > 0 && grouped == t.Len()
}

func (c *rows) ok() bool { return sheets.Group{Rows: c.all}.OK() }

// giving returns the row from which to read a column that holds for the whole case: the first row that fills the
// column. It records an error where a later row disagrees.
func (c *rows) giving(column *schema.Column) sheets.Row {
	at := max(slices.IndexFunc(c.all, func(row sheets.Row) bool { return row.Has(column) }), 0)
	first := c.all[at]
	for _, row := range c.all[at+1:] {
		if row.Has(column) && !same(first, row, column) {
			row.Errorf(column, "%s differs from the value in %s, and %s can have only one. Make them the same.", column.Name, first.Place(column).Cell(), c.id)
		}
	}
	return first
}

func same(a, b sheets.Row, c *schema.Column) bool {
	switch c.Kind {
	case schema.Text, schema.Choice:
		return spelling.NameKey(a.Text(c)) == spelling.NameKey(b.Text(c))
	case schema.Time:
		s, t := a.Term(c), b.Term(c)
		return s.Date.Equal(t.Date) && (s.IsDate() || s.Years == t.Years)
	}
	return a.Number(c) == b.Number(c)
}

func (c *rows) number(column *schema.Column, none float64) float64 {
	return c.giving(column).NumberOr(column, none)
}

// total gives the sum of the probabilities in some rows, by which to divide them. It
// records an error unless that is 1 but for rounding.
func (c *rows) total(states []sheets.Row, column *schema.Column) float64 {
	sum := 0.0
	for _, row := range states {
		sum += row.Number(column)
	}
	switch gap := math.Abs(sum - 1); {
	case gap > 5e-4:
		states[0].Errorf(column, "The probabilities of the states of %s add up to %s, not to 100%%. Correct them.", c.id, report.InPercent.Of(sum))
	case gap > 1e-9:
		states[0].Notef(column, "The probabilities of the states of %s add up to %.4f%%. That is taken for rounding, and they are scaled to 100%%.", c.id, 100*sum)
	}
	return sum
}
