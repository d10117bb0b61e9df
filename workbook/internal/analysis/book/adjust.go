package book

import (
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// adjustAmounts adds what is owed beside each balance, and then keeps the bank's own share.
func (b *Book) adjustAmounts(*analysis.Run) {
	if !b.Has(furtherAmount) && !b.Has(ownShare) {
		return
	}
	for _, row := range b.Rows() {
		before := reconciledAmount(row)
		addFurtherAmount(row)
		for _, c := range []*schema.Column{EAD, Drawn, Undrawn, Limit} {
			if row.Has(c) && row.Has(ownShare) {
				row.SetNumber(c, row.Number(ownShare)*row.Number(c))
			}
		}
		if change := reconciledAmount(row) - before; change != 0 {
			b.reconciled.adjusted.Add(change)
		}
	}
}

func addFurtherAmount(row sheets.Row) {
	balance := EAD
	if row.Has(Drawn) {
		balance = Drawn
	}
	if !row.Has(furtherAmount) || !row.Has(balance) {
		return
	}
	owed := row.Number(balance) + row.Number(furtherAmount)
	if owed < 0 {
		row.Errorf(furtherAmount, "This amount takes the facility's balance below 0. Correct the amount or the balance.")
		return
	}
	row.SetNumber(balance, owed)
}

// What an answer may say of the value of a property.
const (
	propertiesAreOwn    = "each facility has its own property"
	propertiesAreShared = "the facilities of an obligor share a property"
)

// property is the real estate of one obligor that has one value.
type property struct {
	obligor string
	value   float64
}

// shareProperties deals with the parts of one mortgage, which each show the whole value of the home.
// If they share the home, each takes a part of its value in proportion to its balance, and so all have the LTV of the whole loan.
func (b *Book) shareProperties(r *analysis.Run) {
	if !b.Has(realEstateCollateral) || !b.Has(Obligor) || r.Confirms(propertiesAreOwn) {
		return
	}
	owed := make(map[property]float64)
	var repeated []sheets.Row
	propertyOf := func(row sheets.Row) property {
		return property{strings.ToLower(row.Text(Obligor)), row.NumberOr(realEstateCollateral, 0)}
	}
	for _, row := range b.Rows() {
		p := propertyOf(row)
		if p.obligor == "" || p.value == 0 || reconciledAmount(row) == 0 {
			continue
		}
		if owed[p] > 0 {
			repeated = append(repeated, row)
		}
		owed[p] += reconciledAmount(row)
	}
	if len(repeated) == 0 {
		return
	}
	if !r.Confirms(propertiesAreShared) {
		repeated[0].Warnf(realEstateCollateral, "%s show the same property value as an earlier facility of their obligor. Each counts in full, which is too much if it is one property. Say on Questions whether it is, or use the Protection sheet.",
			spelling.Counted(len(repeated), "row"))
		askAboutProperties(r, repeated[0].Place(realEstateCollateral), len(repeated))
		return
	}
	for _, row := range b.Rows() {
		if p := propertyOf(row); owed[p] > 0 {
			row.SetNumber(realEstateCollateral, p.value*(reconciledAmount(row)/owed[p]))
		}
	}
}

func askAboutProperties(r *analysis.Run, at issue.Place, rows int) {
	const shared = "it is one property"
	r.Log.Ask(issue.Question{
		Place: at, Topic: "shared properties", Rows: rows, Suggestion: shared,
		Text: "Where facilities of one obligor show the same property value, are they secured on one property, as the parts of a mortgage are?",
		Choices: []issue.Choice{
			issue.Saying(shared, issue.Confirming(propertiesAreShared)),
			issue.Saying("each has its own", issue.Confirming(propertiesAreOwn)),
		},
	})
}
