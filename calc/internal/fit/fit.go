// Package fit minimises a function of a few parameters within bounds, and says
// how well the parameters are known and which of them ended on a bound.
package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Why a fit failed.
var (
	ErrNoStart       = errors.New("the model has no value at any starting point")
	ErrNoConvergence = errors.New("the fit did not converge")
)

// Parameter is one unknown. Its bounds may be infinite, and equal bounds fix it.
// The function is never called outside them.
type Parameter struct{ Start, Low, High float64 }

// Options adjusts a search. The zero value searches once, from the Start of each parameter.
type Options struct {
	Starts [][]float64 // further starting points; the best end wins

	// Derivatives spares Minimize its finite differences, which are slow for many parameters.
	Derivatives func(x []float64) (gradient []float64, hessian *mat.SymDense)
}

// Result is the best point found.
type Result struct {
	X         []float64
	Value     float64   // of the function, or the sum of squares
	Residuals []float64 // from LeastSquares only
	OnBound   []bool    // never true of a fixed parameter

	// Covariance holds those parameters constant that are fixed or on a bound. It
	// is nil if the data do not determine the others, or leave no degree of freedom.
	Covariance *mat.SymDense

	box box
}

// Bounded reports whether any parameter ended on a bound.
func (r Result) Bounded() bool { return slices.Contains(r.OnBound, true) }

// StdError is the standard error of a parameter, or 0 where there is none.
func (r Result) StdError(i int) float64 {
	if r.Covariance == nil {
		return 0
	}
	return math.Sqrt(r.Covariance.At(i, i))
}

// StdErrorOf is the standard error of a smooth function of the parameters by the
// delta method, or 0 where there is none.
func (r Result) StdErrorOf(f func(x []float64) float64) float64 {
	if r.Covariance == nil {
		return 0
	}
	slope := mat.NewVecDense(len(r.X), nil)
	for i := range r.X {
		h := 1e-4 * r.StdError(i)
		if up, down := r.box.clamp(moved(r.X, i, h)), r.box.clamp(moved(r.X, i, -h)); up[i] > down[i] {
			slope.SetVec(i, (f(up)-f(down))/(up[i]-down[i]))
		}
	}
	return math.Sqrt(max(mat.Inner(slope, r.Covariance, slope), 0))
}

func moved(x []float64, i int, by float64) []float64 {
	x = slices.Clone(x)
	x[i] += by
	return x
}

// box is the region searched.
type box []Parameter

// size is the scale of a parameter near x, for steps and tolerances.
func (b box) size(i int, x float64) float64 {
	return max(math.Abs(x), math.Abs(b[i].Start)/10, min(b[i].High-b[i].Low, 1)/100)
}

func (b box) clamp(x []float64) []float64 {
	inside := make([]float64, len(b))
	for i, p := range b {
		inside[i] = min(max(x[i], p.Low), p.High)
	}
	return inside
}

// interior lists the parameters that are strictly between their bounds.
func (b box) interior(x []float64) (free []int) {
	for i, p := range b {
		if x[i] > p.Low && x[i] < p.High {
			free = append(free, i)
		}
	}
	return free
}

// best runs a search from every start. A search that converged beats one that
// did not, unless that one got clearly lower.
func (b box) best(ctx context.Context, o Options, search func(start []float64) (Result, error)) (Result, error) {
	first := make([]float64, len(b))
	for i, p := range b {
		if !(p.Low <= p.High) || math.IsNaN(p.Start) {
			return Result{}, fmt.Errorf("parameter %d starts at %v between %v and %v", i+1, p.Start, p.Low, p.High)
		}
		first[i] = p.Start
	}
	best := Result{}
	bestErr := ErrNoStart
	bestScore := math.Inf(1)
	for _, start := range append([][]float64{first}, o.Starts...) {
		r, err := search(b.clamp(start))
		if ctx.Err() != nil {
			return Result{}, ctx.Err()
		}
		score := r.Value
		if err != nil {
			score += 1e-6 * math.Abs(score)
		}
		if !errors.Is(err, ErrNoStart) && score < bestScore {
			best = r
			bestErr = err
			bestScore = score
		}
	}
	for i, x := range best.X {
		best.OnBound = append(best.OnBound, b[i].Low < b[i].High && (x == b[i].Low || x == b[i].High))
	}
	best.box = b
	return best, bestErr
}

// covariance inverts the block of an information matrix that belongs to the
// free parameters. It gives nil if that block is singular or nearly so.
func covariance(information *mat.SymDense, free []int, factor float64) *mat.SymDense {
	if len(free) == 0 {
		return nil
	}
	block, scale := scaledBlock(information, free)
	var chol mat.Cholesky
	var inverse mat.SymDense
	if !chol.Factorize(block) || !(chol.Cond() < 1e11) || chol.InverseTo(&inverse) != nil {
		return nil
	}
	full := mat.NewSymDense(information.SymmetricDim(), nil)
	for k, i := range free {
		for l, j := range free {
			full.SetSym(i, j, factor*inverse.At(k, l)/(scale[k]*scale[l]))
		}
	}
	return full
}

// scaledBlock takes the rows and columns of the free parameters, and scales them
// to a diagonal of size 1 so that units do not matter.
func scaledBlock(m *mat.SymDense, free []int) (block *mat.SymDense, scale []float64) {
	block = mat.NewSymDense(len(free), nil)
	scale = make([]float64, len(free))
	for k, i := range free {
		scale[k] = math.Sqrt(math.Abs(m.At(i, i)))
		if scale[k] == 0 {
			scale[k] = 1
		}
		for l, j := range free[:k+1] {
			block.SetSym(k, l, m.At(i, j)/(scale[k]*scale[l]))
		}
	}
	return block, scale
}
