package portfolio

import (
	"math"

	"creditsheet/calc/internal/lossdist"
)

// GridOptions is for the models whose losses are whole multiples of a unit.
type GridOptions struct {
	Levels []float64 // ascending
	Unit   float64   // 0 chooses one to fit

	// Seconds, if positive, refuses work that is estimated to take more CPU time.
	// The estimate comes from the book alone, so it is the same on every machine.
	Seconds  float64
	Threads  int // 0 is all cores
	Progress func(done, total int)
}

// Grid is a loss distribution on a grid.
type Grid struct {
	Risk
	Unit    float64
	Rounded bool // some losses are not whole multiples of the unit

	distribution lossdist.Distribution
	certain      float64 // the loss that the grid starts from
}

// ErrTooSlow is the error of a model that would take longer than it may. It wraps ErrNotApplicable.
var ErrTooSlow error = notApplicable("it would be slow on this book")

func (g *Grid) measure(mean, variance float64, levels []float64) {
	g.Risk = analyticRisk(g.certain+mean, math.Sqrt(max(variance, 0)), levels, func(level float64) (float64, float64) {
		return g.certain + g.Unit*float64(g.distribution.VaR(level)), g.certain + g.Unit*g.distribution.ES(level)
	})
}

// commonUnit gives the largest amount of which all losses, which are positive,
// are whole multiples, or 0 if that is below least.
func commonUnit(losses []float64, least float64) float64 {
	unit := 0.0
	for _, loss := range losses {
		a := max(unit, loss)
		b := min(unit, loss)
		for b > least/2 {
			a, b = b, math.Abs(math.Remainder(a, b))
		}
		unit = losses[0] / math.Round(losses[0]/a)
	}
	for _, loss := range losses {
		if _, whole := lossdist.InUnits(loss, unit); !whole {
			return 0
		}
	}
	return unit
}

// roundDown gives the largest of 1, 2 and 5 times a power of ten that is not above x.
func roundDown(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, digit := range []float64{5, 2} {
		if digit*power <= x {
			return digit * power
		}
	}
	return power
}
