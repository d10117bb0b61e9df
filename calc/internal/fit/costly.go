package fit

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// CostlyLeastSquares is LeastSquares for residuals that take long, or that are
// rough in their last digits, as those of a simulation are. It takes wide one-sided
// differences, and stops once a full step promises to lower the sum of squares by
// less than that share of it, or the sum is negligible.
func CostlyLeastSquares(ctx context.Context, residuals func(x []float64) []float64, parameters []Parameter, o Options, share, negligible float64) (Result, error) {
	b := box(parameters)
	var lastX, last []float64
	at := func(x []float64) []float64 {
		if !slices.Equal(x, lastX) {
			lastX, last = x, residuals(x)
		}
		return last
	}
	model := func(x []float64) ([]float64, *mat.SymDense) {
		here := at(x)
		slopes := make([][]float64, len(x))
		for i := range x {
			h := min(1e-3*b.size(i, x[i]), (b[i].High-b[i].Low)/2)
			if x[i]+h > b[i].High {
				h = -h
			}
			slopes[i] = make([]float64, len(here))
			if h != 0 {
				floats.Scale(1/h, floats.SubTo(slopes[i], residuals(moved(x, i, h)), here))
			}
		}
		return normalEquations(slopes, here)
	}
	s := surface{value: func(x []float64) float64 { return floats.Dot(at(x), at(x)) }}
	s.model = func(x []float64) ([]float64, *mat.SymDense) {
		gradient, normal := model(x)
		next, ok := b.step(x, gradient, normal, 1e-6)
		if ok && !slices.Equal(b.interior(next), b.interior(x)) {
			return gradient, normal // a step that meets a bound promises nothing
		}
		if sum := s.value(x); sum <= negligible || ok && floats.Dot(gradient, x)-floats.Dot(gradient, next) <= share*sum {
			clear(gradient) // which ends the descent
		}
		return gradient, normal
	}
	r, err := b.best(ctx, o, func(start []float64) (Result, error) { return b.descend(ctx, s, start) })
	if r.X == nil {
		return r, err
	}
	r.Residuals = at(r.X)
	if free := b.interior(r.X); err == nil && len(r.Residuals) > len(free) {
		_, normal := model(r.X)
		r.Covariance = covariance(normal, free, r.Value/float64(len(r.Residuals)-len(free)))
	}
	return r, err
}
