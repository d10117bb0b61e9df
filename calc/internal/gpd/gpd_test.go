package gpd

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"pgregory.net/rapid"

	"creditsheet/calc/internal/fit"
	"creditsheet/calc/internal/stream"
)

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }

func draw(d Distribution, n int, seed uint64) []float64 {
	random := stream.New(seed)
	excesses := make([]float64, n)
	for i := range excesses {
		excesses[i] = d.Exceeded(1 - random.Float64())
	}
	return excesses
}

func TestFitAgreesWithASearchInBothParameters(t *testing.T) {
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		truth := Distribution{Shape: rapid.Float64Range(-0.15, 1.5).Draw(t, "shape"), Scale: math.Pow(10, rapid.Float64Range(-3, 8).Draw(t, "scale"))}
		excesses := draw(truth, 150, rapid.Uint64().Draw(t, "seed"))
		got, err := Fit(excesses)
		if err != nil {
			t.Fatal(err)
		}
		want, err := fit.Minimize(ctx, func(x []float64) float64 {
			trial := Fitted{Tail: Tail{Distribution: Distribution{Shape: x[0], Scale: x[1] * truth.Scale}}, Excesses: excesses}
			return -trial.LogLikelihood()
		}, []fit.Parameter{{Start: 0.5, Low: -1, High: 5}, {Start: 1, Low: 0.01, High: 100}}, fit.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if !near(got.Shape, want.X[0], 1e-4) || !near(got.Scale/truth.Scale, want.X[1], 1e-4) {
			t.Fatalf("%+v, want %v", got.Distribution, want.X)
		}
		shapeError, scaleError, ok := got.StdErrors()
		if got.Shape > -0.3 && (!ok || !near(shapeError/want.StdError(0), 1, 0.01) || !near(scaleError/truth.Scale/want.StdError(1), 1, 0.01)) {
			t.Fatalf("errors %v and %v, want %v and %v", shapeError, scaleError/truth.Scale, want.StdError(0), want.StdError(1))
		}
	})
}

func TestESIsTheMeanOfVaRAtHigherLevels(t *testing.T) {
	for _, shape := range []float64{-0.4, 0, 0.3} {
		tail := Tail{Threshold: 5, Share: 0.1, Distribution: Distribution{Shape: shape, Scale: 2}}
		if got := tail.Share * tail.Survival(tail.VaR(0.99)-5); !near(got, 0.01, 1e-15) {
			t.Errorf("shape %v: VaR at 99%% is exceeded with the probability %v", shape, got)
		}
		want := quad.Fixed(func(s float64) float64 { return math.Exp(-s) * (5 + tail.Exceeded(0.1*math.Exp(-s))) }, 0, 60, 200, nil, 0)
		if got := tail.ES(0.99); !near(got, want, 1e-9) {
			t.Errorf("shape %v: ES %v, want %v", shape, got, want)
		}
	}
	heavy := Tail{Share: 0.1, Distribution: Distribution{Shape: 1, Scale: 1}}
	if !math.IsInf(heavy.ES(0.99), 1) || !heavy.Covers(0.9) || heavy.Covers(0.89) {
		t.Error("a Shape of 1 has a finite ES, or the tail covers the wrong levels")
	}
}

func TestTheThresholdIsTheNextLargestLoss(t *testing.T) {
	losses := draw(Distribution{Shape: 0.2, Scale: 1}, 305, 1)
	got, err := FitLargest(losses, 0.1)
	threshold := slices.Sorted(slices.Values(losses))[305-31]
	want, _ := FitAbove(losses, threshold)
	if err != nil || got.Threshold != threshold || got.Share != 30.0/305 || want.Share != got.Share || !near(got.Shape, want.Shape, 1e-8) {
		t.Errorf("%+v and %v, want %+v", got.Tail, err, want.Tail)
	}
}

func TestDataThatDetermineNoTail(t *testing.T) {
	for want, excesses := range map[error][]float64{
		ErrTooFew:     {1, 2, 3},
		ErrConstant:   slices.Repeat([]float64{2}, 20),
		ErrNotNumbers: slices.Repeat([]float64{1, math.NaN()}, 10),
	} {
		if _, err := Fit(excesses); !errors.Is(err, want) {
			t.Errorf("%v, want %v", err, want)
		}
	}
	for want, excesses := range map[float64][]float64{
		MinShape: slices.Repeat([]float64{9, 9.5, 10}, 5),
		MaxShape: slices.Repeat([]float64{0, 0, 0, 1}, 5),
	} {
		got, err := Fit(excesses)
		if _, _, ok := got.StdErrors(); err != nil || !got.OnBound || got.Shape != want || ok {
			t.Errorf("%+v and %v, want the bound %v", got, err, want)
		}
	}
}

func TestPlots(t *testing.T) {
	if got, want := MeanExcessPlot([]float64{9, 1, 2, 2, 4, 6, 13}, 10), []Point{{1, 5}, {2, 6}}; !slices.Equal(got, want) {
		t.Errorf("mean excesses %v, want %v", got, want)
	}
	uniform := Fitted{Tail: Tail{Threshold: 10, Distribution: Distribution{Shape: -1, Scale: 4}}, Excesses: []float64{3.5, 0.5, 2}}
	for i, want := range []Point{{11, 10.5}, {12, 12}, {13, 13.5}} {
		if got := uniform.QQ(10)[i]; !near(got.X, want.X, 1e-12) || got.Y != want.Y {
			t.Errorf("QQ point %v, want %v", got, want)
		}
	}
	for _, n := range []int{51, 60, 5000} {
		losses := draw(Distribution{Scale: 1}, n, 2)
		points := QQPlot(losses, func(p float64) float64 { return -p }, 50)
		if len(slices.Compact(points)) != 50 || points[0].Y != slices.Min(losses) || points[49].Y != slices.Max(losses) {
			t.Errorf("%d losses are thinned to %v", n, points)
		}
	}
}
