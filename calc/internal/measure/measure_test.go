package measure

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/internal/approx"
)

func TestRoundingDoesNotDecideATie(t *testing.T) {
	losses := make([]float64, 1000)
	for i := range losses {
		losses[i] = float64(i*7%1000 + 1)
	}
	// 1000 × (1 − 0.9) is a little under 100 in floating point.
	for level, want := range map[float64][2]float64{0.9: {900, 950.5}, 0.99: {990, 995.5}, 0.9975: {998, 999.2}, 0.9999: {1000, 1000}} {
		valueAtRisk, shortfall := OfSample(losses, level)
		if valueAtRisk != want[0] || !approx.Equal(shortfall, want[1], 1e-9) {
			t.Errorf("at %v: VaR %v and ES %v, want %v", level, valueAtRisk, shortfall, want)
		}
	}
}

func TestESIsTheMeanOfTheWorstQuantiles(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var losses []float64
		for _, loss := range rapid.SliceOfN(rapid.IntRange(-5, 20), 1, 60).Draw(t, "losses") {
			losses = append(losses, float64(loss))
		}
		percent := rapid.IntRange(1, 99).Draw(t, "percent")
		level := float64(percent) / 100
		n := len(losses)

		// With 100 copies of each loss, the tail is a whole number of outcomes.
		copies := slices.Sorted(slices.Values(slices.Repeat(losses, 100)))
		wantVaR := copies[n*percent-1]
		wantES := 0.0
		for _, loss := range copies[n*percent:] {
			wantES += loss / float64(n*(100-percent))
		}

		valueAtRisk, shortfall := OfSample(losses, level)
		if valueAtRisk != wantVaR || !approx.Equal(shortfall, wantES, 1e-9) {
			t.Fatalf("VaR %v and ES %v, want %v and %v", valueAtRisk, shortfall, wantVaR, wantES)
		}
		located := Locate(n, func(int) float64 { return 1 / float64(n) }, 0, TailWeight(1-level, 1))
		searched := Locator(n, func(int) float64 { return 1 })(TailWeight(1-level, float64(n)))
		if located != Rank(n, level) || searched != located {
			t.Fatalf("equal weights give the index %d, and Rank %d", located, Rank(n, level))
		}
	})
}
