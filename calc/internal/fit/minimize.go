package fit

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Minimize finds the lowest value of f, which gives NaN or Inf where the model
// has no value. The covariance is the inverse Hessian, which is right when f is
// minus a log-likelihood. With ErrNoConvergence comes the best point so far.
//
// It takes damped Newton steps on finite differences, so f must be smooth; a
// simulated f needs the same random numbers at every call.
func Minimize(ctx context.Context, f func(x []float64) float64, parameters []Parameter, o Options) (Result, error) {
	b := box(parameters)
	vector := func(x []float64) []float64 { return []float64{f(x)} }
	s := surface{value: f, model: func(x []float64) ([]float64, *mat.SymDense) {
		at := vector(x)
		gradient := make([]float64, len(x))
		for i := range x {
			gradient[i] = b.derivative(vector, x, at, i)[0]
		}
		return gradient, b.hessian(f, x)
	}}
	if o.Derivatives != nil {
		s.model = o.Derivatives
	}
	r, err := b.best(ctx, o, func(start []float64) (Result, error) { return b.descend(ctx, s, start) })
	if err != nil {
		return r, err
	}
	var hessian *mat.SymDense
	if o.Derivatives != nil {
		_, hessian = o.Derivatives(r.X)
	} else {
		held := slices.Clone(b)
		for i, x := range r.X {
			if r.OnBound[i] {
				held[i].Low, held[i].High = x, x
			}
		}
		hessian = held.hessian(f, r.X)
	}
	r.Covariance = covariance(hessian, b.interior(r.X), 1)
	return r, nil
}

// LeastSquares minimises the sum of the squared residuals by Levenberg-Marquardt
// steps. residuals gives a new slice of the same length at each call, with NaN
// where the model has no value. The covariance takes the residuals as independent
// errors of one variance. With ErrNoConvergence comes the best point so far.
func LeastSquares(ctx context.Context, residuals func(x []float64) []float64, parameters []Parameter, o Options) (Result, error) {
	b := box(parameters)
	s := surface{
		value: func(x []float64) float64 { r := residuals(x); return floats.Dot(r, r) },
		model: func(x []float64) ([]float64, *mat.SymDense) {
			at := residuals(x)
			columns := make([][]float64, len(x))
			for i := range x {
				columns[i] = b.derivative(residuals, x, at, i)
			}
			return normalEquations(columns, at)
		},
	}
	r, err := b.best(ctx, o, func(start []float64) (Result, error) { return b.descend(ctx, s, start) })
	if r.X == nil {
		return r, err
	}
	r.Residuals = residuals(r.X)
	free := b.interior(r.X)
	if spare := len(r.Residuals) - len(free); err == nil && spare > 0 {
		_, normal := s.model(r.X)
		r.Covariance = covariance(normal, free, r.Value/float64(spare))
	}
	return r, err
}

// normalEquations gives half the gradient of a sum of squared residuals, and half its
// Gauss-Newton Hessian, from the residuals' slopes in each parameter.
func normalEquations(slopes [][]float64, residuals []float64) ([]float64, *mat.SymDense) {
	gradient := make([]float64, len(slopes))
	normal := mat.NewSymDense(len(slopes), nil)
	for i, slope := range slopes {
		gradient[i] = floats.Dot(slope, residuals)
		for j := range i + 1 {
			normal.SetSym(i, j, floats.Dot(slope, slopes[j]))
		}
	}
	return gradient, normal
}
