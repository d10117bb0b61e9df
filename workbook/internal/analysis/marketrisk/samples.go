package marketrisk

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"creditsheet/workbook/internal/analysis/market"
)

// clusteredMoves makes up daily moves with heavy tails, whose volatility is 1 on average and comes in spells.
type clusteredMoves struct {
	random   *rand.Rand
	variance float64
}

func newClusteredMoves(random *rand.Rand) *clusteredMoves { return &clusteredMoves{random, 1} }

// next takes the day's common shock, and the move's correlation with that shock.
func (c *clusteredMoves) next(common, loading float64) float64 {
	move := math.Sqrt(c.variance) * (loading*common + math.Sqrt(1-loading*loading)*c.random.NormFloat64())
	c.variance = 0.04 + 0.11*move*move + 0.85*c.variance
	return move
}

// heavyShock has a variance of 1, and is twice as wide on one day in ten.
func heavyShock(random *rand.Rand) float64 {
	shock := random.NormFloat64() / math.Sqrt(1.3)
	if random.IntN(10) == 0 {
		return 2 * shock
	}
	return shock
}

// weekdays gives so many days up to the Valuation date of the samples.
func weekdays(n int) []string {
	var days []string
	for d := time.Date(2026, time.September, 30, 0, 0, 0, 0, time.UTC); len(days) < n; d = d.AddDate(0, 0, -1) {
		if d.Weekday() != time.Saturday && d.Weekday() != time.Sunday {
			days = append(days, d.Format(time.DateOnly))
		}
	}
	slices.Reverse(days)
	return days
}

const tradesHeader = "[Trades]\nID,Type,Reference,Maturity,Notional,Side,Coupon (bp)\n"

// sampleTrades makes up bonds, CDS and an equity holding, with their quotes and three years of history.
func sampleTrades() string {
	var b strings.Builder
	b.WriteString(market.SampleSettings + tradesHeader + `BND-1,bond,Fennridge Motors,2031-06-15,12000000,buy,400
BND-2,bond,Dunmarrow Telecom,2035-03-01,8000000,buy,375
CDS-1,CDS,Fennridge Motors,5Y,6000000,buy,100
CDS-2,CDS,Dunmarrow Telecom,5Y,15000000,sell,100
CDS-3,CDS,Thornwold Stores,3Y,3000000,sell,500
[Market positions]
ID,Factor,Value,FX factor,Gain per bp
Equity fund,Equity index,1500000
Payer swap,EUR 10Y,,,4200
[Market factors]
Factor,Kind,Name,Tenor
EUR 2Y,rate,,2Y
EUR 5Y,rate,,5Y
EUR 10Y,rate,,10Y
Fennridge 5Y,spread,Fennridge Motors
Dunmarrow 5Y,spread,Dunmarrow Telecom
Thornwold 5Y,spread,Thornwold Stores
Equity index,price
[CDS quotes]
Name,1Y (bp),3Y (bp),5Y (bp),10Y (bp),Recovery
Dunmarrow Telecom,31,55,76,105,40%
Fennridge Motors,56,96,131,178,40%
Thornwold Stores,862,722,648,566,30%
[Curve]
Tenor,Rate
2Y,2.25%
5Y,2.5%
10Y,2.8%
[Market history]
Date,EUR 2Y (%),EUR 5Y (%),EUR 10Y (%),Fennridge 5Y (bp),Dunmarrow 5Y (bp),Thornwold 5Y (bp),Equity index
`)
	random := rand.New(rand.NewPCG(9, 5))
	moves := make([]*clusteredMoves, 7)
	for i := range moves {
		moves[i] = newClusteredMoves(random)
	}
	days := weekdays(751)
	paths := make([][7]float64, len(days))
	for t := 1; t < len(days); t++ {
		credit := heavyShock(random)
		level := moves[0].next(credit, -0.2)
		slope := moves[1].next(credit, 0)
		bend := moves[2].next(credit, 0)
		changes := [7]float64{
			0.03*level - 0.012*slope, 0.034*level + 0.005*bend, 0.032*level + 0.011*slope,
			2.2 * moves[3].next(credit, 0.8), 1.2 * moves[4].next(credit, 0.7), 9 * moves[5].next(credit, 0.6), 0.01 * moves[6].next(credit, -0.6),
		}
		for j, change := range changes {
			paths[t][j] = paths[t-1][j] + change
		}
	}
	today := [7]float64{2.25, 2.5, 2.8, 131, 76, 648, math.Log(5200)}
	for t, date := range days {
		at := func(j int) float64 { return today[j] + paths[t][j] - paths[len(days)-1][j] }
		fmt.Fprintf(&b, "%s,%.3f,%.3f,%.3f,%.1f,%.1f,%.1f,%.1f\n", date, at(0), at(1), at(2), at(3), at(4), at(5), math.Exp(at(6)))
	}
	return b.String()
}

func sampleBacktest() string {
	var b strings.Builder
	b.WriteString(market.SampleSettings + `Market methods = all
Market window = 750
Backtest days = 250
Refit days = 125
[Market positions]
ID,Factor,Value,FX factor,Gain per bp
Home shares,Home index,6000000
US shares,US index,4000000,USD
Government bond,EUR 10Y,,,-3500
[Market factors]
Factor,Kind,Name,Tenor
EUR 10Y,rate,,10Y
[Market history]
Date,Home index,US index,USD,EUR 10Y (%)
`)
	random := rand.New(rand.NewPCG(9, 2))
	home := newClusteredMoves(random)
	abroad := newClusteredMoves(random)
	dollar := newClusteredMoves(random)
	rates := newClusteredMoves(random)
	homeIndex := 4100.0
	usIndex := 4500.0
	exchangeRate := 0.92
	rate := 2.6
	for t, date := range weekdays(1001) {
		fmt.Fprintf(&b, "%s,%.2f,%.2f,%.4f,%.3f\n", date, homeIndex, usIndex, exchangeRate, rate)
		shock := heavyShock(random)
		tide := math.Sin(float64(t) / 40) // moves the correlations
		homeIndex *= math.Exp(0.0002 + 0.01*home.next(shock, 0.9))
		usIndex *= math.Exp(0.0003 + 0.011*abroad.next(shock, 0.7+0.2*tide))
		exchangeRate *= math.Exp(0.005 * dollar.next(shock, -0.2+0.3*tide))
		rate += 0.04 * rates.next(shock, 0.3*tide)
	}
	return b.String()
}
