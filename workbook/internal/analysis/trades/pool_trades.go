package trades

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
)

// poolColumns are the columns of Trades that describe a trade on several names.
var poolColumns []*schema.Column

// preparePoolTrades checks baskets, binary baskets, indices and tranches, those
// already in error included. Its pricing sets the price of each that is OK.
func preparePoolTrades(_ *analysis.Run, trades []*trade) pricing {
	for _, t := range trades {
		t.Errorf(tradeType, "A %s cannot be priced. Delete the row.", t.kind)
	}
	return nil
}

// prepareSellerRisk checks a CDS or binary CDS that has a Counterparty, whose
// curve findCredit gives. It returns nil after an error.
func prepareSellerRisk(_ *analysis.Run, t *trade) sellerRisk {
	t.Errorf(tradeCounterparty, "A seller that can default cannot be priced. Clear the cell.")
	return nil
}
