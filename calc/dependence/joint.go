package dependence

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"creditsheet/calc"
	"creditsheet/calc/internal/fit"
	"creditsheet/calc/internal/gpd"
	"creditsheet/calc/internal/valid"
)

// MinExceedances is the fewest falls beyond its threshold that each name of a JointTail needs.
const MinExceedances = gpd.MinExcesses

// Margin is the tail of one name's falls: above the Threshold u, the distribution
// function is 1 − Share × (1 + Shape (x − u)/Scale)^(−1/Shape).
type Margin struct {
	Threshold           float64
	Share, Shape, Scale calc.Estimate
}

// JointTail is two margins joined by Gumbel's copula, C = exp(−((−ln F₁)^θ + (−ln F₂)^θ)^(1/θ)).
type JointTail struct {
	Margins       [2]Margin
	Theta         calc.Estimate // 1 is independence
	LogLikelihood float64
	OnBound       bool
}

// Probability is that of both falls passing their stresses in one period: 1 − F₁ − F₂ + C(F₁, F₂).
// A stress must not be below its Threshold.
func (j JointTail) Probability(stresses [2]float64) float64 {
	var tails, logs [2]float64
	for i, m := range j.Margins {
		tails[i] = m.Share.Value * gpd.Distribution{Shape: m.Shape.Value, Scale: m.Scale.Value}.Survival(stresses[i]-m.Threshold)
		logs[i] = -math.Log1p(-tails[i])
	}
	if min(tails[0], tails[1]) == 0 {
		return 0
	}
	return max(tails[0]+tails[1]+math.Expm1(-norm(logs, j.Theta.Value)), tails[0]*tails[1])
}

// norm is (x₁^θ + x₂^θ)^(1/θ), without underflow.
func norm(x [2]float64, theta float64) float64 {
	larger := max(x[0], x[1])
	return larger * math.Exp(math.Log1p(math.Pow(min(x[0], x[1])/larger, theta))/theta)
}

// The places of the parameters in a search. Those of the second margin follow those of the first.
const (
	atShare = iota
	atShape
	atScale
	perMargin
	atTheta = 2 * perMargin
)

// censored is a pair of series, in which a fall that does not pass its threshold is known only for that.
type censored struct {
	excesses [][2]float64 // on the dates with an exceedance, in units of each name's mean excess; 0 for none
	calm     float64      // dates with no exceedance
}

// FitJointTail maximises the censored likelihood (16.28) over all seven parameters.
// falls are minus the returns, by name and then by date, with no gaps.
func FitJointTail(ctx context.Context, falls [2][]float64, thresholds [2]float64) (JointTail, error) {
	if len(falls[0]) != len(falls[1]) || !valid.Finite(slices.Concat(falls[0], falls[1], thresholds[:])...) {
		return JointTail{}, errors.New("the series must be of one length, and hold only finite numbers")
	}
	var parameters []fit.Parameter
	var units [2]float64
	logJacobian := 0.0
	for i, series := range falls {
		beyond := slices.DeleteFunc(slices.Clone(series), func(fall float64) bool { return fall <= thresholds[i] })
		if len(beyond) < MinExceedances || len(beyond) == len(series) {
			return JointTail{}, ErrTooFew
		}
		if slices.Min(beyond) == slices.Max(beyond) {
			return JointTail{}, SeriesError{Index: i, Like: -1}
		}
		units[i] = stat.Mean(beyond, nil) - thresholds[i]
		logJacobian += float64(len(beyond)) * math.Log(units[i])
		parameters = append(parameters, []fit.Parameter{
			atShare: {Start: float64(len(beyond)) / float64(len(series)), Low: 1e-9, High: 1 - 1e-9},
			atShape: {Start: 0.1, Low: -0.5, High: 5},
			atScale: {Start: 0.9, Low: 1e-6, High: 100},
		}...)
	}
	var data censored
	for t := range falls[0] {
		excess := [2]float64{max(falls[0][t]-thresholds[0], 0) / units[0], max(falls[1][t]-thresholds[1], 0) / units[1]}
		if excess == [2]float64{} {
			data.calm++
		} else {
			data.excesses = append(data.excesses, excess)
		}
	}
	best, err := fit.Minimize(ctx, data.minusLogLikelihood, append(parameters, fit.Parameter{Start: 1.5, Low: 1, High: 50}), fit.Options{})
	if err != nil {
		return JointTail{}, fitError(ctx)
	}
	estimate := func(at int, unit float64) calc.Estimate {
		return calc.Estimate{Value: unit * best.X[at], StdError: unit * best.StdError(at)}
	}
	j := JointTail{Theta: estimate(atTheta, 1), LogLikelihood: -best.Value - logJacobian, OnBound: best.Bounded()}
	for i := range j.Margins {
		first := i * perMargin
		j.Margins[i] = Margin{Threshold: thresholds[i], Share: estimate(first+atShare, 1), Shape: estimate(first+atShape, 1), Scale: estimate(first+atScale, units[i])}
	}
	return j, nil
}

// minusLogLikelihood differentiates C in each margin that passes its threshold. With x = −ln F and A = norm(x),
// one derivative multiplies C by (x/A)^(θ−1) f/F, where f is the margin's density. The second adds the factor 1 + (θ − 1)/A.
func (c censored) minusLogLikelihood(p []float64) float64 {
	theta := p[atTheta]
	atThresholds := [2]float64{-math.Log1p(-p[atShare]), -math.Log1p(-p[perMargin+atShare])}
	sum := -c.calm * norm(atThresholds, theta)
	for _, excess := range c.excesses {
		x := atThresholds
		for i, y := range excess {
			if y > 0 {
				margin := p[i*perMargin:]
				hazard := gpd.Distribution{Shape: margin[atShape], Scale: margin[atScale]}.Hazard(y)
				x[i] = -math.Log1p(-margin[atShare] * math.Exp(-hazard))
				sum += math.Log(margin[atShare]/margin[atScale]) - (1+margin[atShape])*hazard + x[i]
			}
		}
		joint := norm(x, theta)
		sum -= joint
		for i, y := range excess {
			if y > 0 {
				sum += (theta - 1) * math.Log(x[i]/joint)
			}
		}
		if min(excess[0], excess[1]) > 0 {
			sum += math.Log1p((theta - 1) / joint)
		}
	}
	return -sum
}
