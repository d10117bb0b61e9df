package forms

import (
	"cmp"
	"fmt"
	"math"

	"creditsheet/workbook/internal/report"
)

// Check is the outcome of a validation rule over all the cells that it applies to.
type Check struct {
	Rule     string
	Blocking bool // a failure would block a filing, where others need an explanation
	Cells    int
	Failures int
	First    string // describes the first failure
	Summary  string // if set, stands for the count of cases that hold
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

// cell gives the function that names a cell, for a check to call if it fails.
func (s *Sheet) cell(row, column string) func() string {
	return func() string { return fmt.Sprintf("%s, %s, row %s, column %s", s.Form.Code, s.Name(), row, column) }
}

// sum adds cells up. The sum is closed if any of the cells is.
type sum struct {
	total  float64
	size   float64 // the sum of the absolute values, which scales the tolerance
	closed bool
}

func (t *sum) add(x float64, open bool) {
	t.total += x
	t.size += math.Abs(x)
	t.closed = t.closed || !open
}

// compare notes a cell against the sum of others, unless the form has closed any of them.
func (c *Check) compare(s *Sheet, row *Row, column string, parts sum) {
	if x, open := s.in(row, column); open && !parts.closed {
		c.Equal(x, parts.total, parts.size, s.cell(row.Code, column))
	}
}
