package adaptive

import (
	"math"
	"testing"

	"creditsheet/internal/approx"
)

func TestSmoothKinkedSteppedAndSteep(t *testing.T) {
	got := Integrate(func(x float64) Four {
		return Four{math.Exp(x), math.Abs(x - 0.3), math.Floor(x + 0.001), math.Sqrt(x)}
	}, 0, 1, 1e-11)
	for i, want := range (Four{math.E - 1, 0.29, 0.001, 2.0 / 3}) {
		if !approx.Equal(got[i], want, 1e-10) {
			t.Errorf("integral %d = %v, want %v", i, got[i], want)
		}
	}
}
