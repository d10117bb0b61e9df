package lossdist

import (
	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/measure"
)

// Distribution is a distribution on the grid: P[i] is the probability of First+i units.
// The zero Distribution is empty, and ready for Add.
type Distribution struct {
	First int
	P     []float64
}

// Add mixes in another distribution with a weight.
func (l *Distribution) Add(weight float64, other Distribution) {
	if l.First > 0 {
		l.P = append(make([]float64, l.First), l.P...)
		l.First = 0
	}
	end := other.First + len(other.P)
	l.P = append(l.P, make([]float64, max(end-len(l.P), 0))...)
	floats.AddScaled(l.P[other.First:end], weight, other.P)
}

// Mean is the expected loss, in units.
func (l Distribution) Mean() float64 { return l.Excess(0) }

// Variance is that of the loss, in units squared.
func (l Distribution) Variance() float64 {
	mean, sum := l.Mean(), 0.0
	for i, p := range l.P {
		gap := float64(l.First+i) - mean
		sum += p * gap * gap
	}
	return sum
}

// Excess is the mean of max(loss - x, 0).
func (l Distribution) Excess(x float64) float64 {
	sum := 0.0
	for i := len(l.P) - 1; i >= 0 && float64(l.First+i) > x; i-- {
		sum += l.P[i] * (float64(l.First+i) - x)
	}
	return sum
}

// VaR is the smallest loss that is exceeded with a probability of at most 1 - level.
func (l Distribution) VaR(level float64) int {
	probability := func(i int) float64 { return l.P[i] }
	return l.First + measure.Locate(len(l.P), probability, 0, measure.TailWeight(1-level, 1))
}

// ES is the expected shortfall, with the right share of any atom at VaR
// (Acerbi and Tasche 2002).
func (l Distribution) ES(level float64) float64 {
	v := float64(l.VaR(level))
	return measure.ES(v, l.Excess(v), level)
}

// trimmed drops the points from limit on, and says if there were any; and then both ends below least.
func (l Distribution) trimmed(limit int, least float64) (kept Distribution, cut bool) {
	lo := 0
	hi := max(min(len(l.P), limit-l.First), 0)
	cut = hi < len(l.P)
	for hi > 0 && l.P[hi-1] < least {
		hi--
	}
	for lo < hi && l.P[lo] < least {
		lo++
	}
	return Distribution{l.First + lo, l.P[lo:hi]}, cut
}
