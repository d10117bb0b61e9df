//go:build unix

// Command bench measures speed and memory, each beside a baseline in the same
// run. Run it with `make bench`, or `make bench ONLY="name ..."`.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"syscall"
	"time"
)

var (
	binary    = flag.String("binary", "bin/creditsheet", "the program to measure")
	baselines = flag.String("baselines", "", "a folder with the Python baselines; without it they are skipped")
)

// benchmarks holds what each file of this package registers. dir is a scratch folder.
var benchmarks = make(map[string]func(dir string) error)

func main() {
	flag.Parse()
	names := flag.Args()
	if len(names) == 0 {
		names = slices.Sorted(maps.Keys(benchmarks))
	}
	if len(names) == 1 {
		if err := runBenchmark(names[0]); err != nil {
			log.Fatalf("%s: %v", names[0], err)
		}
		return
	}
	// Each gets a process of its own, as Linux counts a parent's peak memory towards that of its children.
	for _, name := range names {
		cmd := exec.Command(os.Args[0], "-binary", *binary, "-baselines", *baselines, "-layout", *layout, name)
		cmd.Stdout = os.Stdout
		cmd.Stderr = os.Stderr
		if cmd.Run() != nil {
			log.Fatalf("%s failed", name)
		}
	}
}

func runBenchmark(name string) error {
	if benchmarks[name] == nil {
		return fmt.Errorf("no such benchmark; there are %v", slices.Sorted(maps.Keys(benchmarks)))
	}
	dir, err := os.MkdirTemp("", "creditsheet-bench-")
	if err != nil {
		return err
	}
	fmt.Printf("\n%s (%s/%s, %d cores, %s)\n", name, runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version())
	return errors.Join(benchmarks[name](dir), os.RemoveAll(dir))
}

// show prints one figure with its target, which may be "".
func show(what, target, format string, args ...any) {
	if target != "" {
		target = "target: " + target
	}
	fmt.Printf("  %-62s %-34s %s\n", what, fmt.Sprintf(format, args...), target)
}

// usage is what a process took.
type usage struct {
	cpu, wall float64 // seconds
	peakMB    float64
	output    []byte
}

// measure runs a command to its end.
func measure(name string, args ...string) (usage, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Stderr = &stderr
	start := time.Now()
	output, err := cmd.Output()
	if err != nil {
		return usage{}, fmt.Errorf("%s: %w\n%s%.2000s", cmd, err, stderr.Bytes(), output)
	}
	u := usage{cpu: (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), wall: time.Since(start).Seconds(), output: output}
	if used, ok := cmd.ProcessState.SysUsage().(*syscall.Rusage); ok {
		u.peakMB = float64(used.Maxrss) / 1024
		if runtime.GOOS == "darwin" {
			u.peakMB /= 1024 // it counts bytes, not kilobytes
		}
	}
	return u, nil
}

// cpuPerCall gives the CPU seconds of one call, from calls that take half a second in all.
func cpuPerCall(call func() error) (float64, error) {
	cpu := func() float64 {
		var used syscall.Rusage
		_ = syscall.Getrusage(syscall.RUSAGE_SELF, &used) // it cannot fail for this process
		return time.Duration(used.Utime.Nano() + used.Stime.Nano()).Seconds()
	}
	runtime.GC()
	start := cpu()
	for calls := 1.0; ; calls++ {
		if err := call(); err != nil {
			return 0, err
		}
		if took := cpu() - start; took > 0.5 {
			return took / calls, nil
		}
	}
}
