package report

import (
	"math"
	"slices"
)

// Step is a line of a movement between two totals.
type Step struct {
	Name   string
	Amount float64
}

// paint is the colour of a series that does not take the palette's next.
type paint string

const (
	unpainted  paint = "none"
	totalPaint paint = "1F4E9E"
	risePaint  paint = "C23B32"
	fallPaint  paint = "2E9688"
)

// floatingBar is a bar of a waterfall, between two levels.
type floatingBar struct {
	label    string
	from, to float64
	paint    paint
}

// Waterfall charts how an amount moved from its opening to its closing level. Each label ends in
// its amount. A step too small to show in a label is left out, and still moves the bars after it.
func Waterfall(title, axis string, opening Step, steps []Step, closing Step) Chart {
	bars := floatingBars(opening, steps, closing)
	chart := Chart{Title: title, Kind: floatingBarsKind, X: Axis{Title: "Line"}, Y: Axis{Title: axis, Unit: InMoney}}
	for _, bar := range bars {
		chart.Categories = append(chart.Categories, bar.label)
	}
	// A stack grows away from 0, so the parts above and below 0 are series of their own.
	for _, side := range []struct {
		suffix string
		sign   float64
	}{{"", 1}, {", below 0", -1}} {
		chart.Series = append(chart.Series, stackOneSide(bars, side.sign, side.suffix)...)
	}
	if start := axisStart(bars); start > 0 {
		chart.Y.Min = &start
		chart.Y.Title += "; the axis does not start at 0"
	}
	return chart
}

func floatingBars(opening Step, steps []Step, closing Step) []floatingBar {
	var size spread
	for _, step := range append(slices.Clip(steps), opening, closing) {
		size.add(step.Amount)
	}
	format := formatFor(InMoney, size)
	total := func(s Step) floatingBar {
		return floatingBar{label: s.Name + "  " + format.show(s.Amount), to: s.Amount, paint: totalPaint}
	}
	bars := []floatingBar{total(opening)}
	level := opening.Amount
	for _, step := range steps {
		bar := floatingBar{label: step.Name + "  +" + format.show(step.Amount), from: level, to: level + step.Amount, paint: risePaint}
		if step.Amount < 0 {
			bar.label = step.Name + "  " + format.show(step.Amount)
			bar.paint = fallPaint
		}
		level = bar.to
		if format.show(math.Abs(step.Amount)) != format.show(0) {
			bars = append(bars, bar)
		}
	}
	return append(bars, total(closing))
}

// stackOneSide gives the series that draw the parts of the bars on one side of 0: first the gap up to each bar.
func stackOneSide(bars []floatingBar, sign float64, suffix string) []Series {
	series := []Series{{Name: "Gap", paint: unpainted}, {Name: "Level", paint: totalPaint}, {Name: "Rise", paint: risePaint}, {Name: "Fall", paint: fallPaint}}
	for k := range series {
		s := &series[k]
		s.Name += suffix
		s.Y = slices.Repeat([]float64{Blank}, len(bars))
		for i, bar := range bars {
			near := max(min(sign*bar.from, sign*bar.to), 0)
			far := max(sign*bar.from, sign*bar.to, 0)
			switch s.paint {
			case unpainted:
				s.Y[i] = BlankIfZero(sign * near)
			case bar.paint:
				s.Y[i] = BlankIfZero(sign * (far - near))
			}
		}
	}
	return series
}

// axisStart gives a round level at which to cut the axis, where the steps would be slivers beside the totals. Otherwise it gives 0.
func axisStart(bars []floatingBar) float64 {
	lowest := math.Inf(1)
	highest := math.Inf(-1)
	for _, bar := range bars {
		lowest = min(lowest, bar.to)
		highest = max(highest, bar.to)
	}
	span := highest - lowest
	if !(span > 0 && span < highest/4) {
		return 0
	}
	unit := math.Pow(10, math.Floor(math.Log10(span)))
	return unit * math.Floor((lowest-span/2)/unit)
}
