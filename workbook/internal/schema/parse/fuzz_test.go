package parse

import (
	"math"
	"strconv"
	"strings"
	"testing"
	"time"
)

// FuzzNumeral holds a number to its digits and sign, and to strconv where the text is plain.
func FuzzNumeral(f *testing.F) {
	for _, seed := range []string{"€ 1.250,50", "(12)", "120bp", "1'250.5", "12,34,567", "1.2505E+03", "5-", "-.5 %", "１２５０．５", "1e400"} {
		f.Add(seed)
	}
	swapMarks := strings.NewReplacer(".", ",", ",", ".")
	f.Fuzz(func(t *testing.T, text string) {
		n, ok := ReadNumeral(text)
		if !ok {
			return
		}
		x, wellFormed := n.under(DecimalPoint)
		if wellFormed && (math.IsNaN(x) || math.IsInf(x, 0) || x < 0 && !n.negative) {
			t.Errorf("%q is %v", text, x)
		}
		plain, err := strconv.ParseFloat(text, 64)
		if err == nil && !(wellFormed && x == plain) {
			t.Errorf("%q is %v (%t), but strconv reads %v", text, x, wellFormed, plain)
		}
		n.digits = swapMarks.Replace(n.digits)
		if mirrored, ok := n.under(DecimalComma); ok != wellFormed || ok && mirrored != x {
			t.Errorf("%q is %v, but %v with the marks swapped", text, x, mirrored)
		}
	})
}

// FuzzDate holds a date to package time where the text has a layout of that package, and a tenor to a finite length.
func FuzzDate(f *testing.F) {
	for _, seed := range []string{"2030-06-20", "20.06.2030", "06/20/2030", "20-Jun-30", "June 20th, 2030", "20300620", "2030-06-20T12:00", "1Y6M", "O/N", "20 März 2030"} {
		f.Add(seed)
	}
	layouts := map[string]Orders{
		time.DateOnly: MonthFirst, "20060102": MonthFirst, "02.01.2006": DayFirst, "01/02/2006": MonthFirst, "2-Jan-2006": MonthFirst, "January 2, 2006": DayFirst,
	}
	f.Fuzz(func(t *testing.T, text string) {
		if term, ok := Tenor(text); ok {
			years := term.YearsFrom(time.Date(2026, time.June, 30, 0, 0, 0, 0, time.UTC))
			if !(years >= 0 && years < 1e5) {
				t.Errorf("the tenor %q is %v years", text, years)
			}
		}
		d, isDate := readDateText(text)
		for layout, order := range layouts {
			want, err := time.Parse(layout, text)
			if err != nil || want.Format(layout) != text {
				continue
			}
			if got, exists := d.under(order); !isDate || !exists || !got.Equal(want) {
				t.Errorf("%q is %v, want %v", text, got, want)
			}
		}
	})
}
