package lossdist

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/steady"
)

// counter finds the distribution of a number of defaults.
type counter struct {
	// held starts with the distribution so far, whose first point is first.
	held, spare, binomial []float64
	first                 int
}

// distribution leaves out limit defaults or more, and says if it had to. It is valid until the next call.
func (c *counter) distribution(groups []Group, pd []float64, limit int, negligible float64) (distribution Distribution, cut bool) {
	c.held = append(c.held[:0], 1)
	c.first = 0
	trim := func() {
		kept, more := Distribution{c.first, c.held}.trimmed(limit, negligible)
		if kept.First > c.first {
			copy(c.held, kept.P)
		}
		c.held = c.held[:len(kept.P)]
		c.first = kept.First
		cut = cut || more
	}
	var singles [4]float64
	waiting := 0
	for i, g := range groups {
		if g.Count > 1 {
			c.addBinomial(g.Count, pd[i], negligible)
			trim()
		} else if g.Count == 1 {
			singles[waiting] = pd[i]
			waiting++
		}
		if waiting == len(singles) || waiting > 0 && i == len(groups)-1 {
			c.addFour(singles)
			trim()
			singles = [4]float64{}
			waiting = 0
		}
	}
	return Distribution{c.first, c.held}, cut
}

// addFour adds four names in one pass, in place.
func (c *counter) addFour(q [4]float64) {
	two := func(a, b float64) (none, one, both float64) { return (1 - a) * (1 - b), a*(1-b) + b*(1-a), a * b }
	a0, a1, a2 := two(q[0], q[1])
	b0, b1, b2 := two(q[2], q[3])
	p0 := a0 * b0
	p1 := a0*b1 + a1*b0
	p2 := a0*b2 + a1*b1 + a2*b0
	p3 := a1*b2 + a2*b1
	p4 := a2 * b2
	c.held = append(c.held, 0, 0, 0, 0)
	f := c.held
	var f1, f2, f3, f4 float64 // the points before, as they were
	for i, f0 := range f {
		f[i] = p0*f0 + p1*f1 + p2*f2 + p3*f3 + p4*f4
		f1, f2, f3, f4 = f0, f1, f2, f3
	}
}

// addBinomial works outward from the mode, where nothing underflows.
func (c *counter) addBinomial(n int, q, negligible float64) {
	if q >= 1 {
		c.first += n
		return
	}
	mode := min(int(float64(n+1)*q), n)
	odds := q / (1 - q)
	c.binomial = append(c.binomial[:0], 1)
	for k, p := mode, 1.0; k > 0 && p > negligible; k-- {
		p *= float64(k) / (float64(n-k+1) * odds)
		c.binomial = append(c.binomial, p)
	}
	c.first += mode + 1 - len(c.binomial)
	slices.Reverse(c.binomial)
	for k, p := mode, 1.0; k < n && p > negligible; k++ {
		p *= float64(n-k) * odds / float64(k+1)
		c.binomial = append(c.binomial, p)
	}
	short := c.held
	long := c.binomial
	scale := 1 / steady.Sum(c.binomial)
	if len(short) > len(long) {
		short, long = long, short
	}
	c.spare = append(c.spare[:0], make([]float64, len(short)+len(long)-1)...)
	for k, p := range short {
		floats.AddScaled(c.spare[k:k+len(long)], p*scale, long)
	}
	c.held, c.spare = c.spare, c.held
}
