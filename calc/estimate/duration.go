package estimate

import (
	"math"
	"slices"

	"creditsheet/calc/internal/root"
)

// gapsBetweenViolations leaves out the open gaps, before the first violation and after the last.
func gapsBetweenViolations(periods []Period) []float64 {
	var gaps []float64
	previous := -1
	for t, p := range periods {
		if !p.Violated() {
			continue
		}
		if previous >= 0 {
			gaps = append(gaps, float64(t-previous))
		}
		previous = t
	}
	return gaps
}

// durationTest fits the Weibull shape k, of which 1 is the exponential distribution (Christoffersen and
// Pelletier 2004). With the scale at its best for k, the log-likelihood of n gaps x is, but for a constant,
//
//	n ln k + (k − 1) Σ ln x − n ln Σ x^k
//
// It has no maximum unless two gaps differ.
func durationTest(gaps []float64) Test {
	none := Test{math.NaN(), math.NaN()}
	if len(gaps) < 2 || slices.Min(gaps) == slices.Max(gaps) {
		return none
	}
	n := float64(len(gaps))
	longest := slices.Max(gaps)
	profile := func(shape float64) (logLikelihood, slope float64) {
		var logs, powers, weightedLogs float64
		for _, gap := range gaps {
			logGap := math.Log(gap / longest)
			power := math.Exp(shape * logGap)
			logs += logGap
			powers += power
			weightedLogs += power * logGap
		}
		return n*math.Log(shape/powers) + (shape-1)*logs, n/shape + logs - n*weightedLogs/powers
	}
	shape, err := root.Brent(func(shape float64) float64 {
		_, slope := profile(shape)
		return slope
	}, 1e-3, 1e9, 1e-12)
	if err != nil {
		return none
	}
	weibull, _ := profile(shape)
	exponential, _ := profile(1)
	return chiSquare(2*(weibull-exponential), 1)
}
