package counterparty

import (
	"errors"
	"math"

	"creditsheet/calc/internal/adaptive"
	"creditsheet/calc/internal/cir"
	"creditsheet/calc/internal/decay"
	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/valid"
)

// CommonFactor is a model in which each hazard rate is a constant plus a loading
// times one CIR process, dX = Speed (Mean - X) dt + Volatility sqrt(X) dW (17.33).
type CommonFactor struct {
	Start, Mean, Speed, Volatility float64
	Constants, Loadings            Parties
}

func (m CommonFactor) check() error {
	if !valid.NonNegative(m.Start, m.Mean, m.Speed, m.Volatility) || !m.Constants.nonNegative() || !m.Loadings.nonNegative() {
		return errors.New("no parameter of the factor, constant or loading can be negative")
	}
	return nil
}

func (m CommonFactor) process() cir.Process {
	return cir.Process{Mean: m.Mean, Speed: m.Speed, Volatility: m.Volatility}
}

func (m CommonFactor) survivalOf(constant, loading, t float64) float64 {
	return math.Exp(-constant*t) * m.process().Laplace(m.Start, loading, t)
}

func (m CommonFactor) survival(t float64) float64 {
	return m.survivalOf(m.Constants.Reference, m.Loadings.Reference, t)
}

func (m CommonFactor) party(constant, loading, t float64) party {
	survival := m.survivalOf(constant, loading, t)
	return party{survival, survival * (constant + loading*m.givenSurvival(loading, t).mean())}
}

func (m CommonFactor) losses(r remainder) adaptive.Four {
	c, w, t := m.Constants, m.Loadings, r.now
	valueAt := r.affine(func(span float64) (alpha, beta float64) {
		alpha, beta = m.process().Affine(w.Reference, span)
		return alpha - c.Reference*span, beta
	})
	exposures := func(x float64) adaptive.Four {
		v := valueAt(x)
		up, down := r.buyerLoses(v, v), r.sellerLoses(v, v)
		return adaptive.Four{(c.Seller + w.Seller*x) * up, (c.Buyer + w.Buyer*x) * down, up, down}
	}
	var rates, alone adaptive.Four
	rates.AddScaled(m.survivalOf(c.sum(), w.sum(), t), m.givenSurvival(w.sum(), t).expect(exposures))
	alone.AddScaled(m.survival(t), m.givenSurvival(w.Reference, t).expect(exposures))
	rates[2], rates[3] = independent(alone[2], alone[3], m.party(c.Buyer, w.Buyer, t), m.party(c.Seller, w.Seller, t))
	return rates
}

// chiSquare is the law of scale times a non-central chi-square, whose degrees of
// freedom are added / scale and whose non-centrality is kept / scale.
type chiSquare struct{ scale, added, kept float64 }

// givenSurvival gives the law of X at t, given no default at a hazard rate of loading
// times X. It is that of a CIR short rate under the forward measure.
func (m CommonFactor) givenSurvival(loading, t float64) chiSquare {
	variance := m.Volatility * m.Volatility
	gamma := math.Sqrt(m.Speed*m.Speed + 2*loading*variance)
	b, left := decay.Integral(gamma, t), math.Exp(-gamma*t)
	d := 2*left + (m.Speed+gamma)*b
	return chiSquare{variance * b / (2 * d), 2 * m.Speed * m.Mean * b / d, 4 * left * m.Start / (d * d)}
}

func (c chiSquare) mean() float64 { return c.added + c.kept }

// expect integrates f - f(0), which does away with any pole or atom at 0, over the root of x.
func (c chiSquare) expect(f func(x float64) adaptive.Four) adaptive.Four {
	mean, sd := c.mean(), math.Sqrt(c.scale*(2*c.added+4*c.kept))
	if sd <= 1e-7*mean {
		return f(mean)
	}
	from, to := math.Sqrt(max(mean-8*sd, 0)), math.Sqrt(mean+8*sd+40*c.scale)
	density := c.density
	if mean > 1e6*c.scale { // the series would be long, and the law is normal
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
	shape, mix, y := c.added/c.scale/2, max(c.kept/c.scale/2, 1e-300), x/c.scale/2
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
