//go:build unix

package main

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/calc/curve"
	"creditsheet/calc/tranche"
)

func init() { benchmarks["tranches"] = benchTranches }

var standardPoints = []float64{0, 0.03, 0.06, 0.09, 0.12, 0.22, 1}

const (
	trancheCorrelation = 0.3
	trancheRate        = 0.03
	recoveryStep       = 0.05
)

// indexPool is 125 names with spreads of about 12 to 240 bp, and recoveries taken in turn from a list.
func indexPool(recoveries ...float64) tranche.Market {
	m := tranche.Market{Schedule: tranche.EqualPeriods(5, 4), Discount: curve.FlatDiscount(trancheRate)}
	for i := range 125 {
		m.Names = append(m.Names, tranche.Name{Count: 1, Notional: 1, Recovery: recoveries[i%len(recoveries)], Hazard: curve.FlatHazard(0.002 * math.Pow(20, float64(i)/124))})
	}
	return m
}

func benchTranches(string) error {
	var contracts []tranche.Contract
	for i, detach := range standardPoints[1:] {
		contracts = append(contracts, tranche.Contract{Attach: standardPoints[i], Detach: detach})
	}
	for _, recoveries := range [][]float64{{0.4}, {0.4, 0.25, 0.4, 0.35, 0.5}} {
		fmt.Printf("  125 unequal hazard rates; recoveries %v\n", recoveries)
		if err := benchPrices(indexPool(recoveries...), contracts); err != nil {
			return err
		}
		if err := benchSkew(indexPool(recoveries...), contracts[:5]); err != nil {
			return err
		}
	}
	return benchFineGrids(contracts)
}

// benchFineGrids shows the cost of losses that need many more units.
func benchFineGrids(contracts []tranche.Contract) error {
	var recoveries []float64
	for i := range 40 {
		recoveries = append(recoveries, 0.2+0.01*float64(7*i%40))
	}
	stepped := indexPool(recoveries...)
	unlike := indexPool(recoveries...)
	for i := range unlike.Names {
		unlike.Names[i].Notional = 1 + math.Sin(float64(i))/2
	}
	fmt.Println("  125 unequal hazard rates; 40 recoveries a point apart")
	for i, market := range []tranche.Market{stepped, unlike} {
		cpu, err := cpuPerCall(func() error {
			_, err := tranche.Price(context.Background(), market, tranche.Model{Correlation: trancheCorrelation}, contracts, tranche.Options{Threads: 1})
			return err
		})
		if err != nil {
			return err
		}
		show([]string{"six tranches", "six tranches, with notionals that have no common unit"}[i], "", "%.0f ms CPU", 1e3*cpu)
	}
	return nil
}

func benchPrices(market tranche.Market, contracts []tranche.Contract) error {
	var values []tranche.Valuation
	cpu, err := cpuPerCall(func() (err error) {
		values, err = tranche.Price(context.Background(), market, tranche.Model{Correlation: trancheCorrelation}, contracts, tranche.Options{Threads: 1})
		return err
	})
	if err != nil {
		return err
	}
	var plain []float64
	baseline, _ := cpuPerCall(func() error { plain = plainSpreads(market, contracts); return nil })
	worst := 0.0
	for i, want := range plain {
		worst = max(worst, math.Abs(values[i].ParSpread.Value-want))
	}
	show("six tranches, five years, quarterly, exact", "under 20 ms", "%.1f ms CPU", 1e3*cpu)
	show("baseline: plain recursion, trapezoid rule of step 0.05", "", "%.0f ms CPU, %.0f times as long", 1e3*baseline, baseline/cpu)
	show("greatest gap in par spread to the baseline", "under 0.01 bp", "%.1e bp", 1e4*worst)
	return nil
}

func benchSkew(market tranche.Market, contracts []tranche.Contract) error {
	var want, got tranche.Skew
	for i, correlation := range []float64{0.23, 0.33, 0.39, 0.44, 0.58} {
		want = append(want, tranche.BasePoint{Detach: contracts[i].Detach, Correlation: correlation})
	}
	values, err := tranche.Price(context.Background(), market, tranche.Model{Skew: want}, contracts, tranche.Options{})
	if err != nil {
		return err
	}
	var quotes []tranche.Quote
	for i, c := range contracts {
		c.Coupon = values[i].ParSpread.Value
		quotes = append(quotes, tranche.Quote{Contract: c})
	}
	cpu, err := cpuPerCall(func() (err error) {
		got, _, err = tranche.BaseCorrelations(context.Background(), market, quotes, tranche.Options{Threads: 1})
		return err
	})
	if err != nil {
		return err
	}
	if len(got) != len(want) || math.Abs(got.At(1)-want.At(1)) > 1e-6 {
		return fmt.Errorf("the skew %v comes back as %v", want, got)
	}
	show("base correlations of five tranches", "under 500 ms", "%.0f ms CPU", 1e3*cpu)
	return nil
}

// plainSpreads prices as a textbook does, with no code of the product's.
func plainSpreads(market tranche.Market, contracts []tranche.Contract) []float64 {
	spreads := make([]float64, len(contracts))
	annuities := make([]float64, len(contracts))
	before := make([]float64, len(contracts))
	for _, t := range market.Schedule.Times() {
		distribution := plainDistribution(market.Names, t)
		for i, c := range contracts {
			lost := 0.0
			for x, p := range distribution {
				lost += p * min(max((float64(x)*recoveryStep/125-c.Attach)/(c.Detach-c.Attach), 0), 1)
			}
			spreads[i] += math.Exp(-trancheRate*t) * (lost - before[i])
			annuities[i] += math.Exp(-trancheRate*t) * (1 - lost) / 4
			before[i] = lost
		}
	}
	for i := range spreads {
		spreads[i] /= annuities[i]
	}
	return spreads
}

func plainDistribution(names []tranche.Name, t float64) []float64 {
	const step = 0.05
	distribution := make([]float64, 20*len(names)+1)
	f := make([]float64, 20*len(names)+1)
	for z := -8.0; z < 8; z += step {
		clear(f)
		f[0] = 1
		top := 0
		for _, n := range names {
			q := distuv.UnitNormal.CDF((distuv.UnitNormal.Quantile(n.Hazard.PD(t)) + math.Sqrt(trancheCorrelation)*z) / math.Sqrt(1-trancheCorrelation))
			loss := int(math.Round((1 - n.Recovery) / recoveryStep))
			for x := top; x >= 0; x-- {
				if f[x] > 1e-200 { // subnormal numbers would slow the baseline unfairly
					f[x+loss] += q * f[x]
					f[x] *= 1 - q
				}
			}
			top += loss
		}
		for x, p := range f {
			distribution[x] += step * distuv.UnitNormal.Prob(z) * p
		}
	}
	return distribution
}
