package estimate

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/root"
	"creditsheet/calc/internal/steady"
)

// likelihood is that of the mixed model. Its parameters are a Mu for each grade, a
// coefficient for each driver, and then one Sigma or one for each grade.
type likelihood struct {
	counts  [][]Count
	drivers [][]float64 // by driver, and then by year
	sigmas  int
	link    Link
}

func (l likelihood) coefficientOf(driver int) int { return len(l.counts) + driver }
func (l likelihood) sigmaOf(grade int) int        { return len(l.counts) + len(l.drivers) + grade%l.sigmas }

// effect is what the drivers add to every grade's score in a year.
func (l likelihood) effect(x []float64, year int) float64 {
	sum := 0.0
	for j, values := range l.drivers {
		sum += x[l.coefficientOf(j)] * values[year]
	}
	return sum
}

// probitTerm gives the log-likelihood of a count at the probit x, and its first two derivatives.
func probitTerm(c Count, x float64) (value, slope, bend float64) {
	for _, side := range [2]struct{ n, sign float64 }{{float64(c.Defaults), 1}, {float64(c.Obligors - c.Defaults), -1}} {
		if side.n > 0 {
			u := side.sign * x
			logP := normal.LogCDF(u)
			ratio := math.Exp(-u*u/2-logP) / (math.Sqrt2 * math.SqrtPi)
			value = value + side.n*logP
			slope = slope + side.n*side.sign*ratio
			bend = bend - side.n*ratio*(u+ratio)
		}
	}
	return value, slope, bend
}

// integrand gives the logarithm of a year's integrand at z, less a constant, and
// its derivatives. It is concave.
func (l likelihood) integrand(x []float64, year int, z float64) (value, slope, bend float64) {
	value = -z * z / 2
	slope = -z
	bend = -1
	effect := l.effect(x, year)
	for g, years := range l.counts {
		sigma := x[l.sigmaOf(g)]
		v, s, b := l.link.term(years[year], x[g]+effect+sigma*z)
		value = value + v
		slope = slope + sigma*s
		bend = bend + sigma*sigma*b
	}
	return value, slope, bend
}

// mode gives the peak of a year's integrand, and its width there.
func (l likelihood) mode(x []float64, year int) (z, width float64) {
	slope := func(z float64) float64 { _, s, _ := l.integrand(x, year, z); return s }
	direction := math.Copysign(1, slope(0))
	distance, err := root.Above(func(d float64) float64 { return slope(direction * d) }, 0, 1, 1e12, 1e-10)
	if err != nil {
		return math.NaN(), math.NaN()
	}
	_, _, bend := l.integrand(x, year, direction*distance)
	return direction * distance, 1 / math.Sqrt(-bend)
}

// integrate gives the logarithm of a year's likelihood, with the nodes and their
// shares of it. The trapezoid rule runs outward from the peak in steps that
// resolve both the peak and the cliff of a year without defaults, so cohorts may be of any size.
func (l likelihood) integrate(x []float64, year int) (logValue float64, nodes, shares []float64) {
	centre, width := l.mode(x, year)
	step := min(0.6*width, 0.12/floats.Norm(x[l.sigmaOf(0):], math.Inf(1)))
	peak, _, _ := l.integrand(x, year, centre)
	nodes = []float64{centre}
	shares = []float64{1}
	for _, h := range []float64{step, -step} {
		for k := 1.0; k < 1e4; k++ {
			value, _, _ := l.integrand(x, year, centre+k*h)
			if !(value > peak-36) {
				break
			}
			nodes = append(nodes, centre+k*h)
			shares = append(shares, math.Exp(value-peak))
		}
	}
	sum := steady.Sum(shares)
	floats.Scale(1/sum, shares)
	return peak + math.Log(sum*step/(math.Sqrt2*math.SqrtPi)), nodes, shares
}

func (l likelihood) minusLog(x []float64) (minus float64) {
	for year := range l.counts[0] {
		value, _, _ := l.integrate(x, year)
		minus -= value
	}
	return minus
}

// derivatives gives those of minusLog: the Hessian of a mixture is the mean of
// the Hessians given the factor plus the variance of the scores (Louis 1982).
func (l likelihood) derivatives(x []float64) ([]float64, *mat.SymDense) {
	gradient := make([]float64, len(x))
	hessian := mat.NewSymDense(len(x), nil)
	add := func(i, j int, v float64) { hessian.SetSym(i, j, hessian.At(i, j)+v) }
	for year := range l.counts[0] {
		_, nodes, shares := l.integrate(x, year)
		scores := make([][]float64, len(nodes))
		mean := make([]float64, len(x))
		effect := l.effect(x, year)
		for k, z := range nodes {
			scores[k] = make([]float64, len(x))
			for g, years := range l.counts {
				s := l.sigmaOf(g)
				_, slope, bend := l.link.term(years[year], x[g]+effect+x[s]*z)
				scores[k][g], scores[k][s] = slope, scores[k][s]+slope*z
				add(g, g, -shares[k]*bend)
				add(g, s, -shares[k]*bend*z)
				add(s, s, -shares[k]*bend*z*z)
				for j, values := range l.drivers {
					c := l.coefficientOf(j)
					curvature := -shares[k] * bend * values[year]
					scores[k][c] += slope * values[year]
					add(g, c, curvature)
					add(c, s, curvature*z)
					for i, others := range l.drivers[:j+1] {
						add(l.coefficientOf(i), c, curvature*others[year])
					}
				}
			}
			floats.AddScaled(mean, shares[k], scores[k])
		}
		for k, score := range scores {
			floats.Sub(score, mean)
			blas64.Syr(-shares[k], blas64.Vector{N: len(x), Data: score, Inc: 1}, hessian.RawSymmetric())
		}
		floats.Sub(gradient, mean)
	}
	return gradient, hessian
}
