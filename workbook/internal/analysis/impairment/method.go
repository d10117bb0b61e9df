package impairment

import (
	"math"
	"slices"

	"creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// Method is all that bears on a facility's ECL and is neither its own nor of the Economy: the settings,
// the transition matrix, the PD scale, the PD curves that name no scenario, and the provision matrix.
type Method struct {
	impairment.Method
	Chain ratings.Chain // its Scale is empty if there is no matrix

	scalePDs    map[string]float64 // by the spelling.CodeKey of a grade
	curves      map[curveKey]impairment.YearlyPDs
	curveGrades grade.Scale       // the agency grades that have a curve
	bands       map[string][]band // by the spelling.CodeKey of a segment, in order of days
}

// band is a row of the provision matrix.
type band struct{ fromDays, lossRate float64 }

func readMethod(r *analysis.Run, b *book.Book) (m *Method, ok bool) {
	m = &Method{scalePDs: book.ScalePDs(r), curves: make(map[curveKey]impairment.YearlyPDs)}
	m.CECL = r.Settings.Text(standard) == cecl
	m.Undiscounted = m.CECL
	if r.Settings.Has(discounting) {
		m.Undiscounted = !r.Settings.Flag(discounting)
	}
	m.StepsPerYear = stepsPerYear[r.Settings.Text(stepLength)]
	m.Staging = impairment.Staging{
		Stage2Days: r.Settings.Number(stage2Days),
		Stage3Days: r.Settings.Number(stage3Days),
		PDRatio:    r.Settings.Number(stage2Ratio),
		PDIncrease: r.Settings.Number(stage2Increase),
		LowRiskPD:  r.Settings.NumberOr(lowRiskPD, 0),
	}
	m.SaleDiscount = r.Settings.Number(saleDiscount)
	m.YearsToSell = r.Settings.Number(yearsToSell)
	if m.Staging.Stage2Days > m.Staging.Stage3Days {
		r.Settings.Warnf(stage2Days, "Stage 2 days is above Stage 3 days, so no facility is in stage 2 for being past due. Check both settings.")
	}
	okMatrix := true
	if b.Has(book.Rating) || b.Has(book.OriginationRating) {
		m.Chain, okMatrix = ratings.Transitions.Get(r)
	}
	if okMatrix && len(m.Chain.Scale) > 0 {
		m.Matrix = &m.Chain.Matrix
	}
	return m, m.readBands(r, b) && okMatrix
}

func (m *Method) readBands(r *analysis.Run, b *book.Book) (ok bool) {
	t := r.Table(provisionSheet)
	if t == nil {
		return true
	}
	if !t.OK() {
		return false
	}
	segments := make(map[string]bool)
	for _, row := range b.Rows() {
		segments[spelling.CodeKey(row.Text(book.Segment))] = true
	}
	m.bands = make(map[string][]band)
	for _, g := range sheets.GroupRows(rowsOf(t), func(row sheets.Row) string { return spelling.CodeKey(row.Text(bandSegment)) }) {
		slices.SortStableFunc(g.Rows, func(a, b sheets.Row) int { return a.Int(bandFrom) - b.Int(bandFrom) })
		first := g.Rows[0]
		name := first.Text(bandSegment)
		if first.Int(bandFrom) != 0 {
			first.Errorf(bandFrom, "%s starts at %d days, so a facility that is not past due has no Loss rate. Add a row from 0 days.", name, first.Int(bandFrom))
		}
		if !segments[g.Name] {
			first.Warnf(bandSegment, `No facility has the Segment "%s", so its loss rates are not used. Correct the name, or the column Segment of the book.`, name)
		}
		for k, row := range g.Rows {
			if k > 0 && row.Int(bandFrom) == g.Rows[k-1].Int(bandFrom) {
				row.Errorf(bandFrom, "%s has a rate from %d days in %s too. Keep one of the two rows.", name, row.Int(bandFrom), g.Rows[k-1].Place(bandFrom).Cell())
			}
			m.bands[g.Name] = append(m.bands[g.Name], band{fromDays: row.Number(bandFrom), lossRate: row.Number(bandRate)})
		}
	}
	return t.OK()
}

func rowsOf(t *sheets.Table) (rows []sheets.Row) {
	for _, row := range t.Rows() {
		rows = append(rows, row)
	}
	return rows
}

// LongRunPD gives the one-year PD of a performing state of the matrix: that on the PD scale, or else the matrix's own.
func (m *Method) LongRunPD(state int) float64 {
	if pd, onScale := m.scalePDs[spelling.CodeKey(m.Chain.Scale[state])]; onScale {
		return pd
	}
	return m.Chain.Matrix.PD(state)
}

// lossRate gives the rate of the highest band that a facility has reached, or NaN if the provision matrix lacks its segment.
func (m *Method) lossRate(segment string, daysPastDue float64) float64 {
	rate := math.NaN()
	if m.bands == nil {
		return rate
	}
	for _, b := range m.bands[spelling.CodeKey(segment)] {
		if b.fromDays <= daysPastDue {
			rate = b.lossRate
		}
	}
	return rate
}
