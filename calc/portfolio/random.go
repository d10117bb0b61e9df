package portfolio

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// The factors, the severities and the keys for vecrand come from Wang Yi's wyrand:
// a counter that moves by a constant stride, and a hash of it. Any part of its
// sequence can be reached at once. Each scenario starts at a random place, and
// gives each purpose and each facility a stretch of its own, so what is drawn for
// one of them does not depend on what was drawn for the others.
const stride = 0xA0761D6478BD642F

func hash(counter uint64) uint64 {
	hi, lo := bits.Mul64(counter, counter^0xE7037ED1A0B428DB)
	return hi ^ lo
}

// What a stretch of the sequence is for.
const (
	forFactors = iota
	forObligors
	forRemainder
	forLGD
	forDrawdown
	forRest
	forSingled
)

// stretch gives the distance from a scenario's start to the numbers for a
// purpose and an item. There is room for 2^31 items of 2^20 numbers each.
func stretch(purpose, item int) uint64 { return (uint64(purpose)<<51 + uint64(item)<<20) * stride }

// uniform lies strictly between 0 and 1.
func uniform(random uint64) float64 { return float64(int64(random>>11|1)) * 0x1p-53 }

// counter is a rand.Source.
type counter uint64

func (c *counter) Uint64() uint64 {
	*c += stride
	return hash(uint64(*c))
}

// gammaDistribution is the gamma distribution with a scale of 1.
type gammaDistribution struct{ shape, d, c float64 }

func newGammaDistribution(shape float64) gammaDistribution {
	g := gammaDistribution{shape: shape, d: shape - 1.0/3}
	if shape < 1 {
		g.d++
	}
	g.c = 1 / math.Sqrt(9*g.d)
	return g
}

// draw gives a variable as x × exp(logScale), as a small shape would make it
// underflow (Marsaglia and Tsang 2000). Unlike distuv.Gamma it allocates nothing.
func (g gammaDistribution) draw(rng *rand.Rand) (x, logScale float64) {
	if g.shape < 1 {
		logScale = -rng.ExpFloat64() / g.shape
	}
	for {
		z := rng.NormFloat64()
		v := 1 + g.c*z
		if v <= 0 {
			continue
		}
		v = v * v * v
		if u := rng.Float64(); u < 1-0.0331*z*z*z*z || math.Log(u) < z*z/2+g.d*(1-v+math.Log(v)) {
			return g.d * v, logScale
		}
	}
}
