package capital_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/xlsx"
)

const (
	traceSheet = "Capital trace"
	agreement  = "The formulas below agree with our figures."
)

var (
	regimes    = []string{"Basel II", "CRR", "Basel III", "CRR3", "UK 3.1"}
	sampleBook = strings.TrimPrefix(capital.SampleBook, "[Obligors]\n")
)

// edgeBook has IDs that a spreadsheet's lookups could mistake, and the rules that the sample leaves out.
const edgeBook = `ID,Asset class,PD,LGD,EAD,Maturity,Transaction kind,Seniority,Collateral type,Collateral value,Outside UK,Turnover (m)
a1,sovereign,0,0.45,100
a*,sovereign,0.0000029,0.45,100,4
a?,sovereign,0.000002928,0.45,100,5
17,sovereign,0.000002,0.45,100,1
'017,bank,0.001,0.3,100,0,margin lending
low,residential mortgage,0.0001,0.02,100
abroad,residential mortgage,0.0001,0.08,100,,,,,,yes
junior,,0.02,,100,,,subordinated,receivables,60
site,HVCRE,0.02,0.1,100,,,,real estate,50,,10
lost,,1,0.1,100,,,,,,,10
`

// protectedBook has the rules that split a facility or replace its weight.
const protectedBook = `ID,Asset class,Approach,PD,LGD,EAD,Maturity,Transaction kind,Financial collateral,Exposure haircut,LTV,Guaranteed amount,Guarantor class,Guarantor rating,Unhedged currency,Turnover (m),Risk weight override,Risk weight reason
lent,corporate,standardised,,,1000,1,repo,700,0.2
home,residential mortgage,standardised,,,1000,,,100,,0.9,200,bank,AA,yes
small,corporate,standardised,,,1000,,,,,0.8,300,sovereign,A,,10
ruled,equity,standardised,,,1000,,,,,,,,,,,190%,Listed below
lease,lease residual,,,,1000,4
nil,corporate,standardised,,,0
lent F,corporate,F-IRB,0.01,,1000,0.01,netted secured lending,700,0.2
shop,other retail,A-IRB,0.05,0.25,1000,,,,,0.6
bare,corporate,A-IRB,0.01,0.45,1000,0.1,derivative
ruled F,corporate,F-IRB,0.01,,1000,2,,400,,,,,,,,60%,Decision
`

func TestTheTraceOpensOnValuesThatAgreeWithOurs(t *testing.T) {
	for _, book := range []string{sampleBook, edgeBook, protectedBook} {
		lines := strings.Split(strings.TrimSpace(book), "\n")
		for i, line := range lines[1:] {
			r := run(t, lines[0]+"\n"+line, "Regime="+regimes[i%len(regimes)]).NoErrors()
			k := slices.IndexFunc(r.Report.Pages, func(p report.Page) bool { return p.Name == traceSheet })
			approach := r.Column("Capital by approach", "Approach")[0].Text
			if (k < 0) != (approach == "slotting") {
				t.Errorf("%s: page %d", line, k)
			}
			if k < 0 {
				continue
			}
			sheet := r.Report.Pages[k].Custom(func(table string) (string, xlsx.Range) { return table, xlsx.Block(3, 0, 1, 1) })
			sheet.Name = traceSheet
			if got := savedVerdict(t, sheet); got != agreement {
				t.Errorf("%s: %s", line, got)
			}
		}
	}
}

func savedVerdict(t *testing.T, sheet xlsx.Sheet) string {
	var file bytes.Buffer
	if err := xlsx.Create(t.Context(), &file, []xlsx.Sheet{sheet}, 0); err != nil {
		t.Fatal(err)
	}
	book, err := xlsx.Open(file.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	grid, err := book.Grid(t.Context(), book.Tabs[0])
	if err != nil {
		t.Fatal(err)
	}
	return grid.At(xlsx.Ref{Row: 2, Col: 2}).Text
}
