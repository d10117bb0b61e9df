package portfolio

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

// A borrower is the facilities with one Obligor or, where that is blank, with one Name. The borrowers of
// one Group are one name, as is each other borrower. A name is an obligor of the model: it has one latent variable.

// grouping puts each facility into a set. The sets count from 0 in order of first appearance.
type grouping struct {
	of      []int32  // by facility
	leaders []int32  // by set, its largest facility
	labels  []string // by set, if a column has joined sets: what the book calls it, or ""
}

func (g grouping) count() int { return len(g.leaders) }

// placeholders stand for a Name or a Group that is not known, or for none.
var placeholders = spelling.WordSet("na none no nil null unknown various other others confidential anonymous tbd standalone nogroup 0")

// keyOf gives "" for a facility that the column joins to no other.
func (in *input) keyOf(facility int, c *schema.Column) string {
	row := in.book.Row(facility)
	if folded := spelling.Fold(row.Text(c)); folded == "" || placeholders[folded] || row.Int(book.Count) > 1 {
		return ""
	}
	return spelling.NameKey(closingMarks.Replace(row.Text(c) + " "))
}

// closingMarks drops a comma or a full stop that ends a word, so that "Acme, Ltd." is "Acme Ltd".
var closingMarks = strings.NewReplacer("., ", " ", ", ", " ", ". ", " ")

// readNames finds the borrowers and the names.
func (in *input) readNames() {
	b := in.book
	sets := make(unions, b.Obligors)
	for i := range sets {
		sets[i] = int32(i)
	}
	in.borrowers = in.groupBy(sets)
	if in.joinsBy(book.Name) {
		// Two borrowers may have the same name, so a Name never joins two Obligors.
		in.join(sets, book.Name, func(facility int) bool { return b.Row(facility).Blank(book.Obligor) })
		in.borrowers = in.groupBy(sets)
	}
	in.names = in.borrowers // without the labels that follow
	if in.joinsBy(book.Group) {
		in.join(sets, book.Group, func(int) bool { return true })
		in.names = in.groupBy(sets)
	}
	if in.borrowers.count() < b.Obligors {
		in.borrowers.labels = in.labelsOf(in.borrowers, book.Obligor, book.Name)
		in.reviewJoin(book.Name, in.borrowers, func(facility int) int32 { return b.Facilities[facility].Obligor })
	}
	if in.names.count() < in.borrowers.count() {
		in.names.labels = in.labelsOf(in.names, book.Group)
		in.reviewJoin(book.Group, in.names, func(facility int) int32 { return in.borrowers.of[facility] })
	}
}

func (in *input) joinsBy(c *schema.Column) bool {
	return in.book.Has(c) && slices.Contains(in.Settings.Texts(defaultTogether), c.Name)
}

// unions gives each obligor of the book another of its set, or itself if it stands for the set.
type unions []int32

func (u unions) find(obligor int32) int32 {
	for u[obligor] != obligor {
		u[obligor] = u[u[obligor]]
		obligor = u[obligor]
	}
	return obligor
}

// join joins each facility that is free to the first that has the same value in a column. Those that are not free come first.
func (in *input) join(sets unions, c *schema.Column, isFree func(facility int) bool) {
	first := make(map[string]int32)
	for _, free := range []bool{false, true} {
		for i := range in.book.Facilities {
			if isFree(i) != free {
				continue
			}
			obligor := in.book.Facilities[i].Obligor
			key := in.keyOf(i, c)
			if other, known := first[key]; known && free {
				sets[sets.find(obligor)] = sets.find(other)
			} else if !known && key != "" {
				first[key] = obligor
			}
		}
	}
}

func (in *input) groupBy(sets unions) grouping {
	facilities := in.book.Facilities
	g := grouping{of: make([]int32, len(facilities))}
	numbers := slices.Repeat([]int32{-1}, len(sets))
	for i := range facilities {
		number := &numbers[sets.find(facilities[i].Obligor)]
		if *number < 0 {
			*number = int32(len(g.leaders))
			g.leaders = append(g.leaders, int32(i))
		}
		g.of[i] = *number
		if facilities[i].EAD > facilities[g.leaders[*number]].EAD {
			g.leaders[*number] = int32(i)
		}
	}
	return g
}

// reviewJoin says what a column has joined. It warns where the column may rather hold a product or a segment.
// memberOf gives the set that a facility was in before.
func (in *input) reviewJoin(c *schema.Column, joined grouping, memberOf func(facility int) int32) {
	const maxMembers = 100
	in.corrected("let facilities with one Group, or with one Name and no Obligor, default apart")
	members := make([]int, joined.count())
	seen := make([]bool, len(joined.of))
	first := -1
	odd := -1
	for i, set := range joined.of {
		if seen[memberOf(i)] {
			continue
		}
		seen[memberOf(i)] = true
		members[set]++
		if first < 0 && members[set] > 1 {
			first = i
		}
		pd := in.pds.Values[i]
		leaderPD := in.pds.Values[joined.leaders[set]]
		if odd < 0 && (members[set] > maxMembers || c == book.Name && memberOf(i) != memberOf(int(joined.leaders[set])) && math.Abs(pd-leaderPD) > 1e-9*pd) {
			odd = i
		}
	}
	if odd < 0 || in.Settings.Given(defaultTogether) {
		in.book.Row(first).Notef(c, "Facilities with the same %s default together in VaR and ES. This is the first that joins another. Each keeps its own PD, and all take the sector and the correlation of the largest. The setting %s changes that.",
			c.Name, defaultTogether.Name)
		return
	}
	row := in.book.Row(odd)
	reason := "their PDs differ"
	if members[joined.of[odd]] > maxMembers {
		reason = "there are " + spelling.Counted(members[joined.of[odd]], "borrower") + " among them"
	}
	row.Warnf(c, `The facilities with the %s "%s" default together in VaR and ES, though %s. If the column does not tell who owes, say so on Questions or in the setting %s.`,
		c.Name, row.Text(c), reason, defaultTogether.Name)
	in.Log.Ask(issue.AboutSetting(row.Place(c), "Which columns tell the facilities that default together?", defaultTogether.Name,
		[]string{defaultTogether.Default, "Obligor, Group", "Obligor, Name", "Obligor"}, ""))
}

// readCounts makes a pool of each name that has a Count.
func (in *input) readCounts() {
	b := in.book
	if !b.Has(book.Count) {
		return
	}
	var pools []int
	for i, row := range b.Rows() {
		leader := b.Row(int(in.names.leaders[in.names.of[i]]))
		in.model.Obligors[in.names.of[i]].Count = leader.Int(book.Count)
		if row.Int(book.Count) != leader.Int(book.Count) && row.OK() && leader.OK() {
			row.Errorf(book.Count, "The Count differs from that of %s, which has the same Obligor. Give the rows one Count, or each pool an Obligor of its own.", leader.Text(book.ID))
		}
		if row.Int(book.Count) > 1 {
			pools = append(pools, i)
		}
	}
	if len(pools) > 0 {
		in.corrected("took a row with a Count for one borrower")
		b.Row(pools[0]).Notef(book.Count, "VaR and ES take each row with a Count as so many like borrowers, who share its EAD equally. That holds for %s. The first is in this row.", spelling.Counted(len(pools), "row"))
	}
}

// labelsOf gives each set the first value that its facilities have in the first of the columns that has one.
func (in *input) labelsOf(g grouping, columns ...*schema.Column) []string {
	labels := make([]string, g.count())
	for _, c := range columns {
		for i, set := range g.of {
			if labels[set] == "" && (c == book.Obligor || in.keyOf(i, c) != "") {
				labels[set] = in.book.Row(i).Text(c)
			}
		}
	}
	return labels
}

func (g grouping) label(set int) string {
	if g.labels == nil {
		return ""
	}
	return g.labels[set]
}

// borrowerLabel is what the book calls a borrower.
func (in *input) borrowerLabel(borrower int) string {
	row := in.book.Row(int(in.borrowers.leaders[borrower]))
	return cmp.Or(in.borrowers.label(borrower), row.Text(book.Obligor), row.Text(book.ID))
}

// nameLabel is the Group of a name where groups join borrowers, or else what a reader knows the borrower by.
func (in *input) nameLabel(name int) string {
	row := in.book.Row(int(in.names.leaders[name]))
	return cmp.Or(in.names.label(name), row.Text(book.Name), row.Text(book.Obligor), row.Text(book.ID))
}

func (in *input) hasGroups() bool { return in.names.count() < in.borrowers.count() }
