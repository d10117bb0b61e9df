package pools_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

const (
	settings   = "[Settings]\nRisk-free rate = 0\n"
	quotes2004 = `[Tranche quotes]
Pool,Maturity,Attach,Detach,Spread (bp),Upfront,Coupon (bp),Bid,Ask
X,5,0,1,42
X,5,0,0.03,,0.276,500
X,5,0.03,0.06,168
X,5,0.06,0.09,70
`
	trades = "[Trades]\nID,Type,Reference,Maturity,Coupon (bp),Attach,Detach,Correlation,First,Last,Copula,Method\n"
)

func TestTheSkewRepricesItsQuotesAndPricesOtherTranches(t *testing.T) {
	r := analysistest.Run(t, settings+quotes2004+trades+`Quoted,tranche,X,5,,0.03,0.06
Bespoke,tranche,X,5,,0.04,0.07,,,,base correlation
Above,tranche,X,5,,0.09,0.12
Index,index,X,5Y`).NoErrors()
	r.Near("Prices", "ID=Quoted", "Par spread (bp)", 168, 1e-4)
	r.Near("Prices", "ID=Index", "Par spread (bp)", 42, 1e-9)
	r.Issue(issue.Warning, "Trades!A4", "held flat from the detachment of 9%")
	r.Issue(issue.Note, "Tranche quotes!A2", "125 equal names")
	base := func(detach string) float64 { return r.Number("Implied correlations", "Detach="+detach, "Base") }
	byHand := analysistest.Run(t, settings+quotes2004+trades+fmt.Sprintf("Low,tranche,X,5,,0,0.04,%v\nHigh,tranche,X,5,,0,0.07,%v",
		(2*base("0.03")+base("0.06"))/3, (2*base("0.06")+base("0.09"))/3), "Analyses=trades")
	r.Near("Prices", "ID=Bespoke", "Protection leg", (7*byHand.Number("Prices", "ID=High", "Protection leg")-4*byHand.Number("Prices", "ID=Low", "Protection leg"))/3, 1e-9)
}

func TestQuotesThatNothingFitsAreSaidPlainly(t *testing.T) {
	r := analysistest.Run(t, settings+strings.Replace(quotes2004, ",168", ",1500", 1)+trades+"Bespoke,tranche,X,5,,0.04,0.07\nLow,tranche,X,5,,0,0.02")
	r.Issue(issue.Warning, "Tranche quotes!E4", "no compound correlation", "above any price")
	r.Issue(issue.Warning, "Tranche quotes!E5", "no base correlation", "attachment point")
	r.Issue(issue.Error, "Trades!C2", "no base correlation beyond 3%")
	r.Issue(issue.Warning, "Tranche quotes!E4", "no implied copula")
	r.Lacks("Implied copula")
	if r.Cell("Implied correlations", "Detach=0.06", "Compound").Number != 0 || r.Number("Prices", "ID=Low", "Value") <= 0 {
		t.Error("a correlation was made up, or a sound trade was dropped")
	}
}

func TestASteepSkewFailsTheArbitrageCheck(t *testing.T) {
	r := analysistest.Run(t, settings+strings.Replace(quotes2004, ",70", ",1", 1))
	r.Issue(issue.Warning, "Tranche quotes!E5", "allow arbitrage", "negative")
	if check := r.Cell("Implied correlations", "Detach=0.03", "Arbitrage check").Text; check != "Passes" {
		t.Errorf("the equity tranche: %s", check)
	}
}

func TestBadQuotes(t *testing.T) {
	r := analysistest.Run(t, settings+quotes2004+`X,5,0.06,0.09,71
X,5,0.2,0.1,5
X,5,0.09,0.12,43,,,45bp,50bp
X,5,0.12,0.22
Y,5,0,0.03,900
`+trades+"A,tranche,X,5,,0,0.02")
	for cell, words := range map[string]string{"C6": "C5 too", "C7": "not below Detach", "H8": "not between", "E9": "no Spread", "A10": "no index quote"} {
		r.Issue(issue.Error, "Tranche quotes!"+cell, words)
	}
	r.Issue(issue.Error, "Trades!C2", "one has an error")
	r.Near("Implied correlations", "Detach=0.09", "Base", 0.3940, 1e-4)
	r.Lacks("Implied copula")
}

func TestBareBidAndAskShareTheUnitOfTheSpreadThatTheyEnclose(t *testing.T) {
	with := func(band string) analysistest.Result {
		return analysistest.Run(t, settings+strings.Replace(quotes2004, ",168", ",168,,,"+band, 1))
	}
	for _, band := range []string{"165,171", "165bp,171bp", "0.0165,0.0171"} {
		r := with(band).NoErrors()
		r.Near("Implied copula fit", "Detach=0.06", "Bid", 165, 1e-9)
		r.Near("Implied copula fit", "Detach=0.06", "Ask", 171, 1e-9)
	}
	with("150,160").Issue(issue.Error, "Tranche quotes!I4", "165bp")
}

func TestAFractionUnderBasisPointsIsWarnedOf(t *testing.T) {
	r := analysistest.Run(t, settings+strings.NewReplacer(",500", ",0.05", ",70", ",0.007").Replace(quotes2004))
	r.Issue(issue.Warning, "Tranche quotes!G3", "read as 0.05")
	r.Issue(issue.Warning, "Tranche quotes!E5", "read as 0.007")
}

func TestARecoveryOtherThanTheCurvesIsWarnedOf(t *testing.T) {
	r := analysistest.Run(t, settings+"[CDS quotes]\nName,Tenor,Spread (bp)\nA,5Y,300\n[Pool]\nPool,Name,Recovery\nP,A,10%\n"+trades+"I,index,P,5Y", "Valuation date=2025-06-17")
	r.Issue(issue.Warning, "Pool!C2", "fitted with a Recovery of 40")
	r.Near("Prices", "", "Par spread (bp)", 300*0.9/0.6, 0.1)
}

func TestANegativeExpectedLossIsMarkedBesideItsPrice(t *testing.T) {
	r := analysistest.Run(t, settings+"[Pool]\nPool,Count,Hazard rate\nP,125,0.7%\n"+trades+"Top,tranche,P,5,,0.22,1,0.1,,,,normal")
	r.Issue(issue.Warning, "Trades!L2", "is negative", "exact price")
	if convention := r.Cell("Prices", "", "Convention").Text; !strings.Contains(convention, "NOT USABLE") {
		t.Errorf("the Convention is %q", convention)
	}
}

func TestAPoolWithoutHazardRatesFollowsItsIndexAtEachMaturity(t *testing.T) {
	r := analysistest.Run(t, settings+"Valuation date = 2026-06-30\n[Pool]\nPool,Count,Recovery\nX,30,0.3\n"+`[Tranche quotes]
Pool,Maturity,Attach,Detach,Spread (bp),Upfront,Coupon (bp)
X,1Y,0,1,60
X,3Y,0,1,,-0.004,100
X,1Y,0,0.05,,0.05,500
X,3Y,0,0.05,,0.15,500
`+trades+"Short,index,X,1Y\nLong,index,X,3Y,100\nEquity,tranche,X,3Y,500,0,0.05\nBetween,tranche,X,2Y,500,0,0.05").NoErrors()
	r.Near("Prices", "ID=Short", "Par spread (bp)", 60, 1e-9)
	r.Near("Prices", "ID=Long", "Upfront", -0.004, 1e-12)
	r.Near("Prices", "ID=Equity", "Upfront", 0.15, 1e-7)
	bases := r.Column("Implied correlations", "Base")
	if want := fmt.Sprintf("%.1f", 50*(bases[0].Number+bases[1].Number)); !strings.Contains(r.Cell("Pool trades", "ID=Between", "Model").Text, want[:len(want)-1]) {
		t.Errorf("%v is not half way between %v", r.Cell("Pool trades", "ID=Between", "Model"), bases)
	}
}

func TestOneTradesErrorLeavesTheOthers(t *testing.T) {
	r := analysistest.Run(t, settings+"[Pool]\nPool,Name,Count,Hazard rate\nP,,5,0.02\nQ,Nobody\n"+trades+`A,tranche,P,5,,0.06,0.03,0.3
B,tranche,Elsewhere,5,,0,0.03,0.3
C,tranche,P,5,,0,0.03,1.2
D,tranche,P,5,,0,0.03,-0.2
E,basket,P,5,,,,0.3,2,6
F,basket,P,5
G,basket,P,5,,,,0.3,,,t
H,basket,P,5,,,,0.3,,,Black-Cox,exact
I,basket,P,5,,,,0.3,,,intensity
J,index,Q,5
K,tranche,P,5,,0,0.03
Good,basket,P,5,,,,0`)
	for cell, words := range map[string]string{
		"F2": "not below Detach", "C3": "not a Pool", "H4": "Correlation", "H5": "from 0 to 100%", "J6": "only 5 names", "H7": "needs a Correlation",
		"A8": "Degrees of freedom", "L9": "only be simulated", "A10": "needs Factors", "C11": "has an error", "H12": "needs a Correlation, or quotes",
	} {
		r.Issue(issue.Error, "Trades!"+cell, words)
	}
	r.Issue(issue.Error, "Pool!B3", "Nobody is not a Name")
	r.Near("Prices", "ID=Good", "Par spread (bp)", 1e4*0.6*4*math.Expm1(0.1/4), 1e-8)
}

func TestAPoolOfOneQuotedNameIsItsCDS(t *testing.T) {
	r := analysistest.Run(t, `[Settings]
Risk-free rate = 0.03
Valuation date = 2026-06-30
[CDS quotes]
Name,Tenor,Spread (bp),Recovery
Acme,1Y,80,0.3
Acme,5Y,150
[Pool]
Pool,Name
P,Acme
`+trades+"CDS,CDS,Acme,5Y,100\nIndex,index,P,5Y,100\nBasket,basket,P,5Y,100,,,0.3").NoErrors()
	for column, tolerance := range map[string]float64{"Value": 1e-5, "Par spread (bp)": 0.02, "Upfront": 1e-5, "Accrued": 1e-15, "CS01": 1e-7} {
		r.Near("Prices", "ID=Index", column, r.Number("Prices", "ID=CDS", column), tolerance)
		r.Near("Prices", "ID=Basket", column, r.Number("Prices", "ID=Index", column), 1e-9)
	}
	r.Near("Prices", "ID=Index", "Jump to default", r.Number("Prices", "ID=CDS", "Jump to default"), 1e-5)
}

// Assets of 100, a barrier of 80, a volatility of 0.2 and a rate of 5% give a first-passage PD of 0.16632276 in nine months.
func TestFirmsHaveTheBlackCoxCurve(t *testing.T) {
	r := analysistest.Run(t, "[Settings]\nRisk-free rate = 0.05\nScenarios = 2000\n[Pool]\nPool,Count,Assets,Barrier,Asset volatility,Recovery\nP,2,100,80,0.2,0\nQ,1,70,80,0.2\nFirm,1,100,80,0.2,0\n"+
		trades+"Both,basket,P,0.75,,,,0.25,1,2,Black-Cox\nSingle,binary CDS,Firm,0.75\nOne,binary basket,Firm,0.75,,,,0")
	r.Near("Prices", "ID=Single", "Value", r.Number("Prices", "ID=One", "Value"), 1e-6)
	r.Near("Pool trades", "ID=Both", "Expected loss", 0.16632276, 1e-8)
	r.Issue(issue.Error, "Pool!C3", "in default already")
}

func TestBadPairs(t *testing.T) {
	r := analysistest.Run(t, `[Pairs]
ID,PD A,PD B,Correlation,Default correlation
Apart,0.01,0.5,,0.9
Both,0.1,0.1,0.2,0.1
Half,0.1,,0.2
Opposed,0.5,0.5,-0.5`)
	r.Issue(issue.Error, "Pairs!E2", "higher than")
	r.Issue(issue.Error, "Pairs!E3", "Clear one")
	r.Issue(issue.Error, "Pairs!C4", "neither")
	r.Near("Pair correlations", "ID=Opposed", "Default correlation", -1.0/3, 1e-12)
}

func TestQuotesForLargePoolsAreLeftToThem(t *testing.T) {
	r := analysistest.Run(t, settings+"Scenarios = 100\n"+strings.Replace(quotes2004, "X,5,0,1,42\n", "", 1)+"[Large pools]\nName,Volatility,Correlation,Distances\nX,0.2,0.3,4")
	r.Issue(issue.Note, "Tranche quotes!A2", "serve Large pools")
	r.Lacks("Implied correlations")
}
