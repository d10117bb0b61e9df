package portfolio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"creditsheet/calc/internal/lossdist"
	"creditsheet/calc/internal/steady"
	"creditsheet/calc/internal/valid"
)

// Sectors is the dependence of CreditRisk+: independent gamma variables with a mean of 1.
type Sectors struct {
	Variances []float64
	// Weights are by obligor. They are not negative and add up to at most 1; the rest is the obligor's own risk.
	Weights [][]Weight
}

// CreditRiskPlus gives the loss distribution when default counts are Poisson,
// with the PDs times the obligors' mix of sectors as their means (Credit Suisse
// Financial Products 1997). It uses the mean LGD and EAD, and not the book's
// factors or copula. A loss is rounded to the nearest unit, or up to one, and its
// rate is scaled to keep the mean. A PD of 1 is a certain loss.
//
// The generating function is inverted by FFT, which unlike Panjer's recursion
// does not start from a probability that underflows in a large book.
func CreditRiskPlus(ctx context.Context, b Book, s Sectors, o GridOptions) (*Grid, error) {
	if err := errors.Join(b.check(o.Levels), o.check(), s.check(len(b.Obligors))); err != nil {
		return nil, err
	}
	p, certain := newPoissonBook(b, s)
	g := &Grid{Unit: cmp.Or(o.Unit, 1), certain: certain, distribution: lossdist.Distribution{P: []float64{1}}}
	if len(p.losses) == 0 {
		g.measure(0, 0, o.Levels)
		return g, nil
	}
	if o.Unit == 0 {
		g.Unit = p.chooseUnit()
	}
	g.Rounded = p.round(g.Unit)
	points := p.reach() + 2
	size := 1 << bits.Len(uint(min(points, 2*mostPoints)))
	const secondsPerPointAndSector = 120e-9
	if !(points <= mostPoints) || o.Seconds > 0 && float64(size*len(p.variances))*secondsPerPointAndSector > o.Seconds {
		return nil, ErrTooSlow
	}
	var err error
	g.distribution.P, err = p.invert(ctx, size)
	if err != nil {
		return nil, err
	}
	mean, variance := p.moments()
	g.measure(mean*g.Unit, variance*g.Unit*g.Unit, o.Levels)
	return g, nil
}

func (s Sectors) check(obligors int) error {
	if len(s.Weights) != obligors {
		return errors.New("each obligor needs its weights on the sectors")
	}
	for _, v := range s.Variances {
		if !valid.NonNegative(v) {
			return errors.New("a sector's variance must be finite and not negative")
		}
	}
	for i, weights := range s.Weights {
		total := 0.0
		for _, w := range weights {
			total += w.Value
			if w.Factor < 0 || w.Factor >= len(s.Variances) || !(w.Value >= 0 && total <= 1+1e-9) {
				return fmt.Errorf("obligor %d: its weights must be on known sectors, not negative, and add up to at most 1", i+1)
			}
		}
	}
	return nil
}

// poissonBook is the events that cause losses. The last sector is the obligors' own risk.
type poissonBook struct {
	losses, rates []float64  // by event
	events        [][]Weight // by sector: the events, with the share of each one's rate
	variances     []float64
}

func newPoissonBook(b Book, s Sectors) (p *poissonBook, certain float64) {
	own := len(s.Variances)
	p = &poissonBook{events: make([][]Weight, own+1), variances: append(s.Variances[:own:own], 0)}
	start, order := b.byObligor()
	for i, weights := range s.Weights {
		// An obligor has an event for each of its PDs, which takes the facilities with that PD or a higher one.
		facilities := order[start[i]:start[i+1]]
		loss := 0.0
		for k, index := range facilities {
			f := &b.Facilities[index]
			if f.PD == 1 {
				certain += f.EAD * f.LGD
				continue
			}
			rate := f.PD
			loss += f.EAD * f.LGD
			if k+1 < len(facilities) {
				rate -= b.Facilities[facilities[k+1]].PD
			}
			if rate*loss == 0 {
				continue
			}
			rest := 1.0
			for _, w := range weights {
				p.events[w.Factor] = append(p.events[w.Factor], Weight{len(p.losses), w.Value})
				rest -= w.Value
			}
			if rest > 1e-12 {
				p.events[own] = append(p.events[own], Weight{len(p.losses), rest})
			}
			members := b.Obligors[i].members()
			p.losses = append(p.losses, loss/members)
			p.rates = append(p.rates, rate*members)
		}
	}
	return p, certain
}

// chooseUnit gives the unit on which all losses lie if the grid stays short, and otherwise a round one.
func (p *poissonBook) chooseUnit() float64 {
	finest := p.reach() / min(max(1<<16, 64*steady.Sum(p.rates)), mostPoints/8)
	if common := commonUnit(p.losses, finest/4); common > 0 {
		return common
	}
	return roundDown(2 * finest)
}

// round turns the losses into units, and reports whether any was not whole.
func (p *poissonBook) round(unit float64) (rounded bool) {
	for i, loss := range p.losses {
		units, whole := lossdist.InUnits(loss, unit)
		p.losses[i] = max(math.Round(units), 1)
		p.rates[i] = p.rates[i] * units / p.losses[i]
		rounded = rounded || !whole
	}
	return rounded
}

func (p *poissonBook) moments() (mean, variance float64) {
	for j, events := range p.events {
		sectorMean := 0.0
		for _, e := range events {
			el := e.Value * p.rates[e.Factor] * p.losses[e.Factor]
			sectorMean += el
			variance += el * p.losses[e.Factor]
		}
		mean += sectorMean
		variance += p.variances[j] * sectorMean * sectorMean
	}
	return mean, variance
}

// reach gives a loss that is exceeded with a probability below 1e-15, by Chernoff's bound.
func (p *poissonBook) reach() float64 {
	bound := func(theta float64) float64 {
		cumulant := 0.0
		for j, events := range p.events {
			x := 0.0
			for _, e := range events {
				x += e.Value * p.rates[e.Factor] * math.Expm1(theta*p.losses[e.Factor])
			}
			if v := p.variances[j]; v > 0 {
				x = -math.Log1p(-v*x) / v
			}
			cumulant += x
		}
		return (cumulant + 15*math.Ln10) / theta
	}
	// From a theta that is too high, where the bound is infinite or NaN, down to the best.
	_, variance := p.moments()
	best := math.Inf(1)
	for theta := 16 / math.Sqrt(variance); theta > 0; theta /= 1.5 {
		if x := bound(theta); x < best {
			best = x
		} else if !math.IsInf(best, 1) {
			break
		}
	}
	return best
}

// invert gives the probabilities on a grid so long that nothing wraps around.
func (p *poissonBook) invert(ctx context.Context, size int) ([]float64, error) {
	fft := fourier.NewFFT(size)
	rates := make([]float64, size)
	logs := make([]complex128, size/2+1)
	transform := make([]complex128, size/2+1)
	for j, events := range p.events {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if len(events) == 0 {
			continue
		}
		clear(rates)
		for _, e := range events {
			rates[int(math.Mod(p.losses[e.Factor], float64(size)))] += e.Value * p.rates[e.Factor]
		}
		fft.Coefficients(transform, rates)
		for k, x := range transform {
			x -= transform[0]
			if p.variances[j] > 0 {
				// -ln(1 - v x) / v, without losing a small v x. Its argument has a positive real part.
				v := p.variances[j]
				re, im := -v*real(x), -v*imag(x)
				x = complex(-math.Log1p(re*(2+re)+im*im)/(2*v), -math.Atan2(im, 1+re)/v)
			}
			logs[k] += x
		}
	}
	for k, x := range logs {
		logs[k] = cmplx.Exp(x) / complex(float64(size), 0)
	}
	return fft.Sequence(rates, logs), nil
}
