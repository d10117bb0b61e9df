package lsm

import (
	"math"
	"math/rand/v2"
	"testing"

	"creditsheet/calc/internal/parallel"
)

// put is the first case of Table 1 of Longstaff and Schwartz (2001): a strike of 40
// on a share at 36, with a volatility of 20% and a rate of 6%, for a year.
func put(rng *rand.Rand, path []Point) {
	dt := 1 / float64(len(path))
	share := 36.0
	discount := math.Exp(-0.06 * dt)
	for i := range path {
		share *= math.Exp((0.06-0.02)*dt + 0.2*math.Sqrt(dt)*rng.NormFloat64())
		path[i] = Point{Discount: discount, State: share, Payoff: 40 - share, Open: share < 40}
	}
}

func TestBermudanPut(t *testing.T) {
	for dates, want := range map[int]float64{50: 4.4779, 1: 3.8443} { // a lattice, and Black-Scholes
		value, stdError, err := Value(t.Context(), put, Options{Dates: dates, Paths: 40000, Seed: 1})
		if err != nil || stdError > 0.025 || !(math.Abs(value-want) < 3*stdError) {
			t.Errorf("%d dates: got %v ± %v, want %v (%v)", dates, value, stdError, want, err)
		}
	}
}

func TestThreadsLeaveNoTrace(t *testing.T) {
	on := func(threads int) [2]float64 {
		value, stdError, _ := Value(t.Context(), put, Options{Dates: 5, Paths: 3000, Seed: 7, Options: parallel.Options{Threads: threads}})
		return [2]float64{value, stdError}
	}
	if one, five := on(1), on(5); one != five || one[0] == 0 {
		t.Errorf("got %v and %v", one, five)
	}
}
