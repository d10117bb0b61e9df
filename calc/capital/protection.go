package capital

import "math"

// ProtectionKind is a kind of collateral or of unfunded protection.
type ProtectionKind uint8

// The kinds of protection.
const (
	FinancialCollateral ProtectionKind = iota
	ReceivablesCollateral
	RealEstateCollateral
	PhysicalCollateral
	UnfundedProtection // a guarantee or a credit derivative
	OtherProtection    // never eligible
)

// collateralKinds gives the kind of protection in each place of Exposure.Collateral.
var collateralKinds = [CollateralKinds]ProtectionKind{
	Financial:     FinancialCollateral,
	Receivables:   ReceivablesCollateral,
	RealEstate:    RealEstateCollateral,
	OtherPhysical: PhysicalCollateral,
}

// Protection is one item of credit risk mitigation on an exposure. Start from
// NewProtection: a figure that is NaN is not given.
type Protection struct {
	Value    float64 // before haircuts
	Maturity float64 // the years for which the protection lasts; NaN for as long as the exposure

	// Security describes financial collateral. Its Haircut and CurrencyMismatch hold for a guarantee too.
	Security Security
	Provider Provider // the guarantor, or the issuer of a bond

	RevaluationDays  uint16 // between valuations; 0 counts as 1
	Kind             ProtectionKind
	ShortOriginal    bool // it was given for less than a year
	CreditDerivative bool
	NoRestructuring  bool // a credit derivative for which restructuring is no credit event
}

// Provider is a guarantor, or the issuer of a bond.
type Provider struct {
	PD             float64  // NaN gives a guarantor its standardised weight
	LGD            float64  // NaN gives a guarantor the supervisory LGD
	Details        *Details // its country; may be nil
	Class          Class
	Step           Step // of a guarantor; a bond's step stands in its Security
	Quality        Quality
	LargeFinancial bool
}

// NewProtection gives an item that lasts as long as the exposure. Financial
// collateral is cash, and a guarantor is an unrated corporate.
func NewProtection(kind ProtectionKind, value float64) Protection {
	none := math.NaN()
	return Protection{
		Kind: kind, Value: value, Maturity: none,
		Security: Security{Haircut: none, Maturity: none}, Provider: Provider{PD: none, LGD: none},
	}
}

func (p *Protection) isBond() bool {
	return p.Kind == FinancialCollateral && (p.Security.Instrument == SovereignBond || p.Security.Instrument == OtherBond)
}

// Term gives the years for which the item protects: its Maturity, or a bond's
// if that is less. It is NaN for an item that lasts as long as the exposure.
func (p *Protection) Term() float64 {
	if p.isBond() && given(p.Security.Maturity) && !(p.Maturity < p.Security.Maturity) {
		return p.Security.Maturity
	}
	return p.Maturity
}

func (p *Protection) endsBefore(e *Exposure) bool { return p.Term() < e.Maturity-slack }

// Protect enters items of protection in the exposure's own fields, for the
// methods that take only an exposure. Collateral adds up by kind. The fields
// have room for one security and one guarantee: the first of each, except that
// a sovereign's guarantee goes before any other, as it alone bears on the LGD
// floors (CRR Art. 164(4)). Rules.Legs weighs every item by its own terms.
func (e *Exposure) Protect(protection []Protection) {
	for i := range protection {
		switch item := &protection[i]; item.Kind {
		case FinancialCollateral:
			if e.Collateral[Financial] == 0 {
				e.Security = item.Security
			}
			e.Collateral[Financial] += item.Value
		case ReceivablesCollateral:
			e.Collateral[Receivables] += item.Value
		case RealEstateCollateral:
			if !item.endsBefore(e) {
				e.Collateral[RealEstate] += item.Value
			}
		case PhysicalCollateral:
			e.Collateral[OtherPhysical] += item.Value
		case UnfundedProtection:
			if p := &item.Provider; e.Guarantee.Amount == 0 || p.Class == Sovereign && item.Value > 0 {
				e.Guarantee = Guarantee{
					Amount: item.Value, PD: p.PD, LGD: p.LGD, Class: p.Class, Step: p.Step,
					LargeFinancial: p.LargeFinancial, CreditDerivative: item.CreditDerivative,
				}
			}
		}
	}
}

// appendOwnProtection appends the protection that stands in the exposure's own fields.
func (e *Exposure) appendOwnProtection(items []Protection) []Protection {
	for place, value := range e.Collateral {
		if value == 0 {
			continue
		}
		item := NewProtection(collateralKinds[place], value)
		if place == Financial {
			item.Security = e.Security
		}
		if place == Financial && e.Security.Instrument == SovereignBond {
			item.Provider.Class = Sovereign
		}
		items = append(items, item)
	}
	if g := &e.Guarantee; g.Amount > 0 {
		item := NewProtection(UnfundedProtection, g.Amount)
		item.Provider = Provider{PD: g.PD, LGD: g.LGD, Class: g.Class, Step: g.Step, LargeFinancial: g.LargeFinancial}
		item.CreditDerivative = g.CreditDerivative
		items = append(items, item)
	}
	return items
}
