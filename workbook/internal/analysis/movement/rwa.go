package movement

import (
	"slices"
	"time"

	"creditsheet/calc/attribution"
	rules "creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/analysis/impairment"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

// The drivers of RWA.
const (
	assetSize driver = iota
	assetQuality
	modelUpdates
	methodology
	rwaExchangeRates
)

var rwaDrivers = drivers{
	size: assetSize,
	ofColumn: func(c *schema.Column) driver {
		switch {
		case slices.Contains(exposureColumns, c):
			return assetSize
		case c == book.Approach:
			return modelUpdates
		case slices.Contains(idleColumns, c), slices.Contains(book.ImpairmentColumns, c):
			return noDriver
		}
		return assetQuality
	},
	ofSetting: func(c *schema.Column) driver {
		switch {
		case isIdleSetting(c), slices.Contains(impairment.Settings, c):
			return noDriver
		case slices.Contains(ratings.Module.Settings, c):
			return modelUpdates
		}
		return methodology
	},
	ofSheet: func(s *schema.Sheet) driver {
		switch {
		case s == book.RatesSheet:
			return rwaExchangeRates
		case s == book.PDScale, slices.Contains(ratings.Module.Sheets, s):
			return modelUpdates
		case isIdleSheet(s), s == book.SchedulesSheet, slices.Contains(impairment.Module.Sheets, s):
			return noDriver
		}
		return assetQuality // protection, countries, funds, and the other sources of PDs
	},
	datedFacility: func(*book.Facility) bool { return true },
}

// Flow is the lines of an RWA flow statement (Regulation 2021/451, Annex II, C 08.04). A rise is positive.
type Flow struct {
	Opening                                    float64
	AssetSize, AssetQuality, ModelUpdates      float64
	Methodology, Acquisitions, ForeignExchange float64
	Closing                                    float64
}

// add books the shares of one facility. Its Change reason may move a share to another line.
func (f *Flow) add(s shares, reason string) {
	size := &f.AssetSize
	quality := &f.AssetQuality
	switch reason {
	case book.Acquired, book.Sold:
		size = &f.Acquisitions
	case book.ByModel:
		quality = &f.ModelUpdates
	}
	*size += s[assetSize]
	*quality += s[assetQuality]
	f.ModelUpdates += s[modelUpdates]
	f.Methodology += s[methodology]
	f.ForeignExchange += s[rwaExchangeRates]
}

// RWAMovement is the change in RWA since the previous period.
type RWAMovement struct {
	*periods
	before, after *capital.Assessment // before is nil for a book that is new

	irb, standardised Flow // each facility stands under its own approach
	// returned is the flow that C 08.04 and EU CR8 ask for. It leaves out counterparty
	// risk, and a guaranteed part counts under its guarantor's approach, as in C 08.01.
	returned   Flow
	changes    []float64 // by place in the pairs
	attributed bool
	reported   bool
}

// RWA is the change in RWA, still to be attributed. It is nil, after a note, if there is nothing to compare.
var RWA = analysis.NewShared(func(r *analysis.Run) (*RWAMovement, bool) {
	after, okAfter := capital.Assessed.Get(r)
	p, ok := bothPeriods.Get(r)
	if p == nil || !ok {
		return nil, ok
	}
	m := &RWAMovement{periods: p, after: after}
	if !p.opening.isEmpty() {
		m.before, ok = capital.Assessed.Get(p.opening.Run)
		p.relay(okAfter)
	}
	if ok && m.before != nil {
		p.checkReported(capitalHeadline, "RWA", m.before.Totals.RWA)
	}
	return m, ok && okAfter
})

// Returned gives the flow of IRB RWA without counterparty risk, as C 08.04 and EU CR8 have it.
func (m *RWAMovement) Returned() (Flow, error) {
	err := m.attribute()
	return m.returned, err
}

// Dates gives the dates of the two periods, if both are known.
func (m *RWAMovement) Dates() (opening, closing time.Time, known bool) {
	return m.opening.date, m.closing.date, m.opening.dated && m.closing.dated
}

// position is a facility's RWA on one date.
type position struct {
	capital.Weighed
	isIRB, isNettingSet bool
}

func positionOf(a *capital.Assessment, facility int32) position {
	if facility == sheets.NoRow {
		return position{}
	}
	return position{
		Weighed:      a.Weighed(int(facility)),
		isIRB:        a.Legs[facility].Own.Approach != rules.Standardised,
		isNettingSet: a.Book.Facilities[facility].Terms.Transaction >= rules.Repo,
	}
}

// returnedPart gives the part of some RWA that C 08.04 counts, for a facility in this position.
func (p position) returnedPart(w capital.Weighed) float64 {
	switch {
	case p.isNettingSet:
		return 0
	case p.isIRB:
		return w.RWA - w.Crossed
	}
	return w.Crossed
}

func (m *RWAMovement) column(p position) *Flow {
	if p.isIRB {
		return &m.irb
	}
	return &m.standardised
}

// attribute works out the flows, once.
func (m *RWAMovement) attribute() error {
	if m.attributed {
		return nil
	}
	live := m.live(func(closing bool, facility int32) bool {
		if closing {
			return m.after.Legs[facility].RWA != 0
		}
		return m.before.Legs[facility].RWA != 0
	})
	t := newTrials[capital.Weighed](m.periods, live, rwaDrivers, m.before != nil && m.before.LooksAcross() || m.after.LooksAcross())
	ends := func(pair sheets.Pair) (opening, closing capital.Weighed) {
		return m.before.Weighed(int(pair.Opening)), m.after.Weighed(int(pair.Closing))
	}
	for i, pair := range live {
		if isInBoth(pair) && m.isFed() {
			t.changed[i] |= assetQuality.set()
		}
	}
	if err := t.run("RWA flow", ends, m.weigh); err != nil {
		return err
	}
	m.changes = make([]float64, len(live))
	var unexplained []int
	for i := range live {
		if !m.addFacility(t, i) {
			unexplained = append(unexplained, i)
		}
	}
	m.noteUnexplained(unexplained, "RWA", "Model updates")
	m.attributed = true
	return nil
}

func (m *RWAMovement) isFed() bool { return m.before.IsFed() || m.after.IsFed() }

// weigh gives the RWA of each row of a blend. Provisions that are fed from ECL go with the asset quality.
func (m *RWAMovement) weigh(blend book.Period, rows []sheets.Pair, isNew attribution.Set) []capital.Weighed {
	if !m.isFed() {
		return capital.WeighBlend(blend, nil)
	}
	provisions := make([]float64, len(rows))
	for i, pair := range rows {
		if pair.TakesClosing(isNew&assetQuality.set() != 0) {
			provisions[i] = m.after.Provision(int(pair.Closing))
		} else {
			provisions[i] = m.before.Provision(int(pair.Opening))
		}
	}
	return capital.WeighBlend(blend, provisions)
}

// addFacility books the facility at a place in the pairs, and reports whether its change could be shared out.
func (m *RWAMovement) addFacility(t *trials[capital.Weighed], i int) (explained bool) {
	pair := t.live[i]
	was := positionOf(m.before, pair.Opening)
	is := positionOf(m.after, pair.Closing)
	returnedBefore := was.returnedPart(was.Weighed)
	returnedAfter := is.returnedPart(is.Weighed)
	m.changes[i] = is.RWA - was.RWA
	m.column(was).Opening += was.RWA
	m.column(is).Closing += is.RWA
	m.returned.Opening += returnedBefore
	m.returned.Closing += returnedAfter
	reason := m.changeReason(i)
	if !isInBoth(pair) {
		m.column(was).add(shares{assetSize: -was.RWA}, reason)
		m.column(is).add(shares{assetSize: is.RWA}, reason)
		m.returned.add(shares{assetSize: returnedAfter - returnedBefore}, reason)
		return true
	}
	// A facility that changes column moves at its opening RWA, and its shares stand in the new column.
	if was.isIRB != is.isIRB {
		m.column(was).ModelUpdates -= was.RWA
		m.column(is).ModelUpdates += was.RWA
	}
	whole, explained := t.explain(i, func(w capital.Weighed) float64 { return w.RWA }, m.changes[i], modelUpdates)
	m.column(is).add(whole, reason)

	moved := is.returnedPart(was.Weighed)
	m.returned.ModelUpdates += moved - returnedBefore
	part := shares{modelUpdates: returnedAfter - moved}
	if explained {
		part, _ = t.explain(i, is.returnedPart, returnedAfter-moved, modelUpdates)
	}
	m.returned.add(part, reason)
	return explained
}
