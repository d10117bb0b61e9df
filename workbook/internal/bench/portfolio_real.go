//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/draft"
)

// These time the jobs that a bank runs, with the default settings.

func init() {
	benchmarks["portfolio-retail"] = benchRetail
	benchmarks["portfolio-lgd"] = benchRandomLGD
	benchmarks["portfolio-stress"] = benchStress
	benchmarks["portfolio-names"] = benchTopNames
}

const defaultScenarios = 100_000

// retailText is made-up mortgages, cards and other loans, each with its own PD and LGD.
func retailText(loans int) string {
	rng := rand.New(rand.NewPCG(7, 8))
	var text strings.Builder
	text.WriteString("ID,Asset class,PD,LGD,EAD\n")
	for i := range loans {
		kind := []struct {
			class    string
			lgd, ead float64
		}{{"residential mortgage", 0.15, 150_000}, {"QRRE", 0.7, 3000}, {"other retail", 0.45, 15_000}}[i%3]
		pd := min(0.01*math.Exp(1.2*rng.NormFloat64()), 0.5)
		fmt.Fprintf(&text, "R%07d,%s,%.8f,%.4f,%.0f\n", i+1, kind.class, pd, kind.lgd*(0.75+rng.Float64()/2), kind.ead*math.Exp(0.7*rng.NormFloat64()))
	}
	return text.String()
}

func writeText(dir, name, text string) (string, error) {
	path := filepath.Join(dir, name)
	return path, os.WriteFile(path, []byte(text), 0o600)
}

func benchRetail(dir string) error {
	small, err := writeText(dir, "retail.csv", retailText(100_000))
	if err != nil {
		return err
	}
	whole := []string{*binary, "run", small, "--threads", "1"}
	times, err := inTurn(3, whole, append(slices.Clone(whole), "--set", "Analyses=capital"))
	if err != nil {
		return err
	}
	show("100,000 retail loans, against capital alone", "2.5 times", "%.1f CPU s, %.2f times", times[0].cpu, times[0].cpu/times[1].cpu)
	large, err := writeText(dir, "million.csv", retailText(1_000_000))
	if err != nil {
		return err
	}
	u, err := measure(*binary, "run", large, "--threads", "1")
	if err != nil {
		return err
	}
	show("1,000,000, against 100,000", "12 times, 2,000 MB", "%.0f CPU s, %.1f times, %.0f MB", u.cpu, u.cpu/times[0].cpu, u.peakMB)
	return nil
}

// withLGDSD adds a column LGD SD to the text of a book.
func withLGDSD(text string) string {
	header, rows, _ := strings.Cut(text, "\n")
	return header + ",LGD SD\n" + strings.ReplaceAll(rows, "\n", ",0.2\n")
}

// compare shows the CPU time of a command as a multiple of a baseline's.
func compare(what, target string, command, baseline []string) error {
	times, err := inTurn(3, command, baseline)
	if err == nil {
		show(what, target, "%.2f CPU s, %.2f times", times[0].cpu, times[0].cpu/times[1].cpu)
	}
	return err
}

func benchRandomLGD(dir string) error {
	loans := benchmarkBook(benchObligors)
	fixed, err := writeBook(dir, "fixed", loans)
	if err != nil {
		return err
	}
	random, err := writeText(dir, "random.csv", withLGDSD(bookText(loans)))
	if err != nil {
		return err
	}
	student := func(book string) []string {
		return simulation(book, defaultScenarios, 1, "Copula=t", "Degrees of freedom=5")
	}
	if err := compare("random LGD under t, against fixed LGD", "3 times", student(random), student(fixed)); err != nil {
		return err
	}
	rng := rand.New(rand.NewPCG(9, 10))
	for i := range loans {
		loans[i].lgd = 0.15 + 0.6*rng.Float64()
	}
	for _, c := range []struct{ loans, scenarios int }{{200, 1000}, {benchObligors, defaultScenarios}} {
		own, err := writeText(dir, "own.csv", withLGDSD(bookText(loans[:c.loans])))
		if err != nil {
			return err
		}
		what := fmt.Sprintf("%d loans with their own LGDs, linked against not linked", c.loans)
		if err := compare(what, "3 times", simulation(own, c.scenarios, 1, "LGD correlation=0.2"), simulation(own, c.scenarios, 1)); err != nil {
			return err
		}
	}
	return nil
}

func benchStress(dir string) error {
	text := "[Obligors]\n" + bookText(benchmarkBook(benchObligors))
	stress := "[Stress]\nScenario,Sector,PD multiplier,Notches,LGD add-on,Factor shock\n"
	for k := range 5 {
		stress += fmt.Sprintf("PD %d,,%g,,,\nDowngrade %d,,,%d,,\nRecession %d,,,,5%%,%g\nSector %d,%s,3,,10%%,\n", k, 1.5+float64(k)/2, k, k+1, k, 0.5+float64(k)/2, k, sectorNames[k])
	}
	var books []string
	for k, text := range []string{text + stress, text} {
		data, err := draft.Build(catalog.All, analysis.Workbook{Text: analysis.Fixed(text)})
		if err != nil {
			return err
		}
		path, err := writeText(dir, fmt.Sprint("book", k, ".xlsx"), string(data))
		if err != nil {
			return err
		}
		books = append(books, path)
	}
	return compare("twenty stress scenarios, against the base run", "8 times", simulation(books[0], defaultScenarios, 1), simulation(books[1], defaultScenarios, 1))
}

func benchTopNames(dir string) error {
	book, err := writeBook(dir, "graded", benchmarkBook(benchObligors))
	if err != nil {
		return err
	}
	u, err := measure(*binary, append(simulationArgs(book, defaultScenarios, 1), "--json")...)
	if err != nil {
		return err
	}
	var out struct {
		Tables struct {
			Names []struct {
				Value    float64 `json:"ES contribution"`
				StdError float64 `json:"ES std error"`
			} `json:"Top names"`
		}
	}
	if err := json.Unmarshal(u.output, &out); err != nil {
		return err
	}
	var shares []float64
	for _, name := range out.Tables.Names {
		shares = append(shares, name.StdError/name.Value)
	}
	if len(shares) == 0 {
		return fmt.Errorf("the output for %s has no top names", book)
	}
	slices.Sort(shares)
	show("the top names' ES contributions: median standard error", "1%", "%.2f%%", 100*shares[len(shares)/2])
	return compare("that run, against drawing every name", "", simulation(book, defaultScenarios, 1), simulation(book, defaultScenarios, 1, everyName))
}
