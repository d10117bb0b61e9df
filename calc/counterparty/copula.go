package counterparty

import (
	"errors"
	"math"

	"creditsheet/calc/curve"
	"creditsheet/calc/internal/adaptive"
	"creditsheet/calc/internal/copula"
	"creditsheet/calc/tranche"
)

// Copula is a model in which a copula joins the default times of the reference
// and the seller. The buyer is independent of both, and the market sees only defaults.
type Copula struct {
	Buyer, Reference, Seller curve.Hazard
	// Model gives the copula and its parameters. Under Gaussian and StudentT the
	// correlation may be negative, for right-way risk.
	Model tranche.Model
}

func (m Copula) check() error {
	switch d := m.Model.Dependence; {
	case d >= tranche.FirstPassage:
		return errors.New("the reference and the seller must be joined by a copula")
	case !(math.Abs(m.Model.Correlation) <= 1) || d > tranche.StudentT && m.Model.Correlation < 0:
		return errors.New("the correlation must be from 0 to 1, or under the Gaussian and t copulas from -1")
	}
	return m.copula().Check()
}

func (m Copula) copula() copula.Copula {
	return copula.Copula{Family: copula.Family(m.Model.Dependence), DegreesOfFreedom: m.Model.DegreesOfFreedom, Theta: m.Model.Theta, Weight: m.Model.Correlation}
}

func (m Copula) survival(t float64) float64 { return m.Reference.Survival(t) }

func defaultTimeOf(h curve.Hazard, t float64) defaultTime {
	rate, _ := h.Rate(t)
	return defaultTime{h.Survival(t), rate * h.Survival(t)}
}

// given returns the probability of an event in which the reference survives to now, and the swap's value given that
// event. joint is the probability that the event occurs and the reference survives to t.
func (r remainder) given(joint func(t float64) float64) (probability, value float64) {
	probability = joint(r.now)
	if probability < 1e-9 { // below which rounding would swamp the ratio
		return 0, 0
	}
	return probability, r.value(func(t float64) float64 { return joint(t) / probability })
}

func (m Copula) losses(r remainder) (rates adaptive.Four) {
	c := m.copula()
	rho := m.Model.Correlation
	sellerPD := m.Seller.PD(r.now)
	buyer := defaultTimeOf(m.Buyer, r.now)
	seller := defaultTimeOf(m.Seller, r.now)
	var both, before float64
	if buyer.density > 0 || r.Collateral != nil {
		both, before = r.given(func(t float64) float64 {
			return m.Reference.Survival(t) - sellerPD + c.JointPD(m.Reference.PD(t), sellerPD, rho)
		})
	}
	alive, after := r.given(func(t float64) float64 { return 1 - c.PDGivenDefault(m.Reference.PD(t), sellerPD, rho) })
	running, v := r.given(m.survival)
	rates[0] = buyer.survival * seller.density * alive * r.buyerLoses(before, after)
	rates[1] = buyer.density * both * r.sellerLoses(before, before)
	rates[2], rates[3] = independentLossRates(running*r.buyerLoses(v, v), running*r.sellerLoses(v, v), buyer, seller)
	return rates
}

// Forfeited gives what is lost from the legs of a CDS that simply ends, with nothing
// paid either way, when its seller defaults: from the value of 1 paid at the
// reference's default, and from an annuity that accrues up to it. The Buyer plays no part.
func (m Copula) Forfeited(discount curve.Discount, years float64) (protection, annuity float64, err error) {
	if err := m.check(); err != nil {
		return 0, 0, err
	}
	if !(years >= 0 && years <= 1000) {
		return 0, 0, errors.New("the maturity must be from 0 to 1000 years")
	}
	c := m.copula()
	rho := m.Model.Correlation
	var sum adaptive.Four
	for from := 0.0; from < years; {
		_, to := m.Reference.Rate(from)
		to = min(to, years, from+1)
		sum.AddScaled(1, adaptive.Integrate(func(t float64) adaptive.Four {
			reference := m.Reference.PD(t)
			seller := m.Seller.PD(t)
			d := discount.Factor(t)
			return adaptive.Four{d * defaultTimeOf(m.Reference, t).density * c.PDGivenDefault(seller, reference, rho), d * (seller - c.JointPD(reference, seller, rho))}
		}, from, to, 1e-9))
		from = to
	}
	return sum[0], sum[1], nil
}
