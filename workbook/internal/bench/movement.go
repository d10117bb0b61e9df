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

func init() {
	benchmarks["movement"] = benchMovement
	benchmarks["movement-large"] = benchLargeMovement
	benchmarks["proposals"] = benchProposals
}

const monthHeader = "ID,Obligor,Sector,Asset class,Approach,Rating,Origination rating,Origination date,PD,LGD,EAD,Maturity,EIR,Repayment\n"

const monthSheets = `[Transition matrix]
From,A,B,C,D
A,92%%,7%%,0.8%%,0.2%%
B,6%%,85%%,7.5%%,1.5%%
C,1%%,12%%,80%%,7%%
[Macro scenarios]
Scenario,Year,Weight,Factor
Base,1,50%%,0
Up,1,20%%,-1
Down,1,30%%,%.1f
[Settings]
Valuation date = 2026-%02d-28
Cycle correlation = 5%%
`

// monthBook makes up a book with a mean life of ten years, in one of two months. In the second, one facility in fifty has
// been replaced, every balance has fallen, and the scenarios have changed. So have one rating and one LGD in ten or, with everything, all PDs and LGDs.
func monthBook(facilities, month int, everything bool) string {
	random := rand.New(rand.NewPCG(18, 0))
	var b strings.Builder
	fmt.Fprintf(&b, monthSheets, 1.5+0.3*float64(month), 10+month)
	b.WriteString("[Obligors]\n" + monthHeader)
	for i := range facilities {
		id := i
		first := random.IntN(3)
		rating := first
		lgd := 25 + random.IntN(30)
		amount := float64(1000 + random.IntN(1e6))
		pd := ""
		if everything {
			pd = fmt.Sprintf("%.3f%%", (0.2+3*random.Float64())*(1+0.1*float64(month)))
		}
		if month == 1 {
			amount *= 0.99
			if i%50 == 0 {
				id += facilities
			}
			if i%10 == 1 {
				rating = (rating + 1) % 3
			}
			if i%10 == 2 || everything {
				lgd++
			}
		}
		fmt.Fprintf(&b, "F%d,C%d,Sector %d,corporate,A-IRB,%c,%c,2025-03-15,%s,%d%%,%.0f,%d-%02d-15,%.1f%%,%s\n", id, id, i%10, 'A'+rating, 'A'+first, pd, lgd, amount,
			2027+random.IntN(20), 1+random.IntN(12), 3+4*random.Float64(), []string{"bullet", "linear", "annuity"}[i%3])
	}
	return b.String()
}

func writeDraft(path, text string) error {
	data, err := draft.Build(catalog.All, analysis.Workbook{Text: analysis.Fixed(text)})
	if err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o666)
}

// monthCommands writes two months of a book, and gives the commands for its capital alone and for its movement.
func monthCommands(dir string, facilities int, everything bool) (capital, movement []string, err error) {
	var paths [2]string
	for month := range paths {
		paths[month] = filepath.Join(dir, fmt.Sprintf("book-%d-%d-%t.xlsx", facilities, month, everything))
		if err := writeDraft(paths[month], monthBook(facilities, month, everything)); err != nil {
			return nil, nil, err
		}
	}
	return []string{*binary, "run", paths[1], "--set", "Analyses=capital"},
		[]string{*binary, "run", paths[1], "--set", "Analyses=movement", "--previous", paths[0]}, nil
}

func benchMovement(dir string) error {
	for _, everything := range []bool{false, true} {
		capital, movement, err := monthCommands(dir, 100_000, everything)
		if err != nil {
			return err
		}
		runs, err := inTurn(1, capital, movement)
		if err != nil {
			return err
		}
		what := "movement / capital alone, 100,000 facilities"
		if everything {
			what = "  with every PD and LGD changed too"
		}
		show(what, "at most 10", "%.1f (of %.2f CPU s)", runs[1].cpu/runs[0].cpu, runs[0].cpu)
	}
	return nil
}

func benchLargeMovement(dir string) error {
	var commands [][]string
	for _, facilities := range []int{100_000, 1_000_000} {
		_, movement, err := monthCommands(dir, facilities, false)
		if err != nil {
			return err
		}
		commands = append(commands, movement)
	}
	runs, err := inTurn(1, commands...)
	if err != nil {
		return err
	}
	show("movement of 1,000,000 facilities / 100,000", "at most 12", "%.1f (of %.1f CPU s)", runs[1].cpu/runs[0].cpu, runs[0].cpu)
	show("  its memory", "under 3,000 MB", "%.0f MB", runs[1].peakMB)
	return nil
}

func benchProposals(dir string) error {
	book := monthBook(100_000, 0, false) + "[Limits]\nBy,Share of book\nsector,11%\n[Proposals]\nID,Obligor,Sector,Asset class,Approach,Rating,LGD,EAD,Maturity,EIR,Margin\n"
	var commands [][]string
	for _, proposals := range []int{1, 1000} {
		var rows strings.Builder
		for i := range proposals {
			fmt.Fprintf(&rows, "P%d,C%d,Sector %d,corporate,A-IRB,%c,40%%,%d,5,5%%,2%%\n", i, 200*i, i%10, 'A'+i%3, 1e6+1000*i)
		}
		path := filepath.Join(dir, fmt.Sprintf("proposals-%d.xlsx", proposals))
		if err := writeDraft(path, book+rows.String()); err != nil {
			return err
		}
		commands = append(commands, []string{*binary, "run", path, "--set", "Analyses=decisions"})
	}
	runs, err := inTurn(3, commands...)
	if err != nil {
		return err
	}
	show("1,000 proposals / 1, against 100,000 facilities", "little more than 1", "%.2f (of %.2f CPU s)", runs[1].cpu/runs[0].cpu, runs[0].cpu)
	return nil
}
