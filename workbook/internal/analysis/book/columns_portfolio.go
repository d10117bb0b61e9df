package book

import (
	"regexp"

	"creditsheet/workbook/internal/schema"
)

var weightHeader = regexp.MustCompile(`(?i)^weight(?:[\s_:.-]+(?:(?:on|in)\s+)?)(.+)$`)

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
		Help: "The fixed rate paid once a year on the EAD, for migration mode. If blank, none is paid.",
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

	portfolioColumns = []*schema.Column{Correlation, LGDSD, CCFSD, Coupon, SectorWeights}
)
