package marketrisk

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"creditsheet/calc"
	"creditsheet/calc/internal/fit"
)

// MaxDCCFactors bounds the factors of the method DCC, whose work grows with their cube.
const MaxDCCFactors = 60

// Correlations is a model of dynamic conditional correlation (14.13). For GARCH residuals y
// with the correlation matrix Pc, P(1) = Pc, and P(t+1) is
//
//	(1 − Alpha − Beta) Pc + Alpha y(t) y(t)′ + Beta P(t)
//
// rescaled to a unit diagonal. The rescaled matrix is fed back, as in the book and unlike Engle (2002).
type Correlations struct {
	Alpha, Beta   calc.Estimate
	LogLikelihood float64 // of the residuals, as normal with the correlations P(t)
	Bound         Bound
}

// correlationFilter runs the recursion. Its matrices are lower triangles, row after row.
type correlationFilter struct {
	residuals         [][]float64 // by factor, and then by day
	constant, current []float64
}

func newCorrelationFilter(residuals [][]float64) *correlationFilter {
	f := &correlationFilter{residuals: residuals}
	for i := range residuals {
		for j := range i {
			f.constant = append(f.constant, stat.Correlation(residuals[i], residuals[j], nil))
		}
		f.constant = append(f.constant, 1)
	}
	return f
}

// run calls visit, unless that is nil, with each day's residuals while current is that day's P.
// It leaves the P of the next day in current.
func (f *correlationFilter) run(alpha, beta float64, visit func(y []float64)) {
	f.current = slices.Clone(f.constant)
	y := make([]float64, len(f.residuals))
	scales := make([]float64, len(y))
	for t := range f.residuals[0] {
		for i := range y {
			y[i] = f.residuals[i][t]
			scales[i] = 1 / math.Sqrt(1-alpha+alpha*y[i]*y[i])
		}
		if visit != nil {
			visit(y)
		}
		at := 0
		for i := range y {
			for j := range i {
				f.current[at] = ((1-alpha-beta)*f.constant[at] + alpha*y[i]*y[j] + beta*f.current[at]) * scales[i] * scales[j]
				at++
			}
			at++ // the diagonal stays 1
		}
	}
}

// minusLogLikelihood is NaN if some P is singular.
func (f *correlationFilter) minusLogLikelihood(alpha, beta float64) float64 {
	const leastPivot = 1e-10
	factors := len(f.residuals)
	root := make([]float64, len(f.constant)) // Cholesky's, with the inverses of its diagonal
	solved := make([]float64, factors)
	logDeterminants := logSum{product: 1}
	squares := 0.0
	f.run(alpha, beta, func(y []float64) {
		for i := range y {
			start := i * (i + 1) / 2
			row := root[start : start+i+1]
			pivot, rest := 1.0, y[i]
			for j := range i {
				above := root[j*(j+1)/2:]
				sum := f.current[start+j]
				for k, x := range row[:j] {
					sum -= x * above[k]
				}
				row[j] = sum * above[j]
				pivot -= row[j] * row[j]
				rest -= row[j] * solved[j]
			}
			if pivot < leastPivot {
				pivot = math.NaN()
			}
			row[i] = 1 / math.Sqrt(pivot)
			solved[i] = rest * row[i]
			logDeterminants = logDeterminants.add(pivot)
			squares += solved[i] * solved[i]
		}
	})
	return (float64(factors*len(f.residuals[0]))*math.Log(2*math.Pi) + logDeterminants.total() + squares) / 2
}

// fitCorrelations searches over Alpha + Beta and Alpha's share of it.
func fitCorrelations(ctx context.Context, residuals [][]float64) (Correlations, error) {
	if len(residuals) > MaxDCCFactors {
		return Correlations{}, ErrTooManyFactors
	}
	filter := newCorrelationFilter(residuals)
	if math.IsNaN(filter.minusLogLikelihood(0, 0)) {
		return Correlations{}, ErrCollinear
	}
	alpha := func(point []float64) float64 { return point[0] * point[1] }
	beta := func(point []float64) float64 { return point[0] * (1 - point[1]) }
	value := func(point []float64) float64 { return filter.minusLogLikelihood(alpha(point), beta(point)) }
	start := []float64{0.95, 0.02}
	lowest := value(start)
	for _, other := range [][]float64{{0.99, 0.005}, {0.98, 0.04}, {0.7, 0.03}} {
		if v := value(other); v < lowest {
			start, lowest = other, v
		}
	}
	best, err := fit.Minimize(ctx, value, []fit.Parameter{{Start: start[0], High: maxPersistence}, {Start: start[1], High: 1}}, fit.Options{})
	if err != nil {
		return Correlations{}, fitError(ctx)
	}
	c := Correlations{Alpha: calc.Estimate{Value: alpha(best.X)}, Beta: calc.Estimate{Value: beta(best.X)}, LogLikelihood: -best.Value}
	switch {
	case c.Alpha.Value == 0:
		c.Bound = NoReaction
	case best.OnBound[0]:
		c.Bound = Integrated
	case c.Beta.Value == 0:
		c.Bound = NoMemory
	default:
		c.Alpha.StdError = best.StdErrorOf(alpha)
		c.Beta.StdError = best.StdErrorOf(beta)
	}
	return c, nil
}

// nextVariance gives the variance of Σ weights × y on the day after the residuals end.
func (c Correlations) nextVariance(residuals [][]float64, weights []float64) float64 {
	filter := newCorrelationFilter(residuals)
	filter.run(c.Alpha.Value, c.Beta.Value, nil)
	variance := 0.0
	for i, weight := range weights {
		row := filter.current[i*(i+1)/2:]
		variance += weight * (weight + 2*floats.Dot(row[:i], weights[:i]))
	}
	return max(variance, 0)
}
