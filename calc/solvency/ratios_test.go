package solvency_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/calc/solvency"
)

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-9*max(math.Abs(want), 1) }

func ratios(t rapid.TB, b solvency.Bank) solvency.Ratios {
	t.Helper()
	r, err := b.Ratios()
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// With enough AT1 and Tier 2, the quartiles of a buffer of 2.5% end at CET1 ratios of 5.125, 5.75, 6.375 and 7%.
func TestPayoutByQuartile(t *testing.T) {
	for cet1, want := range map[float64]float64{-5: 0, 45: 0, 51.25: 0, 51.26: 0.2, 57.5: 0.2, 57.51: 0.4, 63.75: 0.4, 63.76: 0.6, 69.99: 0.6, 70: 1} {
		if got := ratios(t, solvency.Bank{CET1: cet1, AT1: 15, Tier2: 20, RWA: 1000}).Payout; got != want {
			t.Errorf("CET1 of %v: payout %v, want %v", cet1, got, want)
		}
	}
}

func TestBadFundsAreRefused(t *testing.T) {
	for _, b := range []solvency.Bank{{}, {RWA: 1, CET1: math.NaN()}, {RWA: 1, AT1: -1}, {RWA: 1, Pillar2: 2}, {RWA: 1, OSII: -0.01}} {
		if _, err := b.Ratios(); err == nil {
			t.Errorf("%+v passes", b)
		}
	}
}

// The twin fills the requirements with amounts, tier by tier from the bottom.
func TestCET1LeftAgreesWithFillingTheTiers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		funds := rapid.Float64Range(0, 120)
		b := solvency.Bank{
			CET1: funds.Draw(t, "CET1"), AT1: funds.Draw(t, "AT1"), Tier2: funds.Draw(t, "Tier 2"), RWA: 1000,
			Pillar2: rapid.Float64Range(0, 0.05).Draw(t, "Pillar 2"), Countercyclical: rapid.Float64Range(0, 0.025).Draw(t, "countercyclical"),
		}
		extra := 1000 * b.Pillar2
		tier2Gap := max(20+0.25*extra-b.Tier2, 0)
		at1Gap := max(15+0.1875*extra+tier2Gap-b.AT1, 0)
		left := b.CET1 - (45 + 0.5625*extra) - at1Gap
		r := ratios(t, b)
		if !near(1000*r.LeftForBuffers, left) {
			t.Errorf("%v is left, want %v", 1000*r.LeftForBuffers, left)
		}
		if meetsAll := r.CET1.MeetsBuffers() && r.Tier1.MeetsBuffers() && r.Total.MeetsBuffers(); meetsAll != (r.Payout == 1) {
			t.Errorf("the payout is %v with %+v", r.Payout, r)
		}
	})
}
