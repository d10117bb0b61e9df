package vecrand

import "math"

// Cells is the number of cells in a Table.
const Cells = 1 << 13

// Table bounds a rising function. Cell k starts at From + k/Per, but the outer two have no end.
type Table struct {
	From, Per float64
	Values    [Cells + 1]float32 // at the start of each cell, and at the end of the last
}

// Cell gives the cell that holds x.
func (t *Table) Cell(x float64) int {
	x = (x - t.From) * t.Per
	if k := int(x); uint(k) < Cells { // an x too large for an int gives one end of their range
		return k
	}
	if x > 0 {
		return Cells - 1
	}
	return 0
}

// Envelope is the range of the argument of a Table over a process's members:
//
//	(Lowest to Highest) × scale + Slope × middle ± Spread × |width|
type Envelope struct {
	Highest, Lowest float64
	Slope, Spread   float64
	Members         float32
}

// Limit sets each lane's End to the members times the most that the table's
// function may be over the envelope, and Late to that times the least. It gives
// the greatest End. The lanes are as many as the scales, a multiple of Width.
func (e *Envelope) Limit(p *Processes, t *Table, scales, middles, widths []float64) float32 {
	return e.limit(p, t, scales, middles[:len(scales)], widths[:len(scales)], fastest)
}

func (e *Envelope) limit(p *Processes, t *Table, scales, middles, widths []float64, with code) (greatest float32) {
	if n := len(scales); with != plainGo && n > 0 && n <= Lanes && n%Width == 0 {
		return limitAVX2(e, p, t, scales, &middles[0], &widths[0])
	}
	for lane, scale := range scales {
		mid := float64(e.Slope * middles[lane])
		half := float64(e.Spread * math.Abs(widths[lane]))
		most := t.Values[t.Cell(float64(e.Highest*scale)+mid+half)+1]
		least := t.Values[t.Cell(float64(e.Lowest*scale)+mid-half)]
		p.End[lane] = e.Members * most
		p.Late[lane] = e.Members * least
		greatest = max(greatest, p.End[lane])
	}
	return greatest
}
