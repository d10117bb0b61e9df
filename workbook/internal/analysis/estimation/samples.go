package estimation

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/workbook/internal/analysis/ratings"
)

var sampleSectors = []string{"Energy", "Manufacturing", "Real estate", "Retail"}

// SampleDefaults makes up a Default history sheet. The PD set for BB is half the true one.
func SampleDefaults() string {
	const rho = 0.07
	var b strings.Builder
	b.WriteString("\n[Default history]\nYear,Rating,Obligors,Defaults,PD\n")
	random := rand.New(rand.NewPCG(6, 3))
	for year := range 20 {
		factor := random.NormFloat64()
		for _, g := range []struct {
			rating  string
			size    int
			pd, set float64
		}{{rating: "A", size: 1500, pd: 0.0008, set: 0.0008}, {rating: "BBB", size: 2200, pd: 0.003, set: 0.003}, {rating: "BB", size: 1400, pd: 0.014, set: 0.007}, {rating: "B", size: 800, pd: 0.05, set: 0.05}, {
			rating: "CCC",
			size:   150,
			pd:     0.2,
			set:    0.21,
		}} {
			pd := distuv.UnitNormal.CDF((distuv.UnitNormal.Quantile(g.pd) + math.Sqrt(rho)*factor) / math.Sqrt(1-rho))
			obligors := g.size * (80 + 2*year + random.IntN(5)) / 100
			defaults := 0
			for range obligors {
				if random.Float64() < pd {
					defaults++
				}
			}
			fmt.Fprintf(&b, "%d,%s,%d,%d,%.2f%%\n", 2006+year, g.rating, obligors, defaults, 100*g.set)
		}
	}
	return b.String()
}

// sampleReturns makes up Returns and Return sectors sheets.
func sampleReturns() string {
	const firms = 40
	var returns, members strings.Builder
	returns.WriteString("\n[Returns]\nDate")
	members.WriteString("\n[Return sectors]\nName,Sector\n")
	for i := range firms {
		fmt.Fprintf(&returns, ",Firm %d", i+1)
		fmt.Fprintf(&members, "Firm %d,%s\n", i+1, sampleSectors[i%len(sampleSectors)])
	}
	random := rand.New(rand.NewPCG(6, 4))
	followsEconomy := []float64{0.6, 0.9, 0.75, 0.85}
	loadings := []float64{0.65, 0.5, 0.6, 0.45}
	mix := func(loading, factor float64) float64 {
		return loading*factor + math.Sqrt(1-loading*loading)*random.NormFloat64()
	}
	for month := range 60 {
		economy := random.NormFloat64()
		factors := make([]float64, len(sampleSectors))
		for k := range factors {
			factors[k] = mix(followsEconomy[k], economy)
		}
		returns.WriteString("\n" + time.Date(2021, time.November+time.Month(month), 0, 0, 0, 0, 0, time.UTC).Format(time.DateOnly))
		for i := range firms {
			k := i % len(sampleSectors)
			fmt.Fprintf(&returns, ",%.2f%%", 0.6+float64(6+i%5)*mix(loadings[k], factors[k]))
		}
	}
	return returns.String() + "\n" + members.String()
}

// SampleBacktest makes up a Backtest sheet: normal forecasts of losses that have heavier tails.
func SampleBacktest() string {
	const level = 0.975
	var b strings.Builder
	b.WriteString("\n[Backtest]\nPeriod,Loss,VaR,ES,Level,Percentile\n")
	random := rand.New(rand.NewPCG(6, 5))
	z := distuv.UnitNormal.Quantile(level)
	day := time.Date(2024, time.October, 1, 0, 0, 0, 0, time.UTC)
	for t := 0.0; t < 500; day = day.AddDate(0, 0, 1) {
		if day.Weekday() == time.Saturday || day.Weekday() == time.Sunday {
			continue
		}
		sd := 1e6 * (1 + 0.3*math.Sin(t/60))
		loss := 0.9 * random.NormFloat64()
		t++
		if random.IntN(10) == 0 {
			loss *= 2.5
		}
		fmt.Fprintf(&b, "%s,%.0f,%.0f,%.0f,97.5%%,%.2f%%\n", day.Format(time.DateOnly), sd*loss, sd*z, sd*distuv.UnitNormal.Prob(z)/(1-level), 100*distuv.UnitNormal.CDF(loss))
	}
	return b.String()
}

func sampleBook() string {
	var b strings.Builder
	b.WriteString(`
[Settings]
Valuation date = 2026-09-30
Currency = EUR
PD source = rating
Column defaults = Asset class = corporate; Approach = A-IRB; Maturity = 2.5
Matrix source = duration
Correlation source = default history, returns

[Obligors]
ID,Name,Sector,Rating,LGD,EAD
`)
	grades := strings.Fields("A BBB BBB BB BBB BB B")
	for i := range 120 {
		fmt.Fprintf(&b, "L%03d,Firm %d,%s,%s,%d%%,%d00000\n", i+1, i+1, sampleSectors[i%len(sampleSectors)], grades[i%len(grades)], 35+5*(i%3), 10+i*37%53)
	}
	return b.String() + ratings.SampleHistory(800) + SampleDefaults() + sampleReturns()
}

const sampleMarket = `
[Settings]
Valuation date = 2026-09-30
Risk-free rate = 2.5%

[Market ratings]
Rating,Name
Aa2,Ardent Water
A1,Belmont Foods
A3,Castlegate Bank
Baa2,Dovedale Motors
Ba2,Elmstead Hotels
B2,Foxley Media
Caa1,Greystone Mining

[CDS quotes]
Name,1Y (bp),3Y (bp),5Y (bp)
Ardent Water,12,21,30
Belmont Foods,19,33,45
Castlegate Bank,25,41,55
Dovedale Motors,45,72,95
Elmstead Hotels,130,185,225
Foxley Media,360,435,475
Greystone Mining,1150,1120,1060
`
