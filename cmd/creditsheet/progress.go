package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

// progress keeps one line of a terminal up to date. Elsewhere it writes nothing.
type progress struct {
	sync.Mutex
	terminal io.Writer
	due      time.Time
	width    int
}

func newProgress(w io.Writer) *progress {
	p := &progress{due: time.Now().Add(300 * time.Millisecond)} // a short run shows none
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		p.terminal = w
	}
	return p
}

func (p *progress) update(task string, done, total int) {
	p.Lock()
	defer p.Unlock()
	if p.terminal == nil || time.Now().Before(p.due) {
		return
	}
	const cells = 30
	percent := min(100*done/max(total, 1), 100)
	line := fmt.Sprintf("%s [%-*s] %3d%%", task, cells, strings.Repeat("=", cells*percent/100), percent)
	p.due = time.Now().Add(100 * time.Millisecond)
	p.width = max(p.width, len(line))
	fmt.Fprintf(p.terminal, "\r%-*s", p.width, line)
}

func (p *progress) clear() {
	if p.width > 0 {
		fmt.Fprintf(p.terminal, "\r%*s\r", p.width, "")
	}
}
