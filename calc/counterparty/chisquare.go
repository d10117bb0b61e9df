package counterparty

import (
	"math"

	"creditsheet/calc/internal/adaptive"
	"creditsheet/calc/internal/normal"
)

// chiSquare is the distribution of scale times a non-central chi-square, whose degrees of
// freedom are added / scale and whose non-centrality is kept / scale.
type chiSquare struct{ scale, added, kept float64 }

func (c chiSquare) mean() float64 { return c.added + c.kept }

// expect integrates f - f(0), which does away with any pole or atom at 0, over the root of x.
func (c chiSquare) expect(f func(x float64) adaptive.Four) adaptive.Four {
	mean := c.mean()
	sd := math.Sqrt(c.scale * (2*c.added + 4*c.kept))
	if sd <= 1e-7*mean {
		return f(mean)
	}
	from := math.Sqrt(max(mean-8*sd, 0))
	to := math.Sqrt(mean + 8*sd + 40*c.scale)
	density := c.density
	if mean > 1e6*c.scale { // the series would be long, and the distribution is normal
		density = func(x float64) float64 { return normal.PDF((x-mean)/sd) / sd }
	}
	lowest := f(from * from)
	sum := lowest
	const panels = 8
	width := (to - from) / panels
	for i := range panels {
		sum.AddScaled(1, adaptive.Integrate(func(u float64) (g adaptive.Four) {
			weight := 2 * u * density(u*u)
			g.AddScaled(weight, f(u*u))
			g.AddScaled(-weight, lowest)
			return g
		}, from+width*float64(i), from+width*float64(i+1), 3e-9))
	}
	return sum
}

// density sums the Poisson mixture of gamma densities outward from its greatest term.
func (c chiSquare) density(x float64) float64 {
	shape := c.added / c.scale / 2
	mix := max(c.kept/c.scale/2, 1e-300)
	y := x / c.scale / 2
	first := 0.0
	if shape == 0 {
		first = 1 // term 0 is the atom at 0
	}
	peak := max(math.Floor((math.Sqrt((shape-1)*(shape-1)+4*mix*y)-shape+1)/2), first)
	sum := 1.0
	for j, term := peak, 1.0; term > 1e-16; j++ {
		term *= mix * y / ((j + 1) * (shape + j))
		sum += term
	}
	for j, term := peak, 1.0; term > 1e-16 && j > first; j-- {
		term *= j * (shape + j - 1) / (mix * y)
		sum += term
	}
	a, _ := math.Lgamma(peak + 1)
	b, _ := math.Lgamma(shape + peak)
	return sum * math.Exp(peak*math.Log(mix)-mix-a+(shape+peak-1)*math.Log(y)-y-b) / (2 * c.scale)
}
