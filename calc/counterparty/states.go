package counterparty

import (
	"errors"
	"math"

	"creditsheet/calc/internal/adaptive"
)

// State is a state of the economy, in which the parties default independently at flat hazard rates.
type State struct {
	Probability float64
	Hazards     Parties
}

// States is a model in which one of several states holds, for good unless there are Moves. With one state
// the parties are independent.
type States struct {
	States []State
	// Hidden says that the market sees only defaults. The swap's value then jumps at
	// a party's default, as that is news of the state; collateral cannot cover the jump.
	Hidden bool
	Moves  []Move
}

var errProbabilities = errors.New("the states' probabilities must add up to 1, and no probability or hazard rate can be negative")

func (m States) check() error {
	sum := 0.0
	for _, s := range m.States {
		sum += s.Probability
		if s.Probability < 0 || !s.Hazards.nonNegative() {
			return errProbabilities
		}
	}
	if !(math.Abs(sum-1) < 1e-9) {
		return errProbabilities
	}
	return checkMoves(m.Moves, len(m.States))
}

func (m States) survival(t float64) float64 {
	sum := 0.0
	for _, s := range m.States {
		sum += s.Probability * math.Exp(-s.Hazards.Reference*t)
	}
	return sum
}

// weightedValue adds up the swap's values in the states, weighted by their joint probability with some event.
type weightedValue struct{ weight, sum float64 }

func (b *weightedValue) add(weight, value float64) {
	b.weight += weight
	b.sum += weight * value
}

func (b weightedValue) value() float64 {
	if b.weight == 0 {
		return 0
	}
	return b.sum / b.weight
}

func (m States) losses(r remainder) adaptive.Four {
	valueAt := r.affine(func(span float64) (alpha, beta float64) { return 0, -span })
	return m.lossesIn(r, func(k int) inState {
		h := m.States[k].Hazards
		surviving := func(hazard float64) float64 { return m.States[k].Probability * math.Exp(-hazard*r.now) }
		return inState{value: valueAt(h.Reference), all: surviving(h.sum()), reference: surviving(h.Reference), buyer: surviving(h.Buyer), seller: surviving(h.Seller)}
	})
}

// inState is the swap's value in a state at some time, and the state's probability jointly
// with the survival of all three parties, or of one.
type inState struct{ value, all, reference, buyer, seller float64 }

func (m States) lossesIn(r remainder, state func(k int) inState) adaptive.Four {
	var (
		rates                                  adaptive.Four
		none, sellerFirst, buyerFirst, running weightedValue
		buyer, seller                          defaultTime
	)
	for k := range m.States {
		h := m.States[k].Hazards
		s := state(k)
		v := s.value
		all := s.all
		reference := s.reference
		none.add(all, v)
		sellerFirst.add(all*h.Seller, v)
		buyerFirst.add(all*h.Buyer, v)
		running.add(reference, v)
		buyer.add(s.buyer, h.Buyer)
		seller.add(s.seller, h.Seller)
		up := r.buyerLoses(v, v)
		down := r.sellerLoses(v, v)
		rates.AddScaled(1, adaptive.Four{all * h.Seller * up, all * h.Buyer * down, reference * up, reference * down})
	}
	if m.Hidden {
		before := none.value()
		v := running.value()
		rates = adaptive.Four{
			sellerFirst.weight * r.buyerLoses(before, sellerFirst.value()), buyerFirst.weight * r.sellerLoses(before, buyerFirst.value()),
			running.weight * r.buyerLoses(v, v), running.weight * r.sellerLoses(v, v),
		}
	}
	rates[2], rates[3] = independentLossRates(rates[2], rates[3], buyer, seller)
	return rates
}

// defaultTime is the distribution of one party's default time, evaluated at one time.
type defaultTime struct{ survival, density float64 }

func (p *defaultTime) add(survival, hazard float64) {
	p.survival += survival
	p.density += hazard * survival
}

// independentLossRates gives the rates of loss on the buyer's expected exposure and on the seller's (17.11, 17.12).
func independentLossRates(positive, negative float64, buyer, seller defaultTime) (cva, dva float64) {
	return positive * buyer.survival * seller.density, negative * seller.survival * buyer.density
}
