package tranche

import (
	"errors"
	"math"
	"slices"
	"testing"
)

func parQuotes(t *testing.T, market Market, model Model, contracts []Contract) []Quote {
	var quotes []Quote
	for i, v := range price(t, market, model, Options{}, contracts...) {
		quotes = append(quotes, Quote{Contract: contracts[i]})
		quotes[i].Coupon = v.ParSpread.Value
	}
	return quotes
}

func TestASkewComesBackFromItsOwnPrices(t *testing.T) {
	market, want := equalNames(50, 0.01, 0.03, 3), Skew{{0.03, 0.2}, {0.07, 0.15}, {0.15, 0.6}}
	quotes := parQuotes(t, market, Model{Skew: want}, structure(0, 0.03, 0.07, 0.15, 1))
	quotes = append(quotes, Quote{Contract: Contract{Attach: 0.2, Detach: 0.3}})
	slices.Reverse(quotes)
	got, each, err := BaseCorrelations(t.Context(), market, quotes, Options{})
	if err != nil || len(got) != 3 || !errors.Is(each[0].Why, errNoBase) || !errors.Is(each[1].Why, ErrInsensitive) {
		t.Fatal(got, each, err)
	}
	for i := range want {
		near(t, "base correlation", got[i].Correlation, want[i].Correlation, 1e-7)
	}
}

func TestRootsOnEitherSideOfThePeak(t *testing.T) {
	market, mezzanine := equalNames(125, 0.007, 0, 5), structure(0.03, 0.06)
	var peak Quote
	for rho := 0.3; rho < 0.5; rho += 0.01 {
		if q := parQuotes(t, market, Model{Correlation: rho}, mezzanine)[0]; q.Coupon > peak.Coupon {
			peak = q
		}
	}
	above, below := peak, peak
	above.Coupon, below.Coupon = peak.Coupon*1.001, 1e-4
	independent := parQuotes(t, market, Model{}, structure(0, 0.03))[0]
	implied, err := CompoundCorrelations(t.Context(), market, []Quote{peak, above, below, {Contract: Contract{Detach: 1}}, independent}, Options{})
	if err != nil || len(implied[0].Roots) != 2 || !slices.Equal(implied[4].Roots, []float64{0}) {
		t.Fatal(implied, err)
	}
	for _, rho := range implied[0].Roots {
		near(t, "spread", parQuotes(t, market, Model{Correlation: rho}, mezzanine)[0].Coupon, peak.Coupon, 1e-9)
	}
	for i, want := range []error{ErrTooHigh, ErrTooLow, ErrInsensitive} {
		if !errors.Is(implied[i+1].Why, want) {
			t.Errorf("%v, want %v", implied[i+1], want)
		}
	}
}

func TestImpliedHazard(t *testing.T) {
	h, err := ImpliedHazard(equalNames(125, 0, 0.05, 5), Quote{Contract: Contract{Coupon: 0.0042}})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "hazard", h, 4*math.Log1p(0.0042/2.4), 1e-14)
}

func TestASteepSkewAllowsArbitrage(t *testing.T) {
	market := equalNames(125, 0.007, 0, 5)
	for _, c := range []struct {
		high  float64
		sound bool
	}{{0.2, true}, {0.7, false}} {
		v := price(t, market, Model{Skew: Skew{{0.03, 0.2}, {0.06, c.high}}}, Options{}, Contract{Attach: 0.05, Detach: 0.06})[0]
		if flaw := v.Arbitrage(market.Schedule); (flaw == nil) != c.sound {
			t.Errorf("up to %v: %v", c.high, flaw)
		}
	}
}

// The iTraxx quotes of 2006 in McNeil, Frey and Embrechts, Table 12.4, have no exact fit on the grid of Table 12.5.
func TestImpliedCopulaNeedsRoomIn2006(t *testing.T) {
	hazards := []float64{0.0001, 0.003, 0.006, 0.012, 0.025, 0.04, 0.08, 0.2, 0.7}
	contracts := append(structure(0, 0.03, 0.06, 0.09, 0.12, 0.22), Contract{Kind: Index})
	values := []float64{0.145, 0.0062, 0.0018, 0.0007, 0.0003, 0.0026}
	for width, fits := range map[float64]bool{0: false, 0.001: false, 0.1: true} {
		bands := make([]Band, len(contracts))
		for i, c := range contracts {
			bands[i] = Band{Quote{c, values[i] * (1 - width)}, Quote{c, values[i] * (1 + width)}}
			if b := &bands[i]; i > 0 {
				b.Bid.Coupon, b.Ask.Coupon, b.Bid.Upfront, b.Ask.Upfront = b.Bid.Upfront, b.Ask.Upfront, 0, 0
			}
		}
		fit, err := FitImpliedCopula(t.Context(), equalNames(125, 0, 0, 5), hazards, bands, Options{})
		if err != nil || fit.Fits != fits {
			t.Fatalf("within %v: %+v, %v", width, fit, err)
		}
		for i, got := range append(fit.Upfronts[:1], fit.ParSpreads[1:]...) {
			if fits {
				near(t, "price", got, values[i], values[i]*width+1e-8)
			}
		}
	}
}
