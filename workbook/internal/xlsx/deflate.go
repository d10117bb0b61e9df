package xlsx

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"sync"

	"github.com/klauspost/compress/flate"
)

// parallelDeflater deflates a part in pieces on other threads, as deflating takes longer than writing the XML. Each
// piece ends on a whole byte, so the pieces in a row make one stream. The bytes do not depend on the number of threads,
// and only the caller's thread touches dst.
type parallelDeflater struct {
	dst     io.Writer
	open    *piece
	waiting []*piece // in order
}

type piece struct {
	plain, packed bytes.Buffer
	err           error
	packing       sync.WaitGroup
}

const (
	pieceSize  = 256 << 10
	maxWaiting = 8
)

var (
	pieces    = sync.Pool{New: func() any { return new(piece) }}
	deflaters sync.Pool // of *flate.Writer, which is costly to make
)

func newParallelDeflater(dst io.Writer) (io.WriteCloser, error) {
	return &parallelDeflater{dst: dst, open: emptyPiece()}, nil
}

func emptyPiece() *piece {
	p := pieces.Get().(*piece)
	p.plain.Reset()
	p.packed.Reset()
	return p
}

func (p *piece) pack(last bool) {
	w, ok := deflaters.Get().(*flate.Writer)
	if ok {
		w.Reset(&p.packed)
	} else {
		w, p.err = flate.NewWriter(&p.packed, flate.BestSpeed)
		if p.err != nil {
			return
		}
	}
	end := w.Flush
	if last {
		end = w.Close
	}
	_, err := w.Write(p.plain.Bytes())
	p.err = errors.Join(err, end())
	deflaters.Put(w)
}

func (k *parallelDeflater) Write(data []byte) (int, error) {
	full := k.open
	full.plain.Write(data)
	if full.plain.Len() < pieceSize {
		return len(data), nil
	}
	full.packing.Go(func() { full.pack(false) })
	k.waiting = append(k.waiting, full)
	err := k.drain(min(2*runtime.GOMAXPROCS(0), maxWaiting))
	k.open = emptyPiece()
	return len(data), err
}

func (k *parallelDeflater) Close() error {
	k.open.pack(true)
	k.waiting = append(k.waiting, k.open)
	k.open = nil
	return k.drain(0)
}

// drain writes pieces out until only so many are left.
func (k *parallelDeflater) drain(left int) error {
	for len(k.waiting) > left {
		p := k.waiting[0]
		p.packing.Wait()
		if p.err != nil {
			return p.err
		}
		if _, err := k.dst.Write(p.packed.Bytes()); err != nil {
			return err
		}
		k.waiting = k.waiting[1:]
		pieces.Put(p)
	}
	return nil
}
