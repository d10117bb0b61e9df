package bubbles

import (
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/schema"
)

// The defaults are the base case of Jacobs (2016).
var (
	elasticity = &schema.Column{
		Name: "Elasticity", Also: []string{"Theta", "CEV exponent"}, Kind: schema.Number, Range: schema.Between(0, 5), Required: true,
		Help: "The power to which the asset value is raised in its volatility. 1 is lognormal; above 1 the asset has a price bubble.",
	}
	assets = &schema.Column{
		Name: "Assets", Also: []string{"Asset value"}, Kind: schema.Amount, Range: schema.Positive, Default: "1",
		Help: "Today's asset value. Volatility and LGD level depend on its unit, so it is simplest to keep it at 1.",
	}
	debt = &schema.Column{
		Name: "Debt", Also: []string{"Default point"}, Kind: schema.Amount, Range: schema.Positive, Default: "0.8",
		Help: "The firm defaults if its assets end below this.",
	}
	drift = &schema.Column{
		Name: "Drift", Also: []string{"Asset drift"}, Kind: schema.Rate, Range: schema.Between(-1, 1), Default: "5%",
		Help: "The real-world growth rate of the assets. If blank, obligors take a risk-neutral PD at the Rate, which never feeds regulatory capital.",
	}
	volatility = &schema.Column{
		Name: "Volatility", Also: []string{"Asset volatility", "Sigma"}, Kind: schema.Rate, Range: schema.Positive, Default: "10%",
		Help: "The scale of the assets' volatility. The volatility of their return is Volatility × Assets ^ (Elasticity − 1).",
	}
	rate = &schema.Column{
		Name: "Rate", Also: []string{"Risk-free rate", "Interest rate"}, Kind: schema.Rate, Range: schema.Between(-0.2, 0.5), Default: "5%",
		Help: "The risk-free rate, which bears on the size of the bubble, and on a risk-neutral PD for obligors.",
	}
	lgd = &schema.Column{
		Name: "LGD", Also: []string{"Initial LGD", "LGD start"}, Kind: schema.Rate, Range: schema.Fraction, Default: "40%",
		Help: "Today's loss given default.",
	}
	lgdSpeed = &schema.Column{
		Name: "LGD speed", Kind: schema.Number, Range: schema.Between(0, 50), Default: "0.8",
		Help: "The LGD's speed of reversion, per year.",
	}
	lgdLevel = &schema.Column{
		Name: "LGD level", Kind: schema.Rate, Range: schema.Between(0, 5), Default: "40%",
		Help: "The LGD reverts to this figure times the asset value.",
	}
	lgdVolatility = &schema.Column{
		Name: "LGD volatility", Kind: schema.Rate, Range: schema.Between(0, 3), Default: "40%",
		Help: "The scale of the LGD's volatility.",
	}
	lgdExponent = &schema.Column{
		Name: "LGD exponent", Kind: schema.Number, Range: schema.Fraction, Default: "0.5",
		Help: "The power to which the LGD is raised in its volatility. The text of Jacobs (2016) has 0.25, but its figures need 0.5.",
	}
	lgdCap = &schema.Column{
		Name: "LGD cap", Kind: schema.Rate, Range: schema.Between(0, 5).ExceptMin(),
		Help: "The most that can be lost, such as 100%. If blank there is no cap, and the LGD can pass 100%.",
	}
	sweep = &schema.Column{
		Name: "Sweep", Also: []string{"Elasticities"}, Kind: schema.Number, List: true, Range: elasticity.Range,
		Help: "Elasticities at which to repeat the case. Today's volatility of the asset's return is held the same. If blank, none.",
	}
	shocks = &schema.Column{
		Name: "Shocks", Also: []string{"Sensitivities"}, Kind: schema.Flag, Default: "no",
		Help: "Yes repeats the case with Volatility, Drift, LGD volatility, LGD speed and Debt moved up and down, one at a time.",
	}
	paths = cases.NewPaths(100_000, 5_000_000)
	steps = &schema.Column{
		Name: "Steps", Also: []string{"Time steps"}, Kind: schema.Count, Range: schema.Between(1, 100_000),
		Help: "Time steps to the horizon. If blank, 250 a year, in whole holding periods.",
	}
	holding = &schema.Column{
		Name: "Holding steps", Kind: schema.Count, Range: steps.Range, Default: "5",
		Help: "Time steps in a holding period of EHPCL. Five make a week.",
	}

	// Sheet holds the firms.
	Sheet = &schema.Sheet{
		Name: "Bubbles", Also: []string{"Bubble", "Asset bubbles", "CEV"},
		Help: "Firms whose asset value may have a price bubble and whose LGD is random, one row per case.",
		Columns: []*schema.Column{
			cases.Firm, elasticity, assets, debt, drift, volatility, cases.Horizon, rate,
			lgd, lgdSpeed, lgdLevel, lgdVolatility, lgdExponent, lgdCap, sweep, shocks, paths.Column, steps, holding,
		},
	}
)
