package curve

import (
	"math"
	"testing"

	"creditsheet/internal/approx"
)

func TestDiscountIsLogLinearAndKeepsItsLastForward(t *testing.T) {
	d, err := FromZeroRates([]float64{1, 3}, []float64{-0.01, 0.02})
	if err != nil {
		t.Fatal(err)
	}
	for at, want := range map[float64]float64{0: 0, 0.5: -0.005, 1: -0.01, 2: 0.025, 3: 0.06, 5: 0.13} {
		if got := -math.Log(d.Factor(at)); !approx.Equal(got, want, 1e-15) {
			t.Errorf("-ln P(%g) = %g, want %g", at, got, want)
		}
	}
	if rate, until := d.Forward(1); !approx.Equal(rate, 0.035, 1e-15) || !math.IsInf(until, 1) {
		t.Errorf("Forward(1) = %g until %g", rate, until)
	}
}

func TestTinyPDKeepsItsDigits(t *testing.T) {
	if got := FlatHazard(1e-18).PD(2); got != 2e-18 {
		t.Errorf("got %g", got)
	}
}

func TestBadNodesAreRefused(t *testing.T) {
	for name, c := range map[string][2][]float64{
		"none": {nil, nil}, "unequal": {{1, 2}, {0.1}}, "repeated": {{1, 1}, {0.1, 0.1}},
		"zero time": {{0}, {0.1}}, "NaN": {{1}, {math.NaN()}}, "negative": {{1}, {-0.1}},
	} {
		if _, err := FromHazardRates(c[0], c[1]); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}
