package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/special"
	"creditsheet/calc/internal/valid"
)

// Period is a loss and what was forecast for it.
type Period struct {
	Loss, VaR float64
	ES        float64 // NaN if there is no forecast; otherwise above EL
	EL        float64
}

// Violated reports whether the loss exceeded the VaR.
func (p Period) Violated() bool { return p.Loss > p.VaR }

// Test is the outcome of a test. Both figures are NaN if the data do not allow it.
type Test struct{ Statistic, PValue float64 }

// VaRTests holds the tests of a run of forecasts at one level (9.3).
type VaRTests struct {
	Violations int

	Score        Test // two-sided, on the number of violations (9.33)
	Kupiec       Test // the likelihood ratio for the same
	Binomial     Test // exact and one-sided: as many violations or more
	Independence Test // Christoffersen's, of whether a violation makes another likelier next
	Coverage     Test // Christoffersen's conditional coverage: Kupiec and Independence together
	Shortfall    Test // two-sided t, on the mean of (Loss - ES) / (ES - EL) over violations

	// QuantileScore ranks forecasts of the same losses: lower is better (9.37).
	QuantileScore float64

	// Duration is the likelihood ratio of Weibull against exponential gaps between violations (9.3.1).
	Duration Test
	// TrafficLight is the binomial probability of at most so many violations, by which Basel sets its zones.
	TrafficLight float64
}

// BacktestVaR tests forecasts at a level such as 0.99. The periods are in order of time.
// With no periods, or a level that is not between 0 and 1, no test is possible.
func BacktestVaR(periods []Period, level float64) VaRTests {
	if none := (Test{math.NaN(), math.NaN()}); len(periods) == 0 || !valid.Level(level) {
		return VaRTests{
			Score: none, Kupiec: none, Binomial: none, Independence: none, Coverage: none, Shortfall: none, Duration: none,
			QuantileScore: math.NaN(), TrafficLight: math.NaN(),
		}
	}
	var (
		b        VaRTests
		after    [2][2]float64 // periods by whether the one before was violated, and whether they are
		previous int
		excesses []float64
	)
	n := float64(len(periods))
	for t, p := range periods {
		violated, weight := 0, 1-level
		if p.Violated() {
			violated, weight = 1, level
			if !math.IsNaN(p.ES) {
				excesses = append(excesses, (p.Loss-p.ES)/(p.ES-p.EL))
			}
		}
		if t > 0 {
			after[previous][violated]++
		}
		b.Violations = b.Violations + violated
		b.QuantileScore = b.QuantileScore + weight*math.Abs(p.Loss-p.VaR)/n
		previous = violated
	}
	x := float64(b.Violations)
	z := (x - n*(1-level)) / math.Sqrt(n*level*(1-level))
	b.Score = Test{z, 2 * normal.CDF(-math.Abs(z))}
	b.Kupiec = chiSquare(deviance(x, n*(1-level))+deviance(n-x, n*level), 1)
	b.Binomial = Test{x, special.BinomialTail(x, n, 1-level)}
	b.Independence = independence(after)
	b.Coverage = chiSquare(b.Kupiec.Statistic+b.Independence.Statistic, 2)
	b.Shortfall = zeroMean(excesses)
	b.Duration = durationTest(gapsBetweenViolations(periods))
	b.TrafficLight = special.BinomialTail(n-x, n, level)
	return b
}

func deviance(observed, expected float64) float64 {
	if observed == 0 {
		return 0
	}
	return 2 * observed * math.Log(observed/expected)
}

func chiSquare(statistic, degrees float64) Test {
	if math.IsNaN(statistic) {
		return Test{statistic, statistic}
	}
	statistic = max(statistic, 0)
	return Test{statistic, mathext.GammaIncRegComp(degrees/2, statistic/2)}
}

func independence(after [2][2]float64) Test {
	rows := [2]float64{after[0][0] + after[0][1], after[1][0] + after[1][1]}
	if rows[0] == 0 || rows[1] == 0 {
		return Test{math.NaN(), math.NaN()}
	}
	ratio := 0.0
	for i := range 2 {
		for j := range 2 {
			ratio += deviance(after[i][j], rows[i]*(after[0][j]+after[1][j])/(rows[0]+rows[1]))
		}
	}
	return chiSquare(ratio, 1)
}

func zeroMean(x []float64) Test {
	if len(x) < 2 || slices.Min(x) == slices.Max(x) {
		return Test{math.NaN(), math.NaN()}
	}
	mean, sd := stat.MeanStdDev(x, nil)
	n := float64(len(x))
	t := mean / sd * math.Sqrt(n)
	return Test{t, 2 * special.StudentCDF(n-1, -math.Abs(t))}
}

// BacktestDistribution tests the whole forecast distribution: the probabilities
// that it gave to a loss up to each one seen should be uniform. The statistic is
// Kolmogorov's, and the p-value has Stephens's (1970) correction for size.
func BacktestDistribution(percentiles []float64) Test {
	n := float64(len(percentiles))
	distance := 0.0
	if n < 2 {
		return Test{math.NaN(), math.NaN()}
	}
	for i, u := range slices.Sorted(slices.Values(percentiles)) {
		distance = max(distance, u-float64(i)/n, float64(i+1)/n-u)
	}
	scaled := distance * (math.Sqrt(n) + 0.12 + 0.11/math.Sqrt(n))
	p := 0.0
	if scaled < 0.15 { // the series converges slowly, to 1
		return Test{distance, 1}
	}
	for k, sign := 1.0, 2.0; k < 50; k, sign = k+1, -sign {
		p += sign * math.Exp(-2*k*k*scaled*scaled)
	}
	return Test{distance, min(p, 1)}
}
