// Package matfun has the functions of matrices that gonum lacks.
package matfun

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"
)

// ErrNoLog means that a matrix has no real principal logarithm.
var ErrNoLog = errors.New("the matrix has an eigenvalue that is zero or negative, and so no real logarithm")

// Log is the principal logarithm, by inverse scaling and squaring (Higham,
// Functions of Matrices, 11.5): square roots until the series converges fast.
func Log(a mat.Matrix) (*mat.Dense, error) {
	var eigen mat.Eigen
	if !eigen.Factorize(a, mat.EigenNone) {
		return nil, ErrNoLog
	}
	for _, v := range eigen.Values(nil) {
		if real(v) < 1e-12 && math.Abs(imag(v)) < 1e-9 {
			return nil, ErrNoLog
		}
	}
	n, _ := a.Dims()
	root := mat.DenseCopyOf(a)
	scale := 1.0
	var x mat.Dense
	for x.Sub(root, Identity(n)); x.Norm(math.Inf(1)) > 0.25; x.Sub(root, Identity(n)) {
		var err error
		root, err = sqrt(root)
		if err != nil || scale > 1e12 {
			return nil, ErrNoLog
		}
		scale *= 2
	}
	sum := mat.NewDense(n, n, nil)
	power := Identity(n)
	for k := 1.0; k <= 28; k++ { // 0.25^28 is below the precision
		power.Mul(power, &x)
		var term mat.Dense
		term.Scale(scale/k, power)
		sum.Add(sum, &term)
		scale = -scale
	}
	return sum, nil
}

// sqrt is the Denman-Beavers iteration.
func sqrt(a *mat.Dense) (*mat.Dense, error) {
	n, _ := a.Dims()
	y := mat.DenseCopyOf(a)
	z := Identity(n)
	for range 100 {
		var yInverse, zInverse, change mat.Dense
		if err := errors.Join(yInverse.Inverse(y), zInverse.Inverse(z)); err != nil {
			return nil, err
		}
		change.Sub(&zInverse, y)
		y.Add(y, &zInverse)
		y.Scale(0.5, y)
		z.Add(z, &yInverse)
		z.Scale(0.5, z)
		if change.Norm(1) <= 1e-10*y.Norm(1) { // convergence is quadratic, so this step reached the precision
			return y, nil
		}
	}
	return nil, ErrNoLog
}

// Identity gives the identity matrix of size n.
func Identity(n int) *mat.Dense {
	m := mat.NewDense(n, n, nil)
	for i := range n {
		m.Set(i, i, 1)
	}
	return m
}
