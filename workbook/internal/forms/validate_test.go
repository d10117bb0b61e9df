package forms

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"creditsheet/calc/capital"
	"creditsheet/calc/solvency"
	"creditsheet/workbook/internal/xlsx"
)

var testLayout = Layout{CRR3: true, DaysInYear: 365, IRB: true, ByCountry: true, Home: "DE"}

// someSheets gives every form, for one partly guaranteed facility of each approach and a slotted netting set.
func someSheets(t *testing.T) []*Sheet {
	t.Helper()
	rules, err := capital.New(capital.Options{Regime: capital.CRR3})
	if err != nil {
		t.Fatal(err)
	}
	b := NewBuilder(testLayout, Book{Rules: rules}, Kinds...)
	bank := Bank{Market: 7, Operational: 11, CVA: 3, Settlement: 2, Other: 1, Provisions: new(Provisions)}
	const otherRisks = 24
	var totals capital.Totals
	for i, approach := range []capital.Approach{capital.Advanced, capital.Foundation, capital.Standardised, capital.Slotting, capital.Slotting} {
		e := capital.NewExposure()
		e.Approach = approach
		e.PD, e.LGD = 0.01, 0.4
		e.Drawn, e.Undrawn = 150, 100
		e.Maturity = float64(i)
		e.Provisions = 1
		e.Turnover = 10
		e.Slot = capital.Good
		e.LTV = 0.9
		if i == 4 {
			e.Transaction = capital.Derivative
		}
		guarantee := capital.NewProtection(capital.UnfundedProtection, 50)
		guarantee.Provider = capital.Provider{Class: capital.Sovereign, Step: 1, PD: math.NaN(), LGD: math.NaN()}
		legs := rules.Legs(&e, []capital.Protection{guarantee})
		totals.AddLegs(&e, &legs)
		b.Add(&Facility{
			Terms: &e, Legs: &legs, Obligor: i, Country: "DE", Grade: Grade{PD: 0.01}, BandPD: 0.01,
			Covers: []Cover{{Protection: &guarantee, Use: &legs.Split.Items[0], Country: "FR"}},
		})
	}
	bank.RWA = totals.RWA + otherRisks
	bank.FlooredRWA = bank.RWA
	bank.Floor = &Floor{Share: 0.1, StandardisedRWA: totals.StandardisedRWA + otherRisks}
	bank.Provisions = &Provisions{Specific: totals.Provisions, EL: totals.EL}
	bank.OwnFunds = &OwnFunds{Bank: solvency.Bank{CET1: 100, AT1: 10, Tier2: 20, RWA: bank.RWA, Pillar2: 0.02}}
	if bank.OwnFunds.Ratios, err = bank.OwnFunds.Bank.Ratios(); err != nil {
		t.Fatal(err)
	}
	closing := totals.RWA - b.Reconcile(nil, EUCR8).Outside.RWA
	bank.Flow = &Flow{Opening: closing - 5, AssetSize: 5, Closing: closing}
	return b.Sheets(&bank)
}

func (f Figure) set(x float64) { f.Row.Values[f.Sheet.columnIndex(f.Column.Code)] = x }

func TestEachRuleHoldsAndCanFail(t *testing.T) {
	sheets := someSheets(t)
	sound := Validate(testLayout, sheets)
	canFail := make(map[string]bool)
	random := rand.New(rand.NewPCG(1, 2))
	for range 10 {
		for _, f := range Figures(sheets) {
			f.set(100 * random.NormFloat64())
		}
		for _, check := range Validate(testLayout, sheets) {
			canFail[check.Rule] = canFail[check.Rule] || check.Failures > 0
		}
	}
	if len(sound) < 60 {
		t.Errorf("only %d rules ran", len(sound))
	}
	for _, check := range sound {
		if check.Failures > 0 || !canFail[check.Rule] {
			t.Errorf("%s: %s It can fail: %t", check.Rule, check.Detail(), canFail[check.Rule])
		}
	}
}

func TestOneWrongFigureFailsItsRule(t *testing.T) {
	sheets := someSheets(t)
	figures := Figures(sheets)
	for _, c := range []struct {
		form              *Form
		row, column, rule string
	}{
		{c0801, "0010", "0040", "v1663"}, {c0802, "1", "0090", "v1662"}, {c0801, "0015", "0256", "v0341"},
		{c0801, "0030", "0280", "v0337"}, {c0801, "0070", "0110", "v0338"}, {c0802, "1", "0280", "v0340"},
		{c0801, "0015", "0110", "v4769"}, {c0803, "0080", "0040", "v09753"}, {c0803, "0070", "0110", "b0736"},
		{c0801, "0080", "0290", "b0736"}, {euCR6, subtotalCode, "j", "EU CR6: each subtotal"},
		{c0700, "0080", "0175", "v0308"}, {c0700, "0010", "0220", "v3332"}, {c0901, "0090", "0075", "v5745"},
		{c0902, "0058", "0125", "v0415"}, {c0200, "0360", "0010", "v3339"}, {c0300, "0030", "0010", "v0218"},
		{c0806, "0120", "0080", "row 0080 = the sum of C 08.06"}, {c0807, "0050", "0030", "v09796"},
		{euOV1, "4", "a", "EU OV1: row 1"}, {euCR4, "12", "b", "C 07.00 rows 0070"}, {euCR5, "9", "z", "EU CR4 columns"},
	} {
		f := figures[slices.IndexFunc(figures, func(f Figure) bool {
			isTotal := f.Sheet.class == total && f.Sheet.approach != ""
			return f.Sheet.Form == c.form && !isTotal && f.Row.Code == c.row && f.Column.Code == c.column
		})]
		f.set(f.Value + 0.5)
		if !slices.ContainsFunc(Validate(testLayout, sheets), func(check *Check) bool { return check.Failures > 0 && strings.Contains(check.Rule, c.rule) }) {
			t.Errorf("%s misses a wrong figure in %s, row %s, column %s", c.rule, c.form.Code, c.row, c.column)
		}
		f.set(f.Value)
	}
}

func TestEveryClassFitsOnATab(t *testing.T) {
	for c := range class(len(classes)) {
		key := Key{class: c}
		if c < equity {
			key.approach = advanced
		}
		if name := Tabs([]*Sheet{{Form: c0801, Key: key}})[0].Name; xlsx.FreeName(name, nil) != name {
			t.Errorf("%q cannot be a sheet's name", name)
		}
	}
}
