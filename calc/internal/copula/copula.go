// Package copula holds the one-factor copulas of default. Given the state of the
// common factors, names default independently. In every family a name defaults
// when its latent variable, (b noise - a Z) / Scale, is at or below its threshold,
// so a high Z is a bad year.
//
// Parameters are taken as valid: PDs and correlations from 0 to 1, and a Copula
// that passes Check.
package copula

import (
	"errors"
	"math"
	"math/rand/v2"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/valid"
)

// Family is a kind of copula.
type Family uint8

// The families.
const (
	Gaussian        Family = iota
	StudentT               // Gaussian latent variables over one common chi-square
	DoubleT                // the factor and the noise are independent t variables (Hull and White 2004)
	Clayton                // joins the PDs: the earliest defaults cluster
	SurvivalClayton        // joins the survival probabilities
	Mixed                  // comonotone with a probability of Weight, and otherwise independent
	DoubleNIG              // the factor and the noise are independent normal inverse Gaussian variables
)

// Copula is a family with the parameters that all names share. Under the first
// three families and DoubleNIG, each name also has an asset correlation, which is the square of
// its loading; the others ignore it.
type Copula struct {
	Family           Family
	DegreesOfFreedom float64 // StudentT and DoubleT
	Theta            float64 // Clayton and SurvivalClayton
	Weight           float64 // Mixed
	NIG              *NIG    // DoubleNIG
	// Skew makes StudentT the skewed t, for Threshold and Join only: the latent variable gains Skew / Scale².
	Skew float64
}

// Check reports a parameter that the family cannot have.
func (c Copula) Check() error {
	switch {
	case (c.Family == StudentT || c.Family == DoubleT) && !valid.NonNegative(c.DegreesOfFreedom-1):
		return errors.New("there must be at least one degree of freedom")
	case (c.Family == Clayton || c.Family == SurvivalClayton) && !valid.Positive(c.Theta):
		return errors.New("theta must be positive")
	case c.Family == DoubleNIG && (c.NIG == nil || !valid.Positive(c.NIG.alpha-math.Abs(c.NIG.beta))):
		return errors.New("alpha must be positive, and beta smaller than alpha in size")
	}
	return nil
}

// State is a value of the common factors.
type State struct {
	Z     float64
	Scale float64 // the root of chi-square over its degrees of freedom under StudentT; otherwise 1
	// Comonotone says that the names with a PD above N(-Z) default, and no others.
	Comonotone bool
}

func (c Copula) factor() distribution {
	switch c.Family {
	case DoubleT:
		return student{c.DegreesOfFreedom}
	case Clayton:
		return logGamma{1 / c.Theta, -1}
	case SurvivalClayton:
		return logGamma{1 / c.Theta, 1}
	case DoubleNIG:
		return c.NIG.factor()
	}
	return gauss{}
}

func (c Copula) noise(correlation float64) distribution {
	switch c.Family {
	case DoubleNIG:
		return c.NIG.shock(correlation)
	case Clayton:
		return logGamma{1, -1}
	case SurvivalClayton:
		return logGamma{1, 1}
	}
	return c.factor()
}

// loadings gives a and b. b stays above 0, so that a correlation of 1 is a very steep step.
func (c Copula) loadings(correlation float64) (a, b float64) {
	switch c.Family {
	case Clayton, SurvivalClayton:
		return 1, 1
	case Mixed:
		return 0, 1
	}
	return math.Sqrt(correlation), max(math.Sqrt(1-correlation), 1e-10)
}

// Threshold is the quantile of a name's latent variable at its PD.
func (c Copula) Threshold(pd, correlation float64) float64 {
	if pd <= 0 || pd >= 1 {
		return math.Copysign(math.Inf(1), pd-0.5)
	}
	switch c.Family {
	case StudentT:
		if c.Skew != 0 {
			return skewedStudent{c.DegreesOfFreedom, c.Skew}.quantile(pd)
		}
		return student{c.DegreesOfFreedom}.quantile(pd)
	case DoubleT:
		return invertSymmetric(func(x float64) float64 { return c.Level(x, correlation) }, pd)
	case DoubleNIG:
		return c.NIG.latent(correlation).quantile(pd)
	case Clayton:
		return math.Log(c.Theta) - logExpm1(-c.Theta*math.Log(pd))
	case SurvivalClayton:
		return logExpm1(-c.Theta*math.Log1p(-pd)) - math.Log(c.Theta)
	}
	return normal.Quantile(pd)
}

// Level is the distribution function of a name's latent variable, and so the inverse of Threshold.
func (c Copula) Level(latent, correlation float64) float64 {
	switch c.Family {
	case StudentT:
		return student{c.DegreesOfFreedom}.preciseCDF(latent)
	case DoubleT:
		m := Model{Copula: c, groups: []group{c.group(1, latent, correlation)}}
		sum, q := 0.0, []float64{0}
		for _, n := range m.overFactor(1, 1, Options{Granular: true}) {
			m.ConditionalPDs(n.State, q)
			sum += n.Weight * q[0]
		}
		return sum
	case DoubleNIG:
		return c.NIG.latent(correlation).cdf(latent)
	case Clayton:
		return math.Exp(-log1pExp(math.Log(c.Theta)-latent) / c.Theta)
	case SurvivalClayton:
		return -math.Expm1(-log1pExp(math.Log(c.Theta)+latent) / c.Theta)
	}
	return normal.CDF(latent)
}

func logExpm1(x float64) float64 { return x + math.Log(-math.Expm1(-x)) }
func log1pExp(x float64) float64 { return max(x, 0) + math.Log1p(math.Exp(-math.Abs(x))) }

// Draw samples the common factors.
func (c Copula) Draw(rng *rand.Rand) State {
	s := State{Z: c.factor().draw(rng), Scale: 1}
	switch c.Family {
	case StudentT:
		s.Scale = math.Exp(logGamma{c.DegreesOfFreedom / 2, 1}.draw(rng) / 2)
	case Mixed:
		s.Comonotone = rng.Float64() < c.Weight
	}
	return s
}

// DrawLatents samples the latent variables of names with one correlation, in a state.
func (c Copula) DrawLatents(rng *rand.Rand, s State, correlation float64, latents []float64) {
	a, b := c.loadings(correlation)
	if s.Comonotone {
		a, b = 1, 0
	}
	noise := c.noise(correlation)
	for i := range latents {
		latents[i] = (b*noise.draw(rng) - a*s.Z) / s.Scale
	}
}

// Group is names with the same PD and asset correlation.
type Group struct {
	Count           int
	PD, Correlation float64
}

// group has a conditional PD of noise.cdf(offset Scale + drift / Scale + slope Z).
type group struct {
	count, pd     float64
	offset, slope float64
	drift         float64 // from the Skew
	noise         distribution
	rescaling     *Rescaling // of Scale, under the grouped t
}

// centre is the argument of the conditional PD at a Scale, where Z is 0.
func (g *group) centre(scale float64) float64 {
	if g.drift != 0 {
		return g.offset*scale + g.drift/scale
	}
	return g.offset * g.rescaling.Of(scale)
}

func (c Copula) group(count int, threshold, correlation float64) group {
	a, b := c.loadings(correlation)
	return group{count: float64(count), offset: threshold / b, slope: a / b, drift: -c.Skew / b, noise: c.noise(correlation)}
}

// Model is a copula with the names that it joins, at one horizon. Several
// goroutines may use it at once.
type Model struct {
	Copula
	groups     []group
	comonotone bool // every correlation is 1
}

// Join prepares the copula for groups of names.
func (c Copula) Join(groups []Group) *Model {
	m := &Model{Copula: c, groups: make([]group, len(groups)), comonotone: c.Family <= DoubleT || c.Family == DoubleNIG}
	threshold := 0.0
	for i, g := range groups {
		if i == 0 || g.PD != groups[i-1].PD || g.Correlation != groups[i-1].Correlation {
			threshold = c.Threshold(g.PD, g.Correlation)
		}
		m.groups[i] = c.group(g.Count, threshold, g.Correlation)
		m.groups[i].pd = g.PD
		m.comonotone = m.comonotone && g.Correlation >= 1
	}
	return m
}

// ConditionalPDs fills pd with each group's PD in a state.
func (m *Model) ConditionalPDs(s State, pd []float64) {
	if s.Comonotone {
		level := normal.CDF(-s.Z)
		for i, g := range m.groups {
			pd[i] = 0
			if g.pd > level || g.pd >= 1 {
				pd[i] = 1
			}
		}
		return
	}
	for i := range m.groups {
		g := &m.groups[i]
		pd[i] = g.noise.cdf(g.centre(s.Scale) + g.slope*s.Z)
	}
}
