package trades_test

import (
	"math"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

const linkedNames = "[Settings]\nRisk-free rate = 3%\nAccrual on default = no\n[Intensities]\nName,Start,Mean,Speed,Volatility,Rate factor,Hazard loading,Rate loading,Jump rate,Jump mean\n" +
	"Firm,0.01,0.01,0.3,0.05,Economy,0.8,-1\nEconomy,0.03,0.04,0.5,0.15\n"

// The spreads are those of the reference case, from the Riccati equations.
func TestTradesOnAHazardRateThatMovesWithRates(t *testing.T) {
	r := analysistest.Run(t, linkedNames+"[Trades]\nID,Type,Reference,Maturity,Recovery rule\nCDS,CDS,Firm,5\nface,bond,Firm,5,face\ntreasury,bond,Firm,5,treasury\nmarket,bond,Firm,5,market value").NoErrors()
	r.Near("Prices", "ID=CDS", "Par spread (bp)", 235.6905, 1e-4)
	for id, spread := range map[string]float64{"face": 218.7381, "treasury": 228.9220, "market": 239.8029} {
		r.Near("Prices", "ID="+id, "Value", math.Exp(-5*(0.03+spread/1e4)), 5e-8)
	}
}

func TestWhatARateLoadingRefuses(t *testing.T) {
	const trades = "[Trades]\nID,Type,Reference,Maturity,Call price,Counterparty\n"
	for _, c := range []struct{ text, place, says string }{
		{"A,0.01,0.01,0.3,0.05,Economy", "Intensities!H4", "no Rate loading"},
		{"A,0.01,0.01,0.3,0.05,,2", "Intensities!F4", "no Rate factor"},
		{"A,0.01,0.01,0.3,0.05,Nobody,,1", "Intensities!F4", "another row"},
		{"A,0.01,0.01,0.3,0.05,Firm,,1", "Intensities!F4", "another row"},
		{"A,0.01,0.01,0.1,0.2,,,-1", "Intensities!H4", "no finite price"},
		{"A,0.01,0.01,0.3,0.05,,,1,0.1,0.1", "Intensities!H4", "without jumps"},
		{trades + "A,bond,Firm,5,100", "Trades!E2", "moves with interest rates"},
		{trades + "A,CDS,Firm,5,,Economy", "Trades!F2", "moves with interest rates"},
		{trades + "A,CDS,Economy,5,,Firm", "Trades!F2", "moves with interest rates"},
		{trades + "A,index,P,5\n[Pool]\nPool,Name\nP,Firm", "Pool!B2", "moves with interest rates"},
	} {
		analysistest.Run(t, linkedNames+c.text).Issue(issue.Error, c.place, c.says)
	}
}
