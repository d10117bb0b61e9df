package report

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"creditsheet/workbook/internal/xlsx"
)

func TestAxisTicksAreRoundAndLabelledExactly(t *testing.T) {
	for _, c := range []struct {
		name           string
		axis           Axis
		values         []float64
		min, max, step float64
		format         string
	}{
		{"a start between ticks", Axis{Unit: InMoney, Min: new(1.4e6)}, []float64{1.4e6, 13.2e6}, 0, 14e6, 2e6, `#,##0,,"m";-#,##0,,"m";0`},
		{"whole years", YearsAxis(), []float64{0, 1, 2, 3}, 0, 3, 1, "0"},
		{"calendar years", Axis{}, []float64{2006, 2025}, 2005, 2025, 5, "0"},
		{"a minimum at a tick", Axis{Unit: InPercent}, []float64{0.10, 0.145}, 0.09, 0.15, 0.01, "0%"},
		{"tiny numbers", Axis{}, []float64{0, 0.00005}, 0, 0.00005, 0.00001, "0.00000"},
	} {
		got := c.axis.native(c.values)
		isClose := func(x, want float64) bool { return math.Abs(x-want) <= 1e-9*c.step }
		if !isClose(*got.Min, c.min) || !isClose(*got.Max, c.max) || !isClose(got.Step, c.step) || got.Format != c.format {
			t.Errorf("%s: from %v to %v by %v, as %s", c.name, *got.Min, *got.Max, got.Step, got.Format)
		}
	}
}

func TestAnAxisHoldsEveryValueInFewSteps(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		scale := math.Pow10(rapid.IntRange(-9, 9).Draw(t, "power"))
		var values []float64
		for _, n := range rapid.SliceOfNDistinct(rapid.IntRange(-9999, 9999), 2, 5, rapid.ID).Draw(t, "values") {
			values = append(values, scale*float64(n))
		}
		axis := Axis{Unit: InMoney}.native(values)
		for _, x := range values {
			if slack := 1e-6 * axis.Step; !(*axis.Min-slack <= x && x <= *axis.Max+slack) {
				t.Fatalf("%v is outside %v to %v", x, *axis.Min, *axis.Max)
			}
		}
		if steps := (*axis.Max - *axis.Min) / axis.Step; !(steps < maxIntervals+2.5) {
			t.Fatalf("%v steps", steps)
		}
	})
}

func TestAnAxisHoldsWholeStacks(t *testing.T) {
	chart := Chart{Kind: StackedColumns, Categories: []string{"a", "b"}, Series: []Series{{Y: []float64{30, -4}}, {Y: []float64{25, Blank}}}}
	if y := newChartData("data").place(chart, xlsx.Frame{}).Y; *y.Min != -10 || *y.Max != 60 {
		t.Errorf("from %v to %v", *y.Min, *y.Max)
	}
}

func TestALogAxisSaysSoOnce(t *testing.T) {
	for _, title := range []string{"PD", "PD (log scale)"} {
		if got := (Axis{Title: title, Log: true}).native([]float64{1, 10}).Title; strings.Count(got, "log scale") != 1 {
			t.Errorf("%s is titled %s", title, got)
		}
	}
}

func TestASingleBarMakesNoChart(t *testing.T) {
	if got := drawable([]Chart{{Kind: Bars, Categories: []string{"corporate"}, Series: []Series{{Y: []float64{1}}}}}); len(got) > 0 {
		t.Errorf("%+v is drawn", got)
	}
}
