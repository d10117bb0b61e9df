//go:build unix

package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/draft"
)

func init() {
	benchmarks["tape"] = benchTape
	benchmarks["release"] = benchRelease
}

// tapeSettings are all that the tape needs said, and its look-ups but for Customers.
const tapeSettings = `[Settings]
Currency = EUR
Column names = Status = Defaulted
Row filter = Status <> Closed
Lookup sheets = Products
Column defaults = Approach = A-IRB
[Value map]
Column,Code,Value
Defaulted,Open,no
[Products]
Product,Asset class,LGD
TERM,corporate,45%
HOME,residential mortgage,15%
CARD,other retail,75%
[Exchange rates]
Currency,Rate
USD,0.5
GBP,2
`

// tapeAndCleanBook makes up one book twice: as an export with a map, two
// look-ups, a filter and currencies, and with every value in its own column.
func tapeAndCleanBook(facilities int) (tape, clean string) {
	products := []struct{ code, class, lgd string }{{"TERM", "corporate", "45%"}, {"HOME", "residential mortgage", "15%"}, {"CARD", "other retail", "75%"}}
	currencies := []struct {
		code string
		rate float64
	}{{"EUR", 1}, {"USD", 0.5}, {"GBP", 2}}
	const facilitiesPerCustomer, closedEvery = 4, 50
	random := rand.New(rand.NewPCG(13, 0))
	var tapeText, cleanText strings.Builder
	tapeText.WriteString(tapeSettings + "[Customers]\nObligor,Sector,PD\n")
	terms := make([]string, facilities/facilitiesPerCustomer)
	for k := range terms {
		terms[k] = fmt.Sprintf("C%d,Sector %d,%.2f%%", k, random.IntN(10), 0.1+5*random.Float64())
		tapeText.WriteString(terms[k] + "\n")
	}
	tapeText.WriteString("[Obligors]\nID,Obligor,Product,Currency,Status,EAD,Maturity\n")
	cleanText.WriteString("[Obligors]\nID,Obligor,Sector,PD,Asset class,LGD,Approach,EAD,Maturity\n")
	for i := range facilities {
		customer := random.IntN(len(terms))
		product := products[random.IntN(len(products))]
		currency := currencies[random.IntN(len(currencies))]
		amount := float64(1000 + random.IntN(1e6))
		years := 1 + random.IntN(5)
		fmt.Fprintf(&tapeText, "F%d,C%d,%s,%s,Open,%.0f,%d\n", i, customer, product.code, currency.code, amount, years)
		fmt.Fprintf(&cleanText, "F%d,%s,%s,%s,A-IRB,%.1f,%d\n", i, terms[customer], product.class, product.lgd, amount*currency.rate, years)
		if i%closedEvery == 0 {
			fmt.Fprintf(&tapeText, "X%d,C%d,TERM,EUR,Closed,1,1\n", i, customer)
		}
	}
	return tapeText.String(), cleanText.String()
}

func writeTapes(dir string, facilities int) (tape, clean string, err error) {
	tapeText, cleanText := tapeAndCleanBook(facilities)
	tape = filepath.Join(dir, "tape.xlsx")
	clean = filepath.Join(dir, "clean.xlsx")
	for path, text := range map[string]string{tape: tapeText, clean: cleanText} {
		data, err := draft.Build(catalog.All, analysis.Workbook{Text: analysis.Fixed(text)})
		if err == nil {
			err = os.WriteFile(path, data, 0o666)
		}
		if err != nil {
			return "", "", err
		}
	}
	return tape, clean, nil
}

// compareCapitalRuns times capital with one program and book against another pair, which must print the same RWA.
func compareCapitalRuns(what, target string, pairs ...[2]string) error {
	var commands [][]string
	for k, pair := range pairs {
		commands = append(commands, []string{pair[0], "run", pair[1], "--set", "Analyses=capital", "-o", fmt.Sprintf("%s.%d.xlsx", pair[1], k)})
	}
	runs, err := inTurn(5, commands...)
	if err != nil {
		return err
	}
	first := printedRWA.Find(runs[0].output)
	second := printedRWA.Find(runs[1].output)
	if first == nil || !slices.EqualFunc(bytes.Fields(first), bytes.Fields(second), bytes.Equal) {
		return fmt.Errorf("the runs differ: %s and %s", first, second)
	}
	show(what, target, "%.2f (of %.2f CPU s)", runs[0].cpu/runs[1].cpu, runs[1].cpu)
	return nil
}

var printedRWA = regexp.MustCompile(`Risk-weighted assets +[\d,.]+`)

func benchTape(dir string) error {
	tape, clean, err := writeTapes(dir, 100_000)
	if err != nil {
		return err
	}
	return compareCapitalRuns("export of 100,000 rows / the same book, clean", "at most 1.3", [2]string{*binary, tape}, [2]string{*binary, clean})
}

// releaseCommit is version 1.0.1.
const releaseCommit = "b0ef6d222f098dd01dbb005d6efe17c3677e627d"

// benchRelease holds a clean book's run against that of the release, built from the repository's history.
func benchRelease(dir string) error {
	release := filepath.Join(dir, "release")
	build := exec.Command("sh", "-ec", `mkdir "$1.src"; git archive "$2" | tar -x -C "$1.src"; cd "$1.src"; go build -trimpath -o "$1" ./cmd/creditsheet`, "sh", release, releaseCommit)
	hasRelease := exec.Command("git", "cat-file", "-e", releaseCommit).Run() == nil
	if !hasRelease {
		show("clean book / version 1.0.1", "", "skipped: this clone lacks that commit")
		return nil
	}
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building version 1.0.1: %w\n%s", err, output)
	}
	book := filepath.Join(dir, "book.xlsx")
	if err := writeWideBook(book, 100_000); err != nil {
		return err
	}
	return compareCapitalRuns("clean book of 100,000 rows / version 1.0.1", "at most 1.1", [2]string{*binary, book}, [2]string{release, book})
}
