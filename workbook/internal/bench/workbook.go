//go:build unix

package main

import (
	"cmp"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

func init() { benchmarks["workbook"] = benchWorkbook }

// benchWorkbook times a whole capital run, from workbook to workbook, beside
// libraries that merely read its sheet.
func benchWorkbook(dir string) error {
	small, smallPath, err := capitalRun(dir, 100_000, 3)
	if err != nil {
		return err
	}
	show("capital run, 100,000 rows x 15 columns", "under 400 MB", "%.2f CPU s, %.0f MB", small.cpu, small.peakMB)
	large, _, err := capitalRun(dir, 1_000_000, 1)
	if err != nil {
		return err
	}
	show("capital run, 1,000,000 rows", "under 2,000 MB", "%.1f CPU s, %.0f MB", large.cpu, large.peakMB)
	show("  as a multiple of 100,000 rows", "at most 12", "%.1f", large.cpu/small.cpu)

	// This comes after the runs, as a child's peak memory starts from its parent's.
	getRows, err := cpuPerCall(func() error { return excelizeRows(smallPath, 100_000) })
	if err != nil {
		return err
	}
	show("run / excelize GetRows of raw values, 100,000 rows", "at most 0.5", "%.2f (of %.1f CPU s)", small.cpu/getRows, getRows)
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(python, "-c", "import openpyxl").Run() != nil {
			continue
		}
		peer, err := measure(python, "-c", openpyxlRows, smallPath)
		if err == nil {
			show("run / openpyxl in read-only mode, 100,000 rows", "at most 0.5", "%.2f (of %.1f CPU s)", small.cpu/peer.cpu, peer.cpu)
		}
		return err
	}
	show("run / openpyxl in read-only mode", "", "skipped: it is not installed")
	return nil
}

// capitalRun writes a book and gives the median of some runs on it.
func capitalRun(dir string, rows, runs int) (usage, string, error) {
	path := filepath.Join(dir, fmt.Sprintf("book-%d.xlsx", rows))
	if err := writeWideBook(path, rows); err != nil {
		return usage{}, "", err
	}
	all := make([]usage, runs)
	for i := range all {
		var err error
		all[i], err = measure(*binary, "run", path, "--set", "Analyses=capital")
		if err != nil {
			return usage{}, "", err
		}
		if !strings.Contains(string(all[i].output), "RWA") {
			return usage{}, "", fmt.Errorf("the run gave no RWA:\n%s", all[i].output)
		}
	}
	slices.SortFunc(all, func(a, b usage) int { return cmp.Compare(a.cpu, b.cpu) })
	return all[runs/2], path, nil
}

func excelizeRows(path string, want int) error {
	f, err := excelize.OpenFile(path)
	if err != nil {
		return err
	}
	defer f.Close()
	rows, err := f.GetRows("Obligors", excelize.Options{RawCellValue: true})
	if err == nil && len(rows) != want+1 {
		return fmt.Errorf("excelize read %d rows", len(rows))
	}
	return err
}

const openpyxlRows = `
import sys, openpyxl
for row in openpyxl.load_workbook(sys.argv[1], read_only=True)["Obligors"].iter_rows(values_only=True):
    pass
`
