package portfolio

import (
	"math"
	"slices"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema"
)

// Additions is a book, and facilities that may be added to it one at a time, as the portfolio models take them.
type Additions struct {
	book, additions *input
	byName          [][]int // the book's facilities
	joins           []join
}

// join gives the name of the book that each value in a column belongs to.
type join struct {
	column *schema.Column
	names  map[string]int32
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
	a.index()
	all := make([]float64, len(a.additions.whole))
	for i := range all {
		before, after := a.joined(i, a.namesOf(i, clients))
		all[i], err = marginal.Capital(in.Context, before, after)
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (a *Additions) index() {
	in := a.book
	a.byName = make([][]int, in.names.count())
	for i, name := range in.names.of {
		a.byName[name] = append(a.byName[name], i)
	}
	for _, c := range []*schema.Column{book.Name, book.Group} {
		if !in.joinsBy(c) {
			continue
		}
		names := make(map[string]int32)
		for i, name := range slices.Backward(in.names.of) {
			names[in.keyOf(i, c)] = name
		}
		delete(names, "")
		a.joins = append(a.joins, join{c, names})
	}
}

// namesOf lists the names of the book that would default together with an addition.
func (a *Additions) namesOf(addition int, clients *book.Clients) (names []int32) {
	f := &a.additions.book.Facilities[addition]
	if own := clients.OfObligor(f); len(own) > 0 {
		names = append(names, a.book.names.of[own[0]])
	}
	for _, j := range a.joins {
		name, found := j.names[a.additions.keyOf(addition, j.column)]
		if found && !slices.Contains(names, name) && (j.column == book.Group || f.Source.Blank(book.Obligor)) {
			names = append(names, name)
		}
	}
	return names
}

// joined gives the book of some names as they are, and the one name that they make with an addition.
func (a *Additions) joined(addition int, names []int32) (before, after portfolio.Book) {
	in := a.book
	before.Severity = in.model.Severity
	after.Severity = in.model.Severity
	giver := &a.additions.book.Facilities[addition]
	obligor := a.additions.model.Obligors[a.additions.whole[addition].Obligor]
	for number, name := range names {
		before.Obligors = append(before.Obligors, in.model.Obligors[name])
		for _, i := range a.byName[name] {
			before.Facilities = in.appendSlices(before.Facilities, i, number)
			after.Facilities = in.appendSlices(after.Facilities, i, 0)
			if f := &in.book.Facilities[i]; !speaksBefore(giver, f) {
				giver = f
				obligor = in.model.Obligors[name]
			}
		}
	}
	after.Obligors = []portfolio.Obligor{obligor}
	after.Facilities = a.additions.appendSlices(after.Facilities, addition, 0)
	return before, after
}

// appendSlices appends the slices of a facility, as those of an obligor of another book.
func (in *input) appendSlices(all []portfolio.Facility, facility, obligor int) []portfolio.Facility {
	from, to := in.slicesOf(facility)
	for _, f := range in.model.Facilities[from:to] {
		f.Obligor = obligor
		all = append(all, f)
	}
	return all
}

// speaksBefore reports whether a name would take its correlation from one facility rather than
// from another: the one with a Correlation or, if both or neither have one, the larger.
func speaksBefore(f, other *book.Facility) bool {
	if has := f.Source.Has(book.Correlation); has != other.Source.Has(book.Correlation) {
		return has
	}
	return f.EAD > other.EAD
}
