package bank

import (
	_ "embed"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/operational"
	"creditsheet/workbook/internal/analysis/returns"
	"creditsheet/workbook/internal/analysis/solvency"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

var standardisedSettings = slices.Concat([]*schema.Column{
	analysis.ValuationDate, analysis.Currency, book.Regime, sheets.ColumnDefaults, book.CollateralMethod, book.SharedProtection,
	book.DerivativeMethod,
}, solvency.OfferedSettings, returns.OfferedSettings)

// allStandardised spares each row its Approach.
const allStandardised = "[Settings]\nColumn defaults = Approach = standardised\n"

var standardisedTemplate = analysis.Workbook{
	Name: "standardised", About: "A bank on the standardised approach, from its book and its protection to its capital ratios.",
	Settings: standardisedSettings, OwnColumnsOnly: true, Text: analysis.Fixed(allStandardised + standardisedBlank + operational.AccountsHeader + solvency.BlankOwnFunds()),
}

const standardisedBlank = `[Obligors]
ID,Obligor,Group,Asset class,Country,Currency,Drawn,Undrawn,Undrawn type,Provisions,Defaulted,Maturity,Original maturity,` +
	`External rating,External rating 2,External rating 3,Short-term rating,Standardised grade,Own currency,Treated as sovereign,Seniority,Turnover (m),` +
	`Transactor,Payroll loan,Trade finance,Infrastructure,Unhedged currency,` +
	`Property kind,Real estate collateral,Prior liens,Equal liens,Income-producing,Treated as home,Qualifying property,Pre-sold,` +
	`Fund equity,Fund RWA,Risk weight override,Risk weight reason,Transaction kind
[Protection]
ID,Covers,Kind,Value,Currency,Provider,Provider class,Provider rating,Provider grade,Provider country,Maturity,Original maturity,Collateral maturity,Haircut,Revaluation days,Restructuring
[Derivatives]
[Netting sets]
[Countries]
[Exchange rates]
[Fund assets]
Fund,Name,Asset class,EAD,Country,External rating,Seniority
`

//go:embed standardised.txt
var smallBank string

const smallBankCover = `Entity = Example Savings Bank
LEI = EXAMPLE0000000000087
Reporting country = DE
Accounting standard = national GAAP
Consolidation scope = individual
`

var standardisedSample = analysis.Workbook{
	Name: "standardised", About: "A small savings bank on the standardised approach under CRR3, with its protection, swaps, capital ratios and large exposures.",
	Notes:    "The bank, its customers, their ratings, the buffer rates and all figures are made up.",
	Settings: standardisedSettings,
	Text: func() string {
		return allStandardised + "Valuation date = 2026-09-30\nCurrency = EUR\nRegime = CRR3\nSterling exchange rate = 1.15\n" + smallBankCover + smallBank
	},
}
