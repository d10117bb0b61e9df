package report

import (
	"fmt"
	"strings"
	"testing"
)

func TestTheBandsOfAWideTableHoldEachColumnOnceAndCutNoText(t *testing.T) {
	for figures := 8; figures <= 24; figures++ {
		table := NewTable("Sweep", "About.", 3, Text("Name", func(int) string { return "Base" }), Count("Case", func(i int) int { return i }))
		for k := range figures {
			amount := func(int) float64 { return 1e9 }
			table.Columns = append(table.Columns, Money(fmt.Sprint("Loss ", k), amount), Money(fmt.Sprint("Loss ", k, " std error"), amount))
		}
		var l pageLayout
		l.lay(Page{Tables: []Table{table}, Notes: []string{"A note."}}, nil)
		sheet := l.Finish()
		if len(sheet.Print.Areas) < 2 || sheet.Print.TitleCols != 2 {
			t.Fatalf("%d figures print as %+v", figures, sheet.Print)
		}
		next := 0
		for i, area := range sheet.Print.Areas {
			if area.From.Col != next || isStdError(table.Columns[next]) {
				t.Errorf("%d figures: %v starts in the wrong column", figures, area)
			}
			if i > 0 && (area.From.Row != 2 || area.To.Row != 5) {
				t.Errorf("%d figures: %v is not just the header and the rows", figures, area)
			}
			next = area.To.Col + 1
		}
		if next != len(table.Columns) {
			t.Errorf("%d of %d columns are printed", next, len(table.Columns))
		}
		for _, text := range sheet.Merges {
			if text.To.Col > sheet.Print.Areas[0].To.Col {
				t.Errorf("%d figures: the text in %v runs off the first page", figures, text)
			}
		}
	}
}

func TestASmallNumberShowsNoExponent(t *testing.T) {
	for _, x := range []float64{2e-85, -5.782e-9, 8.267e-6, 5e-5} {
		for unit := InNumbers; unit <= InFull; unit++ {
			v := unit.Of(x)
			if shown := v.String() + v.format().code(); strings.ContainsAny(shown, "Ee") {
				t.Errorf("%v in unit %d shows as %s", x, unit, shown)
			}
		}
	}
	if got := InFull.Of(5.78225e-9).String(); got != "0.00000000578225" {
		t.Errorf("it shows as %s", got)
	}
}

func TestASentenceRoundsAHalfAsACellDoes(t *testing.T) {
	for want, v := range map[string]Value{"9.13%": InPercent.Of(0.09125), "-9.13%": InPercent.Of(-0.09125), "9.12%": InPercent.Of(0.0912499), "12,345": InMoney.Of(12344.5)} {
		if got := v.String(); got != want {
			t.Errorf("%v shows as %s, not %s", v.Number, got, want)
		}
	}
}
