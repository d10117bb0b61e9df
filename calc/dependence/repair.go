package dependence

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"creditsheet/calc/internal/fit"
	"creditsheet/calc/internal/normal"
	"creditsheet/calc/portfolio"
)

// repair takes the nearest correlation matrix N. That is singular, and so gives no density. P is therefore
// (1 − w) N + w I, with the weight w of independence that is likeliest under the Gaussian copula.
func (s *Sample) repair(ctx context.Context, correlation *mat.SymDense) error {
	rows := make([][]float64, s.names)
	for i := range rows {
		rows[i] = mat.Row(nil, i, correlation)
	}
	rows, err := portfolio.NearestCorrelation(rows)
	if err != nil {
		return ErrNoConvergence
	}
	nearest := mat.NewSymDense(s.names, slices.Concat(rows...))
	var eigen mat.EigenSym
	if !eigen.Factorize(nearest, true) {
		return ErrNoConvergence
	}
	// P has the eigenvectors of N, so the likelihood needs only the scores' squares along each.
	var vectors, rotated mat.Dense
	eigen.VectorsTo(&vectors)
	rotated.Mul(s.scores(s.byRank(normal.Quantile)), &vectors)
	squares := make([]float64, s.names)
	for k := range squares {
		along := mat.Col(nil, k, &rotated)
		squares[k] = floats.Dot(along, along)
	}
	values := eigen.Values(nil)
	best, err := fit.Minimize(ctx, func(point []float64) float64 {
		sum := 0.0
		for k, value := range values {
			variance := (1-point[0])*max(value, 0) + point[0]
			sum += float64(s.dates)*math.Log(variance) + squares[k]/variance
		}
		return sum
	}, []fit.Parameter{{Start: 0.02, Low: 1e-6, High: 1}}, fit.Options{})
	if err != nil {
		return fitError(ctx)
	}
	nearest.ScaleSym(1-best.X[0], nearest)
	for i := range s.names {
		nearest.SetSym(i, i, 1)
	}
	if !s.setCorrelation(nearest) {
		return ErrNoConvergence
	}
	return nil
}
