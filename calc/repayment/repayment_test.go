package repayment_test

import (
	"math"
	"slices"
	"testing"

	"creditsheet/calc/repayment"
)

func TestAnAnnuityFollowsItsTableOfInstalments(t *testing.T) {
	for _, rate := range []float64{-0.01, 0.05, 0.4} {
		p := repayment.Profile{Drawn: 1e6, Life: 30, Rate: rate, Kind: repayment.Annuity}
		monthly := math.Pow(1+rate, 1.0/12) - 1
		instalment := 1e6 * monthly / (1 - math.Pow(1+monthly, -360))
		steps := p.Steps(nil, 12)
		if len(steps) != 360 {
			t.Fatalf("%d steps, want 360", len(steps))
		}
		want := 1e6
		for month, got := range steps {
			if at := p.BalanceAt(float64(month) / 12); !(math.Abs(got-want) <= 1e-2 && math.Abs(at-got) <= 1e-5) {
				t.Fatalf("at %g, month %d has %g and %g, want %g", rate, month, got, at, want)
			}
			want = want*(1+monthly) - instalment
		}
	}
}

func TestBalances(t *testing.T) {
	schedule := []repayment.Balance{{Time: 0.4, Amount: 70}, {Time: 1.5, Amount: 20}, {Time: 2.2, Amount: 5}}
	for name, c := range map[string]struct {
		profile  repayment.Profile
		steps    []float64
		atMiddle float64
	}{
		"bullet":           {repayment.Profile{}, []float64{100, 100, 100}, 100},
		"linear":           {repayment.Profile{Kind: repayment.Linear, Rate: 0.1}, []float64{100, 60, 20}, 50},
		"annuity for free": {repayment.Profile{Kind: repayment.Annuity}, []float64{100, 60, 20}, 50},
		"schedule":         {repayment.Profile{Kind: repayment.Linear, Schedule: schedule}, []float64{70, 70, 5}, 70},
	} {
		p := c.profile
		p.Drawn = 100
		p.Life = 2.5
		if got := p.Steps(nil, 1); !slices.Equal(got, c.steps) || p.BalanceAt(1.25) != c.atMiddle || p.BalanceAt(2.6) != 0 {
			t.Errorf("%s: steps %v, and %g halfway; want %v and %g", name, got, p.BalanceAt(1.25), c.steps, c.atMiddle)
		}
	}
}
