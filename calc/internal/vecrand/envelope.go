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

// Envelope is the range of the argument of a Table over a process's slots:
//
//	(Lowest to Highest) × scale + Slope × factors[Middle] ± Spread × |factors[Width]|
type Envelope struct {
	Highest, Lowest float64
	Slope, Spread   float64
	Middle, Width   uint32
}

// Envelopes holds one for each of some processes.
type Envelopes struct {
	all     []Envelope
	factors int // the number that they need
}

// Add appends an envelope.
func (e *Envelopes) Add(next Envelope) {
	e.all, e.factors = append(e.all, next), max(e.factors, int(next.Middle)+1, int(next.Width)+1)
}

// Limit sets each process's End to its slots times the most that the table's
// function may be over its envelope, and Late to that times the least. It gives
// the greatest such value of the function.
func (e *Envelopes) Limit(processes []Process, t *Table, scale float64, factors []float64) float32 {
	return e.limit(processes[:len(e.all)], t, scale, factors[:e.factors], hasVectors)
}

func (e *Envelopes) limit(processes []Process, t *Table, scale float64, factors []float64, vectors bool) (greatest float32) {
	if vectors && len(processes) > 0 {
		return limitVectors(processes, &e.all[0], t, scale, &factors[0])
	}
	for k := range processes {
		p, b := &processes[k], &e.all[k]
		mid, half := float64(b.Slope*factors[b.Middle]), float64(b.Spread*math.Abs(factors[b.Width]))
		most, least := t.Values[t.Cell(float64(b.Highest*scale)+mid+half)+1], t.Values[t.Cell(float64(b.Lowest*scale)+mid-half)]
		if p.End, p.Late = float32(p.Slots)*most, float32(p.Slots)*least; most > greatest {
			greatest = most
		}
	}
	return greatest
}
