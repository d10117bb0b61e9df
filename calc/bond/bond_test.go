package bond

import (
	"errors"
	"testing"
	"time"

	"pgregory.net/rapid"

	"creditsheet/calc/curve"
	"creditsheet/calc/intensity"
	"creditsheet/internal/approx"
)

func date(s string) time.Time {
	t, _ := time.Parse(time.DateOnly, s)
	return t
}

// The figures are QuantLib 1.29's, for a FixedRateBond on Actual/Actual (ISMA).
func TestAccruedAndYield(t *testing.T) {
	for _, c := range []struct {
		date, maturity string
		frequency      int
		accrued, clean float64
	}{
		{"2024-11-15", "2031-06-20", 1, 0.0202739726027, 0.9464757378301},
		{"2024-11-15", "2030-02-28", 2, 0.0104972375691, 0.9551506445128},
		{"2024-11-15", "2027-11-15", 2, 0.0000000000000, 0.9729140427806},
		{"2024-02-29", "2026-05-30", 4, 0.0000000000000, 0.9790987066997},
	} {
		b, _ := New(Terms{Coupon: 0.05, Frequency: c.frequency, Date: date(c.date), Maturity: date(c.maturity)})
		approx.Check(t, "accrued", b.Accrued(), c.accrued, 1e-12)
		approx.Check(t, "clean price", b.AtYield(0.06, Periodic)-b.Accrued(), c.clean, 1e-12)
		yield, _ := b.Yield(c.clean+c.accrued, Periodic)
		approx.Check(t, "yield", yield, 0.06, 1e-10)
	}
}

func TestBootstrapRecoversTheCurve(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		years := []float64{0.3, 2, 4.6, 7}
		truth, _ := curve.FromHazardRates(years, rapid.SliceOfN(rapid.Float64Range(0, 0.3), 4, 4).Draw(t, "rates"))
		m := Model{
			Discount: curve.FlatDiscount(rapid.Float64Range(-0.01, 0.08).Draw(t, "rate")), Hazard: truth,
			Recovery: rapid.Float64Range(0, 0.6).Draw(t, "recovery"), Timing: curve.DefaultTiming(rapid.IntRange(0, 2).Draw(t, "timing")),
		}
		var quotes []Quote
		for _, i := range []int{2, 0, 3, 1} {
			b, _ := New(Terms{Coupon: 0.05, Frequency: 2, Years: years[i]})
			quotes = append(quotes, Quote{b, b.Price(m), m.Discount})
		}
		if h, err := Bootstrap(quotes, BootstrapOptions{m.Recovery, m.Timing}); err != nil || !approx.Equal(h.PD(6), truth.PD(6), 1e-10) {
			t.Fatalf("got %v, want %v (%v)", h.PD(6), truth.PD(6), err)
		}
	})
}

func TestPricesThatCannotBeMet(t *testing.T) {
	b, _ := New(Terms{Coupon: 0.05, Frequency: 1, Years: 2})
	for want, quotes := range map[error][]Quote{
		ErrNegativeHazard: {{Bond: b, Price: 1.11}}, errTooLow: {{Bond: b, Price: 0.39}}, ErrSameMaturity: {{Bond: b, Price: 1}, {Bond: b, Price: 1}},
	} {
		if _, err := Bootstrap(quotes, BootstrapOptions{Recovery: 0.4}); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

// A bond that pays far too much is called on the first day, so it is a shorter bond.
func TestASureCallShortensTheBond(t *testing.T) {
	long, _ := New(Terms{Coupon: 0.4, Frequency: 2, Years: 4})
	short, _ := New(Terms{Coupon: 0.4, Frequency: 2, Years: 1.5})
	p := intensity.Process{Start: 0.04, Mean: 0.06, Speed: 0.5, Volatility: 0.1}
	for rule, weight := range map[RecoveryRule]float64{Face: 1, MarketValue: 0.6} {
		m := Model{Discount: curve.FlatDiscount(0.03), Recovery: 0.4, Rule: rule}
		m.Hazard, _ = p.Hazard(weight, 4)
		known, _, _ := long.CallValue(t.Context(), m, Call{1, 1.5}, CallOptions{})
		approx.Check(t, "on a known curve", long.Price(m)-known, short.Price(m), 1e-8)
		simulated, stdError, _ := long.CallValue(t.Context(), m, Call{1, 1.5}, CallOptions{Intensity: &p, Paths: 3000, Seed: 1})
		approx.Check(t, "simulated", long.Price(m)-simulated, short.Price(m), 3*stdError)
	}
}

func TestACallWithoutNoiseIsTheKnownOne(t *testing.T) {
	b, _ := New(Terms{Coupon: 0.07, Frequency: 2, Years: 4})
	p := intensity.Process{Start: 0.2, Mean: 0.01, Speed: 1}
	for rule := range MarketValue + 1 {
		m := Model{Discount: curve.FlatDiscount(0.03), Recovery: 0.4, Rule: rule}
		m.Hazard, _ = p.Hazard(1, 4)
		known, _, _ := b.CallValue(t.Context(), m, Call{Price: 1.01}, CallOptions{})
		simulated, stdError, err := b.CallValue(t.Context(), m, Call{Price: 1.01}, CallOptions{Intensity: &p, Paths: 100})
		approx.Check(t, "call", simulated, known, 1e-5)
		if err != nil || stdError != 0 || known < 0.01 {
			t.Errorf("got %v ± %v, %v", known, stdError, err)
		}
	}
}

func TestPathsValueTheStraightBond(t *testing.T) {
	b, _ := New(Terms{Coupon: 0.07, Frequency: 2, Years: 4.2})
	for rule := range MarketValue + 1 {
		for timing := range curve.PeriodEnd + 1 {
			m := Model{curve.FlatDiscount(0.03), curve.FlatHazard(0.1), 0.4, rule, timing}
			price := 0.0
			discount := 1.0
			for _, p := range b.periods(m, Call{}, 365) {
				point := p.valueOnPath(m, func(_, dt float64) float64 { return 0.1 * dt })
				price -= discount * point.Cash
				discount *= point.Discount
			}
			approx.Check(t, "price", price, b.Price(m), 1e-9)
		}
	}
}
