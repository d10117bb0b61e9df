package pool

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/decay"
)

// The orders at which the moment system is cut. The lower one checks the higher.
const (
	highOrder = 16
	lowOrder  = 12
)

// solver follows a Contagion pool along paths of its factor. In each step the
// intensities move for half the time, take the factor's kick, and move again.
type solver struct {
	Contagion
	dt float64

	decay, inflow moments   // the coefficients of u[k] and u[k-1] in the slope of u[k]
	growth        []float64 // the kicks, as factors
	check         []float64
}

// moments holds u[k], the mean over all names of the k-th power of the intensity,
// with defaulted names counting 0. So u[0] is the surviving fraction.
type moments [highOrder + 2]float64

func (c Contagion) solver(years float64, steps int) *solver {
	s := &solver{Contagion: c, dt: years / float64(steps), growth: make([]float64, steps), check: make([]float64, steps)}
	for i := range s.decay {
		k := float64(i)
		s.decay[i] = c.Speed * k
		s.inflow[i] = k * (c.Volatility*c.Volatility*(k-1)/2 + c.Speed*c.Mean)
	}
	return s
}

// solve fills defaulted with the fraction after each step, and reports whether the
// moment system gave it. Cutting that system off can make it blow up, when
// reversion is slow or intensities high; the integral equation then takes over.
func (s *solver) solve(kicks, defaulted []float64) (byMoments bool) {
	byMoments = s.byCheckedMoments(kicks, defaulted)
	if !byMoments {
		s.byIntegral(defaulted)
	}
	return byMoments
}

// byCheckedMoments solves the system at both orders, and reports whether they agree.
func (s *solver) byCheckedMoments(kicks, defaulted []float64) bool {
	for i, kick := range kicks {
		s.growth[i] = math.Exp(kick)
	}
	return s.byMoments(highOrder, defaulted) && s.byMoments(lowOrder, s.check) && floats.Distance(defaulted, s.check, math.Inf(1)) <= s.tolerance()/2
}

// byMoments solves the system cut at an order. It gives up if the surviving
// fraction rises or falls below 0.
func (s *solver) byMoments(order int, defaulted []float64) bool {
	u := moments{1}
	for k := 1; k <= order; k++ {
		u[k] = u[k-1] * s.Start
	}
	for i, growth := range s.growth {
		before := u[0]
		s.halfStep(&u, order)
		for k, power := 1, growth; k <= order; k, power = k+1, power*growth {
			u[k] *= power
		}
		s.halfStep(&u, order)
		if !(u[0] >= 0 && u[0] <= before) {
			return false
		}
		defaulted[i] = 1 - u[0]
	}
	return true
}

// halfStep is a Runge-Kutta step of
//
//	u[k]' = -Speed k u[k] + k (Volatility^2 (k-1)/2 + Speed Mean + Feedback u[1]) u[k-1] - u[k+1]
//
// with the moment beyond the last taken as equal to it.
func (s *solver) halfStep(u *moments, order int) {
	order = min(order, highOrder) // which spares the bounds checks
	from, at, h := *u, *u, s.dt/2
	for _, stage := range [...]struct{ weight, ahead float64 }{{h / 6, h / 2}, {h / 3, h / 2}, {h / 3, h}, {h / 6, 0}} {
		at[order+1] = at[order]
		rise := s.Feedback * at[1]
		feedback := 0.0
		lower := 0.0
		for k := 0; k <= order; k++ {
			slope := (s.inflow[k]+feedback)*lower - s.decay[k]*at[k] - at[k+1]
			lower = at[k]
			feedback = feedback + rise
			u[k] += stage.weight * slope
			at[k] = from[k] + stage.ahead*slope
		}
	}
}

// byIntegral solves, with no truncation but at the cost of the steps squared,
//
//	-ln(1 - D(t)) = B(0,t) Start + integral of B(s,t) (Speed Mean ds + Feedback dD(s))
//
// where B(t,t) = 0 and, backwards in s, B' = 1 - Speed B - Volatility^2 B^2/2.
func (s *solver) byIntegral(defaulted []float64) {
	// Over half a step that Riccati equation takes B to (keep B + gain)/(damp B + 1), exactly.
	gain := 2 * decay.EndWeight(math.Sqrt(s.Speed*s.Speed+2*s.Volatility*s.Volatility), s.dt/2)
	scale := 1 + s.Speed*gain/2
	keep := (2 - scale) / scale
	damp := s.Volatility * s.Volatility / 2 * gain / scale
	gain /= scale

	// A step's defaults fall before and after its kick as 1 to growth.
	early, before := s.check, 0.0 // the feedback from the first half of each step
	for t := range defaulted {
		early[t] = 0
		b := 0.0
		reverting := 0.0
		fed := 0.0
		own := 0.0
		for i := t; i >= 0; i-- {
			middle := (keep*b + gain) / (damp*b + 1)
			kicked := middle * s.growth[i]
			end := (keep*kicked + gain) / (damp*kicked + 1)
			weight := (kicked + end + s.growth[i]*(b+middle)) / 2
			if i == t {
				own = weight
			}
			b, reverting, fed = end, reverting+(b+2*middle+2*kicked+end)/6, fed+weight*early[i]
		}
		known := b*s.Start + reverting*s.Speed*s.Mean*s.dt + fed
		now := before
		for range 4 { // the step's own defaults feed back a little
			now = max(-math.Expm1(-known-own*early[t]), before)
			early[t] = s.Feedback * (now - before) / (1 + s.growth[t])
		}
		defaulted[t], before = now, now
	}
}
