package portfolio

import (
	"slices"
	"testing"
)

func TestChargeEach(t *testing.T) {
	entries := []entry{{1, 2}, {3, 4}, {5, 6}}
	chargeEach(entries, nil, entry{7, 7})
	chargeEach(entries, []int32{2, 0, 2}, entry{0.5, -10})
	if want := []entry{{1.5, -8}, {3, 4}, {6, -14}}; !slices.Equal(entries, want) {
		t.Errorf("got %v, want %v", entries, want)
	}
}
