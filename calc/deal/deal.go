// Package deal judges a proposed loan by its risk-adjusted return on capital (RAROC) in its first year.
package deal

import (
	"errors"
	"math"
)

// Terms are a proposal's amounts and prices, and what it costs in risk. Rates are yearly fractions.
type Terms struct {
	Drawn, Undrawn float64
	Life           float64 // in years; the upfront fee is spread over it

	Margin        float64 // over the cost of funds, on Drawn
	CommitmentFee float64 // on Undrawn
	UpfrontFee    float64 // once, on Drawn + Undrawn
	CostRate      float64 // on Drawn + Undrawn

	EL      float64 // the expected loss of a year, as an amount
	Capital float64 // that the proposal takes up; below 0 if it frees some
}

// Targets are the lender's own rates.
type Targets struct {
	HurdleRate   float64 // the return that capital must earn, after tax
	CapitalYield float64 // what capital earns while it is held
	TaxRate      float64 // from 0 to below 1
}

// Return is what a proposal earns in its first year.
type Return struct {
	Income, Cost   float64
	Profit         float64 // after expected loss and tax
	EconomicProfit float64 // Profit less the hurdle rate on Capital

	RAROC        float64 // Profit over Capital; NaN unless Capital is above 0
	HurdleMargin float64 // the Margin at which EconomicProfit is 0; NaN if nothing is drawn
}

// Judge gives a proposal's return:
//
//	Income = Margin Drawn + CommitmentFee Undrawn + UpfrontFee (Drawn + Undrawn) / Life
//	Profit = (1 - TaxRate) (Income - CostRate (Drawn + Undrawn) - EL + CapitalYield Capital)
//
// A loss lowers tax, as the lender is taken to have other profit.
func Judge(t Terms, targets Targets) (Return, error) {
	switch {
	case !(t.Drawn >= 0 && t.Undrawn >= 0 && t.EL >= 0):
		return Return{}, errors.New("the amounts and the expected loss must be 0 or more")
	case !(t.Life > 0):
		return Return{}, errors.New("the life must be above 0")
	case !(targets.TaxRate >= 0 && targets.TaxRate < 1):
		return Return{}, errors.New("the tax rate must be from 0 to below 1")
	}
	commitment := t.Drawn + t.Undrawn
	afterTax := 1 - targets.TaxRate
	r := Return{
		Income:       t.Margin*t.Drawn + t.CommitmentFee*t.Undrawn + t.UpfrontFee*commitment/t.Life,
		Cost:         t.CostRate * commitment,
		RAROC:        math.NaN(),
		HurdleMargin: math.NaN(),
	}
	r.Profit = afterTax * (r.Income - r.Cost - t.EL + targets.CapitalYield*t.Capital)
	r.EconomicProfit = r.Profit - targets.HurdleRate*t.Capital
	if math.IsNaN(r.EconomicProfit) || math.IsInf(r.EconomicProfit, 0) {
		return Return{}, errors.New("every amount and rate must be a finite number")
	}
	if t.Capital > 0 {
		r.RAROC = r.Profit / t.Capital
	}
	if t.Drawn > 0 {
		r.HurdleMargin = t.Margin - r.EconomicProfit/(afterTax*t.Drawn)
	}
	return r, nil
}
