package bank

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// grades are those of the sample's matrix, the best first.
var grades = strings.Fields("Aaa Aa A Baa Ba B Caa D")

func betterGrade(grade string) string { return grades[max(slices.Index(grades, grade)-1, 0)] }

// originate gives a facility the terms on which it was granted. One in twelve had a better grade then.
func (m *maker) originate(f *facility, isNew bool) {
	monthsAgo := 4 + m.IntN(36)
	if isNew {
		monthsAgo = m.IntN(3)
	}
	f.granted = time.Date(2026, time.September-time.Month(monthsAgo), 15, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
	if f.approach == "F-IRB" {
		f.eclLGD = "35%"
	}
	if f.approach == "F-IRB" && f.undrawn > 0 {
		f.undrawnType = "commitment"
		f.ccf = "40%"
	}
	f.firstPD = f.pd
	f.firstRating = f.rating
	if f.rating == "D" || !isNew && slices.Index(grades, f.rating) > slices.Index(grades, "Baa") && m.IntN(12) == 0 {
		f.firstRating = betterGrade(f.rating)
	}
	margin := 0.5 * float64(max(slices.Index(grades, f.firstRating), 2))
	f.rate = fmt.Sprintf("%.2f%%", 2.2+margin+0.6*m.Float64())
	switch {
	case f.undrawn > 0 || f.approach == "F-IRB":
		f.repayment = "bullet"
	case f.sector == "Households":
		f.repayment = "annuity"
	default:
		f.repayment = "linear"
	}
}

// isNew reports whether a facility was granted in the last quarter.
func isNew(index int, f facility) bool { return index > 50 && index%23 == 0 && f.rating != "D" }

// quarterBefore gives the book as it stood three months earlier. Since then, instalments were paid,
// some loans were granted and others repaid, and some property companies were downgraded.
func quarterBefore(today []facility) []facility {
	const repaidLoanEvery, downgradeEvery = 53, 3
	var before []facility
	for i, f := range today {
		if isNew(i, f) {
			continue
		}
		if f.repayment != "bullet" && f.rating != "D" {
			f.drawn = thousands(1.01 * f.drawn)
		}
		obligorNumber := int(f.obligor[len(f.obligor)-1] - '0')
		if f.sector == "Real estate" && f.approach == "A-IRB" && f.rating != "D" && obligorNumber%downgradeEvery == 0 && f.rating != "A" {
			f.rating = betterGrade(f.rating)
		}
		f.provisions = 0 // left blank: the opening allowance is calculated
		before = append(before, f)
		if i > 50 && i%repaidLoanEvery == 0 && f.rating != "D" {
			f.id = fmt.Sprintf("F%04d", len(today)+i/repaidLoanEvery)
			f.maturity = "2026-08-31"
			before = append(before, f)
		}
	}
	return before
}
