package rating

import (
	"math"
	"sort"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/steady"
)

// Estimate is an estimated transition matrix. It has a row for each rating, and a
// column for each rating and for default.
type Estimate struct {
	Probability [][]float64
	StdError    [][]float64 // with obligors taken as independent
	Exposure    []float64   // obligor-years; where it is 0, the row says nothing
}

func newRows(ratings int) [][]float64 {
	rows := make([][]float64, ratings)
	for i := range rows {
		rows[i] = make([]float64, ratings+1)
	}
	return rows
}

// Interval is the two-sided Wilson interval of an entry at a level such as 0.95,
// for the sample size that its standard error implies. The sample size is capped at the exposure
// (Korn and Graubard 1998), since a move that was never seen adds nothing to the error.
func (e Estimate) Interval(from, to int, level float64) (low, high float64) {
	p := e.Probability[from][to]
	n := e.Exposure[from]
	if se := e.StdError[from][to]; se > 0 && p > 0 && p < 1 {
		n = min(n, p*(1-p)/(se*se))
	}
	z := normal.Quantile((1 + level) / 2)
	centre := n*p + z*z/2
	half := z * math.Sqrt(n*p*(1-p)+z*z/4)
	return n * p * p / (centre + half), min((centre+half)/(n+z*z), 1) // the lower end in a form that does not cancel
}

// Cohort compares each obligor's state on consecutive dates, which ascend (McNeil,
// Frey and Embrechts 2015, 10.1). A default between them counts whatever follows
// it; an obligor that has no rating on the second is left out.
func (h *History) Cohort(dates []float64) Estimate {
	e := Estimate{newRows(h.Ratings), newRows(h.Ratings), make([]float64, h.Ratings)}
	for i, event := range h.events {
		if !h.rated(event.State) || len(dates) < 2 {
			continue
		}
		// The event's rating is seen on the dates from first to last, and kept between them.
		first := sort.SearchFloat64s(dates, event.Time)
		last := len(dates) - 1
		if i+1 < len(h.events) && h.events[i+1].Obligor == event.Obligor {
			last = sort.SearchFloat64s(dates, h.events[i+1].Time) - 1
		}
		if last < first {
			continue
		}
		e.Probability[event.State][event.State] += float64(last - first)
		if last+1 < len(dates) {
			if to := h.stateBy(i, dates[last+1]); to != Withdrawn {
				e.Probability[event.State][to]++
			}
		}
	}
	for from, row := range e.Probability {
		n := steady.Sum(row)
		for to := 0; to < len(row) && n > 0; to++ {
			row[to] /= n
			e.Exposure[from] = n
			e.StdError[from][to] = math.Sqrt(row[to] * (1 - row[to]) / n)
		}
	}
	return e
}

// stateBy follows the obligor of an event up to a time, or to its default.
func (h *History) stateBy(event int, time float64) int {
	state := h.events[event].State
	for _, next := range h.events[event+1:] {
		if next.Obligor != h.events[event].Obligor || next.Time > time || state == h.Ratings {
			break
		}
		state = next.State
	}
	return state
}
