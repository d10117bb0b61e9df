// Package repayment gives the balance of a loan over its remaining life.
package repayment

import "math"

// Kind is the way in which a loan is repaid.
type Kind uint8

// The kinds of repayment.
const (
	Bullet  Kind = iota // all at the end
	Linear              // in equal parts of the principal
	Annuity             // in equal payments of principal and interest
)

// Balance is what is drawn from a time on, in years from today.
type Balance struct{ Time, Amount float64 }

// Profile is a loan's path of repayment.
type Profile struct {
	Drawn float64 // today
	Life  float64 // in years, above 0
	Rate  float64 // the effective annual interest rate, above -1; it shapes an annuity
	Kind  Kind

	// Schedule, in order of time, overrides Kind. Drawn stands until its first time.
	Schedule []Balance
}

// BalanceAt gives what is drawn t years from today, before any payment that falls due then.
// It is 0 beyond the life. No interest accrues on it. With D drawn and a life of T:
//
//	bullet   D
//	linear   D (1 - t/T)
//	annuity  D (1 - (1+Rate)^(t-T)) / (1 - (1+Rate)^-T), which is linear at a Rate of 0
//
// The last two pass through the balances that a table of instalments of any frequency has after each payment.
func (p *Profile) BalanceAt(t float64) float64 {
	switch {
	case t > p.Life:
		return 0
	case len(p.Schedule) > 0:
		return p.scheduledAt(t)
	case p.Kind == Bullet:
		return p.Drawn
	case p.Kind == Linear || p.Rate == 0:
		return p.Drawn * (1 - t/p.Life)
	}
	force := math.Log1p(p.Rate)
	return p.Drawn * math.Expm1((t-p.Life)*force) / math.Expm1(-p.Life*force)
}

func (p *Profile) scheduledAt(t float64) float64 {
	amount := p.Drawn
	for _, b := range p.Schedule {
		if b.Time >= t {
			break
		}
		amount = b.Amount
	}
	return amount
}

// Steps appends the balance in each step of 1/perYear years from today; the last step ends with the life.
// A step has the balance at its start or, on a Schedule, that at its midpoint, so
// that a payment counts from the nearest end of a step.
func (p *Profile) Steps(balances []float64, perYear int) []float64 {
	const slack = 1e-9 // so that rounding makes no further step
	steps := max(int(math.Ceil(p.Life*float64(perYear)-slack)), 1)
	switch {
	case len(p.Schedule) > 0:
		return p.scheduledSteps(balances, steps, float64(perYear))
	case p.Kind == Annuity && p.Rate != 0:
		return p.annuitySteps(balances, steps, float64(perYear))
	}
	instalment := 0.0
	if p.Kind != Bullet {
		instalment = p.Drawn / (p.Life * float64(perYear))
	}
	for k := range steps {
		balances = append(balances, p.Drawn-float64(k)*instalment)
	}
	return balances
}

func (p *Profile) scheduledSteps(balances []float64, steps int, perYear float64) []float64 {
	amount := p.Drawn
	ahead := p.Schedule
	for k := range steps {
		midpoint := (float64(k)/perYear + min(float64(k+1)/perYear, p.Life)) / 2
		for len(ahead) > 0 && ahead[0].Time < midpoint {
			amount = ahead[0].Amount
			ahead = ahead[1:]
		}
		balances = append(balances, amount)
	}
	return balances
}

// annuitySteps takes from each balance the principal of one instalment, which grows at the rate of interest.
func (p *Profile) annuitySteps(balances []float64, steps int, perYear float64) []float64 {
	force := math.Log1p(p.Rate)
	interest := math.Expm1(force / perYear)
	principal := p.Drawn * interest / math.Expm1(p.Life*force)
	balance := p.Drawn
	for range steps {
		balances = append(balances, max(balance, 0))
		balance -= principal
		principal *= 1 + interest
	}
	return balances
}
