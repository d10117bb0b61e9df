package movement

import (
	ecl "creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis/impairment"
	"creditsheet/workbook/internal/schema/sheets"
)

// byStage is a line of a reconciliation. Its place for NoStage stays 0.
type byStage [ecl.Simplified + 1]float64

func (l *byStage) total() float64 {
	sum := 0.0
	for _, amount := range l {
		sum += amount
	}
	return sum
}

// reconciliation takes an amount from its opening to its closing balance, by stage (IFRS 7.35H and 35I).
type reconciliation struct {
	opening, closing              byStage
	transfers                     [ecl.Stage3 + 1]byStage // by the stage that they go to
	added, derecognised, writeOff byStage
	drivers                       [len(shares{})]byStage
	overlays                      byStage
}

// entry is one facility's part in a reconciliation.
type entry struct {
	from, to         ecl.Stage // NoStage for a facility that is new, or gone
	opening, closing float64
	continues        bool
	shares           shares // of a facility that continues; they include what is written off
	overlay          float64

	writtenOff    float64
	writeOffStage ecl.Stage
}

// add books a facility. A transfer moves the opening balance. All else stands in the closing stage, or in the opening one for what is gone.
func (r *reconciliation) add(e *entry) {
	r.opening[e.from] += e.opening
	r.closing[e.to] += e.closing
	r.writeOff[e.writeOffStage] -= e.writtenOff
	if !e.continues {
		r.derecognised[e.from] -= e.opening
		r.added[e.to] += e.closing
		if e.to == ecl.NoStage && e.from != ecl.NoStage {
			r.derecognised[e.writeOffStage] += e.writtenOff
		} else {
			r.added[e.writeOffStage] += e.writtenOff
		}
		return
	}
	if e.from != e.to {
		r.transfers[e.to][e.from] -= e.opening
		r.transfers[e.to][e.to] += e.opening
	}
	for d, share := range e.shares {
		r.drivers[d][e.to] += share
	}
	r.overlays[e.to] += e.overlay
}

// newEntry starts the entry of the facility at a place in the pairs, for one of its amounts.
func (m *allowanceMovement) newEntry(i int, amount func(*impairment.Result) float64) entry {
	was, is := m.results(i)
	e := entry{from: was.Stage, to: is.Stage, opening: amount(was), closing: amount(is), continues: continues(was, is), writtenOff: m.writtenOff(i)}
	switch {
	case e.to != ecl.NoStage:
		e.writeOffStage = e.to
	case e.from != ecl.NoStage:
		e.writeOffStage = e.from
	case m.pairs[i].Closing != sheets.NoRow: // it came and was written off within the period
		e.writeOffStage = m.after.Results[m.pairs[i].Closing].Stage
	}
	return e
}

// allowanceEntry adds the write-off back to the driver that took the loan's fall, so that Write-offs can show it.
func (m *allowanceMovement) allowanceEntry(i int) entry {
	e := m.newEntry(i, (*impairment.Result).Allowance)
	if !e.continues {
		return e
	}
	was, is := m.results(i)
	e.shares = m.shares[i]
	e.overlay = is.Overlay - was.Overlay
	if was.Impaired != is.Impaired {
		e.shares[stageChange] += e.writtenOff
	} else {
		e.shares[exposure] += e.writtenOff
	}
	return e
}

func (m *allowanceMovement) grossEntry(i int) entry {
	e := m.newEntry(i, func(r *impairment.Result) float64 { return r.Gross })
	e.shares[exposure] = e.closing - e.opening + e.writtenOff
	return e
}

func (m *allowanceMovement) reconcile(entryOf func(i int) entry) *reconciliation {
	r := new(reconciliation)
	for i := range m.live {
		e := entryOf(i)
		r.add(&e)
	}
	return r
}
