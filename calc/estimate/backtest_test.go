package estimate

import (
	"math"
	"testing"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/special"
)

func TestRunsOfViolationsFailIndependence(t *testing.T) {
	periods := make([]Period, 20)
	for i := range periods {
		periods[i] = Period{VaR: 10, ES: 12, EL: 2}
	}
	periods[5].Loss, periods[6].Loss, periods[7].Loss, periods[12].Loss = 13, 15, 17, 10
	b := BacktestVaR(periods, 0.9)
	// Of 16 quiet periods one is followed by a violation, and of 3 violations two are.
	ratio := 2 * (15*math.Log(15.0/16) + math.Log(1.0/16) + math.Log(1.0/3) + 2*math.Log(2.0/3) - 16*math.Log(16.0/19) - 3*math.Log(3.0/19))
	near(t, "independence", b.Independence.Statistic, ratio, 1e-12)
	near(t, "its p-value", b.Independence.PValue, 2*normal.CDF(-math.Sqrt(ratio)), 1e-12)
	near(t, "coverage p-value", b.Coverage.PValue, math.Exp(-(ratio+b.Kupiec.Statistic)/2), 1e-12)
	near(t, "binomial", b.Binomial.PValue, 1-math.Pow(0.9, 20)-2*math.Pow(0.9, 19)-1.9*math.Pow(0.9, 18), 1e-12)
	statistic := 0.3 / 0.2 * math.Sqrt(3)
	near(t, "ES", b.Shortfall.Statistic, statistic, 1e-12)
	near(t, "its p-value", b.Shortfall.PValue, 1-statistic/math.Sqrt(2+statistic*statistic), 1e-12)
	near(t, "quantile score", b.QuantileScore, (16*0.1*10+0.9*15)/20, 1e-12)
}

func TestNoViolations(t *testing.T) {
	b := BacktestVaR(make([]Period, 250), 0.99)
	near(t, "Kupiec", b.Kupiec.Statistic, -500*math.Log(0.99), 1e-12)
	if b.Binomial.PValue != 1 || !math.IsNaN(b.Independence.PValue) || !math.IsNaN(b.Shortfall.PValue) {
		t.Errorf("%+v", b)
	}
}

func TestKolmogorovsCriticalValue(t *testing.T) {
	const critical = 0.29408 // at 5% for 20 observations (Miller 1956)
	var percentiles []float64
	for i := range 20 {
		percentiles = append(percentiles, min(critical+float64(i)/20, 1))
	}
	near(t, "p-value", BacktestDistribution(percentiles).PValue, 0.05, 5e-4)
}

func TestAGradesPValues(t *testing.T) {
	test := func(years ...Forecast) GradeTests {
		tests, err := BacktestPD(t.Context(), years)
		if err != nil {
			t.Fatal(err)
		}
		return tests
	}
	near(t, "20 of 50", test(Forecast{Count: Count{50, 20}, PD: 0.1, Correlation: 0.5}).Years[0], 0.065484, 5e-7)
	near(t, "independent years", test(Forecast{Count: Count{3000, 41}, PD: 0.01}, Forecast{Count: Count{20, 0}, PD: 0.01}, Forecast{Count: Count{5000, 60}, PD: 0.01}).Total,
		special.BinomialTail(101, 8020, 0.01), 1e-11)
	infinite := test(Forecast{Rate: 0.05, PD: 0.01, Correlation: 0.2})
	near(t, "an infinite cohort", infinite.Total, 1-0.97207247, 1e-8)
	near(t, "a large one", test(Forecast{Count: Count{2e5, 1e4}, PD: 0.01, Correlation: 0.2}).Total, infinite.Total, 2e-5)
	near(t, "a default at a PD of 0", test(Forecast{Count: Count{10, 1}, Correlation: 0.2}).Total, 0, 1e-12)
	near(t, "a PD of 100%", test(Forecast{Count: Count{10, 10}, PD: 1, Correlation: 0.2}).Total, 1, 1e-12)
	near(t, "no defaults", test(Forecast{Count: Count{10, 0}, PD: 0.1, Correlation: 0.2}).Total, 1, 0)

	none := 1 - test(Forecast{Count: Count{50, 1}, PD: 0.1, Correlation: 0.2}).Total
	near(t, "no default in 50", none, 0.111612, 5e-7)
	near(t, "any default in two years", test(Forecast{Count: Count{50, 1}, PD: 0.1, Correlation: 0.2}, Forecast{Count: Count{50, 0}, PD: 0.1, Correlation: 0.2}).Total, 1-none*none, 1e-12)
}

func TestBothRoutesGiveOneTail(t *testing.T) {
	for _, m := range []mixture{{5000, -2.5, 0.9}, {40000, -1, 0.3}, {400, 1, 4}} {
		tabulated := m.byFactor()
		for _, k := range []int{1, 2, 30, 99, 100, 399, 400, m.obligors / 2, m.obligors} {
			near(t, "tail", m.byOrderStatistic(k), tabulated(k), 1e-10)
		}
	}
}

func TestRoundingLargeCountsMovesTheTotalLittle(t *testing.T) {
	year := Forecast{Count: Count{300000, 45000}, PD: 0.1, Correlation: 0.05}
	tests, err := BacktestPD(t.Context(), []Forecast{year, year})
	if err != nil {
		t.Fatal(err)
	}
	tail := mixture{year.Obligors, normal.Quantile(0.1) / math.Sqrt(0.95), math.Sqrt(0.05 / 0.95)}.byFactor()
	want := 0.0
	for k := range year.Obligors + 1 {
		want += (tail(k) - tail(k+1)) * tail(2*year.Defaults-k)
	}
	near(t, "total", tests.Total, want, 1e-5)
}
