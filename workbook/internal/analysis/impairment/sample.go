package impairment

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/layout"
)

// TemplateSheets gives the blank sheets of a template.
func TemplateSheets() string {
	columns := append([]*schema.Column{
		book.ID, book.Obligor, book.AssetClass, book.Sector, book.Country, book.Rating, book.PD, book.LGD, book.EAD, book.Drawn, book.Undrawn, book.CCF,
		book.Maturity, book.Defaulted, book.DaysPastDue, book.CollateralType, book.CollateralValue,
	}, book.ImpairmentColumns...)
	return "[Obligors]\n" + strings.Join(layout.ColumnNames(columns), ",") + `
[Macro scenarios]
[Transition matrix]
From,AAA,AA,A,BBB,BB,B,CCC,D
AAA
AA
A
BBB
BB
B
CCC
[PD curves]
Curve,Scenario,1Y,2Y,3Y,4Y,5Y,7Y,10Y
[Default history]
Year,Obligors,Defaults
[Repayment schedules]
[Provision matrix]
[Overlays]
`
}

// SampleNotes says where the sample's data come from.
const SampleNotes = "The bank, its loans, its matrix, its history and the scenarios are all made up."

// SampleSettings are the settings that go with SampleSheets, without the heading of their section.
const SampleSettings = `Valuation date = 2026-12-31
Currency = EUR
Regime = CRR3
Impairment standard = IFRS 9
Stage 2 PD ratio = 2.5
Stage 2 PD increase = 0.25%
Sale discount = 25%
Years to sell = 1.5
Provisions source = ECL
`

const sampleEconomy = `[Transition matrix]
From,R1,R2,R3,R4,R5,R6,D
R1,91.4%,7.3%,0.95%,0.2%,0.05%,0.02%,0.08%
R2,4.5%,86.5%,7.2%,1.2%,0.3%,0.1%,0.2%
R3,0.5%,6.5%,83.4%,7.3%,1.3%,0.4%,0.6%
R4,0.1%,0.8%,8.2%,80.2%,7.2%,1.9%,1.6%
R5,0%,0.2%,1.5%,10.3%,74.5%,9%,4.5%
R6,0%,0%,0.6%,2.9%,13.5%,68%,15%
[Default history]
Year,Obligors,Defaults
2014,2110,41
2015,2140,33
2016,2190,30
2017,2260,21
2018,2310,24
2019,2380,31
2020,2400,74
2021,2350,29
2022,2390,23
2023,2440,42
2024,2470,46
2025,2500,35
[Macro scenarios]
Scenario,Year,Weight,GDP growth,Unemployment,Collateral index
Base,2027,50%,1.3,6.3,1.01
Base,2028,,1.5,6.2,1.03
Base,2029,,1.5,6.1,1.05
Upside,2027,20%,2.6,5.8,1.04
Upside,2028,,2.4,5.5,1.08
Upside,2029,,1.9,5.5,1.11
Recession,2027,30%,-3.2,8.1,0.88
Recession,2028,,-1.4,9.2,0.78
Recession,2029,,1.1,8.6,0.79
History,2014,,1.2,7.6
History,2015,,1.7,7.2
History,2016,,1.8,6.8
History,2017,,2.7,6.2
History,2018,,1.9,5.7
History,2019,,1.4,5.5
History,2020,,-4.1,7.4
History,2021,,3.6,6.9
History,2022,,2.3,5.9
History,2023,,0.3,6.1
History,2024,,0.4,6.5
History,2025,,1.1,6.4
[Provision matrix]
Segment,From days,Loss rate
Fee receivables,0,0.5%
Fee receivables,31,4%
Fee receivables,61,12%
Fee receivables,91,40%
[Overlays]
Overlay,Segment,Sector,Multiplier,Amount
Refinancing risk of offices,Commercial property,,1.2
Energy costs,,Manufacturing,,40000
[Repayment schedules]
ID,Time,Balance
P-1,2028-06-30,3600000
P-1,2030-06-30,2700000
P-1,2032-06-30,1500000
`

const sampleHeader = `[Obligors]
ID,Segment,Sector,Asset class,Approach,Rating,Origination rating,Origination date,Drawn,Undrawn,CCF,Maturity,EIR,Repayment,Prepayment rate,LGD,Unsecured LGD,Real estate collateral,Days past due,Watchlist,Forborne,ELBE,Individual ECL,POCI,Origination ECL
`

// sampleCases are the facilities that show one rule each.
const sampleCases = `P-1,Corporate loans,Energy,corporate,A-IRB,R4,R2,2022-06-30,4200000,,,2034-06-30,5.1%,,,35%
P-2,Corporate loans,Trade,corporate,A-IRB,D,R4,2021-03-15,1150000,,,2028-03-15,6.4%,linear,,55%,,,210,,,48%,540000
P-3,Commercial property,Real estate,corporate,A-IRB,D,R3,2020-09-01,1900000,,,2030-09-01,4.3%,bullet,,30%,60%,1750000,135,,,22%
P-4,Corporate loans,Services,corporate,A-IRB,R6,,2025-11-20,620000,,,2029-11-20,11.5%,linear,,50%,,,,,,,,yes,58000
P-5,Corporate loans,Manufacturing,corporate,A-IRB,R5,R5,2024-04-10,900000,,,2029-04-10,7.2%,linear,,40%,,,,,yes
P-6,Corporate loans,Transport,corporate,A-IRB,R4,R4,2023-08-01,1300000,,,2030-08-01,5.9%,annuity,,38%,,,,yes
P-7,Mortgages,Households,residential mortgage,A-IRB,R4,R3,2021-05-12,310000,,,2046-05-12,2.4%,annuity,6%,15%,55%,390000,47
F-1,Fee receivables,Services,corporate,standardised,,,,180000,,,2027-01-31
F-2,Fee receivables,Trade,corporate,standardised,,,,42000,,,2027-01-31,,,,,,,38
F-3,Fee receivables,Transport,corporate,standardised,,,,16000,,,2027-01-31,,,,,,,75
`

// sampleProduct is a kind of loan in the sample.
type sampleProduct struct {
	segment, class, repayment string
	sectors                   []string
	typicalAmount             float64
	termYears                 int
	undrawnShare              float64
	prepayment, lgd           string
	loanToValue               float64 // 0 if unsecured
}

var sampleProducts = []sampleProduct{
	{segment: "Corporate loans", class: "corporate", repayment: "linear", sectors: []string{"Manufacturing", "Trade", "Services", "Transport", "Energy"}, typicalAmount: 1.7e6, termYears: 8, lgd: "38%"},
	{segment: "Credit lines", class: "corporate", repayment: "bullet", sectors: []string{"Manufacturing", "Trade", "Services"}, typicalAmount: 8e5, termYears: 5, undrawnShare: 0.7, lgd: "42%"},
	{segment: "Commercial property", class: "corporate", repayment: "bullet", sectors: []string{"Real estate"}, typicalAmount: 2e6, termYears: 10, lgd: "25%", loanToValue: 0.8},
	{segment: "Mortgages", class: "residential mortgage", repayment: "annuity", sectors: []string{"Households"}, typicalAmount: 3e5, termYears: 25, prepayment: "6%", lgd: "15%", loanToValue: 0.85},
}

// SampleSheets makes up a book of about that many facilities, with its matrix, history, scenarios and overlays.
func SampleSheets(facilities int) string {
	random := rand.New(rand.NewPCG(9, 0))
	var b strings.Builder
	b.WriteString(sampleHeader + sampleCases)
	for i := strings.Count(sampleCases, "\n"); i < facilities; i++ {
		fmt.Fprintf(&b, "L-%d,%s\n", 1001+i, sampleProducts[i%len(sampleProducts)].row(random))
	}
	return b.String() + sampleEconomy
}

// row makes up the cells of a loan that follow its ID.
func (p sampleProduct) row(random *rand.Rand) string {
	pick := func(among ...int) int { return among[random.IntN(len(among))] }
	thousands := func(amount float64) string {
		return strings.TrimPrefix(fmt.Sprintf("%.0f", 1000*math.Round(amount/1000)), "0")
	}
	then := pick(1, 2, 2, 3, 3, 3, 4, 4, 5)
	now := min(max(then+pick(-1, -1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 2), 1), 6)
	start := time.Date(2026, time.December, 15, 0, 0, 0, 0, time.UTC).AddDate(0, -random.IntN(7*p.termYears), 0)
	drawn := p.typicalAmount * (0.3 + 1.4*random.Float64())
	var ccf, unsecuredLGD, collateral string
	if p.undrawnShare > 0 {
		ccf = "55%"
	}
	if p.loanToValue > 0 {
		unsecuredLGD = "55%"
		collateral = thousands(drawn / (p.loanToValue - 0.2*random.Float64()))
	}
	return strings.Join([]string{
		p.segment, p.sectors[random.IntN(len(p.sectors))], p.class, "A-IRB", fmt.Sprint("R", now), fmt.Sprint("R", then), start.Format(time.DateOnly),
		thousands(drawn), thousands(drawn * p.undrawnShare), ccf, start.AddDate(p.termYears, 0, 0).Format(time.DateOnly),
		fmt.Sprintf("%.2f%%", 2.6+0.6*float64(then)+random.Float64()), p.repayment, p.prepayment, p.lgd, unsecuredLGD, collateral,
	}, ",")
}
