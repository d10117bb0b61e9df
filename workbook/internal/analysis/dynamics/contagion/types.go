package contagion

import (
	"cmp"
	"slices"
	"strconv"

	"creditsheet/calc/pool"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

const byTypeTable = "Contagion by type"

// ofType declares a column in which a type may differ from its pool.
func ofType(c *schema.Column) *schema.Column {
	return &schema.Column{Name: c.Name, Also: c.Also, Kind: c.Kind, Range: c.Range, Help: "As on Contagion, for this type. If blank, that of the pool."}
}

var (
	typePool  = &schema.Column{Name: "Name", Also: []string{"Pool", "Case"}, Required: true, Help: "The pool's Name on Contagion. A pool that has rows here is finite."}
	typeLabel = &schema.Column{Name: "Type", Also: []string{"Group"}, Help: "Labels the type. If blank, a pool's rows are the types 1, 2, 3 and so on."}
	typeCount = &schema.Column{
		Name: "Count", Also: []string{"Names", "Number of names"}, Kind: schema.Count, Range: schema.Between(1, 1e7), Required: true, Help: "How many names are of this type.",
	}
	typeStart      = ofType(start)
	typeMean       = ofType(mean)
	typeSpeed      = ofType(speed)
	typeVolatility = ofType(volatility)
	typeFeedback   = ofType(feedback)
	typeLoading    = ofType(loading)

	typesSheet = &schema.Sheet{
		Name: "Contagion types", Recognise: func([]string) bool { return false }, // many tables have a Name and a Count
		Help:    "The names of a finite pool on Contagion, one row per type of like names.",
		Columns: []*schema.Column{typePool, typeLabel, typeCount, typeStart, typeMean, typeSpeed, typeVolatility, typeFeedback, typeLoading},
	}
)

// readTypes gives the rows of each pool by its key. It is not ok if some row belongs to no pool, as any may then lack it.
func readTypes(r *analysis.Run, pools []sheets.Row) (byPool map[string][]sheets.Row, ok bool) {
	t := r.Table(typesSheet)
	if t == nil {
		return nil, true
	}
	byPool = make(map[string][]sheets.Row)
	ok = t.Len() > 0
	for _, row := range t.Rows() {
		key := spelling.NameKey(row.Text(typePool))
		byPool[key] = append(byPool[key], row)
		if !slices.ContainsFunc(pools, func(p sheets.Row) bool { return spelling.NameKey(p.Text(cases.Name)) == key }) {
			ok = false
			if row.Has(typePool) {
				row.Errorf(typePool, "%s is not a Name on Contagion. Correct it, or add the pool there.", row.Text(typePool))
			}
		}
	}
	return byPool, ok
}

// makeFinite gives the pool its types.
func (c *poolCase) makeFinite(rows []sheets.Row) {
	c.finite = &pool.FiniteContagion{FactorSpeed: c.FactorSpeed, FactorVolatility: c.FactorVolatility}
	for i, row := range rows {
		c.typeLabels = append(c.typeLabels, cmp.Or(row.Text(typeLabel), strconv.Itoa(i+1)))
		c.finite.Types = append(c.finite.Types, pool.NameType{
			Count: row.Int(typeCount), Start: row.NumberOr(typeStart, c.Start), Mean: row.NumberOr(typeMean, c.Mean),
			Speed: row.NumberOr(typeSpeed, c.Speed), Volatility: row.NumberOr(typeVolatility, c.Volatility),
			Feedback: row.NumberOr(typeFeedback, c.Feedback), Loading: row.NumberOr(typeLoading, c.Loading),
		})
	}
	if !(sheets.Group{Rows: rows}).OK() {
		c.row.Errorf(cases.Name, "%s has an error on Contagion types. Correct that first.", c.name)
	}
}

// planFinite is plan for a finite pool.
func (c *poolCase) planFinite(level float64) (seconds float64) {
	count, err := c.finite.Steps(c.years, dates)
	if err != nil {
		c.fail(err)
		return 0
	}
	paths.WarnOfThinTail(c.row, c.options.Paths, level)
	steps := float64(count)
	return float64(c.options.Paths*len(c.finite.Types)) * steps * (1.5e-7 + 1e-8*steps)
}

// typePages gives the table by type, if some pool is finite.
func typePages(all []*poolCase) []report.Page {
	type row struct {
		*poolCase
		kind int
	}
	var rows []row
	for _, c := range all {
		for kind := range c.byType {
			rows = append(rows, row{c, kind})
		}
	}
	if len(rows) == 0 {
		return nil
	}
	return []report.Page{{Tables: []report.Table{cases.Table(byTypeTable, "The mean fraction of each type of a finite pool that has defaulted by the horizon.", len(rows),
		cases.Columns(
			report.Text("Name", func(i int) string { return rows[i].name }),
			report.Text("Type", func(i int) string { return rows[i].typeLabels[rows[i].kind] }),
			report.Count("Count", func(i int) int { return rows[i].finite.Types[rows[i].kind].Count })),
		cases.Simulated("Mean", report.InPercent, func(i int) cases.Estimate { return rows[i].byType[rows[i].kind] }))}}}
}

// finiteReference has one name that feels no contagion, and one that has no intensity but that from the other's default.
func finiteReference() analysis.Reference {
	figure := func(kind string, want float64) analysis.Figure {
		return analysis.Figure{Table: byTypeTable, Where: "Type=" + kind, Column: "Mean", Want: want, StdErrors: 4, ErrorColumn: "Mean std error"}
	}
	return analysis.Reference{
		Name:   "Contagion: a finite pool of two types",
		Source: "Closed form: the first name defaults at the rate 1, and the second at the rate 2 after that, so their PDs are 1 - 1/e and (1 - 1/e)²",
		Input: "[Settings]\nConfidence levels = 90%\n[Contagion]\nName,Start,Mean,Speed,Volatility,Paths\nPair,1,0,0,0,1024\n" +
			"[Contagion types]\nName,Type,Count,Start,Contagion\nPair,First,1\nPair,Second,1,0,4",
		Figures: []analysis.Figure{figure("First", 0.6321206), figure("Second", 0.3995764)},
	}
}
