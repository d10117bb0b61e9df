package bubble

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"creditsheet/calc/internal/normal"
)

// chiSquareTail is the probability that a noncentral chi-square variable exceeds z.
//
// It is a Poisson mixture of central tails. The sum starts ten standard deviations
// below the Poisson mode, as weights from 0 would underflow, and runs upward, where
// the recurrence only adds and so keeps small tails accurate.
func chiSquareTail(z, freedom, noncentrality float64) float64 {
	if freedom+noncentrality > 1e7 {
		return sankaranTail(z, freedom, noncentrality)
	}
	mode := noncentrality / 2
	half := z / 2
	j := max(math.Floor(mode-10*math.Sqrt(mode)), 0)
	shape := freedom/2 + j
	logGamma, _ := math.Lgamma(shape + 1)
	tail := mathext.GammaIncRegComp(shape, half)
	gain := math.Exp(shape*math.Log(half) - half - logGamma)
	sum := 0.0
	weights := 0.0
	for weight := 1.0; j <= mode || weight > 1e-17*sum && weight > 1e-250; {
		sum += weight * tail
		weights += weight
		j++
		shape++
		weight = weight * mode / j
		tail += gain
		gain = gain * half / shape
	}
	return min(sum/weights, 1)
}

// sankaranTail is the normal approximation of Sankaran (1963) to a power of the
// variable. Its error is of the order of one over freedom + noncentrality.
func sankaranTail(z, freedom, noncentrality float64) float64 {
	mean := freedom + noncentrality
	halfVariance := freedom + 2*noncentrality
	h := 1 - 2*(mean/halfVariance)*((freedom+3*noncentrality)/halfVariance)/3
	p := halfVariance / mean / mean
	m := (h - 1) * (1 - 3*h)
	return normal.CDF((h*p*(h-1-(2-h)*m*p/2) - math.Expm1(h*math.Log(z/mean))) / (h * math.Sqrt(2*p) * (1 + m*p/2)))
}
