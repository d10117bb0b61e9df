// Package maxent finds the discrete distribution of greatest entropy under linear constraints.
package maxent

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Constraint asks that the mean of Row be at most 0, or with Equal exactly 0. Scale
// the rows so that a miss of 1e-8 does not matter.
type Constraint struct {
	Row   []float64
	Equal bool
}

// ErrNoConvergence means that neither a distribution nor a proof that there is none was found.
var ErrNoConvergence = errors.New("the search for the distribution of greatest entropy did not converge")

const tolerance = 1e-8

// Solve gives the probabilities of n states, and whether they meet the constraints.
// If no distribution does, they are near to the least squares of the misses.
//
// The distribution is proportional to exp(-y'Rows), where y minimises the log of the sum of
// those terms, with y >= 0 for inequalities. That dual is at least the entropy of any
// distribution that meets the constraints, so a negative value proves that there is none. A
// ridge, which shrinks round by round, keeps the minimum finite and unique.
func Solve(n int, constraints []Constraint) (p []float64, fits bool, err error) {
	d := dual{constraints: constraints, y: make([]float64, len(constraints)), p: make([]float64, n)}
	for d.ridge = 1; d.ridge > 1e-19; d.ridge /= 10 {
		d.minimise()
		value := d.logSum(d.y)
		worst := 0.0
		for _, c := range constraints {
			mean := floats.Dot(c.Row, d.p)
			worst = max(worst, mean)
			if c.Equal {
				worst = max(worst, -mean)
			}
		}
		fits = worst < tolerance
		if fits || value < -1e-6 && d.ridge < 1e-4 {
			return d.p, fits, nil
		}
	}
	return nil, false, ErrNoConvergence
}

type dual struct {
	constraints []Constraint
	ridge       float64
	y, p        []float64
}

// logSum sets p to the distribution at y, and gives the dual's value without the ridge.
func (d *dual) logSum(y []float64) float64 {
	clear(d.p)
	for i, c := range d.constraints {
		floats.AddScaled(d.p, -y[i], c.Row)
	}
	sum := floats.LogSumExp(d.p)
	for k, x := range d.p {
		d.p[k] = math.Exp(x - sum)
	}
	return sum
}

// gradient sets p to the distribution at y too.
func (d *dual) gradient(y []float64) []float64 {
	d.logSum(y)
	g := make([]float64, len(y))
	for i, c := range d.constraints {
		g[i] = d.ridge*y[i] - floats.Dot(c.Row, d.p)
	}
	return g
}

// minimise takes Newton steps in the multipliers that are free to move.
func (d *dual) minimise() {
	for range 200 {
		g := d.gradient(d.y)
		var free []int
		steepest := 0.0
		for i, c := range d.constraints {
			if c.Equal || d.y[i] > 0 || g[i] < 0 {
				free = append(free, i)
				steepest = max(steepest, math.Abs(g[i]))
			}
		}
		if steepest < tolerance/100 {
			return
		}
		step := d.newton(g, free)
		// A multiplier at 0 that the step would push below it stays out.
		for {
			stuck := slices.IndexFunc(free, func(i int) bool { return !d.constraints[i].Equal && d.y[i] == 0 && step[i] < 0 })
			if stuck < 0 {
				break
			}
			free = slices.Delete(free, stuck, stuck+1)
			step = d.newton(g, free)
		}
		d.advance(step)
	}
}

// newton solves with the Hessian, which is the covariance of the rows plus the
// ridge. It uses the singular values of the Hessian's root, as the rows may be nearly alike.
func (d *dual) newton(g []float64, free []int) []float64 {
	step := make([]float64, len(d.y))
	if len(free) == 0 {
		return step
	}
	half := mat.NewDense(len(d.p)+len(free), len(free), nil)
	for j, i := range free {
		row := d.constraints[i].Row
		mean := floats.Dot(row, d.p)
		for k, p := range d.p {
			half.Set(k, j, math.Sqrt(p)*(row[k]-mean))
		}
		half.Set(len(d.p)+j, j, math.Sqrt(d.ridge))
	}
	var svd mat.SVD
	if !svd.Factorize(half, mat.SVDThinV) {
		return step
	}
	var v mat.Dense
	svd.VTo(&v)
	for k, s := range svd.Values(nil) {
		along := 0.0
		for j, i := range free {
			along += v.At(j, k) * g[i]
		}
		for j, i := range free {
			step[i] -= v.At(j, k) * along / (s * s)
		}
	}
	return step
}

// advance goes along the step as far as the bounds allow, and then halves it until
// the dual still falls at its end. Slopes stay accurate where values no longer do.
func (d *dual) advance(step []float64) {
	length := 1.0
	for i, c := range d.constraints {
		if !c.Equal && step[i] < 0 {
			length = min(length, -d.y[i]/step[i])
		}
	}
	trial := make([]float64, len(d.y))
	for range 100 {
		floats.AddScaledTo(trial, d.y, length, step)
		for i, c := range d.constraints {
			if !c.Equal && trial[i] < 1e-14*d.y[i] {
				trial[i] = 0
			}
		}
		if floats.Dot(d.gradient(trial), step) <= 0 {
			d.y = trial
			return
		}
		length *= 0.6
	}
}
