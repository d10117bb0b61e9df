package counterparty

import (
	"errors"
	"math"

	"creditsheet/calc/internal/valid"
)

// Frailty is equal names with a flat hazard rate under the survival Clayton copula,
// whose hidden factor has a gamma distribution.
type Frailty struct {
	Count         int
	Hazard, Theta float64
}

// Filter does what HiddenStates.Filter does, for one group. Signals play no part.
func (f Frailty) Filter(history []Observation, times []float64) ([]Belief, error) {
	if !valid.NonNegative(f.Hazard, f.Theta) {
		return nil, errors.New("neither the hazard rate nor theta can be negative")
	}
	return runFilter(&gammaPosterior{Frailty: f, rate: 1}, []int{f.Count}, history, times)
}

// gammaPosterior is the gamma distribution of the frailty, with a shape of 1/theta + defaults. The field rate holds the
// distribution's rate divided by exp(theta hazard t), which by itself would overflow.
type gammaPosterior struct {
	Frailty
	defaults, rate float64
}

func (p *gammaPosterior) observeSurvival(from, to float64, alive []int) {
	p.rate += (p.rate - float64(alive[0])) * math.Expm1(-p.Theta*p.Hazard*(to-from))
}

func (p *gammaPosterior) observe(o Observation) error {
	p.defaults += float64(o.Defaults)
	if p.defaults > 0 && p.Hazard == 0 {
		return errImpossible
	}
	return nil
}

func (p *gammaPosterior) beliefAt(float64) Belief {
	return Belief{Intensities: []float64{p.Hazard * (1 + p.Theta*p.defaults) / p.rate}}
}
