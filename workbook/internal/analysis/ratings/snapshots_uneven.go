package ratings

import (
	"math"
	"slices"

	"creditsheet/calc/rating"
	"creditsheet/workbook/internal/analysis/panel"
)

// Snapshots may come at uneven intervals, as where year ends give way to quarter ends. They are then known by their common dates.

// commonDates lists, in order, the dates on which at least a tenth as many obligors are rated as on the fullest date.
func (h *history) commonDates(events []rating.Event) []float64 {
	const leastObligors = 10
	rated := make(map[float64]int)
	fullest := 0
	for _, e := range events {
		if h.isRated(e) && e.Time <= panel.Years(h.end) {
			rated[e.Time]++
			fullest = max(fullest, rated[e.Time])
		}
	}
	var dates []float64
	for date, count := range rated {
		if count >= max(leastObligors, fullest/10) {
			dates = append(dates, date)
		}
	}
	slices.Sort(dates)
	return dates
}

// unevenExits lists the events after which their obligor misses a snapshot, and gives the shortest time between two
// snapshots. It lists none for a log of rating actions.
func (h *history) unevenExits(events []rating.Event, next []int32) (exits []int, shortestGap float64) {
	dates := h.commonDates(events)
	shortestGap = math.Inf(1)
	var followed, regular, repeated float64 // of the ratings that another follows
	for i, e := range events {
		k, isOnDate := slices.BinarySearch(dates, e.Time)
		hasLaterDate := isOnDate && k+1 < len(dates)
		if !h.isRated(e) {
			continue
		}
		if hasLaterDate {
			shortestGap = min(shortestGap, dates[k+1]-e.Time)
		}
		if next[i] < 0 {
			if hasLaterDate {
				exits = append(exits, i)
			}
			continue
		}
		following := events[next[i]]
		if !h.isRated(following) {
			continue
		}
		followed++
		if following.State == e.State {
			repeated++
		}
		switch {
		case hasLaterDate && following.Time == dates[k+1]:
			regular++
		case hasLaterDate && following.Time > dates[k+1]:
			exits = append(exits, i)
		}
	}
	if followed < minSnapshotRows/2 || regular < leastRegular*followed || repeated < leastRepeated*followed {
		return nil, 0
	}
	return exits, shortestGap
}
