package copula

import (
	"math"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/root"
)

// The limits of a skewed t copula. Beyond them, its thresholds hang on events too rare to integrate over.
const (
	MinSkewedFreedom = 3
	MaxSkew          = 2
)

// skewedStudent is the distribution of skew W + √W X, where X is standard normal and
// W is nu over a chi-square (McNeil, Frey and Embrechts 2015, Example 11.3).
type skewedStudent struct{ nu, skew float64 }

// cdf is the mean of N(x s − skew/s) over s = 1/√W, by the trapezoid rule in ln s².
// The step resolves both the density and the rise of N, whose slope is √|x skew|.
func (d skewedStudent) cdf(x float64) float64 {
	mixing := logGamma{d.nu / 2, 1}
	step := min(0.3, 0.5/math.Sqrt(mixing.shape), max(0.5/math.Sqrt(math.Abs(x*d.skew)), 0.002))
	var sum, total float64
	for _, side := range [2]struct{ first, onward float64 }{{0, 1}, {-1, -1}} {
		density := 1.0
		for k := side.first; density > 1e-18; k += side.onward {
			density = mixing.density(k * step)
			scale := math.Exp(k * step / 2)
			sum += density * normal.CDF(x*scale-d.skew/scale)
			total += density
		}
	}
	return sum / total
}

// quantile works in the tail that keeps the digits. It is infinite for a probability too small to be resolved.
func (d skewedStudent) quantile(p float64) float64 {
	if p > 0.5 {
		return -skewedStudent{d.nu, -d.skew}.lowerQuantile(1 - p)
	}
	return d.lowerQuantile(p)
}

func (d skewedStudent) lowerQuantile(p float64) float64 {
	gap := func(u float64) float64 { return math.Log((d.cdf(math.Sinh(u)) + 1e-300) / p) }
	start := math.Asinh(normal.Quantile(p) + d.skew)
	direction := -math.Copysign(1, gap(start))
	distance, err := root.Above(func(by float64) float64 { return gap(start + direction*by) }, 0, 0.5, 40, 1e-12)
	if err != nil {
		return math.Inf(-1)
	}
	return math.Sinh(start + direction*distance)
}

// scaleReach gives the furthest end of a panel from x, the logarithm of Scale². Under a skew, each
// group's PD changes fastest where the two terms of its centre are of one size, and may even turn there.
func (m *Model) scaleReach(x float64) float64 {
	end := x + 5
	for _, g := range m.groups {
		if g.drift == 0 || math.IsInf(g.offset, 0) {
			continue
		}
		balance := math.Log(math.Abs(g.drift / g.offset))
		width := min(6*math.Hypot(1, g.slope)/math.Sqrt(math.Abs(g.drift*g.offset)), 2)
		end = min(end, x+min(max(width, math.Abs(x-balance)/2), 2))
	}
	return end
}
