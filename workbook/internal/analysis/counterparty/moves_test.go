package counterparty_test

import (
	"math"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

const (
	calmAndCrisis = "[Hidden states]\nID,State,Probability,Hazard rate,Horizon,Signal drift\nA,Calm,1,2%,1\nA,Crisis,0,2%\n"
	moves         = "[State moves]\nID,From,To,Rate\n"
)

func TestWithEqualHazardsTheFilterFollowsTheChain(t *testing.T) {
	r := analysistest.Run(t, calmAndCrisis+moves+"A,calm,Crisis,0.3\nA,2,1,0.1").NoErrors()
	r.Near("Filtered states", "State=Crisis; Time=1", "Probability", 0.75*(1-math.Exp(-0.4)), 1e-12)
}

func TestBadMoves(t *testing.T) {
	for _, c := range []struct{ text, place, says string }{
		{moves + "B,1,2,0.1", "State moves!A2", "not an ID"},
		{moves + "A,1,3,0.1", "State moves!C2", "Calm"},
		{moves + "A,Calm,1,0.1", "State moves!C2", "itself"},
		{moves + "A,1,2,0.1\nA,Calm,Crisis,0.2", "State moves!C3", "C2"},
		{moves + "A,1,2,-0.1", "State moves!D2", "from 0 to 12"},
		{"A,Boom,0,1%,,1\n" + moves + "A,1,2,0.1", "Hidden states!F4", "does not move"},
	} {
		r := analysistest.Run(t, calmAndCrisis+c.text)
		r.Issue(issue.Error, c.place, c.says)
		r.Lacks("Filtered states")
	}
}
