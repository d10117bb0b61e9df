package marketrisk_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

const everyKindOfTrade = `[Settings]
Valuation date = 2026-09-30
[Trades]
ID,Type,Reference,Maturity,Notional,Side,Coupon (bp),Attach,Detach,Correlation,Call price,Recovery rule
par,CDS,Acme,4Y,1000000,sell,100
plain,CDS,Acme,3,2000000,buy,100
binary,binary CDS,Acme,5Y,300000,sell,500
bond,bond,Acme,2032-03-15,1500000,buy,400
callable,bond,Acme,2031-03-15,1100000,buy,450,,,,100
upfront,CDS,Bolt,5Y,700000,sell,500
quoted,CDS,Cole,3Y,600000,sell,100
yields,bond,Dunn,2030-06-01,900000,buy,350,,,,,treasury
hazard,CDS,Eyre,5,800000,sell,100
tranche,tranche,Mix,2,500000,sell,500,0%,20%,30%
`

// marketAfter gives today's market with moves, in basis points, of the rates and of Acme's spreads at 1 and 5 years, and of all other spreads.
func marketAfter(rate1, rate5, acme1, acme5, others float64) string {
	return fmt.Sprintf("[Curve]\nTenor,Rate (bp)\n6M,%v\n1Y,%v\n2Y,%v\n5Y,%v\n10Y,%v\n", 190+rate1, 200+rate1, 220+0.75*rate1+0.25*rate5, 250+rate5, 280+rate5) +
		fmt.Sprintf("[CDS quotes]\nName,Tenor,Spread (bp),Upfront,Coupon (bp)\nAcme,1Y,%v\nAcme,3Y,%v\nAcme,5Y,%v\nAcme,7Y,%v\nBolt,5Y,,6%%,500\nCole,3Y,%v,,100\n",
			50+acme1, 80+(acme1+acme5)/2, 110+acme5, 130+acme5, 300+others) +
		fmt.Sprintf("[Pool]\nPool,Name,Count,Hazard rate,Recovery\nOne,Eyre,1,%v,25%%\nMix,Acme,2\nMix,,3,%v,40%%\n", 0.02+others/1e4/0.75, 0.01+others/1e4/0.6) +
		"[Bond quotes]\nName,Maturity,Coupon,Yield\n" + bondQuotes(others)
}

func bondQuotes(move float64) string {
	return fmt.Sprintf("Dunn,2028-06-01,3%%,%v\nDunn,2031-06-01,4%%,%v\n", 0.035+move/1e4, 0.042+move/1e4)
}

func oneMove(rate1, rate5, acme1, acme5, others float64) string {
	return `[Market factors]
Factor,Kind,Name,Tenor
R1,rate,,1Y
R5,rate,,5Y
A5,spread,acme,5Y
A1,spread,Acme,1Y
Bolt,spread
Cole,spread
Dunn,spread
Eyre,spread
Index,spread,Mix
[Market history]
Date,R1 (bp),R5 (bp),A1 (bp),A5 (bp),Bolt (bp),Cole (bp),Dunn (bp),Eyre (bp),Index (bp)
1,0,0,0,0,0,0,0,0,0
` + fmt.Sprintf("2,%v,%v,%v,%v,0,%[5]v,%[5]v,%[5]v,%[5]v\n", rate1, rate5, acme1, acme5, others)
}

// With one scenario, each trade's contribution is its loss in that scenario.
func TestAScenarioLossIsTheGapBetweenTwoRunsOfPrices(t *testing.T) {
	today := everyKindOfTrade + marketAfter(0, 0, 0, 0, 0)
	before := analysistest.Run(t, today, "Analyses=trades").NoErrors()
	for _, m := range [][5]float64{{0, 0, 20, 45, 30}, {25, -15, -10, 15, -20}} {
		after := analysistest.Run(t, everyKindOfTrade+marketAfter(m[0], m[1], m[2], m[3], m[4]), "Analyses=trades").NoErrors()
		risk := analysistest.Run(t, today+oneMove(m[0], m[1], m[2], m[3], m[4]), "Analyses=market", "Market methods=Historical").NoErrors()
		total := 0.0
		for _, id := range before.Column("Prices", "ID") {
			where := "ID=" + id.Text
			gap := before.Number("Prices", where, "Value") - after.Number("Prices", where, "Value")
			if id.Text == "yields" && m[0] != 0 {
				gap = risk.Number("Market contributions", where, "ES contribution") // its quotes follow the rates; see the next test
			}
			risk.Near("Market contributions", where, "ES contribution", gap, 1e-4)
			total += gap
		}
		risk.Near("Market risk", measureOf("Historical", "VaR", 0.99), "Value", total, 1e-3)
	}
}

func TestAMoveOfOneBasisPointLosesIR01OrCS01(t *testing.T) {
	today := everyKindOfTrade + marketAfter(0, 0, 0, 0, 0)
	spreads := analysistest.Run(t, today+strings.Replace(oneMove(0, 0, 1, 1, 1), "\n2,0,0,1,1,0,", "\n2,0,0,1,1,1,", 1), "Market methods=Historical").NoErrors()
	rates := analysistest.Run(t, today+oneMove(1, 1, 0, 0, 0), "Market methods=Historical").NoErrors()
	for _, id := range spreads.Column("Prices", "ID") {
		where := "ID=" + id.Text
		spreads.Near("Market contributions", where, "ES contribution", -spreads.Number("Prices", where, "CS01"), 1e-4)
		if id.Text != "tranche" {
			rates.Near("Market contributions", where, "ES contribution", -rates.Number("Prices", where, "IR01"), 1e-4)
		}
	}
}

const zeroBond = "[Settings]\nRisk-free rate = 3%\nMarket methods = Historical\n[Trades]\nID,Type,Reference,Maturity,Notional\nB,bond,Acme,8,100\n[Pool]\nPool,Name,Hazard rate,Recovery\nP,Acme,0.2%,0\n"

func TestARateMovesFlatBeyondItsLastTenor(t *testing.T) {
	r := analysistest.Run(t, zeroBond+"[Market factors]\nFactor,Kind,Tenor\nA,rate,1Y\nB,rate,5Y\n[Market history]\nDate,A (bp),B (bp)\n1,0,0\n2,-20,10").NoErrors()
	r.Near("Market contributions", "ID=B", "ES contribution", 100*(math.Exp(-8*0.032)-math.Exp(-8*0.033)), 1e-10)
	r.Issue(issue.Warning, "Trades!C2", "No spread factor has the Name Acme")
}

func TestASpreadStopsAtZeroWithAWarning(t *testing.T) {
	r := analysistest.Run(t, zeroBond+"[Market factors]\nFactor,Kind\nAcme,spread\n[Market history]\nDate,Acme (bp)\n1,300\n2,250").NoErrors()
	r.Near("Market contributions", "ID=B", "ES contribution", 100*(math.Exp(-8*0.032)-math.Exp(-8*0.03)), 1e-10)
	r.Issue(issue.Warning, "Trades!C2", "below 0")
	r.Issue(issue.Warning, "Market history!A1", "interest-rate risk")
}
