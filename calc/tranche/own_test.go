package tranche

import (
	"math"
	"slices"
	"testing"

	"creditsheet/calc/internal/normal"
)

func withCorrelations(m Market, correlations ...float64) Market {
	m.Names = slices.Clone(m.Names)
	for i := range correlations {
		m.Names[i].Correlation = &correlations[i]
	}
	return m
}

func TestEqualOwnCorrelationsAreTheModels(t *testing.T) {
	market := unequalNames()
	market.Schedule = EqualPeriods(2, 1)
	own := withCorrelations(market, 0.4, 0.4, 0.4, 0.4, 0.4)
	contract := Contract{Attach: 0.1, Detach: 0.3}
	o := Options{Scenarios: 400, Sensitivities: true}
	for _, model := range []Model{{}, {Method: Simulation}, {Dependence: DoubleNIG, Alpha: 0.6, Beta: -0.2}, {Dependence: FirstPassage, Method: Simulation}} {
		model.Correlation = 0.05
		got := price(t, own, model, o, contract)[0]
		model.Correlation = 0.4
		want := price(t, market, model, o, contract)[0]
		near(t, "value", got.Value.Value, want.Value.Value, 1e-12)
		near(t, "correlation 01", got.Correlation01.Value, want.Correlation01.Value, 1e-12)
	}
}

func TestOwnCorrelationsBySimulationAndInPairs(t *testing.T) {
	market := withCorrelations(unequalNames(), 0.8, 0.1, 0.6)
	market.Schedule = EqualPeriods(3, 1)
	second := Contract{Kind: Basket, First: 2, Last: 2}
	for _, model := range []Model{{Correlation: 0.3}, {Dependence: DoubleNIG, Correlation: 0.3, Alpha: 0.6, Beta: -0.4}} {
		exact := price(t, market, model, Options{}, second)[0].Protection
		model.Method = Simulation
		simulated := price(t, market, model, Options{Scenarios: 30_000}, second)[0].Protection
		near(t, "simulated protection", simulated.Value, exact.Value, 4*simulated.StdError)
	}
	pair, err := JointDefault(t.Context(), market.Names[0], market.Names[4], 3, Model{Correlation: 0.3}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "joint PD", pair.Joint.Value, normal.Bivariate(normal.Quantile(pair.PDs[0]), normal.Quantile(pair.PDs[1]), math.Sqrt(0.8*0.3)), 1e-9)
}

func TestDoubleNIGTendsToGaussian(t *testing.T) {
	market := unequalNames()
	contract := Contract{Attach: 0.1, Detach: 0.3}
	want := price(t, market, Model{Correlation: 0.3}, Options{}, contract)[0].Value.Value
	near(t, "value", price(t, market, Model{Dependence: DoubleNIG, Correlation: 0.3, Alpha: 300}, Options{}, contract)[0].Value.Value, want, 1e-6)
	if Check(market, Model{Dependence: DoubleNIG, Alpha: 1, Beta: -1}) == nil || Check(withCorrelations(market, 1.5), Model{}) == nil {
		t.Error("a parameter out of range gives no error")
	}
}
