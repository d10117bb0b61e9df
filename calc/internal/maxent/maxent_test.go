package maxent

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"
)

// Jaynes's die: a mean of 4.5.
func TestLoadedDie(t *testing.T) {
	want := []float64{0.05435, 0.07877, 0.11416, 0.16545, 0.23977, 0.34749}
	above := func(mean, sign float64) []float64 {
		row := []float64{1, 2, 3, 4, 5, 6}
		floats.AddConst(-mean, row)
		floats.Scale(sign, row)
		return row
	}
	for _, constraints := range [][]Constraint{{{above(4.5, 1), true}}, {{Row: above(4.5, -1)}, {Row: above(4.6, 1)}}} {
		if p, fits, err := Solve(6, constraints); !fits || err != nil || !floats.EqualApprox(p, want, 1e-5) {
			t.Errorf("%v, %v, %v", p, fits, err)
		}
	}
	if p, fits, err := Solve(6, []Constraint{{above(6, 1), true}}); !fits || err != nil || p[5] < 1-1e-7 {
		t.Errorf("on the edge: %v, %v, %v", p, fits, err)
	}
	if _, fits, err := Solve(6, []Constraint{{above(6.0001, 1), true}}); fits || err != nil {
		t.Errorf("beyond the edge: %v, %v", fits, err)
	}
}

func TestAKnownDistributionIsNeverBetter(t *testing.T) {
	entropy := func(p []float64) (h float64) {
		for _, x := range p {
			h -= x * math.Log(x+1e-300)
		}
		return h
	}
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 12).Draw(t, "states")
		draw := func(lo, hi int) []float64 {
			x := make([]float64, n)
			for k := range x {
				x[k] = float64(rapid.IntRange(lo, hi).Draw(t, "entry"))
			}
			return x
		}
		known := draw(0, 50)
		known[0]++
		floats.Scale(1/floats.Sum(known), known)
		var constraints []Constraint
		for range rapid.IntRange(0, 8).Draw(t, "constraints") {
			row := draw(-20, 20)
			slack := float64(rapid.IntRange(0, 2).Draw(t, "slack")) / 10
			floats.AddConst(-floats.Dot(row, known)-slack, row)
			constraints = append(constraints, Constraint{row, slack == 0})
		}
		if p, fits, err := Solve(n, constraints); !fits || err != nil || entropy(p) < entropy(known)-1e-6 {
			t.Fatalf("%v, %v, %v", p, fits, err)
		}
	})
}
