package decisions

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

const bookColumns = "ID,Obligor,Group,Sector,Country,Asset class,Approach,Rating,LGD,Drawn,Undrawn,CCF,Maturity"

const template = "[Obligors]\n" + bookColumns + ",PD\n[PD scale]\n[Proposals]\n" + bookColumns + ",PD,EIR,Repayment,Margin,Commitment fee,Upfront fee,Cost rate\n[Limits]\n"

const sampleHead = `[Settings]
Analyses = decisions
Valuation date = 2026-12-31
Currency = EUR
Regime = CRR3
CET1 capital = 60000000
Target CET1 ratio = 13%
Hurdle rate = 10%
Capital yield = 2%
Tax rate = 28%
[Proposals]
` + bookColumns + `,EIR,Repayment,Margin,Commitment fee,Upfront fee,Cost rate
Harbour cranes,Nordkai Logistics,,Transport,DE,corporate,A-IRB,R2,35%,6000000,,,7,4.6%,linear,1.9%,,0.5%,0.3%
Alder increase,Alder Mills,Alder Group,Manufacturing,DE,corporate,A-IRB,R3,40%,3000000,1000000,50%,4,5.1%,bullet,2.3%,0.6%,0.4%,0.3%
Office refinancing,Quayside Estates,,Real estate,NL,corporate,A-IRB,R4,25%,7000000,,,5,5.0%,bullet,1.8%,,0.5%,0.25%
Working capital line,Brill Foods,,Trade,AT,corporate,A-IRB,R3,45%,500000,1500000,55%,1,5.4%,bullet,2.9%,0.7%,0.25%,0.45%
Solar park,Sunward Energy,,Energy,FR,corporate,A-IRB,R4,40%,4000000,,,10,5.6%,annuity,2.4%,,1%,0.35%
[Limits]
By,Name,Measure,Limit,Share of CET1,Share of book
group,Alder Group,,,25%
sector,,,,,22%
sector,Real estate,,75000000
country,NL,,70000000
country,FR,,70000000
rating,R5,EAD,,,6%
book,,RWA,330000000
[PD scale]
Rating,PD
R1,0.1%
R2,0.3%
R3,0.8%
R4,2%
R5,7%
[Obligors]
` + bookColumns + `
A-1,Alder Mills,Alder Group,Manufacturing,DE,corporate,A-IRB,R3,40%,6500000,1000000,50%,3
A-2,Alder Freight,Alder Group,Transport,DE,corporate,A-IRB,R3,40%,4800000,,,5
`

// sample makes up a book of corporate loans, with limits and five proposals.
func sample() string {
	const loans = 120
	random := rand.New(rand.NewPCG(18, 1))
	sectors := []string{"Manufacturing", "Trade", "Services", "Transport", "Energy", "Real estate"}
	countries := []string{"DE", "DE", "DE", "NL", "FR", "AT"}
	var b strings.Builder
	b.WriteString(sampleHead)
	for i := range loans {
		drawn := 1e4 * math.Round(60+420*random.Float64())
		undrawn := ","
		if i%4 == 0 {
			undrawn = fmt.Sprintf("%.0f,50%%", drawn/2)
		}
		fmt.Fprintf(&b, "L-%d,Client %d,,%s,%s,corporate,A-IRB,R%d,38%%,%.0f,%s,%d\n", 1001+i, 1+i, sectors[random.IntN(len(sectors))], countries[random.IntN(len(countries))],
			[]int{1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4, 5}[random.IntN(15)], drawn, undrawn, 1+random.IntN(7))
	}
	return b.String()
}
