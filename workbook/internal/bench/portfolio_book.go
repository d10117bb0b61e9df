//go:build unix

package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mathext/prng"
	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/workbook/internal/analysis/portfolio"
)

// The dependence that goes with the benchmark book.
const (
	assetCorrelation  = 0.2
	factorCorrelation = 0.5
)

type loan struct {
	sector, rating int
	pd, lgd, ead   float64
	correlation    float64 // 0 leaves it to the setting
}

var (
	sectorNames = strings.Fields("Industrials RealEstate Consumer Financials Technology Healthcare Energy Materials Transport Utilities")
	ratingNames = strings.Fields("AAA AA A BBB BB B CCC")
)

// benchmarkBook is a made-up graded book with lognormal exposures. It takes its
// numbers as Python's random module would, so that other programs can be run on the same one.
func benchmarkBook(size int) []loan {
	twister := prng.NewMT19937()
	twister.SeedFromKeys([]uint32{1997})
	uniform := func() float64 {
		high := twister.Uint32() >> 5
		low := twister.Uint32() >> 6
		return float64(uint64(high)<<26|uint64(low)) / (1 << 53)
	}
	pick := func(percents ...float64) (k int) {
		for left := 100*uniform() - percents[0]; left >= 0 && k+1 < len(percents); left -= percents[k] {
			k++
		}
		return k
	}
	loans := make([]loan, size)
	for i := range loans {
		l := &loans[i]
		l.sector = pick(16, 14, 13, 12, 10, 9, 8, 7, 6, 5)
		l.rating = pick(1, 6, 21, 35, 23, 12, 2)
		l.pd = []float64{0.0001, 0.0003, 0.0006, 0.002, 0.009, 0.04, 0.22}[l.rating]
		l.lgd = []float64{0.25, 0.40, 0.45, 0.75}[pick(25, 30, 35, 10)]
		l.ead = math.Round(math.Exp(distuv.Normal{Mu: math.Log(1e6), Sigma: 1.3}.Quantile(uniform())))
	}
	return loans
}

// distinctBook spreads each PD over a factor of four, keeping its mean, and the correlations from 12% to 28%.
func distinctBook(loans []loan) []loan {
	loans = slices.Clone(loans)
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range loans {
		loans[i].pd *= math.Pow(4, rng.Float64()) * math.Log(4) / 3
		loans[i].correlation = 0.12 + 0.16*rng.Float64()
	}
	return loans
}

func bookText(loans []loan) string {
	var text strings.Builder
	text.WriteString("id,sector,rating,pd,lgd,ead")
	if loans[0].correlation > 0 {
		text.WriteString(",correlation")
	}
	for i, l := range loans {
		fmt.Fprintf(&text, "\nOB%07d,%s,%s,%g,%g,%.0f", i+1, sectorNames[l.sector], ratingNames[l.rating], l.pd, l.lgd, l.ead)
		if l.correlation > 0 {
			fmt.Fprintf(&text, ",%g", l.correlation)
		}
	}
	return text.String() + "\n"
}

func migrationText(loans []loan) string {
	var text strings.Builder
	text.WriteString("[Settings]\nLoss mode = migration\n[Obligors]\nID,Sector,Rating,LGD,EAD,Coupon,Maturity\n")
	for i, l := range loans {
		fmt.Fprintf(&text, "OB%07d,%s,%s,%g,%.0f,6%%,%d\n", i+1, sectorNames[l.sector], ratingNames[l.rating], l.lgd, l.ead, 2+i%4)
	}
	return text.String() + portfolio.CreditMetricsMarket
}

// simulatePlainly is the baseline where numpy is absent. For each sector and
// rating it finds the conditional PD, and then draws either the geometric gaps
// between the defaults ("skip") or one uniform number for each obligor.
func simulatePlainly(loans []loan, scenarios int, method string) error {
	type group struct {
		sector    int
		threshold float64
		losses    []float64
	}
	groups := make([]group, len(sectorNames)*len(ratingNames))
	exact := 0.0
	for _, l := range loans {
		g := &groups[l.sector*len(ratingNames)+l.rating]
		g.sector = l.sector
		g.threshold = distuv.UnitNormal.Quantile(l.pd)
		g.losses = append(g.losses, l.lgd*l.ead)
		exact += l.pd * l.lgd * l.ead
	}
	rng := rand.New(rand.NewPCG(1, 2))
	factors := make([]float64, len(sectorNames))
	total := 0.0
	for range scenarios {
		common := rng.NormFloat64()
		for k := range factors {
			factors[k] = math.Sqrt(factorCorrelation)*common + math.Sqrt(1-factorCorrelation)*rng.NormFloat64()
		}
		for _, g := range groups {
			pd := distuv.UnitNormal.CDF((g.threshold + math.Sqrt(assetCorrelation)*factors[g.sector]) / math.Sqrt(1-assetCorrelation))
			if method == "skip" {
				meanGap := -1 / math.Log1p(-pd)
				for at := math.Floor(rng.ExpFloat64() * meanGap); at < float64(len(g.losses)); at += 1 + math.Floor(rng.ExpFloat64()*meanGap) {
					total += g.losses[int(at)]
				}
				continue
			}
			for _, loss := range g.losses {
				if rng.Float64() < pd {
					total += loss
				}
			}
		}
	}
	if el := total / float64(scenarios); math.Abs(el/exact-1) > 0.02 {
		return fmt.Errorf("the baseline gives an EL of %.0f, not %.0f", el, exact)
	}
	return nil
}
