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
}

// NewExposure gives a senior corporate loan of which nothing is known yet.
func NewExposure() Exposure {
	none := math.NaN()
	return Exposure{
		PD: none, LGD: none, ELBE: none, EAD: none, Drawn: none, CCF: none,
		Maturity: none, OriginalMaturity: none, Turnover: none, LTV: none,
		Security: Security{Haircut: none, Maturity: none}, Guarantee: Guarantee{PD: none, LGD: none},
	}
}

func (e *Exposure) kindsAreKnown() bool {
	return max(e.Class, e.Guarantee.Class) < classCount && e.Approach <= Standardised && e.Item < itemCount && e.Transaction < transactionCount &&
		e.Seniority <= CoveredBond && e.Slot <= defaultSlot && max(e.Step, e.Guarantee.Step, e.Security.Step) <= 6 &&
		e.Quality <= Speculative && e.Property <= Development && e.Security.Instrument <= OtherBond
}

func given(x float64) bool { return !math.IsNaN(x) }

// Balances gives the amounts on and off the balance sheet, before conversion
// factors. An exposure with only an EAD counts as drawn.
func (e *Exposure) Balances() (on, off float64) {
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
	return Commercial, e.Class == IPRE || given(e.LTV) || e.Collateral[RealEstate] > 0
}

// IsFinancial reports whether the obligor is a bank or another financial institution.
func (e *Exposure) IsFinancial() bool {
	return e.Class == Bank || e.Class == OtherFinancial || e.Class == Corporate && e.LargeFinancial
}

// Group is what a group of connected clients owes, for the SME factor.
type Group struct{ homeSecured, other float64 }

// Add counts a facility of the group, whether in default or not.
func (g *Group) Add(e *Exposure) {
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
