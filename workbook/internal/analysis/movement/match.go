package movement

import (
	"strings"

	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// match pairs the facilities of the two books by ID.
func (p *periods) match() {
	closing := p.closing.Book.Facilities
	p.pairs = make([]sheets.Pair, len(closing))
	for i := range closing {
		p.pairs[i] = sheets.Pair{Opening: sheets.NoRow, Closing: int32(i)}
	}
	if p.opening.isEmpty() || !p.hasIDs(p.opening.Book) || !p.hasIDs(p.closing.Book) {
		return
	}
	opening := p.opening.Book.Facilities
	var gone []int32
	for i := range opening {
		if k, found := p.closing.Book.ByID(opening[i].ID); found {
			p.pairs[k].Opening = int32(i)
		} else {
			gone = append(gone, int32(i))
		}
	}
	gone = p.matchLoosely(gone)
	for _, i := range gone {
		p.pairs = append(p.pairs, sheets.Pair{Opening: i, Closing: sheets.NoRow})
	}
	if len(gone) == len(opening) && len(gone) > 1 {
		p.run.Log.Warnf(p.closing.Book.Header(book.ID), `No facility has the same ID in both periods, so all count as new or gone. The first IDs are "%s" now and "%s" before. Check that %s is of this book.`,
			closing[0].ID, opening[0].ID, p.name())
	}
}

// hasIDs refuses a book whose facilities are known by their row numbers, which name other facilities in the next period.
func (p *periods) hasIDs(b *book.Book) bool {
	for _, span := range b.Sheets() {
		if _, has := span.Naming(book.ID); !has && span.From < span.To {
			p.run.Log.Errorf(span.Header(book.ID), "No movement is shown, as the facilities have no ID by which to match the two periods. Add a column ID, or name yours in the setting Column names.")
			return false
		}
	}
	return true
}

// looseID is an ID without what a spreadsheet or a typist may change: case, spacing, and the zeros in front of a number.
func looseID(id string) string {
	key := spelling.CodeKey(id)
	if spelling.IsDigits(key) {
		return strings.TrimLeft(key, "0")
	}
	return key
}

// matchLoosely pairs a facility that seems gone with one that seems new, if they alone have one looseID. It returns those that are still gone.
func (p *periods) matchLoosely(gone []int32) (stillGone []int32) {
	goneByID := make(map[string][]int32)
	for _, i := range gone {
		id := looseID(p.opening.Book.Facilities[i].ID)
		goneByID[id] = append(goneByID[id], i)
	}
	newByID := make(map[string][]int32)
	for _, pair := range p.pairs {
		if pair.Opening == sheets.NoRow {
			id := looseID(p.closing.Book.Facilities[pair.Closing].ID)
			newByID[id] = append(newByID[id], pair.Closing)
		}
	}
	var matched []sheets.Pair
	for _, i := range gone {
		id := looseID(p.opening.Book.Facilities[i].ID)
		if len(goneByID[id]) != 1 || len(newByID[id]) != 1 {
			stillGone = append(stillGone, i)
			continue
		}
		pair := &p.pairs[newByID[id][0]]
		pair.Opening = i
		matched = append(matched, *pair)
	}
	if len(matched) > 0 {
		first := &p.closing.Book.Facilities[matched[0].Closing]
		first.Source.Notef(book.ID, `IDs that differ only in case, spacing or leading zeros are taken for the same facility: %d. The first is "%s", which was "%s".`,
			len(matched), first.ID, p.opening.Book.Facilities[matched[0].Opening].ID)
	}
	return stillGone
}

// hasAmounts reports whether a facility has anything drawn or undrawn. One that has not counts as gone.
func hasAmounts(f *book.Facility) bool { return f.EAD > 0 || f.Terms.Drawn > 0 || f.Terms.Undrawn > 0 }

// live gives the pairs without the rows that count as gone, in the same order. holdsFigure says
// whether a facility of the opening or the closing book has a figure to account for all the same.
func (p *periods) live(holdsFigure func(closing bool, facility int32) bool) []sheets.Pair {
	live := make([]sheets.Pair, len(p.pairs))
	for i, pair := range p.pairs {
		if pair.Opening != sheets.NoRow && !hasAmounts(&p.opening.Book.Facilities[pair.Opening]) && !holdsFigure(false, pair.Opening) {
			pair.Opening = sheets.NoRow
		}
		if pair.Closing != sheets.NoRow && !hasAmounts(&p.closing.Book.Facilities[pair.Closing]) && !holdsFigure(true, pair.Closing) {
			pair.Closing = sheets.NoRow
		}
		live[i] = pair
	}
	return live
}

func isInBoth(p sheets.Pair) bool { return p.Opening != sheets.NoRow && p.Closing != sheets.NoRow }

// facility gives the latest row of the facility at a place in the pairs.
func (p *periods) facility(i int) *book.Facility {
	if pair := p.pairs[i]; pair.Closing == sheets.NoRow {
		return &p.opening.Book.Facilities[pair.Opening]
	}
	return &p.closing.Book.Facilities[i]
}

// changeReason gives this period's Change reason of the facility at a place in the pairs.
func (p *periods) changeReason(i int) string {
	if p.pairs[i].Closing == sheets.NoRow {
		return ""
	}
	return p.facility(i).Source.Text(book.ChangeReason)
}

// writtenOff gives this period's write-off of the facility at a place in the pairs.
func (p *periods) writtenOff(i int) float64 {
	if p.pairs[i].Closing == sheets.NoRow {
		return 0
	}
	return p.facility(i).Source.NumberOr(book.WrittenOff, 0)
}
