package sobol

import (
	"math"
	"testing"

	"creditsheet/calc/internal/draws"
	"creditsheet/internal/approx"
)

func TestScrambledPointsFillEveryCellOnce(t *testing.T) {
	const points = 256
	for dimension := range directions {
		line := make(map[int]bool)
		square := make(map[[2]int]bool)
		for i := range uint32(points) {
			line[int(coordinate(7, i, dimension)*points)] = true
			square[[2]int{int(coordinate(7, i, 0) * 16), int(coordinate(7, i, 1) * 16)}] = true
		}
		if len(line) != points || len(square) != points {
			t.Errorf("dimension %d fills %d cells, and the first two %d, of %d", dimension, len(line), len(square), points)
		}
	}
}

func TestDirectionNumbers(t *testing.T) {
	// The polynomial x^3 + x + 1 continues as m = 4 m[i-2] ^ 8 m[i-3] ^ m[i-3].
	m := []uint32{1, 3, 1}
	for i := 3; i < 20; i++ {
		m = append(m, 4*m[i-2]^8*m[i-3]^m[i-3])
		if got := directions[3][i] >> (31 - i); got != m[i] {
			t.Fatalf("direction number %d = %d, want %d", i+1, got, m[i])
		}
	}
}

func TestIncrementsAreIndependentStandardNormals(t *testing.T) {
	const steps = 41 // more than the table has dimensions
	paths := NewPaths(1, 4096, steps)
	z := make([]float64, steps)
	var products [steps][steps]draws.Tally
	var growth []float64
	for i := range paths.Len() {
		paths.Increments(i, z)
		sum := 0.0
		for j := range z {
			sum += z[j]
			for k := range j + 1 {
				products[j][k].Add(z[j] * z[k])
			}
		}
		growth = append(growth, math.Exp(0.05*sum))
	}
	for j := range steps {
		for k := range j + 1 {
			if got := products[j][k].Mean(); !approx.Equal(got.Value, float64((k+1)/(j+1)), 4.5*got.StdError) {
				t.Errorf("the covariance of steps %d and %d is %v", j, k, got)
			}
		}
	}
	got := draws.Replicated(growth, Scrambles).Mean().Estimate()
	plain := draws.Independent(growth).Mean().Estimate()
	if want := math.Exp(0.05 * 0.05 * steps / 2); !approx.Equal(got.Value, want, 4*got.StdError) || got.StdError > plain.StdError/5 {
		t.Errorf("mean growth %v, want %v and far better than %v", got, want, plain)
	}
}
