package book

import (
	"math"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// Settings on the amounts of the book.
var (
	negativeExposures = &schema.Column{
		Name: "Negative exposures", Kind: schema.Choice, Choices: schema.Options("error", countAsZero), Default: "error",
		Help: "What to do with an amount below 0, such as a credit balance. With zero it counts as 0, and Reconciliation shows it.",
	}
	ControlTotal = &schema.Column{
		Name: "Control total", Kind: schema.Amount,
		Help: "The ledger's figure for the sum of Drawn, or else of EAD, in the book. A gap is a warning.",
	}
)

const countAsZero = "zero"

// reconciledRows accounts for the book's rows and amounts on their way from the sheets.
type reconciledRows struct {
	read      sheets.Counted // as the rows stand
	negative  sheets.Counted // the change that counting them as 0 makes
	converted sheets.Counted // the change that conversion makes
	adjusted  sheets.Counted // the change that further amounts and own shares make
	inBook    sheets.Counted
}

// reconciledAmount gives the amount by which a row is reconciled: its Drawn, or else its EAD.
func reconciledAmount(row sheets.Row) float64 {
	if drawn := row.Number(Drawn); !math.IsNaN(drawn) {
		return drawn
	}
	return row.NumberOr(EAD, 0)
}

func (b *Book) addUp() (total sheets.Counted) {
	for _, row := range b.Rows() {
		total.Add(reconciledAmount(row))
	}
	return total
}

// settleNegatives counts each negative amount as 0, or refuses them, as the setting says.
func (b *Book) settleNegatives(r *analysis.Run) {
	b.reconciled.read = b.addUp()
	for _, c := range []*schema.Column{Drawn, EAD, Undrawn} {
		var negative []sheets.Row
		for i := 0; i < b.Len() && b.Has(c); i++ {
			if row := b.Row(i); row.Number(c) < 0 {
				negative = append(negative, row)
			}
		}
		if len(negative) == 0 {
			continue
		}
		if r.Settings.Text(negativeExposures) != countAsZero {
			refuseNegatives(r, c, negative, b.Len())
		}
		for _, row := range negative {
			before := reconciledAmount(row)
			row.SetNumber(c, 0)
			if change := reconciledAmount(row) - before; change != 0 {
				b.reconciled.negative.Add(change)
			}
		}
		if 2*len(negative) > b.Len() && len(negative) > 2 && b.OK() {
			negative[0].Warnf(c, "%s is below 0 in %d of %d rows, and all of those count as 0. If your export shows loans with a minus sign, export them without it.", c.Name, len(negative), b.Len())
		}
	}
}

func refuseNegatives(r *analysis.Run, c *schema.Column, negative []sheets.Row, rows int) {
	first := negative[0]
	first.Errorf(c, "%s is %s, but must be an amount of 0 or more. It is below 0 in %s. Correct the cell, or count credit balances as 0 with the setting Negative exposures.",
		c.Name, c.Show(first.Number(c)), spelling.Counted(len(negative), "row"))
	askAboutNegatives(r, first.Place(c), len(negative), rows)
}

func askAboutNegatives(r *analysis.Run, at issue.Place, negative, rows int) {
	q := issue.Question{
		Place: at, Topic: "setting " + negativeExposures.Name, Rows: negative,
		Text:    "Are amounts below 0 credit balances, which count as an exposure of 0?",
		Choices: []issue.Choice{issue.Saying("yes", issue.Statement{Kind: issue.SetsSetting, Column: negativeExposures.Name, Value: countAsZero})},
	}
	if 2*negative <= rows {
		q.Suggestion = "yes"
	}
	r.Log.Ask(q)
}

// reconcile compares the book's amounts with the Control total.
func (b *Book) reconcile(r *analysis.Run) {
	b.reconciled.inBook = b.addUp()
	if !r.Settings.Given(ControlTotal) || !r.Settings.Has(ControlTotal) || !b.OK() {
		return
	}
	// A ledger's figure may be rounded to whole units.
	control := r.Settings.Number(ControlTotal)
	allowed := 0.005 + 1e-12*math.Abs(control)
	if control == math.Trunc(control) {
		allowed = max(allowed, min(0.5, 1e-4*math.Abs(control)))
	}
	if gap := b.reconciled.inBook.Amount - control; math.Abs(gap) > allowed {
		r.Settings.Warnf(ControlTotal, "The book adds up to %.2f and the Control total is %.2f, a gap of %.2f. Reconciliation shows what was left out or converted. Correct the export, the filter or the setting.",
			b.reconciled.inBook.Amount, control, gap)
	}
}

// reconciliationPages gives no page for a book that is just the rows of one sheet as they stand.
func (b *Book) reconciliationPages(r *analysis.Run) []report.Page {
	tally := b.Tally()
	changed := tally.Filtered.Rows + tally.Remarks.Rows + b.reconciled.negative.Rows + b.reconciled.converted.Rows + b.reconciled.adjusted.Rows
	asked := slices.ContainsFunc([]*schema.Column{ControlTotal, negativeExposures, sheets.RowFilter}, r.Settings.Given)
	if changed == 0 && len(b.Sheets()) == 1 && !asked {
		return nil
	}
	type line struct {
		name string
		sheets.Counted
	}
	leftOut := func(c sheets.Counted) sheets.Counted { return sheets.Counted{Rows: c.Rows, Amount: -c.Amount} }
	lines := []line{
		{"In the sheets", sheets.Counted{
			Rows:   b.reconciled.read.Rows + tally.Filtered.Rows + tally.Remarks.Rows,
			Amount: b.reconciled.read.Amount + tally.Filtered.Amount + tally.Remarks.Amount,
		}},
		{"Filtered out", leftOut(tally.Filtered)},
		{"Totals and remarks", leftOut(tally.Remarks)},
		{"Negative", b.reconciled.negative},
		{"Converted", b.reconciled.converted},
	}
	if b.reconciled.adjusted.Rows > 0 {
		lines = append(lines, line{"Further amounts and own shares", b.reconciled.adjusted})
	}
	lines = append(lines, line{"In the book", b.reconciled.inBook})
	counted := len(lines)
	if r.Settings.Has(ControlTotal) {
		lines = append(lines, line{"Control total", sheets.Counted{Amount: r.Settings.Number(ControlTotal)}})
	}
	table := report.NewTable("Reconciliation", "From the rows below the header to the book that was calculated. The amount is each row's Drawn, or else its EAD.", len(lines),
		report.Text("Line", func(i int) string { return lines[i].name }),
		report.Mixed("Rows", func(i int) report.Value {
			return report.InCounts.Of(report.BlankUnless(i < counted, float64(lines[i].Rows)))
		}),
		report.Money("Amount", func(i int) float64 { return lines[i].Amount }))
	return []report.Page{{Tables: []report.Table{table}, Notes: []string{
		"The lines above \"In the book\" add up to that line. Filtered rows, totals and remarks leave the book. Negative and " +
			"converted rows stay in it, and their line shows the change. The lines before Converted add up amounts in their own currencies.",
	}}}
}
