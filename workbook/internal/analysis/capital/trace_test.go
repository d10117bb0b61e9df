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

func TestTheTraceOpensOnValuesThatAgreeWithOurs(t *testing.T) {
	for _, book := range []string{sampleBook, edgeBook} {
		lines := strings.Split(strings.TrimSpace(book), "\n")
		for i, line := range lines[1:] {
			r := run(t, lines[0]+"\n"+line, "Regime="+regimes[i%len(regimes)]).NoErrors()
			k := slices.IndexFunc(r.Report.Pages, func(p report.Page) bool { return p.Name == traceSheet })
			if underFormula := r.Column("Capital", "PD used")[0].Unit != report.Nothing; k < 0 || !underFormula {
				if k >= 0 || underFormula {
					t.Errorf("%s: page %d", line, k)
				}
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
