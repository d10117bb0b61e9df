package pool

import (
	"context"
	"errors"
	"math"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/calc/internal/cir"
	"creditsheet/calc/internal/draws"
	"creditsheet/calc/internal/stream"
)

func course(t rapid.TB, c Contagion, years float64, paths int) *Course {
	t.Helper()
	course, err := c.Simulate(context.Background(), years, 4, Options{Paths: paths, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return course
}

func TestWithoutFeedbackItIsTheCIRBond(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(name string, most float64) float64 {
			return most * float64(rapid.IntRange(0, 100).Draw(t, name)) / 100
		}
		c, years := Contagion{Start: draw("start", 3), Mean: draw("mean", 1), Speed: draw("speed", 10), Volatility: draw("volatility", 2)}, 0.1+draw("years", 5)
		want := 1 - cir.Process{Mean: c.Mean, Speed: c.Speed, Volatility: c.Volatility}.Laplace(c.Start, 1, years)
		near(t, "defaulted fraction", course(t, c, years, 1).Path(0)[3], want, 2e-8)
	})
}

// With feedback alone, D' = (Start + Feedback D) (1 - D), a logistic equation.
func TestFeedbackAloneIsLogistic(t *testing.T) {
	for _, c := range []Contagion{{Start: 0.02, Feedback: 0.5}, {Start: 0.001, Feedback: 4}, {Start: 1e-9, Feedback: 10}} {
		e := math.Exp((c.Start + c.Feedback) * 2)
		near(t, "defaulted fraction", course(t, c, 2, 1).Path(0)[3], c.Start*(e-1)/(c.Start*e+c.Feedback), 1e-6)
	}
}

func TestBothMethodsAgreeOnAPath(t *testing.T) {
	c := Contagion{Start: 0.2, Mean: 0.2, Speed: 4, Volatility: 0.9, Feedback: 2, Loading: 2, FactorSpeed: 2, FactorVolatility: 0.5}
	s, random := c.solver(1, 50), stream.New(1)
	kicks, got, want := make([]float64, 50), make([]float64, 50), make([]float64, 50)
	for range 20 {
		for k := range kicks {
			kicks[k] = random.NormFloat64()
		}
		if c.toKicks(kicks, s.dt); !s.solve(kicks, got) {
			t.Fatal("the moment system failed its checks")
		}
		s.byIntegral(want)
		near(t, "defaulted fraction", got[49], want[49], 2e-5)
	}
}

func TestFallbackAgainstNamesDrawnOneByOne(t *testing.T) {
	c := Contagion{Start: 0.05, Mean: 0.05, Speed: 0.3, Volatility: 0.5, Feedback: 0.5, Loading: 4, FactorSpeed: 2, FactorVolatility: 0.5}
	const steps, names, years = 400, 4000, 4.0
	s, random := c.solver(years, steps), stream.New(3)
	kicks, got := make([]float64, steps), make([]float64, steps)
	for k := range kicks {
		kicks[k] = 0.04 + 0.05*math.Sin(float64(k)/10) // a factor that keeps raising the intensities
	}
	if s.solve(kicks, got) {
		t.Fatal("the moment system passed its checks")
	}
	var intensity, exposure [names]float64
	for i := range intensity {
		intensity[i] = c.Start
	}
	var defaulted draws.Tally
	process, push := cir.Process{Mean: c.Mean, Speed: c.Speed, Volatility: c.Volatility}, 0.0
	for k := range steps / 4 {
		before := defaulted.Mean().Value
		defaulted = draws.Tally{}
		for i, from := range intensity {
			intensity[i] = process.Step(random, from+push, s.dt) * math.Exp(kicks[k])
			exposure[i] += (from + push + intensity[i]) / 2 * s.dt
			defaulted.Add(-math.Expm1(-exposure[i]))
		}
		push = c.Feedback * (defaulted.Mean().Value - before)
	}
	near(t, "defaulted fraction", got[steps/4-1], defaulted.Mean().Value, 4*defaulted.Mean().StdError)
}

func TestTooFast(t *testing.T) {
	if _, err := (Contagion{Start: 0.1, Speed: 1e4}).Steps(30, 4); !errors.Is(err, ErrTooFast) {
		t.Error(err)
	}
}
