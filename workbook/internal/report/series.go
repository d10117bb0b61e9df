package report

import (
	"cmp"
	"fmt"
	"slices"
)

// YearsAxis is time from now.
func YearsAxis() Axis { return Axis{Title: "Years", Unit: InYears, Min: new(0.0)} }

// YearsUpTo is YearsAxis with an end.
func YearsUpTo(end float64) Axis {
	axis := YearsAxis()
	axis.Max = &end
	return axis
}

// Curve makes a series of n points.
func Curve(name string, mark Mark, n int, point func(i int) (x, y float64)) Series {
	s := Series{Name: name, Mark: mark, X: make([]float64, n), Y: make([]float64, n)}
	for i := range n {
		s.X[i], s.Y[i] = point(i)
	}
	return s
}

// Top gives all if a chart can show that many. Otherwise it gives those of the
// greatest size, and the end of the chart's title, as in ", the 12 riskiest names".
func Top[T any](all []T, most int, what string, size func(T) float64) (shown []T, which string) {
	if len(all) <= most {
		return all, ""
	}
	shown = slices.SortedStableFunc(slices.Values(all), func(a, b T) int { return cmp.Compare(size(b), size(a)) })
	return shown[:most], fmt.Sprintf(", the %d %s", most, what)
}

// FirstFew ends the title of a chart that cannot show all of that many series.
func FirstFew(series int) string {
	if series > MaxSeries {
		return fmt.Sprintf(", the first %d", MaxSeries)
	}
	return ""
}
