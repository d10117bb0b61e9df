package rating

import (
	"errors"
	"math"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/calc/internal/matfun"
	"creditsheet/internal/approx"
)

// The published matrices are checked through the pipeline, as reference cases.

func TestTwoStatesHaveAClosedForm(t *testing.T) {
	m, _ := NewMatrix([][]float64{{90, 10}})
	g, fit, err := m.Generator(QuasiOptimal)
	if err != nil || fit.Repaired != 0 || !approx.Equal(g.At(0, 1)+math.Log(0.9), 0, 1e-15) {
		t.Fatalf("rate %v, fit %+v, %v", g.At(0, 1), fit, err)
	}
	if got, want := g.Matrix(2.5).PD(0), 1-math.Pow(0.9, 2.5); !approx.Equal(got, want, 1e-15) {
		t.Errorf("PD over 2.5 years = %v, want %v", got, want)
	}
	if got := m.Power(3).Project([]float64{1000, 0}); !approx.Equal(got[1], 271, 1e-12) {
		t.Errorf("after three years: %v", got)
	}
}

func TestASwappingMatrixHasNoGenerator(t *testing.T) {
	m, _ := NewMatrix([][]float64{{0.1, 0.9, 0}, {0.8, 0.1, 0.1}})
	if _, _, err := m.Generator(QuasiOptimal); !errors.Is(err, matfun.ErrNoLog) {
		t.Errorf("got %v", err)
	}
}

func drawMatrix(t *rapid.T) Matrix {
	n := rapid.IntRange(1, 8).Draw(t, "ratings")
	rows := make([][]float64, n)
	for i := range rows {
		for range n + 1 {
			rows[i] = append(rows[i], float64(max(rapid.IntRange(-50, 100).Draw(t, "entry"), 0)))
		}
		rows[i][i] += 101 * float64(n)
	}
	m, err := NewMatrix(rows)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestEveryRepairGivesAGeneratorThatTheLogarithmFindsAgain(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := drawMatrix(t)
		g, _, err := m.Generator(Repair(rapid.IntRange(0, 2).Draw(t, "repair")))
		if err != nil {
			t.Fatal(err)
		}
		again, fit, err := g.Matrix(1).Generator(DiagonalAdjustment)
		if err != nil || fit.LargestGap > 1e-13 {
			t.Fatalf("fit %+v, %v", fit, err)
		}
		for i := range m.States() {
			sum := 0.0
			for j := range m.States() {
				sum += g.At(i, j)
				if i != j && g.At(i, j) < 0 || !approx.Equal(again.At(i, j), g.At(i, j), 1e-12) {
					t.Fatalf("rate %d to %d is %v, and then %v", i, j, g.At(i, j), again.At(i, j))
				}
			}
			if !approx.Equal(sum, 0, 1e-15) {
				t.Fatalf("row %d adds up to %v", i, sum)
			}
		}
	})
}
