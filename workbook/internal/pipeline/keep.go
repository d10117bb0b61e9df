package pipeline

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// KeptSuffix, and the time at which a file was last saved, stand before the
// extension of a copy that is kept because it holds someone's work.
const KeptSuffix = ".kept-"

// keptPath names the copy of a prior file, after the result at output. Asked again,
// it gives the same copy, so that a run that was stopped half way leaves no second one.
func (p *Prior) keptPath(output string) string {
	ext := filepath.Ext(output)
	base := strings.TrimSuffix(output, ext) + KeptSuffix + p.modified.Format("2006-01-02-1504")
	path := base + ext
	for n := 2; exists(path) && !p.isAt(path); n++ {
		path = fmt.Sprintf("%s-%d%s", base, n, ext)
	}
	return path
}

// keepAs writes the copy, unless it is there already. It writes over nothing.
func (p *Prior) keepAs(ctx context.Context, path string) error {
	if p.isAt(path) {
		return nil
	}
	// A file that breaks off may be a save that has stalled. Under a link, the rest of it still arrives.
	if p.Unreadable != nil && os.Link(p.Path, path) == nil {
		return nil
	}
	write := func(w io.Writer) error {
		_, err := w.Write(p.Data)
		return err
	}
	return save(ctx, path, p.Path, write, func() error {
		if exists(path) && !p.isAt(path) {
			return ErrChanged
		}
		return nil
	})
}

// Discard removes an earlier result that a newer one at output has taken the place
// of. If the earlier result holds someone's work, Discard returns where that is kept.
func (p *Prior) Discard(ctx context.Context, output string) (kept string, err error) {
	if p.HoldsWork() {
		kept = p.keptPath(output)
		if err := p.keepAs(ctx, kept); err != nil {
			return "", err
		}
	}
	if err := InUse(p.Path); err != nil {
		return kept, err
	}
	if !p.isAt(p.Path) {
		return kept, ErrChanged
	}
	return kept, os.Remove(p.Path)
}
