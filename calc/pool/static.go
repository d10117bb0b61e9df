package pool

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"creditsheet/calc/internal/legendre"
	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/root"
	"creditsheet/calc/internal/special"
	"creditsheet/calc/internal/valid"
)

// Static is a pool at one horizon. A name defaults if Loading f + e is at or below
// its group's threshold, where the factor f is common and the noise e its own.
type Static struct {
	Factor, Noise Freedom
	Groups        []StaticGroup
}

// Freedom picks a distribution: Student's t, not rescaled, with that many degrees of freedom
// (1 or more), or for 0 the standard normal.
type Freedom float64

// StaticGroup is names that are alike.
type StaticGroup struct {
	Weight  float64 // only its share of the sum matters
	PD, LGD float64
	Loading float64 // with normal distributions, sqrt(rho/(1 - rho)) for an asset correlation rho
}

func (f Freedom) cdf(x float64) float64 {
	if f == 0 {
		return normal.CDF(x)
	}
	return special.StudentCDF(float64(f), x)
}

func (f Freedom) density() func(x float64) float64 {
	if f == 0 {
		return normal.PDF
	}
	nu := float64(f)
	logScale := -mathext.Lbeta(nu/2, 0.5) - math.Log(nu)/2
	return func(x float64) float64 { return math.Exp(logScale - (nu+1)/2*math.Log1p(x*x/nu)) }
}

// reach is how far the integrals run in asinh of the factor. Even a Cauchy distribution has only 1e-22 beyond.
const reach = 50

var legendreNodes, legendreWeights = legendre.Rule(12)

// integrate gives the mean of g(f) over factors below top. The Gauss-Legendre panels
// are even in asinh f, but narrow towards each group's turn from default to survival.
func (l *Limit) integrate(top float64, groups []limitGroup, g func(factor float64) float64) float64 {
	end := min(math.Asinh(top), reach)
	cuts := []float64{-reach, end}
	for u := 0.0; u < reach; u += max(0.25, u/10) {
		cuts = append(cuts, u, -u)
	}
	for _, group := range groups {
		for turn, gap := group.threshold/group.Loading, 1/group.Loading; 4*gap < 1+math.Abs(turn); gap *= 2 {
			cuts = append(cuts, math.Asinh(turn), math.Asinh(turn-gap), math.Asinh(turn+gap))
		}
	}
	slices.Sort(cuts)
	sum := 0.0
	density := l.factor.density()
	for i := 1; i < len(cuts) && cuts[i] <= end; i++ {
		width := cuts[i] - cuts[i-1]
		for k, node := range legendreNodes {
			y := math.Sinh(cuts[i-1] + width*node)
			if mass := width * legendreWeights[k] * math.Sqrt(1+y*y) * density(y); mass > 1e-40 {
				sum += mass * g(y)
			}
		}
	}
	return sum
}

// Limit is the distribution of a Static pool's loss, as a share of its exposure.
type Limit struct {
	Mean, SD, Skewness float64
	// TailIndex is the a for which the loss comes within u of its greatest value with
	// a probability like u^a, as u goes to 0. It is +Inf if that falls faster than any
	// power, or the loss is certain. The limit is far: it describes, and does not extrapolate.
	TailIndex float64

	factor, noise Freedom
	groups        []limitGroup
}

type limitGroup struct {
	StaticGroup
	share, threshold float64 // share is the loss if all default
}

// Limit gives the distribution of the loss as the names grow many.
func (s Static) Limit() (*Limit, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	l := &Limit{factor: s.Factor, noise: s.Noise}
	total := 0.0
	for _, g := range s.Groups {
		total += g.Weight
	}
	for _, g := range s.Groups {
		threshold, err := l.threshold(g)
		if err != nil {
			return nil, err
		}
		l.Mean += g.Weight / total * g.LGD * g.PD
		l.groups = append(l.groups, limitGroup{g, g.Weight / total * g.LGD, threshold})
	}
	flattest := math.Inf(1)
	for _, g := range l.groups {
		if g.Loading > 0 && g.share > 0 {
			flattest = min(flattest, g.Loading)
		}
	}
	switch {
	case math.IsInf(flattest, 1):
		l.TailIndex = flattest
		return l, nil
	case s.Factor == 0 && s.Noise == 0:
		l.TailIndex = 1 / (flattest * flattest) // Lucas et al. 2000
	case s.Factor == 0:
		l.TailIndex = math.Inf(1)
	case s.Noise != 0:
		l.TailIndex = float64(s.Factor / s.Noise)
	}
	central := func(power float64) float64 {
		return l.integrate(math.Inf(1), l.groups, func(f float64) float64 { return math.Pow(l.loss(f)-l.Mean, power) })
	}
	l.SD = math.Sqrt(central(2))
	if l.SD > 1e-9*l.Mean {
		l.Skewness = central(3) / (l.SD * l.SD * l.SD)
	}
	return l, nil
}

func (s Static) check() error {
	for _, f := range []Freedom{s.Factor, s.Noise} {
		if f != 0 && !(f >= 1 && f <= 1e6) {
			return errors.New("degrees of freedom must be from 1 to a million, or 0 for a normal distribution")
		}
	}
	if len(s.Groups) == 0 || slices.ContainsFunc(s.Groups, func(g StaticGroup) bool {
		return !(valid.Finite(g.Weight, g.Loading) && g.Weight > 0 && g.Loading >= 0 && g.PD > 0 && g.PD < 1 && g.LGD >= 0 && g.LGD <= 1)
	}) {
		return errors.New("a pool needs groups, each with a positive weight, a PD between 0 and 1, an LGD from 0 to 1 and a loading of 0 or more")
	}
	return nil
}

func (l *Limit) threshold(g StaticGroup) (float64, error) {
	if l.factor == 0 && l.noise == 0 {
		return normal.Quantile(g.PD) * math.Hypot(1, g.Loading), nil
	}
	return root.SymmetricQuantile(func(threshold float64) float64 {
		return l.integrate(math.Inf(1), []limitGroup{{StaticGroup: g, threshold: threshold}}, func(f float64) float64 { return l.noise.cdf(threshold - g.Loading*f) })
	}, g.PD, reach)
}

func (l *Limit) loss(factor float64) (sum float64) {
	for _, g := range l.groups {
		sum += g.share * l.noise.cdf(g.threshold-g.Loading*factor)
	}
	return sum
}

// VaR is the quantile of the loss at a level between 0 and 1.
func (l *Limit) VaR(level float64) (float64, error) {
	factor, err := root.SymmetricQuantile(l.factor.cdf, 1-level, reach)
	if err != nil {
		return 0, err
	}
	return l.loss(factor), nil
}

// ES is the mean of VaR over the levels above this one.
func (l *Limit) ES(level float64) (float64, error) {
	factor, err := root.SymmetricQuantile(l.factor.cdf, 1-level, reach)
	if err != nil {
		return 0, err
	}
	return l.integrate(factor, l.groups, l.loss) / (1 - level), nil
}
