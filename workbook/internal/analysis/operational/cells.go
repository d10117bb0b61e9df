package operational

import (
	"fmt"
	"slices"

	"creditsheet/calc/operational"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// cell is a row of Loss cells, or the events of a cell that has no row, with its fitted model.
type cell struct {
	name string
	row  *sheets.Row // nil if Loss cells does not list the cell
	log  *issue.Log
	// firstEvent is where a message stands if the cell has no row.
	firstEvent issue.Place
	failed     bool

	severityKind string
	threshold    float64
	events       []sheets.Row // at or above the threshold
	losses       []float64    // of the events

	operational.Cell
	fitted cellFit
	loss   *operational.YearlyLoss
}

// given gives the value in a column of the cell's row, or nil if there is none.
func (c *cell) given(column *schema.Column) *float64 {
	if c.row == nil || !c.row.Has(column) {
		return nil
	}
	return new(c.row.Number(column))
}

// place gives the cell's row in a column or, if the sheet lacks the column, at its name.
func (c *cell) place(column *schema.Column) issue.Place {
	if c.row == nil {
		return c.firstEvent
	}
	if _, isThere := c.row.Naming(column); !isThere {
		column = cellName
	}
	return c.row.Place(column)
}

func (c *cell) errorf(column *schema.Column, format string, args ...any) {
	c.failed = true
	c.log.Errorf(c.place(column), format, args...)
}

func (c *cell) warnf(column *schema.Column, format string, args ...any) {
	c.log.Warnf(c.place(column), format, args...)
}

// cells is all the cells that are fit to use.
type cells struct {
	all       []*cell
	history   *history
	totalLoss *operational.YearlyLoss // nil if any cell is in error
}

var fittedCells = analysis.NewShared(func(r *analysis.Run) (cells, bool) {
	h := groupEvents(r.Table(lossSheet))
	table := r.Table(cellSheet)
	if table != nil && table.Len() == 0 {
		return cells{}, false
	}
	all := listCells(r, table, h)
	for _, c := range all {
		if !c.failed && r.Context.Err() == nil {
			c.model(r, h)
		}
	}
	if slices.ContainsFunc(all, func(c *cell) bool { return c.fitted.hasFrequency }) {
		h.review(r)
	}
	result := cells{history: h, all: slices.DeleteFunc(slices.Clone(all), func(c *cell) bool { return c.loss == nil })}
	if len(result.all) == len(all) && !h.isInError() && (table == nil || table.OK()) {
		// Each cell has been checked, so the only error is that there is none.
		result.totalLoss, _ = operational.NewYearlyLoss(spelling.Each(all, func(c *cell) operational.Cell { return c.Cell })...)
	}
	return result, len(result.all) > 0
})

// HasDistribution reports whether the workbook has the data for the yearly loss.
func HasDistribution(r *analysis.Run) bool { return r.Has(lossSheet) || r.Has(cellSheet) }

// TotalLoss gives the yearly loss of all cells, if none is in error. Ask HasDistribution first.
func TotalLoss(r *analysis.Run) (*operational.YearlyLoss, bool) {
	fitted, ok := fittedCells.Get(r)
	return fitted.totalLoss, ok && fitted.totalLoss != nil
}

// listCells gives the rows of Loss cells, and then the cells that have only events.
func listCells(r *analysis.Run, table *sheets.Table, h *history) []*cell {
	var all []*cell
	listed := make(map[string]*cell)
	add := func(c *cell) {
		key := spelling.NameKey(c.name)
		switch earlier := listed[key]; {
		case c.failed:
		case earlier != nil:
			c.errorf(cellName, "The cell %s stands in %s too. Keep one row for each cell.", c.name, earlier.place(cellName).Cell())
		case key == spelling.NameKey(totalCell):
			c.errorf(cellName, "A cell cannot be named Total, as the results give that name to all cells together. Rename the cell, or delete the row if it is a total.")
		}
		listed[key] = c
		all = append(all, c)
	}
	if table != nil {
		for _, row := range table.Rows() {
			add(&cell{name: row.Text(cellName), row: &row, log: r.Log, failed: !row.OK(), severityKind: row.Text(severityKind), threshold: row.Number(threshold)})
		}
	}
	for _, name := range h.names {
		key := spelling.NameKey(name)
		if listed[key] != nil {
			continue
		}
		c := &cell{name: name, log: r.Log, firstEvent: h.byCell[key][0].Place(lossAmount), failed: h.isInError(), severityKind: lognormalSeverity}
		if h.table.Has(lossCell) {
			c.firstEvent = h.byCell[key][0].Place(lossCell)
		}
		if table != nil {
			r.Log.Notef(c.firstEvent, "Loss cells has no row for %s, so that cell is Poisson and lognormal, with no Threshold.", name)
		}
		add(c)
	}
	return all
}

// severityColumns gives the parameters of each severity.
var severityColumns = map[string][]*schema.Column{
	lognormalSeverity: {mu, sigma},
	paretoSeverity:    {shape, scale},
	splicedSeverity:   {shape, scale, tailThreshold},
}

// needsEvents names the first thing that the row leaves to be fitted, or gives "".
func (c *cell) needsEvents() string {
	if c.severityKind == splicedSeverity {
		return "spliced severity"
	}
	for _, column := range append([]*schema.Column{frequency}, severityColumns[c.severityKind]...) {
		if c.given(column) == nil {
			return column.Name
		}
	}
	if c.asksForNegativeBinomial() && c.given(frequencyVariance) == nil {
		return frequencyVariance.Name
	}
	return ""
}

// model checks the row, fits what it leaves blank, and sets loss if all went well.
func (c *cell) model(r *analysis.Run, h *history) {
	c.checkRow()
	need := c.needsEvents()
	if h.isInError() && need != "" {
		return
	}
	if !h.isInError() {
		c.selectEvents(h)
	}
	if need != "" && len(c.events) == 0 {
		c.errorf(cellName, "The %s of the cell %s has to come from Loss events, but %s", need, c.name, c.whyNoEvents(h))
	}
	if c.failed {
		return
	}
	c.fitCounts(h)
	c.fitSeverity(r.Context)
	if c.failed || r.Context.Err() != nil {
		return
	}
	loss, err := operational.NewYearlyLoss(c.Cell)
	if err != nil {
		c.errorf(cellName, "The parameters of the cell %s describe no distribution. Check them, and its Threshold.", c.name)
		return
	}
	c.loss = loss
	c.reviewModel()
}

func (c *cell) checkRow() {
	if c.row == nil {
		return
	}
	for _, column := range []*schema.Column{mu, sigma, shape, scale, tailThreshold} {
		if c.row.Has(column) && !slices.Contains(severityColumns[c.severityKind], column) {
			c.warnf(column, "%s is not used, as the cell's Severity is %s. Clear it, or change Severity.", column.Name, c.severityKind)
		}
	}
	c.Cap = c.row.NumberOr(lossCap, 0)
	if c.row.Has(lossCap) && c.Cap <= c.threshold {
		c.errorf(lossCap, "The Cap is not above the Threshold, so every loss would be the same. Raise the Cap, or clear it.")
	}
	if c.severityKind == splicedSeverity && c.row.Number(tailThreshold) < c.threshold {
		c.errorf(tailThreshold, "The Tail threshold lies below the Threshold. Raise it, or choose the Severity GPD.")
	}
}

// selectEvents keeps the events that are at or above the threshold, and cost something.
func (c *cell) selectEvents(h *history) {
	var smaller []sheets.Row
	for _, row := range h.byCell[spelling.NameKey(c.name)] {
		loss := row.Number(lossAmount)
		if loss < c.threshold || loss == 0 {
			smaller = append(smaller, row)
			continue
		}
		c.events = append(c.events, row)
		c.losses = append(c.losses, loss)
	}
	if len(smaller) > 0 {
		smaller[0].Notef(lossAmount, "The fit of the cell %s leaves out %s below its Threshold or with no loss. The first is in this row.", c.name, spelling.Counted(len(smaller), "event"))
	}
}

// whyNoEvents ends a sentence, and gives the remedy.
func (c *cell) whyNoEvents(h *history) string {
	switch {
	case h.table == nil:
		return "there is no such sheet. Add it, or enter the parameters of a lognormal or a GPD."
	case h.byCell[spelling.NameKey(c.name)] != nil:
		return fmt.Sprintf("none of its events has a loss that reaches the Threshold of %s. Check the Threshold and the amounts.", amount(c.threshold))
	}
	return fmt.Sprintf("no event has that Cell; the events have %s. Correct the name, or enter the parameters of a lognormal or a GPD.", spelling.SomeWords(h.names))
}

func amount(x float64) string { return report.InMoney.Of(x).String() }
