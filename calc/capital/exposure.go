package capital

import "math"

// Security describes financial collateral for its haircut.
type Security struct {
	Haircut          float64 // if not NaN, it stands for all of the following
	Maturity         float64 // of a bond, in years; NaN takes the longest band
	Instrument       Instrument
	Step             Step
	CurrencyMismatch bool
}

// Guarantee is unfunded protection, recognised by substitution.
type Guarantee struct {
	Amount           float64
	PD               float64 // NaN gives the guarantor its standardised weight
	LGD              float64 // NaN gives it the supervisory LGD
	Class            Class
	Step             Step
	LargeFinancial   bool
	CreditDerivative bool
}

// Exposure is a facility. Start from NewExposure: a figure that is NaN is not
// given. Rates are fractions, times are years, and amounts share one currency.
//
// In an Exposure that is written as a literal, an optional figure of 0 is not
// given either: the ELBE, CCF, maturities, Turnover, LTV, the figures of Security,
// the guarantor's PD and LGD, and whichever of EAD and Drawn is left out.
type Exposure struct {
	PD, LGD, ELBE float64 // the bank's own estimates

	// Give EAD, or Drawn and Undrawn, or all three.
	EAD, Drawn, Undrawn, CCF float64

	Maturity, OriginalMaturity float64
	Provisions                 float64 // specific
	Turnover                   float64 // of the group, in millions
	Group                      Group
	LTV                        float64 // NaN takes it from real-estate collateral, if there is any

	Collateral [CollateralKinds]float64 // values before haircuts
	Security   Security
	Haircut    float64 // by which the exposure grows, where securities are lent
	Guarantee  Guarantee

	Details *Details // nil for most exposures; the rules only read it

	Class       Class
	Approach    Approach // the one asked for
	Item        Item
	Transaction Transaction
	Seniority   Seniority
	Slot        Slot
	Step        Step
	Quality     Quality
	Property    Property

	Defaulted, LargeFinancial, Transactor, NotRevolving  bool
	Infrastructure, IncomeProducing, Unhedged, OutsideUK bool

	fromNew bool // NewExposure made it, so a 0 is meant
}

// NewExposure gives a senior corporate loan of which nothing is known yet.
func NewExposure() Exposure {
	none := math.NaN()
	return Exposure{
		PD: none, LGD: none, ELBE: none, EAD: none, Drawn: none, CCF: none,
		Maturity: none, OriginalMaturity: none, Turnover: none, LTV: none,
		Security: Security{Haircut: none, Maturity: none}, Guarantee: Guarantee{PD: none, LGD: none}, fromNew: true,
	}
}

func given(x float64) bool { return !math.IsNaN(x) }

// Balances gives the amounts on and off the balance sheet, before conversion
// factors. An exposure with only an EAD counts as drawn.
func (e *Exposure) Balances() (on, off float64) {
	e = e.complete()
	if !given(e.Drawn) {
		return e.EAD, 0
	}
	return e.Drawn, e.Undrawn
}

// SecuredOn gives the kind of property behind the exposure, and whether there is any.
func (e *Exposure) SecuredOn() (Property, bool) {
	switch {
	case e.Property != PropertyOfClass:
		return e.Property, true
	case e.Class == Mortgage:
		return Residential, true
	case e.Class == HVCRE:
		return Development, true
	}
	return Commercial, e.Class == IPRE || given(e.complete().LTV) || e.Collateral[RealEstate] > 0
}

// IsFinancial reports whether the obligor is a bank or another financial institution.
func (e *Exposure) IsFinancial() bool {
	return e.Class == Bank || e.Class == OtherFinancial || e.Class == Corporate && e.LargeFinancial
}

// Group is what a group of connected clients owes, for the SME factor and the limit of retail.
type Group struct{ homeSecured, other, forRetail float64 }

// Add counts a facility of the group, whether in default or not.
func (g *Group) Add(e *Exposure) {
	e = e.complete()
	g.forRetail += e.owedForRetail()
	drawn, _ := e.Balances()
	if property, secured := e.SecuredOn(); secured && property == Residential {
		g.homeSecured += drawn
	} else {
		g.other += drawn
	}
}

// owed is E* of CRR Art. 501: debt secured on homes counts only if there is no other.
func (g Group) owed() float64 {
	if g.other == 0 {
		return g.homeSecured
	}
	return g.other
}

// owedForRetail leaves out debt on a home, up to the home's value (CRR Art. 123(1)(b)).
func (e *Exposure) owedForRetail() float64 {
	drawn, _ := e.Balances()
	if property, secured := e.SecuredOn(); !secured || property != Residential {
		return drawn
	}
	if value := e.propertyValue(); drawn > value {
		return drawn - value
	}
	return 0
}
