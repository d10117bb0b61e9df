// Package vecrand makes the random numbers of a portfolio simulation many at a
// time: by vector code where the processor has it, and by plain Go, with the very
// same digits, elsewhere. Each is a function of a key and a counter alone.
package vecrand

import "math"

// Width is the number of values in a vector, and widest that in one of AVX-512.
const Width, widest = 8, 16

// Key selects the random numbers. Its words must be uniform and independent.
type Key [3]uint32

// The multipliers of hash.
const mix1, mix2, mix3 = 0xED5AD4BB, 0xAC4C1B51, 0x31848BAB

// hash is Wellons's triple32, with a word of the key added before each of its first two rounds.
func hash(counter uint32, key *Key) uint32 {
	x := counter + key[0]
	x = (x^x>>17)*mix1 + key[1]
	x = (x ^ x>>11) * mix2
	x = (x ^ x>>15) * mix3
	return x ^ x>>14
}

// Bits of a float32.
const (
	rootHalf  = 0x3F3504F3
	rootWhole = rootHalf + 31<<23 // times 2^31
	fraction  = 1<<23 - 1
)

// exponential is -ln u for a uniform u. With u = m 2^k and m within a factor of
// root 2 of 1, ln m is 2 atanh((m-1)/(m+1)). The conversions forbid fused
// multiplications, which would round differently.
func exponential(random uint32) float32 {
	bits := int32(math.Float32bits(float32(int32(random>>1|1)))) - rootWhole
	m := math.Float32frombits(uint32(bits&fraction + rootHalf))
	s := (m - 1) / (m + 1)
	z := s * s
	series := float32(z*(2.0/7)) + 2.0/5
	series = float32(z*series) + 2.0/3
	series = float32(z*series) + 2
	return float32(float32(bits>>23)*-math.Ln2) - float32(s*series)
}

// code is a version of the loops. Each gives the same digits.
type code int

const (
	plainGo code = iota
	avx2
	avx512
)
