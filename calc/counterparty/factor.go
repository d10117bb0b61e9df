package counterparty

import (
	"errors"
	"math"

	"creditsheet/calc/internal/adaptive"
	"creditsheet/calc/internal/cir"
	"creditsheet/calc/internal/decay"
	"creditsheet/calc/internal/valid"
)

// CommonFactor is a model in which each hazard rate is a constant plus a loading
// times one CIR process, dX = Speed (Mean - X) dt + Volatility sqrt(X) dW (17.33).
type CommonFactor struct {
	Start, Mean, Speed, Volatility float64
	Constants, Loadings            Parties
}

func (m CommonFactor) check() error {
	if !valid.NonNegative(m.Start, m.Mean, m.Speed, m.Volatility) || !m.Constants.nonNegative() || !m.Loadings.nonNegative() {
		return errors.New("no parameter of the factor, constant or loading can be negative")
	}
	return nil
}

func (m CommonFactor) process() cir.Process {
	return cir.Process{Mean: m.Mean, Speed: m.Speed, Volatility: m.Volatility}
}

func (m CommonFactor) survivalOf(constant, loading, t float64) float64 {
	return math.Exp(-constant*t) * m.process().Laplace(m.Start, loading, t)
}

func (m CommonFactor) survival(t float64) float64 {
	return m.survivalOf(m.Constants.Reference, m.Loadings.Reference, t)
}

func (m CommonFactor) defaultTime(constant, loading, t float64) defaultTime {
	survival := m.survivalOf(constant, loading, t)
	return defaultTime{survival, survival * (constant + loading*m.givenSurvival(loading, t).mean())}
}

func (m CommonFactor) losses(r remainder) adaptive.Four {
	c := m.Constants
	w := m.Loadings
	t := r.now
	valueAt := r.affine(func(span float64) (alpha, beta float64) {
		alpha, beta = m.process().Affine(w.Reference, span)
		return alpha - c.Reference*span, beta
	})
	exposures := func(x float64) adaptive.Four {
		v := valueAt(x)
		up := r.buyerLoses(v, v)
		down := r.sellerLoses(v, v)
		return adaptive.Four{(c.Seller + w.Seller*x) * up, (c.Buyer + w.Buyer*x) * down, up, down}
	}
	var rates, alone adaptive.Four
	rates.AddScaled(m.survivalOf(c.sum(), w.sum(), t), m.givenSurvival(w.sum(), t).expect(exposures))
	alone.AddScaled(m.survival(t), m.givenSurvival(w.Reference, t).expect(exposures))
	rates[2], rates[3] = independentLossRates(alone[2], alone[3], m.defaultTime(c.Buyer, w.Buyer, t), m.defaultTime(c.Seller, w.Seller, t))
	return rates
}

// givenSurvival gives the distribution of X at t, given no default at a hazard rate of loading
// times X. A CIR short rate has the same distribution under the forward measure.
func (m CommonFactor) givenSurvival(loading, t float64) chiSquare {
	variance := m.Volatility * m.Volatility
	gamma := math.Sqrt(m.Speed*m.Speed + 2*loading*variance)
	b := decay.Integral(gamma, t)
	left := math.Exp(-gamma * t)
	d := 2*left + (m.Speed+gamma)*b
	return chiSquare{variance * b / (2 * d), 2 * m.Speed * m.Mean * b / d, 4 * left * m.Start / (d * d)}
}
