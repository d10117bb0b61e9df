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

// BoundColumn is a declared column and its place in the sheet.
type BoundColumn struct {
	parse.Reader
	Col    int
	Naming Naming
	Family *schema.Column // of which the column is a member, or nil
	Member string         // its label in the family
	Figure float64        // the number in the row that was read last, or 0

	merges []xlsx.Range // that run down this column, from the top
}

// Naming is the header of a column, and how it came to name that column.
type Naming struct {
	parse.Heading
	Own      bool // it is our own name for the column
	Mapped   bool // the user said which column it is
	Answered bool // and did so by answering a question
	Usual    bool // it is a header that other systems use
	Bare     bool // neither it nor any cell under it states a unit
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
func (r *Table) bind(header matches, conv Conventions) {
	var all matches
	for _, m := range header {
		r.headed[m.col] = true
		r.markRenamingsUsed(m)
		all = append(all, m)
		for _, further := range m.also {
			further.col = m.col
			all = append(all, further)
		}
	}
	best := make(map[target]Match)
	for _, m := range all {
		if rival, ok := best[m.target]; m.Column != nil && (!ok || m.outranks(rival)) {
			best[m.target] = m
		}
	}
	overflow(all, best)
	var unused matches
	var readings []string
	for _, m := range all {
		switch chosen := best[m.target]; {
		case m.ignored:
		case m.Column == nil || chosen.outranks(m):
			unused = append(unused, m)
		case chosen.col == m.col, m.answered && (m.Column.Kind == schema.Flag || m.Column.AddsUp): // each of them counts
			r.bindColumn(m)
			if m.reading() != "" {
				readings = append(readings, m.reading())
			}
		case m.closeness == byUsualName:
			unused = append(unused, m)
		default:
			r.refuseTie(chosen, m, all)
			unused = append(unused, m)
		}
	}
	if len(readings) > 0 {
		r.log.Notef(r.Header, "Headers were read thus: %s.", spelling.SomeWords(readings))
	}
	r.reportUnused(unused, conv.Keys)
	for _, c := range header.lacking(r.sheet.Columns) {
		if !c.Numbered && (conv.Supplied == nil || !conv.Supplied(c)) {
			r.errorAt(r.Header, `There is no column %s. Add it, or name yours in the setting Column names, as in "My header = %[1]s".`, c.Name)
			r.askWhichColumn(c, r.Header, spelling.Each(header, func(m Match) string { return m.Text }))
		}
	}
}

// overflow gives each usual header whose column is taken the next free column of that kind.
func overflow(all matches, best map[target]Match) {
	for i := range all {
		m := &all[i]
		if m.closeness != byUsualName || best[m.target].col == m.col || best[m.target].closeness != byUsualName {
			continue
		}
		for c := m.Column.Overflow; c != nil; c = c.Overflow {
			if _, taken := best[target{Column: c}]; !taken {
				m.Column = c
				best[m.target] = *m
				break
			}
		}
	}
}

func (r *Table) markRenamingsUsed(m Match) {
	renamings, _ := r.matcher.renamingsOf(m.Heading)
	for _, renamed := range renamings {
		renamed.Used = true
	}
}

// refuseTie reports two headers that name one column equally well.
func (r *Table) refuseTie(first, second Match, all matches) {
	if second.Exact == first.Exact || second.closeness == byFamily {
		r.errorAt(r.headerCell(second), `The column "%s" stands twice, here and in %s. Remove or rename one.`, second.Text, r.headerCell(first).Cell())
		return
	}
	r.errorAt(r.headerCell(second), `The headers in %s and %s both mean %s. Rename one, or choose with the setting Column names, as in "%s = %[3]s".`,
		r.headerCell(first).Cell(), r.headerCell(second).Cell(), second.Column.Name, second.Text)
	if slices.Contains(r.sheet.Ledger, second.Column) {
		return // the book asks which column is the exposure, and offers all that may be
	}
	var headers []string
	for _, m := range all {
		if m.Column == second.Column {
			headers = append(headers, m.Text)
		}
	}
	r.askWhichColumn(second.Column, r.headerCell(second), headers)
}

func (r *Table) askWhichColumn(c *schema.Column, at issue.Place, headers []string) {
	if len(headers) == 0 || c.Family != nil {
		return
	}
	q := issue.Question{Place: at, Topic: ColumnTopic(r.sheet, c), Text: fmt.Sprintf("Which column holds the %s? %s", c.Name, c.Meaning())}
	for _, header := range headers {
		q.Choices = append(q.Choices, issue.Saying(header, issue.Naming(r.sheet.Name, header, c.Name)))
	}
	r.log.Ask(q)
}

// ColumnTopic is the topic of the question which of the user's columns is c.
func ColumnTopic(sheet *schema.Sheet, c *schema.Column) string {
	return "column for " + sheet.Name + " " + c.Name
}

// reading says how a header was understood, unless that is plain to see.
func (m Match) reading() string {
	var s string
	switch {
	case m.Complement:
		s = " as 1 - " + m.Column.Name
	case m.closeness != byName && m.Column.Family == nil && m.Text != m.Column.Name:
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
	if m.closeness == byRemark && c.Kind >= schema.Number && m.UnitFits() {
		r.askWhether(m, m.Column, "yes")
	}
	CheckHeading(m, r.headerCell(m), r.log)
	r.Failed = r.Failed || !m.UnitFits() && c.Kind >= schema.Number
	b := &BoundColumn{
		Reader: parse.Reader{Column: c, Label: m.Text, Unit: m.Unit, Complement: m.Complement, Log: r.log},
		Col:    m.col,
		Naming: Naming{Heading: m.Heading, Own: m.closeness == byName, Mapped: m.closeness >= byLooseMapping, Answered: m.answered, Usual: m.closeness == byUsualName},
	}
	if m.Column.Family == nil {
		b.Header = m.Text
		b.Sheet = r.sheet.Name
	} else {
		b.Family = m.Column
		b.Member = m.member
	}
	if m.closeness == byName {
		b.Label = parse.WithoutUnitBrackets(c.Name)
	}
	if !c.Summable() { // an amount merged over several rows is theirs together, not each one's
		b.merges = r.mergesDown(m.col)
	}
	r.Columns = append(r.Columns, b)
}

// mergesDown lists the merged blocks that run down a column of the body, from the top.
func (r *Table) mergesDown(col int) []xlsx.Range {
	var merges []xlsx.Range
	for _, merge := range r.grid.Merges {
		if merge.From.Col == col && merge.From.Row > r.Header.Ref.Row && merge.To.Row > merge.From.Row {
			merges = append(merges, merge)
		}
	}
	slices.SortFunc(merges, func(a, b xlsx.Range) int { return a.From.Row - b.From.Row })
	return merges
}

// ColumnAt gives a reader of the cells under any header, as values of c. A unit
// of a rate in the header counts; amounts and times are read as they are written.
func (r *Table) ColumnAt(header Unused, c *schema.Column) BoundColumn {
	b := BoundColumn{Reader: parse.Reader{Column: c, Log: new(issue.Log)}, Col: header.At.Ref.Col}
	b.merges = r.mergesDown(b.Col)
	if header.Unit.OfRate() {
		b.Unit = header.Unit
	}
	last := ""
	for _, row := range r.Body {
		if cell := r.grid.Cell(row, b.Col); cell.Kind == xlsx.Text && cell.Text != last && spelling.HasDigit(cell.Text) {
			b.Observe(cell)
			last = cell.Text
		}
	}
	for _, bound := range r.Columns {
		b.Marks = cmp.Or(b.Marks, bound.Marks)
	}
	return b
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
