package jump

import (
	"math"
	"math/cmplx"
)

// riccati solves y' = a + b y + c y^2 from y(0) = 0. Its forms stay on one branch
// of the logarithm at any horizon, and hold at c = 0. Package cir has the real
// case, which needs no complex arithmetic.
type riccati struct {
	a, cLimit complex128 // cLimit is c times limit
	limit     complex128 // of y, as time goes on
	decay     complex128 // (1 - exp(-D t))/D, where D^2 is the discriminant
	years     complex128
}

func solve(a, b complex128, c, years float64) riccati {
	s := riccati{a: a, years: complex(years, 0)}
	if a == 0 {
		return s
	}
	d := cmplx.Sqrt(b*b - scale(4*c, a))
	s.limit = divide(2*a, d-b)
	s.cLimit = scale(c, s.limit)
	s.decay = divide(-expm1(scale(-years, d)), d)
	return s
}

// end is y at the horizon.
func (s *riccati) end() complex128 { return divide(s.a*s.decay, 1+s.cLimit*s.decay) }

// integral is that of y up to the horizon.
func (s *riccati) integral() complex128 { return s.limit * s.elapsed(s.cLimit) }

// reciprocalIntegral is that of 1/(p - m y) up to the horizon.
func (s *riccati) reciprocalIntegral(p complex128, m float64) complex128 {
	overP := divide(1, p)
	if m == 0 {
		return s.years * overP
	}
	mLimit := scale(m, s.limit)
	return overP * (s.years + divide(mLimit*s.elapsed(s.cLimit-scale(m, s.a)*overP), p-mLimit))
}

func (s *riccati) elapsed(v complex128) complex128 { return s.years - s.decay*logRatio(v*s.decay) }

// exponent gives the logarithm of E exp(z R), where R is the log return less its
// drift, and a bound on its real part that does not oscillate with Im z.
func (f *Firm) exponent(z complex128, years float64) (g complex128, bound float64) {
	v, j := &f.Variance, &f.Jumps
	c := v.Volatility * v.Volatility / 2
	s := solve(scale(0.5, z*(z-1)), scale(v.Volatility*v.Correlation, z)-complex(v.Speed, 0), c, years)
	g = scale(v.Mean*v.Speed, s.integral())
	if b := s.end(); v.Stationary {
		x := divide(b, scale(v.Speed, 1-scale(j.Variance, b)))
		g += scale(v.Mean, b*logRatio(scale(-c/v.Speed, b))) + scale(j.Rate*j.Variance, x*logRatio(scale(v.Speed*j.Variance-c, x)))
	} else {
		g += scale(v.Start, b)
	}
	if j.Rate == 0 {
		return g, real(g)
	}
	g -= scale(j.Rate*years, 1+scale(j.growth(), z))
	jumps := scale(j.Rate, cmplx.Exp(z*(complex(j.Mean, 0)+scale(j.Volatility*j.Volatility/2, z)))) *
		s.reciprocalIntegral(1-scale(j.Slope*j.Variance, z), j.Variance)
	return g + jumps, real(g) + math.Sqrt(normSquared(jumps))
}

// exponent is the logarithm of E exp((z - 1) I), where I is the integral of the
// rate. At z = 0 that is the discount factor.
func (r *ShortRate) exponent(z complex128, years float64) complex128 {
	s := solve(z-1, complex(-r.Speed, 0), r.Volatility*r.Volatility/2, years)
	g := scale(r.Start, s.end()) + scale(r.Speed*r.Mean, s.integral())
	if r.JumpRate > 0 {
		g += scale(r.JumpRate, s.reciprocalIntegral(1, r.Jump)-s.years)
	}
	return g
}

// discount is the price of a risk-free zero-coupon bond.
func (r ShortRate) discount(years float64) float64 { return math.Exp(real(r.exponent(0, years))) }

func scale(k float64, z complex128) complex128 { return complex(k*real(z), k*imag(z)) }

func normSquared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// divide is x/y without the operator's guard against overflow, which is slow and
// not needed at these sizes.
func divide(x, y complex128) complex128 { return scale(1/normSquared(y), x*cmplx.Conj(y)) }

// expm1 is exp(z) - 1, accurate near 0.
func expm1(z complex128) complex128 {
	if real(z) < -40 {
		return -1
	}
	grown := math.Expm1(real(z))
	sin, cos := math.Sincos(imag(z) / 2)
	return complex(grown-2*sin*sin*(grown+1), 2*sin*cos*(grown+1))
}

// logRatio is ln(1 + z)/z, accurate near 0.
func logRatio(z complex128) complex128 {
	size := normSquared(z)
	if size < 1e-8 {
		return 1 - z*(0.5-z*(1.0/3-z*0.25))
	}
	var logSize float64
	if size < 0.25 {
		logSize = math.Log1p(2*real(z) + size)
	} else {
		logSize = math.Log(normSquared(1 + z))
	}
	return divide(complex(logSize/2, math.Atan2(imag(z), 1+real(z))), z)
}
