// Package intensity gives survival curves and paths of a hazard rate that moves at
// random, and fits such a process to CDS spreads.
package intensity

import (
	"errors"
	"math"
	"math/rand/v2"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/cir"
	"creditsheet/calc/internal/decay"
)

// Kind says how the noise of a process depends on its level X.
type Kind int

// The kinds of process.
const (
	CIR       Kind = iota // Volatility sqrt(X) dW; the only kind that may jump
	OU                    // Volatility dW; X is not floored, so it can be negative
	Lognormal             // Volatility X dW
)

// Process is a hazard rate X with dX = Speed (Mean - X) dt + noise + jumps. The
// jumps come at JumpRate a year, and their sizes are exponential.
type Process struct {
	Kind                           Kind
	Start, Mean, Speed, Volatility float64
	JumpRate, JumpMean             float64
}

// errSurvivalRises means that an OU process is so often negative that it gives no
// survival curve. See Reach.
var errSurvivalRises = errors.New("the probability of survival would rise with time")

// Check reports parameters that the process cannot have.
func (p Process) Check() error {
	for _, x := range [...]float64{p.Start, p.Mean, p.Speed, p.Volatility, p.JumpRate, p.JumpMean} {
		if !(x >= 0 && x <= 100) {
			return errors.New("each parameter of an intensity must be from 0 to 100")
		}
	}
	switch {
	case p.Kind < CIR || p.Kind > Lognormal:
		return errors.New("unknown kind of process")
	case p.Kind != CIR && p.JumpRate*p.JumpMean > 0:
		return errors.New("only a CIR process can jump")
	}
	return nil
}

// nodesPerYear puts a node at the end of each month. Between nodes a survival
// curve is off by 1e-7 for each point a year by which its hazard rate changes.
const nodesPerYear = 120

// Hazard gives, for that many years, the deterministic curve h for which
// exp(-weight * integral of h) is E exp(-weight * integral of X). With a weight of
// 1 it has the survival of the process. With the loss given default as the weight,
// it prices bonds under recovery of market value (Duffie and Singleton 1999).
func (p Process) Hazard(weight, years float64) (curve.Hazard, error) {
	if err := p.Check(); err != nil {
		return curve.Hazard{}, err
	} else if !(weight > 0 && weight <= 1 && years > 0 && years <= 200) {
		return curve.Hazard{}, errors.New("the weight must be above 0 and up to 1, and the years above 0 and up to 200")
	} else if p.Reach() < years {
		return curve.Hazard{}, errSurvivalRises
	}
	return p.hazardAt(weight, nodes(years))
}

// nodes gives the times of a curve that runs for that many years.
func nodes(years float64) []float64 {
	times := make([]float64, int(math.Ceil(years*nodesPerYear)))
	for i := range times {
		times[i] = float64(i+1) / nodesPerYear
	}
	return times
}

// hazardAt gives the curve that is exact at the ascending times.
func (p Process) hazardAt(weight float64, times []float64) (curve.Hazard, error) {
	exponent := p.exponent(weight, times[len(times)-1])
	rates := make([]float64, len(times))
	from, before := 0.0, 0.0
	for i, t := range times {
		now := max(exponent(t), before) // against rounding, where the rate is 0
		rates[i] = (now - before) / (t - from) / weight
		from = t
		before = now
	}
	return curve.FromHazardRates(times, rates)
}

// exponent gives -log E exp(-weight * integral of X to t), for t up to years.
func (p Process) exponent(weight, years float64) func(t float64) float64 {
	switch p.Kind {
	case Lognormal:
		return p.lognormalExponent(weight, years)
	case OU:
		return func(t float64) float64 {
			_, variance := decay.Nested(p.Speed, t)
			return weight*(p.Mean*t+(p.Start-p.Mean)*decay.Integral(p.Speed, t)) - weight*weight*p.Volatility*p.Volatility*variance/2
		}
	}
	return func(t float64) float64 {
		alpha, beta := p.squareRoot().Affine(weight, t)
		return -alpha - beta*p.Start
	}
}

func (p Process) squareRoot() cir.Process {
	return cir.Process{Mean: p.Mean, Speed: p.Speed, Volatility: p.Volatility, JumpRate: p.JumpRate, JumpMean: p.JumpMean}
}

// Reach gives the time up to which survival falls. It is infinite but for an OU
// process whose Volatility is large beside its Mean and Speed.
func (p Process) Reach() float64 {
	if p.Kind != OU || p.Volatility == 0 {
		return math.Inf(1)
	}
	// With b = (1 - exp(-Speed t)) / Speed, the forward hazard rate is Start + drift b - variance b² / 2.
	drift := p.Speed * (p.Mean - p.Start)
	variance := p.Volatility * p.Volatility
	b := (drift + math.Sqrt(drift*drift+2*variance*p.Start)) / variance
	switch {
	case p.Speed == 0:
		return b
	case p.Speed*b >= 1:
		return math.Inf(1)
	}
	return -math.Log1p(-p.Speed*b) / p.Speed
}

// Step draws X a time dt after it was x. It is exact but for a Lognormal process
// with a Speed, for which it splits the step to second order in dt.
func (p Process) Step(rng *rand.Rand, x, dt float64) float64 {
	switch p.Kind {
	case OU:
		return p.Mean + (x-p.Mean)*math.Exp(-p.Speed*dt) + p.Volatility*math.Sqrt(decay.Integral(2*p.Speed, dt))*rng.NormFloat64()
	case Lognormal:
		kept := math.Exp(-p.Speed * dt / 2)
		sd := p.Volatility * math.Sqrt(dt)
		x = (p.Mean + (x-p.Mean)*kept) * math.Exp(sd*(rng.NormFloat64()-sd/2))
		return p.Mean + (x-p.Mean)*kept
	}
	return p.squareRoot().Step(rng, x, dt)
}
