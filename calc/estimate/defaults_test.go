package estimate

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/stream"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g ± %g", what, got, want, tolerance)
	}
}

func cohorts(size int, defaults ...int) (years []Count) {
	for _, d := range defaults {
		years = append(years, Count{size, d})
	}
	return years
}

func largePoolRates(random *rand.Rand, years int, pd, rho float64) (rates []float64) {
	for range years {
		rates = append(rates, normal.CDF((normal.Quantile(pd)+math.Sqrt(rho)*random.NormFloat64())/math.Sqrt(1-rho)))
	}
	return rates
}

func TestHugeCohortsGiveTheFitToRates(t *testing.T) {
	var years []Count
	var rates []float64
	for _, rate := range largePoolRates(stream.New(1), 15, 0.03, 0.2) {
		years = append(years, Count{1e7, int(rate * 1e7)})
		rates = append(rates, years[len(years)-1].Rate())
	}
	want, err1 := VasicekOfRates(rates)
	got, err2 := Vasicek(t.Context(), years)
	beta, err3 := Beta(t.Context(), years)
	if err := errors.Join(err1, err2, err3); err != nil {
		t.Fatal(err)
	}
	near(t, "PD", got.PD.Value, want.PD.Value, 1e-6)
	near(t, "its error", got.PD.StdError, want.PD.StdError, 1e-6)
	near(t, "correlation", got.AssetCorrelation.Value, want.AssetCorrelation.Value, 1e-5)
	near(t, "its error", got.AssetCorrelation.StdError, want.AssetCorrelation.StdError, 1e-5)
	near(t, "beta PD", beta.PD.Value, want.PD.Value, want.PD.StdError/2)
	near(t, "its error", beta.PD.StdError, want.PD.StdError, want.PD.StdError/3)
}

func TestStandardErrorsMatchTheScatterOfEstimates(t *testing.T) {
	const samples = 300
	for name, fit := range map[string]func([]float64) (Model, error){"moments": MomentsOfRates, "likelihood": VasicekOfRates} {
		var values, stdErrs [3][]float64
		for k := range uint64(samples) {
			m, err := fit(largePoolRates(stream.New(2, k), 400, 0.1, 0.1))
			if err != nil {
				t.Fatal(err)
			}
			for i, f := range []Figure{m.PD, m.AssetCorrelation, m.DefaultCorrelation} {
				values[i], stdErrs[i] = append(values[i], f.Value), append(stdErrs[i], f.StdError)
			}
		}
		for i := range values {
			near(t, name, stat.Mean(stdErrs[i], nil)/stat.StdDev(values[i], nil), 1, 3.5/math.Sqrt(2*samples))
		}
	}
}

func TestTheLikelihoodAgreesWithAFineGridAndItsOwnDifferences(t *testing.T) {
	l := likelihood{counts: [][]Count{cohorts(5000, 0, 40, 3), {{30, 2}, {}, {30, 30}}}, sigmas: 2}
	x := []float64{-3, -1, 1.5, 0.7}
	want := 0.0
	for year := range 3 {
		sum := 0.0
		for k := -10000.0; k < 10000; k++ {
			z := k / 1000
			term := normal.PDF(z) / 1000
			for g, years := range l.counts {
				c, probit := years[year], x[g]+x[2+g]*z
				term *= math.Pow(normal.CDF(probit), float64(c.Defaults)) * math.Pow(normal.CDF(-probit), float64(c.Obligors-c.Defaults))
			}
			sum += term
		}
		want -= math.Log(sum)
	}
	near(t, "minus the log-likelihood", l.minusLog(x), want, 1e-9)
	gradient, hessian := l.derivatives(x)
	var numeric mat.SymDense
	fd.Hessian(&numeric, l.minusLog, x, &fd.Settings{Formula: fd.Central, Step: 1e-4})
	for i, slope := range fd.Gradient(nil, l.minusLog, x, &fd.Settings{Formula: fd.Central}) {
		near(t, "slope", gradient[i], slope, 1e-5)
		for j := range x {
			near(t, "curvature", hessian.At(i, j), numeric.At(i, j), 1e-3)
		}
	}
}

func TestLogRisingIsItsSum(t *testing.T) {
	for _, h := range []float64{0, 1e-15, 1e-7, 0.2 / 31, 0.2 / 29, 50} {
		sum := 0.0
		for j := range 700 {
			sum += math.Log(0.2 + float64(j)*h)
		}
		near(t, "sum", logRising(0.2, h, 700), sum, 1e-10)
	}
}

func TestBoundsAndRefusals(t *testing.T) {
	for name, fit := range map[string]func([]Count) (Model, error){
		"Vasicek": func(c []Count) (Model, error) { return Vasicek(t.Context(), c) },
		"beta":    func(c []Count) (Model, error) { return Beta(t.Context(), c) },
	} {
		steady, err := fit(cohorts(1000, 10, 10, 11, 9))
		if err != nil || !steady.OnBound || steady.AssetCorrelation.Value != 0 || !math.IsNaN(steady.AssetCorrelation.StdError) {
			t.Errorf("%s, steady: %+v, %v", name, steady, err)
		}
		near(t, name+" error of the PD", steady.PD.StdError, math.Sqrt(0.01*0.99/4000), 1e-7)
		if wild, err := fit(cohorts(50, 0, 50, 0, 0)); err != nil || !wild.OnBound || wild.AssetCorrelation.Value < 0.98 {
			t.Errorf("%s, all or nothing: %+v, %v", name, wild, err)
		}
		if _, err := fit(cohorts(50, 0, 0)); !errors.Is(err, ErrNoDefaults) {
			t.Errorf("%s, no defaults: %v", name, err)
		}
		if _, err := fit(cohorts(50, 3)); !errors.Is(err, errTooFewYears) {
			t.Errorf("%s, one year: %v", name, err)
		}
	}
}

func TestAnyHistoryConvergesAndBeatsIndependence(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom([]int{2, 20, 1000, 1e6}).Draw(t, "size")
		var years []Count
		for _, rate := range largePoolRates(stream.New(rapid.Uint64().Draw(t, "seed")), rapid.IntRange(2, 6).Draw(t, "years"),
			rapid.SampledFrom([]float64{0.001, 0.05, 0.6}).Draw(t, "PD"), rapid.SampledFrom([]float64{0, 0.02, 0.4}).Draw(t, "correlation")) {
			years = append(years, Count{size, int(math.Round(rate * float64(size)))})
		}
		total, err := pooled(years)
		if err != nil {
			return
		}
		independent := float64(total.Defaults)*math.Log(total.Rate()) + float64(total.Obligors-total.Defaults)*math.Log1p(-total.Rate())
		probit, err1 := Vasicek(t.Context(), years)
		beta, err2 := Beta(t.Context(), years)
		if err := errors.Join(err1, err2); err != nil || !(min(probit.LogLikelihood, beta.LogLikelihood) > independent-1e-6) || !(probit.PD.StdError > 0 && beta.PD.StdError > 0) {
			t.Fatalf("%v: %+v and %+v against %v: %v", years, probit, beta, independent, err)
		}
	})
}

func TestAGradeWithoutDefaultsLeavesTheOthersAlone(t *testing.T) {
	risky := cohorts(1000, 4, 12, 7, 31, 18)
	alone, err1 := Vasicek(t.Context(), risky)
	both, err2 := GLMM(t.Context(), [][]Count{cohorts(300, 0, 0, 0, 0, 0), risky}, GLMMOptions{})
	if err := errors.Join(err1, err2); err != nil || both.Grades[1].Model != alone || both.Grades[0].PD.Value != 0 || both.Grades[0].ConditionalPD(2) != 0 {
		t.Errorf("%+v against %+v: %v", both, alone, err)
	}
}

func TestAPDOfOneHalfHasAnError(t *testing.T) {
	m, err := Vasicek(t.Context(), cohorts(2, 1, 0, 2)) // Mu is 0 but for rounding
	if err != nil {
		t.Fatal(err)
	}
	near(t, "error", m.PD.StdError, math.Sqrt(1.0/18), 1e-6)
}
