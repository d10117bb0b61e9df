package approx

import (
	"math"
	"testing"
)

// recorder counts the failures that Check reports.
type recorder struct{ failures int }

func (*recorder) Helper() {}

func (r *recorder) Errorf(string, ...any) { r.failures++ }

func TestOnlyNumbersAreClose(t *testing.T) {
	for _, c := range []struct {
		name                 string
		got, want, tolerance float64
		isClose              bool
	}{
		{name: "equal", got: 1, want: 1, isClose: true},
		{name: "at the tolerance", got: 1.5, want: 1, tolerance: 0.5, isClose: true},
		{name: "too high", got: 1.6, want: 1, tolerance: 0.5},
		{name: "too low", got: 0.4, want: 1, tolerance: 0.5},
		{name: "got NaN", got: math.NaN(), want: 1, tolerance: 1},
		{name: "want NaN", got: 1, want: math.NaN(), tolerance: 1},
		{name: "a tolerance of NaN", got: 1, want: 1, tolerance: math.NaN()},
		{name: "two infinities", got: math.Inf(1), want: math.Inf(1), tolerance: 1},
		{name: "an infinite share of infinity", got: 1, want: math.Inf(1), tolerance: math.Inf(1)},
	} {
		if got := Equal(c.got, c.want, c.tolerance); got != c.isClose {
			t.Errorf("%s: Equal gives %v", c.name, got)
		}
		var r recorder
		Check(&r, c.name, c.got, c.want, c.tolerance)
		if passed := r.failures == 0; passed != c.isClose {
			t.Errorf("%s: Check reports %d failures", c.name, r.failures)
		}
	}
}

func TestRelativeScalesByTheSizeOfTheWantedFigure(t *testing.T) {
	if !Relative(-101, -100, 0.02) || Relative(-103, -100, 0.02) || Relative(1e-300, 0, 0.02) {
		t.Error("the tolerance is not 2% of the wanted figure")
	}
}
