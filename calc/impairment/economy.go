package impairment

import (
	"errors"
	"math"
	"slices"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/valid"
)

// Economy is the scenarios over which ECL is weighted (IFRS 9, 5.5.17). With no weight on any, ECL is that of the long run.
type Economy struct {
	Scenarios      []Scenario
	Correlation    float64 // of an obligor's assets with the cycle, from 0 to below 1
	ReversionYears float64 // in which a scenario fades into the long run after its last year
}

// Scenario is one path of the economy, from the year that starts today.
type Scenario struct {
	Name   string
	Weight float64 // the weights add up to 1, or are all 0
	Years  []Year
}

// Year is one year of a scenario. A Factor and an Explained of 0 are the long run.
type Year struct {
	Factor    float64 // in standard deviations
	Explained float64 // the share of the factor's variance that is known, from 0 to 1
	Index     float64 // of the value of collateral at the end of the year, where today is 1
}

// Scaled gives the scenario with its factors multiplied by k, and its index raised to the power k.
func (s Scenario) Scaled(k float64) Scenario {
	s.Years = slices.Clone(s.Years)
	for y := range s.Years {
		s.Years[y].Factor *= k
		s.Years[y].Index = math.Pow(s.Years[y].Index, k)
	}
	return s
}

// Path gives a scenario's years and then those of its reversion. The kth year after the last has
// a times its Factor and a² times its Explained, with a = 1 - k / (ReversionYears + 1). The index stays flat.
func (e Economy) Path(s Scenario) []Year {
	path := slices.Clone(s.Years)
	for k := 1.0; len(s.Years) > 0 && k < min(e.ReversionYears, MaxYears)+1; k++ {
		last := s.Years[len(s.Years)-1]
		a := 1 - k/(e.ReversionYears+1)
		path = append(path, Year{Factor: a * last.Factor, Explained: a * a * last.Explained, Index: last.Index})
	}
	return path
}

// Shift gives a long-run probability of default, or of a downgrade, in a year with the factor z and the explained share s:
//
//	N((G(p) + sqrt(r) z) / sqrt(1 - r s))
//
// r is the Correlation. At s = 1 this is the conditional PD of Belkin, Suchower and Forest (1998), whose factor has the other sign.
func (e Economy) Shift(p float64, y Year) float64 {
	if p <= 0 || p >= 1 || y.Factor == 0 && y.Explained == 0 {
		return p
	}
	return normal.CDF((normal.Quantile(p) + math.Sqrt(e.Correlation)*y.Factor) / math.Sqrt(1-e.Correlation*y.Explained))
}

func (e Economy) check() error {
	if !(e.Correlation >= 0 && e.Correlation < 1 && e.ReversionYears >= 0 && e.ReversionYears <= MaxYears) {
		return errors.New("the cycle correlation or the years of reversion are out of range")
	}
	total := 0.0
	for _, s := range e.Scenarios {
		if err := s.check(); err != nil {
			return err
		}
		total += s.Weight
	}
	if total != 0 && math.Abs(total-1) > 1e-9 {
		return errors.New("the weights of the scenarios do not add up to 1")
	}
	return nil
}

func (s Scenario) check() error {
	isInvalid := func(y Year) bool {
		return !valid.Finite(y.Factor) || !valid.Fraction(y.Explained) || !valid.NonNegative(y.Index)
	}
	if !valid.Fraction(s.Weight) || slices.ContainsFunc(s.Years, isInvalid) {
		return errors.New("a weight, a factor, an explained share or an index of a scenario is out of range")
	}
	return nil
}
