package sheets

// Tally accounts for the rows below a header that are not in the table. Its
// amounts are those of the sheet's Ledger, as they stand.
type Tally struct {
	Filtered Counted // left out by the Row filter
	Remarks  Counted // totals, headings, footnotes and the like
}

// Counted is some rows and their amount.
type Counted struct {
	Rows   int
	Amount float64
}

// Add counts one row.
func (c *Counted) Add(amount float64) {
	c.Rows++
	c.Amount += amount
}

func (t *Tally) add(more Tally) {
	t.Filtered.Rows += more.Filtered.Rows
	t.Filtered.Amount += more.Filtered.Amount
	t.Remarks.Rows += more.Remarks.Rows
	t.Remarks.Amount += more.Remarks.Amount
}

// Tally gives the rows that were left out.
func (t *Table) Tally() Tally { return t.tally }
