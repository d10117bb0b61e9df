package book

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
)

// Clients finds the obligors and the groups of a book, for facilities that may join it.
type Clients struct {
	book      *Book
	obligors  map[string]int32 // by the Obligor in lower case
	ofObligor [][]int          // the facilities of each obligor
	groupOf   []string         // by obligor: the Group that it names, or ""
	members   map[string][]int // the facilities of each Group, by its name in lower case
}

// Clients indexes the book.
func (b *Book) Clients() *Clients {
	c := &Clients{
		book: b, obligors: make(map[string]int32), members: make(map[string][]int),
		ofObligor: make([][]int, b.Obligors), groupOf: make([]string, b.Obligors),
	}
	for i := range b.Facilities {
		f := &b.Facilities[i]
		c.ofObligor[f.Obligor] = append(c.ofObligor[f.Obligor], i)
		c.groupOf[f.Obligor] = cmp.Or(c.groupOf[f.Obligor], f.Source.Text(Group))
		if name := f.Source.Text(Obligor); name != "" {
			c.obligors[strings.ToLower(name)] = f.Obligor
		}
	}
	for obligor, group := range c.groupOf {
		if key := strings.ToLower(group); key != "" {
			c.members[key] = append(c.members[key], c.ofObligor[obligor]...)
		}
	}
	return c
}

// obligor gives the book's obligor for a facility, which may be of another book. A facility
// of the book that names no Obligor is an obligor by its ID.
func (c *Clients) obligor(f *Facility) (obligor int32, found bool) {
	name := f.Source.Text(Obligor)
	if obligor, found := c.obligors[strings.ToLower(name)]; found || name == "" {
		return obligor, found
	}
	i, found := c.book.ByID(name)
	if !found || c.book.Facilities[i].Source.Has(Obligor) {
		return 0, false
	}
	return c.book.Facilities[i].Obligor, true
}

// OfObligor lists the book's facilities that have the same obligor as a facility of another book.
func (c *Clients) OfObligor(f *Facility) []int {
	if obligor, found := c.obligor(f); found {
		return c.ofObligor[obligor]
	}
	return nil
}

// GroupOf gives the Group that a facility's obligor has in the book, or else the facility's own, or "".
func (c *Clients) GroupOf(f *Facility) string {
	if obligor, found := c.obligor(f); found && c.groupOf[obligor] != "" {
		return c.groupOf[obligor]
	}
	return f.Source.Text(Group)
}

// Connected lists the book's facilities that would be in one group with a facility of another book (CRR Art. 4(1)(39)).
func (c *Clients) Connected(f *Facility) []int {
	members := c.members[strings.ToLower(c.GroupOf(f))]
	if obligor, found := c.obligor(f); found && c.groupOf[obligor] == "" {
		return append(members[:len(members):len(members)], c.ofObligor[obligor]...)
	}
	return members
}

// additionStages fill a book of facilities that may join the real one. It is not reconciled, and has no sheets beside it.
var additionStages = []func(*Book, *analysis.Run){
	(*Book).reviewExposure,
	(*Book).settleNegatives,
	(*Book).findDrawn,
	(*Book).convert,
	(*Book).adjustAmounts,
	(*Book).applyLimits,
	(*Book).decode,
	(*Book).readCountries,
	(*Book).keepApart,
	(*Book).readDetails,
	(*Book).readFunds,
	(*Book).complete,
}

// ReadAdditions resolves the book of a run whose facilities may join a real book, one at a time, and makes it that run's Facilities.
func ReadAdditions(r *analysis.Run, clients *Clients) *Book {
	b := &Book{Table: r.Table(Sheet)}
	b.findDefaultGrades(r, slices.Collect(maps.Keys(clients.book.defaultGrades))...)
	for _, stage := range additionStages {
		stage(b, r)
	}
	for i := range b.Facilities {
		clients.shareTurnover(&b.Facilities[i])
	}
	Facilities.Put(r, b)
	return b
}

// shareTurnover gives a facility of another book the turnover of the group that it would join, unless its own is higher.
func (c *Clients) shareTurnover(f *Facility) {
	for _, i := range c.Connected(f) {
		switch turnover := c.book.Facilities[i].Terms.Turnover; {
		case f.Terms.Turnover > turnover:
			f.Source.Warnf(Turnover, "The book gives this Obligor or Group a lower turnover. RWA takes this one for the whole group, but economic capital keeps the correlations of its other facilities. Make the two agree.")
			return
		case !math.IsNaN(turnover):
			f.Terms.Turnover = turnover
		}
	}
}

// keepApart makes each facility an obligor and a group of its own.
func (b *Book) keepApart(*analysis.Run) {
	b.numberSectors()
	b.Obligors = len(b.Facilities)
	for i := range b.Facilities {
		f := &b.Facilities[i]
		f.Obligor = int32(i)
		f.Terms.Turnover = f.Source.Number(Turnover)
	}
}

// CountryKey is the same for all spellings of a country.
func CountryKey(name string) string {
	code, _ := CountryCode(name)
	return code
}
