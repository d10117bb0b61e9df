package trades

import (
	"creditsheet/calc/counterparty"
	"creditsheet/calc/curve"
	"creditsheet/calc/tranche"
	"creditsheet/workbook/internal/analysis"
)

// prepareSellerRisk checks a CDS or binary CDS that has a Counterparty. The swap
// ends, with nothing paid either way, if the seller defaults first. It returns nil after an error.
func prepareSellerRisk(r *analysis.Run, t *trade) sellerRisk {
	seller, _ := findCredit(r, t, tradeCounterparty)
	model := tradeModel.Read(t.Row, true)
	switch {
	case model.Dependence == tranche.DoubleNIG:
		t.Errorf(tradeModel.Copula, "The double-NIG copula is for baskets and tranches. Choose another Copula for a reference and its Counterparty.")
	case model.Dependence >= tranche.FirstPassage || t.Text(tradeModel.Copula) == baseCorrelation:
		t.Errorf(tradeModel.Copula, "A reference and its Counterparty must be joined by a copula. Choose one; for a common CIR factor, use the Counterparty sheet.")
	case model.Dependence == tranche.Gaussian && t.Blank(tradeModel.Correlation):
		t.Notef(tradeCounterparty, "There is no Correlation, so the seller is taken to default independently of the reference. That leaves out wrong-way risk.")
	default:
		tradeModel.Require(t.Row, model)
	}
	if t.sign < 0 {
		t.Errorf(tradeCounterparty, "The Counterparty is the seller of protection, but the Side says that you sell. Clear the cell, or use the Counterparty sheet for the risk of both parties.")
	}
	t.warnIfFilled(tradeAttach, tradeDetach, tradeFirst, tradeLast, tradeFactors, tradeAlpha, tradeBeta)
	if t.Has(tradeMethod) && t.Text(tradeMethod) != poolMethods.Name(tranche.Exact) {
		t.warnIfFilled(tradeMethod)
	}
	if !t.OK() {
		return nil
	}
	return func(reference curve.Hazard, discount curve.Discount, years float64) (protection, annuity float64) {
		protection, annuity, err := counterparty.Copula{Reference: reference, Seller: seller.hazard, Model: model}.Forfeited(discount, years)
		if err != nil {
			panic(err) // the model was checked above; the frame reports this as the program's fault
		}
		return protection, annuity
	}
}
