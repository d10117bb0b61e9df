package copula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/mathext"

	"creditsheet/calc/internal/normal"
)

// Rescaling serves the grouped t copula (Daul, De Giorgi, Lindskog and McNeil 2003), in which the
// chi-squares of all groups are quantiles at one uniform number. It turns the Scale of a t copula
// into the Scale at the same quantile under other degrees of freedom. A nil Rescaling changes nothing.
type Rescaling struct{ logScale interp.PiecewiseCubic }

// NewRescaling tabulates the logarithm of one Scale against that of the other, with exact slopes.
// The table reaches seven standard deviations either way, and is flat beyond.
func NewRescaling(from, to float64) *Rescaling {
	if from == to {
		return nil
	}
	const reach, perUnit = 7, 20
	var xs, ys, slopes []float64
	for i := -reach * perUnit; i <= reach*perUnit; i++ {
		x, fromDensity := scaleAt(from, float64(i)/perUnit)
		y, toDensity := scaleAt(to, float64(i)/perUnit)
		xs = append(xs, x)
		ys = append(ys, y)
		slopes = append(slopes, math.Exp(fromDensity-toDensity))
	}
	r := new(Rescaling)
	r.logScale.FitWithDerivatives(xs, ys, slopes)
	return r
}

// scaleAt gives ln Scale at a normal score, and the log of its density there but for a constant.
func scaleAt(nu, score float64) (logScale, logDensity float64) {
	shape := nu / 2
	logGamma, _ := math.Lgamma(shape)
	logDensityAt := func(x float64) float64 { return shape*math.Log(x) - x - logGamma }
	if score > 0 {
		x := mathext.GammaIncRegCompInv(shape, normal.CDF(-score))
		return math.Log(x/shape) / 2, logDensityAt(x)
	}
	// gonum's inverse loses its relative accuracy near 0, which Newton steps in the logarithms restore.
	probability := normal.CDF(score)
	x := max(mathext.GammaIncRegInv(shape, probability), 1e-100)
	for range 3 {
		reached := mathext.GammaIncReg(shape, x)
		x *= math.Pow(probability/reached, reached/math.Exp(logDensityAt(x)))
	}
	return math.Log(x/shape) / 2, logDensityAt(x)
}

// Of rescales a Scale.
func (r *Rescaling) Of(scale float64) float64 {
	if r == nil {
		return scale
	}
	return r.interpolate(scale)
}

func (r *Rescaling) interpolate(scale float64) float64 {
	return math.Exp(r.logScale.Predict(math.Log(scale)))
}

// JoinGrouped is Join for the grouped t copula, in which each group has its own degrees of freedom.
// The Scale of a State is that of the fewest.
func JoinGrouped(groups []Group, degreesOfFreedom []float64) *Model {
	fewest := slices.Min(degreesOfFreedom)
	m := Copula{Family: StudentT, DegreesOfFreedom: fewest}.Join(groups)
	rescalings := make(map[float64]*Rescaling)
	for i, nu := range degreesOfFreedom {
		if nu == fewest {
			continue
		}
		if rescalings[nu] == nil {
			rescalings[nu] = NewRescaling(fewest, nu)
		}
		m.groups[i] = Copula{Family: StudentT, DegreesOfFreedom: nu}.Join(groups[i : i+1]).groups[0]
		m.groups[i].rescaling = rescalings[nu]
		m.comonotone = false
	}
	return m
}
