package stream

import "testing"

func TestStreamsDifferByAnyPartOfTheirKey(t *testing.T) {
	seen := make(map[uint64]bool)
	for seed := range uint64(20) {
		for block := range uint64(20) {
			seen[New(seed, block).Uint64()] = true
			seen[New(seed, block, 0).Uint64()] = true
		}
	}
	if len(seen) != 800 || !seen[New(3, 4).Uint64()] {
		t.Errorf("800 keys gave %d streams, or a key gave another stream the second time", len(seen))
	}
}
