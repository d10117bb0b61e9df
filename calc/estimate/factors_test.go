package estimate

import (
	"errors"
	"math"
	"testing"

	"creditsheet/calc/internal/stream"
)

// twoSectors draws names with an R-squared of 0.3 on factors with a correlation of 0.6.
func twoSectors(names, dates int) []Series {
	random, series := stream.New(3), make([]Series, 2*names)
	for i := range series {
		series[i].Weights = []float64{float64(1 - i%2), float64(i % 2)}
	}
	for range dates {
		first := random.NormFloat64()
		factors := []float64{first, 0.6*first + 0.8*random.NormFloat64()}
		for i := range series {
			series[i].Returns = append(series[i].Returns, 0.01+float64(i+1)*(math.Sqrt(0.3)*factors[i%2]+math.Sqrt(0.7)*random.NormFloat64()))
		}
	}
	return series
}

func TestFactorsComeBackWithTheKnownBias(t *testing.T) {
	f, err := FitFactors(t.Context(), twoSectors(10, 5000))
	if err != nil || f.Collinear || f.Dates != 5000 {
		t.Fatal(f.Dates, err)
	}
	const share = 0.3 + 0.7/10 // the variance of a mean of ten
	near(t, "correlation", f.Correlation[0][1].Value, 0.6*0.3/share, 4*f.Correlation[0][1].StdError)
	for _, l := range f.Loadings {
		near(t, "R-squared", l.RSquared.Value, share, 4*l.RSquared.StdError)
	}
}

func TestGapsAndCollinearWeights(t *testing.T) {
	series := twoSectors(2, 50)
	series[0].Returns[3] = math.NaN()
	series[0].Returns[7], series[2].Returns[7] = math.NaN(), math.NaN()
	f, err := FitFactors(t.Context(), series)
	if err != nil || f.Dates != 49 || f.Loadings[0].Dates != 48 || !math.IsNaN(f.values[1][7]) {
		t.Fatalf("%+v, %v", f, err)
	}
	for i := range series {
		series[i].Weights = append(series[i].Weights, 1) // a country that all are in
	}
	if f, err = FitFactors(t.Context(), series); err != nil || !f.Collinear || f.Dates != 49 {
		t.Fatalf("%+v, %v", f, err)
	}
	clear(series[1].Returns)
	if _, err := FitFactors(t.Context(), series); !errors.Is(err, SeriesError{1}) {
		t.Errorf("a flat series: %v", err)
	}
}
