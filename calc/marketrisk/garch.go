package marketrisk

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"creditsheet/calc"
	"creditsheet/calc/internal/fit"
	"creditsheet/calc/internal/valid"
)

// The bounds of a GARCH fit.
const (
	maxPersistence = 0.9999 // of Alpha + Beta
	minOmega       = 1e-8   // as a share of the sample variance
	minDegrees     = 2.05
	maxDegrees     = 200
)

// GARCH is a GARCH(1,1) model of a series x, fitted by maximum likelihood:
//
//	e(t) = x(t) − Mu,  h(t) = Omega + Alpha e(t−1)² + Beta h(t−1)
//
// e(t)/√h(t) is standard normal, or Student's t scaled to a variance of 1. Before the
// sample, e² and h both equal the mean of e², as in Fiorentini, Calzolari and Panattoni (1996).
type GARCH struct {
	Mu, Omega, Alpha, Beta calc.Estimate
	DegreesOfFreedom       calc.Estimate // 0 for normal innovations
	LogLikelihood          float64
	NextVolatility         float64 // √h for the day after the sample
	Bound                  Bound
}

// Bound says on which bound of its parameters a fit ended.
type Bound uint8

// The bounds. Where a fit is on several, the first of them is named.
const (
	Interior     Bound = iota
	NoReaction         // Alpha is 0, or Psi of the self-exciting model: a large move changes nothing
	Integrated         // Alpha + Beta is 0.9999
	HeaviestTail       // the degrees of freedom are 2.05
	NormalTail         // the degrees of freedom are 200
	NoMemory           // Beta is 0
	OtherBound
)

// FitGARCH fits a model with normal innovations, or with t innovations if student is set.
// It takes Newton steps with the exact gradient and Hessian, on the standardised series.
// The standard errors are those of the inverse Hessian, and are 0 for a fit on a bound.
func FitGARCH(ctx context.Context, series []float64, student bool) (GARCH, error) {
	switch {
	case !valid.Finite(series...):
		return GARCH{}, errNotFinite
	case len(series) < MinFitDays:
		return GARCH{}, ErrTooShort
	case isConstant(series):
		return GARCH{}, ErrConstant
	}
	mean, sd := stat.PopMeanStdDev(series, nil)
	likelihood := garchLikelihood{series: make([]float64, len(series)), student: student}
	for t, x := range series {
		likelihood.series[t] = (x - mean) / sd
	}
	best, err := likelihood.maximise(ctx)
	if err != nil {
		return GARCH{}, fitError(ctx)
	}
	g := GARCH{Bound: garchBound(best), LogLikelihood: -best.Value - float64(len(series))*math.Log(sd)}
	estimate := func(of func(garchParameters) float64) calc.Estimate {
		at := func(point []float64) float64 { return of(parametersAt(point)) }
		if g.Bound != Interior {
			return calc.Estimate{Value: at(best.X)}
		}
		return calc.Estimate{Value: at(best.X), StdError: best.StdErrorOf(at)}
	}
	g.Mu = estimate(func(p garchParameters) float64 { return mean + sd*p.mu })
	g.Omega = estimate(func(p garchParameters) float64 { return sd * sd * p.omega })
	g.Alpha = estimate(func(p garchParameters) float64 { return p.alpha })
	g.Beta = estimate(func(p garchParameters) float64 { return p.beta })
	g.DegreesOfFreedom = estimate(func(p garchParameters) float64 { return p.nu })
	g.NextVolatility = g.filter(series, nil)
	return g, nil
}

// isConstant reports whether a series varies by no more than rounding.
func isConstant(series []float64) bool {
	low := slices.Min(series)
	high := slices.Max(series)
	return high-low <= 1e-9*max(math.Abs(low), math.Abs(high))
}

// fitError says why a search failed.
func fitError(ctx context.Context) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return ErrNoConvergence
}

func garchBound(best fit.Result) Bound {
	p := parametersAt(best.X)
	hasTailOnBound := len(best.X) > atInverseDegrees && best.OnBound[atInverseDegrees]
	switch {
	case p.alpha == 0:
		return NoReaction
	case best.OnBound[atPersistence]:
		return Integrated
	case hasTailOnBound && p.nu < 3:
		return HeaviestTail
	case hasTailOnBound:
		return NormalTail
	case p.beta == 0:
		return NoMemory
	case best.Bounded():
		return OtherBound
	}
	return Interior
}

// filter runs the model over a series, and gives the volatility of the next day.
// It writes each day's e/√h to residuals, unless that is nil.
func (g GARCH) filter(series, residuals []float64) float64 {
	mu := g.Mu.Value
	omega := g.Omega.Value
	alpha := g.Alpha.Value
	beta := g.Beta.Value
	variance := g.firstVariance(series)
	for t, x := range series {
		e := x - mu
		if residuals != nil {
			residuals[t] = e / math.Sqrt(variance)
		}
		variance = omega + alpha*e*e + beta*variance
	}
	return math.Sqrt(variance)
}

// Volatilities gives each day's √h, as forecast the day before.
func (g GARCH) Volatilities(series []float64) []float64 {
	volatilities := make([]float64, len(series))
	variance := g.firstVariance(series)
	for t, x := range series {
		volatilities[t] = math.Sqrt(variance)
		e := x - g.Mu.Value
		variance = g.Omega.Value + g.Alpha.Value*e*e + g.Beta.Value*variance
	}
	return volatilities
}

func (g GARCH) firstVariance(series []float64) float64 {
	mu := g.Mu.Value
	squares := 0.0
	for _, x := range series {
		squares += (x - mu) * (x - mu)
	}
	return g.Omega.Value + (g.Alpha.Value+g.Beta.Value)*squares/float64(len(series))
}
