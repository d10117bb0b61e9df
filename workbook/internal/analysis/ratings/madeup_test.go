package ratings_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

func TestAMadeUpUntidyHistoryRunsAsItIs(t *testing.T) {
	// All 100 obligors are CCC+ when 2021 begins.
	groups := []struct {
		obligors int
		events   string
		days     float64 // spent in CCC+
	}{
		{10, "2020-12-31,CCC+ 2021-07-02,D 2021-07-02,B- 2021-12-31,B-", 183},
		{10, "2020-12-31,CCC+ 2021-04-01,NR", 91},
		{10, "2020-12-31,Caa1 2021-10-01,NR 2021-11-01,NR", 274},
		{10, "2021-10-01,B- 2020-12-31,CCC+", 274},
		{5, "2020-12-31,B- 2020-12-31,CCC+", 365},
		{55, "2020-12-31,CCC+ 2021-12-31,CCC+", 365},
	}
	text := "[Rating history]\nid,date,rating\n"
	var yearsAtRisk float64
	for g, group := range groups {
		for i := range group.obligors {
			for _, event := range strings.Fields(group.events) {
				text += fmt.Sprintf("%d,%s\n", 100*(g+1)+i, event)
			}
			yearsAtRisk += group.days / 365.25
		}
	}
	r := analysistest.Run(t, text).NoErrors()
	for rule, events := range map[string]float64{
		"Events on the same day as another": 15, "Events out of date order": 10, "Events that repeat the rating": 65, "Withdrawn ratings": 20, "Ratings after a default": 10,
	} {
		r.Near("History cleaning", "Rule="+rule, "Events", events, 0)
	}
	r.Issue(issue.Note, "Rating history!C5", "Ratings after a default")
	for estimator, pd := range map[string]float64{
		"Cohort":         10.0 / 80,                           // without the 20 withdrawn
		"Aalen-Johansen": 10.0 / 90,                           // without the 10 withdrawn before the defaults
		"Duration":       (1 - math.Exp(-20/yearsAtRisk)) / 2, // half of the 20 moves are defaults
	} {
		r.Near("Estimated PD", "Rating=CCC+; Estimator="+estimator, "PD", pd, 1e-12)
	}
}
