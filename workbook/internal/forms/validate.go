package forms

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"creditsheet/workbook/internal/report"
)

// Check is the outcome of a validation rule over all the cells that it applies to.
type Check struct {
	Rule     string
	Blocking bool // a failure would block a filing, where others need an explanation
	Cells    int
	Failures int
	First    string // describes the first failure
	Summary  string // if set, it stands for the count of cases that hold
}

// Detail says what the check found.
func (c *Check) Detail() string {
	if c.Failures > 0 {
		return fmt.Sprintf("%d of %d cases fail. The first: %s", c.Failures, c.Cells, c.First)
	}
	return cmp.Or(c.Summary, fmt.Sprintf("Cases checked: %d.", c.Cells))
}

// Equal notes whether two figures agree, but for rounding in sums of a given size.
func (c *Check) Equal(left, right, size float64, where func() string) {
	c.note(math.Abs(left-right) <= 1e-9*max(math.Abs(left), math.Abs(right), math.Abs(size)), left, right, where)
}

func (c *Check) atMost(left, right float64, where func() string) {
	c.note(left <= right+1e-9*math.Abs(right), left, right, where)
}

func (c *Check) note(holds bool, left, right float64, where func() string) {
	c.Cells++
	if holds {
		return
	}
	c.Failures++
	if c.Failures == 1 {
		c.First = fmt.Sprintf("%s has %s against %s.", where(), report.InFull.Of(left), report.InFull.Of(right))
	}
}

func (s *Sheet) cell(row, column string) func() string {
	return func() string { return fmt.Sprintf("%s, %s, row %s, column %s", s.Form.Code, s.Name(), row, column) }
}

// validator runs the rules on finished sheets. It knows nothing of how they were added up.
type validator struct {
	sheets []*Sheet
	checks []*Check
}

// Validate runs the identities of the EBA and the Bank of England, and their
// like for CR6. A rule that has no cell to apply to is left out.
func Validate(sheets []*Sheet) []*Check {
	v := &validator{sheets: sheets}
	const blocking, warning = true, false
	v.across("v1663, v1665", blocking, "0070", "0040", "0050", "0060")
	v.across("v1662, v0347", blocking, "0090", "0020", "0070", "0080")
	v.across("v0341, v0348", warning, "0260", "0255", "0256", "0257")
	v.ofWhich()
	v.ranges()
	v.down(v.rule("C 08.01: row 0010 = rows 0020 to 0060 (v0337)", warning), c0801, "0010", "0020", "0030", "0040", "0050", "0060")
	v.down(v.rule("C 08.01: row 0010 = rows 0070 + 0080 + 0160 + 0170 + 0180 (v0338)", blocking), c0801, "0010", "0070", "0080", "0160", "0170", "0180")
	v.grades()
	v.totals()
	v.bands()
	v.rangesAgainstTotals()
	return slices.DeleteFunc(v.checks, func(c *Check) bool { return c.Cells == 0 })
}

func (v *validator) rule(text string, blocking bool) *Check {
	v.checks = append(v.checks, &Check{Rule: text, Blocking: blocking})
	return v.checks[len(v.checks)-1]
}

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
		if c.Unit <= Negative && !yield(c.Code) {
			return
		}
	}
}

// sum adds cells up. It is open only if all of them are.
type sum struct {
	total, size float64
	closed      bool
}

func (t *sum) add(x float64, open bool) {
	t.total = t.total + x
	t.size = t.size + math.Abs(x)
	t.closed = t.closed || !open
}

// compare notes a cell against the sum of others, unless the form has closed any of them.
func (c *Check) compare(s *Sheet, row *Row, column string, parts sum) {
	if x, open := s.in(row, column); open && !parts.closed {
		c.Equal(x, parts.total, parts.size, s.cell(row.Code, column))
	}
}

func (v *validator) across(codes string, blocking bool, whole string, parts ...string) {
	c := v.rule(fmt.Sprintf("C 08.01, C 08.02: column %s = %s + %s + %s (%s)", whole, parts[0], parts[1], parts[2], codes), blocking)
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

func (v *validator) ofWhich() {
	c := v.rule("C 08.01, C 08.02: no of-which column exceeds its parent (v0330 to v0336, v0342 to v0346)", true)
	for _, s := range v.of(c0801, c0802) {
		for row := range s.filled {
			for _, pair := range [][2]string{{"0030", "0020"}, {"0100", "0090"}, {"0120", "0110"}, {"0130", "0110"}, {"0140", "0110"}, {"0270", "0260"}} {
				if part, open := s.in(row, pair[0]); open {
					parent, _ := s.in(row, pair[1])
					c.atMost(part, parent, s.cell(row.Code, pair[0]))
				}
			}
		}
	}
}

func (v *validator) ranges() {
	rates := v.rule("No PD or LGD exceeds 100%", false)
	signs := v.rule("No column marked (-) is above 0", true)
	pdsAndLGDs := map[*Form][]string{c0801: {"0010", "0230", "0240"}, c0802: {"0010", "0230", "0240"}, c0803: {"0050", "0070"}, euCR6: {"f", "h"}, baselCR6: {"e", "g"}}
	for _, f := range Figures(v.sheets) {
		if f.Column.Unit == Negative {
			signs.atMost(f.Value, 0, f.Sheet.cell(f.Row.Code, f.Column.Code))
		} else if slices.Contains(pdsAndLGDs[f.Sheet.Form], f.Column.Code) {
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
	c := v.rule("C 08.01 row 0070 = the sum of C 08.02 (v0340)", true)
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

func (v *validator) totals() {
	for _, f := range []*Form{c0801, c0803, euCR6, baselCR6} {
		rule := f.Code + ": the total = the sum of the classes"
		if f == c0801 {
			rule += " (v4769, v4770)"
		}
		c := v.rule(rule, true)
		for _, s := range v.of(f) {
			if s.Class == Total {
				v.total(c, s)
			}
		}
	}
}

func (v *validator) total(c *Check, total *Sheet) {
	classes := slices.DeleteFunc(v.of(total.Form), func(s *Sheet) bool { return s.Class == Total || s.Class.isMemo() || s.Advanced != total.Advanced })
	for i := range total.Rows {
		row := &total.Rows[i]
		code := total.Rows[i].Code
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

func codesOf(bands []band) (codes []string) {
	for _, b := range bands {
		codes = append(codes, b.code)
	}
	return codes
}

func (v *validator) bands() {
	for _, f := range []*Form{c0803, euCR6} {
		rule := f.Code + ": each split PD range = the sum of its parts"
		if f == c0803 {
			rule += " (v09753 to v09756)"
		}
		c := v.rule(rule, false)
		bands := euBands
		if sheets := v.of(f); len(sheets) > 0 && len(sheets[0].Rows) == len(ukBands) && f == c0803 {
			bands = ukBands
		}
		for _, whole := range mainBands {
			parts := slices.DeleteFunc(slices.Clone(bands), func(b band) bool { return !b.part || !whole.holds(b.from) })
			if len(parts) > 0 {
				v.down(c, f, whole.code, codesOf(parts)...)
			}
		}
	}
	for _, f := range []*Form{euCR6, baselCR6} {
		v.down(v.rule(f.Code+": each subtotal = the sum of the eight main PD ranges", true), f, subtotalCode, codesOf(mainBands)...)
	}
}

// rangesAgainstTotals takes slotting off too, which the published rule does not foresee.
func (v *validator) rangesAgainstTotals() {
	c := v.rule("C 08.01 row 0010, less netting sets and slotting = the eight main rows of C 08.03 (b0736 to b0740)", false)
	for _, s := range v.of(c0801) {
		if slotted, _ := s.at("0080", "0130"); slotted > 0 {
			continue // such exposures would be taken off twice
		}
		ranges := v.find(c0803, s.Key)
		for _, pair := range [][2]string{{"0110", "0040"}, {"0300", "0060"}, {"0260", "0090"}, {"0280", "0100"}, {"0290", "0110"}} {
			var t sum
			for _, b := range mainBands {
				t.add(ranges.at(b.code, pair[1]))
			}
			for _, row := range []string{"0040", "0050", "0060", "0080"} {
				t.add(s.at(row, pair[0]))
			}
			if whole, _ := s.at("0010", pair[0]); pair[0] != "0300" || !s.hasNettingSets() {
				c.Equal(whole, t.total, t.size, s.cell("0010", pair[0]))
			}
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

// Reported is what a return shows for the whole book.
type Reported struct{ EAD, RWA, EL float64 }

// Totals adds up the total sheets of a return.
func Totals(sheets []*Sheet, kind Kind) Reported {
	f := formsOf[kind][0]
	cells := map[Kind][4]string{COREP: {"0010", "0110", "0260", "0280"}, EUCR6: {totalCode, "e", "j", "l"}, BaselCR6: {totalCode, "d", "i", "k"}}[kind]
	var all [3]float64
	for _, s := range sheets {
		if s.Form == f && s.Class == Total {
			for k, column := range cells[1:] {
				x, _ := s.at(cells[0], column)
				all[k] += x
			}
		}
	}
	return Reported{all[0], all[1], all[2]}
}

// Takes reports whether a return has a place for a position.
func (k Kind) Takes(p *Position) bool { return k == COREP || p.inRanges() }

// Title gives the return's name in prose.
func (k Kind) Title() string {
	if k == COREP {
		return "COREP"
	}
	return formsOf[k][0].Code
}
