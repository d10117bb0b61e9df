package portfolio

import (
	"math"
	"slices"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
)

// Additions is a book, and facilities that may be added to it one at a time, as the portfolio models take them.
type Additions struct {
	book, additions *input
	byName          [][]int // the book's facilities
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
	a.byName = make([][]int, in.names.count())
	for i, name := range in.names.of {
		a.byName[name] = append(a.byName[name], i)
	}
	all := make([]float64, len(a.additions.whole))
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
	in := a.book
	obligor := a.additions.model.Obligors[a.additions.whole[addition].Obligor]
	before.Severity = in.model.Severity
	if len(facilities) > 0 {
		name := in.whole[facilities[0]].Obligor
		before.Obligors = []portfolio.Obligor{in.model.Obligors[name]}
		facilities = a.byName[name] // with those of its Group
	}
	for _, i := range facilities {
		before.Facilities = in.appendSlices(before.Facilities, i)
	}
	if !a.speaksForObligor(addition, facilities) {
		obligor = before.Obligors[0]
	}
	after = portfolio.Book{Obligors: []portfolio.Obligor{obligor}, Severity: before.Severity}
	after.Facilities = a.additions.appendSlices(slices.Clone(before.Facilities), addition)
	return before, after
}

// appendSlices appends the slices of a facility, as those of a book's only obligor.
func (in *input) appendSlices(all []portfolio.Facility, facility int) []portfolio.Facility {
	from, to := in.slicesOf(facility)
	for _, f := range in.model.Facilities[from:to] {
		f.Obligor = 0
		all = append(all, f)
	}
	return all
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
