// Package cases has what the sheets with one row per case have in common.
package cases

import (
	"math"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// MaxYears bounds every horizon.
const MaxYears = 50

// Columns that several of the sheets have.
var (
	Name = &schema.Column{
		Name: "Name", Also: []string{"Case", "ID"}, Required: true, Unique: true,
		Help: "Names the case in the results.",
	}
	Firm = &schema.Column{
		Name: "Name", Also: []string{"Firm", "Company", "Obligor", "Case", "ID"}, Required: true, Unique: true,
		Help: "The firm. With the setting PD source = firm, obligors of this name take its PD.",
	}
	Horizon = &schema.Column{
		Name: "Horizon", Also: []string{"Maturity", "Years", "Term"}, Kind: schema.Time, Range: schema.Between(0, MaxYears).ExceptMin(), Default: "1",
		Help: "The time to which the main results are given.",
	}
)

// Rows gives a sheet's rows, with an error on each that repeats a name, however it is spaced or capitalised.
func Rows(r *analysis.Run, sheet *schema.Sheet, name *schema.Column) []sheets.Row {
	t := r.Table(sheet)
	if t == nil {
		return nil
	}
	var rows []sheets.Row
	first := make(map[string]sheets.Row)
	for _, row := range t.Rows() {
		key := spelling.NameKey(row.Text(name))
		if earlier, repeated := first[key]; !repeated {
			first[key] = row
		} else if key != "" && row.OK() {
			row.Errorf(name, "The Name %s stands in %s too. Give each row a name of its own.", row.Text(name), earlier.Place(name).Cell())
		}
		rows = append(rows, row)
	}
	return rows
}

// Years gives a time from the valuation date, or records an error if it is not from then to most.
func Years(r *analysis.Run, row sheets.Row, c *schema.Column, term parse.Term, most float64) float64 {
	if !term.IsDate() {
		return term.Years
	}
	years := term.YearsFrom(r.ValuationDate())
	if years <= 0 || years > most {
		row.Errorf(c, "%s is %s, which is not within %v years after the valuation date. Correct either.", c.Name, term, most)
	}
	return years
}

// Rate gives the row's risk-free rate, or else the curve's zero rate to that time.
func Rate(r *analysis.Run, row sheets.Row, c *schema.Column, years float64) float64 {
	if !row.Blank(c) {
		return row.Number(c)
	}
	curve, ok := market.Discount.Get(r)
	if !ok {
		row.Errorf(c, "%s is blank, and the risk-free curve is in error. Correct that, or enter the rate.", c.Name)
	}
	return curve.Zero(years)
}

// Paths is the column that sizes a row's simulation.
type Paths struct {
	*schema.Column
	usual, most int
}

// NewPaths declares it.
func NewPaths(usual, most int) Paths {
	return Paths{&schema.Column{
		Name: "Paths", Also: []string{"Scenarios", "Simulations"}, Kind: schema.Count, Range: schema.Between(100, float64(most)),
		Help: "The size of the simulation. If blank, the setting Scenarios where that is given, or else " + Count(usual).String() + ".",
	}, usual, most}
}

// Of gives a row's number of paths.
func (p Paths) Of(r *analysis.Run, row sheets.Row) int {
	switch {
	case row.Has(p.Column):
		return row.Int(p.Column)
	case !r.Settings.Given(analysis.Scenarios):
		return p.usual
	case r.Settings.Int(analysis.Scenarios) > p.most:
		row.Warnf(p.Column, "Scenarios is more than this model takes, so it runs %s paths. To confirm that, enter a number under Paths.", Count(p.most))
		return p.most
	}
	return r.Settings.Int(analysis.Scenarios)
}

// WarnOfThinTail warns if too few of the paths lie beyond the level for VaR and ES to be trusted.
func (p Paths) WarnOfThinTail(row sheets.Row, paths int, level float64) {
	const enough = 10
	if beyond := math.Floor(float64(paths)*(1-level) + 1e-6); beyond < enough {
		row.Warnf(p.Column, "Only %v of the %s paths lie beyond the %s level, too few for VaR, ES and their standard errors to be trusted. Raise Paths, or lower Confidence levels.",
			beyond, Count(paths), report.Level(level))
	}
}

// Count makes a value of a whole number.
func Count(n int) report.Value { return report.InCounts.Of(float64(n)) }

// Each does the work for each case in turn, and gives the cases for which it
// succeeded. A failure goes to fail, unless the run is being stopped.
func Each[C any](r *analysis.Run, all []C, work func(C) error, fail func(C, error)) ([]C, error) {
	var done []C
	for _, c := range all {
		switch err := work(c); {
		case r.Context.Err() != nil:
			return nil, r.Context.Err()
		case err != nil:
			fail(c, err)
		default:
			done = append(done, c)
		}
	}
	return done, nil
}

// Index finds cases by name. A name that stands twice, or whose row is in error, is listed but not ok.
type Index[C any] struct {
	All []C // those fit to use, in the order of the sheet

	byName     map[string]int // into All, or -1
	unreadable bool           // any name may be on the sheet
}

// ReadFirms makes the index of a sheet whose rows are named by Firm. read records what is wrong with a row.
func ReadFirms[C any](r *analysis.Run, sheet *schema.Sheet, read func(*analysis.Run, sheets.Row) C) Index[C] {
	rows := Rows(r, sheet, Firm)
	index := Index[C]{byName: make(map[string]int), unreadable: r.Has(sheet) && len(rows) == 0}
	for _, row := range rows {
		c := read(r, row)
		key := spelling.NameKey(row.Text(Firm))
		index.byName[key] = -1
		if row.OK() {
			index.byName[key] = len(index.All)
			index.All = append(index.All, c)
		}
	}
	delete(index.byName, "")
	return index
}

// Find gives the case of that name.
func (x Index[C]) Find(name string) (c C, listed, ok bool) {
	i, listed := x.byName[spelling.NameKey(name)]
	if !listed || i < 0 {
		return c, listed || x.unreadable, false
	}
	return x.All[i], true, true
}
