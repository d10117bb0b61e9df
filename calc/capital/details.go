package capital

// Details is what the standardised approach asks of only some exposures. Its
// zero value is an exposure at home of which nothing more is known.
type Details struct {
	PriorLiens, EqualLiens float64 // of other lenders, on the same property

	// Override replaces the obligor's risk weight, before protection, if Overridden is set.
	Override float64

	Market *PropertyMarket // of the property's country; nil for the regime's rules
	Fund   *FundHolding    // for the class Fund; nil takes the fall-back weight

	Area        Area
	OwnCurrency OwnCurrency

	OtherSteps    [2]Step // further ratings beside Exposure.Step
	ShortStep     Step    // the facility's own short-term rating
	ObligorShort  Step    // the worst short-term rating of the obligor's other facilities
	SovereignStep Step    // of the obligor's country
	ExportScore   uint8   // of the obligor's country, from 0 to 7, if HasExportScore is set

	Overridden, HasExportScore bool
	Equivalent                 bool // a third country whose supervision counts as equivalent
	TreatedAsSovereign         bool
	TradeFinance, PayrollLoan  bool
	NotQualifying              bool // the property fails the conditions of CRR Art. 124(3)
	TreatedAsHome              bool // a let home that counts as a home
	PreSold                    bool // residential development with enough pre-sales or equity
	Collateralised             bool // a netting set whose EAD is net of its collateral
}

// PropertyMarket is what a country's supervisor says of property there (CRR
// Art. 124(9), 125(2), 126(2)). A weight or share of 0 leaves the regime's.
type PropertyMarket struct {
	ResidentialWeight, ResidentialShare float64
	CommercialWeight, CommercialShare   float64
	LowLosses                           bool // let property is split like other property
}

// FundHolding describes the whole of a fund in which units are held (CRR Art. 132, 132a).
type FundHolding struct {
	Equity float64
	Assets []Exposure // for a look-through, or the worst mix that the mandate allows
	RWA    float64    // a third party's figure, used without Assets; NaN if there is none
}

// Area is where an obligor is, as far as the regimes tell countries apart.
type Area uint8

// The areas.
const (
	AtHome      Area = iota // the bank's own country, under any regime
	MemberState             // of the EU or the EEA
	UnitedKingdom
	ThirdCountry
)

// OwnCurrency says whether an exposure is denominated and funded in the currency of the obligor's country.
type OwnCurrency uint8

// The answers. An unknown currency brings neither a sovereign's relief nor an unrated bank's floor.
const (
	UnknownCurrency OwnCurrency = iota
	InOwnCurrency
	InForeignCurrency
	InOtherEUCurrency // of another Member State
)

var noDetails Details

// details never gives nil. The result is only to be read.
func (e *Exposure) details() *Details {
	if e.Details == nil {
		return &noDetails
	}
	return e.Details
}

// isDomestic reports whether the regime treats the obligor's country as its own.
// The Basel texts leave such rules to each country, so there the row decides.
func (r *Rules) isDomestic(d *Details) bool {
	switch r.Regime() {
	case CRR, CRR3:
		return d.Area == AtHome || d.Area == MemberState
	case UK31:
		return d.Area == AtHome || d.Area == UnitedKingdom
	}
	return true
}
