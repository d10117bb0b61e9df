package marketrisk

import (
	"math"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/spelling"
)

const basisPoint = 1e-4

// changes is the daily changes of some factors, over the days on which all of them have one.
type changes struct {
	factors []*factor
	days    []day       // on which each change ends
	series  [][]float64 // by factor, and then by day
}

// last gives the changes of the last days, or of all if they are fewer.
func (c changes) last(days int) changes {
	from := max(len(c.days)-days, 0)
	return changes{c.factors, c.days[from:], spelling.Each(c.series, func(series []float64) []float64 { return series[from:] })}
}

// changesOf records an error, and returns false, where the factors' levels are not fit to use.
func (h *history) changesOf(r *analysis.Run, factors []*factor) (changes, bool) {
	errorsBefore := r.Log.Errors()
	c := changes{factors: factors}
	first, earliest := 0, len(h.days)
	var latest *factor
	for _, f := range factors {
		firstLevel := slices.IndexFunc(h.days, func(d day) bool { return d.Has(f.column) })
		firstChange := firstLevel + 1
		if f.kind == returnKind {
			firstChange = firstLevel
		}
		if firstLevel < 0 || firstChange == len(h.days) {
			h.table.Errorf(f.column, "%s has no change from one day to the next, as it has no level before the last day. Fill in its history.", f.label)
			continue
		}
		if firstChange > first {
			first, latest = firstChange, f
		}
		earliest = min(earliest, firstLevel)
		h.checkUnit(f)
		c.series = append(c.series, h.dailyChanges(f))
	}
	if r.Log.Errors() > errorsBefore {
		return changes{}, false
	}
	if first > earliest+1 {
		r.Log.Warnf(latest.header, "%s has no change before %s, so the earlier days of the other factors are left out too. Fill in its history, from a like factor if need be.", latest.label, h.days[first])
	}
	c.days = h.days
	return c.last(len(h.days) - first), true
}

// dailyChanges gives a change for every day, which is 0 where the factor is blank.
func (h *history) dailyChanges(f *factor) []float64 {
	series := make([]float64, len(h.days))
	before := math.NaN()
	for t, d := range h.days {
		if !d.Has(f.column) {
			continue
		}
		level := d.Number(f.column)
		switch {
		case f.kind == returnKind:
			series[t] = level
		case f.kind == priceKind && level <= 0:
			d.Errorf(f.column, "%s is read as a price, which must be above 0. Correct the cell, or clear it if there was no price. A rate, spread or return needs its Kind on Market factors.", f.label)
			return series
		case math.IsNaN(before):
		case f.kind == priceKind:
			series[t] = math.Log(level / before)
		default:
			series[t] = level - before
		}
		before = level
	}
	return series
}

// checkUnit refuses levels that can only be in per cent or basis points, under a header that does not say so.
func (h *history) checkUnit(f *factor) {
	highestUsual, isBounded := map[string]float64{rateKind: 0.6, spreadKind: 1, returnKind: 0.15}[f.kind]
	if !isBounded {
		return
	}
	var sizes []float64
	for _, d := range h.days {
		if size := math.Abs(d.Number(f.column)); size > 0 {
			sizes = append(sizes, size)
		}
	}
	if usual := median(sizes); usual > highestUsual {
		h.table.Errorf(f.column, "%s is a %s whose usual size reads as %s. Write its unit in the header, as in %[1]s (%%) or %[1]s (bp), or correct its Kind on Market factors.",
			f.label, f.kind, report.InPercent.Of(usual))
	}
}

// median is 0 for no values. It sorts them.
func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[len(values)/2]
}

// review warns of what makes a history a poor guide to tomorrow.
func (c changes) review(r *analysis.Run) {
	for j, f := range c.factors {
		if len(c.days) > 1 && slices.Min(c.series[j]) == 0 && slices.Max(c.series[j]) == 0 {
			r.Log.Warnf(f.header, "%s does not move from %s on, so it adds no risk. Check its history.", f.label, c.days[0])
			continue
		}
		if !c.warnOfBlanks(r, f) {
			c.reviewStaleLevels(r, f, c.series[j])
		}
		c.reviewSizes(r, f, c.series[j])
	}
	c.reviewDates(r)
}

func (c changes) warnOfBlanks(r *analysis.Run, f *factor) (warned bool) {
	const longestClosure = 10 // days
	blanks, longestRun, from := c.count(func(t int) bool { return !c.days[t].Has(f.column) })
	switch {
	case longestRun > longestClosure:
		c.days[from].Warnf(f.column, "%s is blank on %d days in a row from this one. They count as days without a move, which misstates its risk. Fill them in.", f.label, longestRun)
	case blanks > longestClosure && blanks > len(c.days)/5:
		r.Log.Warnf(f.header, "%s is blank on %d of %d days. They count as days without a move, which misstates its risk. Fill them in, or delete rows that are no trading days.", f.label, blanks, len(c.days))
	default:
		return false
	}
	return true
}

// reviewStaleLevels finds a level that a data feed has carried forward.
func (c changes) reviewStaleLevels(r *analysis.Run, f *factor, series []float64) {
	const aMonth = 20 // trading days
	unchanged, longestRun, from := c.count(func(t int) bool { return series[t] == 0 })
	switch {
	case longestRun > aMonth:
		c.days[from].Warnf(f.column, "%s does not move on %d days in a row from this one. If the level is stale, its risk is misstated, most of all by a GARCH model. Check its source.", f.label, longestRun)
	case unchanged > aMonth && unchanged > 2*len(c.days)/3:
		r.Log.Warnf(f.header, "%s does not move on %d of %d days. If its levels are stale or rounded, its risk is misstated, most of all by a GARCH model. Check its source.", f.label, unchanged, len(c.days))
	}
}

// count gives the number of days that pass a test, and the length and first day of their longest run.
func (c changes) count(passes func(day int) bool) (days, longestRun, from int) {
	run := 0
	for t := range c.days {
		if !passes(t) {
			run = 0
			continue
		}
		days++
		run++
		if run > longestRun {
			longestRun = run
			from = t + 1 - run
		}
	}
	return days, longestRun, from
}

// reviewSizes questions a usual move that suggests a wrong unit, and a single move that suggests a typing error or a share split.
func (c changes) reviewSizes(r *analysis.Run, f *factor, series []float64) {
	limits := map[string]struct{ usual, single float64 }{
		priceKind: {0.15, 0.6}, returnKind: {0.15, 0.6}, rateKind: {30 * basisPoint, 200 * basisPoint}, spreadKind: {200 * basisPoint, 500 * basisPoint},
	}[f.kind]
	show := func(change float64) report.Value {
		switch f.kind {
		case priceKind:
			return report.InPercent.Of(math.Expm1(change))
		case returnKind:
			return report.InPercent.Of(change)
		}
		return report.InBasisPoints.Of(change)
	}
	var sizes []float64
	largest := 0
	for t, change := range series {
		if change != 0 {
			sizes = append(sizes, math.Abs(change))
		}
		if math.Abs(change) > math.Abs(series[largest]) {
			largest = t
		}
	}
	usual := median(sizes)
	switch size := math.Abs(series[largest]); {
	case usual > limits.usual:
		r.Log.Warnf(f.header, "%s is read as a %s that moves by %s on a usual day. If that is not meant, write (%%) or (bp) in the header, or correct its Kind on Market factors.", f.label, f.kind, show(usual))
	case size > limits.single && size > 20*usual:
		c.days[largest].Warnf(f.column, "%s moves by %s on this day, against %s on a usual one. If that is a typing error or a share split, correct the history.", f.label, show(series[largest]), show(usual))
	}
}

func (c changes) reviewDates(r *analysis.Run) {
	const longestHoliday, longestAge = 14, 31 // calendar days
	last := c.days[len(c.days)-1]
	if last.date.IsZero() {
		return
	}
	var gaps []float64
	longest := 0
	for t := 1; t < len(c.days); t++ {
		gaps = append(gaps, c.days[t].position-c.days[t-1].position)
		if gaps[t-1] > gaps[longest] {
			longest = t - 1
		}
	}
	if usual := median(slices.Clone(gaps)); usual > 4 {
		c.days[1].Warnf(historyDate, "The dates are usually %.0f days apart, so each figure for one day is really for that long. Give a row for each trading day.", usual)
	} else if len(gaps) > 0 && gaps[longest] > longestHoliday {
		c.days[longest+1].Warnf(historyDate, "The date before this one is %s, and the %.0f days between them count as one day's move. Add the missing rows.", c.days[longest], gaps[longest])
	}
	if !r.Settings.Has(analysis.ValuationDate) {
		return
	}
	switch age := r.ValuationDate().Sub(last.date).Hours() / 24; {
	case age < 0:
		last.Warnf(historyDate, "The history runs to %s, past the Valuation date, and all of it is used. Delete the later rows, or correct the setting.", last)
	case age > longestAge:
		last.Warnf(historyDate, "The history ends on %s, %.0f days before the Valuation date, so the forecasts take the volatility of that time. Bring it up to date.", last, age)
	}
}
