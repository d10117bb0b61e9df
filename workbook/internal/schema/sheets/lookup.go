package sheets

import (
	"fmt"
	"slices"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/layout"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// lookup is a sheet from which the rows of the book take what they lack.
type lookup struct {
	sheet *schema.Sheet // as declared, or as made for an entry of Lookup sheets
	read  *inputSheet
	key   *schema.Column
	gives []*schema.Column
}

// maxLookups bounds the entries of Lookup sheets.
const maxLookups = 50

// opened gives an Open look-up with all the columns of the sheet that it fills, and likewise a sheet that is Like another.
func opened(sheet *schema.Sheet) *schema.Sheet {
	if sheet.Like != nil {
		return extended(sheet)
	}
	if !sheet.Open {
		return sheet
	}
	whole := *sheet
	whole.Columns = slices.Clone(sheet.Columns)
	for _, c := range sheet.Fills.Columns {
		if !c.Unique && c.Family == nil && c != sheet.Columns[0].References {
			whole.Columns = append(whole.Columns, c)
		}
	}
	return &whole
}

// keyByFirstHeader takes the first column of an Open look-up for its key, if it holds names and no header names the key.
func (in *finder) keyByFirstHeader(sheet *schema.Sheet, sources []Source) error {
	key := sheet.Columns[0]
	for _, src := range sources {
		top, err := src.top()
		if err != nil {
			return err
		}
		headers := layout.Headers(in.matcher(sheet), top)
		if len(headers) < 2 || layout.Names(headers, key) || !slices.Contains(spelling.HeaderWords(headers[0].Text), "name") {
			continue
		}
		in.addRenaming(&entry{setting: columnMapping, origin: answered}, &layout.Renaming{Theirs: headers[0].Text, Ours: key.Name, Sheet: sheet.Name, Answered: true})
		delete(in.matchers, sheet)
	}
	return nil
}

// declareLookup makes a look-up sheet of a source, whose first header is the key.
// It returns nil if the source has no header.
func (in *finder) declareLookup(src Source, top layout.Top) *schema.Sheet {
	book := in.format.Book
	headers := layout.Headers(in.matcher(book), top)
	if len(headers) == 0 {
		return nil
	}
	first := headers[0]
	if c := first.Column; c != nil && c.Kind > schema.Flag && !in.isInBook(first) { // a figure that the book lacks is no key
		first = headers[max(slices.IndexFunc(headers, in.isInBook), 0)]
	}
	key := &schema.Column{Name: first.Text, Required: true, Unique: true}
	if ours := first.Column; ours != nil && ours.Family == nil && !in.isUnusedInBook(first.Heading) {
		key = &schema.Column{
			Name: ours.Name, Also: append([]string{first.Text}, ours.Also...), Kind: ours.Kind, Choices: ours.Choices,
			Required: true, Unique: true, References: ours,
		}
	}
	return &schema.Sheet{Name: src.Name, Columns: []*schema.Column{key}, Auxiliary: true, Fills: book, Open: true}
}

// isInBook reports whether a header of another sheet is one of the book's, or names a column that the book is given otherwise.
func (in *finder) isInBook(m layout.Match) bool {
	sheet := in.format.Book
	isGivenOtherwise := func(s *schema.Sheet) bool { return s.Fills != nil && in.Has(s) && in.PeekTable(s).Has(m.Column) }
	return in.isUnusedInBook(m.Heading) || m.Column != nil &&
		(in.PeekTable(sheet).Has(m.Column) || in.defaultFor(sheet, m.Column) != nil || slices.ContainsFunc(in.format.Sheets, isGivenOtherwise))
}

func (in *finder) isUnusedInBook(h parse.Heading) bool {
	book := in.PeekTable(in.format.Book)
	return book != nil && slices.ContainsFunc(book.Unused(), func(u UnusedColumn) bool { return u.Whole == h.Whole })
}

// join fills the blanks of a table from its look-ups. A look-up whose key another one gives goes after that one.
func (in *finder) join(sheet *schema.Sheet, s *inputSheet, lookups []lookup) {
	for len(lookups) > 0 {
		next := slices.IndexFunc(lookups, func(l lookup) bool {
			return !slices.ContainsFunc(lookups, func(other lookup) bool { return slices.Contains(other.gives, l.key.References) })
		})
		next = max(next, 0) // two that give each other's key go in their order
		l := lookups[next]
		lookups = slices.Delete(lookups, next, next+1)
		l.read.used = true
		s.log.Absorb(&l.read.log)
		l.read.table.log = &s.log
		in.fillFrom(sheet, s.table, l)
	}
}

func newLookup(sheet *schema.Sheet, read *inputSheet) lookup {
	l := lookup{sheet: sheet, read: read, key: sheet.Columns[0]}
	for _, c := range opened(sheet).Columns[1:] {
		switch {
		case !read.table.Has(c):
		case c.CanBeLookedUp():
			l.gives = append(l.gives, c)
		default:
			read.log.Notef(read.table.Header(c), "%s is an amount, and amounts belong to single facilities, so it is not looked up.", c.Name)
		}
	}
	return l
}

func (in *finder) fillFrom(sheet *schema.Sheet, t *Table, l lookup) {
	source := l.read.table
	t.failed = t.failed || source.failed
	keys, found := in.keysOf(sheet, t, l.key)
	if !found {
		t.log.Warnf(source.Header(l.key), "This sheet was not used, as %s has no column %s to look it up by. Add that column, or name yours in the setting Column names.", t.Name, l.key.Name)
		t.askForKey(sheet, l.key)
		return
	}
	rows := matchKeys(t.Len(), keys, source, l.key)
	t.origins = append(t.origins, origin{lookup: source, sheet: l.sheet, rows: rows})
	for _, c := range l.gives {
		from := source.fields[c]
		to := t.field(c)
		for i, row := range rows {
			if row != noRow && to.forms[i] == parse.Blank && from.forms[row] != parse.Blank {
				to.fill(i, from.at(int(row)), uint8(len(t.origins)))
				t.bad[i] = t.bad[i] || from.forms[row] == parse.Invalid
			}
		}
	}
	if l.sheet.Open && source.Len() > 0 {
		t.reportMissingKeys(l, keys, rows)
	}
}

// keyColumn gives the key of each row of a table, or "", and the cell that holds it.
type keyColumn struct {
	text  func(row int) string
	place func(row int) issue.Place
}

// keysOf finds the column of a table that a look-up's key stands for.
func (in *finder) keysOf(sheet *schema.Sheet, t *Table, key *schema.Column) (keyColumn, bool) {
	c := key.References
	if c == nil {
		return t.keysUnder(key.Name)
	}
	var fallback parse.Value
	if d := in.defaultFor(sheet, c); d != nil {
		fallback = in.defaultValue(d, sheet, t, c)
	}
	f := t.fields[c]
	return keyColumn{
		text: func(row int) string {
			if f == nil || f.forms[row] == parse.Blank {
				return keyText(c, fallback)
			}
			return keyText(c, f.at(row))
		},
		place: func(row int) issue.Place { return t.Row(row).Place(c) },
	}, f != nil || fallback.Form != parse.Blank
}

// keysUnder gives the cells under a header of the user's, which then counts as used.
func (t *Table) keysUnder(header string) (keyColumn, bool) {
	cols := make(map[*part]int)
	for _, p := range t.parts {
		isHeader := func(u layout.Unused) bool { return u.Whole == spelling.Fold(header) }
		if i := slices.IndexFunc(p.headers, isHeader); i >= 0 {
			cols[p] = p.headers[i].At.Ref.Col
			p.unused = slices.DeleteFunc(p.unused, isHeader)
		}
	}
	return keyColumn{
		text: func(row int) string {
			p := t.partOf(row)
			if col, has := cols[p]; has {
				return p.cell(row, col).String()
			}
			return ""
		},
		place: func(row int) issue.Place {
			p := t.partOf(row)
			return issue.AtCell(p.header.Sheet, int(t.rows[row]), cols[p])
		},
	}, len(cols) > 0
}

// matchKeys gives, for each of a number of keys, the row of source that has it, or noRow.
func matchKeys(count int, keys keyColumn, source *Table, key *schema.Column) []int32 {
	byCode := make(map[string]int32, source.Len())
	bySpelling := make(map[string]int32, source.Len()) // the short way for a key that is spelled as on the look-up
	for i := source.Len() - 1; i >= 0; i-- {
		if text := keyText(key, source.Row(i).value(key)); text != "" {
			byCode[spelling.CodeKey(text)] = int32(i)
			bySpelling[text] = int32(i)
		}
	}
	rows := make([]int32, count)
	for i := range rows {
		text := keys.text(i)
		row, found := bySpelling[text]
		if !found {
			row, found = byCode[spelling.CodeKey(spelling.Tidy(text))]
		}
		if !found {
			row = noRow
		}
		rows[i] = row
	}
	return rows
}

// reportMissingKeys warns of the keys that a look-up lacks, where their rows have a blank that it might have filled.
func (t *Table) reportMissingKeys(l lookup, keys keyColumn, rows []int32) {
	var missing []string
	met := make(map[string]bool)
	count := 0
	first := 0
	for i, row := range rows {
		if row != noRow || keys.text(i) == "" || !slices.ContainsFunc(l.gives, t.Row(i).Blank) {
			continue
		}
		if count == 0 {
			first = i
		}
		count++
		if key := keys.text(i); !met[key] {
			met[key] = true
			missing = append(missing, `"`+spelling.Shortened(key, 40)+`"`)
		}
	}
	if count > 0 {
		t.log.Warnf(keys.place(first), "%s has no %s %s, so nothing is looked up for %s. The first is this row. Add what is missing to that sheet, or correct the key.",
			l.read.name, l.key.Name, spelling.SomeWords(missing), spelling.Counted(count, "row"))
	}
}

// askForKey asks which unused column of a table holds the key of a look-up.
func (t *Table) askForKey(sheet *schema.Sheet, key *schema.Column) {
	c := key.References
	if c == nil {
		return
	}
	q := issue.Question{Place: t.Header(nil), Topic: layout.ColumnTopic(sheet, c), Text: fmt.Sprintf("Which column holds the %s, by which another sheet is to be looked up?", c.Name)}
	for _, h := range t.parts[0].headers {
		q.Choices = append(q.Choices, issue.Saying(h.Text, issue.Naming(sheet.Name, h.Text, c.Name)))
	}
	t.log.Ask(q)
}

// addAnsweredRows gives an auxiliary sheet the rows that answers stand for, such as a grade's PD.
func (in *finder) addAnsweredRows(sheet *schema.Sheet) {
	for answer, statement := range in.statements(issue.AddsRow) {
		if statement.Header != sheet.Name {
			continue
		}
		key := sheet.Columns[0]
		c := in.matcher(sheet).Named(statement.Column).Column
		s := in.sheets[sheet]
		if c == nil || s != nil && s.table.hasKey(key, statement.Code) {
			continue
		}
		if s == nil {
			s = &inputSheet{name: answer.At.Sheet, shared: true}
			in.sheets[sheet] = s
		}
		reader := parse.Reader{Column: c, Label: fmt.Sprintf("The %s for %s", c.Name, statement.Code), Log: &s.log, At: answer.At}
		reader.Marks = parse.DecimalPoint
		v := reader.Read(xlsx.Cell{Kind: xlsx.Text, Text: statement.Value})
		row := newTable(answer.At.Sheet, answer.At, &s.log)
		row.rows = []int32{int32(answer.At.Ref.Row)}
		row.failed = v.Form == parse.Invalid
		row.bad = []bool{row.failed}
		row.field(key).set(0, parse.Value{Form: parse.Plain, Text: statement.Code})
		row.field(c).set(0, v)
		answer.Applied = true
		if s.table == nil {
			s.table = row
		} else {
			s.table.extend(row)
		}
	}
}

func (t *Table) hasKey(key *schema.Column, code string) bool {
	for _, row := range t.Rows() {
		if spelling.CodeKey(row.Text(key)) == spelling.CodeKey(code) {
			return true
		}
	}
	return false
}
