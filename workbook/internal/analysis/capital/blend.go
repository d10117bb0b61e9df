package capital

import (
	"math"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis/book"
)

// Weighed is a facility's RWA, after supporting factors and before the output floor.
type Weighed struct {
	RWA float64
	// Crossed is the part of RWA that guarantors bear on the other side of the line between IRB and standardised.
	Crossed float64
}

func weighedOf(legs *capital.Legs) Weighed {
	w := Weighed{RWA: legs.RWA}
	for i := range legs.Covered {
		if leg := &legs.Covered[i]; (leg.Approach == capital.Standardised) != (legs.Own.Approach == capital.Standardised) {
			w.Crossed += leg.RiskWeight * leg.EAD
		}
	}
	return w
}

// Weighed gives the RWA of one facility.
func (a *Assessment) Weighed(facility int) Weighed { return weighedOf(&a.Legs[facility]) }

// IsFed reports whether the allowance for ECL has replaced the book's own provisions.
func (a *Assessment) IsFed() bool { return a.provisions != nil }

// Provision gives the specific provision that a facility was assessed on.
func (a *Assessment) Provision(facility int) float64 {
	if a.IsFed() {
		return a.provisions[facility]
	}
	return a.Book.Facilities[facility].Terms.Provisions
}

// WeighBlend gives the RWA of each facility of a book from book.Blend. It is NaN for one that lacks what its approach needs.
// provisions is nil unless they replace the book's own.
func WeighBlend(blend book.Period, provisions []float64) []Weighed {
	r := blend.Run
	pds, _ := book.RealWorldPDs.Get(r)
	a := newAssessment(r, blend.Book, pds, provisions)
	all := make([]Weighed, len(blend.Book.Facilities))
	e := new(capital.Exposure)
	for i := range all {
		a.terms(i, e)
		if !a.Rules.CanAssess(e) {
			all[i].RWA = math.NaN()
			continue
		}
		legs := a.Rules.Legs(e, a.weigher.protection(i))
		all[i] = weighedOf(&legs)
	}
	return all
}

// LooksAcross reports whether a facility's RWA may depend on other facilities, otherwise than by shared protection.
func (a *Assessment) LooksAcross() bool {
	if a.Book.IsConnected() || a.Book.Has(book.ShortRating) {
		return true
	}
	for i := 0; i < len(a.Legs) && a.Rules.NeedsSurvey(); i++ {
		if a.Book.Facilities[i].Terms.Class.IsRetail() {
			return true
		}
	}
	return false
}
