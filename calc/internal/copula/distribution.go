package copula

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/root"
	"creditsheet/calc/internal/special"
)

// distribution is the distribution of a factor, or of a name's own noise.
type distribution interface {
	cdf(x float64) float64
	// density may lack a constant factor.
	density(x float64) float64
	// bounds leave out tails of about 1e-13.
	bounds() (lo, hi float64)
	// reach is the end of the widest panel from x that resolves the distribution's shape.
	reach(x float64) float64
	draw(rng *rand.Rand) float64
}

type gauss struct{}

func (gauss) density(x float64) float64   { return math.Exp(-x * x / 2) }
func (gauss) bounds() (lo, hi float64)    { return -7.4, 7.4 }
func (gauss) reach(x float64) float64     { return x + 5.5 }
func (gauss) draw(rng *rand.Rand) float64 { return rng.NormFloat64() }

// The normal distribution function is tabulated between -tableEnd and tableEnd.
const (
	tableEnd   = 9
	tableSteps = 64 // in each unit
)

// taylor holds the function's series about each point of the table.
var taylor = func() (table [2*tableEnd*tableSteps + 1][6]float64) {
	for i := range table {
		x := float64(i)/tableSteps - tableEnd
		f := normal.PDF(x)
		table[i] = [6]float64{normal.CDF(x), f, -f * x / 2, f * (x*x - 1) / 6, -f * x * (x*x - 3) / 24, f * (x*x*(x*x-6) + 3) / 120}
	}
	return table
}()

// cdf is within 1e-15, and in the lower tail within 1e-9 of the value. It is several
// times faster than normal.CDF, which would take a third of a tranche's time.
func (gauss) cdf(x float64) float64 {
	if !(math.Abs(x) < tableEnd) {
		return normal.CDF(x)
	}
	i := int((x+tableEnd)*tableSteps + 0.5)
	c := &taylor[i]
	d := x - (float64(i)/tableSteps - tableEnd)
	return min(c[0]+d*(c[1]+d*(c[2]+d*(c[3]+d*(c[4]+d*c[5])))), 1)
}

// student is Student's t with nu degrees of freedom.
type student struct{ nu float64 }

func (s student) cdf(x float64) float64 {
	cos2 := s.nu / (s.nu + x*x)
	n := int(s.nu)
	if float64(n) != s.nu || n > 40 || !(cos2 > 0) {
		return s.preciseCDF(x)
	}
	// A finite sum for whole nu (Abramowitz and Stegun 26.7.3 and 26.7.4), many times faster.
	sum, term := 0.0, 1.0
	for k := 2 + n%2; k <= n; k += 2 {
		sum += term
		term *= cos2 * float64(k-1) / float64(k)
	}
	within := x * math.Sqrt(cos2/s.nu) * sum
	if n%2 == 1 {
		within = (math.Atan(x/math.Sqrt(s.nu)) + within*math.Sqrt(cos2)) * 2 / math.Pi
	}
	return min(max((1+within)/2, 0), 1)
}

// preciseCDF keeps its relative accuracy in the lower tail.
func (s student) preciseCDF(x float64) float64 { return special.StudentCDF(s.nu, x) }

func (s student) quantile(p float64) float64 {
	if min(p, 1-p) > 1e-4 {
		return invertSymmetric(s.cdf, p)
	}
	return invertSymmetric(s.preciseCDF, p)
}

// invertSymmetric gives a quantile, which is infinite if it lies beyond 1e130.
func invertSymmetric(cdf func(float64) float64, p float64) float64 {
	x, _ := root.SymmetricQuantile(cdf, p, 300)
	return x
}

func (s student) density(x float64) float64 { return math.Exp(-(s.nu + 1) / 2 * math.Log1p(x*x/s.nu)) }

func (s student) bounds() (lo, hi float64) {
	hi = math.Sqrt(s.nu * math.Expm1(56/s.nu))
	return -hi, hi
}

func (s student) reach(x float64) float64 {
	scale := min(math.Sqrt(s.nu), 2.5)
	return scale * math.Sinh(math.Asinh(x/scale)+1.6)
}

func (s student) draw(rng *rand.Rand) float64 {
	return rng.NormFloat64() * math.Exp(-logGamma{s.nu / 2, 1}.draw(rng)/2)
}

// logGamma is the distribution of sign times ln V, where V has a gamma distribution with mean 1.
type logGamma struct{ shape, sign float64 }

func (g logGamma) cdf(x float64) float64 {
	v := g.shape * math.Exp(g.sign*x)
	switch {
	case g.shape == 1 && g.sign > 0:
		return -math.Expm1(-v)
	case g.shape == 1:
		return math.Exp(-v)
	case g.sign > 0:
		return mathext.GammaIncReg(g.shape, v)
	}
	return mathext.GammaIncRegComp(g.shape, v)
}

func (g logGamma) fall(x float64) float64    { return g.shape * (math.Expm1(g.sign*x) - g.sign*x) }
func (g logGamma) density(x float64) float64 { return math.Exp(-g.fall(x)) }

func (g logGamma) bounds() (lo, hi float64) {
	end := func(direction float64) float64 {
		x := 1e-4 * direction
		for g.fall(x) < 29 {
			x *= 1.1
		}
		return x
	}
	return end(-1), end(1)
}

func (g logGamma) reach(x float64) float64 {
	for width := 16/g.shape + 6/math.Sqrt(g.shape); ; width *= 0.85 {
		top := math.Log(g.shape) + max(g.sign*x, g.sign*(x+width)) // the log of the density's greatest curvature
		if width <= max(4, -2*top) && width*math.Exp(top/2) <= 9 {
			return x + width
		}
	}
}

// draw works in logs, as V underflows when the shape is small.
func (g logGamma) draw(rng *rand.Rand) float64 {
	if g.shape == 1 {
		return g.sign * math.Log(rng.ExpFloat64())
	}
	v := distuv.Gamma{Alpha: g.shape + 1, Beta: g.shape, Src: rng}.Rand()
	return g.sign * (math.Log(v) - rng.ExpFloat64()/g.shape)
}
