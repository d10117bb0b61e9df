package intensity

import (
	"errors"
	"math"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/calc/curve"
)

// plainTransform steps the Riccati equations of E exp(−weight ∫F − end F(t)), by the midpoint rule.
func plainTransform(f Process, weight, end, years float64) float64 {
	const steps = 2000
	dt := years / steps
	slope := func(b float64) float64 { return weight - f.Speed*b - f.Volatility*f.Volatility*b*b/2 }
	a, b := 0.0, end
	for range steps {
		middle := b + slope(b)*dt/2
		a += f.Speed * f.Mean * middle * dt
		b += slope(middle) * dt
	}
	return math.Exp(-a - b*f.Start)
}

func TestRateLinkedCurvesAgainstTheRiccatiEquations(t *testing.T) {
	riskFree, _ := curve.FromZeroRates([]float64{0.333, 2, 10}, []float64{0.01, 0.03, 0.04})
	rapid.Check(t, func(t *rapid.T) {
		const years, own, lgd = 3, 0.01, 0.6
		f := Process{Start: 0.03, Mean: 0.05, Speed: 0.5, Volatility: rapid.Float64Range(0, 0.3).Draw(t, "volatility")}
		l := RateLinked{Own: Process{Start: own}, Factor: f}
		l.HazardLoading = float64(rapid.IntRange(0, 4).Draw(t, "hazard loading")) / 2
		l.RateLoading = float64(rapid.IntRange(-2, 4).Draw(t, "rate loading")) / 2
		// The independent part of the short rate discounts by this much.
		rest := riskFree.Factor(years) / plainTransform(f, l.RateLoading, 0, years)
		surviving := func(weight, end float64) float64 {
			return rest * math.Exp(-weight*own*years) * plainTransform(f, weight*l.HazardLoading+l.RateLoading, end, years)
		}
		atDefault := own*surviving(1, 0) + l.HazardLoading*(surviving(1, -1e-4)-surviving(1, 1e-4))/2e-4

		survival, errSurvival := l.Survival(4)
		forward, errForward := l.Forward(lgd, 4)
		hazard, errHazard := l.AtDefault(4)
		discount, errDiscount := l.Discount(riskFree, 4)
		if err := errors.Join(errSurvival, errForward, errHazard, errDiscount); err != nil {
			t.Fatal(err)
		}
		rate := (hazard.Cumulative(years+0.001) - hazard.Cumulative(years-0.001)) / 0.002
		for name, pair := range map[string][2]float64{
			"survival":            {survival.Survival(years), math.Exp(-own*years) * plainTransform(f, l.HazardLoading, 0, years)},
			"market value":        {riskFree.Factor(years) * math.Exp(-lgd*forward.Cumulative(years)), surviving(lgd, 0)},
			"payment on survival": {discount.Factor(years) * hazard.Survival(years), surviving(1, 0)},
			"payment at default":  {discount.Factor(years) * hazard.Survival(years) * rate, atDefault},
		} {
			if !(math.Abs(pair[0]-pair[1]) <= 2e-7) {
				t.Fatalf("%s: %v, want %v", name, pair[0], pair[1])
			}
		}
	})
}
