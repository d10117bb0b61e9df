package portfolio

import (
	"math"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
)

// Additions is a book, and facilities that may be added to it one at a time, as the portfolio models take them.
type Additions struct {
	book, additions *input
}

// HasEstimates reports, without recording an issue, whether every facility has the PD and the LGD that the portfolio models need.
func HasEstimates(r *analysis.Run) bool {
	b, _ := book.Facilities.Get(r)
	pds, ok := book.RealWorldPDs.Get(r)
	for i := 0; ok && i < len(b.Facilities); i++ {
		ok = pds.Origins[i] != book.NoPD && !math.IsNaN(b.Facilities[i].LGD)
	}
	return ok
}

// ReadAdditions reads the books of two runs. In that of additions, each facility must be an obligor of its own.
func ReadAdditions(r, additions *analysis.Run) (*Additions, bool) {
	own, okOwn := readInput(r)
	added, okAdded := readInput(additions)
	return &Additions{book: own, additions: added}, okOwn && okAdded
}

// Basis says in words which economic capital MarginalCapital gives.
func (a *Additions) Basis() string {
	return "that of ASRF + granularity at " + a.book.topLevel() + ", " + a.book.basis()
}

// MarginalCapital gives what each of the additions alone adds to the book's economic capital.
func (a *Additions) MarginalCapital(clients *book.Clients) ([]float64, error) {
	in := a.book
	marginal, err := portfolio.NewMarginal(in.Context, in.model, in.levels[len(in.levels)-1])
	if err != nil {
		return nil, err
	}
	all := make([]float64, len(a.additions.model.Facilities))
	for i := range all {
		before, after := a.obligorWith(i, clients.OfObligor(&a.additions.book.Facilities[i]))
		all[i], err = marginal.Capital(in.Context, before, after)
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// obligorWith gives the book of one obligor's facilities, without an addition and with it.
func (a *Additions) obligorWith(addition int, facilities []int) (before, after portfolio.Book) {
	added := a.additions.model.Facilities[addition]
	obligor := a.additions.model.Obligors[added.Obligor]
	added.Obligor = 0
	before.Severity = a.book.model.Severity
	for _, i := range facilities {
		f := a.book.model.Facilities[i]
		before.Obligors = []portfolio.Obligor{a.book.model.Obligors[f.Obligor]}
		f.Obligor = 0
		before.Facilities = append(before.Facilities, f)
	}
	if !a.speaksForObligor(addition, facilities) {
		obligor = before.Obligors[0]
	}
	after = portfolio.Book{Obligors: []portfolio.Obligor{obligor}, Severity: before.Severity}
	after.Facilities = append(append(after.Facilities, before.Facilities...), added)
	return before, after
}

// speaksForObligor reports whether an addition would give its obligor the correlation: it is the
// largest of the facilities that have a Correlation or, if none has, the largest of all.
func (a *Additions) speaksForObligor(addition int, facilities []int) bool {
	added := &a.additions.book.Facilities[addition]
	hasOwn := added.Source.Has(book.Correlation)
	for _, i := range facilities {
		f := &a.book.book.Facilities[i]
		if has := f.Source.Has(book.Correlation); has && !hasOwn || has == hasOwn && f.EAD >= added.EAD {
			return false
		}
	}
	return true
}
