package forms

import "testing"

func TestWideFormsPrintAcrossPagesWithTheirLabels(t *testing.T) {
	for _, s := range Blank(COREP)[1:] {
		if wide := s.Name != "C 08.03"; wide != (s.Print.PagesWide > 1) || wide != (s.Print.TitleCols == labelCols) {
			t.Errorf("%s prints as %+v", s.Name, s.Print)
		}
	}
}
