//go:build unix

package main

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/catalog"
	"creditsheet/workbook/internal/draft"
)

func init() { benchmarks["filing"] = benchFiling }

var layout = flag.String("layout", "", "the EBA's annotated table layout 4.2; without it the filing is skipped")

// mixedBook makes up the book of a bank that uses every approach, in ten countries and twelve grades.
func mixedBook(facilities int) string {
	random := rand.New(rand.NewPCG(15, 0))
	kinds := []string{
		"corporate,A-IRB,40%,,", "corporate,F-IRB,,,", "corporate,standardised,,,", "bank,F-IRB,,,", "project finance,slotting,,good,",
		"residential mortgage,A-IRB,15%,,70%", "residential mortgage,standardised,,,80%", "other retail,A-IRB,50%,,", "other retail,standardised,,,",
	}
	countries := strings.Fields("DE DE DE DE DE DE FR IT ES NL AT BE PL US CH")
	var rows strings.Builder
	rows.WriteString("[Settings]\nRegime = CRR3\nValuation date = 2026-09-30\nCurrency = EUR\nEntity = Example Bank\nLEI = EXAMPLE0000000000087\n" +
		"Reporting country = DE\nAccounting standard = IFRS\nConsolidation scope = individual\n" +
		"[Obligors]\nID,Obligor,Country,Rating,PD,Drawn,Undrawn,Maturity,Provisions,Asset class,Approach,LGD,Slot,LTV\n")
	for i := range facilities {
		grade := 1 + random.IntN(12)
		drawn := 1000 + random.IntN(3e5)
		fmt.Fprintf(&rows, "F%d,C%d,%s,%d,%.2f%%,%d,%d,%d,%d,%s\n", i, i/2, countries[random.IntN(len(countries))],
			grade, 0.05*float64(grade*grade), drawn, drawn/4*random.IntN(2), 1+random.IntN(5), drawn/200, kinds[random.IntN(len(kinds))])
	}
	return rows.String()
}

func benchFiling(dir string) error {
	if *layout == "" {
		show("filling the EBA's layout", "", "skipped: no -layout")
		return nil
	}
	book := filepath.Join(dir, "book.xlsx")
	data, err := draft.Build(catalog.All, analysis.Workbook{Text: analysis.Fixed(mixedBook(100_000))})
	if err != nil {
		return err
	}
	if err := os.WriteFile(book, data, 0o666); err != nil {
		return err
	}
	runs, err := inTurn(3,
		[]string{*binary, "run", book, "--set", "Analyses=capital"},
		[]string{*binary, "submit", book, "--form", "corep", "--into", *layout, "-o", filepath.Join(dir, "filled.xlsx"), "--xbrl", dir})
	if err != nil {
		return err
	}
	capital := runs[0]
	filing := runs[1]
	show("100,000 facilities: filled layout and package / capital run", "at most 2", "%.2f (of %.2f CPU s)", filing.cpu/capital.cpu, capital.cpu)
	return nil
}
