package report

import (
	"math"
	"slices"
	"strings"

	"creditsheet/workbook/internal/xlsx"
)

// maxIntervals is how many steps of an axis leave room for labels such as 1,200,000 side by side.
const maxIntervals = 6

// native gives the axis that spans the plotted values. Its ticks are set here, as a viewer
// crowds them, and counts them from the axis's start even where the labels then round them.
func (a Axis) native(plotted []float64) xlsx.Axis {
	out := xlsx.Axis{Title: a.Title, Log: a.Log}
	values := slices.DeleteFunc(slices.Clone(plotted), IsBlank)
	if a.Min != nil {
		out.Min = new(a.Unit.Of(*a.Min).Number)
	}
	if a.Max != nil {
		out.Max = new(a.Unit.Of(*a.Max).Number)
	}
	switch {
	case len(values) == 0:
	case a.Log:
		out.Format = a.logFormat()
		if !strings.Contains(a.Title, "log scale") {
			out.Title += ", log scale"
		}
	case a.Unit == InDates:
		out.Format = "yyyy-mm"
	default:
		a.setTicks(&out, values)
	}
	return out
}

// setTicks gives a linear axis its step, its format, and ends that are multiples of the step.
func (a Axis) setTicks(out *xlsx.Axis, values []float64) {
	low := slices.Min(values)
	high := slices.Max(values)
	if out.Max != nil {
		high = *out.Max
	}
	if out.Min != nil {
		low = *out.Min
	} else if low > 0 && low < high/2 {
		low = 0
	}
	size := max(math.Abs(low), math.Abs(high))
	span := high - low
	if !(span > 1e-9*size) || math.IsInf(span, 0) {
		out.Format = a.format(size, size/10) // the viewer makes room around a single level
		return
	}
	out.Step = roundStep(span / maxIntervals)
	isWhole := a.Unit != InPercent && !slices.ContainsFunc(values, func(x float64) bool { return x != math.Trunc(x) })
	if isWhole {
		out.Step = max(out.Step, 1) // no tick between two whole years
	}
	const rounding = 1e-9
	if out.Min == nil && low > 0 && !isWhole {
		low = max(low-out.Step/100, 0) // so that a level line, such as a minimum, does not hide on the other axis
	}
	out.Min = new(out.Step * math.Floor(low/out.Step+rounding))
	switch {
	case out.Max != nil:
	case a.Unit == InYears:
		out.Max = &high // a curve ends at its last maturity
	default:
		out.Max = new(out.Step * math.Ceil(high/out.Step-rounding))
	}
	out.Format = a.format(size, out.Step)
}

// roundStep gives the least of 1, 2 and 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(x))))
	for _, multiple := range []float64{1, 2, 5} {
		if multiple*power >= x {
			return multiple * power
		}
	}
	return 10 * power
}

// logFormat gives the code for ticks at powers of ten, each with the decimals that it needs.
func (a Axis) logFormat() string {
	if a.Unit == InPercent {
		return "[>0.005]0%;0.0#########%"
	}
	return "[>0.5]#,##0;0.0#########"
}

// format gives the code that tells ticks a step apart, with money in thousands,
// millions or billions.
func (a Axis) format(most, step float64) string {
	fraction := func(step float64) string {
		const margin = 1.001 // so that a step just below a power of ten, by rounding, takes no further decimal
		return strings.TrimSuffix("."+strings.Repeat("0", decimalsFor(margin*step, 1, 0, 8)), ".")
	}
	scaled := func(divisor float64, suffix string) string {
		code := "#,##0" + fraction(step/divisor) + suffix
		return code + ";-" + code + ";0"
	}
	switch {
	case a.Unit == InPercent:
		return "0" + fraction(100*step) + "%"
	case a.Unit != InMoney:
		return "0" + fraction(step)
	case most >= 5e9:
		return scaled(1e9, `,,,"bn"`)
	case most >= 1e6:
		return scaled(1e6, `,,"m"`)
	}
	return "#,##0" + fraction(step)
}

// barEnds gives the levels that a chart's bars reach, and the 0 from which they start.
func barEnds(c xlsx.Chart) []float64 {
	ends := []float64{0}
	for i := range c.Labels {
		var above, below float64
		for _, s := range c.Series {
			y := s.Y[i]
			switch {
			case IsBlank(y):
			case !c.Stacked:
				ends = append(ends, y)
			case y > 0:
				above += y
			default:
				below += y
			}
		}
		ends = append(ends, above, below)
	}
	return ends
}
