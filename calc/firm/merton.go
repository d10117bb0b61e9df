// Package firm has the structural models of one firm: it defaults when its assets,
// a geometric Brownian motion, fall short of its debt. Times are years, and rates
// are continuously compounded.
package firm

import (
	"math"

	"creditsheet/calc/internal/normal"
)

// Firm is a firm with one zero-coupon debt. All fields but Drift must be positive.
type Firm struct {
	Assets     float64
	Volatility float64 // of the assets
	Debt       float64 // the face value, and the default point

	// Drift is the expected growth rate of the assets. With the real-world rate, the PDs and
	// LGD are real-world; with the risk-free rate they are risk-neutral.
	Drift float64
}

// RiskNeutral gives the same firm with assets that grow at the risk-free rate.
func (f Firm) RiskNeutral(rate float64) Firm {
	f.Drift = rate
	return f
}

// logDrift is the growth rate of the logarithm of the assets.
func (f Firm) logDrift() float64 { return f.Drift - f.Volatility*f.Volatility/2 }

// Distance is the distance to default: the standard deviations by which the
// logarithm of the assets at the horizon is expected to exceed the logarithm of the debt.
func (f Firm) Distance(years float64) float64 {
	return (math.Log(f.Assets/f.Debt) + f.logDrift()*years) / (f.Volatility * math.Sqrt(years))
}

// PD is the probability that the assets are below the debt at the horizon (Merton 1974).
func (f Firm) PD(years float64) float64 { return normal.CDF(-f.Distance(years)) }

// FirstPassagePD is the probability that the assets touch the debt at any time up
// to the horizon (Black and Cox 1976, with a flat barrier).
func (f Firm) FirstPassagePD(years float64) float64 {
	y := math.Log(f.Assets / f.Debt)
	if y <= 0 {
		return 1
	}
	distance := f.Distance(years)
	mirrored := 2*y/(f.Volatility*math.Sqrt(years)) - distance
	if mirrored > 0 { // the reflection's factor may overflow, so it is merged with the density
		return min(normal.CDF(-distance)+normal.PDF(distance)*normal.Mills(mirrored), 1)
	}
	return min(normal.CDF(-distance)+math.Exp(-2*f.logDrift()*y/(f.Volatility*f.Volatility))*normal.CDF(-mirrored), 1)
}

// LGD gives the mean and standard deviation of the share of the debt that the
// assets fail to cover, given default at the horizon.
func (f Firm) LGD(years float64) (mean, sd float64) {
	distance := f.Distance(years)
	s := f.Volatility * math.Sqrt(years)
	first := recoveryMoment(distance, s)
	second := recoveryMoment(distance, 2*s)
	return 1 - first, math.Sqrt(max(second-first*first, 0))
}

// VaR is the quantile, at a level such as 0.99, of the share of the debt that is lost at the horizon.
func (f Firm) VaR(years, level float64) float64 {
	return max(-math.Expm1(f.Volatility*math.Sqrt(years)*(f.Distance(years)-normal.Quantile(level))), 0)
}

// recoveryMoment is E[exp(s (Z + distance)) | Z < -distance] for a standard normal Z.
func recoveryMoment(distance, s float64) float64 {
	switch {
	case distance > 0:
		return normal.Mills(distance+s) / normal.Mills(distance)
	case distance+s > 0:
		return normal.PDF(distance) * normal.Mills(distance+s) / normal.CDF(-distance)
	}
	return math.Exp(s*distance+s*s/2) * normal.CDF(-distance-s) / normal.CDF(-distance)
}

// Claims are the present values of the two claims on the assets, which add up to them.
type Claims struct {
	Equity           float64
	Debt             float64
	Spread           float64 // of the debt's yield over the risk-free yield
	EquityVolatility float64 // under a constant rate
}

// Claims values the equity as a call on the assets, struck at the debt (Merton 1974).
func (f Firm) Claims(rate, years float64) Claims {
	return f.claims(math.Exp(-rate*years), f.Volatility*math.Sqrt(years), years)
}

// claims takes the discount factor, and the standard deviation of the logarithm of
// the forward value of the assets.
func (f Firm) claims(discount, s, years float64) Claims {
	riskFree := f.Debt * discount
	d1 := math.Log(f.Assets/riskFree)/s + s/2
	d2 := d1 - s
	equityShare := 1 - recoveryMoment(-d1, s) // of Assets N(d1)
	c := Claims{
		Equity:           f.Assets * normal.CDF(d1) * equityShare,
		Debt:             f.Assets*normal.CDF(-d1) + riskFree*normal.CDF(d2),
		EquityVolatility: f.Volatility / equityShare,
	}
	if loss := normal.CDF(-d2) * (1 - recoveryMoment(d2, s)); loss < 0.5 {
		c.Spread = -math.Log1p(-loss) / years // keeps the digits of a tiny spread
	} else {
		c.Spread = -math.Log(c.Debt/riskFree) / years
	}
	return c
}
