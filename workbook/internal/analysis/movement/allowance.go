package movement

import (
	"math"
	"slices"

	"creditsheet/calc/attribution"
	ecl "creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/impairment"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

// The drivers of ECL.
const (
	stageChange driver = iota
	exposure
	creditQuality
	recovery
	economy
	method
	eclExchangeRates
)

var creditColumns = []*schema.Column{book.Rating, book.PD, book.ECLPD, book.Defaulted, book.DaysPastDue, book.Segment}

var eclDrivers = drivers{
	size: exposure,
	ofColumn: func(c *schema.Column) driver {
		switch {
		case slices.Contains(exposureColumns, c):
			return exposure
		case slices.Contains(creditColumns, c):
			return creditQuality
		case slices.Contains(idleColumns, c), c == book.Provisions:
			return noDriver
		}
		return recovery
	},
	ofSetting: func(c *schema.Column) driver {
		switch {
		case isIdleSetting(c):
			return noDriver
		case slices.Contains(impairment.EconomySettings, c):
			return economy
		}
		return method
	},
	ofSheet: func(s *schema.Sheet) driver {
		switch {
		case s == book.SchedulesSheet:
			return exposure
		case s == book.ProtectionSheet:
			return recovery
		case s == book.RatesSheet:
			return eclExchangeRates
		case slices.Contains(impairment.EconomySheets, s):
			return economy
		case isIdleSheet(s), s == impairment.OverlaysSheet:
			return noDriver
		}
		return method
	},
	// The year sets only the supervisor's values.
	datedFacility: func(f *book.Facility) bool { return f.Terms.Undrawn > 0 || math.IsNaN(f.Terms.LGD) },
}

// allowanceMovement is the change in the allowance since the previous period.
type allowanceMovement struct {
	*periods
	before, after *impairment.Assessment // before is nil for a book that is new

	live   []sheets.Pair
	shares []shares // of the change in ECL, by place in the pairs; nil until it is attributed
	models map[attribution.Set]*impairment.Model
}

// allowance is nil, after a note, if there is nothing to compare.
var allowance = analysis.NewShared(func(r *analysis.Run) (*allowanceMovement, bool) {
	p, ok := bothPeriods.Get(r)
	if p == nil || !ok || p.lacksEstimates() {
		return nil, ok
	}
	m := &allowanceMovement{periods: p, models: make(map[attribution.Set]*impairment.Model)}
	var okAfter bool
	m.after, okAfter = impairment.Assessed.Get(r)
	if !p.opening.isEmpty() {
		m.before, ok = impairment.Assessed.Get(p.opening.Run)
		p.relay(okAfter)
	}
	if !ok || !okAfter {
		return nil, false
	}
	m.live = p.live(func(closing bool, facility int32) bool {
		if closing {
			return m.after.Results[facility].Allowance() != 0
		}
		return m.before.Results[facility].Allowance() != 0
	})
	if m.before != nil {
		m.checkOpening()
		m.checkWriteOffs()
	}
	return m, true
})

// lacksEstimates reports, after a note, that a workbook which does not ask for ECL could not have it in one of the periods.
func (p *periods) lacksEstimates() bool {
	if impairment.InUse(p.run) {
		return false
	}
	first, lacks := impairment.Lacking(p.run)
	if !lacks && !p.opening.isEmpty() {
		first, lacks = impairment.Lacking(p.opening.Run)
	}
	if lacks {
		p.run.Log.Notef(first.Source.Place(book.ID), "The movement of the allowance is left out, as ECL needs a PD and an LGD for each facility of both periods. This is the first that lacks one.")
	}
	return lacks
}

// checkOpening holds the opening allowance against what was reported and booked then.
func (m *allowanceMovement) checkOpening() {
	var opening, booked float64
	for i := range m.before.Results {
		opening += m.before.Results[i].Allowance()
		booked += m.before.Book.Facilities[i].Terms.Provisions
	}
	for _, label := range impairment.Headlines {
		m.checkReported(label, "allowance", opening)
	}
	// Each provision may be rounded to a whole unit.
	rounding := min(0.5*float64(len(m.before.Results)), 1e-3*booked)
	if booked > 0 && math.Abs(opening-booked) > rounding && !m.run.Confirms(gapIsKnown) {
		m.warnOfGap(opening, booked)
	}
}

// checkWriteOffs warns of write-offs that look like a running total.
func (m *allowanceMovement) checkWriteOffs() {
	if !m.before.Book.Has(book.WrittenOff) || m.run.Confirms(writeOffsAreNew) {
		return
	}
	var repeated []int
	for i, pair := range m.pairs {
		if isInBoth(pair) && m.writtenOff(i) > 0 && m.writtenOff(i) == m.before.Book.Row(int(pair.Opening)).Number(book.WrittenOff) {
			repeated = append(repeated, i)
		}
	}
	if len(repeated) > 0 {
		m.warnOfRepeatedWriteOffs(repeated)
	}
}

// results gives the results of the facility at a place in the pairs. Either is the zero Result where the facility does not count.
func (m *allowanceMovement) results(i int) (was, is *impairment.Result) {
	was = &noResult
	is = &noResult
	if pair := m.live[i]; pair.Opening != sheets.NoRow {
		was = &m.before.Results[pair.Opening]
	}
	if pair := m.live[i]; pair.Closing != sheets.NoRow {
		is = &m.after.Results[pair.Closing]
	}
	return was, is
}

var noResult impairment.Result

// continues reports whether a facility is in both periods, and has moved neither into nor out of POCI or Simplified.
func continues(was, is *impairment.Result) bool {
	isGeneral := func(r *impairment.Result) bool { return ecl.Stage1 <= r.Stage && r.Stage <= ecl.Stage3 }
	return isGeneral(was) && isGeneral(is) || was.Stage == is.Stage && is.Stage != ecl.NoStage
}

// attribute shares out each facility's change in ECL, once.
func (m *allowanceMovement) attribute() error {
	if m.shares != nil {
		return nil
	}
	t := newTrials[float64](m.periods, m.live, eclDrivers, false)
	curvesDiffer := m.before != nil && m.sheetDiffers(impairment.CurvesSheet)
	for i := range m.live {
		switch was, is := m.results(i); {
		case !continues(was, is) || was.Impaired != is.Impaired:
			t.changed[i] = 0
			continue
		case was.Stage != is.Stage:
			t.changed[i] |= stageChange.set()
		}
		if curvesDiffer {
			t.changed[i] |= economy.set()
		}
	}
	ends := func(pair sheets.Pair) (opening, closing float64) {
		return m.before.Results[pair.Opening].ECL, m.after.Results[pair.Closing].ECL
	}
	if err := t.run("Allowance movement", ends, m.measure); err != nil {
		return err
	}
	m.shareOut(t)
	return nil
}

func (m *allowanceMovement) shareOut(t *trials[float64]) {
	m.shares = make([]shares, len(m.live))
	var unexplained []int
	for i := range m.live {
		switch was, is := m.results(i); {
		case !continues(was, is):
		case was.Impaired != is.Impaired:
			m.shares[i][stageChange] = is.ECL - was.ECL
		default:
			var explained bool
			m.shares[i], explained = t.explain(i, func(loss float64) float64 { return loss }, is.ECL-was.ECL, method)
			if !explained {
				unexplained = append(unexplained, i)
			}
		}
	}
	m.noteUnexplained(unexplained, "ECL", "Method")
}

// measure gives the ECL of each row of a blend.
func (m *allowanceMovement) measure(blend book.Period, rows []sheets.Pair, isNew attribution.Set) []float64 {
	model := m.model(isNew)
	if model == nil {
		return slices.Repeat([]float64{math.NaN()}, len(rows))
	}
	return model.MeasureBlend(blend, func(i int) ecl.Stage {
		if rows[i].TakesClosing(isNew&stageChange.set() != 0) {
			return m.after.Results[rows[i].Closing].Stage
		}
		return m.before.Results[rows[i].Opening].Stage
	})
}

// model joins the economy of one period and the method of one period. It gives nil if they do not go together.
func (m *allowanceMovement) model(isNew attribution.Set) *impairment.Model {
	isNew &= economy.set() | method.set()
	if model, made := m.models[isNew]; made {
		return model
	}
	periodOf := func(d driver) *impairment.Assessment {
		if isNew&d.set() != 0 {
			return m.after
		}
		return m.before
	}
	model, err := impairment.NewModel(periodOf(economy).Economy, periodOf(method).Method)
	if err != nil {
		model = nil
	}
	m.models[isNew] = model
	return model
}
