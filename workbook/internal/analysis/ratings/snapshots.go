package ratings

import (
	"cmp"
	"math"
	"slices"

	"creditsheet/calc/rating"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/panel"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// A history may be no log of rating actions, but a snapshot of the book at each year end or quarter end.
// It then hides when a move happened, and an obligor that leaves may just stop appearing.

const (
	day = 1.0 / 365
	// snapshotReach is how far the day of a yearly snapshot may vary.
	snapshotReach = 10 * day
	// minSnapshotRows is the fewest rows from which a history is taken for snapshots.
	minSnapshotRows = 20
	// Of an obligor's rows in snapshots, these shares at least repeat its rating, and follow on the very next snapshot.
	leastRepeated = 0.3
	leastRegular  = 0.8
)

// standInEstimator picks the estimate that stands in for a Transition matrix sheet. The duration
// estimator would read two moves a year apart as quick ones, and so overstate the PDs of good grades.
func standInEstimator(r *analysis.Run) string {
	h, ok := cleanedHistory.Get(r)
	if !ok || len(h.cohorts) < 2 || !h.isYearly && !h.table.Reshaped() {
		return duration
	}
	if !h.table.Reshaped() {
		r.Log.Notef(h.table.Header(eventDate), "The history shows ratings only once a year, so the cohort estimate feeds the run. The setting %s chooses another.", MatrixSource.Name)
		correctedMatrix(r, "Versions before 1.1.0 fed the run with the duration estimate, though the history shows ratings only once a year.")
	}
	return cohort
}

// rowOf gives the row of an event.
func (h *history) rowOf(event int) sheets.Row {
	if h.rows != nil {
		event = h.rows[event]
	}
	return h.table.Row(event)
}

func (h *history) isRated(e rating.Event) bool {
	return e.State != rating.Withdrawn && e.State < len(h.scale)
}

// readSnapshots finds whether the events are snapshots. If so, it adds a withdrawal for each obligor that misses one.
func (h *history) readSnapshots(r *analysis.Run, events []rating.Event) []rating.Event {
	if len(events) < minSnapshotRows || h.table.Reshaped() {
		return events
	}
	next := nextEvents(events, h.obligors)
	interval := h.snapshotInterval(events, next)
	isOnOneDay := h.fallOnOneDayOfTheYear(events)
	h.isYearly = isOnOneDay || interval > 0.9
	if h.isYearly && r.Settings.Blank(historyEnd) {
		h.endAtLastRating(r, events)
	}
	if isOnOneDay && r.Settings.Blank(historyStart) {
		h.moveCohortsToSnapshots(r, events)
	}
	if interval > 0 {
		return h.addExits(r, events, h.regularExits(events, next, interval), interval)
	}
	exits, shortestGap := h.unevenExits(events, next)
	return h.addExits(r, events, exits, shortestGap)
}

// regularExits lists the events after which their obligor misses a snapshot, where snapshots come at one interval.
func (h *history) regularExits(events []rating.Event, next []int32, interval float64) []int {
	// Nobody is missed from a snapshot that was never taken.
	last := min(panel.Years(h.end), events[h.lastRating(events)].Time)
	var exits []int
	for i, e := range events {
		isMissing := last-e.Time > interval-4*day
		if next[i] >= 0 {
			isMissing = events[next[i]].Time-e.Time > 1.5*interval && h.isRated(events[next[i]])
		}
		if isMissing && h.isRated(e) {
			exits = append(exits, i)
		}
	}
	return exits
}

// addExits withdraws an obligor soon after the last snapshot before one that it misses.
func (h *history) addExits(r *analysis.Run, events []rating.Event, exits []int, interval float64) []rating.Event {
	if len(exits) == 0 {
		return events
	}
	h.table.Row(exits[0]).Notef(eventObligor, "The history lists its obligors at common dates. One that is missing from the next date is taken as withdrawn, which happens %s. This is the last row before the first such gap.",
		spelling.Counted(len(exits), "time"))
	correctedHistory(r, "Versions before 1.1.0 kept an obligor at risk after it had stopped appearing in a history of snapshots.")
	all := make([]rating.Event, 0, len(events)+len(exits))
	for i, e := range events {
		all = append(all, e)
		h.rows = append(h.rows, i)
		if len(exits) > 0 && exits[0] == i {
			all = append(all, rating.Event{Obligor: e.Obligor, Time: e.Time + min(interval/2, 2*snapshotReach), State: rating.Withdrawn})
			h.rows = append(h.rows, i)
			exits = exits[1:]
		}
	}
	return all
}

// moveCohortsToSnapshots puts each cohort's date on the last rating near it, as a year's last working day varies.
func (h *history) moveCohortsToSnapshots(r *analysis.Run, events []rating.Event) {
	if len(h.cohorts) == 0 {
		return
	}
	dates := slices.Clone(h.cohorts)
	if before := dates[0] - 1; panel.Years(h.start)-before < snapshotReach {
		dates = slices.Insert(dates, 0, panel.Years(h.start))
	}
	moved := slices.Clone(dates)
	for _, e := range events {
		k := int(math.Round(e.Time - dates[0]))
		if h.isRated(e) && k >= 0 && k < len(dates) && e.Time-dates[k] < snapshotReach && e.Time <= panel.Years(h.end) {
			moved[k] = max(moved[k], e.Time)
		}
	}
	if !slices.Equal(moved, h.cohorts) {
		h.cohorts = moved
		correctedHistory(r, "Versions before 1.1.0 started some cohorts of a yearly history a few days before their snapshots.")
	}
}

// fallOnOneDayOfTheYear reports whether nearly all ratings are dated within a few days of one day of the year.
func (h *history) fallOnOneDayOfTheYear(events []rating.Event) bool {
	const share = 0.9
	// If nearly all do, so does one of a few that are spread over the table.
	for k := range 5 {
		anchor := events[k*len(events)/5].Time
		var rated, near float64
		for _, e := range events {
			if gap := e.Time - anchor; h.isRated(e) {
				rated++
				if math.Abs(gap-math.Round(gap)) < snapshotReach {
					near++
				}
			}
		}
		if near >= share*rated {
			return true
		}
	}
	return false
}

// nextEvents gives the index of each event's successor for the same obligor, or -1.
func nextEvents(events []rating.Event, obligors int) []int32 {
	starts := make([]int32, obligors+1)
	for _, e := range events {
		starts[e.Obligor+1]++
	}
	for k := range obligors {
		starts[k+1] += starts[k]
	}
	order := make([]int32, len(events))
	ends := slices.Clone(starts)
	for i, e := range events {
		order[ends[e.Obligor]] = int32(i)
		ends[e.Obligor]++
	}
	next := slices.Repeat([]int32{-1}, len(events))
	for k := range obligors {
		own := order[starts[k]:starts[k+1]]
		slices.SortStableFunc(own, func(a, b int32) int { return cmp.Compare(events[a].Time, events[b].Time) })
		for n := 1; n < len(own); n++ {
			next[own[n-1]] = own[n]
		}
	}
	return next
}

// snapshotInterval gives the years between snapshots, or 0 for a log of rating actions.
// Snapshots come at regular intervals, and often repeat the rating.
func (h *history) snapshotInterval(events []rating.Event, next []int32) float64 {
	const leeway = 0.15
	var gaps []float64
	repeated := 0.0
	for i, e := range events {
		if next[i] < 0 || !h.isRated(e) || !h.isRated(events[next[i]]) || events[next[i]].Time == e.Time {
			continue
		}
		gaps = append(gaps, events[next[i]].Time-e.Time)
		if events[next[i]].State == e.State {
			repeated++
		}
	}
	if len(gaps) < minSnapshotRows/2 || repeated < leastRepeated*float64(len(gaps)) {
		return 0
	}
	slices.Sort(gaps)
	interval := gaps[len(gaps)/2]
	from, _ := slices.BinarySearch(gaps, (1-leeway)*interval)
	to, _ := slices.BinarySearch(gaps, (1+leeway)*interval)
	if float64(to-from) < leastRegular*float64(len(gaps)) {
		return 0
	}
	return interval
}

// lastRating gives the index of the latest event that is no default or withdrawal.
func (h *history) lastRating(events []rating.Event) int {
	last := 0
	for i, e := range events {
		if h.isRated(e) && (e.Time > events[last].Time || !h.isRated(events[last])) {
			last = i
		}
	}
	return last
}

// endAtLastRating ends a yearly history at its last snapshot, as nothing is known of the obligors that perform after that.
func (h *history) endAtLastRating(r *analysis.Run, events []rating.Event) {
	last := h.lastRating(events)
	gap := panel.Years(h.end) - events[last].Time
	// A later year end may hold only defaults.
	if gap <= 0 || gap > 0.9 || events[last].Time-panel.Years(h.start) < 0.9 {
		return
	}
	h.end = h.table.Row(last).Term(eventDate)
	h.cohorts = yearlyDates(h.start, h.end, r.Settings.Has(historyStart))
	correctedHistory(r, "Versions before 1.1.0 counted the time after the last snapshot of a yearly history as observed.")
}
