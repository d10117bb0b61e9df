//go:build unix

package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/klauspost/compress/zip"
)

func init() { benchmarks["watch"] = benchWatch }

func benchWatch(dir string) (err error) {
	inbox := filepath.Join(dir, "inbox")
	samples := make(map[string][]byte)
	for _, name := range []string{"bank", "cds"} {
		path := filepath.Join(dir, name+".xlsx")
		if _, err := measure(*binary, "sample", name, "-o", path); err != nil {
			return err
		}
		samples[name], err = os.ReadFile(path)
		if err != nil {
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
	show("bank sample, dropped to answered, slowest of 5", "1.5 s", "%.2f s (run alone: %.2f s)", slices.Max(waits), alone.wall)

	const burst = 500
	wait, err := dropAndWait(filepath.Join(inbox, "cds"), samples["cds"], burst)
	if err != nil {
		return err
	}
	show("a burst of 500 copies of the cds sample, all answered", "", "%.1f s", wait)
	restart, err := measure(*binary, "watch", "--once", inbox)
	if err != nil {
		return err
	}
	show("a start on that folder, with nothing to do", "", "%.2f s CPU, %.0f MB", restart.cpu, restart.peakMB)
	return benchRefusal(filepath.Join(dir, "large"), samples["cds"])
}

// benchRefusal drops a workbook whose sheet of quotes has more cells than the limit.
func benchRefusal(inbox string, sample []byte) error {
	large, err := withTooManyCells(sample)
	if err := errors.Join(err, os.Mkdir(inbox, 0o777), os.WriteFile(filepath.Join(inbox, "large.xlsx"), large, 0o644)); err != nil {
		return err
	}
	refusal, err := measure(*binary, "watch", "--once", inbox)
	show("a sheet of 51 million cells, refused", "2 s, 200 MB", "%.2f s CPU, %.0f MB", refusal.cpu, refusal.peakMB)
	return err
}

// withTooManyCells fills the sheet of quotes in the cds sample with 51 million cells.
func withTooManyCells(workbook []byte) ([]byte, error) {
	parts, err := zip.NewReader(bytes.NewReader(workbook), int64(len(workbook)))
	if err != nil {
		return nil, err
	}
	const quotesPart = "xl/worksheets/sheet2.xml"
	var out bytes.Buffer
	packed := zip.NewWriter(&out)
	for _, part := range parts.File {
		if part.Name != quotesPart {
			err = errors.Join(err, packed.Copy(part))
		}
	}
	sheet, errSheet := packed.Create(quotesPart)
	if err := errors.Join(err, errSheet); err != nil {
		return nil, err
	}
	row := []byte("<row>" + strings.Repeat("<c><v>1</v></c>", 1000) + "</row>")
	fmt.Fprint(sheet, "<worksheet><sheetData>")
	for range 51_000 {
		_, _ = sheet.Write(row) // Close reports a failure
	}
	fmt.Fprint(sheet, "</sheetData></worksheet>")
	err = packed.Close()
	return out.Bytes(), err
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
		_, err := os.Stat(fmt.Sprintf("%s-%d.results.xlsx", stem, i))
		if err == nil {
			i++
			continue
		}
		if time.Since(began) > 10*time.Minute {
			return 0, fmt.Errorf("no answer in ten minutes: %w", err)
		}
		time.Sleep(10 * time.Millisecond)
	}
	return time.Since(began).Seconds(), nil
}
