package schema

import (
	"fmt"
	"slices"

	"creditsheet/workbook/internal/xlsx"
)

// boundColumn is a declared column and its place in the sheet.
type boundColumn struct {
	cellReader
	*field
	unscaled bool           // its numbers mean what they say
	merges   []xlsx.Range   // that run down this column, from the top
	seen     map[string]int // row by value, if Unique
}

// cell gives the row's cell, or that of a merged block which covers it.
func (b *boundColumn) cell(g *xlsx.Grid, row xlsx.Row) xlsx.Cell {
	if len(b.merges) > 0 {
		i, _ := slices.BinarySearchFunc(b.merges, row.Index, func(m xlsx.Range, index int) int { return m.To.Row - index })
		if i < len(b.merges) && b.merges[i].From.Row < row.Index {
			return g.At(b.merges[i].From)
		}
	}
	return g.Cell(row, b.col)
}

func (r *tableReader) headerCell(m match) Place { return cellPlace(r.Name, r.header.Ref.Row, m.col) }

// bind gives each declared column its header, and reports those left over.
func (r *tableReader) bind(header matches) {
	best := make(map[target]match)
	for _, m := range header {
		if rival, ok := best[m.target]; m.column != nil && (!ok || m.outranks(rival)) {
			best[m.target] = m
		}
	}
	var unused matches
	var readings []string
	for _, m := range header {
		r.headed[m.col] = true
		switch chosen := best[m.target]; {
		case m.column == nil || chosen.outranks(m):
			unused = append(unused, m)
		case chosen.col == m.col:
			if r.bindColumn(m); m.reading() != "" {
				readings = append(readings, m.reading())
			}
		case m.exact == chosen.exact || m.closeness == byFamily:
			r.errorAt(r.headerCell(m), `The column "%s" stands twice, here and in %s. Remove or rename one.`, m.text, r.headerCell(chosen).Cell())
		default:
			r.errorAt(r.headerCell(m), `The headers in %s and %s both mean %s. Rename one, or choose with the setting Column names, as in "%s = %[3]s".`,
				r.headerCell(chosen).Cell(), r.headerCell(m).Cell(), m.column.Name, m.text)
		}
	}
	if len(readings) > 0 {
		r.log.Notef(r.header, "Headers were read thus: %s.", SomeWords(readings))
	}
	r.reportUnused(unused)
	for _, c := range header.lacking(r.sheet.Columns) {
		r.Errorf(nil, `There is no column %s. Add it, or name yours in the setting Column names, as in "My header = %[1]s".`, c.Name)
	}
}

// reading says how a header was understood, unless that is plain to see.
func (m match) reading() string {
	var s string
	switch {
	case m.complement:
		s = " as 1 - " + m.column.Name
	case m.closeness != byName && m.column.Family == nil:
		s = " as " + withoutUnitBrackets(m.column.Name)
	}
	if m.caption && m.unit == inM && m.column.Kind == Time {
		s += " in months"
	} else if m.caption {
		s += " in " + m.unit.String()
	}
	if s == "" {
		return ""
	}
	return fmt.Sprintf(`"%s"%s`, m.text, s)
}

func (r *tableReader) bindColumn(m match) {
	c := m.column
	if family := c; family.Family != nil {
		c = &Column{Name: m.text, Kind: c.Kind, Choices: c.Choices, Range: c.Range, Default: c.Default}
		if family.InBasisPoints() && !c.InBasisPoints() {
			c.Name += " (bp)"
		}
		r.members[family] = append(r.members[family], Member{m.member, c})
	}
	if renamed, how := r.matcher.renamingOf(m.heading); how != unmatched {
		renamed.used = true
	}
	checkHeading(m, r.headerCell(m), r.log)
	r.failed = r.failed || !m.unitFits() && c.Kind >= Number
	b := &boundColumn{
		cellReader: cellReader{column: c, label: m.text, unit: m.unit, complement: m.complement, log: r.log},
		field:      &field{col: m.col},
	}
	b.unscaled = (c.Kind == Number || c.Kind == Rate || c.Kind == Amount) && m.unit.exponent() == 0 && !m.complement && !c.List && !c.Unique && !c.inMillions()
	if m.closeness == byName {
		b.label = withoutUnitBrackets(c.Name)
	}
	for _, merge := range r.grid.Merges {
		// An amount merged over several rows is theirs together, not each one's.
		if merge.From.Col == m.col && merge.From.Row > r.header.Ref.Row && merge.To.Row > merge.From.Row && !c.summable() {
			b.merges = append(b.merges, merge)
		}
	}
	slices.SortFunc(b.merges, func(a, b xlsx.Range) int { return a.From.Row - b.From.Row })
	r.fields[c], r.columns = b.field, append(r.columns, b)
}

// checkHeading reports a header, or a setting's name, that says more than is understood.
func checkHeading(m match, at Place, log *Log) {
	switch c := m.column; {
	case c.Kind < Number:
	case !m.unitFits():
		log.Errorf(at, `"%s" gives a unit that does not suit %s, which must be %s. Correct it, or rename it if it is something else.`, m.text, c.Name, c.Accepts())
	case m.closeness == byRemark:
		log.Warnf(at, `"%s" is read as %s, whatever its brackets say. If it is something else, rename it. %s`, m.text, c.Name, c.Help)
	}
}

func (r *tableReader) reportUnused(unused matches) {
	meanings := make(map[string]*Column)
	var spellings, names []string
	for _, c := range r.sheet.Columns {
		for i, s := range slices.Concat([]string{withoutUnitBrackets(c.Name)}, c.Also, c.Complement) {
			// Short other names lie close to too many unrelated words.
			if !r.Has(c) && c.Family == nil && (i == 0 || len(s) >= 8) {
				meanings[s], spellings = c, append(spellings, s)
			}
		}
	}
	for _, m := range unused {
		meant, near := Nearest(m.name, spellings)
		if !near {
			meant, near = containedName(m.text, spellings, meanings)
		}
		if near && m.column == nil {
			r.log.Warnf(r.headerCell(m), `The column "%s" was not used. If you mean %s, correct the header.`, m.text, meanings[meant].Name)
		} else {
			names = append(names, `"`+m.text+`"`)
		}
	}
	if len(names) > 0 {
		r.log.Notef(r.headerCell(unused[0]), "Columns that were not used: %s.", SomeWords(names))
	}
}

// containedName finds a missing column of figures whose own name is a word of
// the header, as in "Downturn LGD". Its default must not stand in unremarked.
func containedName(header string, spellings []string, meanings map[string]*Column) (string, bool) {
	w := words(header)
	for _, s := range spellings {
		if c := meanings[s]; c.Kind >= Number && s == withoutUnitBrackets(c.Name) && slices.Contains(w, Fold(s)) {
			return s, true
		}
	}
	return "", false
}
