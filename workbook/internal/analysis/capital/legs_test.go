package capital_test

import (
	"math"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
)

func TestEveryItemOfALoanOnPropertyHasALeg(t *testing.T) {
	r := run(t, `ID,Asset class,Approach,EAD,Real estate collateral,Financial collateral
own,residential mortgage,standardised,1000,1000,100
listed,residential mortgage,standardised,1000
[Protection]
ID,Covers,Kind,Value
house,listed,real estate,1000
deposit,listed,cash,70`, underCRR3...).NoErrors()
	r.Near("Capital by leg", "ID=listed; Leg=deposit", "EAD", 70, 1e-9)
	r.Cell("Capital by leg", "ID=listed; Leg=house", "EAD")
	for _, id := range []string{"own", "listed"} {
		if got := legEAD(r, id); !(math.Abs(got-1000) <= 1e-9) {
			t.Errorf("the legs of %s add up to %v", id, got)
		}
	}
}

func legEAD(r analysistest.Result, id string) (sum float64) {
	amounts := r.Column("Capital by leg", "EAD")
	for i, facility := range r.Column("Capital by leg", "ID") {
		if facility.Text == id {
			sum += amounts[i].Number
		}
	}
	return sum
}
