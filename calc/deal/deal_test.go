package deal_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/calc/deal"
)

var (
	loan    = deal.Terms{Drawn: 200, Undrawn: 100, Life: 4, Margin: 0.03, CommitmentFee: 0.005, UpfrontFee: 0.004, CostRate: 0.002, EL: 1.1, Capital: 30}
	targets = deal.Targets{HurdleRate: 0.1, CapitalYield: 0.03, TaxRate: 0.25}
)

func TestAWorkedReturn(t *testing.T) {
	r, err := deal.Judge(loan, targets)
	if err != nil {
		t.Fatal(err)
	}
	// Income is 6 + 0.5 + 0.3, and profit 0.75 x (6.8 - 0.6 - 1.1 + 0.9).
	for name, pair := range map[string][2]float64{
		"Income": {r.Income, 6.8}, "Cost": {r.Cost, 0.6}, "Profit": {r.Profit, 4.5},
		"EconomicProfit": {r.EconomicProfit, 1.5}, "RAROC": {r.RAROC, 0.15}, "HurdleMargin": {r.HurdleMargin, 0.02},
	} {
		if !(math.Abs(pair[0]-pair[1]) <= 1e-12) {
			t.Errorf("%s = %v, want %v", name, pair[0], pair[1])
		}
	}
}

func TestTheHurdleMarginEarnsTheHurdleRate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		terms := loan
		terms.Drawn = rapid.Float64Range(1, 1e3).Draw(t, "drawn")
		terms.Capital = rapid.Float64Range(1, 1e2).Draw(t, "capital")
		wanted := deal.Targets{HurdleRate: rapid.Float64Range(0, 0.5).Draw(t, "hurdle"), TaxRate: rapid.Float64Range(0, 0.9).Draw(t, "tax")}
		first, _ := deal.Judge(terms, wanted)
		terms.Margin = first.HurdleMargin
		second, err := deal.Judge(terms, wanted)
		if err != nil || !(math.Abs(second.RAROC-wanted.HurdleRate) <= 1e-9) {
			t.Fatalf("RAROC %v at the hurdle margin, want %v (%v)", second.RAROC, wanted.HurdleRate, err)
		}
	})
}

func TestFiguresThatDoNotExist(t *testing.T) {
	r, err := deal.Judge(deal.Terms{Undrawn: 100, Life: 1, CommitmentFee: 0.01}, targets)
	if err != nil || !math.IsNaN(r.RAROC) || !math.IsNaN(r.HurdleMargin) || r.EconomicProfit != 0.75 {
		t.Errorf("%+v, %v", r, err)
	}
	for _, terms := range []deal.Terms{{Drawn: 1}, {Drawn: -1, Life: 1}, {Drawn: 1, Life: 1, Capital: math.NaN()}} {
		if _, err := deal.Judge(terms, targets); err == nil {
			t.Errorf("%+v was accepted", terms)
		}
	}
	if _, err := deal.Judge(loan, deal.Targets{TaxRate: 1}); err == nil {
		t.Error("a tax of 100% was accepted")
	}
}
