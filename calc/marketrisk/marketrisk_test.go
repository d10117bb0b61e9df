package marketrisk

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"creditsheet/calc"
	"creditsheet/calc/internal/measure"
)

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }

func simulate(seed uint64, days int, alpha, beta float64) []float64 {
	random := rand.New(rand.NewPCG(seed, 1))
	series := make([]float64, days)
	variance := 1.0
	for t := range series {
		series[t] = math.Sqrt(variance) * random.NormFloat64()
		variance = 1 - alpha - beta + alpha*series[t]*series[t] + beta*variance
	}
	return series
}

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	for _, point := range [][]float64{{0.1, 0.07, 0.9, 0.2}, {-0.2, 0.1, 0.85, 0.15, 0.21}} {
		l := garchLikelihood{series: simulate(1, 200, 0.1, 0.8), student: len(point) > atInverseDegrees}
		gradient, hessian := l.derivatives(point)
		central := &fd.Settings{Formula: fd.Central, Step: 1e-6}
		for i, want := range fd.Gradient(nil, l.value, point, central) {
			if !near(gradient[i], want, 1e-5) {
				t.Errorf("slope %d of %v is %v, want %v", i, point, gradient[i], want)
			}
			slope := func(at []float64) float64 {
				slopes, _ := l.derivatives(at)
				return slopes[i]
			}
			for j, want := range fd.Gradient(nil, slope, point, central) {
				if !near(hessian.At(i, j), want, 1e-4) {
					t.Errorf("curvature %d, %d of %v is %v, want %v", i, j, point, hessian.At(i, j), want)
				}
			}
		}
	}
}

// Table 16.1 of McNeil, Frey and Embrechts, with its last row corrected.
func TestTailIndex(t *testing.T) {
	for _, c := range []struct {
		alpha, beta float64
		want        map[float64]float64 // by degrees of freedom
	}{
		{0.2, 0.75, map[float64]float64{0: 4.36, 8: 3.54, 4: 2.74}},
		{0.1, 0.85, map[float64]float64{0: 9.07, 8: 5.84, 4: 3.41}},
		{0.05, 0.9, map[float64]float64{0: 21.09, 8: 7.85, 4: 3.83}},
		{0.05, 0.95, map[float64]float64{0: 2, 8: 2, 4: 2}},
	} {
		for nu, want := range c.want {
			g := GARCH{Alpha: calc.Estimate{Value: c.alpha}, Beta: calc.Estimate{Value: c.beta}, DegreesOfFreedom: calc.Estimate{Value: nu}}
			if got := g.TailIndex(); !near(got, want, 0.005) {
				t.Errorf("%v, %v and %v degrees of freedom give %v, want %v", c.alpha, c.beta, nu, got, want)
			}
		}
	}
}

func TestAFitIsAtLeastAsLikelyAsTheTrueModel(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		alpha := rapid.SampledFrom([]float64{0, 0.03, 0.1, 0.3}).Draw(rt, "alpha")
		beta := rapid.Float64Range(0, 0.99-alpha).Draw(rt, "beta")
		scale := math.Pow(10, float64(rapid.IntRange(-6, 9).Draw(rt, "digits")))
		series := simulate(rapid.Uint64().Draw(rt, "seed"), 200, alpha, beta)
		floats.Scale(scale, series)
		fitted, err := FitGARCH(t.Context(), series, false)
		if err != nil {
			rt.Fatal(err)
		}
		logLikelihood := func(g GARCH) (sum float64) {
			for t, volatility := range g.Volatilities(series) {
				z := (series[t] - g.Mu.Value) / volatility
				sum -= (math.Log(2*math.Pi)+z*z)/2 + math.Log(volatility)
			}
			return sum
		}
		truth := GARCH{Omega: calc.Estimate{Value: scale * scale * (1 - alpha - beta)}, Alpha: calc.Estimate{Value: alpha}, Beta: calc.Estimate{Value: beta}}
		if !near(fitted.LogLikelihood, logLikelihood(fitted), 1e-7) || fitted.LogLikelihood < logLikelihood(truth) {
			rt.Fatalf("%+v has a plain log-likelihood of %v, and the true model %v", fitted, logLikelihood(fitted), logLikelihood(truth))
		}
	})
}

func TestShortfallWeightsGiveTheShortfall(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		losses := rapid.SliceOfN(rapid.SampledFrom([]float64{-3, 0, 1, 2.5, 7, 40}), 1, 60).Draw(t, "losses")
		level := rapid.SampledFrom([]float64{0.5, 0.8, 0.9, 0.975}).Draw(t, "level")
		weights := ShortfallWeights(losses, level)
		_, want := measure.OfSample(losses, level)
		if !near(floats.Dot(weights, losses), want, 1e-9) || !near(floats.Sum(weights), 1, 1e-12) || floats.Min(weights) < -1e-12 {
			t.Fatalf("the weights %v do not give %v", weights, want)
		}
	})
}

// A backtest must not look ahead: the forecast for its first day is that of the history cut off there.
func TestABacktestKnowsOnlyThePast(t *testing.T) {
	const days, tested = 420, 20
	first, second := simulate(2, days, 0.15, 0.8), simulate(3, days, 0.15, 0.8)
	floats.AddScaled(second, 0.5, first)
	first[days-5] = 9
	loss := func(x []float64) (float64, error) { return x[0] + 2*x[1] + 0.05*x[0]*x[1], nil }
	o := Options{Levels: []float64{0.99}, Window: 350, EWMAWeight: 0.04, TailShare: 0.1, RefitDays: 25}
	for m := range SelfExciting + 1 {
		o.Methods = append(o.Methods, m)
	}
	cut, err := Measure(t.Context(), Book{daysOf([][]float64{first, second}, 0, days-tested), loss}, o)
	if err != nil {
		t.Fatal(err)
	}
	o.BacktestDays = tested
	whole, err := Measure(t.Context(), Book{[][]float64{first, second}, loss}, o)
	if err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(whole.Backtest[0], cut.Forecasts) {
		t.Errorf("the backtest starts with %v, want %v", whole.Backtest[0], cut.Forecasts)
	}
}
