package forms

import (
	"fmt"
	"slices"
	"strings"
)

// What the failure of a rule means: see Check.Blocking.
const (
	blocking = true
	warning  = false
)

// validator runs the rules on finished sheets. It knows nothing of how they were added up.
type validator struct {
	layout Layout
	sheets []*Sheet
	checks []*Check
}

// Validate runs the identities of the EBA and the Bank of England, and their like for the
// rows that CRR3 added and for Pillar 3. A rule that has no cell to apply to is left out.
func Validate(l Layout, sheets []*Sheet) []*Check {
	v := &validator{layout: l, sheets: sheets}
	v.irb()
	v.slottingAndScope()
	v.standardised()
	v.countries()
	v.riskAmounts()
	v.ownFunds()
	v.disclosures()
	v.flows()
	return slices.DeleteFunc(v.checks, func(c *Check) bool { return c.Cells == 0 })
}

// rule starts a check.
func (v *validator) rule(text string, blocks bool) *Check {
	c := &Check{Rule: text, Blocking: blocks}
	v.checks = append(v.checks, c)
	return c
}

// of gives the sheets of some forms.
func (v *validator) of(forms ...*Form) []*Sheet {
	return slices.DeleteFunc(slices.Clone(v.sheets), func(s *Sheet) bool { return !slices.Contains(forms, s.Form) })
}

func (v *validator) has(f *Form) bool { return len(v.of(f)) > 0 }

// find gives a sheet, or an empty one if it was left out.
func (v *validator) find(f *Form, key Key) *Sheet {
	if i := slices.IndexFunc(v.sheets, func(s *Sheet) bool { return s.Form == f && s.Key == key }); i >= 0 {
		return v.sheets[i]
	}
	return &Sheet{Form: f, Key: key}
}

// figure gives a cell's figure, or 0 if it has none.
func (s *Sheet) figure(row, column string) float64 {
	x, _ := s.at(row, column)
	return x
}

// filled yields the rows that hold any figure.
func (s *Sheet) filled(yield func(*Row) bool) {
	for i := range s.Rows {
		if s.Rows[i].hasFigures() && !yield(&s.Rows[i]) {
			return
		}
	}
}

// sums yields the codes of the columns that add up.
func (s *Sheet) sums(yield func(string) bool) {
	for _, c := range s.Columns {
		if c.Unit.addsUp() && !yield(c.Code) {
			return
		}
	}
}

// cite gives the ending of a rule's text that names the published rules, if there are any.
func cite(source string) string {
	if source == "" {
		return ""
	}
	return " (" + source + ")"
}

func codesOfForms(forms []*Form) string {
	var codes []string
	for _, f := range forms {
		codes = append(codes, f.Code)
	}
	return strings.Join(codes, ", ")
}

// across checks that a column is the sum of others in each row.
func (v *validator) across(forms []*Form, source string, blocks bool, whole string, parts ...string) {
	c := v.rule(fmt.Sprintf("%s: column %s = %s%s", codesOfForms(forms), whole, strings.Join(parts, " + "), cite(source)), blocks)
	v.sumOfColumns(c, forms, whole, parts)
}

func (v *validator) sumOfColumns(c *Check, forms []*Form, whole string, parts []string) {
	for _, s := range v.of(forms...) {
		for row := range s.filled {
			var t sum
			for _, part := range parts {
				t.add(s.in(row, part))
			}
			c.compare(s, row, whole, t)
		}
	}
}

// down checks that a row is the sum of others, in each column of amounts that is open on them all.
func (v *validator) down(c *Check, f *Form, whole string, parts ...string) {
	for _, s := range v.of(f) {
		row := s.row(whole)
		if row == nil || !row.hasFigures() {
			continue
		}
		for column := range s.sums {
			var t sum
			for _, part := range parts {
				t.add(s.at(part, column))
			}
			c.compare(s, row, column, t)
		}
	}
}

// rowSum is down for a rule of its own, which names its rows.
func (v *validator) rowSum(f *Form, source, whole string, parts ...string) {
	c := v.rule(fmt.Sprintf("%s: row %s = rows %s%s", f.Code, whole, strings.Join(parts, " + "), cite(source)), blocking)
	v.down(c, f, whole, parts...)
}

// ofWhich is a row or a column that shows a part of another.
type ofWhich struct{ part, parent string }

// ofWhichColumns checks that no column exceeds its parent.
func (v *validator) ofWhichColumns(forms []*Form, source string, pairs ...ofWhich) {
	c := v.rule(codesOfForms(forms)+": no of-which column exceeds its parent"+cite(source), blocking)
	for _, s := range v.of(forms...) {
		for row := range s.filled {
			for _, pair := range pairs {
				part, isOpen := s.in(row, pair.part)
				parent, hasParent := s.in(row, pair.parent)
				if isOpen && hasParent {
					c.atMost(part, parent, s.cell(row.Code, pair.part))
				}
			}
		}
	}
}

// ofWhichRows checks that no row exceeds its parent in size.
func (v *validator) ofWhichRows(f *Form, source, parent string, parts ...string) {
	c := v.rule(fmt.Sprintf("%s: no of-which row exceeds row %s%s", f.Code, parent, cite(source)), blocking)
	for _, s := range v.of(f) {
		for _, part := range parts {
			for column := range s.sums {
				if x := s.figure(part, column); x > 0 {
					c.atMost(x, s.figure(parent, column), s.cell(part, column))
				} else if x < 0 {
					c.atMost(-x, -s.figure(parent, column), s.cell(part, column))
				}
			}
		}
	}
}

// sheetSum checks each row of a sheet against the same row of some other sheets.
func (c *Check) sheetSum(whole *Sheet, parts []*Sheet, rowOf func(code string) string) {
	for i := range whole.Rows {
		row := &whole.Rows[i]
		for column := range whole.sums {
			var t sum
			for _, s := range parts {
				t.add(s.at(rowOf(row.Code), column))
			}
			c.compare(whole, row, column, t)
		}
	}
}

func sameRow(code string) string { return code }

// totals checks each total sheet of a form against the sheets of its classes.
func (v *validator) totals(f *Form, source string) {
	c := v.rule(f.Code+": the total = the sum of the classes"+cite(source), blocking)
	rowOf := func(code string) string { return strings.Replace(code, totalCode, subtotalCode, 1) }
	for _, whole := range v.of(f) {
		if whole.class == total {
			parts := slices.DeleteFunc(v.of(f), func(s *Sheet) bool { return s.class.repeatsOthers() || s.approach != whole.approach })
			c.sheetSum(whole, parts, rowOf)
		}
	}
}

// columnPair is the same figure in the columns of two forms.
type columnPair struct{ here, there string }

// link checks a row against the sum of a row on other sheets, column by column.
func (c *Check) link(s *Sheet, row string, others []*Sheet, otherRow string, columns ...columnPair) {
	for _, pair := range columns {
		var t sum
		for _, other := range others {
			t.add(other.at(otherRow, pair.there))
		}
		if x, open := s.at(row, pair.here); open && (x != 0 || t.size != 0) {
			c.Equal(x, t.total, t.size, s.cell(row, pair.here))
		}
	}
}

// bounds checks the limits and the signs of all forms.
func (v *validator) bounds() {
	rates := v.rule("No PD or LGD exceeds 100%", warning)
	signs := v.rule("No column marked (-) is above 0", blocking)
	for _, f := range Figures(v.sheets) {
		if f.Column.Unit == Negative {
			signs.atMost(f.Value, 0, f.Sheet.cell(f.Row.Code, f.Column.Code))
		} else if slices.Contains(f.Sheet.Form.pdsAndLGDs, f.Column.Code) {
			rates.atMost(f.Value, 1, f.Sheet.cell(f.Row.Code, f.Column.Code))
		}
	}
}
