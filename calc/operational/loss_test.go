package operational

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"creditsheet/calc/internal/root"
	"creditsheet/calc/internal/stream"
)

func within(got, want, share float64) bool { return math.Abs(got-want) <= share*math.Abs(want) }

func yearlyLoss(t rapid.TB, cells ...Cell) *YearlyLoss {
	t.Helper()
	loss, err := NewYearlyLoss(cells...)
	if err != nil {
		t.Fatal(err)
	}
	return loss
}

func anyCell(t *rapid.T) Cell {
	c := Cell{Frequency: rapid.Float64Range(0.05, 40).Draw(t, "frequency")}
	c.FrequencyVariance = c.Frequency * rapid.SampledFrom([]float64{0, 1, 1 + 1e-9, 1.5, 8}).Draw(t, "dispersion")
	c.Cap = rapid.SampledFrom([]float64{0, 4, 70}).Draw(t, "cap")
	threshold := rapid.SampledFrom([]float64{0, 1.5}).Draw(t, "threshold")
	shape := rapid.SampledFrom([]float64{-1, -0.3, 0, 0.2, 0.7, 1, 1.6}).Draw(t, "shape")
	c.Severity = rapid.SampledFrom([]Severity{
		Lognormal(0.5, 1.5, threshold), Lognormal(-60, 7, 1), Pareto(shape, 2, threshold), Spliced([]float64{1, 1, 2.5, 3, 8, 20}, shape, 2, 5),
	}).Draw(t, "severity")
	return c
}

// panjer is the plain twin of the transform: p(n) = Σ (a + b j/n) f(j) p(n−j) / (1 − a f(0)) (Panjer 1981).
func panjer(c Cell, step float64, points int) []float64 {
	f := make([]float64, points)
	c.discretise(step, f)
	f[0]++
	a, b := 0.0, c.Frequency
	p := make([]float64, points)
	p[0] = math.Exp(c.Frequency * (f[0] - 1))
	if c.FrequencyVariance > 1.001*c.Frequency {
		size := c.Frequency * c.Frequency / (c.FrequencyVariance - c.Frequency)
		a = 1 - c.Frequency/c.FrequencyVariance
		b = (size - 1) * a
		p[0] = math.Pow((1-a)/(1-a*f[0]), size)
	}
	for n := 1; n < points; n++ {
		for j := 1; j <= n; j++ {
			p[n] += (a + b*float64(j)/float64(n)) * f[j] * p[n-j] / (1 - a*f[0])
		}
	}
	return p
}

func TestTheTransformAgreesWithPanjersRecursion(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const points, step = 128, 2
		c := anyCell(t)
		g, err := yearlyLoss(t, c).transform(t.Context(), points*step, points)
		if err != nil {
			t.Fatal(err)
		}
		want := 1.0
		for j, probability := range panjer(c, step, points) {
			want -= probability
			if !(math.Abs(g.survival[j]-want) <= 1e-8) {
				t.Fatalf("above %d steps: %v, want %v", j, g.survival[j], want)
			}
		}
	})
}

func TestMomentsAreIntegralsOfTheQuantiles(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := anyCell(t)
		limit := rapid.Float64Range(0.5, 30).Draw(t, "limit")
		k := rapid.IntRange(1, 3).Draw(t, "k")
		const slices = 600 // a multiple of the number of spliced losses
		want := 0.0
		for i := range slices {
			want += math.Pow(min(c.capped(c.Severity.Exceeded((float64(i)+0.5)/slices)), limit), float64(k)) / slices
		}
		// The midpoint rule is out by less than the range of the integrand over the number of slices.
		if got := c.moment(k, limit); !(math.Abs(got-want) <= math.Pow(c.capped(limit), float64(k))/slices/2) {
			t.Fatalf("%v, want %v", got, want)
		}
	})
	d := Pareto(0.2, 2, 3).distribution
	for k := 1; k <= 3; k++ {
		want := quad.Fixed(func(s float64) float64 { return math.Exp(-s) * math.Pow(d.exceeded(math.Exp(-s)), float64(k)) }, 0, 90, 200, nil, 0)
		if whole, capped := d.moment(k, math.Inf(1)), d.moment(k, 1e9); !within(whole, want, 1e-10) || !within(capped, want, 1e-10) {
			t.Errorf("moment %d: %v, and %v with a far cap, want %v", k, whole, capped, want)
		}
	}
}

// A sum of n exponential losses is gamma, so the distribution is a series, even where Panjer's start underflows.
func TestExactAgainstTheSeriesForExponentialLosses(t *testing.T) {
	levels := []float64{0.6, 0.999, 0.99999}
	for _, frequency := range []float64{1.5, 2000} {
		counts := distuv.Poisson{Lambda: frequency}
		beyond := func(x, extra float64) (sum float64) {
			for n := math.Floor(max(1, frequency-9*math.Sqrt(frequency))); n < frequency+9*math.Sqrt(frequency)+20; n++ {
				sum += counts.Prob(n) * math.Pow(n, extra) * mathext.GammaIncRegComp(n+extra, x)
			}
			return sum
		}
		loss := yearlyLoss(t, Cell{Frequency: frequency, Severity: Pareto(0, 1, 0)})
		tails, err := loss.Exact(t.Context(), levels)
		exceeded, errExceeded := loss.Exceeded(t.Context(), 1e-5)
		if err := errors.Join(err, errExceeded); err != nil {
			t.Fatal(err)
		}
		for i, level := range levels {
			want, _ := root.Brent(func(x float64) float64 { return beyond(x, 0) - (1 - level) }, 0.9*tails[i].VaR, 1.1*tails[i].VaR, 1e-6)
			if !within(tails[i].VaR, want, 1e-5) || !within(tails[i].ES, beyond(want, 1)/(1-level), 2e-5) || !within(exceeded(1-level), want, 5e-4) {
				t.Errorf("frequency %v at %v: %+v and %v, want %v and %v", frequency, level, tails[i], exceeded(1-level), want, beyond(want, 1)/(1-level))
			}
		}
	}
}

func TestCumulantsAreThoseOfTheGrid(t *testing.T) {
	loss := yearlyLoss(t, Cell{Frequency: 3, FrequencyVariance: 7, Severity: Lognormal(0, 1, 0.5), Cap: 6}, Cell{Frequency: 1, Severity: Pareto(0.8, 1, 1), Cap: 5})
	g, _ := loss.transform(t.Context(), 160, 1<<13)
	var variance, third float64
	above := 1.0
	for j, next := range g.survival {
		gap := float64(j)*g.step - loss.Mean()
		variance += (above - next) * gap * gap
		third += (above - next) * gap * gap * gap
		above = next
	}
	if !within(loss.cumulant(2), variance, 1e-4) || !within(loss.cumulant(3), third, 1e-4) {
		t.Errorf("%v and %v, want %v and %v", loss.cumulant(2), loss.cumulant(3), variance, third)
	}
}

func TestRareLossesAndAtoms(t *testing.T) {
	loss := yearlyLoss(t, Cell{Frequency: 0.005, Severity: Pareto(1.5, 1000, 0), Cap: 100})
	tails, err := loss.Exact(t.Context(), []float64{0.99, 0.999})
	if err != nil || tails[0].VaR != 0 || !within(tails[0].ES, 100*loss.Mean(), 1e-12) || !within(tails[1].VaR, 100, 5e-4) {
		t.Errorf("%+v, %v", tails, err)
	}
	endless := yearlyLoss(t, Cell{Frequency: 10, Severity: Pareto(1.2, 1, 0)})
	tails, err = endless.Exact(t.Context(), []float64{0.999})
	single, _ := endless.SingleLoss(0.999)
	if _, ok := endless.Normal(0.999); err != nil || ok || !math.IsInf(tails[0].ES, 1) || !within(tails[0].VaR, single, 0.01) {
		t.Errorf("with no mean: %+v beside %v, %v", tails, single, err)
	}
}

func TestBadCells(t *testing.T) {
	good := Lognormal(0, 1, 0)
	for _, c := range []Cell{
		{Frequency: 1}, {Severity: good}, {Frequency: 2, FrequencyVariance: 1, Severity: good}, {Frequency: 1, Severity: good, Cap: math.NaN()},
		{Frequency: 1, Severity: Lognormal(0, 0, 0)}, {Frequency: 1, Severity: Pareto(0, -1, 0)}, {Frequency: 1, Severity: Spliced([]float64{1}, 0, 1, 5)},
	} {
		if _, err := NewYearlyLoss(c); err == nil {
			t.Errorf("%+v gives no error", c)
		}
	}
}

func drawLosses(s Severity, n int, seed uint64) []float64 {
	random := stream.New(seed)
	losses := make([]float64, n)
	for i := range losses {
		losses[i] = s.Exceeded(1 - random.Float64())
	}
	return losses
}

func TestTheLognormalFitIsTheTopOfThePlainLikelihood(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		o := FitOptions{Threshold: rapid.SampledFrom([]float64{0, 100, 2e4, 1e5}).Draw(t, "threshold")}
		o.Sigma = rapid.SampledFrom([]*float64{nil, nil, new(1.5)}).Draw(t, "sigma")
		losses := drawLosses(Lognormal(10, 2, o.Threshold), 100, rapid.Uint64().Draw(t, "seed"))
		got, err := FitLognormal(t.Context(), losses, o)
		if errors.Is(err, ErrNotLognormal) && o.Threshold > 100 {
			return
		}
		likelihood := func(mu, sigma float64) (sum float64) {
			d := distuv.LogNormal{Mu: mu, Sigma: sigma}
			for _, loss := range losses {
				sum += d.LogProb(loss)
			}
			return sum - 100*math.Log(math.Erfc((math.Log(o.Threshold)-mu)/sigma/math.Sqrt2)/2)
		}
		mu, sigma := got.Mu.Value, got.Sigma.Value
		top := likelihood(mu, sigma)
		for _, step := range []float64{-1e-3, 1e-3} {
			if err != nil || !(likelihood(mu+step*sigma, sigma) < top) || o.Sigma == nil && !(likelihood(mu, sigma+step*sigma) < top) {
				t.Fatalf("%+v is not the top: %v", got, err)
			}
		}
		if o.Threshold == 0 && !within(got.Mu.StdError, sigma/10, 1e-6) {
			t.Fatalf("the error of Mu is %v, want %v", got.Mu.StdError, sigma/10)
		}
	})
}

func TestFitsInPartAndFitsThatFail(t *testing.T) {
	losses := drawLosses(Pareto(0.4, 3e5, 1e4), 200, 1)
	whole, _ := FitPareto(t.Context(), losses, FitOptions{Threshold: 1e4})
	for _, o := range []FitOptions{{Threshold: 1e4, Shape: &whole.Shape.Value}, {Threshold: 1e4, Scale: &whole.Scale.Value}} {
		if got, err := FitPareto(t.Context(), losses, o); err != nil || !within(got.Shape.Value, whole.Shape.Value, 1e-5) || !within(got.Scale.Value, whole.Scale.Value, 1e-5) {
			t.Errorf("%+v and %v, want %+v", got, err, whole)
		}
	}
	for want, losses := range map[error][]float64{
		ErrTooFew: {1, 2}, ErrConstant: slices.Repeat([]float64{3}, 12), ErrNotLognormal: slices.Repeat([]float64{1, 1.1, 1.2, 900}, 3),
	} {
		if _, err := FitLognormal(t.Context(), losses, FitOptions{Threshold: 1}); !errors.Is(err, want) {
			t.Errorf("%v, want %v", err, want)
		}
	}
}
