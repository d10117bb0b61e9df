// Package stream gives random streams that depend only on a seed and a key, such
// as the number of a block of scenarios, and so not on which thread draws them.
package stream

import "math/rand/v2"

// New gives the stream for a seed and key. It also serves as a gonum source.
func New(seed uint64, key ...uint64) *rand.Rand {
	state := State(seed, key...)
	return rand.New(rand.NewPCG(state, Mix(state)))
}

// State folds a seed and key into one well-mixed word, for a generator of another kind.
func State(seed uint64, key ...uint64) uint64 {
	state := Mix(seed)
	for _, k := range key {
		state = Mix(state ^ Mix(^k))
	}
	return state
}

// Mix is one step of SplitMix64 (Steele, Lea and Flood 2014).
func Mix(x uint64) uint64 {
	x += 0x9E3779B97F4A7C15
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}
