package capital

import (
	"math"
	"slices"

	"creditsheet/calc/capital"
)

// Reweigher weighs the book's facilities as they would be with another PD, in default, or with other provisions.
// The rules that look across facilities, and the sharing of protection, stay as they are for today's book.
type Reweigher struct {
	a       *Assessment
	weigher *weigher
	e       capital.Exposure

	facility int
	weighed  []weighed // of that facility, if its weight does not depend on its provisions
}

// Standing is what a Reweigher may change of a facility.
type Standing struct {
	PD        float64 // real-world, over one year; NaN for a facility that has none
	Defaulted bool
}

type weighed struct {
	Standing
	totals capital.Totals // with no provisions
}

// NewReweigher gives a Reweigher. It has rules of its own, so it adds nothing to the table Capital rules.
func (a *Assessment) NewReweigher() *Reweigher {
	return &Reweigher{a: a, weigher: a.newWeigher(a.options, a.terms)}
}

// Today gives a facility's standing as capital has it.
func (w *Reweigher) Today(i int) Standing {
	return Standing{PD: w.a.pds[i], Defaulted: w.a.Book.Facilities[i].Terms.Defaulted}
}

// Add counts a share of a facility. provisions are those of the whole facility. It is quickest if one facility's calls follow one another.
func (w *Reweigher) Add(totals *capital.Totals, share float64, i int, s Standing, provisions float64) {
	var whole capital.Totals
	if approach := w.a.Legs[i].Own.Approach; approach == capital.Standardised || w.isGuaranteed(i) {
		whole = w.weigh(i, s, provisions)
	} else {
		whole = w.withoutProvisions(i, s)
		w.e.Provisions = provisions
		w.e.Defaulted = s.Defaulted
		whole.AddLegs(&w.e, &capital.Legs{Own: capital.Leg{Part: capital.Part{Approach: approach}}})
	}
	totals.AddShare(share, &whole)
}

// isGuaranteed reports whether a facility may have a standardised leg, which is weighed net of provisions.
func (w *Reweigher) isGuaranteed(i int) bool {
	return slices.ContainsFunc(w.weigher.protection(i), func(p capital.Protection) bool { return p.Kind == capital.UnfundedProtection })
}

func (w *Reweigher) withoutProvisions(i int, s Standing) capital.Totals {
	if i != w.facility {
		w.facility = i
		w.weighed = w.weighed[:0]
	}
	for k := range w.weighed {
		if w.weighed[k].Standing == s {
			return w.weighed[k].totals
		}
	}
	totals := w.weigh(i, s, 0)
	if !math.IsNaN(s.PD) {
		w.weighed = append(w.weighed, weighed{Standing: s, totals: totals})
	}
	return totals
}

func (w *Reweigher) weigh(i int, s Standing, provisions float64) (totals capital.Totals) {
	w.a.terms(i, &w.e)
	w.e.PD = s.PD
	w.e.Defaulted = s.Defaulted
	w.e.Provisions = provisions
	w.weigher.AddTo(&totals, &w.e, w.weigher.protection(i))
	return totals
}

// Tier1Deduction gives what comes off Tier 1 for some totals, with the book's general provisions.
func (w *Reweigher) Tier1Deduction(totals capital.Totals) float64 {
	totals.GeneralProvisions = w.a.Totals.GeneralProvisions
	return w.weigher.Require(totals).Tier1Deduction
}
