package cir

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"creditsheet/calc/internal/stream"
)

// riccati solves the equations of alpha and beta by Runge-Kutta.
func riccati(p Process, w, t float64) (alpha, beta float64) {
	const steps = 2000
	h := t / steps
	db := func(b float64) float64 { return -w - p.Speed*b + p.Volatility*p.Volatility*b*b/2 }
	da := func(b float64) float64 { return p.Speed*p.Mean*b + p.JumpRate*(1/(1-p.JumpMean*b)-1) }
	for range steps {
		b2 := beta + h/2*db(beta)
		b3 := beta + h/2*db(b2)
		b4 := beta + h*db(b3)
		alpha += h / 6 * (da(beta) + 2*da(b2) + 2*da(b3) + da(b4))
		beta += h / 6 * (db(beta) + 2*db(b2) + 2*db(b3) + db(b4))
	}
	return alpha, beta
}

func TestAffineSolvesItsEquations(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(name string, most float64) float64 { return rapid.Float64Range(0, most).Draw(t, name) }
		p := Process{draw("mean", 0.5), draw("speed", 3), draw("volatility", 1), draw("rate", 2), draw("jump", 0.5)}
		w := draw("weight", 2)
		years := draw("years", 10)
		alpha, beta := p.Affine(w, years)
		if a, b := riccati(p, w, years); !(math.Abs(alpha-a) < 1e-8 && math.Abs(beta-b) < 1e-8) {
			t.Fatalf("got %v and %v, want %v and %v", alpha, beta, a, b)
		}
	})
}

func TestLongTimesDoNotOverflow(t *testing.T) {
	if got := (Process{Mean: 0.02, Speed: 50}).Laplace(0.02, 1, 100); !(math.Abs(got-math.Exp(-2)) < 1e-14) {
		t.Errorf("got %v, want exp(-2)", got)
	}
}

func TestStepHasTheExactMoments(t *testing.T) {
	const x, dt, n = 0.05, 0.7, 40000
	for _, p := range []Process{
		{0.02, 0.6, 0.14, 0, 0}, {0.02, 0.6, 0.5, 0, 0}, {0, 0.6, 0.3, 0, 0}, {0.02, 0.6, 1e-8, 0, 0}, {0.02, 0.6, 0.14, 2, 0.1},
	} {
		rng := stream.New(1)
		e := math.Exp(-p.Speed * dt)
		level := p.Mean + p.JumpRate*p.JumpMean/p.Speed
		mean := level + (x-level)*e
		variance := p.Volatility*p.Volatility/p.Speed*(x*e*(1-e)+level*(1-e)*(1-e)/2) + p.JumpRate*p.JumpMean*p.JumpMean*(1-e*e)/p.Speed
		draws := make([]float64, n)
		squares := make([]float64, n)
		for i := range draws {
			draws[i] = p.Step(rng, x, dt)
			squares[i] = (draws[i] - mean) * (draws[i] - mean)
		}
		for want, sample := range map[float64][]float64{mean: draws, variance: squares} {
			if got, sd := stat.MeanStdDev(sample, nil); !(math.Abs(got-want) < 4*sd/math.Sqrt(n)) {
				t.Errorf("%+v: a moment is %v, want %v", p, got, want)
			}
		}
	}
}
