package draws

import (
	"math"
	"testing"

	"creditsheet/calc"
	"creditsheet/calc/internal/stream"
	"creditsheet/internal/approx"
)

// Over many samples of an exponential distribution, each statistic must centre on its
// true value and scatter as its standard error says.
func TestStandardErrorsMatchTheScatter(t *testing.T) {
	const samples, size = 120, 1500
	for name, c := range map[string]struct {
		of   func(*Sample) Statistic
		want float64
	}{
		"mean":      {(*Sample).Mean, 1},
		"sd":        {(*Sample).SD, 1},
		"skewness":  {(*Sample).Skewness, 2},
		"quantile":  {func(s *Sample) Statistic { return s.Quantile(0.9) }, math.Ln10},
		"shortfall": {func(s *Sample) Statistic { return s.Shortfall(0.9) }, math.Ln10 + 1},
		"ratio":     {func(s *Sample) Statistic { return s.Shortfall(0.9).Over(s.Mean()) }, math.Ln10 + 1},
	} {
		var values, claimed Tally
		random := stream.New(1)
		for i := range samples {
			x := make([]float64, size)
			for j := range x {
				x[j] = random.ExpFloat64()
			}
			e := c.of(Replicated(x, []int{size, 20}[i%2])).Estimate()
			values.Add(e.Value)
			claimed.Add(e.StdError)
		}
		got := values.Mean()
		if ratio := claimed.Mean().Value / (got.StdError * math.Sqrt(samples)); !approx.Equal(got.Value, c.want, 4*got.StdError) || !approx.Equal(ratio, 1, 0.2) {
			t.Errorf("%s = %v, want %v; its standard error is %.2f of the scatter", name, got, c.want, ratio)
		}
	}
}

func TestTies(t *testing.T) {
	s := Independent([]float64{0, 0, 0, 5, 0, 0, 0, 0, 0, 0})
	if q, es := s.Quantile(0.9).Value, s.Shortfall(0.8).Value; q != 0 || !approx.Equal(es, 2.5, 1e-12) {
		t.Errorf("quantile %v and shortfall %v, want 0 and 2.5", q, es)
	}
	if e := Independent([]float64{0.1, 0.1, 0.1}).Skewness().Estimate(); e != (calc.Estimate{}) {
		t.Errorf("equal values have a skewness of %v", e)
	}
}
