package impairment

import (
	"math"
	"slices"

	"creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// curveKey is the name of a curve. IDs and ratings are kept apart, as the facility "b" need not be rated B.
type curveKey struct {
	ofRating bool
	code     string // by spelling.CodeKey
}

// curveReader reads the sheet PD curves: rows that name a scenario into the economy, and the others into the method.
type curveReader struct {
	book    *book.Book
	economy *Economy
	method  *Method

	byYear  []*sheets.Member // nil for a year that has no column
	ratings map[string]bool  // that the book or the matrix has: as spelled, and by spelling.CodeKey
	codes   map[string]bool
}

// readCurves gives the first row of each curve.
func readCurves(r *analysis.Run, b *book.Book, economy *Economy, method *Method) (first map[curveKey]sheets.Row, ok bool) {
	t := r.Table(curvesSheet)
	if t == nil {
		return nil, true
	}
	c := curveReader{book: b, economy: economy, method: method, byYear: yearColumns(t)}
	c.listRatings()
	first = make(map[curveKey]sheets.Row)
	var keys []curveKey
	for _, row := range t.Rows() {
		pds, valid := c.pdsOf(row)
		if !valid {
			continue
		}
		for _, key := range c.keysOf(row) {
			c.add(key, row, pds)
			if _, met := first[key]; !met {
				first[key] = row
				keys = append(keys, key)
			}
		}
	}
	for _, key := range keys {
		name := first[key].Text(curveName)
		if _, _, isAgency := grade.Parse(name); key.ofRating && isAgency {
			method.curveGrades = append(method.curveGrades, name)
		}
		if t.OK() {
			c.checkCover(key, first[key])
		}
	}
	return first, t.OK()
}

func yearColumns(t *sheets.Table) (byYear []*sheets.Member) {
	members := t.Members(curvePDs)
	for i, m := range members {
		tenor, _ := parse.Tenor(m.Label)
		years := int(tenor.Years)
		if float64(years) != tenor.Years {
			t.Errorf(m.Column, "%s is no whole number of years, and the hazard rate is constant within a year. Delete the column.", m.Column.Name)
			continue
		}
		byYear = append(byYear, make([]*sheets.Member, max(years-len(byYear), 0))...)
		if byYear[years-1] != nil {
			t.Errorf(m.Column, "%s means the same as %s. Delete one of the two columns.", m.Column.Name, byYear[years-1].Column.Name)
		}
		byYear[years-1] = &members[i]
	}
	if len(members) == 0 && t.Len() > 0 {
		t.Errorf(nil, "There are no PDs. Add columns headed 1Y, 2Y and so on, with the cumulative PD over that many years.")
	}
	return byYear
}

func (c *curveReader) listRatings() {
	c.ratings = make(map[string]bool)
	for _, label := range c.method.Chain.Scale {
		c.ratings[label] = true
	}
	for _, row := range c.book.Rows() {
		c.ratings[row.Text(book.Rating)] = true
		c.ratings[row.Text(book.OriginationRating)] = true
	}
	c.codes = make(map[string]bool)
	for label := range c.ratings {
		c.codes[spelling.CodeKey(label)] = true
	}
}

// keysOf says whose curve a row is. An exact spelling of an ID or a rating goes before a loose one.
func (c *curveReader) keysOf(row sheets.Row) (keys []curveKey) {
	name := row.Text(curveName)
	code := spelling.CodeKey(name)
	facility, isID := c.book.ByID(name)
	if isID || !c.codes[code] {
		keys = append(keys, curveKey{code: code})
	}
	if !isID || c.ratings[name] {
		keys = append(keys, curveKey{ofRating: true, code: code})
	}
	if isID && c.ratings[name] && c.book.Row(facility).Text(book.Rating) != name {
		row.Warnf(curveName, `"%s" is both a Rating and the ID of a facility with another rating, and the curve is used for both. If it is meant for one only, rename the facility.`, name)
	}
	return keys
}

func (c *curveReader) pdsOf(row sheets.Row) (pds impairment.YearlyPDs, valid bool) {
	cumulative := slices.Repeat([]float64{math.NaN()}, len(c.byYear))
	var before *sheets.Member
	for y, m := range c.byYear {
		if m == nil || !row.Has(m.Column) {
			continue
		}
		cumulative[y] = row.Number(m.Column)
		if before != nil && cumulative[y] < row.Number(before.Column) {
			row.Errorf(m.Column, "The PD over %s is below that over %s, but a cumulative PD cannot fall. Correct it. If these are the PDs of single years, cumulate them.", m.Label, before.Label)
			return pds, false
		}
		before = m
	}
	pds, err := impairment.FromCumulative(cumulative)
	if err != nil && row.OK() && len(c.byYear) > 0 {
		row.Errorf(curveName, "The curve has no PD. Enter at least one, or delete the row.")
	}
	return pds, err == nil && row.OK()
}

func (c *curveReader) add(key curveKey, row sheets.Row, pds impairment.YearlyPDs) {
	const repeated = "An earlier row has this Curve and Scenario too. Keep one of the two."
	if row.Blank(curveScenario) {
		if !c.method.curves[key].IsEmpty() {
			row.Errorf(curveName, repeated)
		}
		c.method.curves[key] = pds
		return
	}
	i := c.economy.find(row.Text(curveScenario))
	if i < 0 {
		row.Errorf(curveScenario, `The Macro scenarios sheet has no scenario "%s". Add it there with its Weight, or correct the name.`, row.Text(curveScenario))
		return
	}
	if c.economy.curves[key] == nil {
		c.economy.curves[key] = make(map[string]impairment.YearlyPDs)
	}
	name := c.economy.Scenarios[i].Name
	if !c.economy.curves[key][name].IsEmpty() {
		row.Errorf(curveName, repeated)
	}
	c.economy.curves[key][name] = pds
}

// checkCover refuses a curve that would serve in some of the weighted scenarios only.
func (c *curveReader) checkCover(key curveKey, first sheets.Row) {
	if !c.method.curves[key].IsEmpty() {
		return
	}
	var lacking []string
	covered := false
	for _, s := range c.economy.Scenarios {
		switch {
		case s.Weight == 0:
		case c.economy.curves[key][s.Name].IsEmpty():
			lacking = append(lacking, s.Name)
		default:
			covered = true
		}
	}
	if covered && lacking != nil {
		first.Errorf(curveScenario, "The curve %s has rows for some weighted scenarios, but none for %s. Add those rows, or one with no Scenario.", first.Text(curveName), spelling.SomeWords(lacking))
	}
}

// reviewCurves reports the curves that no facility takes, unless they are those of grades that the book happens to lack.
func (a *Assessment) reviewCurves(first map[curveKey]sheets.Row) {
	m := a.Model
	used := make(map[string]bool)
	longestGrade := -1
	for key, row := range first {
		if m.asked[key] {
			used[key.code] = true
		}
		if m.asked[key] && key.ofRating {
			longestGrade = max(longestGrade, len(row.Text(curveName)))
		}
	}
	var idle []sheets.Row
	for key, row := range first {
		name := row.Text(curveName)
		_, _, onMatrix := a.Method.Chain.Scale.Find(name)
		if !used[key.code] && !onMatrix && len(name) > longestGrade+1 {
			used[key.code] = true // so that it is listed once
			idle = append(idle, row)
		}
	}
	if len(idle) > 0 {
		slices.SortFunc(idle, func(a, b sheets.Row) int { return a.Index() - b.Index() })
		names := spelling.Each(idle, func(row sheets.Row) string { return row.Text(curveName) })
		idle[0].Warnf(curveName, "No facility has the ID or the Rating of these curves, so they are not used: %s. Correct the names, or delete the rows.", spelling.SomeWords(names))
	}
}
