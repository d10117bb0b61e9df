// Package draws turns simulated values into statistics with standard errors. The
// errors come from each statistic's influence function, so they also serve for
// ratios, and for draws that are independent only between replicates.
package draws

import (
	"math"
	"slices"

	"creditsheet/calc"
	"creditsheet/calc/internal/measure"
)

// Sample is equally likely values.
type Sample struct {
	values, sorted []float64
	replicates     int
	mean           float64
}

// Independent gives the sample of independent values, which it does not copy.
func Independent(values []float64) *Sample { return Replicated(values, len(values)) }

// Replicated gives the sample whose values stand in that many runs of equal
// length, each independent of the others, as scrambles of Sobol points are.
func Replicated(values []float64, replicates int) *Sample {
	excess := 0.0 // over the first, so that equal values have just that mean
	for _, x := range values {
		excess += x - values[0]
	}
	return &Sample{values: values, replicates: replicates, mean: values[0] + excess/float64(len(values))}
}

// Statistic is a figure of a sample.
type Statistic struct {
	Value float64

	sample    *Sample
	influence func(x float64) float64 // what a draw adds to Value, times their number, up to a constant
}

// Estimate adds the standard error.
func (s Statistic) Estimate() calc.Estimate {
	if s.sample.replicates < 2 {
		return calc.Estimate{Value: s.Value}
	}
	values := s.sample.values
	each := len(s.sample.values) / s.sample.replicates
	shift := s.influence(values[0])
	sum := 0.0
	squares := 0.0
	for from := 0; from < len(values); from += each {
		run := 0.0
		for _, x := range values[from : from+each] {
			run += s.influence(x) - shift
		}
		sum += run
		squares += run * run
	}
	n := float64(s.sample.replicates)
	return calc.Estimate{Value: s.Value, StdError: math.Sqrt(max(squares-sum*sum/n, 0)/(n-1)/n) / float64(each)}
}

// Over is the ratio to another statistic of the same sample, or 0 if that is 0.
func (s Statistic) Over(t Statistic) Statistic {
	if t.Value == 0 {
		return s.sample.constant(0)
	}
	ratio := s.Value / t.Value
	return Statistic{ratio, s.sample, func(x float64) float64 { return (s.influence(x) - ratio*t.influence(x)) / t.Value }}
}

func (s *Sample) constant(value float64) Statistic {
	return Statistic{value, s, func(float64) float64 { return 0 }}
}

// Mean is the average.
func (s *Sample) Mean() Statistic {
	return Statistic{s.mean, s, func(x float64) float64 { return x - s.mean }}
}

func (s *Sample) centralMoments() (second, third float64) {
	for _, x := range s.values {
		d := x - s.mean
		second += d * d
		third += d * d * d
	}
	n := float64(len(s.values))
	return second / max(n-1, 1), third / n
}

// SD is the standard deviation, with n - 1 as the divisor.
func (s *Sample) SD() Statistic {
	variance, _ := s.centralMoments()
	if variance == 0 {
		return s.constant(0)
	}
	sd := math.Sqrt(variance)
	return Statistic{sd, s, func(x float64) float64 { return (x - s.mean) * (x - s.mean) / (2 * sd) }}
}

// Skewness is the third central moment over the cube of SD, or 0 if that is 0.
func (s *Sample) Skewness() Statistic {
	variance, third := s.centralMoments()
	sd := math.Sqrt(variance)
	if variance*sd == 0 {
		return s.constant(0)
	}
	skewness := third / (variance * sd)
	return Statistic{skewness, s, func(x float64) float64 {
		z := (x - s.mean) / sd
		return z * (z*z - 3 - 1.5*skewness*z)
	}}
}

// Sorted gives the values in ascending order. Do not change them.
func (s *Sample) Sorted() []float64 {
	if s.sorted == nil {
		s.sorted = slices.Clone(s.values)
		slices.Sort(s.sorted)
	}
	return s.sorted
}

// Quantile is the least value that at least that share of the sample does not exceed.
func (s *Sample) Quantile(level float64) Statistic {
	sorted := s.Sorted()
	n := float64(len(sorted))
	rank := measure.Rank(len(sorted), level)
	// The values two binomial standard deviations either side give the inverse of the density.
	reach := int(math.Ceil(2 * math.Sqrt(n*level*(1-level))))
	lo := max(rank-reach, 0)
	hi := min(rank+reach, len(sorted)-1)
	sparsity := (sorted[hi] - sorted[lo]) * n / float64(max(hi-lo, 1))
	beyond := min(sorted[rank], math.Nextafter(sorted[len(sorted)-1], math.Inf(-1))) // the largest draw is not certain either
	return Statistic{sorted[rank], s, func(x float64) float64 {
		if x > beyond {
			return sparsity
		}
		return 0
	}}
}

// Shortfall is the mean of the quantiles above a level (Acerbi and Tasche 2002).
func (s *Sample) Shortfall(level float64) Statistic {
	sorted := s.Sorted()
	if measure.Rank(len(sorted), level) == len(sorted)-1 {
		return s.Quantile(level)
	}
	valueAtRisk, shortfall := measure.OfSorted(sorted, level)
	return Statistic{shortfall, s, func(x float64) float64 {
		return max(x-valueAtRisk, 0) / (1 - level)
	}}
}
