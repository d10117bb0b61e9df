package tranche

import (
	"errors"
	"slices"

	"creditsheet/calc/internal/points"
	"creditsheet/calc/internal/valid"
)

// Skew is base correlations, in ascending order of detachment. The tranche from 0
// to each point is priced at that point's correlation, and any other tranche as
// the difference of two such.
type Skew []BasePoint

// BasePoint is the correlation of the tranche from 0 to Detach.
type BasePoint struct{ Detach, Correlation float64 }

// At gives the base correlation at a detachment: linear between the points, and
// flat beyond them. It is 0 if the skew is empty.
func (s Skew) At(detach float64) float64 {
	return points.Linear(detach, len(s), func(i int) (x, y float64) { return s[i].Detach, s[i].Correlation })
}

func (s Skew) moved(detach, correlation float64) Skew {
	s = slices.Clone(s)
	for i, p := range s {
		s[i] = BasePoint{p.Detach + detach, max(p.Correlation+correlation, 0)}
	}
	return s
}

func (s Skew) check() error {
	for i, p := range s {
		if !valid.Fraction(p.Detach, p.Correlation) || i > 0 && p.Detach <= s[i-1].Detach {
			return errors.New("a skew needs ascending detachments, and correlations from 0 to 1")
		}
	}
	return nil
}
