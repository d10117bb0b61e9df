// Package approx is how tests compare numbers. No NaN and no infinity is close
// to anything, whereas the plain test math.Abs(got-want) > tolerance lets a NaN pass.
package approx

import "math"

// TB is the part of testing.TB that Check needs. A property test's rapid.T has it too.
type TB interface {
	Helper()
	Errorf(format string, args ...any)
}

// Equal reports whether got lies within an absolute tolerance of want.
func Equal(got, want, tolerance float64) bool {
	gap := math.Abs(got - want)
	return gap <= tolerance && !math.IsInf(gap, 0)
}

// Relative reports whether got differs from want by at most a share of want.
func Relative(got, want, share float64) bool {
	return Equal(got, want, share*math.Abs(want))
}

// Check fails the test unless got lies within an absolute tolerance of want.
// what names the figure in the message.
func Check(t TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !Equal(got, want, tolerance) {
		t.Errorf("%s = %.13g, want %.13g ± %g", what, got, want, tolerance)
	}
}
