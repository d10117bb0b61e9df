//go:build unix

package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

func init() { benchmarks["watch"] = benchWatch }

func benchWatch(dir string) (err error) {
	inbox, samples := filepath.Join(dir, "inbox"), make(map[string][]byte)
	for _, name := range []string{"bank", "cds"} {
		path := filepath.Join(dir, name+".xlsx")
		if _, err := measure(*binary, "sample", name, "-o", path); err != nil {
			return err
		}
		if samples[name], err = os.ReadFile(path); err != nil {
			return err
		}
	}
	watcher := exec.Command(*binary, "watch", inbox)
	if err := errors.Join(os.Mkdir(inbox, 0o777), watcher.Start()); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, watcher.Process.Signal(os.Interrupt), watcher.Wait()) }()

	var waits []float64
	for i := range 5 {
		wait, err := dropAndWait(filepath.Join(inbox, fmt.Sprint("bank", i)), samples["bank"], 1)
		if err != nil {
			return err
		}
		waits = append(waits, wait)
	}
	alone, err := measure(*binary, "run", filepath.Join(dir, "bank.xlsx"))
	if err != nil {
		return err
	}
	show("bank sample, dropped to answered, slowest of 5", "3 s", "%.2f s (run alone: %.2f s)", slices.Max(waits), alone.wall)

	const burst = 500
	wait, err := dropAndWait(filepath.Join(inbox, "cds"), samples["cds"], burst)
	if err != nil {
		return err
	}
	show("a burst of 500 copies of the cds sample, all answered", "", "%.1f s", wait)
	restart, err := measure(*binary, "watch", "--once", inbox)
	show("a start on that folder, with nothing to do", "", "%.2f s CPU, %.0f MB", restart.cpu, restart.peakMB)
	return err
}

// dropAndWait gives the seconds from writing copies of a workbook until all have results.
func dropAndWait(stem string, data []byte, copies int) (float64, error) {
	began := time.Now()
	for i := range copies {
		if err := os.WriteFile(fmt.Sprintf("%s-%d.xlsx", stem, i), data, 0o644); err != nil {
			return 0, err
		}
	}
	for i := 0; i < copies; {
		if _, err := os.Stat(fmt.Sprintf("%s-%d.results.xlsx", stem, i)); err == nil {
			i++
		} else if time.Sleep(10 * time.Millisecond); time.Since(began) > 10*time.Minute {
			return 0, fmt.Errorf("no answer in ten minutes: %w", err)
		}
	}
	return time.Since(began).Seconds(), nil
}
