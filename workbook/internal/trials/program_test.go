//go:build wine || samba || slurm

package trials

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/draft"
	"creditsheet/workbook/internal/xlsx/xlsxtest"
)

// build compiles a command for a system, and gives the path of the program.
func build(t *testing.T, system, pkg, path string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", "build", "-trimpath", "-o", path, pkg)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return path
}

// openFolder gives a scratch folder that other accounts may use too. Its path is short enough for a socket.
func openFolder(t *testing.T) string {
	dir, err := os.MkdirTemp("", "trial")
	succeed(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	succeed(t, os.Chmod(dir, 0o777))
	return dir
}

// process is a program that a test has started. It writes to a file, as the helpers of a server keep a pipe open.
type process struct {
	*exec.Cmd
	t   *testing.T
	log string
}

// start starts a program, which ends with the test at the latest.
func start(t *testing.T, cmd *exec.Cmd) process {
	t.Helper()
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	succeed(t, err)
	cmd.Stdout = log
	cmd.Stderr = log
	succeed(t, cmd.Start())
	succeed(t, log.Close())
	p := process{Cmd: cmd, t: t, log: log.Name()}
	t.Cleanup(func() {
		if cmd.ProcessState == nil {
			_ = cmd.Process.Signal(syscall.SIGTERM)
			p.finish()
		}
		if t.Failed() {
			t.Logf("%q wrote:\n%.3000s", cmd.Args, p.output())
		}
	})
	return p
}

func (p process) output() string { return string(contentOf(p.t, p.log)) }

// patience bounds every wait. It is long, as the machine may be busy.
const patience = 3 * time.Minute

// finish waits for the program's end, and gives its exit status.
func (p process) finish() int {
	overdue := time.AfterFunc(patience, func() { _ = p.Process.Kill() })
	defer overdue.Stop()
	_ = p.Wait()
	return p.ProcessState.ExitCode()
}

// expect runs a program to its end, checks its status and some words of its output, and gives that output.
func expect(t *testing.T, cmd *exec.Cmd, status int, words string) string {
	t.Helper()
	p := start(t, cmd)
	if got := p.finish(); got != status || !strings.Contains(p.output(), words) {
		t.Fatalf("%q ended with %d, want %d and %q", cmd.Args, got, status, words)
	}
	return p.output()
}

func await(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for began := time.Now(); !happened(); time.Sleep(50 * time.Millisecond) {
		if time.Since(began) > patience {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// says reports whether a text file is there, and holds some words.
func says(path, words string) bool {
	text, _ := os.ReadFile(path)
	return strings.Contains(string(text), words)
}

// quotes gives a workbook of one CDS quote.
func quotes(t *testing.T, spread int) []byte {
	text := fmt.Sprintf("[CDS quotes]\nName,Tenor,Spread (bp)\nAcme,1Y,%d\n[Settings]\nValuation date = 2026-06-30\nRisk-free rate = 2%%\n", spread)
	data, err := draft.Build(catalog.All, analysis.Workbook{Text: analysis.Fixed(text)})
	succeed(t, err)
	return data
}

// hasResults reports whether a workbook is there, with results for the given spread.
func hasResults(t *testing.T, path string, spread int) bool {
	data, err := os.ReadFile(path)
	if err != nil {
		return false
	}
	par, _ := strconv.ParseFloat(xlsxtest.Value(t, data, "Credit curves", "G4"), 64)
	return math.Abs(par-float64(spread)) < 1e-6
}
