package market_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

// isdaMarket is a day's curves, as QuantLib's ISDA engine valued them.
type isdaMarket struct {
	Trade string `json:"trade_date"`
	Zero  []struct {
		Date string
		Rate float64 `json:"zero_rate"`
	} `json:"zero_curve"`
	Curves []struct {
		Name             string
		Type             string `json:"quote_type"`
		Recovery, Coupon float64
		NoSolutionAt     string `json:"no_solution_at"`
		Quotes           []isdaQuote
		Nodes            []struct {
			Rate float64 `json:"hazard_rate"`
		} `json:"hazard_nodes"`
		Contracts []struct {
			Maturity                 string
			Coupon, Accrued, Upfront float64
			ParSpread                float64 `json:"par_spread"`
			Protection               float64 `json:"protection_leg"`
			Premium                  float64 `json:"premium_leg"`
			Cash                     float64 `json:"cash_amount"`
		}
	}
}

// workbook has the quotes longest first, every other one by its date, and a trade
// for each contract. cells gives the place of each quote, by name and tenor.
func (m isdaMarket) workbook() (text string, cells map[string]string) {
	var b, trades strings.Builder
	fmt.Fprintf(&b, "[Settings]\nValuation date = %s\n[Curve]\nDate,Rate\n", m.Trade)
	for _, z := range m.Zero {
		fmt.Fprintf(&b, "%s,%v\n", z.Date, z.Rate)
	}
	b.WriteString("[CDS quotes]\nName,Tenor,Coupon,Recovery,Quote type,Spread,Upfront\n")
	cells = make(map[string]string)
	for _, c := range m.Curves {
		for i, q := range slices.Backward(c.Quotes) {
			skip := map[string]string{"upfront": ","}[c.Type]
			fmt.Fprintf(&b, "%s,%s,%v,%v,%s,%s%v\n", c.Name, []string{q.Tenor, q.Maturity}[i%2], c.Coupon, c.Recovery, c.Type, skip, q.Quote)
			cells[c.Name+q.Tenor] = fmt.Sprintf("CDS quotes!%c%d", 'F'+len(skip), len(cells)+2)
		}
		for i, k := range c.Contracts {
			fmt.Fprintf(&trades, "%s %d,CDS,%[1]s,%[3]s,%v\n", c.Name, i, k.Maturity, k.Coupon)
		}
	}
	return b.String() + "[Trades]\nID,Type,Reference,Maturity,Coupon\n" + trades.String(), cells
}

func TestEveryCurveOfQuantLib(t *testing.T) {
	var file struct{ Markets []isdaMarket }
	data, err := os.ReadFile("../../../../calc/cds/testdata/isda.json")
	if err := errors.Join(err, json.Unmarshal(data, &file)); err != nil {
		t.Fatal(err)
	}
	var refused, aboveOne int
	for _, m := range file.Markets {
		text, cells := m.workbook()
		r := analysistest.Run(t, text)
		for _, c := range m.Curves {
			if c.NoSolutionAt != "" {
				r.Issue(issue.Error, cells[c.Name+c.NoSolutionAt], c.Name, "needs a negative hazard rate:")
				refused++
			}
			for i, node := range c.Nodes {
				r.Near("Credit curves", "Name="+c.Name+"; Maturity date="+c.Quotes[i].Maturity, "Hazard rate", node.Rate, 1e-8)
				if node.Rate > 1 {
					aboveOne++
				}
			}
			for i, k := range c.Contracts {
				for column, want := range map[string]float64{
					"Upfront": k.Upfront, "Par spread (bp)": 1e4 * k.ParSpread, "Accrued": k.Accrued, "Cash amount": k.Cash,
					"Protection leg": k.Protection, "Annuity": k.Premium / k.Coupon, "Value": k.Protection - k.Premium,
				} {
					r.Near("Prices", fmt.Sprintf("ID=%s %d", c.Name, i), column, want, 1e-8*max(1, want))
				}
				if k.Coupon == c.Coupon && slices.ContainsFunc(c.Quotes, func(q isdaQuote) bool { return q.Maturity == k.Maturity }) {
					r.Near("Credit curves", "Name="+c.Name+"; Maturity date="+k.Maturity, "Upfront", k.Upfront, 1e-8)
				}
			}
		}
	}
	if refused == 0 || aboveOne == 0 {
		t.Errorf("%d curves were refused, and %d hazard rates are above 1", refused, aboveOne)
	}
}

type isdaQuote struct {
	Tenor, Maturity string
	Quote           float64
}
