package book

import (
	"cmp"
	"math"
	"slices"

	"creditsheet/calc/repayment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// The sheet Repayment schedules.
var (
	scheduleID   = &schema.Column{Name: "ID", Also: ID.Also, Required: true, References: ID, Help: "The facility, as Obligors names it."}
	scheduleTime = &schema.Column{
		Name: "Time", Also: []string{"Date", "Payment date"}, Kind: schema.Time, Range: schema.Between(0, longestLife), Required: true,
		Help: "When the balance changes: a date, a tenor, or years from the Valuation date.",
	}
	scheduleBalance = &schema.Column{
		Name: "Balance", Also: []string{"Closing balance", "Remaining balance"}, Kind: schema.Amount, Range: schema.NonNegative, Required: true,
		Help: "What is drawn from then on, in the facility's currency.",
	}

	SchedulesSheet = &schema.Sheet{
		Name: "Repayment schedules", Also: []string{"Repayment schedule"}, ByNameOnly: true, NoDefaults: true, NoFilter: true,
		Help:    "The future balances of facilities whose Repayment is neither bullet, linear nor annuity. One row per change.",
		Columns: []*schema.Column{scheduleID, scheduleTime, scheduleBalance},
	}
)

// The bounds of a facility's life, in years.
const (
	shortestLife = 1.0 / 12
	longestLife  = 100
)

// Repayments is each facility's balance over time. The life is the Expected life, else the
// Maturity, and at least a month. The rate is the EIR, else the Coupon, else 0.
var Repayments = analysis.NewShared(func(r *analysis.Run) ([]repayment.Profile, bool) {
	b, okBook := Facilities.Get(r)
	errorsBefore := r.Log.Errors()
	profiles := make([]repayment.Profile, len(b.Facilities))
	for i := range b.Facilities {
		f := &b.Facilities[i]
		profiles[i] = repayment.Profile{
			Drawn: f.Drawn(),
			Life:  lifeOf(r, f.Source),
			Rate:  f.Source.NumberOr(EIR, f.Source.NumberOr(Coupon, 0)),
			Kind:  repaymentKinds.Value(f.Source.Text(Repayment)),
		}
	}
	t := r.Table(SchedulesSheet)
	if t != nil && b.Table != nil {
		b.readSchedules(r, t, profiles)
	}
	return profiles, okBook && (t == nil || t.OK()) && r.Log.Errors() == errorsBefore
})

// Drawn gives what is on the balance sheet: the Drawn amount, or else the EAD.
func (f *Facility) Drawn() float64 {
	if math.IsNaN(f.Terms.Drawn) {
		return f.EAD
	}
	return f.Terms.Drawn
}

// RepaymentName gives the choice of the column Repayment that stands for a kind.
func RepaymentName(kind repayment.Kind) string { return repaymentKinds.Name(kind) }

// LifeColumn gives the column from which a row's life comes.
func LifeColumn(row sheets.Row) *schema.Column {
	if row.Has(ExpectedLife) {
		return ExpectedLife
	}
	return Maturity
}

func lifeOf(r *analysis.Run, row sheets.Row) float64 {
	c := LifeColumn(row)
	years := r.Years(row, c)
	if years > longestLife {
		r.Log.Errorf(row.Place(c), "The %s is more than %d years away. For a facility with no end, enter the years for which you expect to bear its risk under Expected life.", c.Name, longestLife)
	}
	return min(max(years, shortestLife), longestLife)
}

func (b *Book) readSchedules(r *analysis.Run, t *sheets.Table, profiles []repayment.Profile) {
	schedules := t.Children(scheduleID, b.Table)
	var outlasting []sheets.Row
	for i := range profiles {
		rows := slices.DeleteFunc(schedules[i], func(row sheets.Row) bool { return !row.OK() })
		if len(rows) == 0 {
			continue
		}
		p := &profiles[i]
		p.Schedule = readSchedule(r, rows, scheduleRate(r, b.Row(i), rows[0]))
		if p.Schedule[len(rows)-1].Time > p.Life+shortestLife {
			outlasting = append(outlasting, rows[len(rows)-1])
		}
	}
	if len(outlasting) > 0 {
		outlasting[0].Warnf(scheduleTime, "The schedule of %s goes on after the facility's life has ended, and that part is not used. The first is in this row. Correct the Time, or the Maturity or Expected life.",
			spelling.Counted(len(outlasting), "facility"))
	}
}

// readSchedule puts one facility's rows in order of time, and converts their balances at an exchange rate.
func readSchedule(r *analysis.Run, rows []sheets.Row, exchangeRate float64) []repayment.Balance {
	slices.SortStableFunc(rows, func(a, b sheets.Row) int { return cmp.Compare(r.Years(a, scheduleTime), r.Years(b, scheduleTime)) })
	schedule := make([]repayment.Balance, len(rows))
	for k, row := range rows {
		schedule[k] = repayment.Balance{Time: r.Years(row, scheduleTime), Amount: exchangeRate * row.Number(scheduleBalance)}
		if k > 0 && schedule[k].Time == schedule[k-1].Time {
			row.Errorf(scheduleTime, "The facility has a Balance for this Time in %s too. Keep one of the two rows.", rows[k-1].Place(scheduleTime).Cell())
		}
	}
	return schedule
}

// scheduleRate gives the exchange rate of a facility's schedule: the rate of the currency in the header Balance, or else of the facility's currency.
func scheduleRate(r *analysis.Run, facility, first sheets.Row) float64 {
	if !r.Has(RatesSheet) {
		return 1
	}
	converter, _ := Rates.Get(r)
	header, _ := first.Naming(scheduleBalance)
	currency := cmp.Or(header.Currency, facility.Text(Currency))
	rate, known := converter.Rate(currency)
	if !known {
		first.Errorf(scheduleBalance, "There is no exchange rate for %s, which is the currency of this Balance. Add it to the Exchange rates sheet.", currency)
	}
	return rate
}
