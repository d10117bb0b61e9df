package capital

import (
	"slices"

	"creditsheet/calc/capital"
)

// RWAWithoutDerivatives gives the RWA that a facility would have with its collateral
// and guarantees, but none of its credit derivatives (CRR Art. 204).
func (a *Assessment) RWAWithoutDerivatives(i int) float64 {
	protection := a.weigher.protection(i)
	if !slices.ContainsFunc(protection, isGuarantee) {
		return a.Legs[i].UnguaranteedRWA
	}
	var e capital.Exposure
	a.terms(i, &e)
	return a.Rules.Legs(&e, slices.DeleteFunc(slices.Clone(protection), isCreditDerivative)).RWA
}

func isGuarantee(p capital.Protection) bool {
	return p.Kind == capital.UnfundedProtection && !p.CreditDerivative
}

func isCreditDerivative(p capital.Protection) bool {
	return p.Kind == capital.UnfundedProtection && p.CreditDerivative
}
