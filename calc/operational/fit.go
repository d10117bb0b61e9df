package operational

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"creditsheet/calc"
	"creditsheet/calc/internal/fit"
	"creditsheet/calc/internal/gpd"
	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/root"
	"creditsheet/calc/internal/valid"
)

// MinLosses is the fewest losses to which a severity is fitted.
const MinLosses = gpd.MinExcesses

// Why a severity could not be fitted.
var (
	ErrTooFew        = gpd.ErrTooFew
	ErrConstant      = gpd.ErrConstant
	ErrNoConvergence = fit.ErrNoConvergence
	// ErrNotLognormal means that the likelihood goes on rising as Mu falls, towards a Pareto distribution.
	ErrNotLognormal = errors.New("the losses above the threshold have a heavier tail than any lognormal distribution")
)

// FitOptions says which losses are fitted, and which parameters are known.
type FitOptions struct {
	Threshold float64 // no loss may be smaller

	// A parameter that is not nil is held at its value.
	Mu, Sigma, Shape, Scale *float64
}

func (o FitOptions) check(losses []float64) error {
	switch {
	case len(losses) < MinLosses:
		return ErrTooFew
	case !valid.NonNegative(o.Threshold) || !valid.Finite(losses...) || slices.Min(losses) < o.Threshold:
		return errors.New("a loss is below the threshold, or is not a number")
	case slices.Min(losses) == slices.Max(losses):
		return ErrConstant
	}
	return nil
}

// held is a parameter that a search leaves at its value.
func held(value float64) fit.Parameter { return fit.Parameter{Start: value, Low: value, High: value} }

// LognormalFit is the likeliest lognormal severity. A standard error is 0 where there is none.
type LognormalFit struct{ Mu, Sigma calc.Estimate }

// FitLognormal fits positive losses by the likelihood that is truncated at the threshold.
func FitLognormal(ctx context.Context, losses []float64, o FitOptions) (LognormalFit, error) {
	if err := o.check(losses); err != nil {
		return LognormalFit{}, err
	}
	if !valid.Positive(losses...) {
		return LognormalFit{}, errors.New("a lognormal loss must be above 0")
	}
	logs := make([]float64, len(losses))
	for i, loss := range losses {
		logs[i] = math.Log(loss)
	}
	mean, variance := stat.PopMeanVariance(logs, nil)
	// The search is in standard units, in which the logarithms have the mean 0 and the variance 1.
	sd := math.Sqrt(variance)
	likelihood := truncatedNormal{count: float64(len(logs)), cut: (math.Log(o.Threshold) - mean) / sd}
	mu, sigma, hasMaximum := likelihood.matchMoments()
	if !hasMaximum && o.Mu == nil && o.Sigma == nil {
		return LognormalFit{}, ErrNotLognormal
	}
	parameters := []fit.Parameter{{Start: mu, Low: -1e4, High: 1e4}, {Start: sigma, Low: 1e-3, High: 1e4}}
	if o.Mu != nil {
		parameters[0] = held((*o.Mu - mean) / sd)
	}
	if o.Sigma != nil {
		parameters[1] = held(*o.Sigma / sd)
	}
	best, err := fit.Minimize(ctx, likelihood.minusLog, parameters, fit.Options{Derivatives: likelihood.derivatives})
	switch {
	case ctx.Err() != nil:
		return LognormalFit{}, ctx.Err()
	case err != nil || best.Bounded():
		return LognormalFit{}, ErrNoConvergence
	}
	return LognormalFit{
		Mu:    calc.Estimate{Value: mean + sd*best.X[0], StdError: sd * best.StdError(0)},
		Sigma: calc.Estimate{Value: sd * best.X[1], StdError: sd * best.StdError(1)},
	}, nil
}

// truncatedNormal is the likelihood of a sample with the mean 0 and the variance 1, seen only above a cut.
type truncatedNormal struct{ count, cut float64 }

// hazardRate is the density of a standard normal over the probability above z.
func hazardRate(z float64) float64 {
	if z < 0 {
		return normal.PDF(z) / normal.CDF(-z)
	}
	return 1 / normal.Mills(z)
}

// matchMoments gives the maximum, at which the mean and the variance are those of the sample (Cohen 1950).
// There is none if the excess over the cut varies as much as an exponential one.
func (t truncatedNormal) matchMoments() (mu, sigma float64, ok bool) {
	const farCut, maxCut = -8, 20 // in units of sigma
	if t.cut < farCut {
		return 0, 1, true
	}
	gap := func(z float64) float64 {
		rate := hazardRate(z)
		return (1+z*rate-rate*rate)/((rate-z)*(rate-z)) - 1/(t.cut*t.cut)
	}
	z, err := root.Brent(gap, 2*farCut, maxCut, 1e-12)
	if err != nil {
		return 0, 1, false
	}
	sigma = -t.cut / (hazardRate(z) - z)
	return t.cut - z*sigma, sigma, true
}

func (t truncatedNormal) minusLog(x []float64) float64 {
	mu, sigma := x[0], x[1]
	return t.count * (math.Log(sigma) + (1+mu*mu)/(2*sigma*sigma) + normal.LogCDF((mu-t.cut)/sigma))
}

func (t truncatedNormal) derivatives(x []float64) (gradient []float64, hessian *mat.SymDense) {
	mu, sigma := x[0], x[1]
	z := max((t.cut-mu)/sigma, -40) // the hazard rate is 0 from there on
	rate := hazardRate(z)
	rateSlope := rate * (rate - z)
	mean := -mu / sigma
	meanSquare := (1 + mu*mu) / (sigma * sigma)
	gradient = []float64{t.count * (rate - mean) / sigma, t.count * (1 - meanSquare + z*rate) / sigma}
	mixed := 2*mean - rate - z*rateSlope
	hessian = mat.NewSymDense(2, []float64{1 - rateSlope, mixed, mixed, 3*meanSquare - 1 - 2*z*rate - z*z*rateSlope})
	hessian.ScaleSym(t.count/(sigma*sigma), hessian)
	return gradient, hessian
}

// ParetoFit is the likeliest GPD. A standard error is 0 where there is none.
type ParetoFit struct {
	Shape, Scale calc.Estimate
	OnBound      bool // the Shape ended on −1 or 5, so the losses do not determine it
}

// FitPareto fits a GPD to the excesses of losses over the threshold.
func FitPareto(ctx context.Context, losses []float64, o FitOptions) (ParetoFit, error) {
	if err := o.check(losses); err != nil {
		return ParetoFit{}, err
	}
	excesses := make([]float64, len(losses))
	for i, loss := range losses {
		excesses[i] = loss - o.Threshold
	}
	if o.Shape != nil || o.Scale != nil {
		return fitParetoInPart(ctx, excesses, o)
	}
	fitted, err := gpd.Fit(excesses)
	if err != nil {
		return ParetoFit{}, ErrNoConvergence
	}
	shapeError, scaleError, _ := fitted.StdErrors()
	return ParetoFit{
		Shape:   calc.Estimate{Value: fitted.Shape, StdError: shapeError},
		Scale:   calc.Estimate{Value: fitted.Scale, StdError: scaleError},
		OnBound: fitted.OnBound,
	}, nil
}

// fitParetoInPart searches in the Shape or in the logarithm of the Scale, with the other held.
func fitParetoInPart(ctx context.Context, excesses []float64, o FitOptions) (ParetoFit, error) {
	logLargest := math.Log(slices.Max(excesses))
	parameters := []fit.Parameter{{Start: 0.5, Low: gpd.MinShape, High: gpd.MaxShape}, {Start: 0.1, Low: -100, High: 10}}
	if o.Shape != nil {
		parameters[0] = held(*o.Shape)
	}
	if o.Scale != nil {
		parameters[1] = held(math.Log(*o.Scale) - logLargest)
	}
	best, err := fit.Minimize(ctx, func(x []float64) float64 {
		trial := gpd.Fitted{Excesses: excesses}
		trial.Distribution = gpd.Distribution{Shape: x[0], Scale: math.Exp(logLargest + x[1])}
		return -trial.LogLikelihood()
	}, parameters, fit.Options{})
	switch {
	case ctx.Err() != nil:
		return ParetoFit{}, ctx.Err()
	case err != nil || best.OnBound[1]:
		return ParetoFit{}, ErrNoConvergence
	}
	scale := math.Exp(logLargest + best.X[1])
	return ParetoFit{
		Shape:   calc.Estimate{Value: best.X[0], StdError: best.StdError(0)},
		Scale:   calc.Estimate{Value: scale, StdError: scale * best.StdError(1)},
		OnBound: best.OnBound[0],
	}, nil
}

// MeanExcesses gives at most limit points of the mean excess plot: some of the losses as
// thresholds, and the mean excess over each. The points lie on a line from where a GPD fits.
func MeanExcesses(losses []float64, limit int) (thresholds, excesses []float64) {
	return coordinates(gpd.MeanExcessPlot(losses, limit))
}

// QQ gives at most limit points of the QQ plot: some of the losses, and the severity's quantiles at their ranks.
func (s Severity) QQ(losses []float64, limit int) (fitted, observed []float64) {
	return coordinates(gpd.QQPlot(losses, s.Exceeded, limit))
}

func coordinates(points []gpd.Point) (x, y []float64) {
	for _, p := range points {
		x = append(x, p.X)
		y = append(y, p.Y)
	}
	return x, y
}
