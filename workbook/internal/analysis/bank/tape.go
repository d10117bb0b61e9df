package bank

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

var tapeSettings = slices.Concat(
	[]*schema.Column{analysis.ValuationDate, analysis.Currency, book.Regime}, sheets.ReadingSettings, []*schema.Column{analysis.DefaultGrade}, book.Settings)

var folderTemplate = analysis.Workbook{
	Name: "folder-settings", About: "What holds for every export in a folder: your headers, codes, PD scale, customers and exchange rates.",
	Settings: tapeSettings,
	Text:     analysis.Fixed("[Value map]\n[PD scale]\n[Customers]\nObligor,Name,Sector,Rating,Asset class,External rating,Turnover (m)\n[Exchange rates]\n"),
}

var tapeSample = analysis.Workbook{
	Name: "loan-tape", About: "A loan system's export as it comes, with the maps, look-ups, filter and rates that explain it.",
	Notes: "The loans, the customers, the PDs and the rates are made up.", Settings: tapeSettings, Text: tapeText,
}

const tapeExplanations = `[Settings]
Valuation date = 2026-09-30
Currency = EUR
Sheet names = Export = Obligors
Column names = Term left = Maturity (months); Status = Defaulted
Column defaults = Approach = A-IRB
Row filter = Status <> Closed
Lookup sheets = Products
Negative exposures = zero

[Value map]
Column,Code,Value
Defaulted,Open,no
Defaulted,Workout,yes

[Products]
Product,Asset class,LGD,CCF,ELBE
TERM,corporate,40%,,35%
RCF,corporate,45%,60%,40%
HOME,residential mortgage,15%,,12%
CARD,QRRE,75%,50%,70%

[PD scale]
Rating,PD
1,0.1%
2,0.25%
3,0.6%
4,1.4%
5,3.2%
6,7.5%

[Exchange rates]
Currency,Rate
USD,0.91
GBP,1.17
`

// tapeText makes up an export of 200 loans to 120 customers, with a total below them.
func tapeText() string {
	const loans, companies, customers, inWorkout = 200, 60, 120, 4
	rng := rand.New(rand.NewPCG(13, 1))
	var text strings.Builder
	text.WriteString("[Export]\nContract no,Customer no,Product,Ccy,Current balance,Credit limit,Term left,Days in arrears,Status\n")
	total := 0.0
	for loan := 1; loan <= loans; loan++ {
		customer := 1 + inWorkout + rng.IntN(customers-inWorkout)
		if loan%47 == 0 {
			customer = loan / 47
		}
		product := []string{"HOME", "CARD"}[rng.IntN(2)]
		size := 180_000.0
		currency := "EUR"
		switch {
		case customer <= companies:
			product = []string{"TERM", "TERM", "RCF"}[rng.IntN(3)]
			size = 900_000
			currency = []string{"EUR", "EUR", "EUR", "USD", "GBP"}[rng.IntN(5)]
		case product == "CARD":
			size = 2_500
		}
		balance := math.Round(size * math.Exp(0.6*rng.NormFloat64()))
		limit := ""
		if product == "RCF" || product == "CARD" {
			limit = fmt.Sprintf("%.0f", 10*math.Ceil(balance*(0.11+0.1*rng.Float64())))
		}
		days, status := 0, "Open"
		switch {
		case product == "CARD" && loan%9 == 0:
			balance = -math.Round(balance / 20) // paid in too much
		case loan%47 == 0:
			days = 100 + loan
			status = "Workout"
		case loan%31 == 0:
			status = "Closed"
		case loan%13 == 0:
			days = loan / 4
		}
		total += balance
		fmt.Fprintf(&text, "K%05d,C%03d,%s,%s,%.0f,%s,%d,%d,%s\n", 70_000+7*loan, customer, product, currency, balance, limit, 6+rng.IntN(54), days, status)
	}
	fmt.Fprintf(&text, "Total,,,,%.0f\n\n[Customers]\nCustomer no,Sector,Rating\n", total)
	for customer := 1; customer <= customers; customer++ {
		sector := "Households"
		if customer <= companies {
			sector = []string{"Industry", "Trade", "Property", "Services"}[rng.IntN(4)]
		}
		fmt.Fprintf(&text, "C%03d,%s,%d\n", customer, sector, 1+rng.IntN(3)+rng.IntN(4))
	}
	return text.String() + tapeExplanations
}
