package forms

import (
	"slices"
	"testing"
)

func TestAFlowStatementThatDoesNotAddUpFails(t *testing.T) {
	for form, assetSizeRow := range map[*Form]string{c0804: "0020", euCR8: "2"} {
		sheets := someSheets(t)
		for _, f := range Figures(sheets) {
			if f.Sheet.Form == form && f.Row.Code == assetSizeRow {
				f.set(f.Value + 0.5)
			}
		}
		if !slices.ContainsFunc(Validate(testLayout, sheets), func(check *Check) bool { return check.Failures > 0 }) {
			t.Errorf("no rule finds the wrong change in asset size in %s", form.Code)
		}
	}
}
