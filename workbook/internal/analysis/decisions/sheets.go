package decisions

import (
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema"
)

// price declares a yearly rate. Its range refuses a 2 that was meant as 2%.
func price(name, help string, lowest float64, also ...string) *schema.Column {
	return &schema.Column{Name: name, Also: also, Kind: schema.Rate, Range: schema.Between(lowest, 0.5), Default: "0", Help: help}
}

// The sheet Proposals.
var (
	margin        = price("Margin", "The yearly rate over the cost of funds, on Drawn.", -0.5, "Spread", "Credit margin")
	commitmentFee = price("Commitment fee", "The yearly fee on Undrawn.", 0)
	upfrontFee    = price("Upfront fee", "The fee that is paid once, on Drawn + Undrawn. It is spread over the life.", 0, "Arrangement fee")
	costRate      = price("Cost rate", "The yearly operating cost, as a share of Drawn + Undrawn.", 0)

	proposalsSheet = &schema.Sheet{
		Name: "Proposals", Like: book.Sheet, Ledger: book.Sheet.Ledger, ByNameOnly: true, NoFilter: true,
		Help: "Loans that you may grant, one per row, with these columns and any others of Obligors. Each is judged alone against the book, and enters no other result.",
		Columns: []*schema.Column{
			book.ID, book.Obligor, book.AssetClass, book.Approach, book.Rating, book.PD, book.LGD, book.Drawn, book.Undrawn, book.CCF, book.Maturity, book.EIR, book.Repayment,
			margin, commitmentFee, upfrontFee, costRate,
		},
	}
)

// The sheet Limits.
var (
	limitBy = &schema.Column{
		Name: "By", Also: []string{"Limit type", "Dimension"}, Kind: schema.Choice, Required: true, Choices: dimensionOptions(),
		Help: "What the limit is on. A blank Group in the book is the Obligor, and a blank Obligor the ID.",
	}
	limitName = &schema.Column{
		Name: "Name", Help: "The obligor, group, sector, country, rating or segment. If blank, each one that has no row of its own for this By and Measure.",
	}
	limitMeasure = &schema.Column{
		Name: "Measure", Kind: schema.Choice, Choices: schema.Options(string(commitment), string(ead), string(rwa)), Default: string(commitment),
		Help: "What counts against the limit. The commitment is Drawn + Undrawn, or else the EAD.",
	}
	limitAmount = &schema.Column{
		Name: "Limit", Also: []string{"Amount", "Limit amount"}, Kind: schema.Amount, Range: schema.NonNegative,
		Help: "The limit as an amount, in the book's currency. Give this or a share; of several, the lowest binds.",
	}
	shareOfCET1 = &schema.Column{Name: "Share of CET1", Kind: schema.Rate, Range: schema.Between(0, 100), Help: "The limit as a share of the setting CET1 capital."}
	shareOfBook = &schema.Column{Name: "Share of book", Kind: schema.Rate, Range: schema.Fraction, Help: "The limit as a share of today's whole book, in the same Measure."}

	limitsSheet = &schema.Sheet{
		Name: "Limits", Also: []string{"Concentration limits"}, ByNameOnly: true, NoDefaults: true, NoFilter: true,
		Help:    "Your own limits on names and on parts of the book, one per row.",
		Columns: []*schema.Column{limitBy, limitName, limitMeasure, limitAmount, shareOfCET1, shareOfBook},
	}
)

// The choices of Pricing capital.
const (
	regulatory = "regulatory"
	economic   = "economic"
)

// The settings.
var (
	pricingCapital = &schema.Column{
		Name: "Pricing capital", Kind: schema.Choice, Choices: schema.Options(regulatory, economic), Default: regulatory,
		Help: "The capital on which a proposal must earn the Hurdle rate: Target CET1 ratio x its marginal RWA, or its marginal economic capital.",
	}
	targetRatio = &schema.Column{
		Name: "Target CET1 ratio", Kind: schema.Rate, Range: schema.Fraction.ExceptMin(), Default: "12%", Help: "The capital that you hold for each unit of a proposal's RWA.",
	}
	hurdleRate = &schema.Column{
		Name: "Hurdle rate", Also: []string{"Cost of equity", "Target RAROC"}, Kind: schema.Rate, Range: schema.Fraction, Default: "10%",
		Help: "The return after tax that a proposal's capital must earn.",
	}
	capitalYield = &schema.Column{
		Name: "Capital yield", Kind: schema.Rate, Range: schema.Between(-0.1, 0.5), Default: "0", Help: "What a proposal's capital earns in a year while it is held.",
	}
)
