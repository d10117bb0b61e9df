package impairment

import (
	"math"
	"slices"

	"creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// overlayResult is what the rows that share a name add to the allowance.
type overlayResult struct {
	name       string
	facilities int
	amount     float64
}

// criterion is a column of Overlays that picks facilities.
type criterion struct {
	column, ofBook *schema.Column
	key            func(string) string

	keys   []string         // by facility; nil until a row uses the column
	having map[string][]int // the facilities, by key
}

// matcher finds the facilities that a row of Overlays speaks of.
type matcher struct {
	book     *book.Book
	criteria []*criterion
}

func newMatcher(b *book.Book) matcher {
	return matcher{book: b, criteria: []*criterion{
		{column: overlayID, ofBook: book.ID, key: spelling.NameKey},
		{column: overlaySegment, ofBook: book.Segment, key: spelling.CodeKey},
		{column: overlaySector, ofBook: book.Sector, key: spelling.Fold},
		{column: overlayCountry, ofBook: book.Country, key: spelling.CodeKey},
		{column: overlayRating, ofBook: book.Rating, key: spelling.CodeKey},
	}}
}

func (c *criterion) index(b *book.Book) {
	c.keys = make([]string, b.Len())
	c.having = make(map[string][]int)
	bySpelling := make(map[string]string)
	for i, row := range b.Rows() {
		text := row.Text(c.ofBook)
		if _, met := bySpelling[text]; !met {
			bySpelling[text] = c.key(text)
		}
		c.keys[i] = bySpelling[text]
		c.having[c.keys[i]] = append(c.having[c.keys[i]], i)
	}
}

func (m matcher) match(row sheets.Row) (facilities []int) {
	isNarrowed := false
	for _, c := range m.criteria {
		if !row.Has(c.column) {
			continue
		}
		if c.keys == nil {
			c.index(m.book)
		}
		key := c.key(row.Text(c.column))
		if isNarrowed {
			facilities = slices.DeleteFunc(facilities, func(i int) bool { return c.keys[i] != key })
		} else {
			facilities = slices.Clone(c.having[key])
		}
		isNarrowed = true
		if len(facilities) == 0 {
			row.Errorf(c.column, `The overlay matches no facility, once it asks for the %s "%s". Correct that, or delete the row.`, c.column.Name, row.Text(c.column))
			return nil
		}
	}
	for i := 0; !isNarrowed && i < m.book.Len(); i++ {
		facilities = append(facilities, i)
	}
	return facilities
}

// applyOverlays adds each row's adjustment to the facilities that it matches.
func (a *Assessment) applyOverlays(r *analysis.Run) (ok bool) {
	t := r.Table(overlaysSheet)
	if t == nil {
		return true
	}
	warnOfUnusedCriteria(r, t)
	m := newMatcher(a.Book)
	loweredBy := make(map[int]sheets.Row) // by facility: the last row that lowers its allowance
	for _, g := range t.Groups(overlayName) {
		result := overlayResult{name: g.Name}
		var matched []int
		for _, row := range g.Rows {
			facilities := m.match(row)
			result.amount += a.applyOverlay(row, facilities, loweredBy)
			matched = append(matched, facilities...)
		}
		slices.Sort(matched)
		result.facilities = len(slices.Compact(matched))
		a.overlays = append(a.overlays, result)
	}
	a.checkOverlaid(loweredBy)
	return t.OK()
}

func (a *Assessment) applyOverlay(row sheets.Row, facilities []int, loweredBy map[int]sheets.Row) (total float64) {
	ead := 0.0
	for _, i := range facilities {
		ead += a.Results[i].EAD
	}
	amount := row.Number(overlayAmount)
	if amount != 0 && ead == 0 && len(facilities) > 0 {
		row.Errorf(overlayAmount, "The facilities that the overlay matches have no exposure by which to share the Amount. Widen the overlay, or delete the row.")
		return 0
	}
	if row.Blank(overlayAmount) && row.Blank(overlayMultiplier) {
		row.Warnf(overlayName, "The overlay has neither a Multiplier nor an Amount, so it adds nothing. Enter one, or delete the row.")
	}
	for _, i := range facilities {
		result := &a.Results[i]
		added := (row.Number(overlayMultiplier) - 1) * result.ECL
		if amount != 0 {
			added += amount * result.EAD / ead
		}
		if added < 0 {
			loweredBy[i] = row
		}
		result.Overlay += added
		total += added
	}
	return total
}

// checkOverlaid refuses overlays that leave a negative allowance, which only POCI may have.
func (a *Assessment) checkOverlaid(loweredBy map[int]sheets.Row) {
	reported := make(map[int]bool)
	for i := range a.Results {
		result := &a.Results[i]
		if result.Stage == impairment.POCI || result.Allowance() >= -1e-9*math.Abs(result.ECL) {
			continue
		}
		row := loweredBy[i]
		column := overlayMultiplier
		if row.Number(overlayAmount) < 0 {
			column = overlayAmount
		}
		if !reported[row.Index()] {
			reported[row.Index()] = true
			row.Errorf(column, "The overlays leave the facility %s with an allowance below 0. Release less, or use a Multiplier, which goes by each facility's ECL.", a.Book.Facilities[i].ID)
		}
	}
}

// warnOfUnusedCriteria warns of a column that seems meant to narrow an overlay, and does not.
func warnOfUnusedCriteria(r *analysis.Run, t *sheets.Table) {
	for _, u := range t.UnusedHeaders() {
		if c := layout.ColumnHeaded(book.Sheet, u.Text); c != nil && c != book.Name || isStageHeader(u.Text) {
			r.Log.Warnf(u.At, `The column "%s" does not narrow an overlay: only ID, Segment, Sector, Country and Rating do. Use one of those, or delete the column.`, u.Text)
		}
	}
}
