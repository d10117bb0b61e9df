package pool

import "creditsheet/calc/internal/normal"

// table is a function interpolated linearly, and constant beyond its ends.
type table struct {
	from, perUnit float64
	values        []float64
}

func tabulate(from, to float64, intervals int, f func(float64) float64) *table {
	t := &table{from: from, perUnit: float64(intervals) / (to - from), values: make([]float64, intervals+2)}
	for i := range intervals + 1 {
		t.values[i] = f(from + (to-from)*float64(i)/float64(intervals))
	}
	t.values[intervals+1] = t.values[intervals]
	return t
}

func (t *table) at(x float64) float64 {
	x = (x - t.from) * t.perUnit
	if !(x > 0) {
		return t.values[0]
	}
	i := int(x)
	if uint(i) >= uint(len(t.values)-1) {
		return t.values[len(t.values)-1]
	}
	return t.values[i] + (x-float64(i))*(t.values[i+1]-t.values[i])
}

// The standard normal distribution. Interpolating is like adding 6e-7 to its variance.
var (
	bell    = tabulate(-12, 12, 24*512, normal.PDF)
	sigmoid = tabulate(-9, 9, 18*512, normal.CDF)
)
