package forms

import (
	"math"

	"creditsheet/calc/capital"
)

// Position is one leg of a facility, with all else that the forms ask about it.
// Make it with OwnPosition or Position.Covered.
type Position struct {
	capital.Leg

	Obligor int     // the borrower, even of a covered leg
	Grade   Grade   // the row of C 08.02
	BandPD  float64 // sets the PD range: the borrower's PD, even for a covered leg

	// The whole facility's amounts before conversion factors, and after them.
	OnBalance, OffBalance       float64
	OnBalanceEAD, OffBalanceEAD float64

	// ByDerivatives is the share of an own leg's outflow that credit derivatives
	// cover. Guarantees cover the rest of the outflow.
	ByDerivatives        float64
	RWABeforeDerivatives float64

	SMEFactor, InfrastructureFactor float64
	Provisions                      float64
	Secured                         [capital.CollateralKinds]float64 // shares of the leg's EAD

	Transaction                 capital.Transaction
	Property                    capital.Property
	OnProperty, IncomeProducing bool
	SME, Large                  bool
	LargeFinancial, OwnCCF      bool
}

// Grade is one of the bank's own grades, or else a PD that stands for one.
type Grade struct {
	Name string
	PD   float64
}

// DefaultGrade takes every defaulted exposure.
var DefaultGrade = Grade{Name: "Default", PD: 1}

// OwnPosition gives the position of the leg that stays with the obligor. The
// caller sets what an exposure and its legs do not tell: Obligor, Grade, Large
// and the effect of credit derivatives.
func OwnPosition(rules *capital.Rules, e *capital.Exposure, legs *capital.Legs) Position {
	p := Position{
		Leg:                  legs.Own,
		BandPD:               legs.Own.PD,
		SMEFactor:            legs.SMEFactor,
		InfrastructureFactor: legs.InfrastructureFactor,
		Provisions:           e.Provisions,
		Secured:              legs.Secured,
		Transaction:          e.Transaction,
		IncomeProducing:      e.IncomeProducing || e.Class == capital.IPRE,
		SME:                  rules.IsSME(e),
		LargeFinancial:       rules.TakesMultiplier(e),
		OwnCCF:               legs.Own.Approach == capital.Advanced && !legs.Notes.Has(capital.SupervisoryCCF),
	}
	p.Property, p.OnProperty = e.SecuredOn()
	p.OnBalance, p.OffBalance = e.Balances()
	if p.OffBalance > 0 {
		p.OffBalanceEAD = max(legs.EAD-p.OnBalance, 0)
	}
	p.OnBalanceEAD = legs.EAD - p.OffBalanceEAD
	p.RWABeforeDerivatives = p.RWA()
	return p
}

// Covered gives the position of a covered leg of the facility whose own position
// is p. The leg moves to the guarantor's class, but keeps the borrower's PD range.
// The caller sets its Grade.
func (p *Position) Covered(rules *capital.Rules, leg *capital.Leg, g *capital.Protection) Position {
	guarantor := capital.Exposure{Class: g.Provider.Class, LargeFinancial: g.Provider.LargeFinancial}
	covered := Position{
		Leg:                  *leg,
		Obligor:              p.Obligor,
		BandPD:               p.BandPD,
		OnBalance:            p.OnBalance,
		OffBalance:           p.OffBalance,
		OnBalanceEAD:         p.OnBalanceEAD,
		OffBalanceEAD:        p.OffBalanceEAD,
		SMEFactor:            1,
		InfrastructureFactor: 1,
		Transaction:          p.Transaction,
		LargeFinancial:       rules.TakesMultiplier(&guarantor),
		OwnCCF:               p.OwnCCF,
	}
	if math.IsNaN(covered.BandPD) { // a slotted borrower has no PD
		covered.BandPD = leg.PD
	}
	if !g.CreditDerivative {
		covered.RWABeforeDerivatives = covered.RWA()
	}
	return covered
}

// RWA gives the position's risk-weighted amount after supporting factors.
func (p *Position) RWA() float64 { return p.RiskWeight * p.EAD * p.SMEFactor * p.InfrastructureFactor }

// IsStandardised reports whether the position is outside the IRB approaches, and so outside every form.
func (p *Position) IsStandardised() bool { return p.Approach == capital.Standardised }

// isInflow reports whether the position is a covered leg, which flows into the guarantor's class.
func (p *Position) isInflow() bool { return p.Provider != capital.ByObligor }

func (p *Position) graded() bool { return p.Approach != capital.Slotting }

func (p *Position) isNettingSet() bool { return p.Transaction >= capital.Repo }

func (p *Position) isSecuredOn(kind capital.Property) bool { return p.OnProperty && p.Property == kind }

// inRanges reports whether the forms by PD range take the position.
func (p *Position) inRanges() bool { return p.graded() && !p.isNettingSet() }
