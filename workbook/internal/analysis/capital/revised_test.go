package capital_test

import "testing"

// If a facility is wrongly marked, verify takes an edit for a correction, or a correction for an edit.
func TestOnlyFacilitiesUnderACorrectedRuleAreMarked(t *testing.T) {
	const book = `ID,Asset class,Approach,PD,LGD,EAD,Maturity,Transaction kind,LTV,Property kind,Financial collateral,Collateral instrument,Collateral rating,Collateral haircut
plain,corporate,A-IRB,1%,45%,100,3
card,other retail,A-IRB,1%,45%,100,3
shop,other retail,A-IRB,1%,45%,100,3,,0.6,residential
home,residential mortgage,A-IRB,1%,45%,100,3,,0.6
swap,corporate,A-IRB,1%,45%,100,0.5,derivative
good bond,corporate,standardised,,,100,3,,,,50,other bond,BBB,10%
poor bond,corporate,standardised,,,100,3,,,,50,other bond,BB,10%`
	for regime, marked := range map[string]map[string]bool{
		"CRR":    {"shop": true, "swap": true, "poor bond": true},
		"CRR3":   {"swap": true, "poor bond": true},
		"UK 3.1": {"home": true, "swap": true, "poor bond": true},
	} {
		r := run(t, book, "Regime="+regime, "Valuation date=2027-06-30").NoErrors()
		revision := r.Report.Revised()
		for _, id := range r.Column("Capital", "ID") {
			if got := revision.Facilities[id.Text]; got != marked[id.Text] {
				t.Errorf("under %s, %s is marked: %v", regime, id.Text, got)
			}
		}
	}
}
