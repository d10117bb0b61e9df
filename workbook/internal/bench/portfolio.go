//go:build unix

package main

import (
	"cmp"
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

// inTurn times commands one after another, several times over, and gives the median of each.
// A shared machine's speed drifts, and so it bears on all alike.
func inTurn(tries int, commands ...[]string) ([]usage, error) {
	all := make([][]usage, len(commands))
	for range tries {
		for k, c := range commands {
			u, err := measure(c[0], c[1:]...)
			if err != nil {
				return nil, err
			}
			all[k] = append(all[k], u)
		}
	}
	medians := make([]usage, len(commands))
	for k, runs := range all {
		slices.SortFunc(runs, func(a, b usage) int { return cmp.Compare(a.wall, b.wall) })
		medians[k] = runs[tries/2]
	}
	return medians, nil
}

func simulation(book string, scenarios, threads int, settings ...string) []string {
	return append([]string{*binary}, simulationArgs(book, scenarios, threads, settings...)...)
}

func simulationArgs(book string, scenarios, threads int, settings ...string) []string {
	args := []string{"run", book, "--threads", strconv.Itoa(threads)}
	for _, s := range append(settings, fmt.Sprint("Scenarios=", scenarios), fmt.Sprint("Asset correlation=", assetCorrelation), fmt.Sprint("Sector correlation=", factorCorrelation)) {
		args = append(args, "--set", s)
	}
	return args
}

const (
	plainSampling = "Importance sampling=no"
	everyName     = "Simulate every name=yes" // as the baselines do
)

func writeBook(dir, name string, loans []loan) (string, error) {
	path := filepath.Join(dir, name+".csv")
	return path, os.WriteFile(path, []byte(bookText(loans)), 0o600)
}

// contender is a command to compare with a baseline.
type contender struct {
	what, target string
	command      []string
}

// race times the contenders beside a method of the numpy baseline or, without that, its plain Go version.
func race(book string, scenarios int, method string, contenders ...contender) error {
	const python = "/usr/bin/python3"
	var commands [][]string
	for _, c := range contenders {
		commands = append(commands, c.command)
	}
	_, err := measure(python, "-c", "import numpy, scipy")
	numpy := err == nil && *baselines != ""
	if numpy {
		commands = append(commands, []string{python, "-B", filepath.Join(*baselines, "numpy_baseline.py"), book, strconv.Itoa(scenarios), "--method", method})
	}
	times, err := inTurn(3, commands...)
	if err != nil {
		return err
	}
	name := "numpy"
	baseline := times[len(times)-1].cpu
	if !numpy {
		name = "plain Go"
		loans := benchmarkBook(benchObligors)
		baseline, err = cpuPerCall(func() error { return simulatePlainly(loans, scenarios, method) })
		if err != nil {
			return err
		}
	}
	show(fmt.Sprintf("10,000 obligors x %d scenarios: %s %s", scenarios, name, method), "", "%.2f CPU s", baseline)
	for k, c := range contenders {
		show(c.what, c.target, "%.2f CPU s, %.1f times as fast", times[k].cpu, baseline/times[k].cpu)
	}
	return nil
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
	usual := simulation(graded, scenarios, 1, plainSampling, everyName)
	without := func(features string) []string { return append([]string{"env", "GODEBUG=" + features}, usual...) }
	return race(graded, scenarios, "skip",
		contender{"the same, with contributions, whole process", "4 times numpy", usual},
		contender{"with the granular rest, as by default", "", simulation(graded, scenarios, 1, plainSampling)},
		contender{"without AVX-512", "", without("cpu.avx512f=off")},
		contender{"without AVX2", "", without("cpu.avx2=off")},
		contender{"with every PD and correlation distinct", "1 times numpy", simulation(distinct, scenarios, 1, plainSampling, everyName)})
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
	return race(graded, scenarios, "conditional",
		contender{"the same in migration mode, with contributions, whole process", "1 times numpy", simulation(bonds, scenarios, 1, plainSampling)},
		contender{"with importance sampling", "", simulation(bonds, scenarios, 1)})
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
			mean[k] += es / seeds
			squares += es * es
			reported[k] += stdError * stdError / seeds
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
	for _, c := range []struct {
		scenarios int
		sampling  string
	}{{1_000_000, plainSampling}, {5_000_000, plainSampling}, {1_000_000, "Importance sampling=yes"}} {
		times, err := inTurn(7, simulation(book, c.scenarios, 1, c.sampling, everyName), simulation(book, c.scenarios, 2, c.sampling, everyName))
		if err != nil {
			return err
		}
		one := times[0].wall
		two := times[1].wall
		show(fmt.Sprintf("one thread and two: %d scenarios, %s", c.scenarios, c.sampling), "1.8 times, on idle cores", "%.2f s and %.2f s, %.2f times", one, two, one/two)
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
