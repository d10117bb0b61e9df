package book

import (
	"cmp"

	"creditsheet/calc/capital"
	"creditsheet/calc/saccr"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

// NettingSet is a facility whose EAD comes from the Derivatives sheet.
type NettingSet struct {
	Facility int // an index into Book.Facilities
	saccr.NettingSet
	Result saccr.Exposure
}

func isNettingSet(row sheets.Row) bool {
	return row.Text(Transaction) == Transactions.Name(capital.Derivative)
}

// holdsOnlyNettingSets reports whether a sheet of the book needs no column of amounts.
func (b *Book) holdsOnlyNettingSets(r *analysis.Run, span sheets.Span) bool {
	for i := span.From; i < span.To; i++ {
		if !isNettingSet(b.Row(i)) {
			return false
		}
	}
	return r.Has(DerivativesSheet)
}

// netDerivatives enters the EAD of each netting set in its row, as if the user had typed it.
func (b *Book) netDerivatives(r *analysis.Run) {
	if !r.Has(DerivativesSheet) {
		return
	}
	reader := newDerivativeReader(r)
	trades := r.Table(DerivativesSheet).Children(tradeSet, b.Table)
	var agreements map[int][]sheets.Row
	if t := r.Table(NettingSetsSheet); t != nil {
		agreements = t.Children(setID, b.Table)
	}
	tradesArePlaced := r.Table(DerivativesSheet).OK()
	for i, row := range b.Rows() {
		lacksAmounts := row.Blank(EAD) && row.Blank(Drawn) && row.Blank(Undrawn)
		switch {
		case trades[i] != nil:
			b.addNettingSet(reader, row, trades[i], agreements[i])
		case isNettingSet(row) && lacksAmounts:
			if tradesArePlaced {
				row.Errorf(ID, "No row of %s names this netting set, and it has no EAD. Add its trades, enter its EAD, or delete the row.", DerivativesSheet.Name)
			}
			row.SetNumber(EAD, 0) // so that the lack is not reported again
		case agreements[i] != nil && tradesArePlaced:
			agreements[i][0].Warnf(setID, "No row of %s names this netting set, so its terms are not used. Add its trades, or correct the ID.", DerivativesSheet.Name)
		}
	}
	b.joined(r.Table(DerivativesSheet))
	if t := r.Table(NettingSetsSheet); t != nil {
		b.joined(t)
	}
}

func (b *Book) addNettingSet(reader *derivativeReader, row sheets.Row, trades, agreement []sheets.Row) {
	if !isNettingSet(row) {
		if row.Valid(Transaction) {
			trades[0].Errorf(tradeSet, `The row "%s" of %s is no netting set. Give it the Transaction kind derivative, or name another row.`, row.Text(ID), b.Name)
		}
		return
	}
	for _, c := range []*schema.Column{EAD, Drawn, Undrawn} {
		if row.NumberOr(c, 0) != 0 {
			row.Errorf(c, "This netting set has trades on %s, which give its EAD, and an amount of its own too. Clear the cell, or take the trades out.", DerivativesSheet.Name)
		}
	}
	set := NettingSet{Facility: row.Index()}
	if terms, ok := reader.nettingSet(trades, agreement); ok {
		result, err := terms.Exposure(reader.options)
		if err != nil {
			trades[0].Errorf(tradeNotional, "The EAD of this netting set cannot be worked out: %v. Check its amounts.", err)
		}
		set.NettingSet = terms
		set.Result = result
		fillMaturity(row, terms.Trades)
	}
	row.SetNumber(EAD, set.Result.EAD)
	if row.Has(Drawn) {
		row.SetNumber(Drawn, set.Result.EAD)
	}
	b.NettingSets = append(b.NettingSets, set)
}

// fillMaturity gives a netting set with no Maturity of its own the mean maturity
// of its trades, weighted by notional (CRR Art. 162(2)(b)).
func fillMaturity(row sheets.Row, trades []saccr.Trade) {
	if !row.Blank(Maturity) && !row.ByDefault(Maturity) {
		return
	}
	var weighted, notional float64
	for i := range trades {
		weighted += trades[i].Notional * trades[i].Maturity
		notional += trades[i].Notional
	}
	row.SetNumber(Maturity, weighted/cmp.Or(notional, 1))
}
