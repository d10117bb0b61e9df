package layout

import (
	"fmt"
	"slices"
	"strings"

	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/spelling"
	"creditsheet/workbook/internal/xlsx"
)

// titleUnit is a unit that the text above a header speaks of.
type titleUnit struct {
	parse.Unit
	at issue.Place
}

// titleUnits lists the units that the text above a header gives, each once.
func titleUnits(t Top, h header) []titleUnit {
	var units []titleUnit
	for i, row := range t.labels[:h.first] {
		if len(row) > 1 && t.adjacent(i) && i == h.first-1 {
			continue // group headings
		}
		for _, l := range row {
			u := l.Unit
			if (u == parse.NoUnit || u == parse.InCurrency) && !l.figure {
				u = parse.ScaleIn(l.Text)
			}
			isListed := slices.ContainsFunc(units, func(listed titleUnit) bool { return listed.Unit == u })
			if u != parse.NoUnit && !parse.EndsInInitial(l.Text) && !isListed {
				units = append(units, titleUnit{u, issue.AtCell(t.Name, t.Rows[i].Index, l.col)})
			}
		}
	}
	return units
}

// fact is what an answer says of the unit on a sheet of ours. It names the unit, so that another title is asked about anew.
func (u titleUnit) fact(sheet *schema.Sheet, holds bool) string {
	if holds {
		return fmt.Sprintf("the title of %s rightly says %s", sheet.Name, u.Unit)
	}
	return fmt.Sprintf("the title of %s does not mean %s", sheet.Name, u.Unit)
}

// columnsFor lists the columns that state no unit, and might be in that of the title.
func (r *Table) columnsFor(u titleUnit) []*BoundColumn {
	return slices.DeleteFunc(slices.Clone(r.Columns), func(b *BoundColumn) bool {
		kind := b.Column.Kind
		return kind != schema.Amount && kind != schema.Rate || !u.Fits(kind) || !b.Naming.Bare
	})
}

// settleTitleUnits gives the columns a title's unit where an answer says that it holds.
func (r *Table) settleTitleUnits(conv Conventions) {
	for _, u := range titleUnits(r.top, r.found) {
		switch {
		case u.Exponent() == 0, slices.Contains(conv.Confirmed, u.fact(r.sheet, false)):
		case slices.Contains(conv.Confirmed, u.fact(r.sheet, true)):
			for _, b := range r.columnsFor(u) {
				b.Unit = u.Unit
				b.Naming.Unit = u.Unit
				b.Naming.Bare = false
			}
		default:
			r.openUnits = append(r.openUnits, u)
		}
	}
}

// checkTitleUnits warns where a title speaks of a unit that the columns are not read in.
func (r *Table) checkTitleUnits() {
	for _, u := range r.openUnits {
		labels := spelling.Each(r.columnsFor(u), func(b *BoundColumn) string { return b.Label })
		if len(labels) > 0 {
			r.log.Warnf(u.at, "The text above the table speaks of %s, but the numbers under %s are read as they stand. If they are in %[1]s, say so on Questions or in their headers.",
				u.Unit, spelling.SomeWords(labels))
		}
		awaitsAmounts := r.sheet.Ledger != nil && !slices.ContainsFunc(r.sheet.Ledger, r.has) && u.Fits(schema.Amount)
		if len(labels) == 0 && !awaitsAmounts {
			continue
		}
		figures := "amounts"
		if u.OfRate() {
			figures = "rates"
		}
		r.log.Ask(issue.Question{
			Place: u.at, Topic: u.fact(r.sheet, true), Suggestion: "yes",
			Text: fmt.Sprintf("The text above the table speaks of %s. Are all its %s in %[1]s, but for those that state another unit?", u.Unit, figures),
			Choices: []issue.Choice{
				issue.Saying("yes", issue.Confirming(u.fact(r.sheet, true))),
				issue.Saying("no", issue.Confirming(u.fact(r.sheet, false))),
			},
		})
	}
}

// TitleDate gives the date that the text above the header states, as a serial number. It gives 0 for none, or for several.
func (r *Table) TitleDate(orders parse.Orders) float64 {
	reader := parse.Reader{Column: &schema.Column{Name: "date", Kind: schema.Date}}
	reader.Orders = orders
	var dates []float64
	for _, row := range r.top.Rows[:r.found.first] {
		for _, c := range r.grid.Cells(row) {
			dates = append(dates, datesIn(c, &reader)...)
		}
	}
	if len(slices.Compact(dates)) != 1 {
		return 0
	}
	return dates[0]
}

// datesIn lists the dates in a cell, such as "As at 30 November 2026".
func datesIn(c xlsx.Cell, reader *parse.Reader) []float64 {
	if c.Kind == xlsx.Date {
		return []float64{xlsx.SerialOf(xlsx.DayOf(c.Number))}
	}
	const mostWords = 3 // day, month and year
	var dates []float64
	words := strings.Fields(spelling.Shortened(c.Text, 200))
	for from := range words {
		for to := from + 1; to <= min(from+mostWords, len(words)); to++ {
			text := strings.Trim(strings.Join(words[from:to], " "), "(),;:")
			if !parse.IsDateText(text) || spelling.IsDigits(text) {
				continue
			}
			if serial, ok := reader.Peek(xlsx.Cell{Kind: xlsx.Text, Text: text}); ok {
				dates = append(dates, serial)
			}
		}
	}
	return dates
}
