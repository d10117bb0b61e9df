// Package rating models rating migration as a Markov chain. States are numbered
// from 0, the best rating, and the last is default, which absorbs.
package rating

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"creditsheet/calc/internal/steady"
)

// Matrix holds the probabilities of moving between states over one period. Make
// one with NewMatrix.
type Matrix struct{ p *mat.Dense }

var errNoRatings = errors.New("a transition matrix needs at least one rating")

// NewMatrix takes one row for each rating, with an entry for each rating and a
// last one for default. Each row is divided by its sum, which spreads withdrawn
// ratings, left out by the caller, and gaps from rounding in proportion.
func NewMatrix(rows [][]float64) (Matrix, error) {
	if len(rows) == 0 {
		return Matrix{}, errNoRatings
	}
	n := len(rows) + 1
	p := mat.NewDense(n, n, nil)
	for i, row := range rows {
		sum := steady.Sum(row)
		if len(row) != n || floats.Min(row) < 0 || !(sum > 0) || math.IsInf(sum, 0) {
			return Matrix{}, fmt.Errorf("row %d must have %d entries, none negative and not all zero", i+1, n)
		}
		for j, x := range row {
			p.Set(i, j, x/sum)
		}
	}
	p.Set(n-1, n-1, 1)
	return Matrix{p}, nil
}

// States counts the ratings and default.
func (m Matrix) States() int { return m.p.RawMatrix().Rows }

// At is the probability of moving from one state to another.
func (m Matrix) At(from, to int) float64 { return m.p.At(from, to) }

// PD is the probability of moving from a state to default.
func (m Matrix) PD(from int) float64 { return m.p.At(from, m.States()-1) }

// Power gives the matrix over a whole number of periods, from 0 up.
func (m Matrix) Power(periods int) Matrix {
	var p mat.Dense
	p.Pow(m.p, periods)
	return probabilities(&p)
}

// probabilities takes off the rounding by which an entry may pass 0 or 1.
func probabilities(p *mat.Dense) Matrix {
	p.Apply(func(_, _ int, x float64) float64 { return min(max(x, 0), 1) }, p)
	return Matrix{p}
}

// Project gives the amounts expected in each state a period later, from one
// amount for each state now.
func (m Matrix) Project(amounts []float64) []float64 {
	next := make([]float64, m.States())
	for from, amount := range amounts {
		floats.AddScaled(next, amount, m.p.RawRowView(from))
	}
	return next
}
