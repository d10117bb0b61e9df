package marketrisk

import (
	"context"
	"math"

	"creditsheet/calc"
	"creditsheet/calc/internal/fit"
)

// minClusterExceedances is the fewest exceedances to which the seven parameters are fitted.
const minClusterExceedances = 25

// Clustering is a self-exciting model of the losses above a threshold (16.12). With
//
//	v(t) = Σ exp(Delta × excess − Gamma × days since)
//
// over the earlier exceedances, new ones come at the daily rate Tau + Psi v(t). Their
// excesses are generalised Pareto, with the Shape and the scale Beta + Alpha v(t).
type Clustering struct {
	Threshold   float64
	Exceedances int

	Tau, Psi, Gamma, Delta, Shape, Beta, Alpha calc.Estimate

	LogLikelihood float64
	NextRate      float64 // of exceedances, after the last day
	Bound         Bound
}

// The places of the parameters in a search.
const (
	atTau = iota
	atPsi
	atGamma
	atDelta
	atShape
	atScale
	atScaleSlope
)

// exceedances is the losses above a threshold. Days count from 1.
type exceedances struct {
	days, excesses []float64
	lastDay        float64
}

func exceedancesOf(losses []float64, threshold float64) exceedances {
	e := exceedances{lastDay: float64(len(losses))}
	for t, loss := range losses {
		if loss > threshold {
			e.days = append(e.days, float64(t+1))
			e.excesses = append(e.excesses, loss-threshold)
		}
	}
	return e
}

// minusLogLikelihood is NaN or infinite where an excess lies beyond the end of its distribution.
func (e exceedances) minusLogLikelihood(p []float64) float64 {
	var excitement, impacts, previousDay, kernels float64
	logRatios := logSum{product: 1}
	for i, day := range e.days {
		excitement *= math.Exp(-p[atGamma] * (day - previousDay))
		scale := p[atScale] + p[atScaleSlope]*excitement
		logRatios = logRatios.add((p[atTau] + p[atPsi]*excitement) / scale)
		if p[atShape] == 0 {
			kernels += e.excesses[i] / scale
		} else {
			kernels += (1 + 1/p[atShape]) * math.Log1p(p[atShape]*e.excesses[i]/scale)
		}
		impact := math.Exp(p[atDelta] * e.excesses[i])
		excitement += impact
		impacts += impact
		previousDay = day
	}
	// Each impact decays at the rate Gamma, so the integral of v is what has decayed, over Gamma.
	remaining := excitement * math.Exp(-p[atGamma]*(e.lastDay-previousDay))
	expected := p[atTau]*e.lastDay + p[atPsi]*(impacts-remaining)/p[atGamma]
	return expected - logRatios.total() + kernels
}

// fitClustering fits the excesses in units of their mean.
func fitClustering(ctx context.Context, losses []float64, threshold float64) (Clustering, error) {
	e := exceedancesOf(losses, threshold)
	count := float64(len(e.days))
	if count < minClusterExceedances {
		return Clustering{}, ErrFewExceedances
	}
	unit := 0.0
	for _, excess := range e.excesses {
		unit += excess / count
	}
	for i := range e.excesses {
		e.excesses[i] /= unit
	}
	rate := count / e.lastDay
	best, err := fit.Minimize(ctx, e.minusLogLikelihood, []fit.Parameter{
		atTau:        {Start: rate / 2, Low: rate / 1000, High: 1},
		atPsi:        {Start: 0.02, High: 5},
		atGamma:      {Start: 0.05, Low: 1e-3, High: 5},
		atDelta:      {Start: 0.1, High: 5},
		atShape:      {Start: 0.1, Low: -0.5, High: 3},
		atScale:      {Start: 0.7, Low: 1e-3, High: 100},
		atScaleSlope: {Start: 0.05, High: 100},
	}, fit.Options{})
	if err != nil {
		return Clustering{}, fitError(ctx)
	}
	estimate := func(at int, scale float64) calc.Estimate {
		return calc.Estimate{Value: scale * best.X[at], StdError: scale * best.StdError(at)}
	}
	c := Clustering{
		Threshold: threshold, Exceedances: len(e.days), LogLikelihood: -best.Value - count*math.Log(unit),
		Tau: estimate(atTau, 1), Psi: estimate(atPsi, 1), Gamma: estimate(atGamma, 1), Delta: estimate(atDelta, 1/unit),
		Shape: estimate(atShape, 1), Beta: estimate(atScale, unit), Alpha: estimate(atScaleSlope, unit),
	}
	c.NextRate, _ = c.next(losses, threshold)
	if c.Psi.Value == 0 {
		c.Bound = NoReaction
	} else if best.Bounded() {
		c.Bound = OtherBound
	}
	return c, nil
}

// next gives the rate of exceedances and the scale of their excesses, after the last of the losses.
func (c Clustering) next(losses []float64, threshold float64) (rate, scale float64) {
	e := exceedancesOf(losses, threshold)
	excitement := 0.0
	for i, day := range e.days {
		excitement += math.Exp(c.Delta.Value*e.excesses[i] - c.Gamma.Value*(e.lastDay-day))
	}
	return c.Tau.Value + c.Psi.Value*excitement, c.Beta.Value + c.Alpha.Value*excitement
}
