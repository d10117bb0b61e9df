package portfolio

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// sample is a loss in each scenario. Its weights have a mean of 1, and are nil
// without importance sampling.
type sample struct {
	losses, weights []float64
	lowest, highest float64
	mass            []float64 // the weight in each of equal bins between those two
	perLoss         float64   // bins
}

const sampleBins = 4096

func newSample(losses, weights []float64) *sample {
	s := &sample{losses: losses, weights: weights, lowest: floats.Min(losses), highest: floats.Max(losses), mass: make([]float64, sampleBins)}
	s.perLoss = sampleBins / (s.highest - s.lowest)
	for i, loss := range losses {
		s.mass[s.bin(loss)] += s.weight(i)
	}
	return s
}

func (s *sample) size() float64 { return float64(len(s.losses)) }

func (s *sample) weight(i int) float64 {
	if s.weights == nil {
		return 1
	}
	return s.weights[i]
}

func (s *sample) bin(loss float64) int {
	if k := (loss - s.lowest) * s.perLoss; k < sampleBins {
		return int(k)
	}
	return sampleBins - 1
}

// mean estimates that of a function of the scenario. The plain scenarios and the
// others are fixed in number, so each kind adds only the variance within it.
func (s *sample) mean(f func(scenario int, loss float64) float64) Estimate {
	// The sums are of the gaps to one value, so that a constant has a variance of exactly 0.
	origin := f(0, s.losses[0])
	var kinds [2]struct{ n, w, ww, wx, wwx, wwxx float64 }
	for i, loss := range s.losses {
		k, w := &kinds[0], s.weight(i)
		if s.weights != nil && !isPlain(i) {
			k = &kinds[1]
		}
		wx := w * (f(i, loss) - origin)
		k.n, k.w, k.ww, k.wx, k.wwx, k.wwxx = k.n+1, k.w+w, k.ww+w*w, k.wx+wx, k.wwx+w*wx, k.wwxx+wx*wx
	}
	mean, variance := (kinds[0].wx+kinds[1].wx)/s.size(), 0.0
	for _, k := range kinds {
		if sum := k.wx - mean*k.w; k.n > 1 {
			variance += (k.wwxx - 2*mean*k.wwx + mean*mean*k.ww - sum*sum/k.n) * k.n / (k.n - 1)
		}
	}
	return Estimate{Value: origin + mean, StdError: math.Sqrt(max(variance, 0)) / s.size()}
}

// exceeded gives the smallest loss that is exceeded with at most this probability.
func (s *sample) exceeded(probability float64) float64 {
	allowed := probability * s.size() * (1 + 1e-9) // so that rounding does not decide a tie
	bin, above := sampleBins-1, 0.0
	for ; bin > 0 && above+s.mass[bin] <= allowed; bin-- {
		above += s.mass[bin]
	}
	var inside []int32
	for i, loss := range s.losses {
		if s.bin(loss) == bin {
			inside = append(inside, int32(i))
		}
	}
	slices.SortFunc(inside, func(a, b int32) int { return cmp.Compare(s.losses[b], s.losses[a]) })
	loss := s.lowest
	for _, i := range inside {
		if loss, above = s.losses[i], above+s.weight(int(i)); above > allowed {
			break
		}
	}
	return loss
}

// boundary tells the scenarios that make up the tail at a level.
type boundary struct {
	valueAtRisk float64
	// Losses within rounding of VaR are one atom, of which the tail has this share.
	rounding, atomShare float64
}

func (s *sample) boundary(level float64) boundary {
	b := boundary{valueAtRisk: s.exceeded(1 - level)}
	b.rounding = 1e-13 * max(math.Abs(b.valueAtRisk), math.Abs(s.lowest))
	var above, atom float64
	for i, loss := range s.losses {
		if gap := loss - b.valueAtRisk; gap > b.rounding {
			above += s.weight(i)
		} else if gap >= -b.rounding {
			atom += s.weight(i)
		}
	}
	if atom > 0 {
		b.atomShare = ((1-level)*s.size() - above) / atom
	}
	return b
}

// share is the part of a scenario that lies in the tail.
func (b boundary) share(loss float64) float64 {
	switch gap := loss - b.valueAtRisk; {
	case gap > b.rounding:
		return 1
	case gap >= -b.rounding:
		return b.atomShare
	}
	return 0
}

func (s *sample) risk(levels []float64) Risk {
	r := Risk{EL: s.mean(func(_ int, loss float64) float64 { return loss })}
	variance := s.mean(func(_ int, loss float64) float64 { return (loss - r.EL.Value) * (loss - r.EL.Value) })
	if variance.Value > 0 {
		r.SD = Estimate{Value: math.Sqrt(variance.Value), StdError: variance.StdError / (2 * math.Sqrt(variance.Value))}
	}
	for _, level := range levels {
		r.Tails = append(r.Tails, s.tail(level, r.EL))
	}
	return r
}

func (s *sample) tail(level float64, el Estimate) Tail {
	b := s.boundary(level)
	excess := s.mean(func(_ int, loss float64) float64 { return max(loss-b.valueAtRisk, 0) / (1 - level) })
	// The error of VaR is that of the tail's probability, carried through the
	// quantile function. An even spread of the atom's scenarios stands for its share.
	inTail := func(scenario int, loss float64) float64 {
		if share := b.share(loss); share > 0 && uniform(uint64(scenario)*stride) < share {
			return 1
		}
		return 0
	}
	blur := s.mean(inTail).StdError
	t := Tail{Level: level, VaR: Estimate{Value: b.valueAtRisk}, ES: Estimate{Value: b.valueAtRisk + excess.Value, StdError: excess.StdError}, Capital: Estimate{Value: b.valueAtRisk - el.Value, StdError: el.StdError}}
	if blur > 0 {
		const reach = 2 // standard errors to each side
		lo, hi := max(1-level-reach*blur, 0), min(1-level+reach*blur, 1)
		slope := (s.exceeded(lo) - s.exceeded(hi)) / (hi - lo)
		t.VaR.StdError = slope * blur
		t.Capital.StdError = s.mean(func(scenario int, loss float64) float64 { return slope*inTail(scenario, loss) - loss }).StdError
	}
	return t
}
