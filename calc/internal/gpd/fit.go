package gpd

import (
	"errors"
	"math"
	"slices"

	"creditsheet/calc/internal/measure"
	"creditsheet/calc/internal/root"
	"creditsheet/calc/internal/valid"
)

// MinExcesses is the fewest excesses that are fitted.
const MinExcesses = 10

// The bounds of a fitted Shape. Below −1 the likelihood has no maximum.
const (
	MinShape = -1.0
	MaxShape = 5.0
)

// Why a fit failed.
var (
	ErrTooFew        = errors.New("too few losses exceed the threshold")
	ErrConstant      = errors.New("the losses above the threshold are all the same")
	ErrNotNumbers    = errors.New("an excess is negative or not a number")
	ErrNoConvergence = errors.New("the fit of the tail did not converge")
)

// Fitted is a tail with the excesses that it was fitted to.
type Fitted struct {
	Tail
	Excesses []float64
	OnBound  bool // the Shape ended on MinShape or MaxShape, so the data do not determine it
}

// FitLargest fits the k = floor(n × share) largest of n losses. The Threshold is the next largest loss.
func FitLargest(losses []float64, share float64) (Fitted, error) {
	n := len(losses)
	k := min(int(measure.TailWeight(share, float64(n))), n-1)
	if k < MinExcesses {
		return Fitted{}, ErrTooFew
	}
	if !valid.Finite(losses...) {
		return Fitted{}, ErrNotNumbers
	}
	largest := measure.Largest(losses, k+1)
	threshold := largest[0]
	excesses := largest[1:]
	for i := range excesses {
		excesses[i] -= threshold
	}
	fitted, err := Fit(excesses)
	fitted.Threshold = threshold
	fitted.Share = float64(k) / float64(n)
	return fitted, err
}

// FitAbove fits the losses that exceed a threshold.
func FitAbove(losses []float64, threshold float64) (Fitted, error) {
	var excesses []float64
	for _, loss := range losses {
		if !(loss <= threshold) {
			excesses = append(excesses, loss-threshold)
		}
	}
	fitted, err := Fit(excesses)
	fitted.Threshold = threshold
	fitted.Share = float64(len(excesses)) / float64(max(len(losses), 1))
	return fitted, err
}

// Fit fits excesses, which it does not copy. The Threshold is 0 and the Share 1.
//
// For θ = Shape/Scale, the likeliest Shape is the mean of ln(1 + θy), so the search is in θ alone
// (Grimshaw 1993). It climbs from the exponential distribution, θ = 0, to the nearest maximum.
func Fit(excesses []float64) (Fitted, error) {
	switch {
	case len(excesses) < MinExcesses:
		return Fitted{}, ErrTooFew
	case !valid.NonNegative(excesses...):
		return Fitted{}, ErrNotNumbers
	case slices.Min(excesses) == slices.Max(excesses):
		return Fitted{}, ErrConstant
	}
	p := profile{excesses: excesses, largest: slices.Max(excesses)}
	distribution, onBound, err := p.climb()
	return Fitted{Tail: Tail{Share: 1, Distribution: distribution}, Excesses: excesses, OnBound: onBound}, err
}

// profile is the likelihood as a function of t = θ × the largest excess, which lies above −1.
type profile struct {
	excesses []float64
	largest  float64
}

// at gives the likeliest distribution for t, and the slope in t of its mean log-likelihood.
func (p profile) at(t float64) (d Distribution, slope float64) {
	var scale, scaleSlope, shapeSlope float64 // sums, in units of the largest excess
	for _, excess := range p.excesses {
		y := excess / p.largest
		u := t * y
		shapeSlope += y / (1 + u)
		if math.Abs(u) < 1e-4 { // the series avoid a cancellation
			scale += y * (1 - u/2 + u*u/3 - u*u*u/4)
			scaleSlope += y * y * (-0.5 + 2*u/3 - 0.75*u*u)
			continue
		}
		logarithm := math.Log1p(u)
		scale += logarithm / t
		scaleSlope += (u/(1+u) - logarithm) / (t * t)
	}
	n := float64(len(p.excesses))
	return Distribution{Shape: t * scale / n, Scale: p.largest * scale / n}, -scaleSlope/scale - shapeSlope/n
}

func (p profile) slope(t float64) float64 {
	_, slope := p.at(t)
	return slope
}

// climb steps uphill until the slope changes sign or the Shape passes a bound.
func (p profile) climb() (d Distribution, onBound bool, err error) {
	from := 0.0
	slopeFrom := p.slope(from)
	rises := slopeFrom > 0
	for range 200 {
		to := 2*from + 1
		if !rises {
			to = (from - 1) / 2
		}
		reached, slopeTo := p.at(to)
		if slopeTo > 0 != rises {
			t, err := root.Between(p.slope, from, to, slopeFrom, slopeTo, 1e-10)
			if err != nil {
				break
			}
			reached, _ = p.at(t)
			if reached.Shape > MinShape && reached.Shape < MaxShape {
				return reached, false, nil
			}
		}
		if reached.Shape <= MinShape || to < -1+1e-14 {
			return Distribution{Shape: MinShape, Scale: p.largest}, true, nil
		}
		if reached.Shape >= MaxShape {
			return Distribution{Shape: MaxShape, Scale: reached.Scale}, true, nil
		}
		from = to
		slopeFrom = slopeTo
	}
	return Distribution{}, false, ErrNoConvergence
}

// LogLikelihood is that of the Excesses.
func (f Fitted) LogLikelihood() float64 {
	sum := 0.0
	for _, y := range f.Excesses {
		sum += f.LogDensity(y)
	}
	return sum
}

// StdErrors gives the standard errors of Shape and Scale from the observed information. There are
// none on a bound, or for a Shape of −0.5 or less, where the estimate is not normal (Smith 1985).
func (f Fitted) StdErrors() (shape, scale float64, ok bool) {
	if f.OnBound || f.Shape <= -0.5 {
		return 0, 0, false
	}
	xi := f.Shape
	var inShape, mixed, inScale float64 // minus the second derivatives, with the Scale as its own unit
	for _, y := range f.Excesses {
		z := y / f.Scale
		u := xi * z
		ratio := z / (1 + u)
		inScale += (1+xi)*ratio*(1+1/(1+u)) - 1
		mixed += (1+xi)*ratio*ratio - ratio
		inShape -= ratio * ratio
		if math.Abs(u) < 1e-3 {
			inShape += z * z * z * (2.0/3 - 1.5*u + 2.4*u*u)
		} else {
			inShape += 2*(math.Log1p(u)/xi-ratio)/(xi*xi) - ratio*ratio/xi
		}
	}
	determinant := inShape*inScale - mixed*mixed
	if !(determinant > 0 && inScale > 0) {
		return 0, 0, false
	}
	return math.Sqrt(inScale / determinant), f.Scale * math.Sqrt(inShape/determinant), true
}
