package movement

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"
)

const templateColumns = "ID,Obligor,Sector,Asset class,Approach,Rating,PD,LGD,Drawn,Undrawn,CCF,Maturity,Defaulted,Days past due,Origination PD,EIR,Repayment,Provisions"

const template = "[Obligors]\n" + templateColumns + ",Written off,Change reason\n[Previous Obligors]\n" + templateColumns + "\n"

const sampleSettings = `[Settings]
Analyses = movement
Valuation date = 2026-12-31
Previous date = 2026-09-30
Currency = EUR
Regime = CRR3
Cycle correlation = 5%
Stage 2 PD ratio = 2.5
Sale discount = 25%
Years to sell = 1.5
Column defaults = External rating = unrated
`

// The recession has become likelier, the dollar has risen, and the overlay has grown.
const sampleEconomy = `[Transition matrix]
From,R1,R2,R3,R4,R5,D
R1,91.5%,7.3%,0.9%,0.15%,0.05%,0.1%
R2,4.5%,86.5%,7.2%,1.2%,0.3%,0.3%
R3,0.5%,6.5%,83.6%,7.3%,1.3%,0.8%
R4,0.1%,0.8%,8.2%,80.2%,8.2%,2.5%
R5,0%,0.2%,1.5%,12.3%,77%,9%
[Macro scenarios]
Scenario,Year,Weight,Factor,Collateral index
Base,1,50%,0.1,1
Base,2,,0,1.02
Upside,1,15%,-0.9,1.04
Upside,2,,-0.6,1.08
Recession,1,35%,1.9,0.88
Recession,2,,1.3,0.8
[Previous Macro scenarios]
Scenario,Year,Weight,Factor,Collateral index
Base,1,55%,0,1.01
Base,2,,0,1.03
Upside,1,20%,-0.9,1.04
Upside,2,,-0.6,1.08
Recession,1,25%,1.9,0.88
Recession,2,,1.3,0.8
[Exchange rates]
Currency,Rate
USD,0.93
[Previous Exchange rates]
Currency,Rate
USD,0.89
[Overlays]
Overlay,Sector,Amount
Refinancing risk of offices,Real estate,150000
[Previous Overlays]
Overlay,Sector,Amount
Refinancing risk of offices,Real estate,100000
`

const sampleColumns = "ID,Sector,Asset class,Approach,Currency,Rating,Origination rating,Origination date,Drawn,Maturity,EIR,Repayment,LGD,ELBE,Unsecured LGD,Real estate collateral,Days past due"

// The facilities that show one rule each: a default, a final write-off, a cure, a purchase and a new model.
const (
	sampleCasesBefore = `P-1,Trade,corporate,A-IRB,EUR,R4,R3,2023-03-15,1150000,2029-03-15,6.4%,linear,45%,,,,45
P-2,Transport,corporate,A-IRB,EUR,D,R4,2021-06-01,380000,2027-06-01,7.1%,linear,65%,60%,,,400
P-3,Services,corporate,A-IRB,EUR,R3,R3,2024-04-10,900000,2030-04-10,5.2%,linear,40%,,,,38
P-5,Energy,corporate,A-IRB,EUR,R3,R3,2025-02-01,2600000,2033-02-01,5.0%,linear,40%
`
	sampleCasesAfter = `P-1,Trade,corporate,A-IRB,EUR,D,R3,2023-03-15,1150000,2029-03-15,6.4%,linear,45%,38%,,,137
P-2,Transport,corporate,A-IRB,EUR,D,R4,2021-06-01,0,2027-06-01,7.1%,linear,65%,60%,,,,240000
P-3,Services,corporate,A-IRB,EUR,R3,R3,2024-04-10,810000,2030-04-10,5.2%,linear,40%
P-4,Manufacturing,corporate,A-IRB,EUR,R2,R2,2026-11-16,2400000,2032-11-16,4.4%,linear,38%,,,,,,acquired
P-5,Energy,corporate,A-IRB,EUR,R3,R3,2025-02-01,2500000,2033-02-01,5.0%,linear,30%,,,,,,model
`
)

// sampleLoan is a made-up loan on one date.
type sampleLoan struct {
	id, sector, approach, currency string
	rating, firstRating            int
	start                          time.Time
	drawn, property                float64
}

func newSampleLoan(random *rand.Rand, number int, start time.Time) sampleLoan {
	sectors := []string{"Manufacturing", "Trade", "Services", "Transport", "Energy", "Real estate"}
	l := sampleLoan{
		id: fmt.Sprint("L-", 1001+number), sector: sectors[number%len(sectors)], approach: "A-IRB", currency: "EUR",
		firstRating: []int{1, 2, 2, 3, 3, 3, 4}[random.IntN(7)], start: start, drawn: 4e5 + 2.4e6*random.Float64(),
	}
	l.rating = min(max(l.firstRating+[]int{-1, 0, 0, 0, 0, 0, 0, 1, 2}[random.IntN(9)], 1), 5)
	switch {
	case l.sector == "Real estate":
		l.property = l.drawn * (1.1 + 0.4*random.Float64())
	case l.sector == "Transport":
		l.currency = "USD"
	case number%5 == 0:
		l.approach = "standardised"
	}
	return l
}

func (l sampleLoan) row() string {
	secured := ""
	if l.property > 0 {
		secured = fmt.Sprintf(",,55%%,%.0f", 1000*math.Round(l.property/1000))
	}
	return fmt.Sprintf("%s,%s,corporate,%s,%s,R%d,R%d,%s,%.0f,%s,%.1f%%,linear,38%%%s\n", l.id, l.sector, l.approach, l.currency, l.rating, l.firstRating,
		l.start.Format(time.DateOnly), 1000*math.Round(l.drawn/1000), l.start.AddDate(8, 0, 0).Format(time.DateOnly), 3.2+0.7*float64(l.firstRating), secured)
}

// sample makes up a book at the end of two quarters.
func sample() string {
	const loans, newLoans = 70, 7
	random := rand.New(rand.NewPCG(18, 0))
	before := sampleCasesBefore
	var after strings.Builder
	after.WriteString(sampleCasesAfter)
	for number := range loans {
		l := newSampleLoan(random, number, time.Date(2026, time.September-time.Month(random.IntN(60)), 15, 0, 0, 0, 0, time.UTC))
		before += l.row()
		l.drawn *= 0.96
		l.property *= 0.94
		l.rating = min(max(l.rating+[]int{-1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1}[random.IntN(12)], 1), 5)
		if number%23 != 7 {
			after.WriteString(l.row())
		}
	}
	for number := range newLoans {
		l := newSampleLoan(random, loans+number, time.Date(2026, time.October, 5+11*number, 0, 0, 0, 0, time.UTC))
		l.rating = l.firstRating
		after.WriteString(l.row())
	}
	return sampleSettings + "[Obligors]\n" + sampleColumns + ",Written off,Change reason\n" + after.String() +
		"[Previous Obligors]\n" + sampleColumns + "\n" + before + sampleEconomy
}
