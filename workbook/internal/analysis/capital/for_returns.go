package capital

import (
	"maps"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis/book"
)

// The parameters of the output floor's transition (CRR Art. 465).
const (
	capParameter    = "Cap the output floor"
	reliefParameter = "Transitional relief is in force"
)

// optionsWithout gives the book's options with some switches turned off.
func (a *Assessment) optionsWithout(switches ...string) capital.Options {
	o := a.options
	o.Overrides = maps.Clone(o.Overrides)
	for _, name := range switches {
		o.Overrides[name] = 0
	}
	return o
}

// OutputFloor is the output floor over all risks, without parts of its transition.
type OutputFloor struct {
	Share       float64 // of standardised RWA, at the valuation date
	BeforeCap   float64 // what the floor adds before its cap
	FullyLoaded float64 // what it would add at its last level, with no cap and no relief
}

// OutputFloor works the floor out for a bank that has some RWA for other risks than credit.
func (a *Assessment) OutputFloor(otherRWA float64) OutputFloor {
	all := a.Totals
	all.RWA += otherRWA
	all.StandardisedRWA += otherRWA
	uncapped := book.NewRules(a.optionsWithout(capParameter))
	floor := OutputFloor{
		Share:     uncapped.Require(capital.Totals{StandardisedRWA: 1}).FlooredRWA,
		BeforeCap: uncapped.Require(all).FlooredRWA - all.RWA,
	}
	final := a.optionsWithout(capParameter)
	final.Year = nil
	all.StandardisedRWA += a.floorRelief()
	floor.FullyLoaded = book.NewRules(final).Require(all).FlooredRWA - all.RWA
	return floor
}

// floorRelief gives the standardised RWA that the transition spares unrated corporates and homes (CRR Art. 465(3), (5)).
func (a *Assessment) floorRelief() (spared float64) {
	if a.Rules.Regime() != capital.CRR3 {
		return 0
	}
	rules := a.newWeigher(a.optionsWithout(reliefParameter), a.terms)
	e := new(capital.Exposure)
	for i := range a.Legs {
		if a.Legs[i].Notes.Has(capital.FloorRelief) {
			var without capital.Totals
			rules.AddTo(&without, e, a.Terms(i, e))
			spared += without.StandardisedRWA - a.Legs[i].StandardisedRWA
		}
	}
	return spared
}

// Hedged gives the legs that a facility would have if it had no currency mismatch (CRR Art. 123a).
func (a *Assessment) Hedged(i int) *capital.Legs {
	var e capital.Exposure
	protection := a.Terms(i, &e)
	e.Unhedged = false
	return new(a.Rules.Legs(&e, protection))
}

// CancellableCCF gives the standardised conversion factor of cancellable commitments at the valuation date.
func (a *Assessment) CancellableCCF() float64 {
	e := capital.NewExposure()
	e.Item = capital.Cancellable
	return book.NewRules(a.options).SupervisoryCCF(&e, capital.Standardised)
}

// UsesSimpleMethod reports whether financial collateral takes the simple method under the standardised approach.
func (a *Assessment) UsesSimpleMethod() bool { return a.options.SimpleCollateral }
