package book

import (
	"regexp"

	"creditsheet/workbook/internal/schema"
)

var weightHeader = regexp.MustCompile(`(?i)^weight(?:[\s_:.-]+(?:(?:on|in)\s+)?)(.+)$`)

// Floating is the Rate type of a coupon that is reset.
const Floating = "floating"

// The columns that only the portfolio models need.
var (
	Correlation = &schema.Column{
		Name: "Correlation", Also: []string{"Asset correlation", "Rho", "R-squared", "R2"}, Kind: schema.Rate, Range: schema.Fraction,
		Help: "The asset correlation (not the loading) for the portfolio model. If blank, the setting Asset correlation gives it. Regulatory capital keeps to its own formula.",
	}
	LGDSD = &schema.Column{
		Name: "LGD SD", Also: []string{"LGD standard deviation", "LGD volatility", "LGD std dev", "Recovery SD", "Recovery standard deviation"}, Kind: schema.Rate, Range: schema.Between(0, 0.5),
		Help: "The standard deviation of LGD, which makes it random in the portfolio model. If blank, LGD is fixed.",
	}
	CCFSD = &schema.Column{
		Name: "CCF SD", Also: []string{"CCF standard deviation", "Drawdown SD"}, Kind: schema.Rate, Range: schema.Between(0, 0.5),
		Help: "The standard deviation of the share of Undrawn that is drawn at default, which makes it random in the portfolio model. If blank, it is fixed.",
	}
	Coupon = &schema.Column{
		Name: "Coupon", Also: []string{"Coupon rate", "Annual coupon"}, Kind: schema.Rate, Range: schema.Between(0, 1),
		Help: "The rate paid once a year on the balance, for migration mode; of a floating rate, today's with its margin. If blank, none is paid.",
	}
	RateType = dormant(&schema.Column{
		Name: "Rate type", Also: []string{"Interest rate type", "Interest type", "Coupon type", "Fixed or floating"}, Kind: schema.Choice, Default: "fixed",
		Choices: []schema.Option{{Name: "fixed", Also: []string{"fix", "fixed rate"}}, {Name: Floating, Also: []string{"float", "floating rate", "variable", "variable rate", "adjustable", "FRN"}}},
		Help:    "In migration mode a floating Coupon moves with the forward rates of the best grade.",
	})
	Count = &schema.Column{
		Name: "Count", Also: []string{"Number of loans", "Number of obligors", "Number of borrowers", "Number of accounts", "Loan count"},
		Kind: schema.Count, Range: schema.Between(1, 2e9), Default: "1", CommonWord: true,
		Help: "Makes the row a pool of so many like borrowers in the portfolio models. Its amounts are those of the whole pool.",
	}
	SectorWeights = &schema.Column{
		Name: "Weight <sector>", Kind: schema.Rate, Range: schema.Between(-100, 100),
		Family: func(header string) (string, bool) {
			if m := weightHeader.FindStringSubmatch(header); m != nil {
				return m[1], true
			}
			return "", false
		},
		Help: "One column per sector, such as Weight Energy, for obligors that follow several factors. A row with no weights follows its Sector.",
	}

	portfolioColumns = []*schema.Column{Correlation, LGDSD, CCFSD, Coupon, RateType, Count, SectorWeights}
)
