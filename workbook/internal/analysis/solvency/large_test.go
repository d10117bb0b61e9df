package solvency_test

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

const (
	large    = "Large exposures"
	tier1    = settings + "CET1 capital = 900\nAT1 capital = 100\nOther RWA = 5000\nHome countercyclical rate = 0%\nColumn defaults = Approach = standardised\n"
	provided = "[Protection]\nID,Covers,Kind,Value,Provider,Provider class,Provider rating,Haircut\n"
)

// wantGroups checks Before protection, As provider, Protected, Exempt, After protection and Limit, and that there is no other group.
func wantGroups(t *testing.T, r analysistest.Result, groups map[string][6]float64) {
	t.Helper()
	for name, want := range groups {
		for k, column := range []string{"Before protection", "As provider", "Protected", "Exempt", "After protection", "Limit"} {
			r.Near(large, "Group="+name, column, want[k], 1e-9)
		}
	}
	if names := r.Column(large, "Group"); len(names) != len(groups) {
		t.Errorf("the groups are %v", names)
	}
}

func TestEachKindOfProtectionFindsItsPlace(t *testing.T) {
	r := analysistest.Run(t, tier1+`[Obligors]
ID,Obligor,Group,Asset class,External rating,Drawn,Undrawn,Provisions
A,Works,Holding,corporate,BB,300,100,7
B,Works,,corporate,BB,50,,
C,Holding,,corporate,BB,20,,
D,Bank Z,Z Group,bank,AA,200,,
E,State,,sovereign,AAA,800,,
F,,,other assets,,700,,
`+provided+`1,A,cash,11
2,A,guarantee,13,bank z,bank,AA
3,A,guarantee,17,State,sovereign,AAA
4,A,sovereign bond,20,State,,AAA,5%
5,A,other bond,25,Mills,corporate,A,8%
6,A,gold,58,,,,50%
7,A,guarantee,31,Equal,corporate,BB
8,A,guarantee,37,Worse,corporate,CCC
9,A,receivables,41
`).NoErrors()
	wantGroups(t, r, map[string][6]float64{
		"Holding": {463, 0, 13 + 19 + 23 + 29 + 31, 11 + 17, 320, 250},
		"Z Group": {200, 13, 0, 0, 213, 1000},
		"State":   {800, 36, 0, 836, 0, 250},
		"Mills":   {0, 23, 0, 0, 23, 250},
		"Equal":   {0, 31, 0, 0, 31, 250},
	})
	r.Issue(issue.Warning, "Obligors!C2", `"Holding" is 320`, "limit of 250")
	r.Near("Summary", "Figure=Groups in breach of their limit", "Value", 1, 0)
	r.Near("Summary", "Figure=Breach: Holding, as a share of Tier 1", "Value", 0.32, 1e-12)
}

func TestRegimesAndSettingsOfLargeExposures(t *testing.T) {
	const book = tier1 + `[Obligors]
ID,Asset class,External rating,Drawn,Undrawn,Undrawn type,LTV,Prior liens,Income-producing
Line,corporate,BBB,100,200,cancellable,,,
Home,residential mortgage,,240,,,60%,30,
Let,residential mortgage,,230,,,60%,,yes
Bank,bank,A,260,,,,,
State,sovereign,BBB,270,,,,,
`
	for _, c := range []struct {
		overrides     []string
		group, status string
		after, limit  float64
	}{
		{nil, "Line", "breach", 300, 250},
		{[]string{"Regime=Basel III"}, "Line", "ok", 120, 250},
		{[]string{"Exempt groups=Line"}, "Line", "ok", 0, 250},
		{nil, "Home", "ok", 50, 250},
		{[]string{"Regime=CRR"}, "Home", "ok", 70, 250},
		{[]string{"Deduct property from large exposures=no"}, "Home", "near", 240, 250},
		{nil, "Let", "near", 230, 250},
		{nil, "Bank", "ok", 260, 1000},
		{[]string{"Regime=Basel III"}, "Bank", "breach", 260, 250},
		{[]string{"Regime=UK 3.1", "Sterling exchange rate=1.2", "CET1 capital=200000000"}, "Bank", "ok", 260, 156e6},
		{[]string{"Bank exposure allowance=280"}, "Bank", "near", 260, 280},
		{[]string{"G-SII buffer=1%", "G-SII groups=Bank"}, "Bank", "breach", 260, 150},
		{nil, "State", "breach", 270, 250},
		{[]string{"Regime=Basel III"}, "State", "ok", 0, 250},
		{[]string{"CET1 capital=-200"}, "Home", "breach", 50, 0},
	} {
		r := analysistest.Run(t, book, c.overrides...).NoErrors()
		r.Near(large, "Group="+c.group, "After protection", c.after, 1e-9)
		r.Near(large, "Group="+c.group, "Limit", c.limit, 1e-9)
		if got := r.Cell(large, "Group="+c.group, "Status").Text; got != c.status {
			t.Errorf("%s with %v: %s, want %s", c.group, c.overrides, got, c.status)
		}
	}
}

func TestIRBRowsAndLoansWithOnlyAName(t *testing.T) {
	r := analysistest.Run(t, tier1+`[Obligors]
ID,Name,Approach,PD,EAD,Receivables collateral,Guaranteed amount,Guarantor class,Guarantor rating
A,Mills,F-IRB,2%,200,90,110,bank,AA
B,mills,F-IRB,2%,100,,,,
`).NoErrors()
	wantGroups(t, r, map[string][6]float64{"mills": {300, 0, 110, 0, 190, 250}, "Provider for A": {0, 110, 0, 0, 110, 1000}})
	r.Near("Summary", "Figure=Highest share of a limit in use", "Value", 0.76, 1e-12)
	r.Issue(issue.Warning, "Obligors!A2", "has no Provider")
}

func TestWhichGroupsAreListed(t *testing.T) {
	book := tier1 + "[Obligors]\nID,Asset class,External rating,EAD\nState,sovereign,AAA,100\nTown,sovereign,AAA,99\nBank,bank,A,1\n"
	for i := range 25 {
		book += fmt.Sprintf("L%d,corporate,A,%d\n", i, 50+i)
	}
	r := analysistest.Run(t, book).NoErrors()
	if names := r.Column(large, "Group"); len(names) != 22 || names[0].Text != "L24" || names[20].Text != "Bank" || names[21].Text != "State" {
		t.Errorf("the groups are %v", names)
	}
}

// guaranteedBook is a book with its Protection sheet, and the sum of its amounts.
type guaranteedBook struct {
	text  string
	gross int
}

var anyGuaranteedBook = rapid.Custom(func(t *rapid.T) guaranteedBook {
	amount := rapid.IntRange(1, 500)
	b := guaranteedBook{text: "[Obligors]\nID,Obligor,Asset class,External rating,Drawn,Undrawn\n"}
	protection := provided
	for i := range rapid.IntRange(1, 8).Draw(t, "facilities") {
		drawn, undrawn := amount.Draw(t, "drawn"), amount.Draw(t, "undrawn")
		b.gross += drawn + undrawn
		b.text += fmt.Sprintf("L%d,N%d,corporate,BB,%d,%d\n", i, i%3, drawn, undrawn)
		protection += fmt.Sprintf("P%d,N%d,guarantee,%d,N%d,bank,AA\n", i, i%3, amount.Draw(t, "guarantee"), rapid.IntRange(0, 5).Draw(t, "provider"))
	}
	b.text += protection
	return b
})

// Guarantees by banks move exposure about, and neither make nor lose any. Each book takes a whole run, so there are few.
func TestGuaranteesConserveExposure(t *testing.T) {
	for seed := range 15 {
		b := anyGuaranteedBook.Example(seed)
		after := 0.0
		for _, v := range analysistest.Run(t, tier1+b.text).NoErrors().Column(large, "After protection") {
			after += v.Number
			if v.Number < 0 {
				t.Errorf("a group stands at %v in\n%s", v.Number, b.text)
			}
		}
		if !(math.Abs(after-float64(b.gross)) <= 1e-9) {
			t.Errorf("%v after protection, and %d before, in\n%s", after, b.gross, b.text)
		}
	}
}
