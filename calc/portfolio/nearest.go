package portfolio

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"
)

// NearestCorrelation gives the positive semi-definite correlation matrix nearest
// to c in the Frobenius norm, by alternating projections (Higham 2002).
func NearestCorrelation(c [][]float64) ([][]float64, error) {
	if err := checkCorrelation(c); err != nil {
		return nil, err
	}
	n := len(c)
	shifted := mat.NewSymDense(n, nil)
	for i, row := range c {
		for j, x := range row {
			shifted.SetSym(i, j, x)
		}
	}
	// With Dykstra's correction the iteration moves only the diagonal of its start.
	for range 2000 {
		x, err := withoutNegativeEigenvalues(shifted)
		if err != nil {
			return nil, err
		}
		gap := 0.0
		for i := range n {
			shifted.SetSym(i, i, shifted.At(i, i)+1-x.At(i, i))
			gap = max(gap, math.Abs(1-x.At(i, i)))
		}
		if gap < 1e-9 {
			nearest := make([][]float64, n)
			for i := range nearest {
				for j := range n {
					nearest[i] = append(nearest[i], x.At(i, j)/math.Sqrt(x.At(i, i)*x.At(j, j)))
				}
				nearest[i][i] = 1
			}
			return nearest, nil
		}
	}
	return nil, errors.New("the search for the nearest correlation matrix did not converge")
}

func withoutNegativeEigenvalues(s *mat.SymDense) (*mat.SymDense, error) {
	var eigen mat.EigenSym
	if !eigen.Factorize(s, true) {
		return nil, errors.New("the eigenvalues of the correlation matrix could not be found")
	}
	var root mat.Dense
	eigen.VectorsTo(&root)
	values := eigen.Values(nil)
	root.Apply(func(_, j int, x float64) float64 { return x * math.Sqrt(max(values[j], 0)) }, &root)
	var x mat.SymDense
	x.SymOuterK(1, &root)
	return &x, nil
}
