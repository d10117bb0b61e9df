package solvency

import (
	"cmp"

	"creditsheet/calc/solvency"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// group is a group of connected clients (CRR Art. 4(1)(39)), or a provider of
// protection. Its exposure after protection is before + takenOn - protected - exempt.
type group struct {
	name     string
	first    sheets.Row // its first facility, or the first that it protects
	isClient bool       // it has a facility of its own

	before, takenOn, protected, exempt float64
	solvency.Concentration
	isFinancial bool // a member is a financial firm that is no bank
}

func (g *group) place() issue.Place {
	if g.first.Has(book.Group) && g.isClient {
		return g.first.Place(book.Group)
	}
	return g.first.Place(book.ID)
}

// groups finds the group of each facility and provider.
type groups struct {
	book      *book.Book
	all       []*group
	ofObligor []*group
	byName    map[string]*group // by spelling.NameKey of the group's own name
	byMember  map[string]*group // by that of a member's Obligor or Name; nil until it is needed
}

// newGroups joins obligors by their Group, else their Obligor, else their Name. A Group named on one of an
// obligor's facilities holds for all of them, and takes in the obligor that has the Group's name.
func newGroups(b *book.Book) *groups {
	g := &groups{book: b, ofObligor: make([]*group, b.Obligors), byName: make(map[string]*group)}
	for i := range b.Facilities {
		f := &b.Facilities[i]
		name := f.Source.Text(book.Group)
		switch {
		case name == "":
		case g.ofObligor[f.Obligor] == nil:
			g.ofObligor[f.Obligor] = g.named(name, f.Source)
		case g.ofObligor[f.Obligor] != g.byName[spelling.NameKey(name)]:
			f.Source.Warnf(book.Group, "An earlier facility of this Obligor names another Group, and that one is used. Make them agree.")
		}
	}
	for i := range b.Facilities {
		f := &b.Facilities[i]
		if g.ofObligor[f.Obligor] == nil {
			g.ofObligor[f.Obligor] = g.ungrouped(f)
		}
		g.ofObligor[f.Obligor].isClient = true
	}
	return g
}

// ungrouped gives the group of a facility with no Group. One that stands alone goes by its ID.
func (g *groups) ungrouped(f *book.Facility) *group {
	if obligor := f.Source.Text(book.Obligor); obligor != "" {
		return g.named(obligor, f.Source)
	}
	name := f.Source.Text(book.Name)
	if name == "" {
		return g.add(f.ID, f.Source)
	}
	key := spelling.NameKey(name)
	if known := g.byName[key]; known != nil {
		known.name = name
		return known
	}
	g.byName[key] = g.add(f.ID, f.Source)
	return g.byName[key]
}

func (g *groups) add(name string, first sheets.Row) *group {
	g.all = append(g.all, &group{name: name, first: first})
	return g.all[len(g.all)-1]
}

func (g *groups) named(name string, first sheets.Row) *group {
	key := spelling.NameKey(name)
	if g.byName[key] == nil {
		g.byName[key] = g.add(name, first)
	}
	return g.byName[key]
}

// find gives the group that has a name, or a member with that Obligor, Name or ID. It gives nil if there is none.
func (g *groups) find(name string) *group {
	if g.byMember == nil {
		g.indexMembers()
	}
	key := spelling.NameKey(name)
	if found := cmp.Or(g.byMember[key], g.byName[key]); found != nil {
		return found
	}
	if i, isID := g.book.ByID(name); isID {
		return g.ofObligor[g.book.Facilities[i].Obligor]
	}
	return nil
}

func (g *groups) indexMembers() {
	g.byMember = make(map[string]*group)
	for i := range g.book.Facilities {
		f := &g.book.Facilities[i]
		for _, name := range []string{f.Source.Text(book.Obligor), f.Source.Text(book.Name)} {
			if key := spelling.NameKey(name); key != "" && g.byMember[key] == nil {
				g.byMember[key] = g.ofObligor[f.Obligor]
			}
		}
	}
}
