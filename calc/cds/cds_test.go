package cds

import (
	"encoding/json"
	"errors"
	"os"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"creditsheet/calc/curve"
	"creditsheet/internal/approx"
)

type day struct{ time.Time }

func (d *day) UnmarshalJSON(b []byte) (err error) {
	d.Time, err = time.Parse(`"2006-01-02"`, string(b))
	return err
}

type referenceCurve struct {
	Name             string
	Type             string `json:"quote_type"`
	Recovery, Coupon float64
	NoSolutionAt     string `json:"no_solution_at"`
	Quotes           []struct {
		Tenor    string
		Maturity day
		Quote    float64
	}
	Nodes []struct {
		Date day
		Rate float64 `json:"hazard_rate"`
	} `json:"hazard_nodes"`
	Survival []struct {
		Date     day
		Survival float64
	}
	Contracts []struct {
		Maturity                 day
		Coupon, Accrued, Upfront float64
		ParSpread                float64 `json:"par_spread"`
		Protection               float64 `json:"protection_leg"`
		Premium                  float64 `json:"premium_leg"`
		Cash                     float64 `json:"cash_amount"`
	}
}

// quotes come longest first, to show that order does not matter.
func (c referenceCurve) quotes() []Quote {
	var all []Quote
	for _, q := range slices.Backward(c.Quotes) {
		kind := map[string]QuoteType{"par_spread": ParSpread, "quoted_spread": QuotedSpread, "upfront": Upfront}[c.Type]
		all = append(all, Quote{q.Maturity.Time, kind, q.Quote, c.Coupon})
	}
	return all
}

func (m Market) years(d day) float64 { return d.Sub(m.Date).Hours() / 24 / 365 }

// eachReference visits the curves that QuantLib's ISDA engine valued.
func eachReference(t testing.TB, visit func(Market, referenceCurve)) {
	t.Helper()
	var file struct {
		Markets []struct {
			Trade day `json:"trade_date"`
			Zero  []struct {
				Date day
				Rate float64 `json:"zero_rate"`
			} `json:"zero_curve"`
			Curves []referenceCurve
		}
	}
	data, err := os.ReadFile("testdata/isda.json")
	if err := errors.Join(err, json.Unmarshal(data, &file)); err != nil || len(file.Markets) == 0 {
		t.Fatal(err)
	}
	for _, ref := range file.Markets {
		m := Market{Date: ref.Trade.Time}
		var times, rates []float64
		for _, z := range ref.Zero {
			times = append(times, m.years(z.Date))
			rates = append(rates, z.Rate)
		}
		m.Discount, err = curve.FromZeroRates(times, rates)
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range ref.Curves {
			visit(m, c)
		}
	}
}

func TestAgainstQuantLib(t *testing.T) {
	eachReference(t, func(m Market, c referenceCurve) {
		h, err := m.Bootstrap(c.quotes(), c.Recovery)
		if c.NoSolutionAt != "" {
			var at *QuoteError
			if !errors.Is(err, ErrNegativeHazard) || !errors.As(err, &at) || c.Quotes[len(c.Quotes)-1-at.Index].Tenor != c.NoSolutionAt {
				t.Errorf("%s: got %v, want a negative hazard at %s", c.Name, err, c.NoSolutionAt)
			}
			return
		}
		near := func(what string, got, want float64) {
			if !approx.Equal(got, want, 1e-10) {
				t.Errorf("%s: %s = %.15g, want %.15g (%v)", c.Name, what, got, want, err)
			}
		}
		for _, node := range c.Nodes {
			rate, _ := h.Rate(m.years(node.Date) - 1e-6)
			near("hazard", rate, node.Rate)
		}
		for _, s := range c.Survival {
			near("survival", h.Survival(m.years(s.Date)), s.Survival)
		}
		for _, want := range c.Contracts {
			v, _ := m.Price(Contract{want.Maturity.Time, want.Coupon, c.Recovery}, h)
			near("upfront", v.Upfront, want.Upfront)
			near("par spread", v.ParSpread, want.ParSpread)
			near("protection", v.Protection, want.Protection)
			near("premium", v.Annuity*want.Coupon, want.Premium)
			near("accrued", v.Accrued, want.Accrued)
			near("cash", v.Cash, want.Cash)
		}
	})
}

func date(s string) time.Time {
	t, _ := time.Parse(time.DateOnly, s)
	return t
}

func TestStandardMaturityRolls(t *testing.T) {
	for trade, want := range map[string]string{
		"2024-03-19": "2028-12-20", "2024-03-20": "2029-06-20", "2024-09-19": "2029-06-20", "2024-09-20": "2029-12-20", "2024-12-31": "2029-12-20",
	} {
		if got := StandardMaturity(date(trade), 60); !got.Equal(date(want)) {
			t.Errorf("5Y on %s matures %v, want %s", trade, got, want)
		}
	}
}

func TestNothingAccruesWhenStepInIsACouponDate(t *testing.T) {
	v, err := Market{Date: date("2024-06-19")}.Price(Contract{date("2025-06-20"), 0.01, 0.4}, curve.Hazard{})
	if want := -0.01 * 366 / 360; err != nil || v.Accrued != 0 || !approx.Equal(v.Upfront, want, 1e-16) {
		t.Errorf("got %+v, %v; want an upfront of %g", v, err, want)
	}
}

func TestQuotesThatCannotBeMet(t *testing.T) {
	m := Market{Date: date("2024-11-15")}
	one := StandardMaturity(m.Date, 12)
	five := StandardMaturity(m.Date, 60)
	for want, quotes := range map[error][]Quote{
		ErrTooHigh:      {{Maturity: five, Type: Upfront, Value: 0.7, Coupon: 0.05}},
		ErrSameMaturity: {{Maturity: one, Value: 0.01}, {Maturity: one, Value: 0.02}},
		ErrExpired:      {{Maturity: date("2024-11-16"), Value: 0.01}},
	} {
		if _, err := m.Bootstrap(quotes, 0.4); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestBootstrapReprices(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := Market{
			Date:     date("2016-01-01").AddDate(0, 0, rapid.IntRange(0, 5000).Draw(t, "day")),
			Discount: curve.FlatDiscount(rapid.Float64Range(-0.02, 0.15).Draw(t, "rate")),
		}
		recovery := rapid.Float64Range(0, 0.9).Draw(t, "recovery")
		truth := curve.FlatHazard(rapid.Float64Range(1e-5, 1.5).Draw(t, "hazard"))
		var quotes []Quote
		for _, months := range []int{6, 12, 36, 60} {
			maturity := StandardMaturity(m.Date, months)
			v, _ := m.Price(Contract{maturity, 0.05, recovery}, truth)
			quotes = append(quotes, Quote{maturity, Upfront, v.Upfront, 0.05})
		}
		h, err := m.Bootstrap(quotes, recovery)
		if err != nil || !approx.Equal(h.Survival(4), truth.Survival(4), 1e-11) {
			t.Fatalf("survival %v, want %v (%v)", h.Survival(4), truth.Survival(4), err)
		}
	})
}
