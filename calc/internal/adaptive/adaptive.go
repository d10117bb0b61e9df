// Package adaptive integrates functions that may have kinks and steps.
package adaptive

import "math"

// Four is up to four integrands, which share their nodes.
type Four [4]float64

// AddScaled adds a multiple of g.
func (f *Four) AddScaled(scale float64, g Four) {
	for i := range f {
		f[i] += scale * g[i]
	}
}

// Integrate applies the 4-point Gauss-Lobatto rule and its 7-point Kronrod extension
// (Gander and Gautschi 2000), and splits each interval on which they differ by more
// than tolerance. f is called just inside the ends, where it may jump.
func Integrate(f func(float64) Four, from, to, tolerance float64) Four {
	if !(to > from) {
		return Four{}
	}
	inset := (to - from) * 1e-11
	return refine(f, from, to, f(from+inset), f(to-inset), tolerance, 14)
}

// Scalar is Integrate for one integrand.
func Scalar(f func(float64) float64, from, to, tolerance float64) float64 {
	return Integrate(func(x float64) Four { return Four{f(x)} }, from, to, tolerance)[0]
}

var (
	nodes   = [7]float64{-1, -math.Sqrt(2.0 / 3), -math.Sqrt(0.2), 0, math.Sqrt(0.2), math.Sqrt(2.0 / 3), 1}
	kronrod = [7]float64{77.0 / 1470, 432.0 / 1470, 625.0 / 1470, 672.0 / 1470, 625.0 / 1470, 432.0 / 1470, 77.0 / 1470}
	lobatto = [7]float64{1.0 / 6, 0, 5.0 / 6, 0, 5.0 / 6, 0, 1.0 / 6}
)

func refine(f func(float64) Four, from, to float64, first, last Four, tolerance float64, depth int) Four {
	middle := (from + to) / 2
	half := (to - from) / 2
	values := [7]Four{0: first, 6: last}
	var sum, gap Four
	for i, x := range nodes {
		if i > 0 && i < 6 {
			values[i] = f(middle + half*x)
		}
		sum.AddScaled(half*kronrod[i], values[i])
		gap.AddScaled(half*(kronrod[i]-lobatto[i]), values[i])
	}
	if worst := max(math.Abs(gap[0]), math.Abs(gap[1]), math.Abs(gap[2]), math.Abs(gap[3])); !(worst > tolerance) || depth == 0 {
		return sum
	}
	sum = Four{}
	for i := range 6 {
		sum.AddScaled(1, refine(f, middle+half*nodes[i], middle+half*nodes[i+1], values[i], values[i+1], tolerance, depth-1))
	}
	return sum
}
