package capital

import "math"

// Class is an asset class.
type Class uint8

// The asset classes.
const (
	Corporate Class = iota
	Sovereign
	Bank
	Mortgage // retail, secured on a home
	QRRE     // qualifying revolving retail
	OtherRetail
	HVCRE // high-volatility commercial real estate
	IPRE  // income-producing real estate
	ProjectFinance
	ObjectFinance
	CommodityFinance
	OtherFinancial
	RegionalGovernment
	PublicSector
	Equity
	classCount
)

// IsRetail reports whether the class is one of the three retail classes.
func (c Class) IsRetail() bool { return Mortgage <= c && c <= OtherRetail }

// IsSpecialised reports whether the class is specialised lending.
func (c Class) IsSpecialised() bool { return HVCRE <= c && c <= CommodityFinance }

func (c Class) isPublic() bool { return c == RegionalGovernment || c == PublicSector }

// Approach is a way to arrive at a risk weight.
type Approach uint8

// The approaches. Retail exposures with their own estimates count as Advanced.
const (
	Advanced Approach = iota
	Foundation
	Slotting
	Standardised
)

// Item is the kind of an undrawn amount, which sets its conversion factor.
type Item uint8

// The off-balance-sheet items.
const (
	UnstatedItem Item = iota // a Commitment, unless the exposure states the supervisory factor itself
	Commitment
	CreditSubstitute
	NoteIssuance
	TransactionContingent
	TradeContingent // a transaction-related contingent in trade finance
	TradeLetterOfCredit
	Cancellable
	itemCount
)

// Transaction sets the maturity floor and the holding period of collateral.
type Transaction uint8

// The transactions. The last three are netting sets, which carry counterparty credit risk.
const (
	Loan      Transaction = iota
	ShortTerm             // margined daily, or self-liquidating trade finance
	Repo
	MarginLending
	Derivative
	transactionCount
)

// Seniority is the rank of a claim.
type Seniority uint8

// The ranks.
const (
	Senior Seniority = iota
	Subordinated
	CoveredBond
)

// Slot is a supervisory category of specialised lending.
type Slot uint8

// The categories.
const (
	NoSlot Slot = iota
	Strong
	Good
	Satisfactory
	Weak
	defaultSlot
)

// Step is an external rating as a credit quality step: 1 for AAA to AA-, 2 for
// A, 3 for BBB, 4 for BB, 5 for B and 6 below that. 0 is unrated.
type Step uint8

// Quality sets the standardised weight of some unrated exposures.
type Quality uint8

// The qualities: of banks, then of project finance, corporates, retail and equity.
const (
	Ordinary     Quality = iota
	StrongGradeA         // grade A with CET1 from 14% and a leverage ratio from 5%
	GradeA
	GradeB
	GradeC
	PreOperational
	HighQuality
	InvestmentGrade
	NonRegulatoryRetail
	Speculative
)

// Property is the kind of real estate that secures an exposure.
type Property uint8

// The kinds of property.
const (
	PropertyOfClass Property = iota // residential for a Mortgage, development for HVCRE, else commercial
	Residential
	Commercial
	Development // land acquisition, development and construction
)

// The kinds of collateral, in the order in which they cover an exposure.
const (
	Financial = iota
	Receivables
	RealEstate
	OtherPhysical
	CollateralKinds
)

// Instrument is a kind of financial collateral.
type Instrument uint8

// The instruments.
const (
	Cash Instrument = iota
	Gold
	MainIndexShares
	ListedShares
	SovereignBond
	OtherBond
)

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

// Owed is E* of CRR Art. 501: debt secured on homes counts only if there is no other.
func (g Group) Owed() float64 {
	if g.other == 0 {
		return g.homeSecured
	}
	return g.other
}
