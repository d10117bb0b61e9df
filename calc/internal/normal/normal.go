// Package normal is the standard normal distribution in one and two dimensions,
// accurate far into the tails.
package normal

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"creditsheet/calc/internal/legendre"
)

// PDF is the density.
func PDF(x float64) float64 { return math.Exp(-x*x/2) / (math.Sqrt2 * math.SqrtPi) }

// CDF is the distribution function.
func CDF(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }

// Mills is the tail beyond x >= 0 over the density at x. Far out, where
// both underflow, it is Laplace's continued fraction.
func Mills(x float64) float64 {
	if x < 10 {
		return CDF(-x) / PDF(x)
	}
	fraction := x
	for k := 20.0; k > 0; k-- {
		fraction = x + k/fraction
	}
	return 1 / fraction
}

// LogCDF is the logarithm of CDF, also where CDF underflows.
func LogCDF(x float64) float64 {
	switch {
	case x > 0:
		return math.Log1p(-CDF(-x))
	case x > -35:
		return math.Log(CDF(x))
	}
	return -x*x/2 + math.Log(Mills(-x)/(math.Sqrt2*math.SqrtPi))
}

// Quantile is the inverse of CDF: infinite at 0 and 1, and NaN outside them.
func Quantile(p float64) float64 {
	if !(p >= 0 && p <= 1) {
		return math.NaN()
	}
	return mathext.NormalQuantile(p)
}

var legendreNodes, legendreWeights = legendre.Rule(20)

// Bivariate is P(X <= a, Y <= b) for standard normals with correlation rho.
//
// It integrates Plackett's identity over the angle whose cosine is the
// correlation. As that nears 1 the integrand gains a thin layer at angle 0, so
// the Gauss-Legendre panels shrink towards it.
func Bivariate(a, b, rho float64) float64 {
	pa := CDF(a)
	pb := CDF(b)
	lowest := max(pa+pb-1, 0)
	highest := min(pa, pb)
	switch {
	case rho == 0 || math.IsInf(a, 0) || math.IsInf(b, 0):
		return pa * pb
	case rho >= 1:
		return highest
	case rho <= -1:
		return lowest
	}
	sign := math.Copysign(1, rho)
	b *= sign
	sum := 0.0
	for from := math.Acos(math.Abs(rho)); from < math.Pi/2; from *= 2 {
		width := min(from, math.Pi/2-from)
		for i, x := range legendreNodes {
			sin, cos := math.Sincos(from + width*x)
			sum += width * legendreWeights[i] * math.Exp(-(a-b)*(a-b)/(2*sin*sin)-a*b/(1+cos))
		}
	}
	return min(max(pa*pb+sign*sum/(2*math.Pi), lowest), highest)
}
