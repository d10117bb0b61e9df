package rating

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"

	"creditsheet/calc/internal/legendre"
	"creditsheet/calc/internal/steady"
)

// Durations is what the maximum-likelihood generator rests on (10.2).
type Durations struct {
	Moves [][]float64 // from each rating, to each rating and to default
	Years []float64   // spent in each rating
}

// Durations counts the moves and the time at risk.
func (h *History) Durations() Durations {
	d := Durations{newRows(h.Ratings), make([]float64, h.Ratings)}
	for s := range h.spells {
		d.Years[s.state] += s.to - s.from
		if s.next != Withdrawn {
			d.Moves[s.state][s.next]++
		}
	}
	return d
}

// Generator divides moves by years. A rating in which no time was spent absorbs.
func (d Durations) Generator() Generator {
	n := len(d.Years) + 1
	g := mat.NewDense(n, n, nil)
	for from, moves := range d.Moves {
		row := g.RawRowView(from)
		if d.Years[from] > 0 {
			floats.ScaleTo(row, 1/d.Years[from], moves)
			row[from] -= steady.Sum(row)
		}
	}
	return Generator{g}
}

// Interval is the exact two-sided Poisson interval of a rate (Garwood 1936).
func (d Durations) Interval(from, to int, level float64) (low, high float64) {
	moves := d.Moves[from][to]
	tail := (1 - level) / 2
	if moves > 0 {
		low = mathext.GammaIncRegInv(moves, tail)
	}
	return low / d.Years[from], mathext.GammaIncRegCompInv(moves+1, tail) / d.Years[from]
}

// OneYear gives the exponential of the generator. Its standard errors are by the
// delta method: a rate from j to l moves entry (i, k) by the integral over the
// year of P(u)[i,j] (P(1-u)[l,k] - P(1-u)[j,k]).
func (d Durations) OneYear() Estimate {
	const nodes = 24
	n := len(d.Years)
	g := d.Generator()
	times, weights := legendre.Rule(nodes)
	at := make([]Matrix, nodes)
	for u, time := range times {
		at[u] = g.Matrix(time) // the nodes are symmetric, so the same serve for 1-u
	}
	e := Estimate{newRows(n), newRows(n), slices.Clone(d.Years)}
	year := g.Matrix(1)
	reach := mat.NewDense(n, nodes, nil)
	change := mat.NewDense(nodes, n+1, nil)
	slope := mat.NewDense(n, n+1, nil)
	for j, moves := range d.Moves {
		reach.Apply(func(i, u int, _ float64) float64 { return weights[u] * at[u].At(i, j) }, reach)
		for l, count := range moves {
			if count == 0 {
				continue
			}
			for u := range nodes {
				floats.SubTo(change.RawRowView(u), at[nodes-1-u].p.RawRowView(l), at[nodes-1-u].p.RawRowView(j))
			}
			slope.Mul(reach, change)
			for i, variances := range e.StdError {
				for k, s := range slope.RawRowView(i) {
					variances[k] += s * s * count / (d.Years[j] * d.Years[j])
				}
			}
		}
	}
	for i := range n {
		copy(e.Probability[i], year.p.RawRowView(i))
		for k, variance := range e.StdError[i] {
			e.StdError[i][k] = math.Sqrt(variance)
		}
	}
	return e
}
