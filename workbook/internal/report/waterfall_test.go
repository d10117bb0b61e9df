package report

import (
	"math"
	"slices"
	"testing"
)

// extent gives the two ends of what is painted in one category of a waterfall, and its colour.
func extent(c Chart, category int) (low, high float64, colour paint) {
	low = math.Inf(1)
	high = math.Inf(-1)
	stacks := make(map[bool]float64) // by whether it lies below 0
	for _, s := range c.Series {
		y := s.Y[category]
		if IsBlank(y) {
			continue
		}
		from := stacks[y < 0]
		stacks[y < 0] += y
		if s.paint != unpainted {
			low = min(low, from, from+y)
			high = max(high, from, from+y)
			colour = s.paint
		}
	}
	return low, high, colour
}

func TestAWaterfallsBarsSpanTheirStepsEvenThroughZero(t *testing.T) {
	steps := []Step{{"New", 5000}, {"Idle", 1e-9}, {"Gone", -27000}, {"Method", -1000}, {"Economy", 4000}}
	c := Waterfall("Allowance", "EUR", Step{"Opening", 20000}, steps, Step{"Closing", 1000})
	if want := []string{"Opening  20,000", "New  +5,000", "Gone  -27,000", "Method  -1,000", "Economy  +4,000", "Closing  1,000"}; !slices.Equal(c.Categories, want) {
		t.Fatalf("labels %q", c.Categories)
	}
	for i, want := range []floatingBar{
		{from: 0, to: 20000, paint: totalPaint}, {from: 20000, to: 25000, paint: risePaint}, {from: -2000, to: 25000, paint: fallPaint},
		{from: -3000, to: -2000, paint: fallPaint}, {from: -3000, to: 1000, paint: risePaint}, {from: 0, to: 1000, paint: totalPaint},
	} {
		low, high, colour := extent(c, i)
		if !(math.Abs(low-want.from)+math.Abs(high-want.to) <= 1e-6) || colour != want.paint {
			t.Errorf("%s runs from %v to %v in %s", c.Categories[i], low, high, colour)
		}
	}
	if c.Y.Min != nil || c.check() != nil {
		t.Errorf("axis from %v; %v", c.Y.Min, c.check())
	}
}

func TestAWaterfallSaysWhenItsAxisIsCut(t *testing.T) {
	c := Waterfall("RWA", "EUR", Step{"Opening", 1000}, []Step{{"Size", 40}, {"Quality", -10}}, Step{"Closing", 1030})
	if c.Y.Min == nil || *c.Y.Min != 980 || c.Y.Title != "EUR; the axis does not start at 0" {
		t.Errorf("%+v", c.Y)
	}
}
