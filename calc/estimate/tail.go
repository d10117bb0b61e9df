package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/normal"
)

// mixture is the number of defaults among obligors whose PD is N(mu + sigma Z).
type mixture struct {
	obligors  int
	mu, sigma float64
}

// tail gives the function from k to the chance of k defaults or more.
func (m mixture) tail() func(k int) float64 {
	inside := m.byOrderStatistic
	if m.sigma*math.Sqrt(float64(m.obligors)) < 60 || math.IsInf(m.mu, 0) {
		inside = m.byFactor()
	}
	return func(k int) float64 {
		switch {
		case k <= 0:
			return 1
		case k > m.obligors:
			return 0
		}
		return min(inside(k), 1)
	}
}

// byFactor tabulates the tail by the trapezoid rule over the factor, in steps finer
// than a binomial's width. The steps grow in number with sigma and the cohort.
func (m mixture) byFactor() func(k int) float64 {
	const furthest = 8
	step := min(0.25, 0.7/(m.sigma*math.Sqrt(float64(m.obligors)+30)))
	pd := func(z float64) float64 { return normal.CDF(m.mu + m.sigma*z) }
	from, _, _ := m.reach(pd(-furthest))
	_, _, to := m.reach(pd(furthest))
	distribution := make([]float64, to-from+2)
	if m.sigma == 0 {
		m.addBinomial(distribution, from, pd(0), 1)
	} else {
		for k := -math.Floor(furthest / step); k*step <= furthest; k++ {
			m.addBinomial(distribution, from, pd(k*step), step*normal.PDF(k*step))
		}
	}
	for k := len(distribution) - 2; k >= 0; k-- {
		distribution[k] += distribution[k+1]
	}
	return func(k int) float64 { return distribution[min(max(k-from, 0), len(distribution)-1)] }
}

// reach gives the counts outside which a binomial distribution is negligible, and its mode.
func (m mixture) reach(pd float64) (from, mode, to int) {
	mean := float64(m.obligors) * pd
	width := int(9*math.Sqrt(mean*(1-pd))) + 25
	mode = min(int(mean+pd), m.obligors)
	return max(mode-width, 0), mode, min(mode+width, m.obligors)
}

// addBinomial adds a weighted binomial distribution to one that starts at the count first.
// It works outward from the mode and scales by the sum, which needs no factorials.
// The like loop in lossdist is tuned to convolve at once, and ends at a given probability.
func (m mixture) addBinomial(distribution []float64, first int, pd, weight float64) {
	from, mode, to := m.reach(pd)
	from = max(from, first)
	to = min(to, first+len(distribution)-2)
	terms := make([]float64, to-from+1)
	odds := pd / (1 - pd)
	sum := 1.0
	terms[mode-from] = 1
	for k := mode; k < to; k++ {
		terms[k+1-from] = terms[k-from] * (odds * float64(m.obligors-k) / float64(k+1))
		sum += terms[k+1-from]
	}
	for k := mode; k > from; k-- {
		terms[k-1-from] = terms[k-from] * (float64(k) / (odds * float64(m.obligors-k+1)))
		sum += terms[k-1-from]
	}
	floats.AddScaled(distribution[from-first:to-first+1], weight/sum, terms)
}

// byOrderStatistic suits a large cohort. There are k defaults when mu + sigma Z
// passes the kth smallest of the obligors' own normal draws, whose distribution is narrow.
func (m mixture) byOrderStatistic(k int) float64 {
	n := float64(m.obligors)
	share := float64(k) / (n + 1)
	others := Count{m.obligors - 1, k - 1}
	centre := normal.Quantile(share)
	width := math.Sqrt(share*(1-share)/(n+2)) / normal.PDF(centre)
	step := min(0.6*m.sigma, 0.7*width)
	if min(k, m.obligors-k) < 100 { // the distribution is skewed
		step = min(step, 0.2*width)
	}
	logDensity := func(u float64) float64 { value, _, _ := probitTerm(others, u); return value - u*u/2 }
	peak := logDensity(centre)
	total := 1.0
	sum := normal.CDF((m.mu - centre) / m.sigma)
	for _, h := range []float64{step, -step} {
		for u, weight := centre+h, 1.0; weight > 1e-14; u += h {
			weight = math.Exp(logDensity(u) - peak)
			total = total + weight
			sum = sum + weight*normal.CDF((m.mu-u)/m.sigma)
		}
	}
	return sum / total
}
