//go:build unix

package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/draft"
	"creditsheet/workbook/internal/pipeline"
)

func init() { benchmarks["estimation"] = benchEstimation }

// benchEstimation times a million rating events, sorted by date as a log would
// be, so that each obligor's events lie far apart.
func benchEstimation(string) error {
	const events, header = 1_000_000, "Obligor,Date,Rating\n"
	_, body, _ := strings.Cut(ratings.SampleHistory(events/2), header)
	rows := strings.Split(body, "\n")[:events]
	slices.SortStableFunc(rows, func(a, b string) int {
		return strings.Compare(a[strings.IndexByte(a, ','):], b[strings.IndexByte(b, ','):])
	})
	csv := header + strings.Join(rows, "\n")
	book, err := draft.Build(catalog.All, analysis.Workbook{Text: analysis.Fixed("[Rating history]\n" + csv)})
	if err != nil {
		return err
	}
	for _, file := range []pipeline.File{{Name: "history.xlsx", Data: book}, {Name: "history.csv", Data: []byte(csv)}} {
		// Every sheet is read whatever is asked for, so asking for firms times the reading alone.
		reading, errReading := leastCPU(file, "firms", false)
		whole, errWhole := leastCPU(file, "estimation", true)
		if err := errors.Join(errReading, errWhole); err != nil {
			return err
		}
		show(file.Name+": reading 1,000,000 rating events", "", "%.2f CPU s", reading)
		show(file.Name+": cleaning, three estimators and their intervals", "below 1 x reading", "%.2f CPU s, %.2f x reading", whole-reading, (whole-reading)/reading)
	}
	return nil
}

// leastCPU gives the CPU seconds of the fastest of three runs.
func leastCPU(file pipeline.File, keyword string, estimates bool) (float64, error) {
	least := math.Inf(1)
	for range 3 {
		seconds, err := cpuPerCall(func() error {
			result, err := pipeline.Run(context.Background(), pipeline.Request{Files: []pipeline.File{file}, Overrides: []string{"Analyses=" + keyword}})
			if err != nil {
				return err
			}
			if _, found := result.Report.Table("Cohort matrix"); found != estimates || result.Unreadable != nil {
				return fmt.Errorf("the run of %s did not go as meant: %v", keyword, result.Report.Issues)
			}
			return nil
		})
		if err != nil {
			return 0, err
		}
		least = min(least, seconds)
	}
	return least, nil
}
