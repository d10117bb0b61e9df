package market_test

import (
	"slices"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

func runQuotes(t *testing.T, quotes string) analysistest.Result {
	return analysistest.Run(t, "[CDS quotes]\n"+quotes, "Valuation date=2026-06-30", "Risk-free rate=3%")
}

func TestLayoutsOfQuotesGiveTheSameCurve(t *testing.T) {
	want := runQuotes(t, "Name,Tenor,Spread (bp),Recovery\nTotal,1Y,50,35%\nTotal,5Y,120,35%").NoErrors().Column("Credit curves", "Survival")
	for name, quotes := range map[string]string{
		"any order, one recovery": "Issuer,Term,Par spread,LGD\nTotal,60M,1.2%,\nTOTAL,1,50bp,65%",
		"maturity dates":          "Name,Maturity,Spread (bp),Recovery\nTotal,2027-06-20,50,35%\nTotal,20 Jun 2031,120,",
		"across":                  "Name,Recovery,1Y (bp),3Y (bp),5Y (bp)\nTotal,35%,50,n/a,120",
		"across, as Markit has":   "Date,Ticker,Spread1y,Spread5y,Recovery\n2026-06-30,Total,0.5%,1.2%,35%",
		"across, in years":        "Par spreads in bp\nName,1,5,Recovery\nTotal,50,120,35%",
		"across, under a group":   "Name,Recovery,Spread (bp),\n,,1Y,5Y\nTotal,35%,50,120",
		"across, other columns":   "Name,1Y bp,5 years (bp),5Y change,Traded on,Recovery\nTotal,50,120,0.1,ICE,35%",
	} {
		t.Run(name, func(t *testing.T) {
			if got := runQuotes(t, quotes).NoErrors().Column("Credit curves", "Survival"); !slices.Equal(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
		})
	}
}

func TestABadQuoteStopsOnlyItsName(t *testing.T) {
	const long, good = "Name,Tenor,Spread (bp),Upfront,Recovery\n", "\nBolt,5Y,80"
	for _, c := range [][3]string{
		{"B2", "Tenor is blank", long + "Acme,,50" + good},
		{"C2", "has no Spread", long + "Acme,5Y" + good},
		{"D2", "both a spread and an upfront", long + "Acme,5Y,50,1%" + good},
		{"A2", "needs the contract's Coupon", long + "Acme,5Y,,1%" + good},
		{"B2", "no tenor of 4M", long + "Acme,4M,50" + good},
		{"E3", "more than one Recovery", long + "Acme,1Y,50,,40%\nAcme,5Y,60,,30%" + good},
		{"B2", "write (bp) in the header", "Name,5Y\nAcme,120\nBolt,80bp"},
		{"A2", "has no quote", "Name,1Y (bp),5Y (bp)\nAcme\nBolt,50,80"},
	} {
		r := runQuotes(t, c[2])
		r.Issue(issue.Error, "CDS quotes!"+c[0], c[1])
		r.Near("Credit curves", "Name=Bolt; Tenor=5Y", "Par spread (bp)", 80, 1e-6)
		for _, name := range r.Column("Credit curves", "Name") {
			if name.Text != "Bolt" {
				t.Errorf("%s: there is a curve of %s", c[1], name.Text)
			}
		}
	}
}

func TestAFractionUnderCouponIsQuestioned(t *testing.T) {
	runQuotes(t, "Name,Tenor,Upfront,Coupon (bp)\nAcme,5Y,2%,0.05").Issue(issue.Warning, "CDS quotes!D2", "read as 0.05")
}

func TestTwoLayoutsAtOnce(t *testing.T) {
	runQuotes(t, "Name,Tenor,Spread (bp),5Y (bp)\nAcme,1Y,50,120").Issue(issue.Warning, "CDS quotes!D1", "not used")
	runQuotes(t, "Name,5Y upfront\nAcme,2%").Issue(issue.Error, "CDS quotes!A1", "no column Tenor")
}
