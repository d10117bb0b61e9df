package layout

import (
	"fmt"
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// BoundColumn is a declared column and its place in the sheet.
type BoundColumn struct {
	parse.Reader
	Col    int
	Family *schema.Column // of which the column is a member, or nil
	Member string         // its label in the family
	Figure float64        // the number in the row that was read last, or 0

	merges []xlsx.Range // that run down this column, from the top
}

// Cell gives the row's cell, or that of a merged block which covers it.
func (b *BoundColumn) Cell(g *xlsx.Grid, row xlsx.Row) xlsx.Cell {
	if len(b.merges) > 0 {
		i, _ := slices.BinarySearchFunc(b.merges, row.Index, func(m xlsx.Range, index int) int { return m.To.Row - index })
		if i < len(b.merges) && b.merges[i].From.Row < row.Index {
			return g.At(b.merges[i].From)
		}
	}
	return g.Cell(row, b.Col)
}

func (r *Table) headerCell(m Match) issue.Place { return issue.AtCell(r.Name, r.Header.Ref.Row, m.col) }

// bind gives each declared column its header, and reports those left over.
func (r *Table) bind(header matches) {
	best := make(map[target]Match)
	for _, m := range header {
		if rival, ok := best[m.target]; m.Column != nil && (!ok || m.outranks(rival)) {
			best[m.target] = m
		}
	}
	var unused matches
	var readings []string
	for _, m := range header {
		r.headed[m.col] = true
		switch chosen := best[m.target]; {
		case m.Column == nil || chosen.outranks(m):
			unused = append(unused, m)
		case chosen.col == m.col:
			r.bindColumn(m)
			if m.reading() != "" {
				readings = append(readings, m.reading())
			}
		case m.Exact == chosen.Exact || m.closeness == byFamily:
			r.errorAt(r.headerCell(m), `The column "%s" stands twice, here and in %s. Remove or rename one.`, m.Text, r.headerCell(chosen).Cell())
		default:
			r.errorAt(r.headerCell(m), `The headers in %s and %s both mean %s. Rename one, or choose with the setting Column names, as in "%s = %[3]s".`,
				r.headerCell(chosen).Cell(), r.headerCell(m).Cell(), m.Column.Name, m.Text)
		}
	}
	if len(readings) > 0 {
		r.log.Notef(r.Header, "Headers were read thus: %s.", spelling.SomeWords(readings))
	}
	r.reportUnused(unused)
	for _, c := range header.lacking(r.sheet.Columns) {
		r.errorAt(r.Header, `There is no column %s. Add it, or name yours in the setting Column names, as in "My header = %[1]s".`, c.Name)
	}
}

// reading says how a header was understood, unless that is plain to see.
func (m Match) reading() string {
	var s string
	switch {
	case m.Complement:
		s = " as 1 - " + m.Column.Name
	case m.closeness != byName && m.Column.Family == nil:
		s = " as " + parse.WithoutUnitBrackets(m.Column.Name)
	}
	if m.caption && m.Unit == parse.InM && m.Column.Kind == schema.Time {
		s += " in months"
	} else if m.caption {
		s += " in " + m.Unit.String()
	}
	if s == "" {
		return ""
	}
	return fmt.Sprintf(`"%s"%s`, m.Text, s)
}

func (r *Table) bindColumn(m Match) {
	c := m.Column
	if family := c; family.Family != nil {
		c = &schema.Column{Name: m.Text, Kind: c.Kind, Choices: c.Choices, Range: c.Range}
		if family.InBasisPoints() && !c.InBasisPoints() {
			c.Name += " (bp)"
		}
	}
	if renamed, how := r.matcher.renamingOf(m.Heading); how != unmatched {
		renamed.Used = true
	}
	CheckHeading(m, r.headerCell(m), r.log)
	r.Failed = r.Failed || !m.UnitFits() && c.Kind >= schema.Number
	b := &BoundColumn{
		Reader: parse.Reader{Column: c, Label: m.Text, Unit: m.Unit, Complement: m.Complement, Log: r.log},
		Col:    m.col,
	}
	if m.Column.Family != nil {
		b.Family = m.Column
		b.Member = m.member
	}
	if m.closeness == byName {
		b.Label = parse.WithoutUnitBrackets(c.Name)
	}
	for _, merge := range r.grid.Merges {
		// An amount merged over several rows is theirs together, not each one's.
		if merge.From.Col == m.col && merge.From.Row > r.Header.Ref.Row && merge.To.Row > merge.From.Row && !c.Summable() {
			b.merges = append(b.merges, merge)
		}
	}
	slices.SortFunc(b.merges, func(a, b xlsx.Range) int { return a.From.Row - b.From.Row })
	r.Columns = append(r.Columns, b)
}

// has reports whether the table has the declared column.
func (r *Table) has(c *schema.Column) bool {
	return slices.ContainsFunc(r.Columns, func(b *BoundColumn) bool { return b.Column == c })
}

// CheckHeading reports a header, or a setting's name, that says more than is understood.
func CheckHeading(m Match, at issue.Place, log *issue.Log) {
	switch c := m.Column; {
	case c.Kind < schema.Number:
	case !m.UnitFits():
		log.Errorf(at, `"%s" gives a unit that does not suit %s, which must be %s. Correct it, or rename it if it is something else.`, m.Text, c.Name, c.Accepts())
	case m.closeness == byRemark:
		log.Warnf(at, `"%s" is read as %s, whatever its brackets say. If it is something else, rename it. %s`, m.Text, c.Name, c.Help)
	}
}

func (r *Table) reportUnused(unused matches) {
	meanings := make(map[string]*schema.Column)
	var spellings, names []string
	for _, c := range r.sheet.Columns {
		for i, s := range slices.Concat([]string{parse.WithoutUnitBrackets(c.Name)}, c.Also, c.Complement) {
			// Short other names lie close to too many unrelated words.
			if !r.has(c) && c.Family == nil && (i == 0 || len(s) >= 8) {
				meanings[s] = c
				spellings = append(spellings, s)
			}
		}
	}
	for _, m := range unused {
		meant, near := spelling.Nearest(m.Name, spellings)
		if !near {
			meant, near = containedName(m.Text, spellings, meanings)
		}
		if near && m.Column == nil {
			r.log.Warnf(r.headerCell(m), `The column "%s" was not used. If you mean %s, correct the header.`, m.Text, meanings[meant].Name)
		} else {
			names = append(names, `"`+m.Text+`"`)
		}
	}
	if len(names) > 0 {
		r.log.Notef(r.headerCell(unused[0]), "Columns that were not used: %s.", spelling.SomeWords(names))
	}
}

// containedName finds a missing column of figures whose own name is a word of
// the header, as in "Downturn LGD". Its default must not stand in unremarked.
func containedName(header string, spellings []string, meanings map[string]*schema.Column) (string, bool) {
	w := spelling.Words(header)
	for _, s := range spellings {
		if c := meanings[s]; c.Kind >= schema.Number && s == parse.WithoutUnitBrackets(c.Name) && slices.Contains(w, spelling.Fold(s)) {
			return s, true
		}
	}
	return "", false
}
