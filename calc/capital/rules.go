// Package capital works out regulatory capital for credit risk: the IRB formula,
// slotting and standardised weights, under five regimes.
//
// The regimes differ only in their tables of parameters (the files table_*.go),
// each with its article and the years in which it applies.
package capital

import (
	"fmt"
	"math"
	"slices"
)

// Options chooses the rules.
type Options struct {
	Regime Regime

	// Year gives the reporting year. It is called only if a dated parameter bears
	// on a result. If it is nil, all phase-ins are complete.
	Year func() int

	// ExchangeRate gives the units of the exposures' currency to one of
	// Regime.Currency. It is called only if a threshold bears on a result. If it is
	// nil, the rate is 1.
	ExchangeRate func() float64

	// SimpleCollateral takes the simple method for financial collateral under the
	// standardised approach, in place of the comprehensive one (CRR Art. 222).
	SimpleCollateral bool

	// Overrides replaces the values of parameters, by name.
	Overrides map[string]float64
}

// Rules is a regime's table at one date, applied to one book. It notes which
// parameters are used, so it is for one goroutine.
type Rules struct {
	options Options
	inForce []setting // by the parameter's index
	finals  []float64 // likewise
	rate    float64   // 0 until it is needed

	surveyed
	workspace workspace
}

type setting struct {
	step
	used bool
}

// New gives the rules. It fails for an unknown regime or override.
func New(o Options) (*Rules, error) {
	if o.Regime >= regimeCount {
		return nil, fmt.Errorf("there is no regime %d", o.Regime)
	}
	for name, value := range o.Overrides {
		if !slices.ContainsFunc(parameters, func(p *parameter) bool { return p.name == name }) || !(value >= 0) || math.IsInf(value, 1) {
			return nil, fmt.Errorf("there is no parameter %q that can be %v", name, value)
		}
	}
	r := &Rules{options: o, inForce: make([]setting, len(parameters))}
	for _, p := range parameters {
		value, ok := o.Overrides[p.name]
		steps := p.steps[o.Regime]
		if !ok {
			value = steps[len(steps)-1].value
		}
		r.finals = append(r.finals, value)
	}
	return r, nil
}

// Regime gives the regime.
func (r *Rules) Regime() Regime { return r.options.Regime }

// get gives a parameter's value, and notes that it was used. Ask only where the
// answer matters: Used must not list a rule that had no bearing.
func (r *Rules) get(p *parameter) float64 {
	if !r.inForce[p.index].used {
		r.use(p)
	}
	return r.inForce[p.index].value
}

// use notes that a parameter bore on a result.
func (r *Rules) use(p *parameter) { r.inForce[p.index] = setting{r.resolve(p), true} }

func (r *Rules) is(p *parameter) bool { return r.get(p) != 0 }

func (r *Rules) resolve(p *parameter) step {
	if value, ok := r.options.Overrides[p.name]; ok {
		return step{value: value}
	}
	steps := p.steps[r.options.Regime]
	if len(steps) > 1 && r.options.Year != nil {
		for year := r.options.Year(); len(steps) > 1 && steps[len(steps)-1].from > year; {
			steps = steps[:len(steps)-1]
		}
	}
	return steps[len(steps)-1]
}

// final gives a parameter's value after any phase-in, without noting a use.
func (r *Rules) final(p *parameter) float64 { return r.finals[p.index] }

// Used lists the parameters that the calculations so far have drawn on.
func (r *Rules) Used() []Parameter {
	var used []Parameter
	for i, s := range r.inForce {
		if s.used {
			line := parameters[i].line(r.options.Regime, s.step)
			_, line.Overridden = r.options.Overrides[line.Name]
			used = append(used, line)
		}
	}
	return used
}

// inRegimeCurrency converts an amount for comparison with a threshold.
func (r *Rules) inRegimeCurrency(amount float64) float64 {
	if !given(amount) || r.options.ExchangeRate == nil {
		return amount
	}
	if r.rate == 0 {
		r.rate = r.options.ExchangeRate()
	}
	return amount / r.rate
}

// slack keeps a ratio that lies on a threshold from missing it by a rounding error.
const slack = 1e-12
