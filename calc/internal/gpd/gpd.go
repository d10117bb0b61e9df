// Package gpd is the generalised Pareto distribution (GPD) of the excesses over a threshold: its
// fit by maximum likelihood, the VaR and ES of the fitted tail, and the points of the two charts
// that check it (McNeil, Frey and Embrechts 2015, section 5.2).
package gpd

import "math"

// Distribution is that of an excess y ≥ 0, with the survival function (1 + Shape y / Scale)^(−1/Shape).
// A Shape of 0 is the exponential distribution, and a negative Shape has an upper end.
type Distribution struct{ Shape, Scale float64 }

// Hazard is minus the logarithm of Survival.
func (d Distribution) Hazard(y float64) float64 {
	z := max(y, 0) / d.Scale
	switch {
	case d.Shape == 0:
		return z
	case d.Shape*z <= -1:
		return math.Inf(1)
	}
	return math.Log1p(d.Shape*z) / d.Shape
}

// Survival is the probability of an excess above y.
func (d Distribution) Survival(y float64) float64 { return math.Exp(-d.Hazard(y)) }

// Exceeded is the inverse of Survival: the excess that is passed with the given probability.
func (d Distribution) Exceeded(probability float64) float64 {
	if d.Shape == 0 {
		return -d.Scale * math.Log(probability)
	}
	return d.Scale * math.Expm1(-d.Shape*math.Log(probability)) / d.Shape
}

// LogDensity is −Inf outside the range of the distribution.
func (d Distribution) LogDensity(y float64) float64 {
	if y < 0 || d.Shape*y < -d.Scale {
		return math.Inf(-1)
	}
	if d.Shape == -1 { // uniform
		return -math.Log(d.Scale)
	}
	return -math.Log(d.Scale) - (1+d.Shape)*d.Hazard(y)
}

// MeanExcess is the mean of Y − y given that Y exceeds y. It is +Inf for a Shape of 1 or more.
func (d Distribution) MeanExcess(y float64) float64 {
	if d.Shape >= 1 {
		return math.Inf(1)
	}
	return (d.Scale + d.Shape*y) / (1 - d.Shape)
}

// Tail is the upper end of a loss distribution: a Share of all losses exceeds the
// Threshold, and their excesses follow the Distribution.
type Tail struct {
	Threshold, Share float64
	Distribution
}

// Covers reports whether VaR at a level lies in the tail. VaR and ES mean nothing otherwise.
func (t Tail) Covers(level float64) bool { return 1-level <= t.Share*(1+1e-9) }

// VaR is the value at risk, Threshold + Scale/Shape × (((1 − level)/Share)^(−Shape) − 1).
func (t Tail) VaR(level float64) float64 { return t.Threshold + t.Exceeded((1-level)/t.Share) }

// ES is the expected shortfall. It is +Inf for a Shape of 1 or more.
func (t Tail) ES(level float64) float64 {
	valueAtRisk := t.VaR(level)
	return valueAtRisk + t.MeanExcess(valueAtRisk-t.Threshold)
}
