package portfolio

import (
	"cmp"
	"slices"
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
	return MeasurePooledConcentration(amounts, nil)
}

// MeasurePooledConcentration is MeasureConcentration where each amount is shared
// equally by as many names as its count. A count that is missing or below 1 is 1.
func MeasurePooledConcentration(amounts []float64, counts []int) Concentration {
	type pool struct{ each, names float64 }
	var c Concentration
	pools := make([]pool, 0, len(amounts))
	total := 0.0
	for i, amount := range amounts {
		names := 1
		if i < len(counts) {
			names = max(counts[i], 1)
		}
		if amount > 0 {
			pools = append(pools, pool{amount / float64(names), float64(names)})
			c.Names += names
			total += amount
		}
	}
	slices.SortFunc(pools, func(a, b pool) int { return cmp.Compare(a.each, b.each) })
	names := float64(c.Names)
	smaller := 0.0 // the names before the pool
	for _, p := range pools {
		c.Largest = p.each / total
		c.HHI += p.names * c.Largest * c.Largest
		c.Gini += p.names * (2*smaller + p.names - names) * (p.each - pools[0].each) / total / names
		smaller += p.names
		c.TopTen += min(max(smaller-(names-10), 0), p.names) * c.Largest
	}
	return c
}
