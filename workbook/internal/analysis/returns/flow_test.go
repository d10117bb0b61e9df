package returns_test

import (
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

// Slots weigh 70% if strong, 115% if satisfactory and 250% if weak. The guarantor is standardised at 20%.
const twoQuarters = `ID,Asset class,Approach,Slot,EAD,Maturity,Currency,Change reason,Transaction kind,Guaranteed amount,Guarantor class,Guarantor rating
grows,project finance,slotting,strong,1500,3
weakens,project finance,slotting,weak,200,3
remodelled,project finance,slotting,satisfactory,40,3,,model
bought,project finance,slotting,strong,30,3,,acquired
dollars,project finance,slotting,strong,1000,3,USD
guaranteed,project finance,slotting,strong,600,3,,,,400,sovereign,A
swap,project finance,slotting,strong,9000,3,,,derivative
plain,corporate,standardised,,7000,3
[Previous Obligors]
ID,Asset class,Approach,Slot,EAD,Maturity,Currency,Transaction kind
grows,project finance,slotting,strong,1000,3
weakens,project finance,slotting,strong,200,3
remodelled,project finance,slotting,strong,40,3
dollars,project finance,slotting,strong,1000,3,USD
guaranteed,project finance,slotting,strong,600,3
swap,project finance,slotting,strong,5000,3,,derivative
plain,corporate,standardised,,3000,3
[Exchange rates]
Currency,Rate
USD,0.9
[Previous Exchange rates]
Currency,Rate
USD,0.8
`

func TestTheFlowStatementsLeaveOutNettingSetsAndStandardisedGuarantors(t *testing.T) {
	p := prepare(t, twoQuarters, "Returns=corep, eu-cr8", "Previous date=2027-03-31")
	const opening = 0.7 * (1000 + 200 + 40 + 800 + 600)
	amounts := []float64{opening, 350, 360 - 280, 18, 0, 21, 70, 0, opening + 539}
	for i, row := range []string{"1", "2", "3", "4", "5", "6", "7", "8", "9"} {
		p.Near("Return", "Form=C 08.04; Row=00"+row+"0", "Value", amounts[i], 1e-9)
		p.Near("Return", "Form=EU CR8; Row="+row, "Value", amounts[i], 1e-9)
	}
	p.Near("RWA flow", "Line=Asset size", "IRB", 350+2800, 1e-9)

	prepare(t, twoQuarters, "Returns=corep", "Previous date=2027-05-31").Issue(issue.Warning, "", "previous period here is 2027-05-31")
}

func TestAFlowStatementNeedsThePreviousPeriod(t *testing.T) {
	const book = "ID,PD,LGD,EAD\na,1%,40%,100"
	prepare(t, book, "Returns=corep").Issue(issue.Note, "", "C 08.04 is left out")
	r := analysistest.Run(t, cover+"[Obligors]\n"+book, "Returns=eu-cr8")
	r.Issue(issue.Error, "", "EU CR8 needs the previous period")
	r.Lacks("Return")
}
