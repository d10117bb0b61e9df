package operational

import (
	"math"
	"slices"
	"time"

	"creditsheet/calc/operational"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// history is the sheet Loss events, by cell. The years observed are the calendar years from its first event to its last.
type history struct {
	table       *sheets.Table // nil if there is no such sheet
	names       []string      // of the cells, in the order of their first events
	byCell      map[string][]sheets.Row
	first, last sheets.Row // by date
}

func groupEvents(t *sheets.Table) *history {
	h := &history{table: t, byCell: make(map[string][]sheets.Row)}
	if t == nil {
		return h
	}
	for i, row := range t.Rows() {
		key := spelling.NameKey(row.Text(lossCell))
		if h.byCell[key] == nil {
			h.names = append(h.names, row.Text(lossCell))
		}
		h.byCell[key] = append(h.byCell[key], row)
		if i == 0 || row.Date(lossDate).Before(h.first.Date(lossDate)) {
			h.first = row
		}
		if i == 0 || row.Date(lossDate).After(h.last.Date(lossDate)) {
			h.last = row
		}
	}
	return h
}

// wantsDistribution tells a workbook that asks for the loss distribution from one that has
// Loss events only for the sake of the regulatory charge.
func wantsDistribution(r *analysis.Run) bool {
	switch {
	case r.Has(cellSheet) || !Given(r):
		return true
	case r.Has(indicatorSheet):
		return false
	}
	// Beside Gross income, the events serve no charge, and are fitted if they suffice.
	for _, rows := range groupEvents(r.PeekTable(lossSheet)).byCell {
		if len(rows) < operational.MinLosses {
			return false
		}
	}
	return true
}

func (h *history) isInError() bool { return h.table != nil && !h.table.OK() }

func (h *history) firstYear() int { return h.first.Date(lossDate).Year() }

func (h *history) years() int { return h.last.Date(lossDate).Year() - h.firstYear() + 1 }

// yearlyCounts counts events in each year observed.
func (h *history) yearlyCounts(events []sheets.Row) []float64 {
	counts := make([]float64, h.years())
	for _, row := range events {
		counts[row.Date(lossDate).Year()-h.firstYear()]++
	}
	return counts
}

// review warns of dates that would make the fitted frequencies too low.
func (h *history) review(r *analysis.Run) {
	first := h.first.Date(lossDate)
	last := h.last.Date(lossDate)
	if r.Settings.Given(analysis.ValuationDate) && last.After(r.ValuationDate()) {
		h.last.Warnf(lossDate, afterValuationDate)
	}
	days := func(from, to time.Time) float64 { return math.Floor(to.Sub(from).Hours() / 24) }
	newYear := func(year int) time.Time { return time.Date(year, time.January, 1, 0, 0, 0, 0, time.UTC) }
	// A gap counts if it is longer than a month, and chance leaves one so long less than once in a thousand.
	longGap := max(32, math.Log(1000)*days(first, last)/float64(h.table.Len()))
	if days(newYear(first.Year()), first) > longGap && h.table.Len() >= operational.MinLosses {
		h.first.Warnf(lossDate, "The events start on %s, but all of %d counts as observed, so the fitted frequencies may be too low. Delete the events of that year, or enter each cell's Frequency on Loss cells.",
			first.Format(time.DateOnly), first.Year())
	}
	if days(last, newYear(last.Year()+1)) > longGap && h.table.Len() >= operational.MinLosses {
		h.last.Warnf(lossDate, "The events end on %s, but all of %d counts as observed, so the fitted frequencies may be too low. Delete the events of that year, or enter each cell's Frequency on Loss cells.",
			last.Format(time.DateOnly), last.Year())
	}
	counts := h.yearlyCounts(h.allEvents())
	isBusy := h.table.Len() > 10*len(counts)
	if isBusy && slices.Contains(counts, 0) || len(counts) > 60 {
		h.first.Warnf(lossDate, "The events span the years %d to %d, and the years with no event count as 0. Check the earliest and the latest Date, and that no year is missing.", first.Year(), last.Year())
	}
}

func (h *history) allEvents() []sheets.Row {
	var events []sheets.Row
	for _, row := range h.table.Rows() {
		events = append(events, row)
	}
	return events
}
