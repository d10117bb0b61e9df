// Package operational measures operational risk, with amounts in one currency.
//
// The regulatory charges are the basic indicator and standardised approaches of Basel II, and the
// business indicator of Basel III. Each of their functions takes the years that count, which are
// the last three. An amount that is NaN gives NaN.
//
// A YearlyLoss is the loss distribution approach (McNeil, Frey and Embrechts 2015, section 13.2).
// A cell is a business line or a type of event. Its loss in a year is the sum of a random number
// of independent losses, whose size follows its Severity.
package operational

import "math"

// BasicIndicator gives 15% of the mean gross income of the years in which that
// income is positive (Basel II, paragraph 649; CRR Art. 315 before 2025).
func BasicIndicator(grossIncome []float64) float64 {
	const alpha = 0.15
	var sum, years float64
	for _, income := range grossIncome {
		sum += max(income, 0)
		if income > 0 {
			years++
		}
	}
	return alpha * sum / max(years, 1)
}

// Line is a business line.
type Line uint8

// The business lines.
const (
	CorporateFinance Line = iota
	TradingAndSales
	PaymentAndSettlement
	CommercialBanking
	AgencyServices
	RetailBanking
	AssetManagement
	RetailBrokerage
	lineCount
)

var betas = [lineCount]float64{
	CorporateFinance: 0.18, TradingAndSales: 0.18, PaymentAndSettlement: 0.18,
	CommercialBanking: 0.15, AgencyServices: 0.15,
	RetailBanking: 0.12, AssetManagement: 0.12, RetailBrokerage: 0.12,
}

// Income is one year's gross income, indexed by Line.
type Income [lineCount]float64

// Standardised gives the mean over the years of max(Σ beta × income, 0). A loss in one line
// offsets other lines, but not other years (Basel II, paragraph 654; CRR Art. 317 before 2025).
func Standardised(years []Income) float64 {
	return mean(years, func(year Income) float64 {
		charge := 0.0
		for line, income := range year {
			charge += betas[line] * income
		}
		return max(charge, 0)
	})
}

// Accounts is one year's items of the business indicator. Expenses are positive.
type Accounts struct {
	InterestIncome, InterestExpense float64
	InterestEarningAssets           float64
	DividendIncome                  float64
	FeeIncome, FeeExpense           float64
	OtherIncome, OtherExpense       float64 // other operating income and expense
	TradingResult, BankingResult    float64 // net profit or loss on each book
}

// Components are the parts of the business indicator.
type Components struct {
	Interest  float64 // interest, leases and dividends (ILDC)
	Services  float64 // SC
	Financial float64 // FC
}

// Sum gives the business indicator (BI).
func (c Components) Sum() float64 { return c.Interest + c.Services + c.Financial }

// BusinessIndicator takes absolute values year by year, then the mean of each
// item, and only then the lesser or greater of two items (OPE25; CRR Art. 314).
func BusinessIndicator(years []Accounts) Components {
	const marginCap = 0.0225
	netInterest := mean(years, func(a Accounts) float64 { return math.Abs(a.InterestIncome - a.InterestExpense) })
	assets := mean(years, func(a Accounts) float64 { return a.InterestEarningAssets })
	dividends := mean(years, func(a Accounts) float64 { return a.DividendIncome })
	feeIncome := mean(years, func(a Accounts) float64 { return a.FeeIncome })
	feeExpense := mean(years, func(a Accounts) float64 { return a.FeeExpense })
	otherIncome := mean(years, func(a Accounts) float64 { return a.OtherIncome })
	otherExpense := mean(years, func(a Accounts) float64 { return a.OtherExpense })
	return Components{
		Interest:  min(netInterest, marginCap*assets) + dividends,
		Services:  max(feeIncome, feeExpense) + max(otherIncome, otherExpense),
		Financial: mean(years, func(a Accounts) float64 { return math.Abs(a.TradingResult) + math.Abs(a.BankingResult) }),
	}
}

// Bands are the business indicators at which the marginal rate rises: EUR 1bn and 30bn in Basel and the EU.
type Bands struct{ First, Second float64 }

// Component gives the business indicator component (BIC): 12% of the indicator in
// the first band, 15% in the second and 18% above (OPE25; CRR Art. 313).
func (b Bands) Component(indicator float64) float64 {
	return 0.12*indicator + 0.03*max(indicator-b.First, 0) + 0.03*max(indicator-b.Second, 0)
}

// LossComponent gives 15 times the mean of the yearly sums of losses. It takes up
// to ten years, with a 0 for a year that had no loss (OPE25).
func LossComponent(yearlyLosses []float64) float64 {
	return 15 * mean(yearlyLosses, func(loss float64) float64 { return loss })
}

// LossMultiplier gives the internal loss multiplier (ILM), ln(e − 1 + (loss component / BIC)^0.8).
// It is 1 for a BIC of 0.
func LossMultiplier(lossComponent, bic float64) float64 {
	if bic == 0 {
		return 1
	}
	return math.Log(math.E - 1 + math.Pow(lossComponent/bic, 0.8))
}

// mean gives 0 for no years.
func mean[Year Income | Accounts | float64](years []Year, figure func(Year) float64) float64 {
	sum := 0.0
	for _, year := range years {
		sum += figure(year)
	}
	return sum / float64(max(len(years), 1))
}
