package copula

import (
	"math"
	"math/rand/v2"
	"sort"
	"sync"
)

// NIG is the family of normal inverse Gaussian distributions behind DoubleNIG, standardised as by
// Kalemanova, Schmid and Werner (2007). With γ = √(α² − β²), the member F(s) has the parameters sα and
// sβ, the location −sβγ²/α² and the scale sγ³/α², and so the mean 0 and the variance 1. The factor is
// F(1), a name's own shock F(√((1−ρ)/ρ)), and its latent variable F(1/√ρ).
//
// It keeps the table of each member that it is asked for. Several goroutines may use it at once.
type NIG struct {
	alpha, beta float64
	factor      func() *nigTable
	mutex       sync.Mutex
	members     map[float64]*nigTable
}

// NewNIG needs |beta| < alpha.
func NewNIG(alpha, beta float64) *NIG {
	n := &NIG{alpha: alpha, beta: beta, members: make(map[float64]*nigTable)}
	// A high Z is a bad year, so Z is minus the factor.
	n.factor = sync.OnceValue(func() *nigTable { return newNIGTable(alpha, -beta, 1) })
	return n
}

func (n *NIG) member(s float64) *nigTable {
	s = min(max(s, 1e-6), 1e6) // beyond these, the member is a point or is normal
	n.mutex.Lock()
	defer n.mutex.Unlock()
	if n.members[s] == nil {
		n.members[s] = newNIGTable(n.alpha, n.beta, s)
	}
	return n.members[s]
}

func (n *NIG) shock(correlation float64) *nigTable {
	return n.member(math.Sqrt((1 - correlation) / correlation))
}

func (n *NIG) latent(correlation float64) *nigTable { return n.member(1 / math.Sqrt(correlation)) }

// nigTable is one member, tabulated in the angle u for which x = location + scale × sinh(u).
// In that angle the density is smooth whatever the parameters.
type nigTable struct {
	location, scale float64
	peak            float64 // the angle near which the density is highest
	concentration   float64 // scale × γ
	first, step     float64 // of the angles in the table
	below, slopes   [nigSteps + 1]float64
}

const nigSteps = 1024

func newNIGTable(alpha, beta, s float64) *nigTable {
	gamma := math.Sqrt((alpha - beta) * (alpha + beta))
	ratio := gamma * gamma / (alpha * alpha)
	t := &nigTable{location: -s * beta * ratio, scale: s * gamma * ratio, peak: math.Atanh(beta / alpha)}
	t.concentration = t.scale * s * gamma
	const fall = 40 // of the density's logarithm, to each end of the table
	reach := 2 * math.Asinh(math.Sqrt(fall/(2*t.concentration)))
	t.first = t.peak - reach
	t.step = 2 * reach / nigSteps
	density := func(i float64) float64 {
		u := t.first + i*t.step
		half := math.Sinh((u - t.peak) / 2)
		return scaledBesselK1(s*alpha*t.scale*math.Cosh(u)) * math.Exp(-2*t.concentration*half*half)
	}
	t.slopes[0] = density(0)
	for i := range nigSteps { // by Simpson's rule
		t.slopes[i+1] = density(float64(i + 1))
		t.below[i+1] = t.below[i] + (t.slopes[i]+4*density(float64(i)+0.5)+t.slopes[i+1])/6
	}
	total := t.below[nigSteps]
	for i := range t.below {
		t.below[i] /= total
		t.slopes[i] /= total
	}
	return t
}

// scaledBesselK1 is exp(x) K₁(x). Up to 2 it is the series of Abramowitz and Stegun 9.6.11. Beyond,
// it is the trapezoid rule for the integral of exp(−s²) (1 + s²/x) / √(2x + s²) over all s.
func scaledBesselK1(x float64) float64 {
	if x > 2 {
		sum := 0.5 / math.Sqrt(2*x)
		for k, weight := range besselWeights {
			s := besselStep * float64(k+1)
			sum += weight * (1 + s*s/x) / math.Sqrt(2*x+s*s)
		}
		return 2 * besselStep * sum
	}
	const euler = 0.5772156649015329
	sum := 1 / x
	term := x / 2
	factor := math.Log(x/2) + euler - 0.5
	for k := 1.0; term > 1e-17; k++ {
		sum += term * factor
		term *= x * x / (4 * k * (k + 1))
		factor -= (1/k + 1/(k+1)) / 2
	}
	return math.Exp(x) * sum
}

const besselStep = 0.4

var besselWeights = func() (weights [14]float64) {
	for k := range weights {
		s := besselStep * float64(k+1)
		weights[k] = math.Exp(-s * s)
	}
	return weights
}()

func (t *nigTable) angle(x float64) float64 { return math.Asinh((x - t.location) / t.scale) }
func (t *nigTable) value(u float64) float64 { return t.location + t.scale*math.Sinh(u) }

// interpolate gives the distribution function, and its slope, a part of the way through a step (cubic Hermite).
func (t *nigTable) interpolate(i int, part float64) (below, slope float64) {
	rise := t.below[i+1] - t.below[i]
	square := 3*rise - 2*t.slopes[i] - t.slopes[i+1]
	cube := t.slopes[i] + t.slopes[i+1] - 2*rise
	return t.below[i] + part*(t.slopes[i]+part*(square+part*cube)), t.slopes[i] + part*(2*square+3*part*cube)
}

func (t *nigTable) at(x float64) (below, slope float64) {
	position := (t.angle(x) - t.first) / t.step
	switch {
	case position >= nigSteps:
		return 1, 0
	case !(position > 0):
		return 0, 0
	}
	i := int(position)
	return t.interpolate(i, position-float64(i))
}

func (t *nigTable) cdf(x float64) float64 {
	below, _ := t.at(x)
	return min(max(below, 0), 1)
}

func (t *nigTable) density(x float64) float64 {
	_, slope := t.at(x)
	return max(slope, 0) / (t.step * math.Hypot(t.scale, x-t.location))
}

func (t *nigTable) quantile(p float64) float64 {
	i := min(sort.SearchFloat64s(t.below[1:], p), nigSteps-1)
	part := 0.5
	for range 4 { // Newton's method
		if below, slope := t.interpolate(i, part); slope > 0 {
			part = min(max(part-(below-p)/slope, 0), 1)
		}
	}
	return t.value(t.first + (float64(i)+part)*t.step)
}

func (t *nigTable) bounds() (lo, hi float64) { return t.quantile(1e-13), t.quantile(1 - 1e-13) }

func (t *nigTable) reach(x float64) float64 {
	return t.value(t.angle(x) + min(1.3, 4/math.Sqrt(t.concentration)))
}

func (t *nigTable) draw(rng *rand.Rand) float64 { return t.quantile(rng.Float64()) }
