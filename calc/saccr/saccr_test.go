package saccr_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/calc/saccr"
)

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-9*max(math.Abs(want), 1) }

func exposure(t rapid.TB, set saccr.NettingSet, o saccr.Options) saccr.Exposure {
	t.Helper()
	e, err := set.Exposure(o)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func duration(start, end float64) float64 { return 20 * (math.Exp(-start/20) - math.Exp(-end/20)) }

func cdf(x float64) float64 { return (1 + math.Erf(x/math.Sqrt2)) / 2 }

// Each trade is a bought call at the money with a year to run, so that its delta is N(σ/2).
func TestEachSupervisoryFactorAndVolatility(t *testing.T) {
	for _, c := range []struct {
		trade              saccr.Trade
		factor, volatility float64
	}{
		{saccr.Trade{Class: saccr.Rates}, 0.005 * duration(0, 2), 0.5},
		{saccr.Trade{Class: saccr.Rates, Hedging: saccr.Basis}, 0.0025 * duration(0, 2), 0.5},
		{saccr.Trade{Class: saccr.FX}, 0.04, 0.15},
		{saccr.Trade{Class: saccr.Credit}, 0.0054 * duration(0, 2), 1},
		{saccr.Trade{Class: saccr.Credit, Step: 1}, 0.0038 * duration(0, 2), 1},
		{saccr.Trade{Class: saccr.Credit, Step: 2}, 0.0042 * duration(0, 2), 1},
		{saccr.Trade{Class: saccr.Credit, Step: 3}, 0.0054 * duration(0, 2), 1},
		{saccr.Trade{Class: saccr.Credit, Step: 4}, 0.0106 * duration(0, 2), 1},
		{saccr.Trade{Class: saccr.Credit, Step: 5}, 0.016 * duration(0, 2), 1},
		{saccr.Trade{Class: saccr.Credit, Step: 6}, 0.06 * duration(0, 2), 1},
		{saccr.Trade{Class: saccr.Credit, Step: 3, Index: true}, 0.0038 * duration(0, 2), 0.8},
		{saccr.Trade{Class: saccr.Credit, Step: 4, Index: true}, 0.0106 * duration(0, 2), 0.8},
		{saccr.Trade{Class: saccr.Credit, Index: true}, 0.0106 * duration(0, 2), 0.8},
		{saccr.Trade{Class: saccr.Equity}, 0.32, 1.2},
		{saccr.Trade{Class: saccr.Equity, Index: true}, 0.2, 0.75},
		{saccr.Trade{Class: saccr.Equity, Index: true, Hedging: saccr.Volatility}, 1, 0.75},
		{saccr.Trade{Class: saccr.Energy}, 0.18, 0.7},
		{saccr.Trade{Class: saccr.Electricity}, 0.4, 1.5},
		{saccr.Trade{Class: saccr.Metals}, 0.18, 0.7},
		{saccr.Trade{Class: saccr.FarmGoods}, 0.18, 0.7},
		{saccr.Trade{Class: saccr.OtherCommodity}, 0.18, 0.7},
	} {
		trade := c.trade
		trade.Notional, trade.Maturity = 1000, 2
		trade.Payoff, trade.Expiry, trade.Forward, trade.Strike = saccr.Call, 1, 0.03, 0.03
		got := exposure(t, saccr.NettingSet{Trades: []saccr.Trade{trade}}, saccr.Options{}).AddOn
		if want := 1000 * c.factor * cdf(c.volatility/2); !near(got, want) {
			t.Errorf("%+v: add-on %v, want %v", c.trade, got, want)
		}
	}
}

func TestOffsets(t *testing.T) {
	trade := func(class saccr.Class, reference string, notional, maturity float64) saccr.Trade {
		return saccr.Trade{Class: class, Reference: reference, Notional: math.Abs(notional), Sold: notional < 0, Maturity: maturity}
	}
	basis := func(t saccr.Trade) saccr.Trade {
		t.Hedging = saccr.Basis
		return t
	}
	index := trade(saccr.Equity, "I", 100, 1)
	index.Index = true
	negativeStrike := saccr.Trade{Notional: 200, Start: 1, Maturity: 3, Payoff: saccr.Put, Expiry: 1, Forward: 0.002, Strike: -0.001}
	d1, d2, d5, d9 := duration(0, 1), duration(0, 2), duration(0, 5), duration(0, 9)
	for _, c := range []struct {
		name   string
		trades []saccr.Trade
		eu     bool
		want   float64
	}{
		{"one year is medium in Basel", []saccr.Trade{trade(saccr.Rates, "", 200, 1), trade(saccr.Rates, "", -200, 5)}, false, d5 - d1},
		{"one year is short in the EU", []saccr.Trade{trade(saccr.Rates, "", 200, 1), trade(saccr.Rates, "", -200, 2)}, true, math.Sqrt(d1*d1 + d2*d2 - 1.4*d1*d2)},
		{"short against long", []saccr.Trade{trade(saccr.Rates, "", 200, 1), trade(saccr.Rates, "", -200, 9)}, true, math.Sqrt(d1*d1 + d9*d9 - 0.6*d1*d9)},
		{"two pairs", []saccr.Trade{trade(saccr.FX, "A", 100, 1), trade(saccr.FX, "B", -100, 1)}, false, 8},
		{"oil and electricity", []saccr.Trade{trade(saccr.Energy, "oil", 100, 1), trade(saccr.Electricity, "power", -100, 1)}, false, math.Sqrt(18*18 + 40*40 - 2*0.16*18*40)},
		{"a share and an index", []saccr.Trade{trade(saccr.Equity, "A", -100, 1), index}, false, math.Sqrt(32*32 + 20*20 - 2*0.4*32*20)},
		{"each basis apart", []saccr.Trade{basis(trade(saccr.Energy, "A/B", 100, 1)), basis(trade(saccr.Energy, "A/C", -100, 1)), trade(saccr.Energy, "A/B", -100, 1)}, false, 9 + 9 + 18},
		{"ten days at least", []saccr.Trade{trade(saccr.Rates, "", 200, 0.001)}, false, 0.04 * 0.2},
		{"a negative strike is shifted", []saccr.Trade{negativeStrike}, false, duration(1, 3) * cdf(-(math.Log(4)+0.125)/0.5)},
	} {
		if got := exposure(t, saccr.NettingSet{Trades: c.trades}, saccr.Options{EUBuckets: c.eu}).AddOn; !near(got, c.want) {
			t.Errorf("%s: add-on %v, want %v", c.name, got, c.want)
		}
	}
}

func TestOriginalExposure(t *testing.T) {
	set := saccr.NettingSet{Collateral: 1000}
	for class := range saccr.OtherCommodity + 1 {
		set.Trades = append(set.Trades, saccr.Trade{Class: class, Notional: 100 * float64(class+1), Maturity: 3, Value: 2, Sold: class%2 == 0})
	}
	const addOn = 1.5 + 8 + 54 + 128 + 90 + 240 + 126 + 144 + 162
	o := saccr.Options{OriginalExposure: true}
	if got := exposure(t, set, o).EAD; !near(got, 1.4*(18+addOn)) {
		t.Errorf("unmargined: EAD %v", got)
	}
	set.Margin = &saccr.Margin{DaysAtRisk: 10, Threshold: 7, MinimumTransfer: 4}
	if got := exposure(t, set, o).EAD; !near(got, 1.4*(11+0.42*addOn)) {
		t.Errorf("margined: EAD %v", got)
	}
}

func TestBadTermsAreRefused(t *testing.T) {
	for _, trade := range []saccr.Trade{
		{Class: 99}, {Step: 7}, {Step: -1}, {Hedging: 3}, {Notional: -1}, {Value: math.NaN()}, {Start: 2, Maturity: 1}, {Notional: 1e300, Maturity: 1},
		{Payoff: saccr.Call, Forward: 1, Strike: 1}, {Class: saccr.FX, Payoff: saccr.Put, Expiry: 1, Forward: 1},
	} {
		if _, err := (saccr.NettingSet{Trades: []saccr.Trade{trade}}).Exposure(saccr.Options{}); err == nil {
			t.Errorf("%+v passes", trade)
		}
	}
	if _, err := (saccr.NettingSet{Margin: &saccr.Margin{}}).Exposure(saccr.Options{}); err == nil {
		t.Error("a margin agreement with no days at risk passes")
	}
}

var anyTrade = rapid.Custom(func(t *rapid.T) saccr.Trade {
	return saccr.Trade{
		Class:     saccr.Class(rapid.IntRange(0, int(saccr.OtherCommodity)).Draw(t, "class")),
		Hedging:   saccr.Hedging(rapid.IntRange(0, 2).Draw(t, "hedging")),
		Payoff:    saccr.Payoff(rapid.IntRange(0, 2).Draw(t, "payoff")),
		Reference: rapid.SampledFrom([]string{"A", "B"}).Draw(t, "reference"),
		Index:     rapid.Bool().Draw(t, "index"),
		Sold:      rapid.Bool().Draw(t, "sold"),
		Notional:  rapid.Float64Range(1, 1e4).Draw(t, "notional"),
		Value:     rapid.Float64Range(-100, 100).Draw(t, "value"),
		Maturity:  rapid.Float64Range(0, 30).Draw(t, "maturity"),
		Forward:   rapid.Float64Range(0.5, 2).Draw(t, "forward"),
		Strike:    1,
		Expiry:    0.5,
	}
})

func TestProperties(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		trades := rapid.SliceOfN(anyTrade, 1, 12).Draw(t, "trades")
		of := func(set saccr.NettingSet) saccr.Exposure { return exposure(t, set, saccr.Options{}) }
		whole := of(saccr.NettingSet{Trades: trades})
		atMostWhole := func(ead float64) bool { return ead <= whole.EAD*(1+1e-9) }

		if reordered := of(saccr.NettingSet{Trades: rapid.Permutation(trades).Draw(t, "order")}); !near(reordered.EAD, whole.EAD) {
			t.Errorf("another order gives %v for %v", reordered.EAD, whole.EAD)
		}
		if secured := of(saccr.NettingSet{Trades: trades, Collateral: rapid.Float64Range(0, 1e4).Draw(t, "collateral")}); !atMostWhole(secured.EAD) || !(secured.Multiplier >= 0.05) {
			t.Errorf("collateral gives %+v for %+v", secured, whole)
		}
		margin := &saccr.Margin{DaysAtRisk: rapid.Float64Range(10, 250).Draw(t, "days"), Threshold: rapid.Float64Range(0, 1e4).Draw(t, "threshold")}
		if margined := of(saccr.NettingSet{Trades: trades, Margin: margin}); !atMostWhole(margined.EAD) {
			t.Errorf("margin raises the EAD from %v to %v", whole.EAD, margined.EAD)
		}
		apart := 0.0
		hedged := slices.Clone(trades)
		for _, trade := range trades {
			apart += of(saccr.NettingSet{Trades: []saccr.Trade{trade}}).AddOn
			trade.Sold = !trade.Sold
			hedged = append(hedged, trade)
		}
		if !(whole.AddOn <= apart*(1+1e-9)) {
			t.Errorf("netting raises the add-on from %v to %v", apart, whole.AddOn)
		}
		if left := of(saccr.NettingSet{Trades: hedged}).AddOn; !(left <= 1e-9*apart) {
			t.Errorf("a perfect hedge leaves an add-on of %v", left)
		}
	})
}
