package impairment_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"creditsheet/workbook/internal/analysis/analysistest"
)

const (
	traceSheet = "ECL trace"
	agreement  = "The formulas below agree with our figures."
)

// tracedRows are a facility of each kind that the trace follows.
var tracedRows = []string{
	"flat,,2%,,1000,,,40%,,,,5.3,5%,annuity,10%,,2",
	"own,B,3%,,1000,500,50%,,50%,100,700,4,6%,linear",
	"rated*,C,,,1000,,,40%,,,,0.3,0%,annuity",
	"curve,A,,,1000,200,100%,40%,,,,3.5,4%,,100%,,2",
	"certain,,,,1000,,,40%,,,,3,4%,,,,2",
	"schedule,B,,,1000,,,,60%,,500,3,4%,,,,2",
	"safe,,0%,,1000,,,40%,,,,1,4%",
	"failed,,,yes,1000,400,50%,,50%,100,700,4,6%",
	"fixed,,,yes,1000,,,35%,,,,4,6%",
	"assessed,,,yes,1000,400,50%,35%,,,,4,6%,,,,,,,333",
	"bought,C,,,1000,,,40%,,,,2,9%,,,,,yes,120",
	"trade,,,,1000,100,100%,,,,,,,,,Trade",
	"empty,,2%,,0,,,,50%,,,1,4%",
}

func tracedBook(rows ...string) string {
	text := "[Obligors]\nID,Rating,PD,Defaulted,Drawn,Undrawn,CCF,LGD,Unsecured LGD,Financial collateral,Real estate collateral,Maturity,EIR,Repayment,Prepayment rate,Segment,Stage override,POCI,Origination ECL,Individual ECL\n" +
		strings.Join(rows, "\n") + "\n" + matrix + `[Macro scenarios]
Scenario,Year,Weight,Factor,Collateral index
Stress,1,,3,0.5
Base,1,60%,0,1.02
Down,1,40%,2,0.85
Down,2,,1,0.8
[PD curves]
Curve,Scenario,1Y,3Y
A,,1%,4%
A,Down,3%,9%
certain,,50%,100%
[Provision matrix]
Segment,From days,Loss rate
Trade,0,3%
[Overlays]
Overlay,Multiplier
General,1.1
`
	if strings.Contains(text, "\nschedule,") {
		text += "[Repayment schedules]\nID,Time,Balance\nschedule,0.7,800\nschedule,2,0\n"
	}
	return text
}

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func opened(t *testing.T, r analysistest.Result) *excelize.File {
	var file bytes.Buffer
	must(0, r.NoErrors().Write(t.Context(), &file))
	return must(excelize.OpenReader(&file))
}

// The values that the sheet is saved with are worked out step by step, apart from the model.
func TestTheTraceOpensInAgreementOnEveryKindOfFacility(t *testing.T) {
	for _, row := range tracedRows {
		f := opened(t, run(t, tracedBook(row), "Cycle correlation=5%", "ECL step=quarterly"))
		if got := must(f.GetCellValue(traceSheet, "C3")); got != agreement {
			t.Errorf("%s: %s", row, got)
		}
		must(0, f.Close())
	}
}
