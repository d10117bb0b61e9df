package forms

import (
	"slices"
	"strings"
	"testing"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/xlsx"
)

var testLayout = Layout{CRR3: true, DaysInYear: 365}

func someSheets() []*Sheet {
	b := NewBuilder(testLayout, Kinds...)
	b.Add(&Position{
		Leg: capital.Leg{
			Part:     capital.Part{EAD: 100, PD: 0.01, LGD: 0.4, Maturity: 2, RiskWeight: 0.8, LossRate: 0.004},
			Provider: capital.ByObligor, Share: 0.5,
		},
		Grade: Grade{PD: 0.01}, BandPD: 0.01, OnBalance: 150, OffBalance: 100, OnBalanceEAD: 150, OffBalanceEAD: 50,
		SMEFactor: 0.8, InfrastructureFactor: 1, Provisions: 1,
	})
	return b.Sheets()
}

// Each rule must be able to fail: one wrong figure is enough.
func TestEachRuleFindsAWrongFigure(t *testing.T) {
	failed := make(map[string]bool)
	for _, c := range []struct {
		form        *Form
		row, column string
		value       float64
		rule        string
	}{
		{c0801, "0010", "0040", -1, "v1663"}, {c0802, "1", "0090", 1, "v1662"}, {c0801, "0015", "0256", -1, "v0341"},
		{c0801, "0010", "0120", 101, "of-which"}, {c0803, "0080", "0070", 1.01, "exceeds 100%"}, {euCR6, "0080", "m", 1, "(-)"},
		{c0801, "0030", "0280", 1, "v0337"}, {c0801, "0070", "0110", 1, "v0338"}, {c0802, "1", "0280", 1, "v0340"},
		{c0801, "0015", "0110", 1, "v4769"}, {c0803, "0080", "0040", 1, "v09753"}, {c0803, "0070", "0060", 2, "b0736"},
		{euCR6, "0080", "e", 1, "EU CR6: each split"}, {euCR6, subtotalCode, "j", 1, "EU CR6: each subtotal"}, {baselCR6, subtotalCode, "d", 1, "Basel CR6: the total"},
	} {
		sheets := someSheets()
		figures := Figures(sheets)
		f := figures[slices.IndexFunc(figures, func(f Figure) bool {
			return f.Sheet.Form == c.form && f.Sheet.Class != Total && f.Row.Code == c.row && f.Column.Code == c.column
		})]
		f.Row.Values[slices.Index(f.Sheet.Columns, *f.Column)] = c.value
		found := false
		for _, check := range Validate(testLayout, sheets) {
			if check.Failures > 0 {
				failed[check.Rule] = true
				found = found || strings.Contains(check.Rule, c.rule)
			}
		}
		if !found {
			t.Errorf("%s misses a wrong figure in %s, row %s, column %s", c.rule, c.form.Code, c.row, c.column)
		}
	}
	for _, check := range Validate(testLayout, someSheets()) {
		if check.Failures > 0 || !failed[check.Rule] {
			t.Errorf("%s: %s It can fail: %t", check.Rule, check.Detail(), failed[check.Rule])
		}
	}
}

func TestEveryClassFitsOnATab(t *testing.T) {
	for class := range classNames {
		if name := Tabs([]*Sheet{{Form: c0801, Key: Key{Class: Class(class)}}})[0].Name; xlsx.FreeName(name, nil) != name {
			t.Errorf("%q cannot be a sheet's name", name)
		}
	}
}
