// Package root finds zeros of functions of one variable.
package root

import (
	"errors"
	"math"
)

// Why no root was found.
var (
	ErrNoBracket     = errors.New("the function does not change sign")
	ErrNoConvergence = errors.New("the search for a root did not converge")
)

// Brent finds a zero of f between a and b, to within tol or to the precision of
// a float64 (Brent 1973, chapter 4).
func Brent(f func(float64) float64, a, b, tol float64) (float64, error) {
	return Between(f, a, b, f(a), f(b), tol)
}

// Above finds a zero of f above lo. It tries lo + step, and doubles the step
// until the sign changes or limit is reached.
func Above(f func(float64) float64, lo, step, limit, tol float64) (float64, error) {
	fLo := f(lo)
	for {
		hi := min(lo+step, limit)
		fHi := f(hi)
		if !sameSign(fLo, fHi) || !(hi < limit && step > 0) {
			return Between(f, lo, hi, fLo, fHi, tol)
		}
		lo = hi
		fLo = fHi
		step = 2 * step
	}
}

// SymmetricQuantile solves cdf(x) = p for a distribution that is symmetric about 0 and may have
// heavy tails. It works in the tail that keeps the digits, out to sinh(reach); with
// an error, x is infinite on the side of p.
func SymmetricQuantile(cdf func(float64) float64, p, reach float64) (float64, error) {
	if p > 0.5 {
		x, err := SymmetricQuantile(cdf, 1-p, reach)
		return -x, err
	}
	gap := func(u float64) float64 { return math.Log((cdf(-math.Sinh(u)) + 1e-300) / p) }
	switch u, err := Above(gap, 0, 2, reach, 1e-12); {
	case err == nil:
		return -math.Sinh(u), nil
	case p > 0.25 && errors.Is(err, ErrNoBracket): // the median, but for rounding
		return 0, nil
	default:
		return math.Inf(-1), err
	}
}

func sameSign(x, y float64) bool { return x > 0 && y > 0 || x < 0 && y < 0 }

// Between is Brent where f is known to be fa at a and fb at b. It keeps b as the
// best guess, a as the one before, and c across the root from b.
func Between(f func(float64) float64, a, b, fa, fb, tol float64) (float64, error) {
	if sameSign(fa, fb) {
		return 0, ErrNoBracket
	}
	c := a
	fc := fa
	step := b - a
	before := b - a
	for range 300 {
		if math.IsNaN(fa) || math.IsNaN(fb) {
			break
		}
		if sameSign(fb, fc) {
			c = a
			fc = fa
			step = b - a
			before = b - a
		}
		if math.Abs(fc) < math.Abs(fb) {
			a, b, c = b, c, b
			fa, fb, fc = fb, fc, fb
		}
		least := 0x1p-51*math.Abs(b) + tol/2
		half := (c - b) / 2
		if fb == 0 || math.Abs(half) <= least {
			return b, nil
		}
		// Interpolate if that stays well inside the bracket and the steps are shrinking.
		trial := interpolate(a, b, c, fa, fb, fc)
		if math.Abs(before) >= least && math.Abs(fa) > math.Abs(fb) && trial/half > 0 && trial/half < 1.5 && math.Abs(trial) < math.Abs(before)/2 {
			before = step
			step = trial
		} else {
			step = half
			before = half
		}
		a = b
		fa = fb
		b += math.Copysign(max(math.Abs(step), least), half)
		fb = f(b)
	}
	return 0, ErrNoConvergence
}

// interpolate gives the step from b by the secant, or by an inverse parabola
// where there are three points.
func interpolate(a, b, c, fa, fb, fc float64) float64 {
	s := fb / fa
	if a == c {
		return (c - b) * s / (s - 1)
	}
	q := fa / fc
	r := fb / fc
	return -s * ((c-b)*q*(q-r) - (b-a)*(r-1)) / ((q - 1) * (r - 1) * (s - 1))
}
