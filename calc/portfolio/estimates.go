package portfolio

import "math"

// sums are those over some scenarios of 1, of their weights w, and of a figure x, as
// its mean and its standard error need them. The plain scenarios and the others are
// fixed in number, so each kind has its own, and adds only the variance within it.
type sums [2]kindSums

type kindSums struct{ n, w, ww, wx, wwx, wwxx float64 }

func (s *sums) add(other sums) {
	for kind, o := range other {
		k := &s[kind]
		*k = kindSums{n: k.n + o.n, w: k.w + o.w, ww: k.ww + o.ww, wx: k.wx + o.wx, wwx: k.wwx + o.wwx, wwxx: k.wwxx + o.wwxx}
	}
}

// count adds a scenario whose figure is 0.
func (k *kindSums) count(w float64) {
	k.n++
	k.w += w
	k.ww += w * w
}

// enter adds a scenario.
func (k *kindSums) enter(w, x float64) {
	k.count(w)
	k.move(w, 0, x)
}

// move changes the figure of a scenario that has been entered.
func (k *kindSums) move(w, from, by float64) {
	step := w * by
	k.wx += step
	k.wwx += w * step
	k.wwxx += step * (step + 2*w*from)
}

// zeros gives the sums of the same scenarios with a figure of 0.
func (s sums) zeros() sums {
	for kind, k := range s {
		s[kind] = kindSums{n: k.n, w: k.w, ww: k.ww}
	}
	return s
}

func (s sums) mean() Estimate {
	size := s[0].n + s[1].n
	mean := (s[0].wx + s[1].wx) / size
	variance := 0.0
	for _, k := range s {
		sum := k.wx - mean*k.w
		if k.n > 1 {
			variance += (k.wwxx - 2*mean*k.wwx + mean*mean*k.ww - sum*sum/k.n) * k.n / (k.n - 1)
		}
	}
	return Estimate{Value: mean, StdError: math.Sqrt(max(variance, 0)) / size}
}

// moment estimates the mean of the loss's gap to a centre, or of its square. The sums are
// of the figure less that of the first scenario, so that a constant has a variance of exactly 0.
func (s *sample) moment(centre float64, squared bool) (Estimate, sums) {
	figure := func(loss float64) float64 {
		if squared {
			return (loss - centre) * (loss - centre)
		}
		return loss - centre
	}
	var all sums
	origin := figure(s.losses[0])
	inPieces(s, pieceSize, func(from, to int) (piece sums) {
		if s.weights != nil {
			for i := from; i < to; i++ {
				piece[s.kind(i)].enter(s.weights[i], figure(s.losses[i])-origin)
			}
			return piece
		}
		var sum, squares float64
		for _, loss := range s.losses[from:to] {
			x := figure(loss) - origin
			sum += x
			squares += x * x
		}
		n := float64(to - from)
		return sums{{n: n, w: n, ww: n, wx: sum, wwx: sum, wwxx: squares}}
	}, all.add)
	e := all.mean()
	e.Value += origin
	return e, all
}

func (s *sample) risk() Risk {
	el, ofLoss := s.moment(0, false)
	r := Risk{EL: el}
	if variance, _ := s.moment(el.Value, true); variance.Value > 0 {
		r.SD = Estimate{Value: math.Sqrt(variance.Value), StdError: variance.StdError / (2 * math.Sqrt(variance.Value))}
	}
	for _, level := range s.levels {
		r.Tails = append(r.Tails, s.tail(level, el, ofLoss))
	}
	return r
}

// tail looks only at the scenarios in it. ofLoss has the sums of all, for the first moment.
func (s *sample) tail(level float64, el Estimate, ofLoss sums) Tail {
	b := s.boundary(level)
	// The error of VaR is that of the tail's probability, carried through the
	// quantile function. An even spread of the atom's scenarios stands for its share.
	inTail := func(scenario int, loss float64) bool { return uniform(uint64(scenario)*stride) < b.share(loss) }
	ofExcess := ofLoss.zeros()
	ofTail := ofLoss.zeros()
	for i, loss := range s.from(b.bin) {
		if loss > b.valueAtRisk {
			ofExcess[s.kind(i)].move(s.weight(i), 0, (loss-b.valueAtRisk)/(1-level))
		}
		if inTail(i, loss) {
			ofTail[s.kind(i)].move(s.weight(i), 0, 1)
		}
	}
	excess := ofExcess.mean()
	blur := ofTail.mean().StdError
	t := Tail{Level: level, VaR: Estimate{Value: b.valueAtRisk}, ES: Estimate{Value: b.valueAtRisk + excess.Value, StdError: excess.StdError}, Capital: Estimate{Value: b.valueAtRisk - el.Value, StdError: el.StdError}}
	if blur > 0 {
		const reach = 2 // standard errors to each side
		lo := max(1-level-reach*blur, 0)
		hi := min(1-level+reach*blur, 1)
		highest := s.exceeded(lo)
		lowest := s.exceeded(hi)
		slope := (highest - lowest) / (hi - lo)
		isAtom := min(highest-b.valueAtRisk, b.valueAtRisk-lowest) <= b.rounding
		if isAtom && lo > 0 && hi < 1 {
			slope *= 2 // the whole step to the next atom lies on one side of VaR, where two standard errors must reach it
		}
		for i, loss := range s.from(b.bin) {
			if inTail(i, loss) {
				ofLoss[s.kind(i)].move(s.weight(i), loss-s.losses[0], -slope)
			}
		}
		t.VaR.StdError = slope * blur
		t.Capital.StdError = ofLoss.mean().StdError
	}
	return t
}
