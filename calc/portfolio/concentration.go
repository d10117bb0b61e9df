package portfolio

import (
	"slices"

	"creditsheet/calc/internal/steady"
)

// Concentration says how unevenly an amount is spread over names.
type Concentration struct {
	Names int     // those with an amount above 0; the others do not count
	HHI   float64 // the sum of the squared shares; 1/HHI is the effective number of names
	Gini  float64 // 0 if all are equal, and 1 - 1/Names if one has nearly all

	Largest, TopTen float64 // the shares of the largest name and of the ten largest
}

// MeasureConcentration gives that of the amounts. It is zero if none is positive.
func MeasureConcentration(amounts []float64) Concentration {
	amounts = slices.DeleteFunc(slices.Clone(amounts), func(x float64) bool { return !(x > 0) })
	slices.Sort(amounts)
	c, total := Concentration{Names: len(amounts)}, steady.Sum(amounts)
	for i, x := range amounts {
		c.Largest = x / total
		c.HHI += c.Largest * c.Largest
		c.Gini += float64(2*i+1-c.Names) * (x - amounts[0]) / total / float64(c.Names)
		if i >= c.Names-10 {
			c.TopTen += c.Largest
		}
	}
	return c
}
