package portfolio

import (
	"errors"
	"math"
	"slices"

	"creditsheet/calc/internal/valid"
)

// Factors is the distribution of the systematic factors, each a standard normal. The zero
// value is one factor.
type Factors struct {
	// rows[k] makes factor k out of independent normals, of which there are sources.
	rows    [][]Weight
	sources int
}

// firstFactor is the weights of an obligor that has none.
var firstFactor = []Weight{{0, 1}}

// EvenFactors gives n factors with one correlation, from 0 to 1, between any two.
func EvenFactors(n int, correlation float64) (Factors, error) {
	if n < 1 || !valid.Fraction(correlation) {
		return Factors{}, errors.New("there must be a factor, and the correlation must be from 0 to 1")
	}
	f := Factors{rows: make([][]Weight, n), sources: 1}
	for k := range f.rows {
		f.rows[k] = firstFactor
		if correlation < 1 && n > 1 {
			f.rows[k] = []Weight{{0, math.Sqrt(correlation)}, {f.sources, math.Sqrt(1 - correlation)}}
			f.sources++
		}
	}
	return f, nil
}

// ErrNotSemidefinite says that no factors have the correlations asked for. See NearestCorrelation.
var ErrNotSemidefinite = errors.New("the correlation matrix is not positive semi-definite")

// NewFactors gives factors with a correlation matrix, which may be singular.
func NewFactors(correlation [][]float64) (Factors, error) {
	if err := checkCorrelation(correlation); err != nil {
		return Factors{}, err
	}
	// Cholesky's method with pivoting, which ends when no variance is left.
	const rounding = 1e-10
	n := len(correlation)
	left := make([][]float64, n)
	for i := range left {
		left[i] = append(left[i], correlation[i]...)
	}
	f := Factors{rows: make([][]Weight, n)}
	column := make([]float64, n)
	for ; ; f.sources++ {
		pivot := 0
		for i := range left {
			if left[i][i] > left[pivot][pivot] {
				pivot = i
			}
		}
		if left[pivot][pivot] < rounding {
			break
		}
		for i := range column {
			column[i] = left[i][pivot] / math.Sqrt(left[pivot][pivot])
		}
		for i, x := range column {
			if math.Abs(x) > 1e-14 {
				f.rows[i] = append(f.rows[i], Weight{f.sources, x})
				for j, y := range column {
					left[i][j] -= x * y
				}
			}
		}
	}
	for _, row := range left {
		for _, x := range row {
			if !(math.Abs(x) <= 100*rounding) {
				return Factors{}, ErrNotSemidefinite
			}
		}
	}
	return f, nil
}

func checkCorrelation(c [][]float64) error {
	invalid := errors.New("a correlation matrix is square and symmetric, with 1 on its diagonal")
	for i, row := range c {
		if len(row) != len(c) || row[i] != 1 {
			return invalid
		}
		for j, x := range row[:i] {
			if x != c[j][i] || math.IsInf(x, 0) {
				return invalid
			}
		}
	}
	if len(c) == 0 {
		return invalid
	}
	return nil
}

// orOne makes the zero value into one factor.
func (f Factors) orOne() Factors {
	if f.rows == nil {
		return Factors{rows: [][]Weight{firstFactor}, sources: 1}
	}
	return f
}

// Variance is that of a mix of the factors, or NaN if it names a factor that is not there.
func (f Factors) Variance(weights []Weight) float64 {
	f = f.orOne()
	for _, w := range weights {
		if w.Factor < 0 || w.Factor >= len(f.rows) {
			return math.NaN()
		}
	}
	if len(weights) == 1 {
		return weights[0].Value * weights[0].Value
	}
	mix := make([]float64, f.sources)
	variance := 0.0
	f.addTo(mix, 1, weights)
	for _, x := range mix {
		variance += x * x
	}
	return variance
}

// addTo adds a multiple of a mix of the factors, in terms of the independent normals.
func (f Factors) addTo(sources []float64, multiple float64, weights []Weight) {
	for _, w := range weights {
		for _, r := range f.rows[w.Factor] {
			sources[r.Factor] += multiple * w.Value * r.Value
		}
	}
}

// mix makes the factors out of independent normals.
func (f Factors) mix(sources, factors []float64) {
	for k, row := range f.rows {
		factors[k] = weigh(row, sources)
	}
}

func weigh(weights []Weight, values []float64) float64 {
	sum := 0.0
	for _, w := range weights {
		sum += w.Value * values[w.Factor]
	}
	return sum
}

// merged adds up the weights on any factor that is named twice.
func merged(weights []Weight) []Weight {
	for i, w := range weights {
		if k := slices.IndexFunc(weights[:i], func(v Weight) bool { return v.Factor == w.Factor }); k >= 0 {
			fewer := slices.Concat(weights[:i], weights[i+1:])
			fewer[k].Value += w.Value
			return merged(fewer)
		}
	}
	return weights
}

// unit rescales an obligor's weights to a variance of 1.
func (f Factors) unit(weights []Weight) ([]Weight, error) {
	if len(weights) == 0 {
		return firstFactor, nil
	}
	weights = merged(weights)
	variance := f.Variance(weights)
	if variance == 1 {
		return weights, nil
	}
	if !(variance > 0 && valid.NonNegative(variance)) {
		return nil, errors.New("its weights must be on factors of the book, and must not cancel out")
	}
	scaled := make([]Weight, len(weights))
	for i, w := range weights {
		scaled[i] = Weight{w.Factor, w.Value / math.Sqrt(variance)}
	}
	return scaled, nil
}
