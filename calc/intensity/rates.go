package intensity

import (
	"cmp"
	"errors"
	"math"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/valid"
)

// RateLinked is a hazard rate that shares a factor F with the short rate of interest
// (McNeil, Frey and Embrechts 2015, Example 10.24):
//
//	hazard rate = Own + HazardLoading F
//	short rate  = RateLoading F + a part that is independent of both, and fits the risk-free curve
//
// F is a CIR process without jumps. The independent part of the short rate drops out of every price.
type RateLinked struct {
	Own, Factor                Process
	HazardLoading, RateLoading float64
}

// ErrRatesExplode means that a negative RateLoading is so large that a long risk-free bond would be worth without limit.
var ErrRatesExplode = errors.New("the square of the factor's speed must be above -2 x the rate loading x the square of its volatility")

// Check reports parameters that the model cannot have.
func (l RateLinked) Check() error {
	f := l.Factor
	switch {
	case f.Kind != CIR || f.JumpRate*f.JumpMean > 0:
		return errors.New("the factor must be a CIR process without jumps")
	case !valid.NonNegative(l.HazardLoading) || !valid.Finite(l.RateLoading):
		return errors.New("the loadings must be finite, and that of the hazard rate 0 or more")
	case l.RateLoading < 0 && f.Volatility > 0 && f.Speed*f.Speed+2*l.RateLoading*f.Volatility*f.Volatility <= 0:
		return ErrRatesExplode
	}
	return cmp.Or(l.Own.Check(), f.Check())
}

// factorYield gives −log E exp(−weight × the integral of F to t), over the weight.
func (l RateLinked) factorYield(weight, t float64) float64 {
	if math.Abs(weight) < 1e-12 {
		weight = 1e-12
	}
	alpha, beta := l.Factor.squareRoot().Affine(weight, t)
	return -(alpha + beta*l.Factor.Start) / weight
}

// withOwn gives the curve of the Own hazard rate at a weight, plus a cumulative hazard from the factor.
func (l RateLinked) withOwn(weight, years float64, fromFactor func(t float64) float64) (curve.Hazard, error) {
	if err := l.Check(); err != nil {
		return curve.Hazard{}, err
	}
	own, err := l.Own.Hazard(weight, years)
	if err != nil {
		return curve.Hazard{}, err
	}
	times := nodes(years)
	rates := make([]float64, len(times))
	before := 0.0
	for i, t := range times {
		cumulative := own.Cumulative(t) + fromFactor(t)
		if cumulative < before-1e-12*(1+before) {
			return curve.Hazard{}, errSurvivalRises
		}
		rates[i] = max(cumulative-before, 0) * nodesPerYear
		before = cumulative
	}
	return curve.FromHazardRates(times, rates)
}

// Survival gives the curve of the probability of survival, which interest rates do not affect.
func (l RateLinked) Survival(years float64) (curve.Hazard, error) {
	return l.withOwn(1, years, func(t float64) float64 { return l.HazardLoading * l.factorYield(l.HazardLoading, t) })
}

// Forward is Process.Hazard under the forward measure. With the risk-free curve, it prices payments on fixed
// dates: bonds under recovery of treasury at a weight of 1, and of market value at the loss given default.
func (l RateLinked) Forward(weight, years float64) (curve.Hazard, error) {
	both := weight*l.HazardLoading + l.RateLoading
	return l.withOwn(weight, years, func(t float64) float64 {
		return (both*l.factorYield(both, t) - l.RateLoading*l.factorYield(l.RateLoading, t)) / weight
	})
}

// AtDefault gives the curve that, with Discount, prices both payments on survival and payments at
// default: CDS, and bonds under recovery of face value. Its rate is E[hazard rate × X] / E[X],
// where X is the exponential of minus the integrals of the short rate and the hazard rate.
func (l RateLinked) AtDefault(years float64) (curve.Hazard, error) {
	return l.withOwn(1, years, func(t float64) float64 { return l.HazardLoading * l.factorYield(l.HazardLoading+l.RateLoading, t) })
}

// Discount gives the curve that goes with AtDefault: E[X] is the product of its factor and that curve's survival.
func (l RateLinked) Discount(riskFree curve.Discount, years float64) (curve.Discount, error) {
	if err := l.Check(); err != nil {
		return curve.Discount{}, err
	}
	if !(years > 0 && years <= 200) {
		return curve.Discount{}, errors.New("the years must be above 0 and up to 200")
	}
	var times, zeroRates []float64
	for t := 0.0; t < years; {
		_, knot := riskFree.Forward(t)
		t = min(knot, math.Floor(t*nodesPerYear+1.5)/nodesPerYear)
		added := l.RateLoading * (l.factorYield(l.HazardLoading+l.RateLoading, t) - l.factorYield(l.RateLoading, t))
		times = append(times, t)
		zeroRates = append(zeroRates, riskFree.Zero(t)+added/t)
	}
	return curve.FromZeroRates(times, zeroRates)
}
