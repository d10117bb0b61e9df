package catalog_test

import (
	"math"
	"testing"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/selftest"
)

// A figure that may be far off validates nothing. docs/assurance.md states these limits.
const (
	maxToleranceShare  = 0.2  // of the expected figure, standard errors included
	maxToleranceOfZero = 1e-6 // where 0 is expected
)

func isTightEnough(o selftest.Outcome) bool {
	if o.Want == 0 {
		return o.Allowed <= maxToleranceOfZero
	}
	return o.Allowed <= maxToleranceShare*math.Abs(o.Want)
}

// checkTolerance fails the test for a reference figure that allows too much.
func checkTolerance(t *testing.T, o selftest.Outcome) {
	t.Helper()
	if !isTightEnough(o) {
		t.Errorf("%s of %s where %s allows %g ± %g, which is too much to validate it. Give it more digits or scenarios, or choose a case with less noise.",
			o.Column, o.Table, o.Where, o.Want, o.Allowed)
	}
}

func TestALooseToleranceIsFound(t *testing.T) {
	for _, c := range []struct {
		want, allowed float64
		tight         bool
	}{{10, 2, true}, {-10, 2, true}, {10, 2.1, false}, {1e-6, 1e-6, false}, {0, 1e-6, true}, {0, 2e-6, false}, {10, math.NaN(), false}} {
		if got := isTightEnough(selftest.Outcome{Figure: analysis.Figure{Want: c.want}, Allowed: c.allowed}); got != c.tight {
			t.Errorf("%g ± %g is tight enough: %v", c.want, c.allowed, got)
		}
	}
}
