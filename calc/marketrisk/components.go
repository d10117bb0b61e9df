package marketrisk

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"creditsheet/calc/internal/valid"
)

// Component is a principal component of the changes of a curve.
type Component struct {
	Share    float64   // of the total variance
	Loadings []float64 // by factor; their squares add up to 1
}

// Components gives the eigenvalues and eigenvectors of the covariance matrix of some factors'
// changes (9.20), the largest first. changes is by factor, and then by day. An eigenvector has
// no sign of its own, so each is turned to make its last loading that is not 0 positive.
func Components(changes [][]float64) ([]Component, error) {
	if len(changes) == 0 || len(changes[0]) < 2 {
		return nil, ErrTooShort
	}
	data := mat.NewDense(len(changes[0]), len(changes), nil)
	for j, series := range changes {
		if len(series) != len(changes[0]) || !valid.Finite(series...) {
			return nil, errNotFinite
		}
		data.SetCol(j, series)
	}
	if !slices.ContainsFunc(changes, func(series []float64) bool { return !isConstant(series) }) {
		return nil, ErrConstant
	}
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, data, nil)
	var eigen mat.EigenSym
	if !eigen.Factorize(&covariance, true) {
		return nil, errors.New("the eigenvalues of the covariance matrix could not be found")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	var components []Component
	for k, value := range slices.Backward(eigen.Values(nil)) {
		share := value / covariance.Trace()
		if share < 1e-12 {
			break // the curve never moves in the remaining ways, so their loadings are arbitrary
		}
		loadings := mat.Col(nil, k, &vectors)
		for _, loading := range slices.Backward(loadings) {
			if math.Abs(loading) > 1e-9 {
				floats.Scale(math.Copysign(1, loading), loadings)
				break
			}
		}
		components = append(components, Component{share, loadings})
	}
	return components, nil
}
