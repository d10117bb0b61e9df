package forms

import (
	"fmt"
	"math"
	"slices"
)

// What the failure of a rule means: see Check.Blocking.
const (
	blocking = true
	warning  = false
)

// validator runs the rules on finished sheets. It knows nothing of how they were added up.
type validator struct {
	sheets []*Sheet
	checks []*Check
}

// Validate runs the identities of the EBA and the Bank of England, and their
// like for CR6. A rule that has no cell to apply to is left out.
func Validate(l Layout, sheets []*Sheet) []*Check {
	v := &validator{sheets: sheets}
	v.across("v1663, v1665", blocking, "0070", "0040", "0050", "0060")
	v.across("v1662, v0347", blocking, "0090", "0020", "0070", "0080")
	v.across("v0341, v0348", warning, "0260", "0255", "0256", "0257")
	v.ofWhich()
	v.bounds()
	v.down(v.rule("C 08.01: row 0010 = rows 0020 to 0060 (v0337)", warning), c0801, "0010", "0020", "0030", "0040", "0050", "0060")
	v.down(v.rule("C 08.01: row 0010 = rows 0070 + 0080 + 0160 + 0170 + 0180 (v0338)", blocking), c0801, "0010", "0070", "0080", "0160", "0170", "0180")
	v.grades()
	v.totals(c0801, " (v4769, v4770)")
	v.totals(c0803, "")
	v.totals(euCR6, "")
	v.totals(baselCR6, "")
	v.splitBands(c0803, l.bands(), " (v09753 to v09756)")
	v.splitBands(euCR6, euBands, "")
	v.subtotals(euCR6)
	v.subtotals(baselCR6)
	v.rangesAgainstTotals()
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

// find gives a sheet, or an empty one if it was left out.
func (v *validator) find(f *Form, key Key) *Sheet {
	if i := slices.IndexFunc(v.sheets, func(s *Sheet) bool { return s.Form == f && s.Key == key }); i >= 0 {
		return v.sheets[i]
	}
	return &Sheet{Form: f, Key: key}
}

// filled yields the rows that hold any figure.
func (s *Sheet) filled(yield func(*Row) bool) {
	for i := range s.Rows {
		if slices.ContainsFunc(s.Rows[i].Values, func(x float64) bool { return !math.IsNaN(x) }) && !yield(&s.Rows[i]) {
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

// across checks that a column is the sum of three others in each row. codes cites the published rules.
func (v *validator) across(codes string, blocks bool, whole string, parts ...string) {
	c := v.rule(fmt.Sprintf("C 08.01, C 08.02: column %s = %s + %s + %s (%s)", whole, parts[0], parts[1], parts[2], codes), blocks)
	for _, s := range v.of(c0801, c0802) {
		for row := range s.filled {
			var t sum
			for _, part := range parts {
				t.add(s.in(row, part))
			}
			c.compare(s, row, whole, t)
		}
	}
}

// ofWhichColumns are the columns of C 08.01 and C 08.02 that show a part of another.
var ofWhichColumns = []struct{ part, parent string }{
	{"0030", "0020"}, {"0100", "0090"}, {"0120", "0110"}, {"0130", "0110"}, {"0140", "0110"}, {"0270", "0260"},
}

func (v *validator) ofWhich() {
	c := v.rule("C 08.01, C 08.02: no of-which column exceeds its parent (v0330 to v0336, v0342 to v0346)", blocking)
	for _, s := range v.of(c0801, c0802) {
		for row := range s.filled {
			for _, columns := range ofWhichColumns {
				if part, open := s.in(row, columns.part); open {
					parent, _ := s.in(row, columns.parent)
					c.atMost(part, parent, s.cell(row.Code, columns.part))
				}
			}
		}
	}
}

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

// down checks that a row is the sum of others in each column of amounts.
func (v *validator) down(c *Check, f *Form, whole string, parts ...string) {
	for _, s := range v.of(f) {
		for row := range s.filled {
			if row.Code != whole {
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
}

func (v *validator) grades() {
	c := v.rule("C 08.01 row 0070 = the sum of C 08.02 (v0340)", blocking)
	for _, s := range v.of(c0801) {
		grades := v.find(c0802, s.Key)
		for column := range s.sums {
			var t sum
			for row := range grades.filled {
				t.add(grades.in(row, column))
			}
			graded, _ := s.at("0070", column)
			c.Equal(graded, t.total, t.size, s.cell("0070", column))
		}
	}
}

// totals checks each total sheet of a form against the sheets of its classes. source cites the published rule.
func (v *validator) totals(f *Form, source string) {
	c := v.rule(f.Code+": the total = the sum of the classes"+source, blocking)
	for _, s := range v.of(f) {
		if s.Class == Total {
			v.total(c, s)
		}
	}
}

func (v *validator) total(c *Check, total *Sheet) {
	classes := slices.DeleteFunc(v.of(total.Form), func(s *Sheet) bool {
		return s.Class == Total || s.Class.isMemo() || s.Approach != total.Approach
	})
	for i := range total.Rows {
		row := &total.Rows[i]
		code := row.Code
		if code == totalCode {
			code = subtotalCode
		}
		for column := range total.sums {
			var t sum
			for _, s := range classes {
				t.add(s.at(code, column))
			}
			c.compare(total, row, column, t)
		}
	}
}

// splitBands checks each band that has parts against the sum of its parts.
func (v *validator) splitBands(f *Form, bands []band, source string) {
	c := v.rule(f.Code+": each split PD range = the sum of its parts"+source, warning)
	for _, whole := range mainBands {
		parts := slices.DeleteFunc(slices.Clone(bands), func(b band) bool { return !b.isPart || !whole.holds(b.from) })
		if len(parts) > 0 {
			v.down(c, f, whole.code, codesOf(parts)...)
		}
	}
}

func (v *validator) subtotals(f *Form) {
	c := v.rule(f.Code+": each subtotal = the sum of the eight main PD ranges", blocking)
	v.down(c, f, subtotalCode, codesOf(mainBands)...)
}

// obligorsColumn is the column of C 08.01 that counts obligors.
const obligorsColumn = "0300"

// provisionsCode is the column of C 08.01 that holds provisions.
const provisionsCode = "0290"

// sharedColumns are the columns that hold the same figure in C 08.01 and in C 08.03.
var sharedColumns = []struct{ c0801, c0803 string }{
	{"0110", "0040"}, {obligorsColumn, "0060"}, {"0260", "0090"}, {"0280", "0100"}, {provisionsCode, "0110"},
}

// rangesAgainstTotals checks C 08.03 against the total row of C 08.01. It takes
// slotting off the total too, which the published rule does not foresee.
func (v *validator) rangesAgainstTotals() {
	c := v.rule("C 08.01 row 0010, less netting sets and slotting = the eight main rows of C 08.03 (b0736 to b0740)", warning)
	for _, s := range v.of(c0801) {
		if slotted, _ := s.at("0080", "0130"); slotted > 0 {
			continue // a slotted netting set would be taken off twice
		}
		ranges := v.find(c0803, s.Key)
		for _, columns := range sharedColumns {
			if columns.c0801 == obligorsColumn && s.hasNettingSets() {
				continue
			}
			// A slotted netting set with no exposure value may still have provisions.
			if slotted, _ := s.at("0080", provisionsCode); columns.c0801 == provisionsCode && slotted != 0 && s.hasNettingSets() {
				continue
			}
			var t sum
			for _, b := range mainBands {
				t.add(ranges.at(b.code, columns.c0803))
			}
			for _, row := range []string{"0040", "0050", "0060", "0080"} {
				t.add(s.at(row, columns.c0801))
			}
			whole, _ := s.at("0010", columns.c0801)
			c.Equal(whole, t.total, t.size, s.cell("0010", columns.c0801))
		}
	}
}

// hasNettingSets reports whether C 08.01 has figures on the rows that count no obligors but are left out of C 08.03.
func (s *Sheet) hasNettingSets() bool {
	for row := range s.filled {
		if "0040" <= row.Code && row.Code <= "0060" {
			return true
		}
	}
	return false
}
