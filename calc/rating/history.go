package rating

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/internal/valid"
)

// Withdrawn is the state of an obligor that has no rating.
const Withdrawn = -1

// Event is the state that an obligor is in from a time on.
type Event struct {
	Obligor int     // counts from 0, with few gaps
	Time    float64 // in years from any origin
	State   int     // a rating, the number of ratings for default, or Withdrawn
}

// HistoryOptions describes a set of events.
type HistoryOptions struct {
	Ratings    int
	Start, End float64 // of observation; an obligor keeps its last state until the End
}

// Rule is a way in which untidy events are read.
type Rule int

// The rules. All but OutOfOrder exclude each other.
const (
	OutOfOrder         Rule = iota // earlier than the obligor's event before it: sorted
	Superseded                     // at the same time as another: a default holds, or else the last
	Repeated                       // in the state that the obligor is in already: no move
	Withdrawal                     // ends the time at risk, with no move
	AfterWithdrawal                // a rating: the time at risk starts again, with no move
	AfterDefault                   // a rating: the same, as of a new obligor
	DefaultOfWithdrawn             // counts only in a cohort that the obligor was still rated in
	NothingToEnd                   // a default or a withdrawal of an obligor never rated, or in default: ignored
	OutsideWindow                  // up to the Start it sets the first state; after the End it is ignored
	ruleCount
)

// noRule is what classify gives for an ordinary event.
const noRule = ruleCount

// Tally says how often a Rule applied.
type Tally struct {
	Count int
	First int // the index of the earliest such event in the list
}

// History is cleaned events.
type History struct {
	HistoryOptions
	tallies [ruleCount]Tally
	events  []Event // changes of state, by obligor and then by time
}

// NewHistory cleans events that may stand in any order. Of two events at one time, the one later in the list counts as
// the later.
func NewHistory(events []Event, o HistoryOptions) (*History, error) {
	if o.Ratings < 1 || !(o.Start < o.End) || math.IsInf(o.End-o.Start, 0) {
		return nil, errors.New("a history needs a rating, and an end after its start")
	}
	obligors := 0
	for i, e := range events {
		if e.Obligor < 0 || e.Obligor > 16*len(events)+1<<20 || e.State < Withdrawn || e.State > o.Ratings || !valid.Finite(e.Time) {
			return nil, fmt.Errorf("event %d has an obligor, a time or a state out of range", i+1)
		}
		obligors = max(obligors, e.Obligor+1)
	}
	h := &History{HistoryOptions: o, events: make([]Event, 0, len(events))}
	order, ends := groupBy(len(events), obligors, func(i int) int { return events[i].Obligor })
	from := 0
	for _, to := range ends {
		h.addObligor(events, order[from:to])
		from = to
	}
	return h, nil
}

// groupBy is a stable counting sort of 0 to n-1. It also gives where each key's run ends.
func groupBy(n, keys int, key func(i int) int) (order, ends []int) {
	order = make([]int, n)
	ends = make([]int, keys+1)
	for i := range n {
		ends[key(i)+1]++
	}
	for k := range keys {
		ends[k+1] += ends[k]
	}
	for i := range n {
		k := key(i)
		order[ends[k]] = i
		ends[k]++
	}
	return order, ends[:keys]
}

// Tally says how often a rule applied.
func (h *History) Tally(r Rule) Tally { return h.tallies[r] }

func (h *History) countRule(r Rule, event int) {
	t := &h.tallies[r]
	t.Count++
	if t.Count == 1 || event < t.First {
		t.First = event
	}
}

// addObligor takes the indices of one obligor's events.
func (h *History) addObligor(events []Event, indices []int) {
	before := h.tallies[OutOfOrder].Count
	for k := 1; k < len(indices); k++ {
		if events[indices[k]].Time < events[indices[k-1]].Time {
			h.countRule(OutOfOrder, indices[k])
		}
	}
	if h.tallies[OutOfOrder].Count > before {
		slices.SortFunc(indices, func(a, b int) int { return cmp.Or(cmp.Compare(events[a].Time, events[b].Time), a-b) })
	}
	state := neverRated
	for k := 0; k < len(indices); {
		prevailing := indices[k]
		for k++; k < len(indices) && events[indices[k]].Time == events[prevailing].Time; k++ {
			if events[prevailing].State == h.Ratings {
				h.countRule(Superseded, indices[k])
			} else {
				h.countRule(Superseded, prevailing)
				prevailing = indices[k]
			}
		}
		e := events[prevailing]
		rule, changes := h.classify(state, e.State)
		if e.Time < h.Start || e.Time > h.End {
			rule = OutsideWindow
		}
		if rule != noRule {
			h.countRule(rule, prevailing)
		}
		if changes && e.Time <= h.End {
			h.events = append(h.events, e)
			state = e.State
		}
	}
}

// neverRated is the state of an obligor before its first rating.
const neverRated = -2

func (h *History) rated(state int) bool { return state >= 0 && state < h.Ratings }

// classify gives the rule for an event, or noRule for an ordinary one, and whether the event changes the state.
func (h *History) classify(from, to int) (rule Rule, changes bool) {
	switch {
	case from == to:
		return Repeated, false
	case h.rated(from) && to == Withdrawn:
		return Withdrawal, true
	case h.rated(from), from == neverRated && h.rated(to):
		return noRule, true
	case from == Withdrawn && h.rated(to):
		return AfterWithdrawal, true
	case from == Withdrawn:
		return DefaultOfWithdrawn, true
	case h.rated(to):
		return AfterDefault, true
	}
	return NothingToEnd, false
}

// spell is a stay in one rating within the window.
type spell struct {
	from, to    float64
	state, next int // next is Withdrawn also where observation ends
}

func (h *History) spells(yield func(spell) bool) {
	for i, e := range h.events {
		if !h.rated(e.State) {
			continue
		}
		s := spell{from: max(e.Time, h.Start), to: h.End, state: e.State, next: Withdrawn}
		if i+1 < len(h.events) && h.events[i+1].Obligor == e.Obligor {
			s.to = h.events[i+1].Time
			s.next = h.events[i+1].State
		}
		if s.to > s.from && !yield(s) {
			return
		}
	}
}
