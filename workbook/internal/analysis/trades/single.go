package trades

import (
	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/schema"
)

// credit is the risk-neutral default risk of one name.
type credit struct {
	hazard   curve.Hazard
	recovery float64
}

// findCredit gives the name that a cell of the trade refers to. If there is
// none that is fit to use, it records an error at that cell.
func findCredit(r *analysis.Run, t *trade, c *schema.Column) (credit, bool) {
	curves, _ := market.CreditCurves.Get(r)
	found, _ := curves.Find(t.Text(c))
	if found == nil {
		t.Errorf(c, "%s has no credit curve. Correct the name, or add its quotes.", t.Text(c))
		return credit{}, false
	}
	return credit{found.Hazard, found.Recovery}, true
}

// sellerRisk gives what a seller's default takes off the legs of a CDS that runs
// for that many years: off the value of 1 paid at the reference's default, and
// off the annuity. It is called again for each bumped curve, from any goroutine.
type sellerRisk func(reference curve.Hazard, discount curve.Discount, years float64) (protection, annuity float64)

func prepareSingleNames(r *analysis.Run, trades []*trade) pricing {
	for _, t := range trades {
		if t.Has(tradeCounterparty) && t.kind != bondType {
			prepareSellerRisk(r, t)
		}
		t.Errorf(tradeType, "A %s cannot be priced. Delete the row.", t.kind)
	}
	return nil
}
