package book_test

import (
	"testing"

	"creditsheet/workbook/internal/schema/issue"
)

const exportWithOwnWords = `
[Obligors]
ID,PD,LGD,EAD,Repayment,Origination date,Watchlist,Stage,EIR
a,1%,45%,1000,monthly,03/04/2021,W2,2,n.a.
`

func TestAnExportKeepsItsOwnColumnsWhereNoAnalysisNeedsThem(t *testing.T) {
	r := green(t, run(t, exportWithOwnWords+"[Repayment schedules]\nMonth,Paid\nJanuary,10\n", confirmed))
	r.Near("Capital summary", "Measure=RWA", "Value", 1000*weight, 1e-6)
}

func TestASheetWakesTheColumnsThatGoWithIt(t *testing.T) {
	r := run(t, exportWithOwnWords+"[Repayment schedules]\nID,Time,Balance\na,1,500\n", confirmed)
	r.Issue(issue.Error, "Obligors!E2", "monthly")
}
