package trades

import (
	"context"
	"time"

	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
)

// sellerRisk gives what a seller's default takes off the legs of a CDS that runs
// for that many years: off the value of 1 paid at the reference's default, and
// off the annuity. It is called again for each bumped curve, from any goroutine.
type sellerRisk func(reference curve.Hazard, discount curve.Discount, years float64) (protection, annuity float64)

// singleName is a checked trade on one name.
type singleName struct {
	*trade
	curveSpec curveSpec
	seconds   float64 // a rough estimate of the work
	// value sets the trade's price, and adds to the tables that follow Prices.
	value func(*scenarios, *details) error
	// revalue gives the buyer's value per unit of notional, from any goroutine.
	revalue func(context.Context, scenario) (float64, error)
	life    float64 // years to the maturity
}

// details is the rows of the tables that follow Prices.
type details struct {
	risks []tenorRisk
	bonds []bondPrice
}

func prepareSingleNames(r *analysis.Run, trades []*trade) pricing {
	var checked []singleName
	seconds := 0.0
	for _, t := range trades {
		prepare := prepareSwap
		if t.kind == bondType {
			prepare = prepareBond
		}
		n, _ := findName(r, t, tradeReference)
		s := prepare(r, t, n)
		if t.OK() {
			checked = append(checked, s)
			seconds += s.seconds
		}
	}
	if !r.Affords(seconds, "Pricing the bonds and CDS", "List fewer trades, or lower Scenarios for callable bonds") {
		for _, s := range checked {
			s.Errorf(tradeID, "This trade was not priced, as all of them together would take too long.")
		}
		return nil
	}
	return func() ([]report.Page, error) {
		var d details
		markets := make(map[curveSpec]*scenarios)
		for i, s := range checked {
			err := s.priceOn(markets, &d)
			if r.Context.Err() != nil {
				return nil, r.Context.Err()
			}
			if err != nil {
				s.Errorf(tradeID, "This %s cannot be priced: %v. Check its row and its Reference.", s.kind, err)
			}
			r.Progress("Bonds and CDS")(i+1, len(checked))
		}
		var pages []report.Page
		if len(d.bonds) > 0 {
			pages = append(pages, bondPage(d.bonds))
		}
		if len(d.risks) > 0 {
			pages = append(pages, tenorRiskPage(d.risks))
		}
		return pages, nil
	}
}

func (s singleName) priceOn(markets map[curveSpec]*scenarios, d *details) error {
	if s.curveSpec.process == nil {
		s.curveSpec = curveSpec{name: s.curveSpec.name}
	}
	if markets[s.curveSpec] == nil {
		m, err := s.curveSpec.scenarios(s.discount)
		if err != nil {
			return err
		}
		markets[s.curveSpec] = m
	}
	return s.value(markets[s.curveSpec], d)
}

// start gives the day from which a tenor counts.
func (t *trade) start(r *analysis.Run) time.Time {
	switch {
	case !t.Has(tradeDate):
		return r.ValuationDate()
	case t.Date(tradeDate).After(r.ValuationDate().AddDate(0, 0, 1)): // protection takes effect the day after a trade
		t.Errorf(tradeDate, "The Trade date is after the valuation date, and a trade that starts later is not priced. Correct one of the two dates.")
	}
	return t.Date(tradeDate)
}

// refuseTradeDate is for a Maturity in plain years, which has no calendar.
func (t *trade) refuseTradeDate() {
	if t.Has(tradeDate) {
		t.Errorf(tradeMaturity, "With a Trade date, plain years could mean the original or the remaining life. Write a tenor such "+
			"as 5Y or the maturity date, or clear the Trade date.")
	}
}
