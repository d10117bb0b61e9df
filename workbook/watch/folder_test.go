package watch

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/draft"
	"creditsheet/workbook/internal/pipeline"
	"creditsheet/workbook/internal/xlsx"
	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

// folder is a real folder, watched without events on a clock that stands still
// while anything is at work. What happens when therefore does not depend on the
// machine's load. A calculation takes no time, unless the workbook's name starts
// with a duration, as in "5m-book.xlsx".
type folder struct {
	*testing.T
	dir  string
	runs atomic.Int32 // calculations that came to their end
}

func inFolder(t *testing.T, test func(f *folder)) {
	synctest.Test(t, func(t *testing.T) { test(&folder{T: t, dir: t.TempDir()}) })
}

func (f *folder) watcher(o Options) *watcher {
	o.Log = slog.New(slog.NewTextHandler(f.Output(), nil))
	w, err := newWatcher(f.dir, o)
	if err != nil {
		f.Fatal(err)
	}
	w.performer.calculate = func(ctx context.Context, req pipeline.Request) (*pipeline.Result, error) {
		prefix, _, _ := strings.Cut(req.Files[0].Name, "-")
		if prefix == "panic" {
			panic("a fault")
		}
		if d, err := time.ParseDuration(prefix); err == nil && !sleep(ctx, d) {
			return nil, ctx.Err()
		}
		f.runs.Add(1)
		return pipeline.RunUnattended(ctx, req)
	}
	return w
}

// watch starts a watcher, which ends with the test or when stop is called.
func (f *folder) watch(o Options) (stop func()) {
	ctx, cancel := context.WithCancel(f.Context())
	w, done := f.watcher(o), make(chan struct{})
	go func() {
		defer close(done)
		if err := w.run(ctx); err != nil {
			f.Error(err)
		}
	}()
	stop = func() { cancel(); <-done }
	f.Cleanup(stop)
	synctest.Wait()
	return stop
}

func (f *folder) once(o Options) error {
	o.Once = true
	return f.watcher(o).run(f.Context())
}

func (f *folder) pass(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

const promised = 3 * time.Second

func (f *folder) path(name string) string { return filepath.Join(f.dir, filepath.FromSlash(name)) }

func (f *folder) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

var writes atomic.Int64

// put gives each version of a file a time of its own, as the system's clock may not have ticked.
func (f *folder) put(name string, data []byte) {
	f.Helper()
	f.must(os.MkdirAll(filepath.Dir(f.path(name)), 0o777))
	f.must(os.WriteFile(f.path(name), data, 0o644))
	f.must(os.Chtimes(f.path(name), time.Time{}, time.Unix(1e9+2*writes.Add(1), 0)))
}

func (f *folder) get(name string) []byte {
	f.Helper()
	data, err := os.ReadFile(f.path(name))
	f.must(err)
	return data
}

func quotes(spread int) string { return fmt.Sprintf("Name,Tenor,Spread (bp)\nAcme,1Y,%d\n", spread) }

// books holds the workbooks made so far, by spread. No test that runs in parallel adds to it.
var books = make(map[int][]byte)

func (f *folder) book(spread int) []byte {
	if data, ok := books[spread]; ok {
		return data
	}
	data, err := draft.Build(catalog.All, analysis.Workbook{
		Text: analysis.Fixed("[CDS quotes]\n" + quotes(spread) + "[Settings]\nValuation date = 2026-06-30\nRisk-free rate = 2%\n"),
	})
	f.must(err)
	books[spread] = data
	return data
}

// holds checks the names of all files.
func (f *folder) holds(want ...string) {
	f.Helper()
	var got []string
	f.must(fs.WalkDir(os.DirFS(f.dir), ".", func(path string, e fs.DirEntry, err error) error {
		if err == nil && !e.IsDir() {
			got = append(got, path)
		}
		return err
	}))
	if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		f.Fatalf("the folder holds %q, want %q", got, want)
	}
}

// text gives the cells of a workbook's result sheets.
func (f *folder) text(name string) string {
	f.Helper()
	book, err := xlsx.Open(f.get(name))
	f.must(err)
	var text strings.Builder
	for _, tab := range book.Tabs {
		g, err := book.Grid(f.Context(), tab)
		f.must(err)
		for _, row := range g.Rows {
			for _, c := range g.Cells(row) {
				if tab.Result {
					text.WriteString(c.String() + "|")
				}
			}
		}
	}
	return text.String()
}

// says checks for words in a note, or on a workbook's result sheets.
func (f *folder) says(name string, words ...string) {
	f.Helper()
	text := string(f.get(name))
	if filepath.Ext(name) != ".txt" {
		text = f.text(name)
		xlsxtest.CheckNamed(f, name, f.get(name))
	}
	for _, word := range words {
		if !strings.Contains(text, word) {
			f.Errorf("%s does not say %q: %.600s", name, word, text)
		}
	}
}

// answers checks that a result is for the given input.
func (f *folder) answers(name string, input []byte) {
	f.Helper()
	f.says(name, fmt.Sprintf("%x", sha256.Sum256(input)))
}

func (f *folder) is(name string, want []byte) {
	f.Helper()
	if !bytes.Equal(f.get(name), want) {
		f.Errorf("%s has changed", name)
	}
}

func (f *folder) ran(times int) {
	f.Helper()
	if got := int(f.runs.Load()); got != times {
		f.Errorf("%d calculations, want %d", got, times)
	}
}
