package portfolio

import (
	"context"
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"creditsheet/calc/internal/copula"
	"creditsheet/calc/internal/normal"
)

// LargePool is the book under the asymptotic single risk factor model (Vasicek
// 2002; Gordy 2003): Gaussian, with all factors taken as one, and with exposures
// so fine that the loss is its mean given the factor.
type LargePool struct {
	Risk
	model   *model
	classes []copula.Group // of facilities with the same PD and correlation
	classOf []int32        // by facility
	joined  *copula.Model
	pds     []float64 // by class, at the latest factor
	losses  []float64 // by class, likewise
}

// ASRF gives the book's risk as a large pool. It ignores the book's copula and its factors.
func ASRF(ctx context.Context, b Book, levels []float64) (*LargePool, error) {
	if err := b.check(levels); err != nil {
		return nil, err
	}
	p := newLargePool(b)
	var el, variance float64
	nodes := p.joined.Nodes(copula.Options{Granular: true})
	losses := make([]float64, len(nodes))
	for i, n := range nodes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		losses[i] = p.lossIn(n.State)
		el += n.Weight * losses[i]
	}
	for i, n := range nodes {
		variance += n.Weight * (losses[i] - el) * (losses[i] - el)
	}
	if !p.model.linked {
		el = 0
		for k, c := range p.classes {
			el += c.PD * p.losses[k]
		}
	}
	p.Risk = analyticRisk(el, math.Sqrt(variance), levels, func(level float64) (float64, float64) {
		// A hair below the quantile, so that a loss that jumps there counts as beyond VaR.
		return p.lossAt(normal.Quantile(level) - 1e-12), p.shortfall(level)
	})
	return p, nil
}

func newLargePool(b Book) *LargePool {
	b.Copula = Copula{}
	b.Factors = Factors{}
	p := &LargePool{model: newOneFactorModel(b), classOf: make([]int32, len(b.Facilities))}
	known := make(map[copula.Group]int32)
	for i := range b.Facilities {
		f := &b.Facilities[i]
		// Below 1, so that the nodes are values of the factor, which severity may need.
		c := copula.Group{Count: 1, PD: f.PD, Correlation: min(b.Obligors[f.Obligor].Correlation, 1-0x1p-53)}
		k, ok := known[c]
		if !ok {
			k = int32(len(p.classes))
			p.classes = append(p.classes, c)
			known[c] = k
		}
		p.classOf[i] = k
	}
	p.joined = copula.Copula{}.Join(p.classes)
	p.pds = make([]float64, len(p.classes))
	p.losses = make([]float64, len(p.classes))
	p.setLosses(0)
	return p
}

func (p *LargePool) setLosses(z float64) {
	clear(p.losses)
	for i, k := range p.classOf {
		p.losses[k] += p.model.meanLossGiven(i, z)
	}
}

func (p *LargePool) lossAt(z float64) float64 { return p.lossIn(copula.State{Z: z, Scale: 1}) }

func (p *LargePool) lossIn(s copula.State) float64 {
	p.joined.ConditionalPDs(s, p.pds)
	if p.model.linked {
		p.setLosses(s.Z)
	}
	loss := 0.0
	for k, pd := range p.pds {
		loss += pd * p.losses[k]
	}
	return loss
}

func (p *LargePool) shortfall(level float64) float64 {
	z := normal.Quantile(level)
	total := 0.0
	steepest := 0.0
	for k, c := range p.classes {
		steepest = max(steepest, p.model.slope(c.Correlation))
		if !p.model.linked {
			total += p.losses[k] * normal.Bivariate(normal.Quantile(c.PD), -z, math.Sqrt(c.Correlation))
		}
	}
	if p.model.linked {
		total = tailIntegral(p.lossAt, z, steepest)
	}
	return total / (1 - level)
}

// tailIntegral is the integral of f times the normal density from z up, where f
// may rise over a distance of 1/steepness.
func tailIntegral(f func(float64) float64, z, steepness float64) float64 {
	width := min(max(2/steepness, 0.02), 1.5)
	total := 0.0
	for from := z; from < max(z, 0)+7; from += width {
		total += quad.Fixed(func(x float64) float64 { return f(x) * normal.PDF(x) }, from, from+width, 10, quad.Legendre{}, 0)
	}
	return total
}

// varianceAt is that of the book's loss given the factor, which the large pool leaves out.
func (p *LargePool) varianceAt(z float64) float64 {
	p.joined.ConditionalPDs(copula.State{Z: z, Scale: 1}, p.pds)
	variance := 0.0
	for obligor := range p.model.Obligors {
		// When a facility defaults so have all before it, whose PDs are higher.
		var before, mean, square float64
		for _, f := range p.model.facilitiesOf(obligor) {
			loss, v := p.model.lossGiven(int(f), z)
			pd := p.pds[p.classOf[f]]
			mean += pd * loss
			square += pd * (v + loss*(loss+2*before))
			before += loss
		}
		variance += (square - mean*mean) / p.model.Obligors[obligor].members()
	}
	return variance
}

// WithGranularity adds the first-order adjustment for the size of the exposures
// to VaR (Martin and Wilde 2002) and to ES (Gordy 2004). The Risk has no SD.
func (p *LargePool) WithGranularity() (Risk, error) {
	most := 0.0
	for i := range p.model.Facilities {
		f := &p.model.Facilities[i]
		switch {
		case f.PD == 0:
		case f.LGDSD+f.CCFSD > 0:
			most += f.EAD + f.Undrawn
		default:
			most += f.EAD * f.LGD
		}
	}
	r := Risk{EL: p.EL}
	for _, t := range p.Tails {
		const step = 5e-4
		z := normal.Quantile(t.Level)
		down := p.lossAt(z - step)
		mid := p.lossAt(z)
		up := p.lossAt(z + step)
		slope := (up - down) / (2 * step)
		bend := (up - 2*mid + down) / (step * step)
		v := p.varianceAt(z)
		growth := (p.varianceAt(z+step) - p.varianceAt(z-step)) / (2 * step)
		t.VaR.Value += (z*v - growth + v*bend/slope) / (2 * slope)
		t.ES.Value += normal.PDF(z) * v / (2 * slope * (1 - t.Level))
		t.Capital.Value = t.VaR.Value - p.EL.Value
		switch {
		case !(slope > 1e-9*mid):
			return Risk{}, notApplicable("the loss hardly depends on the factor")
		case !(t.VaR.Value >= 0 && t.ES.Value >= t.VaR.Value && t.ES.Value <= most):
			return Risk{}, notApplicable("the book has too few names for a first-order adjustment")
		}
		r.Tails = append(r.Tails, t)
	}
	return r, nil
}
