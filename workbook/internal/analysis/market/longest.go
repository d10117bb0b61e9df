package market

import (
	"creditsheet/workbook/internal/schema/parse"
)

// Years is the time to the curve's longest quote, beyond which it is extrapolated.
func (c *CreditCurve) Years() float64 {
	if n := len(c.bonds); n > 0 {
		return c.bonds[n-1].Bond.Years()
	}
	return parse.Term{Date: c.Quotes[len(c.Quotes)-1].Maturity}.YearsFrom(c.market.Date)
}
