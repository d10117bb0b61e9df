//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/draft"
)

func init() {
	benchmarks["portfolio"] = benchPortfolio
	benchmarks["portfolio-migration"] = benchMigration
	benchmarks["portfolio-tail"] = benchTail
	benchmarks["portfolio-threads"] = benchThreads
	benchmarks["portfolio-large"] = benchLargeBook
}

const benchObligors = 10_000

// simulate runs a benchmark book as a user would, with every default model, and writes the result workbook.
func simulate(book string, scenarios, threads int, settings ...string) (usage, error) {
	return measure(*binary, simulationArgs(book, scenarios, threads, settings...)...)
}

// tries is how often a close comparison is timed. The best counts, as a shared machine only ever slows a run.
const tries = 3

// fastest is simulate at its best of several tries.
func fastest(book string, scenarios, threads int, settings ...string) (best usage, err error) {
	for try := range tries {
		u, err := simulate(book, scenarios, threads, settings...)
		if err != nil {
			return usage{}, err
		}
		if try == 0 || u.wall < best.wall {
			best = u
		}
	}
	return best, nil
}

func simulationArgs(book string, scenarios, threads int, settings ...string) []string {
	args := []string{"run", book, "--threads", strconv.Itoa(threads)}
	for _, s := range append(settings, fmt.Sprint("Scenarios=", scenarios), fmt.Sprint("Asset correlation=", assetCorrelation), fmt.Sprint("Sector correlation=", factorCorrelation)) {
		args = append(args, "--set", s)
	}
	return args
}

const plainSampling = "Importance sampling=no"

func writeBook(dir, name string, loans []loan) (string, error) {
	path := filepath.Join(dir, name+".csv")
	return path, os.WriteFile(path, []byte(bookText(loans)), 0o600)
}

// timeBaseline gives the CPU seconds of a method of the numpy baseline or, without that, of its plain Go version.
func timeBaseline(book string, scenarios int, method string) (seconds float64, name string, err error) {
	const python = "/usr/bin/python3"
	if _, err := measure(python, "-c", "import numpy, scipy"); err == nil && *baselines != "" {
		u, err := measure(python, "-B", filepath.Join(*baselines, "numpy_baseline.py"), book, strconv.Itoa(scenarios), "--method", method)
		return u.cpu, "numpy " + method, err
	}
	loans := benchmarkBook(benchObligors)
	seconds, err = cpuPerCall(func() error { return simulatePlainly(loans, scenarios, method) })
	return seconds, "plain Go " + method, err
}

func benchPortfolio(dir string) error {
	const scenarios = 1_000_000
	loans := benchmarkBook(benchObligors)
	graded, err := writeBook(dir, "graded", loans)
	if err != nil {
		return err
	}
	distinct, err := writeBook(dir, "distinct", distinctBook(loans))
	if err != nil {
		return err
	}
	baseline, name := math.Inf(1), ""
	for range tries {
		seconds, method, err := timeBaseline(graded, scenarios, "skip")
		if err != nil {
			return err
		}
		baseline, name = min(baseline, seconds), method
	}
	show("10,000 obligors x 1,000,000 scenarios: "+name, "", "%.2f CPU s", baseline)
	for _, c := range []struct{ what, book, target string }{
		{"the same, with contributions, whole process", graded, "4 times numpy"}, {"with every PD and correlation distinct", distinct, "1 times numpy"},
	} {
		u, err := fastest(c.book, scenarios, 1, plainSampling)
		if err != nil {
			return err
		}
		show(c.what, c.target, "%.2f CPU s, %.1f times as fast", u.cpu, baseline/u.cpu)
	}
	return nil
}

func benchMigration(dir string) error {
	const scenarios = 200_000
	loans := benchmarkBook(benchObligors)
	graded, err := writeBook(dir, "graded", loans)
	if err != nil {
		return err
	}
	data, err := draft.Build(catalog.All, analysis.Workbook{Text: analysis.Fixed(migrationText(loans))})
	if err != nil {
		return err
	}
	bonds := filepath.Join(dir, "bonds.xlsx")
	if err := os.WriteFile(bonds, data, 0o600); err != nil {
		return err
	}
	baseline, name, err := timeBaseline(graded, scenarios, "conditional")
	if err != nil {
		return err
	}
	show("10,000 obligors x 200,000 scenarios: "+name, "", "%.2f CPU s", baseline)
	for _, c := range []struct{ what, sampling, target string }{
		{"the same in migration mode, with contributions, whole process", plainSampling, "1 times numpy"}, {"with importance sampling", "Importance sampling=yes", ""},
	} {
		u, err := simulate(bonds, scenarios, 1, c.sampling)
		if err != nil {
			return err
		}
		show(c.what, c.target, "%.2f CPU s, %.1f times as fast", u.cpu, baseline/u.cpu)
	}
	return nil
}

// shortfall gives the simulated ES at 99.9% with its standard error.
func shortfall(book string, scenarios int, settings ...string) (es, stdError float64, err error) {
	u, err := measure(*binary, append(simulationArgs(book, scenarios, 1, append(settings, "Analyses=portfolio")...), "--json")...)
	if err != nil {
		return 0, 0, err
	}
	type row struct {
		Model, Measure string
		Level, Value   float64
		StdError       float64 `json:"Std error"`
	}
	var out struct {
		Tables struct {
			Rows []row `json:"Risk measures"`
		}
	}
	if err := json.Unmarshal(u.output, &out); err != nil {
		return 0, 0, err
	}
	i := slices.IndexFunc(out.Tables.Rows, func(r row) bool { return r.Model == "Simulation" && r.Measure == "ES" && r.Level == 0.999 })
	if i < 0 {
		return 0, 0, fmt.Errorf("the output for %s has no ES at 99.9%%", book)
	}
	return out.Tables.Rows[i].Value, out.Tables.Rows[i].StdError, nil
}

func benchTail(dir string) error {
	const scenarios, seeds = 100_000, 12
	book, err := writeBook(dir, "graded", benchmarkBook(benchObligors))
	if err != nil {
		return err
	}
	// By sampling: the mean of ES over the seeds, its variance over them, and the mean of the variances that the runs report.
	var mean, spread, reported [2]float64
	for k, sampling := range []string{plainSampling, "Importance sampling=yes"} {
		squares := 0.0
		for seed := range seeds {
			es, stdError, err := shortfall(book, scenarios, sampling, fmt.Sprint("Seed=", seed+1))
			if err != nil {
				return err
			}
			mean[k], squares, reported[k] = mean[k]+es/seeds, squares+es*es, reported[k]+stdError*stdError/seeds
		}
		spread[k] = (squares - seeds*mean[k]*mean[k]) / (seeds - 1)
		show("ES 99.9% in millions, "+sampling, "", "%.1f ± %.2f; seeds spread %.2f", mean[k]/1e6, math.Sqrt(reported[k])/1e6, math.Sqrt(spread[k])/1e6)
	}
	show("variance of ES at 100,000 scenarios, without over with", "50", "%.0f; by the spread %.0f", reported[0]/reported[1], spread[0]/spread[1])
	for k, sampling := range []string{plainSampling, "Importance sampling=yes"} {
		wanted := 0.005 * mean[1]
		needed := int(scenarios * reported[k] / (wanted * wanted))
		u, err := simulate(book, needed, 1, sampling)
		if err != nil {
			return err
		}
		show("a standard error of 0.5%, "+sampling, "", "%d scenarios, %.2f CPU s", needed, u.cpu)
	}
	return nil
}

func benchThreads(dir string) error {
	book, err := writeBook(dir, "graded", benchmarkBook(benchObligors))
	if err != nil {
		return err
	}
	for _, scenarios := range []int{1_000_000, 5_000_000} {
		one, err := fastest(book, scenarios, 1, plainSampling)
		if err != nil {
			return err
		}
		two, err := fastest(book, scenarios, 2, plainSampling)
		if err != nil {
			return err
		}
		show(fmt.Sprintf("%d scenarios, whole process: one thread and two", scenarios), "1.8 times, on idle cores", "%.2f s and %.2f s, %.2f times", one.wall, two.wall, one.wall/two.wall)
	}
	return nil
}

func benchLargeBook(dir string) error {
	book, err := writeBook(dir, "large", benchmarkBook(1_000_000))
	if err != nil {
		return err
	}
	u, err := simulate(book, 100_000, 2)
	if err != nil {
		return err
	}
	show("1,000,000 obligors x 100,000 scenarios, importance sampling", "2,000 MB", "%.0f MB, %.0f CPU s", u.peakMB, u.cpu)
	return nil
}
