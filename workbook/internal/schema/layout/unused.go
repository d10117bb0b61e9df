package layout

import (
	"cmp"
	"fmt"
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// Unused is a column of the user's that feeds none of ours.
type Unused struct {
	parse.Heading
	At    issue.Place    // of its header
	Rival *schema.Column // the column that it names too, though another header does so better; or nil
}

// HeaderCells lists every header of the table, whether used or not.
func (r *Table) HeaderCells() []Unused {
	return spelling.Each(r.found.matches, func(m Match) Unused { return Unused{Heading: m.Heading, At: r.headerCell(m)} })
}

// reportUnused warns of each unused column that seems meant for one of ours, and lists the others in a note.
func (r *Table) reportUnused(unused matches, keys []string) {
	var names []string
	var first issue.Place
	for _, m := range unused {
		if slices.ContainsFunc(r.Columns, func(b *BoundColumn) bool { return b.Col == m.col }) {
			continue // it feeds another of our columns
		}
		r.Unused = append(r.Unused, Unused{Heading: m.Heading, At: r.headerCell(m), Rival: m.Column})
		if slices.Contains(keys, m.Whole) {
			continue
		}
		if meant := r.meantBy(m); meant != nil {
			r.log.Warnf(r.headerCell(m), `The column "%s" was not used. If you mean %s, correct the header.`, m.Text, meant.Name)
			r.askWhether(m, meant, "")
		} else {
			first = cmp.Or(first, r.headerCell(m))
			names = append(names, `"`+m.Text+`"`)
		}
	}
	if len(names) > 0 {
		r.log.Notef(first, "Columns that were not used: %s.", spelling.JoinWords(names, "and"))
	}
}

// askWhether asks whether a header is a column of ours.
func (r *Table) askWhether(m Match, c *schema.Column, suggestion string) {
	name := c.Name
	switch {
	case m.Complement:
		name = c.Complement[0]
	case c.Kind == schema.Rate && m.Unit == parse.NoUnit && !r.readsAs(m, c, parse.NoUnit):
		name = parse.NameWithUnit(c, parse.InPercent)
	}
	r.log.Ask(issue.Question{
		Place: r.headerCell(m), Topic: "meaning of " + r.sheet.Name + " " + m.Whole, Suggestion: suggestion,
		Text: fmt.Sprintf(`Is the column "%s" the %s? %s`, m.Text, name, c.Meaning()),
		Choices: []issue.Choice{
			issue.Saying("yes", issue.Naming(r.sheet.Name, m.Text, name)),
			issue.Saying("no", issue.Naming(r.sheet.Name, m.Text, issue.Ignore)),
		},
	})
}

// meantBy gives the missing column that an unused header seems meant for, or nil.
// The cells under the header must be fit for that column too.
func (r *Table) meantBy(m Match) *schema.Column {
	if m.Column != nil {
		return nil
	}
	for _, c := range r.sheet.Columns {
		if r.has(c) || c.Family != nil || !isMisspelt(m.Text, c) && !r.containsName(m.Text, c) {
			continue
		}
		if r.readsAs(m, c, m.Unit) || c.Kind == schema.Rate && r.readsAs(m, c, parse.InPercent) {
			return c
		}
	}
	return nil
}

func isMisspelt(header string, c *schema.Column) bool {
	header = parse.WithoutUnitBrackets(header)
	if spelling.IsMisspelling(header, parse.WithoutUnitBrackets(c.Name)) {
		return true
	}
	// Short other names lie close to too many unrelated words.
	return slices.ContainsFunc(slices.Concat(c.Also, c.Complement), func(s string) bool { return len(s) >= 8 && spelling.IsMisspelling(header, s) })
}

// aboutSomethingElse are words that make a header speak of something other than the name that it holds.
var aboutSomethingElse = spelling.WordSet("yield ytm bucket band type model source flag class id code status change delta frequency index per breach utilisation utilization expiry low high lower upper min max")

// containsName reports whether the name of a column of figures is a word of the
// header, as in "Downturn LGD". That column's default must not stand in unremarked.
func (r *Table) containsName(header string, c *schema.Column) bool {
	words := spelling.HeaderWords(header)
	return c.Kind >= schema.Number && !c.CommonWord && (r.sheet.Fills == nil || c.CanBeLookedUp()) &&
		slices.Contains(words, spelling.Fold(parse.WithoutUnitBrackets(c.Name))) &&
		!slices.ContainsFunc(words, func(word string) bool { return aboutSomethingElse[word] })
}

// readsAs reports whether most of the first cells under a header are valid values of a column.
func (r *Table) readsAs(m Match, c *schema.Column, unit parse.Unit) bool {
	const sampled = 200
	reader := parse.Reader{Column: c, Unit: unit, Log: new(issue.Log)}
	reader.Orders = parse.DayFirst
	invalid := 0
	filled := 0
	for _, row := range r.Body[:min(len(r.Body), sampled)] {
		if cell := r.grid.Cell(row, m.col); cell.Kind != xlsx.Empty {
			filled++
			if reader.Read(cell).Form == parse.Invalid && (c.Kind < schema.Time || !spelling.HasDigit(cell.String())) {
				invalid++
			}
		}
	}
	return 10*invalid <= filled
}
