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

// States is a model in which one of several states holds for good. With one state
// the parties are independent.
type States struct {
	States []State
	// Hidden says that the market sees only defaults. The swap's value then jumps at
	// a party's default, as that is news of the state; collateral cannot cover the jump.
	Hidden bool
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
	return nil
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
	var (
		rates                                  adaptive.Four
		none, sellerFirst, buyerFirst, running weightedValue
		buyer, seller                          defaultTime
	)
	for _, s := range m.States {
		h := s.Hazards
		v := valueAt(s.Hazards.Reference)
		all := s.Probability * math.Exp(-h.sum()*r.now)
		reference := s.Probability * math.Exp(-h.Reference*r.now)
		none.add(all, v)
		sellerFirst.add(all*h.Seller, v)
		buyerFirst.add(all*h.Buyer, v)
		running.add(reference, v)
		buyer.addFlat(s.Probability, h.Buyer, r.now)
		seller.addFlat(s.Probability, h.Seller, r.now)
		up, down := r.buyerLoses(v, v), r.sellerLoses(v, v)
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

func (p *defaultTime) addFlat(probability, hazard, t float64) {
	survival := probability * math.Exp(-hazard*t)
	p.survival += survival
	p.density += hazard * survival
}

// independentLossRates gives the rates of loss on the buyer's expected exposure and on the seller's (17.11, 17.12).
func independentLossRates(positive, negative float64, buyer, seller defaultTime) (cva, dva float64) {
	return positive * buyer.survival * seller.density, negative * seller.survival * buyer.density
}
