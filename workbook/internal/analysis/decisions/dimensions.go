package decisions

import (
	"cmp"
	"math"
	"slices"

	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

// dimension is a way to part the book, on whose parts limits are set.
type dimension struct {
	name   string         // under By
	column *schema.Column // that names a facility's part, where a blank leaves the facility in none; else nil
	// part gives the name of a facility's part. group is its Group, or that of its obligor.
	part func(f *book.Facility, group string) string
	// key is the same for all spellings of a name.
	key func(name string) string
}

func byColumn(name string, c *schema.Column, key func(string) string) *dimension {
	return &dimension{name: name, column: c, key: key, part: func(f *book.Facility, _ string) string { return f.Source.Text(c) }}
}

func obligorOf(f *book.Facility) string { return cmp.Or(f.Source.Text(book.Obligor), f.ID) }

const total = "Total"

var (
	byObligor = &dimension{name: "obligor", key: spelling.NameKey, part: func(f *book.Facility, _ string) string { return obligorOf(f) }}
	byGroup   = &dimension{name: "group", key: spelling.NameKey, part: func(f *book.Facility, group string) string { return cmp.Or(group, obligorOf(f)) }}
	byBook    = &dimension{name: "book", key: func(string) string { return total }, part: func(*book.Facility, string) string { return total }}

	dimensions = []*dimension{
		byObligor, byGroup, byColumn("sector", book.Sector, spelling.Fold), byColumn("country", book.Country, book.CountryKey),
		byColumn("rating", book.Rating, spelling.CodeKey), byColumn("segment", book.Segment, spelling.NameKey), byBook,
	}
)

func dimensionOptions() []schema.Option {
	return spelling.Each(dimensions, func(d *dimension) schema.Option { return schema.Option{Name: d.name} })
}

func dimensionNamed(name string) *dimension {
	return dimensions[slices.IndexFunc(dimensions, func(d *dimension) bool { return d.name == name })]
}

// measure is what counts against a limit.
type measure string

// The measures.
const (
	commitment measure = "commitment"
	ead        measure = "EAD"
	rwa        measure = "RWA"
)

// commitmentOf gives what a facility has drawn and may still draw, or else its EAD.
func commitmentOf(f *book.Facility) float64 {
	if f.Source.Has(book.Undrawn) && !math.IsNaN(f.Terms.Drawn) {
		return f.Terms.Drawn + f.Terms.Undrawn
	}
	return f.EAD
}

// holdings is facilities as limits count them: those of the book, or the proposals.
type holdings struct {
	*book.Book
	groups []string          // by facility: its Group or that of its obligor, or ""
	rwa    func(int) float64 // nil unless a limit is on RWA
}

func (h holdings) amount(m measure, i int) float64 {
	switch m {
	case ead:
		return h.Facilities[i].EAD
	case rwa:
		return h.rwa(i)
	}
	return commitmentOf(&h.Facilities[i])
}

func (h holdings) part(d *dimension, i int) string { return d.part(&h.Facilities[i], h.groups[i]) }

// ownGroups gives each facility of a book the first Group that its obligor names.
func ownGroups(b *book.Book) []string {
	ofObligor := make([]string, b.Obligors)
	for i := range b.Facilities {
		f := &b.Facilities[i]
		ofObligor[f.Obligor] = cmp.Or(ofObligor[f.Obligor], f.Source.Text(book.Group))
	}
	groups := make([]string, len(b.Facilities))
	for i := range groups {
		groups[i] = ofObligor[b.Facilities[i].Obligor]
	}
	return groups
}
