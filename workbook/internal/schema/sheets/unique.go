package sheets

import (
	"fmt"
	"slices"
	"strconv"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
)

// maxListedRepeats is how many repeated keys get an error each. More than that have one cause, and get one error.
const maxListedRepeats = 10

// repeat is a key that several rows have.
type repeat struct {
	first, second int // rows of the table
	rows          int
}

// checkUnique reports each key of a Unique column that stands in several rows.
func (t *Table) checkUnique(sheet *schema.Sheet, c *schema.Column) {
	repeats := t.repeats(c, sheet.Auxiliary)
	if len(repeats) == 0 {
		return
	}
	t.failed = true
	for k, r := range repeats {
		row := t.Row(r.second)
		label := c.Name
		if naming, ok := row.Naming(c); ok && !naming.Own {
			label = naming.Text
		}
		key := spelling.Shortened(parse.Spell(c, row.value(c)), 60)
		earlier := t.Row(r.first).OwnPlace(c)
		where := fmt.Sprintf("row %d", earlier.Ref.Row+1)
		if earlier.Sheet != row.OwnPlace(c).Sheet {
			where += " of " + earlier.Sheet
		}
		if k == 0 && c.Numbered {
			t.log.Ask(numberingQuestion(row.OwnPlace(c), sheet, label, "is the same in several rows"))
		}
		if len(repeats) > maxListedRepeats {
			t.log.Errorf(row.OwnPlace(c), `%s "%s" is repeated: it stands in %s too. So are %d others. Give each row its own; if the sheet holds several dates, keep one with the setting Row filter.`,
				label, key, where, len(repeats)-1)
			return
		}
		t.log.Errorf(row.OwnPlace(c), `%s "%s" is repeated: it stands in %s too. In all, %d rows have it. Give each row its own, or delete the copy.`, label, key, where, r.rows)
	}
}

// repeats finds the repeated keys, and marks all rows but the first of each as bad.
func (t *Table) repeats(c *schema.Column, asCodes bool) []repeat {
	f := t.fields[c]
	if f == nil {
		return nil
	}
	firstRows := make(map[string]int32, t.Len())
	repeatOf := make(map[int32]int) // by first row
	var repeats []repeat
	for i := range t.Len() {
		if f.forms[i] <= parse.Invalid {
			continue
		}
		key := keyText(c, f.at(i))
		if asCodes {
			key = spelling.CodeKey(key)
		}
		first, repeated := firstRows[key]
		if !repeated {
			firstRows[key] = int32(i)
			continue
		}
		if _, known := repeatOf[first]; !known {
			repeatOf[first] = len(repeats)
			repeats = append(repeats, repeat{first: int(first), second: i, rows: 1})
		}
		repeats[repeatOf[first]].rows++
		t.bad[i] = true
	}
	return repeats
}

// keyText spells a value so that two are equal just if their texts are.
func keyText(c *schema.Column, v parse.Value) string {
	switch {
	case c.Kind == schema.Text || c.Kind == schema.Choice:
		return v.Text
	case c.Kind >= schema.Time && !v.Term().IsDate():
		return strconv.FormatFloat(v.Term().Years, 'f', -1, 64)
	}
	return parse.Spell(c, v)
}

func numberingQuestion(at issue.Place, sheet *schema.Sheet, header, fault string) issue.Question {
	return issue.Question{
		Place: at, Topic: "numbering " + sheet.Name + " " + spelling.Fold(header),
		Text:    fmt.Sprintf(`"%s" %s, so it cannot name them. If every row is a facility of its own, may the row numbers name them instead?`, header, fault),
		Choices: []issue.Choice{issue.Saying("yes, use row numbers", issue.Naming(sheet.Name, header, issue.Ignore))},
	}
}

// numberRows gives the rows of each sheet that lacks a Numbered column their row numbers.
func (t *Table) numberRows(sheet *schema.Sheet, c *schema.Column) {
	for _, span := range t.Sheets() {
		if _, has := span.Naming(c); has || span.From == span.To {
			continue
		}
		prefix := ""
		if len(t.parts) > 1 {
			prefix = span.part.header.Sheet + " "
		}
		f := t.field(c)
		for i := span.From; i < span.To; i++ {
			f.set(i, parse.Value{Form: parse.Plain, Text: prefix + strconv.Itoa(int(t.rows[i])+1)})
		}
		if slices.ContainsFunc(sheet.Ledger, t.Has) {
			t.log.Notef(span.part.header, "The rows have no %s, so each is known by its row number.", c.Name)
		}
	}
}
