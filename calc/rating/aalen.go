package rating

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/valid"
)

// Timeline is a history in order of time, as the Aalen-Johansen estimator needs it.
type Timeline struct {
	ratings int
	changes []change
	times   []float64 // ascending; changes[ends[k-1]:ends[k]] happen at times[k]
	ends    []int
}

// change is an obligor's leaving one state for another. Either may be Withdrawn.
type change struct{ from, to int32 }

// Timeline sorts the history by time.
func (h *History) Timeline() Timeline {
	// Dates are few beside events, so they are numbered and the events counted into place.
	t := Timeline{ratings: h.Ratings}
	numbers := make(map[float64]int)
	changes := make([]change, 0, len(h.events))
	when := make([]int, 0, len(h.events))
	add := func(time float64, from, to int) {
		k, seen := numbers[time]
		if !seen {
			k = len(t.times)
			t.times = append(t.times, time)
			numbers[time] = k
		}
		changes = append(changes, change{int32(from), int32(to)})
		when = append(when, k)
	}
	for i, e := range h.events {
		from := Withdrawn
		if i > 0 && h.events[i-1].Obligor == e.Obligor && h.rated(h.events[i-1].State) {
			from = h.events[i-1].State
		}
		add(e.Time, from, e.State)
	}
	slices.SortFunc(t.times, cmp.Compare)
	rank := make([]int, len(t.times))
	for k, time := range t.times {
		rank[numbers[time]] = k
	}
	var order []int
	order, t.ends = groupBy(len(changes), len(t.times), func(i int) int { return rank[when[i]] })
	t.changes = make([]change, len(changes))
	for k, i := range order {
		t.changes[k] = changes[i]
	}
	return t
}

// AalenJohansen multiplies, over each period between consecutive dates, the moves
// of each moment as shares of those then at risk (Aalen and Johansen 1978). Each
// row is the mean over the periods, weighted by the time at risk. The variances
// are of Greenwood's type (Andersen, Borgan, Gill and Keiding 1993, IV.4). The
// dates ascend, within the window of observation.
func (t Timeline) AalenJohansen(ctx context.Context, dates []float64) (Estimate, error) {
	if !valid.Finite(dates...) || !slices.IsSorted(dates) {
		return Estimate{}, errors.New("the dates must be finite and ascend")
	}
	e := Estimate{newRows(t.ratings), newRows(t.ratings), make([]float64, t.ratings)}
	w := periodScan{Timeline: t, atRisk: make([]float64, t.ratings+1), years: make([]float64, t.ratings), moves: newRows(t.ratings)}
	for k, date := range dates {
		if ctx.Err() != nil {
			return Estimate{}, ctx.Err()
		}
		w.advance(date, k > 0)
		if k == 0 {
			continue
		}
		p, variance := w.product()
		for i, years := range w.years {
			floats.AddScaled(e.Probability[i], years, p[i])
			floats.AddScaled(e.StdError[i], years*years, variance[i])
			e.Exposure[i] += years
		}
	}
	for i, years := range e.Exposure {
		for k := 0; k <= t.ratings && years > 0; k++ {
			e.Probability[i][k] = min(e.Probability[i][k]/years, 1)
			e.StdError[i][k] = math.Sqrt(max(e.StdError[i][k], 0)) / years
		}
	}
	return e, nil
}

// periodScan goes through a timeline period by period.
type periodScan struct {
	Timeline
	next   int // the moment to come
	now    float64
	atRisk []float64
	moves  [][]float64 // scratch, all 0 between moments

	// Of the period just scanned:
	years  []float64
	shares []share // moment by moment, and within that by the rating left
	breaks []int   // where each moment with moves starts in shares
}

// share is the part of those at risk in a rating that moved to a state.
type share struct {
	from, to      int32
	share, atRisk float64
}

// advance moves on to a date, and keeps the period's moves if asked.
func (w *periodScan) advance(date float64, keep bool) {
	clear(w.years)
	w.shares = w.shares[:0]
	w.breaks = w.breaks[:0]
	wait := func(until float64) {
		floats.AddScaled(w.years, until-w.now, w.atRisk[:w.ratings])
		w.now = until
	}
	for ; w.next < len(w.times) && w.times[w.next] <= date; w.next++ {
		wait(w.times[w.next])
		changes := w.changes[:w.ends[w.next]]
		if w.next > 0 {
			changes = changes[w.ends[w.next-1]:]
		}
		if keep {
			w.record(changes)
		}
		for _, c := range changes {
			if c.from != Withdrawn {
				w.atRisk[c.from]--
			}
			if c.to != Withdrawn {
				w.atRisk[c.to]++
			}
		}
	}
	wait(date)
}

// record keeps one moment's moves. Obligors withdrawn at that moment are still at risk; obligors who enter at it are
// not yet.
func (w *periodScan) record(changes []change) {
	start := len(w.shares)
	for _, c := range changes {
		if c.from != Withdrawn && c.to != Withdrawn {
			w.moves[c.from][c.to]++
			if w.moves[c.from][c.to] == 1 {
				w.shares = append(w.shares, share{from: c.from, to: c.to, atRisk: w.atRisk[c.from]})
			}
		}
	}
	moment := w.shares[start:]
	for i, s := range moment {
		moment[i].share = w.moves[s.from][s.to] / s.atRisk
		w.moves[s.from][s.to] = 0
	}
	slices.SortFunc(moment, func(a, b share) int { return int(cmp.Or(a.from-b.from, a.to-b.to)) })
	if len(moment) > 0 {
		w.breaks = append(w.breaks, start)
	}
}

// exits splits a moment's shares by the rating left.
func (w *periodScan) exits(moment int) (byRating [][]share) {
	rest := w.shares[w.breaks[moment]:]
	if moment+1 < len(w.breaks) {
		rest = w.shares[w.breaks[moment]:w.breaks[moment+1]]
	}
	for len(rest) > 0 {
		n := 1
		for n < len(rest) && rest[n].from == rest[0].from {
			n++
		}
		byRating = append(byRating, rest[:n])
		rest = rest[n:]
	}
	return byRating
}

func identity(n int) [][]float64 {
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = make([]float64, n)
		rows[i][i] = 1
	}
	return rows
}

// product gives the period's matrix and the variance of each entry. The sampling error in the exits from j at one
// moment reaches entry (i, k) through two probabilities: of being in j by then, found in a forward pass, and of going
// on from j to k, found in a backward pass.
func (w *periodScan) product() (p, variance [][]float64) {
	n := w.ratings + 1
	columns := identity(n)
	reached := make([][]float64, len(w.breaks))
	for moment := range w.breaks {
		exits := w.exits(moment)
		for _, from := range exits {
			reached[moment] = append(reached[moment], columns[from[0].from]...)
		}
		for k, from := range exits {
			for _, s := range from {
				floats.AddScaled(columns[s.to], s.share, reached[moment][k*n:(k+1)*n])
				floats.AddScaled(columns[s.from], -s.share, reached[moment][k*n:(k+1)*n])
			}
		}
	}
	p = identity(n)
	variance = newRows(w.ratings)
	means := newRows(w.ratings)
	spread := make([]float64, n)
	for moment := len(w.breaks) - 1; moment >= 0; moment-- {
		exits := w.exits(moment)
		for k, from := range exits {
			exitMoments(means[k], spread, p, from)
			for i, chance := range reached[moment][k*n:][:w.ratings] {
				floats.AddScaled(variance[i], chance*chance, spread)
			}
		}
		for k, from := range exits {
			for j, mean := range means[k] {
				p[from[0].from][j] = max(p[from[0].from][j]+mean, 0)
			}
		}
	}
	return p, variance
}

// exitMoments gives the mean change that the exits from one rating make to the
// chances of each final state, and the multinomial variance of that mean.
func exitMoments(mean, variance []float64, onward [][]float64, exits []share) {
	clear(mean)
	clear(variance)
	stay := onward[exits[0].from]
	for _, s := range exits {
		for k, chance := range onward[s.to] {
			gain := chance - stay[k]
			mean[k] += s.share * gain
			variance[k] += s.share * gain * gain
		}
	}
	for k, m := range mean {
		variance[k] = (variance[k] - m*m) / exits[0].atRisk
	}
}
