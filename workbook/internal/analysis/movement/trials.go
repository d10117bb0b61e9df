package movement

import (
	"math"
	"math/bits"
	"slices"

	"creditsheet/calc/attribution"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

// blendRows bounds the memory of a blend whose facilities do not depend on one another.
const blendRows = 20_000

// trials holds each facility's figure F under every subset of the drivers that changed for it.
type trials[F any] struct {
	*periods
	drivers
	live    []sheets.Pair
	changed []attribution.Set // by place in live
	linked  []bool            // likewise: its figure depends on other linked facilities
	start   []int             // likewise: where its figures start
	figures []F
}

// newTrials finds what has changed. If allLinked, every facility is taken to depend on every other.
func newTrials[F any](p *periods, live []sheets.Pair, d drivers, allLinked bool) *trials[F] {
	t := &trials[F]{periods: p, drivers: d, live: live, changed: p.changes(live, d), linked: slices.Repeat([]bool{allLinked}, len(live))}
	if p.opening.isEmpty() {
		return t
	}
	before := p.opening.Book.SharesProtection()
	after := p.closing.Book.SharesProtection()
	var together attribution.Set
	for i, pair := range live {
		t.linked[i] = t.linked[i] || before != nil && pair.Opening != sheets.NoRow && before[pair.Opening] ||
			after != nil && pair.Closing != sheets.NoRow && after[pair.Closing]
		if t.linked[i] && pair.Opening != pair.Closing && !isInBoth(pair) {
			together |= d.size.set()
		}
		if t.linked[i] {
			together |= t.changed[i]
		}
	}
	for i, pair := range live {
		if t.linked[i] && isInBoth(pair) {
			t.changed[i] |= together
		}
	}
	return t
}

// at gives the place of a facility's figure when the drivers of a subset are new.
func (t *trials[F]) at(i int, subset attribution.Set) *F {
	offset := 0
	step := 1
	for rest := t.changed[i]; rest != 0; rest &= rest - 1 {
		if subset&rest&-rest != 0 {
			offset += step
		}
		step *= 2
	}
	return &t.figures[t.start[i]+offset]
}

// measurer gives the figure of each row of a blend, in which the drivers of a set are new.
type measurer[F any] func(blend book.Period, rows []sheets.Pair, isNew attribution.Set) []F

// run measures all blends between each facility's opening and closing figure, which ends gives.
func (t *trials[F]) run(task string, ends func(sheets.Pair) (opening, closing F), measure measurer[F]) error {
	t.start = make([]int, len(t.live))
	count := 0
	var all attribution.Set
	for i, changed := range t.changed {
		t.start[i] = count
		count += 1 << bits.OnesCount8(uint8(changed))
		all |= changed
	}
	t.figures = make([]F, count)
	for i, pair := range t.live {
		if isInBoth(pair) {
			*t.at(i, 0), *t.at(i, t.changed[i]) = ends(pair)
		}
	}
	progress := t.periods.run.Progress(task)
	subsets := slices.Collect(all.Subsets())
	for done, subset := range subsets {
		for _, places := range t.blendsFor(subset) {
			if err := t.periods.run.Context.Err(); err != nil {
				return err
			}
			t.try(subset, places, measure)
		}
		progress(done+1, len(subsets))
	}
	return nil
}

// needs reports whether a facility has a figure under a subset that is neither its opening nor its closing one.
func (t *trials[F]) needs(i int, subset attribution.Set) bool {
	return subset != 0 && subset != t.changed[i] && subset&^t.changed[i] == 0
}

// blendsFor sorts the places of the facilities that need a subset into blends. The linked ones make one
// blend, with the new facilities among them if the size is new, and otherwise with the gone ones.
func (t *trials[F]) blendsFor(subset attribution.Set) [][]int {
	var apart, linked []int
	linkedAreNeeded := false
	sizeIsNew := subset&t.size.set() != 0
	for i, pair := range t.live {
		isInBlend := sizeIsNew && pair.Closing != sheets.NoRow || !sizeIsNew && pair.Opening != sheets.NoRow
		switch {
		case t.linked[i] && isInBlend:
			linked = append(linked, i)
			linkedAreNeeded = linkedAreNeeded || t.needs(i, subset)
		case t.needs(i, subset):
			apart = append(apart, i)
		}
	}
	blends := slices.Collect(slices.Chunk(apart, blendRows))
	if linkedAreNeeded {
		blends = append(blends, linked)
	}
	return blends
}

func (t *trials[F]) try(subset attribution.Set, places []int, measure measurer[F]) {
	isNew := func(d driver) bool { return subset&d.set() != 0 }
	plan := sheets.Blend{
		Opening: t.opening.input(), Closing: t.closing.input(), Rows: make([]sheets.Pair, len(places)),
		NewSheet:   func(s *schema.Sheet) bool { return isNew(t.ofSheet(s)) },
		NewColumn:  func(c *schema.Column) bool { return isNew(t.ofColumn(c)) },
		NewSetting: func(c *schema.Column) bool { return isNew(t.ofSetting(c)) },
	}
	for k, i := range places {
		plan.Rows[k] = t.live[i]
	}
	figures := measure(book.Blend(t.opening.Period, t.closing.Period, plan), plan.Rows, subset)
	for k, i := range places {
		if t.needs(i, subset) {
			*t.at(i, subset) = figures[k]
		}
	}
}

// shares is what each driver adds to a facility's figure.
type shares = [attribution.MaxDrivers]float64

// explain shares out the change of one part of a facility's figure. If a blend has no
// figure for it, or nothing is known to have changed, the whole change goes to the fallback.
func (t *trials[F]) explain(i int, part func(F) float64, change float64, fallback driver) (s shares, ok bool) {
	s = attribution.Shares(t.changed[i], func(subset attribution.Set) float64 { return part(*t.at(i, subset)) })
	ok = !slices.ContainsFunc(s[:], math.IsNaN)
	if !ok || t.changed[i] == 0 {
		s = shares{}
		s[fallback] = change
	}
	// A driver that changed nothing may be left a rounding error.
	dust := 1e-14 * max(math.Abs(part(*t.at(i, 0))), math.Abs(part(*t.at(i, t.changed[i]))))
	for d := range s {
		if math.Abs(s[d]) <= dust {
			s[d] = 0
		}
	}
	return s, ok
}
