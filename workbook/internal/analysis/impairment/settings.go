package impairment

import "creditsheet/workbook/internal/schema"

// Choices of the settings.
const (
	ifrs9   = "IFRS 9"
	cecl    = "CECL"
	fromECL = "ECL"
)

var stepsPerYear = map[string]int{"monthly": 12, "quarterly": 4, "annual": 1}

// The settings of the method.
var (
	standard = &schema.Column{
		Name: "Impairment standard", Also: []string{"ECL standard"}, Kind: schema.Choice, Default: ifrs9,
		Choices: []schema.Option{{Name: ifrs9}, {Name: cecl, Also: []string{"ASC 326", "US GAAP"}}},
		Help:    "The standard for expected credit loss (ECL). Giving it turns ECL on. Under CECL every facility takes its lifetime ECL.",
	}
	discounting = &schema.Column{Name: "Discount ECL", Kind: schema.Flag, Help: "Whether losses are discounted at the EIR. If blank: yes, but no under CECL."}
	stepLength  = &schema.Column{
		Name: "ECL step", Kind: schema.Choice, Default: "monthly",
		Choices: []schema.Option{{Name: "monthly"}, {Name: "quarterly"}, {Name: "annual", Also: []string{"yearly", "annually"}}},
		Help:    "The steps into which a facility's life is cut.",
	}
	stage2Days = &schema.Column{
		Name: "Stage 2 days", Kind: schema.Count, Range: schema.NonNegative, Default: "30", Help: "More Days past due than this put a facility in stage 2.",
	}
	stage3Days = &schema.Column{
		Name: "Stage 3 days", Kind: schema.Count, Range: schema.NonNegative, Default: "90", Help: "More Days past due than this put a facility in stage 3.",
	}
	stage2Ratio = &schema.Column{
		Name: "Stage 2 PD ratio", Kind: schema.Number, Range: schema.AtLeast(1), Default: "3",
		Help: "A PD that has reached this multiple of the one expected at origination puts a facility in stage 2.",
	}
	stage2Increase = &schema.Column{
		Name: "Stage 2 PD increase", Kind: schema.Rate, Range: schema.Fraction, Default: "0",
		Help: "The PD must also have risen by this much, so that a rise from 0.01% to 0.03% need not count.",
	}
	lowRiskPD = &schema.Column{
		Name: "Low risk PD", Kind: schema.Rate, Range: schema.Fraction,
		Help: "A facility whose one-year PD is at most this stays in stage 1, however far its PD has risen. If blank, none does.",
	}
	saleDiscount = &schema.Column{
		Name: "Sale discount", Also: []string{"Forced sale discount"}, Kind: schema.Rate, Range: schema.Fraction, Default: "25%",
		Help: "What collateral other than financial loses in a forced sale, costs included. For facilities with an Unsecured LGD. The default is only our assumption.",
	}
	yearsToSell = &schema.Column{
		Name: "Years to sell", Kind: schema.Number, Range: schema.Between(0, 30), Default: "1",
		Help: "The years from default to the sale of that collateral. The default is only our assumption.",
	}
	provisionsSource = &schema.Column{
		Name: "Provisions source", Kind: schema.Choice, Choices: schema.Options("given", fromECL), Default: "given",
		Help: "ECL makes each facility's allowance its specific provision in capital and the returns, in place of the column Provisions.",
	}
)

// The settings of the economy.
var (
	cycleCorrelation = &schema.Column{
		Name: "Cycle correlation", Kind: schema.Rate, Range: schema.Fraction.ExceptMax(),
		Help: "How strongly PDs follow a scenario's Factor. If blank, it is fitted to the Default history. Basel's correlations are far too high for this.",
	}
	explainedShare = &schema.Column{
		Name: "Explained share", Kind: schema.Rate, Range: schema.Fraction,
		Help: "The share of the cycle's variance that a scenario's Factor settles. If blank: 100% for a given Factor, and R-squared for a fitted one.",
	}
	reversionYears = &schema.Column{
		Name: "Reversion years", Kind: schema.Number, Range: schema.Between(0, 30), Default: "2",
		Help: "The years in which a scenario fades into the long run, after its last row.",
	}
)

// Settings are all the settings of expected credit loss. Any one of them turns it on.
var Settings = []*schema.Column{
	standard, discounting, stepLength, stage2Days, stage3Days, stage2Ratio, stage2Increase, lowRiskPD,
	cycleCorrelation, explainedShare, reversionYears, saleDiscount, yearsToSell, provisionsSource,
}
