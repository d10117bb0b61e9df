package market

import (
	"time"

	"creditsheet/calc/bond"
	"creditsheet/calc/curve"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/parse"
)

// The values of Default timing.
const (
	anyTime   = "any time"
	midPeriod = "mid-period"
	periodEnd = "period end"
)

// DefaultTiming is the setting that Timing reads.
var DefaultTiming = &schema.Column{
	Name: "Default timing", Kind: schema.Choice, Default: anyTime,
	Choices: []schema.Option{{Name: anyTime, Also: []string{"continuous"}}, {Name: midPeriod, Also: []string{"middle"}}, {Name: periodEnd, Also: []string{"coupon dates", "end"}}},
	Help:    "When in a coupon period a default happens, for bonds and for CDS whose Maturity is in plain years. Textbooks often take the middle or the end.",
}

// Timing gives the setting Default timing.
func Timing(r *analysis.Run) curve.DefaultTiming {
	return map[string]curve.DefaultTiming{midPeriod: curve.MidPeriod, periodEnd: curve.PeriodEnd}[r.Settings.Text(DefaultTiming)]
}

// Frequencies are the choices of a column that PerYear reads.
var Frequencies = []schema.Option{
	{Name: "annual", Also: []string{"1", "annually", "yearly", "A", "1Y", "12M"}},
	{Name: "semi-annual", Also: []string{"2", "semi-annually", "half-yearly", "semi", "S", "SA", "6M"}},
	{Name: "quarterly", Also: []string{"4", "Q", "3M"}},
	{Name: "monthly", Also: []string{"12", "M", "1M"}},
}

// PerYear gives the payments a year of one of the Frequencies, or 0 for "".
func PerYear(frequency string) int {
	return map[string]int{"annual": 1, "semi-annual": 2, "quarterly": 4, "monthly": 12}[frequency]
}

// InYears reports whether a time is a plain number, not a tenor or a date. Such a
// maturity has equal periods and no calendar.
func InYears(t parse.Term) bool { return !t.IsDate() && t.Months == 0 && t.Days == 0 }

// DateOf gives the day of a date, or of a tenor that counts from start.
func DateOf(t parse.Term, start time.Time) time.Time {
	if t.IsDate() {
		return t.Date
	}
	return start.AddDate(0, 0, int(365*curve.TenorYears(start, t.Months)+0.5)+t.Days)
}

// BondTerms describes a bond of that maturity.
func BondTerms(r *analysis.Run, maturity parse.Term, coupon float64, frequency string) bond.Terms {
	terms := bond.Terms{Coupon: coupon, Frequency: PerYear(frequency), Years: maturity.Years}
	if !InYears(maturity) {
		terms.Date = r.ValuationDate()
		terms.Maturity = DateOf(maturity, terms.Date)
	}
	return terms
}

// UsualCompounding is that of a yield: as the market quotes it, or, where the
// maturity is in plain years, continuous as in textbooks.
func UsualCompounding(maturity parse.Term) bond.Compounding {
	if InYears(maturity) {
		return bond.Continuous
	}
	return bond.Periodic
}

// CompoundingName spells the compounding of a yield.
func CompoundingName(c bond.Compounding) string {
	if c == bond.Continuous {
		return "continuous"
	}
	return "per coupon"
}

// recoveryColumn declares the Recovery of a sheet that gives credit curves.
func recoveryColumn(help string) *schema.Column {
	return &schema.Column{
		Name: "Recovery", Also: []string{"Recovery rate"}, Complement: []string{"LGD"}, Kind: schema.Rate, Range: schema.Fraction.ExceptMax(), Default: "40%",
		Help: help,
	}
}
