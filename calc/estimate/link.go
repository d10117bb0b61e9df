package estimate

import (
	"math"

	"creditsheet/calc/internal/normal"
)

// Link is the function from the score of a mixed model to a PD.
type Link uint8

// The links.
const (
	Probit Link = iota // the normal distribution function
	Logit              // 1 / (1 + exp(−score))
)

func (l Link) pd(score float64) float64 {
	if l == Logit {
		return 1 / (1 + math.Exp(-score))
	}
	return normal.CDF(score)
}

func (l Link) score(pd float64) float64 {
	if l == Logit {
		return math.Log(pd / (1 - pd))
	}
	return normal.Quantile(pd)
}

// term gives the log-likelihood of a count at a score, and its first two derivatives.
func (l Link) term(c Count, score float64) (value, slope, bend float64) {
	if l == Probit {
		return probitTerm(c, score)
	}
	obligors := float64(c.Obligors)
	defaults := float64(c.Defaults)
	odds := math.Exp(-math.Abs(score))
	value = defaults*score - obligors*(max(score, 0)+math.Log1p(odds))
	return value, defaults - obligors*l.pd(score), -obligors * odds / ((1 + odds) * (1 + odds))
}

// meanPD is the mean of the PD at the score mu + sigma Z.
func (l Link) meanPD(mu, sigma float64) float64 {
	if l == Probit {
		return normal.CDF(mu / math.Hypot(1, sigma))
	}
	mean, _ := logitMoments(mu, sigma)
	return mean
}

// logitMoments gives the mean of the PD at mu + sigma Z and that of its square, by the trapezoid rule.
func logitMoments(mu, sigma float64) (mean, square float64) {
	const step, reach = 1.0 / 16, 10
	for z := -float64(reach); z <= reach; z += step {
		pd := Logit.pd(mu + sigma*z)
		mean += step * normal.PDF(z) * pd
		square += step * normal.PDF(z) * pd * pd
	}
	return mean, square
}

// model describes a PD at the score mu + sigma Z. figure gives the estimate of any function of the two.
func (l Link) model(figure func(func(mu, sigma float64) float64) Figure) Model {
	if l == Probit {
		return probitModel(figure)
	}
	correlation := func(mu, sigma float64) float64 {
		if sigma == 0 {
			return 0
		}
		pd, joint := logitMoments(mu, sigma)
		return (joint - pd*pd) / (pd * (1 - pd))
	}
	return Model{
		PD:                 figure(l.meanPD),
		DefaultCorrelation: figure(correlation),
		AssetCorrelation: figure(func(mu, sigma float64) float64 {
			return normal.AssetCorrelation(l.meanPD(mu, sigma), correlation(mu, sigma))
		}),
	}
}
