// Package cir holds the closed forms and the exact transition of the square-root
// process with exponential jumps,
//
//	dX = Speed (Mean - X) dt + Volatility sqrt(X) dW + jumps.
package cir

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/calc/internal/decay"
)

// Process is the parameters, none of them negative. Any may be 0.
type Process struct {
	Mean, Speed, Volatility float64
	JumpRate, JumpMean      float64
}

// Affine gives alpha and beta in E exp(-weight * integral of X to t) =
// exp(alpha + beta X(0)), for a weight of 0 or more. Without jumps, it may
// be negative as long as Speed² + 2 weight Volatility² is positive. These are (10.69) and (10.70)
// of McNeil, Frey and Embrechts (2015), arranged so that nothing overflows at
// long times or cancels at a small Volatility.
func (p Process) Affine(weight, t float64) (alpha, beta float64) {
	variance := p.Volatility * p.Volatility
	gamma := math.Sqrt(p.Speed*p.Speed + 2*variance*weight)
	b := decay.Integral(gamma, t)
	var excess float64 // (gamma - Speed) / 2
	if gamma > 0 {
		excess = variance * weight / (gamma + p.Speed)
		alpha = -2 * p.Speed * p.Mean * weight / (gamma + p.Speed) * (t - b*logRatio(-excess*b))
	}
	if jump := p.JumpMean * weight; jump > 0 {
		alpha -= p.JumpRate * jump / (jump - excess + gamma) * (t - b*logRatio((jump-excess)*b))
	}
	return alpha, -weight * b / (1 - excess*b)
}

// Laplace gives E exp(-weight * integral of X to t) from X(0) = start. If X is a
// hazard rate, a weight of 1 gives the probability of survival.
func (p Process) Laplace(start, weight, t float64) float64 {
	alpha, beta := p.Affine(weight, t)
	return math.Exp(alpha + beta*start)
}

func logRatio(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Log1p(x) / x
}

// Step draws X a time dt after it was x, with no discretisation error.
func (p Process) Step(rng *rand.Rand, x, dt float64) float64 {
	for p.JumpRate > 0 {
		wait := rng.ExpFloat64() / p.JumpRate
		if wait >= dt {
			break
		}
		x = p.diffuse(rng, x, wait) + p.JumpMean*rng.ExpFloat64()
		dt -= wait
	}
	return p.diffuse(rng, x, dt)
}

// diffuse draws a scaled non-central chi-square (Glasserman 2004, section 3.4.1).
func (p Process) diffuse(rng *rand.Rand, x, dt float64) float64 {
	b := decay.Integral(p.Speed, dt)
	kept := x * max(1-p.Speed*b, 0)
	added := p.Mean * p.Speed * b
	scale := p.Volatility * p.Volatility * b / 4
	if scale <= 1e-12*(kept+added) { // normal to within rounding, and too large for a Poisson draw
		return kept + added + math.Sqrt(scale*(4*kept+2*added))*rng.NormFloat64()
	}
	freedom := added / scale
	centre := kept / scale
	if freedom > 1 {
		z := rng.NormFloat64() + math.Sqrt(centre)
		return scale * (z*z + chiSquare(rng, freedom-1))
	}
	if centre > 0 {
		freedom += 2 * distuv.Poisson{Lambda: centre / 2, Src: rng}.Rand()
	}
	return scale * chiSquare(rng, freedom)
}

func chiSquare(rng *rand.Rand, freedom float64) float64 {
	if freedom == 0 {
		return 0
	}
	return distuv.Gamma{Alpha: freedom / 2, Beta: 0.5, Src: rng}.Rand()
}
