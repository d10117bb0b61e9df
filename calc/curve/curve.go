// Package curve holds discount and hazard curves. Both have a rate that is
// constant between nodes and keeps its last value beyond them. Their zero values
// have a rate of 0.
package curve

import (
	"errors"
	"math"
	"slices"
	"time"

	"creditsheet/calc/internal/calendar"
	"creditsheet/calc/internal/valid"
)

// steps is a piecewise-constant rate: rates[i] applies up to times[i].
type steps struct {
	times, rates []float64
	integrals    []float64 // from 0 to times[i]
}

var errNodes = errors.New("a curve needs one finite rate for each of its times, which must be positive and ascending")

func newSteps(times, rates []float64) (steps, error) {
	if len(times) == 0 || len(times) != len(rates) {
		return steps{}, errNodes
	}
	s := steps{times: slices.Clone(times), rates: slices.Clone(rates), integrals: make([]float64, len(times))}
	last := 0.0
	sum := 0.0
	for i, t := range times {
		sum += rates[i] * (t - last)
		if !(t > last) || !valid.Finite(sum) {
			return steps{}, errNodes
		}
		s.integrals[i] = sum
		last = t
	}
	return s, nil
}

func flat(rate float64) steps {
	return steps{times: []float64{1}, rates: []float64{rate}, integrals: []float64{rate}}
}

func (s steps) integral(t float64) float64 {
	if len(s.times) == 0 {
		return 0
	}
	i, _ := slices.BinarySearch(s.times, t)
	i = min(i, len(s.times)-1)
	if i == 0 {
		return s.rates[0] * t
	}
	return s.integrals[i-1] + s.rates[i]*(t-s.times[i-1])
}

func (s steps) after(t float64) (rate, until float64) {
	i, atNode := slices.BinarySearch(s.times, t)
	if atNode {
		i++
	}
	switch last := len(s.times) - 1; {
	case last < 0:
		return 0, math.Inf(1)
	case i >= last:
		return s.rates[last], math.Inf(1)
	}
	return s.rates[i], s.times[i]
}

// affine gives the curve whose rates are scale times the rates of s, plus shift.
func (s steps) affine(scale, shift float64) steps {
	if len(s.times) == 0 {
		return flat(shift)
	}
	m := steps{times: s.times, rates: make([]float64, len(s.times)), integrals: make([]float64, len(s.times))}
	for i, t := range s.times {
		m.rates[i] = scale*s.rates[i] + shift
		m.integrals[i] = scale*s.integrals[i] + shift*t
	}
	return m
}

// Discount is a risk-free curve with flat forward rates between its nodes.
type Discount struct{ steps steps }

// FlatDiscount gives the curve with one rate at all maturities.
func FlatDiscount(rate float64) Discount { return Discount{flat(rate)} }

// FromZeroRates gives the curve through zero rates at ascending times.
func FromZeroRates(times, zeroRates []float64) (Discount, error) {
	if len(times) != len(zeroRates) {
		return Discount{}, errNodes
	}
	forwards := slices.Clone(zeroRates)
	for i := 1; i < len(times); i++ {
		forwards[i] = (zeroRates[i]*times[i] - zeroRates[i-1]*times[i-1]) / (times[i] - times[i-1])
	}
	s, err := newSteps(times, forwards)
	return Discount{s}, err
}

// Factor is today's value of 1 paid at t.
func (d Discount) Factor(t float64) float64 { return math.Exp(-d.steps.integral(t)) }

// Zero is the zero rate to t.
func (d Discount) Zero(t float64) float64 {
	if t == 0 {
		rate, _ := d.steps.after(0)
		return rate
	}
	return d.steps.integral(t) / t
}

// Forward gives the forward rate just after t, and the time until which it holds.
func (d Discount) Forward(t float64) (rate, until float64) { return d.steps.after(t) }

// Shifted gives the curve with that much added to every zero rate.
func (d Discount) Shifted(by float64) Discount { return Discount{d.steps.affine(1, by)} }

// Hazard is a default intensity. Whether its probabilities are real-world or
// risk-neutral depends on what it was made from.
type Hazard struct{ steps steps }

// FlatHazard gives the curve with one rate, which must not be negative.
func FlatHazard(rate float64) Hazard { return Hazard{flat(rate)} }

// FromHazardRates gives the curve whose rates apply up to the ascending times.
func FromHazardRates(times, rates []float64) (Hazard, error) {
	if len(rates) > 0 && slices.Min(rates) < 0 {
		return Hazard{}, errors.New("a hazard rate cannot be negative")
	}
	s, err := newSteps(times, rates)
	return Hazard{s}, err
}

// Survival is the probability of no default by t.
func (h Hazard) Survival(t float64) float64 { return math.Exp(-h.steps.integral(t)) }

// PD is the probability of default by t.
func (h Hazard) PD(t float64) float64 { return -math.Expm1(-h.steps.integral(t)) }

// Rate gives the hazard rate just after t, and the time until which it holds.
func (h Hazard) Rate(t float64) (rate, until float64) { return h.steps.after(t) }

// Cumulative is the integral of the hazard rate to t.
func (h Hazard) Cumulative(t float64) float64 { return h.steps.integral(t) }

// Raised gives the curve with an amount, not negative, added to every rate.
func (h Hazard) Raised(by float64) Hazard { return Hazard{h.steps.affine(1, by)} }

// TenorYears gives the time, Actual/365, from start to the same day that many
// months on, or to the last day of a shorter month.
func TenorYears(start time.Time, months int) float64 {
	day := calendar.Of(start)
	return day.AddMonths(months).YearsFrom(day)
}
