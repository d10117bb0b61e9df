package capital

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
	DevelopmentBank
	InternationalBody
	Fund     // units of a collective investment undertaking
	CashItem // cash in hand, and gold that is backed
	ItemInCollection
	LeaseResidual
	OtherAsset
	HighRisk
	classCount
)

// IsRetail reports whether the class is one of the three retail classes.
func (c Class) IsRetail() bool { return Mortgage <= c && c <= OtherRetail }

// IsSpecialised reports whether the class is specialised lending.
func (c Class) IsSpecialised() bool { return HVCRE <= c && c <= CommodityFinance }

func (c Class) isPublic() bool { return c == RegionalGovernment || c == PublicSector }

// IsStandardisedOnly reports whether the class has no IRB weight here, in any regime.
func (c Class) IsStandardisedOnly() bool {
	return c == DevelopmentBank || c == InternationalBody || c.isAsset()
}

// isAsset reports whether the class has its weight whoever the obligor is, and whether or not it is in default.
func (c Class) isAsset() bool { return c == Equity || Fund <= c && c <= HighRisk }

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

// The transactions. From Repo on they are netting sets, which carry counterparty credit risk.
const (
	Loan      Transaction = iota
	ShortTerm             // margined daily, or self-liquidating trade finance
	Repo
	MarginLending
	Derivative
	SecuredLending // under a master netting agreement, but not margined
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
	defaultSlot // the fifth category, which a facility in default takes whatever its Slot
)

// Step is an external rating as a credit quality step: 1 for AAA to AA-, 2 for
// A, 3 for BBB, 4 for BB, 5 for B and 6 below that. 0 is unrated.
type Step uint8

// Quality sets the standardised weight of some unrated exposures.
type Quality uint8

// The qualities: of banks, then of project finance, corporates, retail, equity and development banks.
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
	Listed // a development bank that the regime weighs at 0
	qualityCount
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
