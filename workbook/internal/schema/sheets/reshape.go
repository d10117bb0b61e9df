package sheets

import (
	"cmp"
	"time"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// moves is the cells of a reshaped table, by row and column. It is nil for a table that was read as it stands.
type moves [][]schema.MovedCell

// back gives the user's cell for a place in the reshaped table.
func (m moves) back(at issue.Place) issue.Place {
	if at.AtCell && at.Ref.Row < len(m) && len(m[at.Ref.Row]) > 0 {
		row := m[at.Ref.Row]
		at.Ref = row[min(at.Ref.Col, len(row)-1)].From
	}
	return at
}

// Reshaped reports whether the user's sheet had one of the layouts that Sheet.Reshape turns into a plain table.
func (t *Table) Reshaped() bool { return t.parts[0].moves != nil }

// readInAnyLayout is readTable for a sheet that may have to be reshaped first.
func (in *finder) readInAnyLayout(sheet *schema.Sheet, g *xlsx.Grid, log *issue.Log) *Table {
	if sheet.Reshape == nil {
		return in.readTable(sheet, g, log)
	}
	errorsBefore := log.Errors()
	moved := moves(sheet.Reshape(in.original(g, log)))
	if moved == nil {
		return in.readTable(sheet, g, log)
	}
	plain := xlsx.GridOf(g.Name, len(moved), func(row int) []xlsx.Cell {
		return spelling.Each(moved[row], func(c schema.MovedCell) xlsx.Cell { return c.Cell })
	})
	var plainLog issue.Log
	t := in.readTable(sheet, plain, &plainLog)
	if t == nil {
		return in.readTable(sheet, g, log)
	}
	if log.Errors() > errorsBefore {
		t.dropRows()
	}
	t.log = log
	t.parts[0].moves = moved
	for _, found := range plainLog.Issues() {
		found.Place = moved.back(found.Place)
		log.Addf(found.Severity, found.Place, "%s", found.Message)
	}
	for _, q := range plainLog.Questions() {
		q.Place = moved.back(q.Place)
		log.Ask(q)
	}
	return t
}

func (in *finder) original(g *xlsx.Grid, log *issue.Log) schema.Original {
	o := schema.Original{Grid: g, Log: log}
	o.ValuationDate = func() time.Time {
		if in.format.ValuationDate == nil {
			return time.Time{}
		}
		return in.Settings.Date(in.format.ValuationDate)
	}
	o.ReadDates = func(cells []schema.MovedCell) []time.Time {
		r := parse.Reader{Column: &schema.Column{Kind: schema.Date}, Label: "The date", Log: log}
		for _, c := range cells {
			r.Observe(c.Cell)
		}
		r.Orders = cmp.Or(in.conv.Orders, r.Orders)
		return spelling.Each(cells, func(c schema.MovedCell) time.Time {
			r.At = o.Place(c)
			return r.Read(c.Cell).Term().Date
		})
	}
	return o
}
