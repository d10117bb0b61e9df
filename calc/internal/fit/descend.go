package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"creditsheet/calc/internal/valid"
)

// surface is a function with a local quadratic model.
type surface struct {
	value func(x []float64) float64
	model func(x []float64) (gradient []float64, hessian *mat.SymDense)
}

// descend takes damped Newton steps (Marquardt 1963), projected on the box,
// until none of them leads lower.
func (b box) descend(ctx context.Context, s surface, x []float64) (Result, error) {
	value := s.value(x)
	if !valid.Finite(value) {
		return Result{}, ErrNoStart
	}
	damping := 1e-3
	for range 500 {
		if ctx.Err() != nil {
			break
		}
		gradient, hessian := s.model(x)
		if !valid.Finite(gradient...) {
			break
		}
		next, nextValue := x, value
		for ; damping < 1e12; damping *= 4 {
			trial, ok := b.step(x, gradient, hessian, damping)
			if !ok {
				continue
			}
			if v := s.value(trial); valid.Finite(v) && v < value {
				next, nextValue = trial, v
				break
			}
			if b.near(trial, x) {
				break
			}
		}
		done := b.near(next, x) || value-nextValue <= 1e-14*math.Abs(value)
		x = next
		value = nextValue
		damping = max(damping/10, 1e-14)
		if done {
			return Result{X: x, Value: value}, nil
		}
	}
	return Result{X: x, Value: value}, ErrNoConvergence
}

func (b box) near(x, y []float64) bool {
	for i := range b {
		if math.Abs(x[i]-y[i]) > 1e-11*b.size(i, x[i]) {
			return false
		}
	}
	return true
}

// step solves for the parameters that the gradient does not press against a
// bound. It fails if the damped Hessian is not positive definite.
func (b box) step(x, gradient []float64, hessian *mat.SymDense, damping float64) ([]float64, bool) {
	var free []int
	for i, p := range b {
		if (x[i] > p.Low || gradient[i] < 0) && (x[i] < p.High || gradient[i] > 0) {
			free = append(free, i)
		}
	}
	if len(free) == 0 {
		return x, true
	}
	block, scale := scaledBlock(hessian, free)
	move := mat.NewVecDense(len(free), nil)
	for k, i := range free {
		block.SetSym(k, k, block.At(k, k)+damping)
		move.SetVec(k, -gradient[i]/scale[k])
	}
	var chol mat.Cholesky
	if !chol.Factorize(block) || chol.SolveVecTo(move, move) != nil {
		return nil, false
	}
	next := slices.Clone(x)
	for k, i := range free {
		next[i] += move.AtVec(k) / scale[k]
		if !valid.Finite(next[i]) {
			return nil, false
		}
	}
	return b.clamp(next), true
}

// derivative differentiates a vector function along one parameter, to second
// order and from inside the box. at is its value at x.
func (b box) derivative(f func([]float64) []float64, x, at []float64, i int) []float64 {
	slope := make([]float64, len(at))
	h := min(1e-5*b.size(i, x[i]), (b[i].High-b[i].Low)/4)
	if h == 0 {
		return slope
	}
	if x[i]-h >= b[i].Low && x[i]+h <= b[i].High {
		up := f(moved(x, i, h))
		down := f(moved(x, i, -h))
		for k := range slope {
			slope[k] = (up[k] - down[k]) / (2 * h)
		}
		return slope
	}
	if x[i]+2*h > b[i].High {
		h = -h
	}
	one := f(moved(x, i, h))
	two := f(moved(x, i, 2*h))
	for k := range slope {
		slope[k] = (4*(one[k]-at[k]) - (two[k] - at[k])) / (2 * h)
	}
	return slope
}

// hessian takes central differences, about a point moved just inside the box.
func (b box) hessian(f func([]float64) float64, x []float64) *mat.SymDense {
	centre := slices.Clone(x)
	h := make([]float64, len(b))
	for i, p := range b {
		h[i] = min(1e-3*b.size(i, x[i]), (p.High-p.Low)/4)
		centre[i] = min(max(x[i], p.Low+h[i]), p.High-h[i])
	}
	at := func(i, j int, sign float64) float64 {
		return f(b.clamp(moved(moved(centre, i, sign*h[i]), j, sign*h[j])))
	}
	middle := f(centre)
	bend := make([]float64, len(b))
	hessian := mat.NewSymDense(len(b), nil)
	for i := range b {
		if h[i] == 0 {
			continue
		}
		bend[i] = at(i, i, 0.5) + at(i, i, -0.5) - 2*middle
		hessian.SetSym(i, i, bend[i]/(h[i]*h[i]))
		for j := range i {
			if h[j] > 0 {
				hessian.SetSym(i, j, (at(i, j, 1)+at(i, j, -1)-2*middle-bend[i]-bend[j])/(2*h[i]*h[j]))
			}
		}
	}
	return hessian
}
