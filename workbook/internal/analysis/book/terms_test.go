package book_test

import (
	"strings"
	"testing"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema/issue"
)

const standardisedBook = "[Obligors]\nID,Asset class,Approach,EAD,External rating,Maturity\na,corporate,standardised,1000,BB,3\n"

// CRE21.16, and Regulation 2016/1799 for the EU and the UK.
func TestTheStepOfEachShortTermRating(t *testing.T) {
	for regime, labelsByStep := range map[capital.Regime]map[capital.Step]string{
		capital.BaselIII: {1: "A-1+ A-1 F1+ F1 P-1", 2: "A-2 F2 P-2", 3: "A-3 F3 P-3", 4: "NP B C D"},
		capital.CRR3:     {1: "A-1+ F1+ P-1", 2: "A-1 F1 P-2", 3: "A-2 A-3 F2 F3 P-3", 4: "NP B C D"},
	} {
		for want, labels := range labelsByStep {
			for _, label := range strings.Fields(labels) {
				if got, ok := book.ShortStepOf(label, regime); !ok || got != want {
					t.Errorf("under %s, %s is step %d, want %d", regime, label, got, want)
				}
			}
		}
	}
}

func TestADefaultGradeBesideAPDBelowOneIsAskedAbout(t *testing.T) {
	const rated = "[Obligors]\nID,Rating,PD,LGD,EAD\nlow,D,1%,45%,100\nblank,D,,45%,100"
	r := run(t, rated, confirmed).NoErrors()
	wantColumn(t, r, "Capital", "PD used", "0.01|1")
	r.Issue(issue.Warning, "Obligors!B2", "counts as performing")
	wantColumn(t, run(t, rated, confirmed, "Default grade=D").NoErrors(), "Capital", "PD used", "1|1")
}

func TestARatingBesideTheBookMustBeAnAgencys(t *testing.T) {
	const countries = "[Obligors]\nID,Asset class,Approach,EAD,Country\na,sovereign,standardised,1000,IT\n" +
		"[Countries]\nCountry,Sovereign rating\nDE,AAA\nFR,unrated\nIT,"
	run(t, countries+"BBB").NoErrors()
	r := run(t, countries+"good")
	r.Issue(issue.Error, "Countries!B4", "not an agency's")
	wantErrors(t, r, 1)
}

// CRR Art. 235(3): a state's guarantee takes 0% only in the currency of that state.
func TestAGuarantorSharesOwnCurrencyOnlyInTheObligorsCountry(t *testing.T) {
	r := run(t, `[Obligors]
ID,Asset class,Approach,EAD,External rating,Own currency,Country
home,corporate,standardised,1000,BB,yes,IT
abroad,corporate,standardised,1000,BB,yes,PL
[Protection]
ID,Covers,Kind,Value,Provider class,Provider country
1,home,guarantee,1000,sovereign,IT
2,abroad,guarantee,1000,sovereign,IT
[Countries]
Country,Sovereign rating
IT,BBB
PL,A`, "Regime=CRR3", "Currency=EUR").NoErrors()
	wantColumn(t, r, "Capital", "RWA", "0|500")
}

// CRR Art. 123: a retail obligor owes at most EUR 1 million.
func TestABookInTheRegimesCurrencyMeetsItsLimitsAsTheyStand(t *testing.T) {
	const retail = "[Obligors]\nID,Asset class,Approach,EAD\nbelow,other retail,standardised,999000\nabove,other retail,standardised,1001000"
	wantColumn(t, run(t, retail, "Regime=CRR3", "Currency=EUR").NoErrors(), "Capital", "Risk weight", "0.75|1")
}

func TestTheRateOfACurrencyBesideTheBookIsAskedFor(t *testing.T) {
	r := run(t, standardisedBook+"[Protection]\nID,Covers,Kind,Value,Currency\np,a,cash,100,USD", "Currency=EUR").NoErrors()
	r.Issue(issue.Warning, "Protection!E2", "taken as it stands")
	asks(t, r, "How many EUR is one USD worth", "")
}

func TestAUsersOwnSheetCalledFundAssetsStopsNothing(t *testing.T) {
	run(t, standardisedBook+"[Fund assets]\nManager,Remark\nNorth,ask in May").NoErrors().Near("Capital", "ID=a", "RWA", 1000, 1e-9)
}

func TestABookWithAnLTVIsNotAskedWhereItIs(t *testing.T) {
	for _, question := range run(t, "[Obligors]\nID,Approach,EAD,LTV\na,standardised,1000,60%").NoErrors().Report.Questions {
		if strings.Contains(question.Text, "loan-to-value") {
			t.Errorf("it is asked: %s", question.Text)
		}
	}
}

func TestAValueMapWarnsOnceOfEachUnknownColumn(t *testing.T) {
	r := run(t, standardisedBook+"[Value map]\nColumn,Code,Value\nShoe size,X,bank\nShoe size,Y,bank").NoErrors()
	r.Issue(issue.Warning, "Value map!C2", `"Shoe size" is no column of ours`)
	if r.Report.Count(issue.Warning) != 1 {
		t.Errorf("the issues are %v", r.Report.Issues)
	}
}
