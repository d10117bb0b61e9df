//go:build unix

package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/draft"
)

func init() { benchmarks["protection"] = benchProtection }

// protectedBook makes up a book of corporates, half of them standardised, and as many
// items of protection. One item in ten covers two facilities, and some facilities have none.
func protectedBook(facilities int) (book, protection string) {
	random := rand.New(rand.NewPCG(14, 0))
	ratings := []string{"", "", "A", "BBB", "BB"}
	kinds := []string{"cash,%d,,,", "guarantee,%d,bank,A,3", "sovereign bond,%d,,AA,", "listed shares,%d,,,"}
	var rows, items strings.Builder
	rows.WriteString("[Settings]\nRegime = CRR3\nValuation date = 2026-09-30\n[Obligors]\nID,Obligor,Sector,Asset class,Approach,PD,EAD,Maturity,External rating\n")
	items.WriteString("[Protection]\nID,Covers,Kind,Value,Provider class,Provider rating,Maturity\n")
	for i := range facilities {
		approach := []string{"standardised", "F-IRB"}[i%2]
		amount := 1000 + random.IntN(1e6)
		fmt.Fprintf(&rows, "F%d,C%d,Sector %d,corporate,%s,%.2f%%,%d,%d,%s\n",
			i, i/2, random.IntN(10), approach, 0.1+5*random.Float64(), amount, 1+random.IntN(5), ratings[random.IntN(len(ratings))])
		covers := fmt.Sprint("F", random.IntN(facilities))
		if i%10 == 0 {
			covers += fmt.Sprint("; F", random.IntN(facilities))
		}
		fmt.Fprintf(&items, "P%d,%s,"+kinds[random.IntN(len(kinds))]+"\n", i, covers, amount/2)
	}
	return rows.String(), items.String()
}

func benchProtection(dir string) error {
	const facilities = 100_000
	book, protection := protectedBook(facilities)
	smallBook, smallProtection := protectedBook(facilities / 10)
	var commands [][]string
	for k, text := range []string{book, book + protection, smallBook + smallProtection} {
		path := filepath.Join(dir, fmt.Sprintf("book%d.xlsx", k))
		data, err := draft.Build(catalog.All, analysis.Workbook{Text: analysis.Fixed(text)})
		if err != nil {
			return err
		}
		if err := os.WriteFile(path, data, 0o666); err != nil {
			return err
		}
		commands = append(commands, []string{*binary, "run", path, "--set", "Analyses=capital"})
	}
	runs, err := inTurn(3, commands...)
	if err != nil {
		return err
	}
	plain := runs[0]
	protected := runs[1]
	small := runs[2]
	show("100,000 facilities with 100,000 items / with none", "at most 2", "%.2f (of %.2f CPU s)", protected.cpu/plain.cpu, plain.cpu)
	show("100,000 facilities and items / 10,000", "at most 12", "%.1f (of %.2f CPU s)", protected.cpu/small.cpu, small.cpu)
	return nil
}
