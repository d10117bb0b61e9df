package estimate

import (
	"context"
	"errors"
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"

	"creditsheet/calc/internal/normal"
	"creditsheet/calc/internal/valid"
)

// Forecast is a year of one grade with the PD that was set for it.
type Forecast struct {
	Count
	Rate        float64 // stands for a Count that is zero: the default rate of an infinite cohort
	PD          float64
	Correlation float64 // of assets, from 0 to below 1
}

func (y Forecast) check() error {
	switch {
	case y.Obligors == 0 && !valid.Fraction(y.Rate), y.Obligors != 0 && y.impossible():
		return errImpossible
	case !valid.Fraction(y.PD, y.Correlation) || y.Correlation == 1:
		return errors.New("a PD must be from 0 to 1, and a correlation from 0 to below 1")
	}
	return nil
}

// GradeTests holds one-sided p-values: the chance of as many defaults or more if
// the PDs are right. They are exact to about 1e-9.
type GradeTests struct {
	Years []float64
	// Total is for the sum of the defaults; above some thousands of them it is good to
	// about 1e-4. Where a cohort is infinite it is Fisher's combination of the years.
	Total float64
}

// BacktestPD tests a grade's PDs under the one-factor Gaussian model. With a
// correlation of 0 it is the binomial test.
func BacktestPD(ctx context.Context, years []Forecast) (tests GradeTests, err error) {
	var tails []func(int) float64
	fisher := 0.0
	for _, y := range years {
		if ctx.Err() != nil {
			return GradeTests{}, ctx.Err()
		}
		if err := y.check(); err != nil {
			return GradeTests{}, err
		}
		var p float64
		if y.Obligors == 0 {
			p = y.largePoolTail()
		} else {
			tail := mixture{y.Obligors, normal.Quantile(y.PD) / math.Sqrt(1-y.Correlation), math.Sqrt(y.Correlation / (1 - y.Correlation))}.tail()
			p = tail(y.Defaults)
			tails = append(tails, tail)
		}
		tests.Years = append(tests.Years, p)
		fisher = fisher - 2*math.Log(max(p, 1e-300))
	}
	switch {
	case len(years) == 1:
		tests.Total = tests.Years[0]
	case len(tails) < len(years):
		tests.Total = chiSquare(fisher, 2*float64(len(years))).PValue
	default:
		tests.Total, err = totalTail(ctx, years, tails)
	}
	return tests, err
}

func (y Forecast) largePoolTail() float64 {
	switch {
	case y.Rate == 0 || y.PD == 1 || y.Correlation == 0 && y.Rate <= y.PD:
		return 1
	case y.Correlation == 0 || y.PD == 0:
		return 0
	}
	return normal.CDF((normal.Quantile(y.PD) - math.Sqrt(1-y.Correlation)*normal.Quantile(y.Rate)) / math.Sqrt(y.Correlation))
}

// totalTail convolves the years. Each is counted from the least number of defaults
// that it can well have and, where they are many, rounded to a unit far below its spread.
func totalTail(ctx context.Context, years []Forecast, tails []func(int) float64) (float64, error) {
	const negligible = 1e-11
	least := make([]int, len(years))
	excess := 0
	variance := 0.0
	for t, y := range years {
		least[t] = sort.Search(y.Obligors, func(k int) bool { return tails[t](k+1) < 1-negligible })
		excess += y.Defaults - least[t]
		if n := float64(y.Obligors); y.PD > 0 && y.PD < 1 {
			variance += n * y.PD * (1 - y.PD) * (1 + (n-1)*normal.DefaultCorrelation(y.PD, y.Correlation)) / float64(len(years))
		}
	}
	if excess <= 0 {
		return 1, nil
	}
	half := min(max(int(math.Sqrt(variance)/40), excess>>16), excess>>13)
	unit := 2*half + 1
	cells, part := math.Modf((float64(excess)-0.5)/float64(unit) + 0.5)
	sum := make([]float64, int(cells)+1) // the distribution of the years so far, up to the cell that the total lies in
	sum[0] = 1
	for t, tail := range tails {
		if ctx.Err() != nil {
			return 0, ctx.Err()
		}
		next := make([]float64, len(sum))
		above := 1.0
		for j := 0; j < len(sum) && above > negligible; j++ {
			beyond := tail(least[t] + j*unit + half + 1)
			floats.AddScaled(next[j:], above-beyond, sum[:len(sum)-j])
			above = beyond
		}
		sum = next
	}
	tail := 1 - part*sum[int(cells)]
	for _, mass := range sum[:int(cells)] {
		tail -= mass
	}
	return min(max(tail, 0), 1), nil
}
