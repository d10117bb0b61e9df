package capital

import (
	"fmt"
	"slices"
)

// Regime is a body of capital rules.
type Regime uint8

// The regimes.
const (
	BaselII  Regime = iota // the framework of 2006
	CRR                    // the EU to 2024, and the UK to 2026
	BaselIII               // the final reforms
	CRR3                   // the EU from 2025
	UK31                   // PRA PS1/26, from 2027
	regimeCount
)

// Regimes lists the regimes.
func Regimes() []Regime { return []Regime{BaselII, CRR, BaselIII, CRR3, UK31} }

// String gives the regime's usual name.
func (r Regime) String() string {
	if r >= regimeCount {
		return fmt.Sprintf("Regime(%d)", uint8(r))
	}
	return [...]string{"Basel II", "CRR", "Basel III", "CRR3", "UK 3.1"}[r]
}

// Currency gives the currency in which the regime states its thresholds.
func (r Regime) Currency() string {
	if r == UK31 {
		return "GBP"
	}
	return "EUR"
}

// Unit says what a parameter's value is.
type Unit uint8

// The units.
const (
	Rate   Unit = iota // a fraction
	Number             // a factor, a time or an amount, as its name says
	Switch             // 1 for yes, 0 for no
)

// Parameter is a line of a regime's table.
type Parameter struct {
	Name        string
	Unit        Unit
	Value       float64
	From        int // the year from which Value applies; 0 if it always has
	Article     string
	Unconfirmed bool // the value was not checked against the legal text
	Overridden  bool // Options.Overrides gave it

	// Help is set where the value is the user's to choose: for an option that the
	// regime leaves open, for a reading of its text, and for values that may be replaced.
	Help string
}

// Parameters lists a regime's whole table, with a line for each step of a phase-in.
// An unknown regime has none.
func Parameters(regime Regime) []Parameter {
	if regime >= regimeCount {
		return nil
	}
	var all []Parameter
	for _, p := range parameters {
		for _, s := range p.steps[regime] {
			all = append(all, p.line(regime, s))
		}
	}
	return all
}

// parameter is one rule's value under each regime.
type parameter struct {
	index       int
	name, help  string
	unit        Unit
	cite        cite
	steps       [regimeCount][]step // by rising year
	unconfirmed [regimeCount]bool
}

type step struct {
	from  int
	value float64
}

// cite gives the paragraph of Basel II, the article of the CRR, the paragraph of
// the consolidated Basel framework and the article of the UK's PS1/26.
type cite struct{ basel2, crr, basel3, uk string }

// parameters is every rule, in the order of its definition. It is fixed once the package has loaded.
var parameters []*parameter

// define adds a rule with one value for all regimes; or two, for those before
// and after the final Basel III reforms; or one for each regime.
func define(name string, unit Unit, c cite, values ...float64) *parameter {
	switch len(values) {
	case 1:
		values = slices.Repeat(values, int(regimeCount))
	case 2:
		values = []float64{values[0], values[0], values[1], values[1], values[1]}
	}
	p := &parameter{index: len(parameters), name: name, unit: unit, cite: c}
	for regime := range regimeCount {
		p.steps[regime] = []step{{value: values[regime]}}
	}
	parameters = append(parameters, p)
	return p
}

// series defines a rate for each label, the same in all regimes. name has a %s for the label.
func series(name string, c cite, labels []string, values ...float64) []*parameter {
	all := make([]*parameter, len(labels))
	for i, label := range labels {
		all[i] = define(fmt.Sprintf(name, label), Rate, c, values[i])
	}
	return all
}

// phased gives a regime dated values. Before the first year, the first applies.
func (p *parameter) phased(regime Regime, steps ...step) *parameter {
	p.steps[regime] = steps
	return p
}

// option leaves the value to the user.
func (p *parameter) option(help string) *parameter {
	p.help = help
	return p
}

// unconfirmedIn marks values that were not checked against the legal text. They are the user's to change.
func (p *parameter) unconfirmedIn(regimes ...Regime) *parameter {
	for _, regime := range regimes {
		p.unconfirmed[regime] = true
	}
	return p.adjustable()
}

// adjustable lets the user replace a value that the regime prescribes.
func (p *parameter) adjustable() *parameter {
	if p.help == "" {
		p.help = "Replaces the regime's value."
	}
	return p
}

func (p *parameter) line(regime Regime, s step) Parameter {
	article := [...]string{p.cite.basel2, p.cite.crr, p.cite.basel3, p.cite.crr, p.cite.uk}[regime]
	switch {
	case article == "":
		article = "no such rule"
	case regime == UK31:
		article = "PS1/26 " + article
	}
	return Parameter{Name: p.name, Unit: p.unit, Value: s.value, From: s.from, Article: article, Unconfirmed: p.unconfirmed[regime], Help: p.help}
}
