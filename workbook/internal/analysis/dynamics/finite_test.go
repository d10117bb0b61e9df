package dynamics_test

import (
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

func TestAFinitePoolInErrorIsNotTakenForALargeOne(t *testing.T) {
	const pools = "[Contagion]\nName,Start,Mean,Speed,Volatility,Paths,Horizon\nA,0.1,0.1,1,0.2,100,10\n[Contagion types]\nName,Count,Contagion\n"
	for _, c := range []struct{ rows, place, says string }{
		{"B,10", "Contagion types!A2", "not a Name on Contagion"},
		{"A,0", "Contagion types!B2", "from 1"},
		{"A,10,100", "Contagion!G2", "too fast"},
	} {
		r := analysistest.Run(t, pools+c.rows)
		r.Issue(issue.Error, c.place, c.says)
		r.Lacks("Contagion results")
	}
}
