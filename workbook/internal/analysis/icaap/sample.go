package icaap

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"
)

// sample makes up 120 loans, and the prices of two funds on 300 days.
func sample() string {
	random := rand.New(rand.NewPCG(4, 19))
	var b strings.Builder
	b.WriteString(`[Settings]
Currency = EUR
Analyses = icaap
Scenarios = 10000
Aggregation copula = t
Aggregation degrees of freedom = 6
[Risk types]
Risk,Source,EL,SD
Credit,credit
Market,market
Operational,operational
Business,normal,0,2500000
[Risk correlations]
Risk,Credit,Market,Operational,Business
Credit,100%
Market,50%,100%
Operational,20%,20%,100%
Business,40%,30%,20%,100%
[Loss cells]
Cell,Frequency,Mu,Sigma,Threshold
Execution,20,10.2,1.4,10000
Fraud,6,10.5,1.5,10000
[Market positions]
ID,Factor,Value
Equities,Equity fund,15000000
Bonds,Bond fund,60000000
[Obligors]
ID,Sector,PD,LGD,EAD
`)
	sectors := []string{"Industry", "Property", "Services"}
	pds := []string{"0.2%", "0.6%", "1.5%", "4%"}
	for i := range 120 {
		fmt.Fprintf(&b, "L-%03d,%s,%s,45%%,%d\n", i+1, sectors[i%len(sectors)], pds[random.IntN(len(pds))], 1_000_000*(1+random.IntN(12)))
	}
	b.WriteString("[Market history]\nDate,Equity fund,Bond fund\n")
	equities := 100.0
	bonds := 100.0
	for day := time.Date(2025, time.August, 1, 0, 0, 0, 0, time.UTC); day.Before(time.Date(2026, time.October, 1, 0, 0, 0, 0, time.UTC)); day = day.AddDate(0, 0, 1) {
		if day.Weekday() == time.Saturday || day.Weekday() == time.Sunday {
			continue
		}
		fmt.Fprintf(&b, "%s,%.2f,%.2f\n", day.Format(time.DateOnly), equities, bonds)
		equities *= math.Exp(0.011 * random.NormFloat64())
		bonds *= math.Exp(0.003 * random.NormFloat64())
	}
	return b.String()
}
