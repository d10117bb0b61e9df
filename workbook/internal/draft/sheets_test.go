package draft

import (
	"slices"
	"testing"
)

func TestAWideInputSheetPrintsOverSeveralPages(t *testing.T) {
	narrow := inputSheet(section{rows: [][]string{{"ID", "PD"}}}).Print
	if !narrow.Portrait || narrow.PagesWide != 1 || narrow.TitleCols != 0 {
		t.Errorf("two columns print as %+v", narrow)
	}
	wide := inputSheet(section{rows: [][]string{slices.Repeat([]string{"PD"}, 50)}}).Print
	if wide.Portrait || wide.PagesWide != 3 || wide.TitleCols != 1 {
		t.Errorf("fifty columns print as %+v", wide)
	}
}

func TestAHeaderFollowsTheFirstEntryOfItsColumn(t *testing.T) {
	body := [][]string{{"a", ""}, {"b"}, {"c", "1.5%"}}
	if startsWithFigure(body, 0) || !startsWithFigure(body, 1) {
		t.Error("only the second column holds figures")
	}
}
