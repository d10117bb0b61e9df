package vector

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"creditsheet/internal/approx"
)

func numbers(t *rapid.T, n int) []float64 {
	return rapid.SliceOfN(rapid.Float64Range(-9, 9), n, n).Draw(t, "numbers")
}

func TestAddScaledToHasTheDigitsOfGonum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 45).Draw(t, "length")
		x := numbers(t, n)
		got := numbers(t, n+4)
		alpha := numbers(t, 1)[0]
		want := slices.Clone(got)
		floats.AddScaled(want[:n], alpha, x)
		AddScaledTo(got[:n], got[:n], alpha, x)
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestCorrelateSlidesAProductAlong(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 14).Draw(t, "length")
		in := numbers(t, n+Taps-1)
		before := numbers(t, n+4)
		k := [Taps]float64(numbers(t, Taps))
		got := slices.Clone(before)
		Correlate(got[:n], in, &k)
		for i, want := range before {
			if i < n {
				want += floats.Dot(k[:], in[i:i+Taps])
			}
			if !approx.Equal(got[i], want, 1e-12) {
				t.Fatalf("output %d is %g, want %g", i, got[i], want)
			}
		}
	})
}
