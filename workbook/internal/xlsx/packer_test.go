package xlsx

import (
	"bytes"
	"compress/flate"
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"
)

func pack(dst io.Writer, data []byte, step int) error {
	w, err := newParallelDeflater(dst)
	for some := range slices.Chunk(data, step) {
		if err == nil {
			_, err = w.Write(some)
		}
	}
	return errors.Join(err, w.Close())
}

func TestPackedPiecesMakeOneStream(t *testing.T) {
	var text []byte
	for row := 0; len(text) < (maxWaiting+3)*pieceSize; row++ {
		text = fmt.Appendf(text, `<c r="A%d"><v>%g</v></c>`, row, 1/float64(row+1))
	}
	for _, size := range []int{0, 1, pieceSize - 1, pieceSize, 2 * pieceSize, len(text)} {
		for _, step := range []int{1024, 100_000, len(text)} {
			var packed bytes.Buffer
			if err := pack(&packed, text[:size], step); err != nil {
				t.Fatal(err)
			}
			if got, err := io.ReadAll(flate.NewReader(&packed)); err != nil || !bytes.Equal(got, text[:size]) || packed.Len() > 0 {
				t.Errorf("%d bytes in steps of %d unpack to %d with %d left over: %v", size, step, len(got), packed.Len(), err)
			}
		}
	}
	_, closed := io.Pipe()
	if err := errors.Join(closed.Close(), pack(closed, text, 100_000)); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("a failed write gives %v", err)
	}
}
