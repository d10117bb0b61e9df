// Package steady adds up to the same digits on every run.
package steady

// Sum adds up in an order that, unlike that of floats.Sum, does not depend on where the slice lies in memory.
func Sum(x []float64) float64 {
	var a, b, c, d float64
	for ; len(x) >= 4; x = x[4:] {
		a += x[0]
		b += x[1]
		c += x[2]
		d += x[3]
	}
	for _, v := range x {
		a += v
	}
	return a + b + c + d
}
