package firms

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"
)

const sampleFirms = `
[Settings]
Valuation date = 2026-09-30
Currency = EUR
Risk-free rate = 2.5%

[Firms]
Name,Assets,Asset volatility,Equity,Equity volatility,Debt,Short-term debt,Long-term debt,Horizon,Drift,Shares,Rate mean,Rate speed,Rate volatility,Rate correlation
Ashgrove Paper,1200000000,22%,,,700000000,,,1,6%
Birchfield Rail,5400000000,12%,,,3900000000,,,5,4.5%,,3%,0.3,1%,-25%
Corrigan Retail,,,310000000,68%,,420000000,560000000,1,7%
Delmont Chemicals,,,2600000000,34%,,900000000,2200000000,1,6.5%
Eastlake Shipping,,,,,,650000000,1300000000,1,7%,40000000
Fernhill Software,,,,,,180000000,240000000,1,9%,25000000
Granby Steel,,,,,1500000000,,,1,5.5%
Harlow Airways,,,880000000,55%,,1100000000,1800000000,1,7%

[Default frequencies]
Distance to default,Default frequency
0,30%
1,12%
2,4.5%
3,1.4%
4,0.45%
5,0.15%
6,0.06%
8,0.02%

[CDS quotes]
Name,1Y (bp),3Y (bp),5Y (bp),7Y (bp),10Y (bp)
Granby Steel,85,215,265,275,270
Harlow Airways,260,390,410,395,370
`

// sample adds a year of made-up weekly share prices.
func sample() string {
	var b strings.Builder
	b.WriteString(sampleFirms + "\n[Equity prices]\nDate,Eastlake Shipping,Fernhill Software\n")
	random := rand.New(rand.NewPCG(6, 2))
	shipping := 24.0
	software := 18.0
	for week := -52; week <= 0; week++ {
		fmt.Fprintf(&b, "%s,%.2f,%.2f\n", time.Date(2026, time.September, 30+7*week, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), shipping, software)
		shipping *= math.Exp(0.07 * random.NormFloat64())
		software *= math.Exp(0.06 * random.NormFloat64())
	}
	return b.String()
}
