package impairment

import (
	"errors"
	"math"

	"creditsheet/calc/internal/valid"
)

// Curve is a given term structure of PDs. The hazard rate of its last year goes on.
type Curve struct {
	General    YearlyPDs            // in the long run, and shifted in a scenario that ByScenario lacks; may be empty
	ByScenario map[string]YearlyPDs // by the name of a scenario, in which they hold as they stand
}

// YearlyPDs is the PD in each year of an obligor that has survived to its start. Make one with FromCumulative.
type YearlyPDs struct{ pds []float64 }

// IsEmpty reports whether there are no PDs, as in the zero value.
func (p YearlyPDs) IsEmpty() bool { return len(p.pds) == 0 }

// FromCumulative takes the probabilities of default within 1, 2, ... years. The hazard rate is constant across a gap, which is NaN.
func FromCumulative(cumulative []float64) (YearlyPDs, error) {
	var pds []float64
	before := 0.0
	for y, pd := range cumulative {
		if !given(pd) {
			continue
		}
		if !valid.Fraction(pd) || pd < before {
			return YearlyPDs{}, errors.New("cumulative PDs must be from 0 to 1, and must not fall")
		}
		yearly := 1.0
		if pd < 1 {
			yearly = (pd - before) / (1 - before)
		}
		if gap := y + 1 - len(pds); gap > 1 {
			yearly = -math.Expm1(math.Log1p(-yearly) / float64(gap))
		}
		for len(pds) <= y {
			pds = append(pds, yearly)
		}
		before = pd
	}
	if len(pds) == 0 {
		return YearlyPDs{}, errors.New("the curve has no PD")
	}
	return YearlyPDs{pds}, nil
}

// hazard is one year of a term structure. The hazard rate is constant within the year.
type hazard struct {
	pd          float64
	logSurvival float64 // over the year
	stepPD      float64 // over a whole step
}

func newHazard(pd float64, stepsPerYear int) hazard {
	logSurvival := math.Log1p(-pd)
	return hazard{pd: pd, logSurvival: logSurvival, stepPD: -math.Expm1(logSurvival / float64(stepsPerYear))}
}

// termStructure is a facility's hazards. The years are shared between like facilities, and the last of them goes on.
type termStructure struct {
	first hazard // stands for years[0]
	years []hazard

	isFlat bool // it comes from a one-year PD alone
}

func (t *termStructure) year(y int) *hazard {
	if y == 0 {
		return &t.first
	}
	return &t.years[min(y, len(t.years)-1)]
}

// logSurvival gives the logarithm of the probability that a survivor at one time survives to a later one.
func (t *termStructure) logSurvival(from, to float64) float64 {
	sum := 0.0
	for y := int(from); float64(y) < to; y++ {
		sum += (min(float64(y+1), to) - max(float64(y), from)) * t.year(y).logSurvival
	}
	return sum
}
