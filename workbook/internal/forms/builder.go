package forms

import (
	"maps"
	"slices"

	"creditsheet/calc/capital"
)

// Builder adds facilities up into the sheets of some returns.
type Builder struct {
	layout       Layout
	forms        []*Form
	rules        *capital.Rules
	simpleMethod bool
	generalPerEL float64

	facilities int32 // how many were added
	buckets    []*bucket
	byProfile  map[profile]*bucket
	claims     []claim
	places     map[buckets]*Place
}

// Book is what the forms need to know of the whole book before its facilities are added.
type Book struct {
	Rules        *capital.Rules
	SimpleMethod bool    // for financial collateral under the standardised approach
	GeneralPerEL float64 // general provisions for each unit of expected loss, in proportion to which they are spread
}

// bucket adds up the positions of one profile.
type bucket struct {
	profile profile
	amounts amounts

	// Set by Builder.Sheets.
	counted []*tally // the rows that count its obligors
	traced  []tracedRow
}

// NewBuilder starts the returns.
func NewBuilder(l Layout, book Book, kinds ...Kind) *Builder {
	b := &Builder{
		layout:       l,
		rules:        book.Rules,
		simpleMethod: book.SimpleMethod,
		generalPerEL: book.GeneralPerEL,
		byProfile:    make(map[profile]*bucket),
		places:       make(map[buckets]*Place),
	}
	for _, kind := range Kinds {
		if slices.Contains(kinds, kind) {
			b.forms = append(b.forms, kind.forms(l)...)
		}
	}
	return b
}

// Add counts each leg of a facility, and says where the legs went. Add all of an obligor's facilities one after another.
func (b *Builder) Add(f *Facility) (own *Place, covered []*Place) {
	b.facilities++
	var room [2]side
	sides := sidesOf(f, &room)
	var at buckets
	if f.Legs.Own.Approach == capital.Standardised {
		b.addOwnSA(f, sides, &at)
	} else {
		b.addOwnIRB(f, sides, &at)
	}
	own = b.placeOf(at)
	for i := range f.Legs.Covered {
		at = buckets{}
		if leg := &f.Legs.Covered[i]; leg.Approach == capital.Standardised {
			b.addCoveredSA(f, leg, sides, &at)
		} else {
			b.addCoveredIRB(f, leg, sides, &at)
		}
		covered = append(covered, b.placeOf(at))
	}
	return own, covered
}

// add puts a position into the bucket of its profile, and notes that bucket in at.
func (b *Builder) add(p *profile, a *amounts, at *buckets) *bucket {
	found := b.byProfile[*p]
	if found == nil {
		found = &bucket{profile: *p}
		b.byProfile[*p] = found
		b.buckets = append(b.buckets, found)
	}
	found.amounts.add(a)
	at[slices.Index(at[:], nil)] = found
	return found
}

// Sheets gives the sheets that have figures, form by form. Call it once, after the last facility.
func (b *Builder) Sheets(bank *Bank) []*Sheet {
	var drafts []*draft
	for _, form := range b.forms {
		drafts = append(drafts, b.draftsOf(form)...)
	}
	for _, c := range b.claims {
		for _, t := range c.bucket.counted {
			t.count(c)
		}
	}
	var sheets []*Sheet
	for _, d := range drafts {
		if s := d.sheet(bank); s.hasFigures() {
			sheets = append(sheets, s)
		}
	}
	return sheets
}

// draftsOf adds all buckets up on the sheets of one form.
func (b *Builder) draftsOf(form *Form) []*draft {
	if form.keys == nil {
		d := newDraft(form, b.layout, Key{})
		for _, each := range b.buckets {
			d.add(each, true)
		}
		return []*draft{d}
	}
	drafts := make(map[Key]*draft)
	for _, each := range b.buckets {
		for i, key := range form.keys(b.layout, &each.profile) {
			if drafts[key] == nil {
				drafts[key] = newDraft(form, b.layout, key)
			}
			drafts[key].add(each, i == 0)
		}
	}
	return slices.SortedFunc(maps.Values(drafts), func(x, y *draft) int { return compareKeys(x.key, y.key) })
}
