package marketrisk

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/calc/internal/root"
)

// TailIndex is the κ at which E (Alpha Z² + Beta)^(κ/2) = 1 (16.5). The series has no
// moment of order κ or above. It is NaN where κ is above 1000, as when Alpha is 0.
//
// The mean is taken by the trapezoid rule in ln Z. The far tail of a t is a power, and so sums as a geometric series.
func (g GARCH) TailIndex() float64 {
	const (
		step, first, points = 0.02, -25.0, 2000
		highestIndex        = 1000
	)
	nu := g.DegreesOfFreedom.Value
	logDensity := distuv.UnitNormal.LogProb
	highest := float64(highestIndex)
	if nu > 0 {
		logDensity = distuv.StudentsT{Sigma: math.Sqrt((nu - 2) / nu), Nu: nu}.LogProb
		highest = nu * (1 - 1e-9)
	}
	logWeights := make([]float64, points)
	logGrowths := make([]float64, points)
	for i := range points {
		logZ := first + step*float64(i)
		z := math.Exp(logZ)
		logWeights[i] = math.Log(2*step) + logZ + logDensity(z)
		logGrowths[i] = math.Log(g.Alpha.Value*z*z+g.Beta.Value) / 2
	}
	terms := make([]float64, points)
	logMean := func(index float64) float64 {
		floats.AddScaledTo(terms, logWeights, index, logGrowths)
		if nu > 0 {
			terms[points-1] -= math.Log(-math.Expm1((index - nu) * step))
		}
		return floats.LogSumExp(terms)
	}
	if !(g.Alpha.Value > 0) {
		return math.NaN()
	}
	if nu > 0 && logMean(highest) < 0 {
		return nu // the innovations' own tail is the heavier
	}
	index, err := root.Brent(logMean, 1, highest, 1e-10)
	if err != nil {
		return math.NaN()
	}
	return index
}
