// Package sobol draws Brownian paths from scrambled Sobol points. They fill the
// space more evenly than random ones, and independent scrambles give the error.
package sobol

import (
	"math/bits"

	"creditsheet/calc/internal/stream"
)

// seeds holds the primitive polynomial and the first direction numbers of
// dimensions 2 to 32 (Joe and Kuo 2008, table new-joe-kuo-6.21201).
var seeds = [...]struct {
	polynomial uint32
	first      []uint32
}{
	{3, []uint32{1}},
	{7, []uint32{1, 3}},
	{11, []uint32{1, 3, 1}},
	{13, []uint32{1, 1, 1}},
	{19, []uint32{1, 1, 3, 3}},
	{25, []uint32{1, 3, 5, 13}},
	{37, []uint32{1, 1, 5, 5, 17}},
	{41, []uint32{1, 1, 5, 5, 5}},
	{47, []uint32{1, 1, 7, 11, 19}},
	{55, []uint32{1, 1, 5, 1, 1}},
	{59, []uint32{1, 1, 1, 3, 11}},
	{61, []uint32{1, 3, 5, 5, 31}},
	{67, []uint32{1, 3, 3, 9, 7, 49}},
	{91, []uint32{1, 1, 1, 15, 21, 21}},
	{97, []uint32{1, 3, 1, 13, 27, 49}},
	{103, []uint32{1, 1, 1, 15, 7, 5}},
	{109, []uint32{1, 3, 1, 15, 13, 25}},
	{115, []uint32{1, 1, 5, 5, 19, 61}},
	{131, []uint32{1, 3, 7, 11, 23, 15, 103}},
	{137, []uint32{1, 3, 7, 13, 13, 15, 69}},
	{143, []uint32{1, 1, 3, 13, 7, 35, 63}},
	{145, []uint32{1, 3, 5, 9, 1, 25, 53}},
	{157, []uint32{1, 3, 1, 13, 9, 35, 107}},
	{167, []uint32{1, 3, 1, 5, 27, 61, 31}},
	{171, []uint32{1, 1, 5, 11, 19, 41, 61}},
	{185, []uint32{1, 3, 5, 3, 3, 13, 69}},
	{191, []uint32{1, 1, 7, 13, 1, 19, 1}},
	{193, []uint32{1, 3, 7, 5, 13, 19, 59}},
	{203, []uint32{1, 1, 3, 9, 25, 29, 41}},
	{211, []uint32{1, 3, 5, 13, 23, 1, 55}},
	{213, []uint32{1, 3, 7, 3, 13, 59, 17}},
}

var directions = func() (all [len(seeds) + 1][32]uint32) {
	for bit := range all[0] {
		all[0][bit] = 1 << (31 - bit)
	}
	for d, s := range seeds {
		v := &all[d+1]
		degree := len(s.first)
		for bit, m := range s.first {
			v[bit] = m << (31 - bit)
		}
		for bit := degree; bit < len(v); bit++ {
			v[bit] = v[bit-degree] >> degree
			for back := 1; back <= degree; back++ {
				v[bit] ^= (s.polynomial >> (degree - back) & 1) * v[bit-back]
			}
		}
	}
	return all
}()

// coordinate gives one coordinate of a point, strictly between 0 and 1, under the
// scramble that key picks. Dimensions beyond the table are plainly random.
func coordinate(key uint64, point uint32, dimension int) float64 {
	key = stream.Mix(key + uint64(dimension))
	jitter := stream.Mix(key ^ uint64(point))
	if dimension >= len(directions) {
		return (float64(jitter>>12) + 0.5) * 0x1p-52
	}
	var x uint32
	for ; point != 0; point &= point - 1 {
		x ^= directions[dimension][bits.TrailingZeros32(point)]
	}
	return (float64(uint64(scramble(x, key))<<20|jitter>>44) + 0.5) * 0x1p-52
}

// scramble flips each binary digit of x by a hash of the digits before it, as in
// Owen's nested scrambling. With the digits reversed, sums and products carry
// only from earlier digits to later ones (Laine and Karras 2011).
func scramble(x uint32, key uint64) uint32 {
	x = bits.Reverse32(x)
	for range 3 {
		key = stream.Mix(key)
		x += uint32(key)
		x ^= x * (uint32(key>>32) &^ 1)
	}
	return bits.Reverse32(x)
}
