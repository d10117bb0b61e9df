package forms

import (
	"slices"
	"testing"
)

func TestWideFormsPrintAcrossPagesWithTheirLabels(t *testing.T) {
	for _, s := range Blank(COREP)[1:] {
		if wide := slices.Contains([]string{"C 07.00", "C 08.01", "C 08.02", "C 09.01", "C 09.02"}, s.Name); wide != (s.Print.PagesWide > 1) || wide != (s.Print.TitleCols == labelCols) {
			t.Errorf("%s prints as %+v", s.Name, s.Print)
		}
	}
}
