package marketrisk

import (
	"cmp"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/calc/internal/gpd"
	"creditsheet/calc/internal/measure"
	"creditsheet/calc/internal/normal"
)

func (f *forecaster) forecast(method Method) Forecast {
	switch method {
	case Normal:
		return f.ofNormal(0, f.ewma(f.linear[f.from:f.to], nil))
	case Historical:
		return f.ofSample(f.windowLosses())
	case Stressed:
		return f.stressed()
	case EWMA:
		volatility := f.ewma(f.windowLosses(), f.scratch)
		return f.ofSample(f.scratch).rescaled(0, volatility)
	case GARCHNormal:
		return f.garch(f.models.Loss)
	case GARCHStudent:
		return f.garch(f.models.StudentLoss)
	case GARCHEVT:
		return f.garchEVT()
	case Filtered, FilteredEVT:
		return f.filtered(method)
	case DCC:
		return f.dcc()
	}
	return f.selfExciting()
}

// atLevels makes a forecast from the measures at each level.
func (f *forecaster) atLevels(measures func(level float64) (valueAtRisk, shortfall float64)) Forecast {
	n := len(f.Levels)
	both := make([]float64, 2*n)
	forecast := Forecast{VaR: both[:n:n], ES: both[n:]}
	for i, level := range f.Levels {
		forecast.VaR[i], forecast.ES[i] = measures(level)
	}
	return forecast
}

func (f *forecaster) missing(err error) Forecast {
	forecast := f.atLevels(func(float64) (float64, float64) { return math.NaN(), math.NaN() })
	forecast.Err = err
	return forecast
}

// rescaled turns the forecast of a standardised loss Z into that of mean + volatility × Z.
func (f Forecast) rescaled(mean, volatility float64) Forecast {
	for i := range f.VaR {
		f.VaR[i] = mean + volatility*f.VaR[i]
		f.ES[i] = mean + volatility*f.ES[i]
	}
	return f
}

func (f *forecaster) ofNormal(mean, volatility float64) Forecast {
	return f.atLevels(func(level float64) (float64, float64) {
		z := normal.Quantile(level)
		return z, normal.PDF(z) / (1 - level)
	}).rescaled(mean, volatility)
}

// ofStudent gives the measures of a t distribution that is scaled to a variance of 1 (2.25).
func (f *forecaster) ofStudent(nu float64) Forecast {
	student := distuv.StudentsT{Sigma: 1, Nu: nu}
	return f.atLevels(func(level float64) (float64, float64) {
		t := student.Quantile(level)
		return t, student.Prob(t) / (1 - level) * (nu + t*t) / (nu - 1)
	}).rescaled(0, math.Sqrt((nu-2)/nu))
}

func (f *forecaster) ofSample(losses []float64) Forecast {
	n := len(losses)
	largest := measure.Largest(losses, n-measure.Rank(n, f.Levels[0]))
	return f.atLevels(func(level float64) (float64, float64) { return measure.OfLargest(largest, n, level) })
}

func (f *forecaster) ofTail(tail gpd.Tail) Forecast {
	return f.atLevels(func(level float64) (float64, float64) {
		if !tail.Covers(level) {
			return math.NaN(), math.NaN()
		}
		return tail.VaR(level), tail.ES(level)
	})
}

// ofExtremes applies EVT to the values.
func (f *forecaster) ofExtremes(method Method, values []float64) Forecast {
	fitted, err := gpd.FitLargest(values, f.TailShare)
	switch {
	case errors.Is(err, gpd.ErrTooFew):
		return f.missing(ErrFewExceedances)
	case errors.Is(err, gpd.ErrConstant):
		return f.missing(ErrConstant)
	case err != nil:
		return f.missing(ErrNoConvergence)
	}
	if f.tails != nil {
		f.tails[method] = tailOf(fitted, values)
	}
	return f.ofTail(fitted.Tail)
}

// ewma runs s² ← w x² + (1 − w) s² from the mean square of the series, and gives the next day's s.
// It writes each day's x/s to standardised, unless that is nil.
func (f *forecaster) ewma(series, standardised []float64) float64 {
	weight := f.EWMAWeight
	variance := floats.Dot(series, series) / float64(len(series))
	for t, x := range series {
		if standardised != nil {
			standardised[t] = x / math.Sqrt(max(variance, 0x1p-1000)) // a series of zeros has no variance
		}
		variance = weight*x*x + (1-weight)*variance
	}
	return math.Sqrt(variance)
}

// stressed looks only at periods that end before the day of the forecast.
func (f *forecaster) stressed() Forecast {
	if f.to < StressedDays {
		return f.missing(ErrTooShort)
	}
	from := f.worstPeriods[f.to-StressedDays]
	return f.ofSample(f.losses[from : from+StressedDays])
}

func (f *forecaster) garch(fitted Fit[GARCH]) Forecast {
	g := fitted.Model
	if g == nil {
		return f.missing(fitted.Err)
	}
	volatility := g.filter(f.windowLosses(), nil)
	if nu := g.DegreesOfFreedom.Value; nu > 0 {
		return f.ofStudent(nu).rescaled(g.Mu.Value, volatility)
	}
	return f.ofNormal(g.Mu.Value, volatility)
}

func (f *forecaster) garchEVT() Forecast {
	g := f.models.Loss.Model
	if g == nil {
		return f.missing(f.models.Loss.Err)
	}
	volatility := g.filter(f.windowLosses(), f.scratch)
	return f.ofExtremes(GARCHEVT, f.scratch).rescaled(g.Mu.Value, volatility)
}

func (f *forecaster) filtered(method Method) Forecast {
	if err := f.factorsErr(); err != nil {
		return f.missing(err)
	}
	if method == FilteredEVT {
		return f.ofExtremes(method, f.filteredLosses)
	}
	return f.ofSample(f.filteredLosses)
}

func (f *forecaster) dcc() Forecast {
	if err := cmp.Or(f.factorsErr(), f.models.Correlations.Err); err != nil {
		return f.missing(err)
	}
	mean := 0.0
	for j, factor := range f.models.Factors {
		if factor.Model != nil {
			mean += f.gradient[j] * factor.Model.Mu.Value
		} else {
			mean += f.gradient[j] * f.Changes[j][f.from]
		}
	}
	residuals, weights := f.varyingFactors()
	if len(weights) == 1 {
		return f.ofNormal(mean, math.Abs(weights[0]))
	}
	variance := f.models.Correlations.Model.nextVariance(residuals, weights)
	if math.IsNaN(variance) {
		return f.missing(ErrConstant)
	}
	return f.ofNormal(mean, math.Sqrt(variance))
}

func (f *forecaster) selfExciting() Forecast {
	c := f.models.Clustering.Model
	if c == nil {
		return f.missing(f.models.Clustering.Err)
	}
	threshold := f.threshold()
	rate, scale := c.next(f.windowLosses(), threshold)
	if math.IsInf(rate+scale, 0) {
		return f.missing(ErrNoConvergence)
	}
	return f.ofTail(gpd.Tail{Threshold: threshold, Share: rate, Distribution: gpd.Distribution{Shape: c.Shape.Value, Scale: scale}})
}
