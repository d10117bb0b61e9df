package report

import (
	"fmt"
	"slices"
)

// ChartKind is the form of a chart.
type ChartKind uint8

// The forms of chart. All but Curves have Categories.
const (
	Curves ChartKind = iota // series of x and y
	Columns
	StackedColumns
	Bars // running to the right, which suits long labels

	floatingBarsKind // see Waterfall
)

// Chart is a chart and its numbers. They are written to the Chart data sheet,
// from which the native chart draws.
type Chart struct {
	Title      string // unique in a report
	Kind       ChartKind
	X, Y       Axis // with Categories, X is theirs and needs only a Title
	Categories []string
	Series     []Series // more than MaxSeries cannot be told apart
	OnSummary  bool
	Leads      bool // stands first on the Summary, beside the headline figures
}

// MaxSeries is the number of colours that a chart has.
const MaxSeries = 12

// Axis is an axis of a chart. Limits that are nil follow the data.
type Axis struct {
	Title    string
	Unit     Unit // give fractions for InPercent and InBasisPoints
	Log      bool // values of 0 or less become gaps
	Min, Max *float64
}

// Mark is how a series of Curves is drawn.
type Mark uint8

// The marks.
const (
	Line Mark = iota
	Dashed
	Points
	LineAndPoints
)

// Series is one curve or one set of bars. Blank leaves a gap.
type Series struct {
	Name string
	X, Y []float64 // X is for Curves only
	Mark Mark
	// SameColor repeats the colour of the series before, as for a fit and its data.
	SameColor bool

	paint paint
}

// Marker is a dashed upright line, such as marks VaR on a loss distribution.
func Marker(name string, x, bottom, top float64) Series {
	return Series{Name: name, X: []float64{x, x}, Y: []float64{bottom, top}, Mark: Dashed}
}

func (c Chart) check() error {
	for _, s := range c.Series {
		if c.Kind == Curves && len(s.X) != len(s.Y) || c.Kind != Curves && len(c.Categories) != len(s.Y) {
			return fmt.Errorf("series %s of the chart %q is of the wrong length", s.Name, c.Title)
		}
		for _, x := range slices.Concat(s.X, s.Y) {
			if !c.Y.Unit.Of(x).finite() {
				return fmt.Errorf("series %s of the chart %q has a number that is not finite", s.Name, c.Title)
			}
		}
	}
	return nil
}

// drawable drops the series without points, and the charts left with none or with a single bar.
func drawable(charts []Chart) []Chart {
	var kept []Chart
	for _, c := range charts {
		c.Series = slices.DeleteFunc(slices.Clone(c.Series), func(s Series) bool {
			return !slices.ContainsFunc(c.Y.plotted(s.Y), func(y float64) bool { return !IsBlank(y) })
		})
		isSingleBar := len(c.Series) == 1 && len(c.Categories) == 1
		if len(c.Series) > 0 && !isSingleBar {
			kept = append(kept, c)
		}
	}
	return kept
}

// plotted gives values as the axis shows them.
func (a Axis) plotted(values []float64) []float64 {
	out := make([]float64, len(values))
	for i, x := range values {
		out[i] = Blank
		if !IsBlank(x) && (!a.Log || x > 0) {
			out[i] = a.Unit.Of(x).Number
		}
	}
	return out
}
