package operational

import (
	"creditsheet/calc/operational"
	"creditsheet/workbook/internal/schema"
)

var year = &schema.Column{
	Name: "Year", Also: []string{"Financial year"}, Kind: schema.Count, Range: schema.Between(1900, 2200), Required: true,
	Help: "The financial year, such as 2025. The last three count.",
}

// businessLines ties each choice of Business line to its value.
var businessLines = []struct {
	line operational.Line
	name string
}{
	{operational.CorporateFinance, "Corporate finance"},
	{operational.TradingAndSales, "Trading and sales"},
	{operational.RetailBanking, "Retail banking"},
	{operational.CommercialBanking, "Commercial banking"},
	{operational.PaymentAndSettlement, "Payment and settlement"},
	{operational.AgencyServices, "Agency services"},
	{operational.AssetManagement, "Asset management"},
	{operational.RetailBrokerage, "Retail brokerage"},
}

func lineOptions() (options []schema.Option) {
	for _, l := range businessLines {
		options = append(options, schema.Option{Name: l.name})
	}
	return options
}

// The Gross income sheet.
var (
	businessLine = &schema.Column{Name: "Business line", Kind: schema.Choice, Choices: lineOptions(), Help: "For the standardised approach. Leave it blank for the whole bank's income."}
	grossIncome  = &schema.Column{Name: "Gross income", Kind: schema.Amount, Required: true, Help: "Net interest income plus net other income, before provisions and operating expenses."}

	incomeSheet = &schema.Sheet{
		Name: "Gross income", NoDefaults: true, NoFilter: true,
		Help:    "Income by year, or by year and business line, for the operational risk charges of Basel II and the CRR.",
		Columns: []*schema.Column{year, businessLine, grossIncome},
	}
)

func item(name, help string) *schema.Column {
	return &schema.Column{Name: name, Kind: schema.Amount, Range: schema.NonNegative, Default: "0", Help: help}
}

func result(name, help string) *schema.Column {
	return &schema.Column{Name: name, Kind: schema.Amount, Default: "0", Help: help}
}

// The Business indicator sheet.
var (
	givenIndicator = &schema.Column{
		Name: "BI", Also: []string{"Business indicator"}, Kind: schema.Amount, Range: schema.NonNegative,
		Help: "The year's business indicator, if you have it already. Otherwise fill in the columns that follow.",
	}
	interestIncome  = item("Interest income", "With income from leases.")
	interestExpense = item("Interest expense", "With the expenses of leases, as a positive amount.")
	earningAssets   = item("Interest-earning assets", "Gross loans, interest-bearing securities and leased assets at the year's end.")
	dividendIncome  = item("Dividend income", "From holdings that are not consolidated.")
	feeIncome       = item("Fee income", "Fees and commissions received.")
	feeExpense      = item("Fee expense", "Fees and commissions paid, as a positive amount.")
	otherIncome     = item("Other operating income", "Income from ordinary banking that no other column holds.")
	otherExpense    = item("Other operating expense", "With the losses from operational risk events, as a positive amount. Not staff or administrative costs.")
	tradingResult   = result("Trading book result", "The net profit or loss on the trading book.")
	bankingResult   = result("Banking book result", "The net profit or loss on the banking book.")

	items = []*schema.Column{
		interestIncome, interestExpense, earningAssets, dividendIncome, feeIncome, feeExpense, otherIncome, otherExpense, tradingResult, bankingResult,
	}
	indicatorSheet = &schema.Sheet{
		Name: "Business indicator", NoDefaults: true, NoFilter: true, Recognise: schema.HeadedBy(givenIndicator, earningAssets),
		Help:    "One row of accounts per year, for the operational risk charge of Basel III, CRR3 and UK 3.1.",
		Columns: append([]*schema.Column{year, givenIndicator}, items...),
	}
)

// The Loss events sheet.
var (
	lossDate   = &schema.Column{Name: "Date", Also: []string{"Accounting date"}, Kind: schema.Date, Required: true, Help: "When the loss was booked."}
	lossAmount = &schema.Column{Name: "Loss", Also: []string{"Net loss"}, Kind: schema.Amount, Range: schema.NonNegative, Required: true, Help: "The loss, net of recoveries."}
	lossCell   = &schema.Column{Name: "Cell", Default: "All", Help: "The event's business line or type. The loss distribution fits each cell; the loss component adds up all cells."}

	lossSheet = &schema.Sheet{
		Name: "Loss events", NoDefaults: true, NoFilter: true, Recognise: schema.HeadedBy(lossAmount),
		Help:    "One row per operational loss. They give the loss multiplier beside a Business indicator sheet, and the loss distribution alone or beside Loss cells.",
		Columns: []*schema.Column{lossDate, lossAmount, lossCell},
	}
)

// The approaches, as the table and the setting name them.
const (
	basicApproach     = "Basic indicator"
	standardApproach  = "Standardised"
	indicatorApproach = "Business indicator"
)

// The settings.
var (
	chosenApproach = &schema.Column{
		Name: "Operational approach", Kind: schema.Choice,
		Choices: []schema.Option{{Name: basicApproach, Also: []string{"BIA"}}, {Name: standardApproach, Also: []string{"Standardized", "TSA"}}, {Name: indicatorApproach}},
		Help:    "The charge that counts in Total RWA. If blank: Basic indicator under Basel II and CRR, and otherwise Business indicator.",
	}
	useMultiplier = &schema.Column{
		Name: "Use loss multiplier", Kind: schema.Flag,
		Help: "Whether Loss events scale the business indicator's charge. If blank: only under Basel II and III, for a BI above the first band.",
	}
	lossThreshold = &schema.Column{
		Name: "Loss threshold", Kind: schema.Amount, Range: schema.NonNegative, Help: "Smaller Loss events are left out of the loss component. If blank, EUR 20,000, or GBP 20,000 under UK 3.1.",
	}
	leastLossYears = &schema.Column{
		Name: "Least loss years", Kind: schema.Count, Range: schema.Between(1, 10), Default: "5", Help: "With fewer years of Loss events, the loss multiplier is 1.",
	}
	firstBand = &schema.Column{
		Name: "First BI band", Kind: schema.Amount, Range: schema.Positive, Help: "The business indicator up to which the rate is 12%. If blank, EUR 1bn, or GBP 0.88bn under UK 3.1.",
	}
	secondBand = &schema.Column{
		Name: "Second BI band", Kind: schema.Amount, Range: schema.Positive, Help: "The business indicator up to which the rate is 15%. If blank, EUR 30bn, or GBP 26bn under UK 3.1.",
	}
)
