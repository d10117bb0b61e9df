package curve

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"creditsheet/calc/internal/decay"
	"creditsheet/calc/internal/fit"
	"creditsheet/calc/internal/valid"
)

// NelsonSiegel is the curve of Nelson and Siegel (1987). Decay is a rate; some
// texts use its reciprocal.
type NelsonSiegel struct{ Level, Slope, Curvature, Decay float64 }

// Zero is the continuously compounded zero rate to t.
func (n NelsonSiegel) Zero(t float64) float64 {
	slope, curvature := loadings(n.Decay * t)
	return n.Level + n.Slope*slope + n.Curvature*curvature
}

func loadings(x float64) (slope, curvature float64) {
	slope = decay.Integral(x, 1)
	return slope, slope - math.Exp(-x)
}

// NelsonSiegelFit is a least-squares fit.
type NelsonSiegelFit struct {
	NelsonSiegel
	StdErrors NelsonSiegel // 0 where there is none
	RMSE      float64      // of the zero rates
	OnBound   bool         // Decay is at an end of its range
}

// The range of Decay, which puts the hump between two months and 90 years.
const minDecay, maxDecay = 0.02, 10

// FitNelsonSiegel fits zero rates at four or more different times. The problem is
// linear for a given Decay and has several local minima, so Decay is scanned and
// each local minimum is refined.
func FitNelsonSiegel(ctx context.Context, times, zeroRates []float64) (NelsonSiegelFit, error) {
	if len(times) < 4 || len(times) != len(zeroRates) {
		return NelsonSiegelFit{}, errors.New("a Nelson-Siegel curve needs four rates or more")
	}
	if !valid.NonNegative(times...) || !valid.Finite(zeroRates...) {
		return NelsonSiegelFit{}, errors.New("the times and the rates must be finite, and no time negative")
	}
	if slices.Max(zeroRates)-slices.Min(zeroRates) < 1e-14 { // every Decay fits a flat curve
		return NelsonSiegelFit{NelsonSiegel: NelsonSiegel{Level: zeroRates[0], Decay: 1}}, nil
	}
	residuals := func(x []float64) []float64 {
		gaps := make([]float64, len(times))
		for i, t := range times {
			gaps[i] = nelsonSiegelOf(x).Zero(t) - zeroRates[i]
		}
		return gaps
	}
	profile := func(x []float64) []float64 { return residuals(linearFit(times, zeroRates, x[0])) }
	best, err := fit.LeastSquares(ctx, profile, []fit.Parameter{{Start: 0.6, Low: minDecay, High: maxDecay}}, fit.Options{Starts: localMinima(profile)})
	if err != nil {
		return NelsonSiegelFit{}, err
	}
	x := linearFit(times, zeroRates, best.X[0])
	f := NelsonSiegelFit{NelsonSiegel: nelsonSiegelOf(x), RMSE: math.Sqrt(best.Value / float64(len(times))), OnBound: best.Bounded()}
	// A search in all four parameters stays where it is, and gives their covariance.
	free := func(i int) fit.Parameter { return fit.Parameter{Start: x[i], Low: math.Inf(-1), High: math.Inf(1)} }
	if all, err := fit.LeastSquares(ctx, residuals, []fit.Parameter{free(0), free(1), free(2), {Start: x[3], Low: minDecay, High: maxDecay}}, fit.Options{}); err == nil {
		f.StdErrors = NelsonSiegel{Level: all.StdError(0), Slope: all.StdError(1), Curvature: all.StdError(2), Decay: all.StdError(3)}
	}
	return f, ctx.Err()
}

func nelsonSiegelOf(x []float64) NelsonSiegel {
	return NelsonSiegel{Level: x[0], Slope: x[1], Curvature: x[2], Decay: x[3]}
}

// linearFit gives the best four parameters that have this rate of decay, or NaN.
func linearFit(times, zeroRates []float64, rate float64) []float64 {
	design := mat.NewDense(len(times), 3, nil)
	for i, t := range times {
		slope, curvature := loadings(rate * t)
		design.SetRow(i, []float64{1, slope, curvature})
	}
	var z mat.VecDense
	if err := z.SolveVec(design, mat.NewVecDense(len(times), zeroRates)); err != nil || mat.Norm(&z, math.Inf(1)) > 1e4 {
		return []float64{math.NaN(), 0, 0, rate} // the times cannot tell the loadings apart
	}
	return []float64{z.AtVec(0), z.AtVec(1), z.AtVec(2), rate}
}

// localMinima gives the rates of decay, on a grid, that fit no worse than their neighbours.
func localMinima(residuals func([]float64) []float64) (starts [][]float64) {
	const steps = 120
	rate := func(i int) []float64 { return []float64{minDecay * math.Pow(maxDecay/minDecay, float64(i)/steps)} }
	var gaps [steps + 1]float64
	for i := range gaps {
		gaps[i] = floats.Norm(residuals(rate(i)), 2)
	}
	for i, gap := range gaps {
		if !(gaps[max(i-1, 0)] < gap || gaps[min(i+1, steps)] < gap || math.IsNaN(gap)) {
			starts = append(starts, rate(i))
		}
	}
	return starts
}
