package capital

// ProtectionKind is a kind of collateral or of unfunded protection.
type ProtectionKind uint8

// The kinds of protection.
const (
	FinancialCollateral ProtectionKind = iota
	ReceivablesCollateral
	RealEstateCollateral
	PhysicalCollateral
	UnfundedProtection // a guarantee or a credit derivative
)

// collateralIndex gives the place of each kind of collateral in Exposure.Collateral.
var collateralIndex = [...]int{
	FinancialCollateral:   Financial,
	ReceivablesCollateral: Receivables,
	RealEstateCollateral:  RealEstate,
	PhysicalCollateral:    OtherPhysical,
}

// Protection is one item of credit risk mitigation on an exposure.
type Protection struct {
	Kind      ProtectionKind
	Value     float64   // of collateral, before haircuts
	Security  Security  // of financial collateral
	Guarantee Guarantee // of unfunded protection, with its amount
}

// Protect enters items of protection in the exposure's own fields, for the
// methods that take only an exposure. Collateral adds up by kind. The fields
// have room for one security and one guarantee: the first of each, except that
// a sovereign's guarantee goes before any other, as it alone bears on the LGD
// floors (CRR Art. 164(4)). Rules.Legs weighs every item by its own terms.
func (e *Exposure) Protect(protection []Protection) {
	for i := range protection {
		item := &protection[i]
		if item.Kind >= UnfundedProtection {
			if e.Guarantee.Amount == 0 || item.Guarantee.Class == Sovereign && item.Guarantee.Amount > 0 {
				e.Guarantee = item.Guarantee
			}
			continue
		}
		if item.Kind == FinancialCollateral && e.Collateral[Financial] == 0 {
			e.Security = item.Security
		}
		e.Collateral[collateralIndex[item.Kind]] += item.Value
	}
}

func protectionIsKnown(protection []Protection) bool {
	for i := range protection {
		item := &protection[i]
		if item.Kind > UnfundedProtection || item.Guarantee.Class >= classCount ||
			max(item.Guarantee.Step, item.Security.Step) > 6 || item.Security.Instrument > OtherBond {
			return false
		}
	}
	return true
}

// protected gives an exposure with its protection entered. Several financial
// items take the haircut of their basket, weighted by value (CRR Art. 223(7)).
func (r *Rules) protected(e *Exposure, protection []Protection, notes *Notes) Exposure {
	whole := *e
	whole.Protect(protection)
	securities := 0
	if e.Collateral[Financial] > 0 {
		securities++
	}
	for i := range protection {
		if protection[i].Kind == FinancialCollateral && protection[i].Value > 0 {
			securities++
		}
	}
	if securities < 2 {
		return whole
	}
	valueLost := e.Collateral[Financial] * r.haircut(e, notes)
	single := *e
	for i := range protection {
		if item := &protection[i]; item.Kind == FinancialCollateral {
			single.Security = item.Security
			valueLost += item.Value * r.haircut(&single, notes)
		}
	}
	whole.Security.Haircut = valueLost / whole.Collateral[Financial]
	return whole
}
