package counterparty

import (
	"errors"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/adaptive"
	"creditsheet/calc/internal/valid"
)

// Exposure is what each side expects to be owed at a time, undiscounted, after netting and collateral.
type Exposure struct {
	Time     float64
	Positive float64 // by the counterparty
	Negative float64 // by oneself, as a positive amount
}

// Profile is the expected exposures to one counterparty. They are linear between
// their times, which ascend, and flat before the first; they end at the last.
type Profile struct {
	Exposures               []Exposure
	Counterparty, Own       curve.Hazard
	CounterpartyLGD, OwnLGD float64
	Discount                curve.Discount
}

// Adjustments gives CVA and DVA if the exposure and both defaults are independent
// (17.11, 17.12). With no Own hazard that is the unilateral CVA.
func (p Profile) Adjustments() (cva, dva float64, err error) {
	if !valid.Fraction(p.CounterpartyLGD, p.OwnLGD) {
		return 0, 0, errors.New("each LGD must be from 0 to 1")
	}
	var from Exposure
	for i, to := range p.Exposures {
		if !valid.NonNegative(to.Time-from.Time, to.Positive, to.Negative) {
			return 0, 0, errors.New("the times must ascend from 0 or more, and no exposure can be negative")
		}
		if i == 0 {
			from.Positive = to.Positive
			from.Negative = to.Negative
		}
		// The weights of the two ends do not depend on the currency, so one tolerance serves.
		w := adaptive.Integrate(func(t float64) adaptive.Four {
			d := p.Discount.Factor(t)
			share := (t - from.Time) / (to.Time - from.Time)
			theirs, ours := independentLossRates(d, d, defaultTimeOf(p.Own, t), defaultTimeOf(p.Counterparty, t))
			return adaptive.Four{theirs * (1 - share), theirs * share, ours * (1 - share), ours * share}
		}, from.Time, to.Time, 1e-13)
		cva = cva + w[0]*from.Positive + w[1]*to.Positive
		dva = dva + w[2]*from.Negative + w[3]*to.Negative
		from = to
	}
	return p.CounterpartyLGD * cva, p.OwnLGD * dva, nil
}
