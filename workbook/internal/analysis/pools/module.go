// Package pools reads pools of names, implies correlations from tranche quotes,
// and works out how pairs of names default together.
package pools

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/schema"
)

const keyword = "tranches"

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Sheets:   []*schema.Sheet{Sheet, QuotesSheet, pairsSheet},
	Settings: []*schema.Column{stateHazards},
	Analyses: []*analysis.Analysis{
		{Keyword: keyword, Title: "implied correlations", On: []*schema.Sheet{QuotesSheet}, Prepare: prepareImplied},
		{Keyword: keyword, Title: "pair correlations", On: []*schema.Sheet{pairsSheet}, Prepare: preparePairs},
	},
	Templates: []analysis.Workbook{
		{
			Name: "tranches", About: "Prices of indices, baskets and CDO tranches, and the correlations that tranche quotes imply.", Settings: settings,
			Text: analysis.Fixed("[Trades]\nID,Type,Reference,Maturity,Notional,Side,Coupon (bp),Attach,Detach,First,Last,Copula,Correlation,Degrees of freedom,Clayton theta,NIG alpha,NIG beta,Method,Factors\n" +
				"[Pool]\n[Tranche quotes]\n[Pairs]\n[CDS quotes]\n[Intensities]\n[Curve]"),
		},
	},
	Samples: []analysis.Workbook{
		{
			Name: "itraxx", About: "Compound and base correlations and the implied copula of iTraxx Europe in 2004, 2006 and 2008, and tranches priced off them.",
			Notes: "The five-year quotes are those of McNeil, Frey and Embrechts, Quantitative Risk Management (2015), Table 12.4, which credits those of 2004 to Hull and White. " +
				"The risk-free rate of 0 is the one that reproduces that table. The bids, asks and trades are made up. " +
				"The two warnings are meant: the base correlations of 2006 and 2008 allow arbitrage, which is a known weakness of the method.",
			Settings: settings, Text: analysis.Fixed(itraxxSample),
		},
		{
			Name: "baskets", About: "Baskets, an index and tranches on names with CDS curves, under each copula and model.",
			Notes: "The trades, names, quotes and rates are made up.", Settings: settings, Text: analysis.Fixed(market.SampleSettings + basketsSample + market.SampleQuotes),
		},
	},
	References: references,
	Errata:     errata,
}

var settings = []*schema.Column{analysis.ValuationDate, analysis.Currency, market.RiskFreeRate, stateHazards, analysis.Scenarios, analysis.Seed}

const itraxxSample = `[Settings]
Risk-free rate = 0
Currency = EUR

[Tranche quotes]
Pool,Maturity,Attach,Detach,Spread (bp),Upfront,Coupon (bp),Bid,Ask
iTraxx 2004,5,0%,100%,42
iTraxx 2004,5,0%,3%,,27.6%,500
iTraxx 2004,5,3%,6%,168
iTraxx 2004,5,6%,9%,70
iTraxx 2004,5,9%,12%,43
iTraxx 2004,5,12%,22%,20
iTraxx 2006,5,0%,100%,26,,,25bp,27bp
iTraxx 2006,5,0%,3%,,14.5%,500,14%,15%
iTraxx 2006,5,3%,6%,62,,,59bp,65bp
iTraxx 2006,5,6%,9%,18,,,16bp,20bp
iTraxx 2006,5,9%,12%,7,,,6bp,8bp
iTraxx 2006,5,12%,22%,3,,,2.5bp,3.5bp
iTraxx 2008,5,0%,100%,150,,,145bp,155bp
iTraxx 2008,5,0%,3%,,46.5%,500,45%,48%
iTraxx 2008,5,3%,6%,570,,,545bp,595bp
iTraxx 2008,5,6%,9%,370,,,350bp,390bp
iTraxx 2008,5,9%,12%,230,,,215bp,245bp
iTraxx 2008,5,12%,22%,145,,,135bp,155bp

[Trades]
ID,Type,Reference,Maturity,Notional,Side,Coupon (bp),Attach,Detach,Copula,Correlation,Degrees of freedom,NIG alpha,NIG beta
Index,index,iTraxx 2004,5,50000000,buy,45
Equity,tranche,iTraxx 2004,5,5000000,sell,500,0%,3%,base correlation
Bespoke 4-7,tranche,iTraxx 2004,5,10000000,sell,120,4%,7%,base correlation
Bespoke 10-15,tranche,iTraxx 2004,5,10000000,buy,30,10%,15%,base correlation
Mezzanine,tranche,iTraxx 2004,5,10000000,buy,168,3%,6%,double-t,25%,4
Senior,tranche,iTraxx 2004,5,10000000,buy,20,12%,22%,double-NIG,20%,,0.6,-0.2
`

const basketsSample = `Scenarios = 4000

[Trades]
ID,Type,Reference,Maturity,Notional,Side,Coupon (bp),Attach,Detach,First,Last,Copula,Correlation,Degrees of freedom,Clayton theta,Method,Factors
FTD-1,basket,Five names,5Y,10000000,buy,300,,,1,1,Gaussian,30%
FTD-2,basket,Five names,5Y,10000000,buy,300,,,1,1,Gaussian,30%,,,simulation
FTD-3,basket,Five names,5Y,10000000,buy,300,,,1,1,Black-Cox,30%
FTD-4,basket,Five names,5Y,10000000,buy,300,,,1,1,intensity,80%,,,,Economy
STD-1,basket,Five names,5Y,10000000,sell,100,,,2,2,Clayton,,,1
BIN-1,binary basket,Five names,3Y,1000000,buy,100,,,1,2,mixed,20%
IDX-1,index,Corporates,5Y,25000000,buy,100
EQ-1,tranche,Corporates,5Y,5000000,sell,500,0%,5%,,,Gaussian,25%
MEZ-1,tranche,Corporates,5Y,10000000,sell,500,5%,12%,,,Gaussian,25%
SEN-1,tranche,Corporates,5Y,50000000,buy,25,12%,100%,,,Gaussian,25%

[Pool]
Pool,Name,Count,Notional,Hazard rate,Recovery,Correlation
Five names,Alderwick Utilities
Five names,Brenmoor Bank
Five names,Dunmarrow Telecom
Five names,Elsgate Chemicals
Five names,Fennridge Motors
Corporates,Single A,40,10000000,0.7%,40%
Corporates,Triple B,50,10000000,1.8%,40%
Corporates,Double B,20,5000000,4.5%,30%,35%

[Pairs]
ID,Name A,Name B,PD A,PD B,Horizon,Copula,Correlation,Degrees of freedom,Default correlation
P-1,Brenmoor Bank,Fennridge Motors,,,5,Gaussian,30%
P-2,Brenmoor Bank,Fennridge Motors,,,5,t,30%,4
P-3,,,2%,2%,1,Gaussian,,,3%

[Intensities]
Name,Process,Start,Mean,Speed,Volatility,Jump rate,Jump mean
Economy,CIR,0.2%,0.2%,0.5,5%,0.05,10%

`
