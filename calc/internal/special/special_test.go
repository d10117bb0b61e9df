package special

import (
	"math"
	"testing"

	"creditsheet/internal/approx"
)

func TestStudentWithOneDegreeIsCauchy(t *testing.T) {
	for _, x := range []float64{-1e12, -3, -1, -1e-9, 0, 0.5, 40} {
		if got, want := StudentCDF(1, x), math.Atan2(1, -x)/math.Pi; !approx.Equal(got/want, 1, 1e-14) {
			t.Errorf("at %g: got %v, want %v", x, got, want)
		}
	}
}

func TestBinomialTailOfThreeTrials(t *testing.T) {
	for k, want := range []float64{1, 0.271, 0.028, 0.001} {
		if got := BinomialTail(float64(k), 3, 0.1); !approx.Equal(got, want, 1e-15) {
			t.Errorf("%d or more: got %v, want %v", k, got, want)
		}
	}
}
