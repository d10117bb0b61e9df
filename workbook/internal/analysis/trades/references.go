package trades

import (
	"fmt"
	"math"

	"creditsheet/workbook/internal/analysis"
)

const (
	nore = "Nore, Credit Risk Models: Theory, Applications and Implementation (2010)"
	mfe  = "McNeil, Frey and Embrechts, Quantitative Risk Management (2015)"
)

func figure(id, column string, want, tolerance float64) analysis.Figure {
	return analysis.Expect(pricesTable, "ID="+id, column, want, tolerance)
}

func references() []analysis.Reference {
	return []analysis.Reference{
		{
			Name: "Binary CDS, CDS and zero-coupon bond on a flat hazard rate", Source: nore + ", sections 2.2 and 4.2, recomputed in closed form",
			Input: "[Settings]\nRisk-free rate = 5%\nAccrual on default = no\n" + flatCase,
			Figures: []analysis.Figure{
				figure("binary", "Value", 0.09286135, 5e-9), figure("zero", "Value", 0.73426064, 5e-9),
				figure("swap", "Protection leg", 9.663249, 5e-7), figure("swap", "Annuity", 2.326352, 5e-7), figure("swap", "Par spread (bp)", 415.3821, 5e-5),
			},
		},
		{
			Name: "CDS with accrual on default", Source: nore + ", section 4.2, recomputed in closed form with accrued premium",
			Input: "[Settings]\nRisk-free rate = 5%\n" + flatCase, Figures: []analysis.Figure{figure("swap", "Par spread (bp)", 404.9992, 5e-5)},
		},
		{
			Name: "Bonds under three rules of recovery", Source: mfe + ", section 10.4: the formulas evaluated independently",
			Input: rulesCase,
			Figures: []analysis.Figure{
				figure("RT", "Value", 0.81156366, 5e-9), figure("RF", "Value", 0.81419266, 5e-9), figure("RM", "Value", 0.81058425, 5e-9),
				figure("binary", "Value", 0.08847969, 5e-9), figure("swap", "Annuity", 4.40742896, 5e-9), figure("swap", "Par spread (bp)", 120.450749, 5e-7),
			},
		},
		{
			Name: "Coupon bond on a tree of yearly defaults", Source: nore + ", section 2.1, with its sum corrected",
			Input: fmt.Sprintf(treeCase, math.Log(1.05), -math.Log(0.92)),
			Figures: []analysis.Figure{
				figure("tree", "Value", 89.222959, 5e-7), {Table: bondPricesTable, Where: "ID=tree", Column: "Risk-free price", Want: 102.723248, Tolerance: 5e-7},
			},
		},
		{
			Name: "CDS with defaults in mid-year", Source: nore + ", section 2.6: a yearly PD of 4.694337% gives a premium of 2%",
			Input: fmt.Sprintf(midYearCase, -math.Log1p(-0.04694337)), Figures: []analysis.Figure{figure("swap", "Par spread (bp)", 200, 5e-5)},
		},
		{
			Name: "Standard CDS: value, cash and sensitivities", Source: "QuantLib 1.29, IsdaCdsEngine, on invented quotes, each shifted and bootstrapped again",
			Input: standardCase, Figures: standardFigures(),
		},
		{
			Name: "Callable bond on a CIR intensity", Source: "Independent recomputation by finite differences", Input: callableCase,
			Figures: []analysis.Figure{{Table: bondPricesTable, Where: "ID=callable", Column: "Full price", Want: 97.5711, Tolerance: 0.01, StdErrors: 4}},
		},
	}
}

func standardFigures() []analysis.Figure {
	return []analysis.Figure{
		figure("new", "Value", 377483.978, 0.01), figure("new", "Par spread (bp)", 190.000000, 1e-5), figure("new", "Upfront", 0.0393524208, 1e-9),
		figure("new", "Accrued", 15833.333, 0.01), figure("new", "Cash amount", 377690.875, 0.01), figure("new", "Jump to default", 5606682.689, 0.01),
		figure("new", "CS01", 4208.771, 0.01), figure("new", "IR01", -99.716, 0.01), figure("new", "Recovery 01", -413.579, 0.01),
		{Table: tenorRiskTable, Where: "ID=new; Tenor=3Y", Column: "CS01", Want: -74.822, Tolerance: 0.01},
		{Table: tenorRiskTable, Where: "ID=new; Tenor=5Y", Column: "CS01", Want: 4304.283, Tolerance: 0.01},
		figure("seasoned", "Value", 1193041.180, 0.01), figure("seasoned", "Par spread (bp)", 157.868474, 1e-5), figure("seasoned", "Upfront", -0.1114528414, 1e-9),
		figure("seasoned", "Accrued", -79166.667, 0.01), figure("seasoned", "Cash amount", 1193695.080, 0.01), figure("seasoned", "Jump to default", -7113874.513, 0.01),
		figure("seasoned", "CS01", -3580.217, 0.01), figure("seasoned", "IR01", -207.714, 0.01), figure("seasoned", "Recovery 01", -710.356, 0.01),
		{Table: tenorRiskTable, Where: "ID=seasoned; Tenor=3Y", Column: "CS01", Want: -2306.797, Tolerance: 0.01},
		{Table: tenorRiskTable, Where: "ID=seasoned; Tenor=5Y", Column: "CS01", Want: -1191.138, Tolerance: 0.01},
	}
}

const flatCase = `
[Pool]
Pool,Name,Hazard rate,Recovery
A,A,10%,40%
B,B,10%,60%
[Trades]
ID,Type,Reference,Maturity,Notional,Frequency
binary,binary CDS,A,1,1
zero,bond,A,3,1
swap,CDS,B,3,100,2
`

const rulesCase = `
[Settings]
Risk-free rate = 3%
[Pool]
Pool,Hazard rate,Recovery
A,2%,40%
[Trades]
ID,Type,Reference,Maturity,Recovery rule
RT,bond,A,5,treasury
RF,bond,A,5,face
RM,bond,A,5,market value
binary,binary CDS,A,5
swap,CDS,A,5
`

const treeCase = `
[Settings]
Risk-free rate = %v
Default timing = period end
[Pool]
Pool,Hazard rate,Recovery
A,%v,0.4
[Trades]
ID,Type,Reference,Maturity,Notional,Coupon (bp)
tree,bond,A,3,100,600
`

const midYearCase = `
[Settings]
Risk-free rate = 0.03
Default timing = mid-period
Accrual on default = no
[Pool]
Pool,Hazard rate,Recovery
A,%v,0.6
[Trades]
ID,Type,Reference,Maturity,Frequency
swap,CDS,A,2,annual
`

const standardCase = `
[Settings]
Valuation date = 2024-11-15
Risk-free rate = 4%
[CDS quotes]
Name,Tenor,Spread (bp)
A,1Y,80
A,3Y,140
A,5Y,190
A,10Y,230
[Trades]
ID,Type,Reference,Maturity,Notional,Side,Coupon (bp),Trade date
new,CDS,A,5Y,10000000,buy,100
seasoned,CDS,A,7Y,10000000,sell,500,2021-05-04
`

const callableCase = `
[Settings]
Risk-free rate = 3%
Scenarios = 20000
[Intensities]
Name,Start,Mean,Speed,Volatility
A,5%,5%,0.3,20%
[Trades]
ID,Type,Reference,Maturity,Coupon (bp),Frequency,Call price,First call
callable,bond,A,5,600,2,100,1
`

var errata = []analysis.Erratum{
	{Source: nore, Figure: "Price of the three-year 6% bond on a tree", Published: "88.2230", Correct: "89.2230", Why: "A misprint: the rows of its own table add up to this."},
	{Source: nore, Figure: "Protection leg and spread of the three-year CDS", Published: "10.35 and 445 bp", Correct: "9.6632 and 415.4 bp", Why: "The published figures match a protection leg that is not discounted."},
	{Source: nore, Figure: "Standard error of the binary CDS on 50,000 paths", Published: "1.27e-4", Correct: "1.28e-3", Why: "It is too small by a factor of ten."},
}
