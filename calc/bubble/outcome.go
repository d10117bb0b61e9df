package bubble

import (
	"math"
	"slices"

	"creditsheet/calc/internal/draws"
)

// Measure is a figure of the loss, both as a share of the exposure (Absolute) and as a multiple of EL (Relative).
// Relative is 0 if EL is 0.
type Measure struct{ Absolute, Relative Estimate }

// Outcome is a case's loss at the horizon, over all paths.
type Outcome struct {
	PD, EL  Estimate
	SD      Measure
	VaR, ES []Measure // at each level; not net of EL

	// EHPCL, the expected holding-period credit loss, is the mean over paths and
	// holding dates of the loss at that date, counting only losses above EL.
	EHPCL Measure

	Assets, LGD, Loss Law // at the horizon, if the case asks to Describe them
}

// Law describes the distribution of a simulated quantity.
type Law struct {
	Mean, SD, Skewness Estimate
	Quartiles          [3]Estimate
	Min, Max           float64

	// Shares holds the share of all paths in each of equal bins between From and
	// To, which leave out a thousandth at each end. For the loss, they leave out zeros too.
	From, To float64
	Shares   []float64
}

func valuesOf(ends []state, of func(state) float64) []float64 {
	values := make([]float64, len(ends))
	for i, p := range ends {
		values[i] = of(p)
	}
	return values
}

func (s *stepper) outcome(ends []state, levels []float64) Outcome {
	losses := draws.Independent(valuesOf(ends, s.loss))
	el := losses.Mean()
	measure := func(of draws.Statistic) Measure { return Measure{of.Estimate(), of.Over(el).Estimate()} }
	mean := func(of func(state) float64) Estimate { return draws.Independent(valuesOf(ends, of)).Mean().Estimate() }
	out := Outcome{EL: el.Estimate(), SD: measure(losses.SD())}
	out.PD = mean(func(p state) float64 {
		if p.assets < s.Debt {
			return 1
		}
		return 0
	})
	for _, level := range levels {
		out.VaR = append(out.VaR, measure(losses.Quantile(level)))
		out.ES = append(out.ES, measure(losses.Shortfall(level)))
	}
	dates := float64(s.Steps / s.Holding)
	out.EHPCL.Absolute = mean(func(p state) float64 { return p.holdingSum / dates })
	if el.Value > 0 {
		ratio := out.EHPCL.Absolute.Value / el.Value
		out.EHPCL.Relative = Estimate{Value: ratio, StdError: mean(func(p state) float64 { return p.holdingSum/dates - ratio*s.loss(p) }).StdError / el.Value}
	}
	if s.Describe {
		out.Assets = describe(draws.Independent(valuesOf(ends, func(p state) float64 { return p.assets })), 0)
		out.LGD = describe(draws.Independent(valuesOf(ends, s.severity)), 0)
		out.Loss = describe(losses, math.SmallestNonzeroFloat64)
	}
	return out
}

// describe summarises a sample's distribution. The histogram shows only values from least upward.
func describe(s *draws.Sample, least float64) Law {
	sorted := s.Sorted()
	distribution := Law{Mean: s.Mean().Estimate(), SD: s.SD().Estimate(), Skewness: s.Skewness().Estimate(), Min: sorted[0], Max: sorted[len(sorted)-1]}
	for i := range distribution.Quartiles {
		distribution.Quartiles[i] = s.Quantile(float64(i+1) / 4).Estimate()
	}
	first, _ := slices.BinarySearch(sorted, least)
	shown := sorted[first:]
	shown = shown[len(shown)/1000 : len(shown)-len(shown)/1000]
	if len(shown) == 0 || !(shown[0] < shown[len(shown)-1]) || math.IsInf(distribution.Max, 1) {
		return distribution
	}
	bins := min(max(int(math.Sqrt(float64(len(shown)))), 5), 40)
	distribution.From = shown[0]
	distribution.To = shown[len(shown)-1]
	distribution.Shares = make([]float64, bins)
	for _, x := range shown {
		distribution.Shares[min(int((x-distribution.From)/(distribution.To-distribution.From)*float64(bins)), bins-1)] += 1 / float64(len(sorted))
	}
	return distribution
}
