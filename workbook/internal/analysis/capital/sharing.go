package capital

import (
	"cmp"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis/book"
)

// weigher is one regime's rules applied to the book: they have surveyed it, and shared out its protection.
type weigher struct {
	*capital.Rules
	book   *book.Book
	read   func(i int, e *capital.Exposure) // gives a facility's terms
	shared map[int][]capital.Protection     // by facility, where that differs from the book's
}

// newWeigher gives rules that have seen the book, with each facility's terms as read gives them.
func (a *Assessment) newWeigher(o capital.Options, read func(int, *capital.Exposure)) *weigher {
	w := &weigher{Rules: book.NewRules(o), book: a.Book, read: read}
	if a.highestFirst {
		w.shareOut(book.NewRules(o)) // apart, so that a trial does not count as the use of a rule
	}
	if !w.NeedsSurvey() || !a.Book.Has(book.AssetClass) {
		return w
	}
	e := new(capital.Exposure)
	for i := range a.Book.Facilities {
		if a.Book.Facilities[i].Terms.Class.IsRetail() {
			read(i, e)
			w.SurveyLegs(e, w.protection(i))
		}
	}
	return w
}

func (w *weigher) protection(i int) []capital.Protection {
	if items, has := w.shared[i]; has {
		return items
	}
	return w.book.Facilities[i].Protection
}

// claimant is a facility that has a claim on shared items.
type claimant struct {
	weight float64 // with no protection but its real estate
	full   bool    // nothing of it is left to cover
}

// shareOut takes the shared items in the order of their sheet. Each goes first to the facility
// of the highest weight, for as much as that facility's other protection leaves uncovered.
func (w *weigher) shareOut(trial *capital.Rules) {
	w.shared = make(map[int][]capital.Protection)
	claimants := make(map[int]*claimant)
	e := new(capital.Exposure)
	for _, item := range w.book.SharedItems {
		for _, p := range item.Pledges {
			if claimants[p.Facility] == nil {
				w.shared[p.Facility] = slices.Clone(w.book.Facilities[p.Facility].Protection)
				w.read(p.Facility, e)
				claimants[p.Facility] = &claimant{weight: unprotectedWeight(trial, e, w.shared[p.Facility])}
			}
			w.shared[p.Facility][p.Index].Value = 0
		}
	}
	for _, item := range w.book.SharedItems {
		left := item.Value
		pledges := slices.Clone(item.Pledges)
		slices.SortStableFunc(pledges, func(p, q book.Pledge) int {
			return cmp.Compare(claimants[q.Facility].weight, claimants[p.Facility].weight)
		})
		for _, p := range pledges {
			if c := claimants[p.Facility]; left > 0 && !c.full {
				w.read(p.Facility, e)
				left -= c.allot(trial, e, w.shared[p.Facility], p.Index, left)
			}
		}
	}
}

// unprotectedWeight gives a facility's weight with no protection but its real estate.
func unprotectedWeight(rules *capital.Rules, e *capital.Exposure, items []capital.Protection) float64 {
	var property []capital.Protection
	for i := range items {
		if items[i].Kind == capital.RealEstateCollateral {
			property = append(property, items[i])
		}
	}
	return rules.Legs(e, property).RiskWeight
}

// allot gives one of a facility's items as much of the value on offer as the facility can use, and returns how much it uses.
func (c *claimant) allot(rules *capital.Rules, e *capital.Exposure, items []capital.Protection, index int, offer float64) float64 {
	without := rules.Legs(e, items)
	items[index].Value = offer
	with := rules.Legs(e, items)
	if with.Split == nil { // the facility is in error
		return 0
	}
	c.full = with.Split.Unsecured.EAD+with.Split.Property.EAD <= 1e-12*with.EAD
	use := with.Split.Items[index]
	if use.Value == 0 {
		items[index].Value = 0
		return 0
	}
	// What merely displaces the facility's other protection is better left for the next facility.
	displaced := max(use.Covers-(covered(with.Split)-covered(without.Split)), 0)
	items[index].Value = use.Value
	if displaced > 1e-9*use.Covers {
		items[index].Value = max(use.Value*(1-displaced/use.Covers), 0)
	}
	return items[index].Value
}

func covered(s *capital.Split) (amount float64) {
	for i := range s.Items {
		amount += s.Items[i].Covers
	}
	return amount
}
