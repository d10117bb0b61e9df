package cases

import (
	"fmt"
	"slices"

	"creditsheet/calc/pool"
	"creditsheet/workbook/internal/report"
)

// Estimate is a simulated figure and its standard error.
type Estimate = pool.Estimate

// Simulated gives the column of a simulated figure and that of its standard error.
func Simulated(name string, unit report.Unit, of func(i int) Estimate) []report.Column {
	return []report.Column{
		report.Mixed(name, func(i int) report.Value { return unit.Of(of(i).Value) }),
		report.Mixed(name+" std error", func(i int) report.Value { return unit.Of(of(i).StdError) }),
	}
}

// Table is report.NewTable for columns that come in groups.
func Table(name, about string, rows int, groups ...[]report.Column) report.Table {
	return report.NewTable(name, about, rows, slices.Concat(groups...)...)
}

// Columns makes a group of columns.
func Columns(columns ...report.Column) []report.Column { return columns }

// DistributionColumns describes a defaulted fraction. With each distribution goes its VaR and ES at each of levels.
func DistributionColumns(levels []float64, distribution func(i int) pool.Law) []report.Column {
	columns := slices.Concat(
		Simulated("SD", report.InPercent, func(i int) Estimate { return distribution(i).SD }),
		Simulated("Skewness", report.InNumbers, func(i int) Estimate { return distribution(i).Skewness }))
	for j, level := range levels {
		columns = append(columns, Simulated("Quantile "+report.Level(level), report.InPercent, func(i int) Estimate { return distribution(i).VaR[j] })...)
	}
	top := len(levels) - 1
	return append(columns, Simulated("ES "+report.Level(levels[top]), report.InPercent, func(i int) Estimate { return distribution(i).ES[top] })...)
}

// QuantileLevels adds the median and the 90% point to ascending confidence levels, keeping the highest last.
func QuantileLevels(levels []float64) []float64 {
	more := slices.DeleteFunc([]float64{0.5, 0.9}, func(level float64) bool { return level > levels[len(levels)-1] })
	return slices.Compact(slices.Sorted(slices.Values(append(more, levels...))))
}

// Charted gives the first cases, as many as a chart can hold with that many series
// for each, and the words to add to its title if that is not all.
func Charted[C any](all []C, seriesEach int) (shown []C, which string) {
	if most := report.MaxSeries / seriesEach; len(all) > most {
		return all[:most], fmt.Sprintf(", the first %d cases", most)
	}
	return all, ""
}

// Companion makes a series dashed, in the colour of the one before.
func Companion(s report.Series) report.Series {
	s.Mark = report.Dashed
	s.SameColor = true
	return s
}

// PercentAxis starts at 0.
func PercentAxis(title string) report.Axis {
	return report.Axis{Title: title, Unit: report.InPercent, Min: new(0.0)}
}

// None is an estimate that does not apply.
var None = Estimate{Value: report.Blank, StdError: report.Blank}

// Fan charts the mean and the quantiles of a defaulted fraction, from 0 now through n dates.
func Fan(title string, levels []float64, n int, at func(date int) (years float64, distribution pool.Law)) report.Chart {
	curve := func(name string, mark report.Mark, of func(pool.Law) Estimate) report.Series {
		return report.Curve(name, mark, n+1, func(i int) (x, y float64) {
			if i == 0 {
				return 0, 0
			}
			years, distribution := at(i - 1)
			return years, of(distribution).Value
		})
	}
	end, _ := at(n - 1)
	chart := report.Chart{Title: title, X: report.YearsUpTo(end), Y: PercentAxis("Defaulted fraction")}
	chart.Series = append(chart.Series, curve("Mean", report.Line, func(l pool.Law) Estimate { return l.Mean }))
	for j := max(len(levels)+1-report.MaxSeries, 0); j < len(levels); j++ {
		chart.Series = append(chart.Series, curve("Quantile "+report.Level(levels[j]), report.Dashed, func(l pool.Law) Estimate { return l.VaR[j] }))
	}
	return chart
}
