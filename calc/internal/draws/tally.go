package draws

import (
	"math"

	"creditsheet/calc"
)

// Tally gathers the mean of independent values without keeping them (Welford
// 1962). Its zero value is empty.
type Tally struct{ n, mean, squares float64 }

// Add counts one value.
func (t *Tally) Add(x float64) { t.Merge(Tally{n: 1, mean: x}) }

// Merge counts the values of another tally.
func (t *Tally) Merge(u Tally) {
	if u.n == 0 {
		return
	}
	gap := u.mean - t.mean
	share := u.n / (t.n + u.n)
	*t = Tally{t.n + u.n, t.mean + gap*share, t.squares + u.squares + gap*gap*t.n*share}
}

// Mean is the average. Its standard error is 0 for fewer than two values.
func (t Tally) Mean() calc.Estimate {
	if t.n < 2 {
		return calc.Estimate{Value: t.mean}
	}
	return calc.Estimate{Value: t.mean, StdError: math.Sqrt(t.squares / (t.n - 1) / t.n)}
}
