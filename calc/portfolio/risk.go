package portfolio

import "creditsheet/calc"

// Estimate is a figure with its standard error, which is 0 if it is not simulated.
type Estimate = calc.Estimate

// Risk is the measures of a loss distribution.
type Risk struct {
	EL, SD Estimate
	Tails  []Tail // one for each level
}

// Tail is the measures at one confidence level. VaR is the smallest loss that is
// exceeded with a probability of at most 1 - Level. ES is the mean of the worst
// 1 - Level of outcomes, with the right share of any atom at VaR. Capital is VaR
// less EL.
type Tail struct {
	Level            float64
	VaR, ES, Capital Estimate
}

// analyticRisk makes the Risk of a model that needs no simulation.
func analyticRisk(el, sd float64, levels []float64, tail func(level float64) (valueAtRisk, shortfall float64)) Risk {
	r := Risk{EL: Estimate{Value: el}, SD: Estimate{Value: sd}}
	for _, level := range levels {
		v, es := tail(level)
		r.Tails = append(r.Tails, Tail{Level: level, VaR: Estimate{Value: v}, ES: Estimate{Value: es}, Capital: Estimate{Value: v - el}})
	}
	return r
}
