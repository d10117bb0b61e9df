//go:build unix

package main

import (
	"bufio"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"creditsheet/calc/impairment"
	"creditsheet/calc/rating"
	"creditsheet/calc/repayment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/draft"
)

func init() {
	benchmarks["ecl"] = benchECL
	benchmarks["ecl-large"] = benchLargeECL
	benchmarks["projection"] = benchProjection
}

//go:embed ecl.py
var numpyECL string

// eclMatrix has the rows of the performing ratings R0 to R6.
var eclMatrix = [][]float64{
	{0.915, 0.075, 0.008, 0.001, 0.0005, 0.0002, 0.0001, 0.0002},
	{0.02, 0.9, 0.07, 0.007, 0.0015, 0.0007, 0.0003, 0.0005},
	{0.002, 0.04, 0.89, 0.058, 0.006, 0.002, 0.001, 0.001},
	{0.001, 0.004, 0.06, 0.87, 0.05, 0.009, 0.003, 0.003},
	{0.0005, 0.0015, 0.008, 0.08, 0.81, 0.078, 0.01, 0.012},
	{0.0002, 0.0008, 0.003, 0.006, 0.08, 0.81, 0.055, 0.045},
	{0.0001, 0.0004, 0.0015, 0.005, 0.023, 0.13, 0.66, 0.18},
}

func eclEconomy() impairment.Economy {
	scenario := func(name string, weight float64, factors ...float64) impairment.Scenario {
		s := impairment.Scenario{Name: name, Weight: weight}
		for _, z := range factors {
			s.Years = append(s.Years, impairment.Year{Factor: z, Explained: 1, Index: 1})
		}
		return s
	}
	return impairment.Economy{
		Correlation: 0.04, ReversionYears: 2,
		Scenarios: []impairment.Scenario{scenario("Base", 0.5, 0, 0, 0), scenario("Up", 0.2, -1, -0.7, -0.3), scenario("Down", 0.3, 2, 1.5, 0.5)},
	}
}

// eclSheets gives the settings, the matrix and the scenarios as a draft.
func eclSheets() string {
	var b strings.Builder
	economy := eclEconomy()
	fmt.Fprintf(&b, "[Settings]\nValuation date = 2026-12-31\nCycle correlation = %g\n[Transition matrix]\nFrom,R0,R1,R2,R3,R4,R5,R6,D\n", economy.Correlation)
	for from, row := range eclMatrix {
		fmt.Fprintf(&b, "R%d,%s\n", from, strings.ReplaceAll(strings.Trim(fmt.Sprint(row), "[]"), " ", ","))
	}
	b.WriteString("[Macro scenarios]\nScenario,Year,Weight,Factor\n")
	for _, s := range economy.Scenarios {
		for y, year := range s.Years {
			fmt.Fprintf(&b, "%s,%d,%g,%g\n", s.Name, y+1, s.Weight, year.Factor)
		}
	}
	return b.String()
}

// eclLoan is a made-up loan. Lives are whole months, and ten years in the mean.
type eclLoan struct {
	repayment.Profile
	rating, originationRating, age int
	lgd                            float64
}

func eachECLLoan(count int, visit func(i int, loan eclLoan)) {
	random := rand.New(rand.NewPCG(18, 0))
	for i := range count {
		loan := eclLoan{originationRating: random.IntN(len(eclMatrix)), age: random.IntN(8), lgd: float64(20+random.IntN(40)) / 100}
		loan.rating = min(max(loan.originationRating+random.IntN(4)-1, 0), len(eclMatrix)-1)
		loan.Profile = repayment.Profile{
			Drawn: float64(1000 + random.IntN(1e6)), Life: float64(1+random.IntN(239)) / 12, Rate: float64(100+random.IntN(800)) / 1e4, Kind: repayment.Kind(random.IntN(3)),
		}
		visit(i, loan)
	}
}

func writeECLBook(w io.Writer, count int) {
	fmt.Fprintln(w, "ID,Sector,Rating,Origination rating,Origination date,EAD,LGD,Maturity,EIR,Repayment")
	eachECLLoan(count, func(i int, l eclLoan) {
		fmt.Fprintf(w, "F%d,Sector %d,R%d,R%d,%d-06-30,%g,%g,%g,%g,%s\n",
			i, i%10, l.rating, l.originationRating, 2026-l.age, l.Drawn, l.lgd, l.Life, l.Rate, book.RepaymentName(l.Kind))
	})
}

func saveECLDraft(path, text string) error {
	data, err := draft.Build(catalog.All, analysis.Workbook{Text: analysis.Fixed(text)})
	if err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o666)
}

func saveECLWorkbook(path string, count int) error {
	var text strings.Builder
	text.WriteString(eclSheets() + "[Obligors]\n")
	writeECLBook(&text, count)
	return saveECLDraft(path, text.String())
}

func saveLines(path string, write func(io.Writer)) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(file)
	write(w)
	return errors.Join(w.Flush(), file.Close())
}

const eclFacilities = 100_000

func benchECL(dir string) error {
	path := filepath.Join(dir, "book.xlsx")
	if err := saveECLWorkbook(path, eclFacilities); err != nil {
		return err
	}
	runs, err := inTurn(3, []string{*binary, "run", path, "--set", "Analyses=capital"}, []string{*binary, "run", path, "--set", "Analyses=impairment"})
	if err != nil {
		return err
	}
	show("ECL run / capital run, 100,000 facilities", "at most 3", "%.2f (of %.2f CPU s)", runs[1].cpu/runs[0].cpu, runs[0].cpu)
	seconds, total, err := timeECL()
	if err != nil {
		return err
	}
	show("the calculation alone, with staging", "", "%.3f CPU s", seconds)
	return compareWithNumpyECL(dir, seconds, total)
}

// timeECL gives the CPU seconds in which calc stages and measures the book, and its lifetime ECL.
func timeECL() (seconds, total float64, err error) {
	matrix, err := rating.NewMatrix(eclMatrix)
	if err != nil {
		return 0, 0, err
	}
	method := impairment.Method{StepsPerYear: 12, Matrix: &matrix, Staging: impairment.Staging{Stage2Days: 30, Stage3Days: 90, PDRatio: 3}}
	for state := range eclMatrix {
		method.Ratings = append(method.Ratings, &impairment.Rating{State: state, PD: math.NaN()})
	}
	var facilities []impairment.Facility
	eachECLLoan(eclFacilities, func(_ int, l eclLoan) {
		f := impairment.NewFacility()
		f.Exposure.Profile = l.Profile
		f.Credit.Rating = method.Ratings[l.rating]
		f.Recovery.LGD = l.lgd
		f.Origination.Rating = method.Ratings[l.originationRating]
		f.Origination.Age = float64(l.age)
		facilities = append(facilities, f)
	})
	seconds, err = cpuPerCall(func() error {
		model, err := impairment.New(eclEconomy(), method)
		total = 0
		for i := 0; i < len(facilities) && err == nil; i++ {
			var result impairment.Result
			result, err = model.Assess(&facilities[i], nil)
			total += result.Lifetime
		}
		return err
	})
	return seconds, total, err
}

func compareWithNumpyECL(dir string, seconds, total float64) error {
	const python = "/usr/bin/python3"
	if _, err := measure(python, "-c", "import numpy, scipy"); err != nil {
		show("vectorised numpy", "", "skipped: not installed")
		return nil //nolint:nilerr // the baseline is optional
	}
	path := filepath.Join(dir, "loans.csv")
	err := saveLines(path, func(w io.Writer) {
		eachECLLoan(eclFacilities, func(_ int, l eclLoan) {
			fmt.Fprintf(w, "%d,%g,%g,%g,%d,%g\n", l.rating, l.Drawn, l.Life, l.Rate, l.Kind, l.lgd)
		})
	})
	if err != nil {
		return err
	}
	economy := eclEconomy()
	for i, s := range economy.Scenarios {
		economy.Scenarios[i].Years = economy.Path(s)
	}
	spec, err := json.Marshal(struct {
		impairment.Economy
		Matrix [][]float64
	}{economy, eclMatrix})
	if err != nil {
		return err
	}
	u, err := measure(python, "-c", numpyECL, path, string(spec))
	if err != nil {
		return err
	}
	var theirSeconds, theirTotal float64
	if _, err := fmt.Sscan(string(u.output), &theirSeconds, &theirTotal); err != nil {
		return err
	}
	if !(math.Abs(total-theirTotal) <= 1e-9*total) {
		return fmt.Errorf("lifetime ECL is %v here and %v in numpy", total, theirTotal)
	}
	show("times as fast as vectorised numpy, which does no staging", "above 1", "%.1f (of %.3f CPU s)", theirSeconds/seconds, theirSeconds)
	return nil
}

// benchLargeECL reads its books from CSV files, which can be written without holding them in memory.
func benchLargeECL(dir string) error {
	shared := filepath.Join(dir, "shared.xlsx")
	if err := saveECLDraft(shared, eclSheets()); err != nil {
		return err
	}
	var runs []usage
	for _, count := range []int{eclFacilities, 10 * eclFacilities} {
		path := filepath.Join(dir, fmt.Sprintf("book-%d.csv", count))
		if err := saveLines(path, func(w io.Writer) { writeECLBook(w, count) }); err != nil {
			return err
		}
		u, err := measure(*binary, "run", path, "--with", shared, "--set", "Analyses=impairment")
		if err != nil {
			return err
		}
		runs = append(runs, u)
	}
	show("ECL run, 1,000,000 facilities / 100,000", "at most 12", "%.1f (of %.2f CPU s)", runs[1].cpu/runs[0].cpu, runs[0].cpu)
	show("  its memory", "under 3,000 MB", "%.0f MB", runs[1].peakMB)
	return nil
}

func benchProjection(dir string) error {
	path := filepath.Join(dir, "book.xlsx")
	if err := saveECLWorkbook(path, eclFacilities); err != nil {
		return err
	}
	run := func(settings ...string) []string {
		command := []string{*binary, "run", path, "--set", "CET1 capital=11000000000", "--set", "Pre-provision profit=500000000"}
		for _, setting := range settings {
			command = append(command, "--set", setting)
		}
		return command
	}
	runs, err := inTurn(1, run("Analyses=impairment"), run("Analyses=projection"), run("Analyses=projection", "Minimum CET1 ratio=8%"))
	if err != nil {
		return err
	}
	if !strings.Contains(string(runs[2].output), "Multiple of Down") {
		return fmt.Errorf("the reverse stress found no multiple:\n%s", runs[2].output)
	}
	show("projection of 100,000 facilities over 3 years / ECL run", "", "%.1f (of %.2f CPU s)", runs[1].cpu/runs[0].cpu, runs[0].cpu)
	show("  with a reverse stress", "", "%.1f", runs[2].cpu/runs[0].cpu)
	return nil
}
