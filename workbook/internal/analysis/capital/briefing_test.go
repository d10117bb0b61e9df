package capital_test

import (
	"slices"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
)

func TestFindingsOnCapital(t *testing.T) {
	// The weights are 0%, 100%, 20% and, in default, 150% (CRE20.7, 20.42 and 20.106).
	r := analysistest.Run(t, `[Obligors]
ID,Obligor,Sector,Asset class,External rating,Defaulted,EAD
s,State,Public,sovereign,AAA,,5000
a1,Alder,Steel,corporate,BB,,1500
b,Birch,Food,corporate,AA,,2000
a2,Alder,Steel,corporate,BB,,1100
c,Cedar,Food,corporate,BB,yes,400`, "Column defaults=Approach = standardised").NoErrors()
	var got []string
	for _, v := range r.Column("Findings", "Finding") {
		got = append(got, v.Text)
	}
	want := []string{
		"Credit RWA is 3,600 on an exposure of 10,000, an average weight of 36.0%. The sector with the most is Steel, at 72.2%.",
		"The largest exposure is to Alder, at 2,600 or 26.0% of the book. That leaves out names with no RWA.",
		"The book has 1 facility in default, with an exposure of 400 or 4.0% of the whole.",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
