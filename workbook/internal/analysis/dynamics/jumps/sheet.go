package jumps

import (
	"creditsheet/calc/jump"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/schema"
)

var (
	assets = &schema.Column{
		Name: "Assets", Also: []string{"Asset value", "Firm value"}, Kind: schema.Amount, Range: schema.Positive, Required: true,
		Help: "The market value of the firm's assets.",
	}
	debt = &schema.Column{
		Name: "Debt", Also: []string{"Face value", "Liabilities"}, Kind: schema.Amount, Range: schema.Positive, Required: true,
		Help: "The face value of its debt, taken as one zero-coupon bond due at the horizon.",
	}
	defaultPoint = &schema.Column{
		Name: "Default point", Also: []string{"Default barrier"}, Kind: schema.Amount, Range: schema.Positive,
		Help: "The firm defaults if its assets end below this. If blank, the Debt.",
	}
	drift = &schema.Column{
		Name: "Drift", Also: []string{"Asset drift", "Expected return"}, Kind: schema.Rate, Range: schema.Between(-1, 1),
		Help: "The real-world growth rate of the assets. If blank, the Rate: the PD is then risk-neutral, and never feeds regulatory capital.",
	}

	variance = &schema.Column{
		Name: "Variance", Also: []string{"Initial variance", "Variance start"}, Kind: schema.Number, Range: schema.Between(0, 4),
		Help: "Today's variance of the assets: 0.04 for a volatility of 20%. If blank, it is unknown (a stationary start), or 0.04 if Variance mean is blank too.",
	}
	varianceMean = &schema.Column{
		Name: "Variance mean", Also: []string{"Long-run variance"}, Kind: schema.Number, Range: variance.Range,
		Help: "The level to which the variance reverts between jumps. If blank, the Variance.",
	}
	varianceSpeed = &schema.Column{
		Name: "Variance speed", Kind: schema.Number, Range: schema.Between(0, 100).ExceptMin(), Default: "1",
		Help: "The variance's speed of reversion, per year.",
	}
	varianceVolatility = &schema.Column{
		Name: "Variance volatility", Also: []string{"Volatility of variance", "Vol of vol"}, Kind: schema.Number, Range: schema.Between(0, 5), Default: "0",
		Help: "The volatility of the variance, which is multiplied by its square root.",
	}
	varianceCorrelation = &schema.Column{
		Name: "Variance correlation", Kind: schema.Rate, Range: schema.Between(-1, 1), Default: "0",
		Help: "The correlation between shocks to the assets and to their variance.",
	}
	stationary = &schema.Column{
		Name: "Stationary start", Also: []string{"Stationary"}, Kind: schema.Flag,
		Help: "Yes draws today's variance from its long-run distribution, jumps included. If blank, yes when there is a Variance mean and no Variance.",
	}

	jumpRate = &schema.Column{
		Name: "Jump rate", Also: []string{"Jump intensity"}, Kind: schema.Number, Range: schema.Between(0, 100), Default: "0",
		Help: "Jumps per year. Each moves the assets and raises their variance.",
	}
	jumpMean = &schema.Column{
		Name: "Jump mean", Kind: schema.Rate, Range: schema.Between(-3, 1), Default: "0",
		Help: "The mean jump in the log of the assets, before the part that Jump slope adds.",
	}
	jumpVolatility = &schema.Column{
		Name: "Jump volatility", Also: []string{"Jump SD"}, Kind: schema.Rate, Range: schema.Between(0, 2), Default: "0",
		Help: "The standard deviation of the jump in the log of the assets, given that in the variance.",
	}
	varianceJump = &schema.Column{
		Name: "Variance jump", Kind: schema.Number, Range: variance.Range, Default: "0",
		Help: "The mean of the exponential jump in the variance.",
	}
	jumpSlope = &schema.Column{
		Name: "Jump slope", Kind: schema.Number, Range: schema.Between(-100, 100), Default: "0",
		Help: "The jump in the log of the assets per unit of the jump in the variance. Times Variance jump, it must be below 1.",
	}

	rate = &schema.Column{
		Name: "Rate", Also: []string{"Short rate", "Risk-free rate", "Interest rate"}, Kind: schema.Rate, Range: schema.Between(-0.2, 0.5),
		Help: "Today's short rate. If blank, the risk-free curve's zero rate to the horizon.",
	}
	rateMean = &schema.Column{
		Name: "Rate mean", Also: []string{"Long-run rate"}, Kind: schema.Rate, Range: rate.Range,
		Help: "The level to which the short rate reverts between jumps. If blank, the Rate.",
	}
	rateSpeed = &schema.Column{
		Name: "Rate speed", Kind: schema.Number, Range: varianceSpeed.Range, Default: "0.5",
		Help: "The short rate's speed of reversion, per year.",
	}
	rateVolatility = &schema.Column{
		Name: "Rate volatility", Kind: schema.Number, Range: schema.Between(0, 2), Default: "0",
		Help: "The volatility of the short rate, which is multiplied by its square root.",
	}
	rateJumpRate = &schema.Column{
		Name: "Rate jump rate", Also: []string{"Rate jump intensity"}, Kind: schema.Number, Range: jumpRate.Range, Default: "0",
		Help: "Jumps in the short rate per year.",
	}
	rateJump = &schema.Column{
		Name: "Rate jump", Kind: schema.Rate, Range: schema.Between(0, 0.5), Default: "0",
		Help: "The mean of the exponential jump in the short rate.",
	}

	maturities = &schema.Column{
		Name: "Maturities", Kind: schema.Time, List: true, Range: cases.Horizon.Range, Default: "1W, 1M, 3M, 6M, 1, 2, 3, 4, 5, 7, 10, 15, 20, 30",
		Help: "The points of the term structure. The Horizon is added.",
	}
	fitted = &schema.Column{
		Name: "Fit", Also: []string{"Calibrate", "Fitted parameters"}, Kind: schema.Choice, List: true, Choices: fitChoices(),
		Help: "The parameters to fit to the firm's CDS quotes. All results then use the fitted values. If blank, none.",
	}
	quotedName = &schema.Column{
		Name: "CDS name", Also: []string{"Reference entity"},
		Help: "The name on the CDS quotes sheet to fit to. If blank, the Name.",
	}
	simulate = &schema.Column{
		Name: "Simulate", Also: []string{"Simulation"}, Kind: schema.Flag, Default: "no",
		Help: "Yes confirms the results by an independent simulation.",
	}
	paths = cases.NewPaths(100_000, 100_000_000)
	steps = &schema.Column{
		Name: "Steps", Also: []string{"Time steps"}, Kind: schema.Count, Range: schema.Between(1, 100_000),
		Help: "The simulation's time steps to the horizon. If blank, 50 a year, or more if reversion is fast.",
	}

	// Sheet holds the firms.
	Sheet = &schema.Sheet{
		Name: "Jump diffusion", Also: []string{"Jump diffusions", "SVCJ", "SVCJ-SIJ"},
		Help: "Firms whose assets have stochastic variance and jumps, one row per case. What is left blank is switched off, down to Merton's model.",
		Columns: []*schema.Column{
			cases.Firm, assets, debt, defaultPoint, cases.Horizon, drift,
			variance, varianceMean, varianceSpeed, varianceVolatility, varianceCorrelation, stationary,
			jumpRate, jumpMean, jumpVolatility, varianceJump, jumpSlope,
			rate, rateMean, rateSpeed, rateVolatility, rateJumpRate, rateJump,
			maturities, fitted, quotedName, simulate, paths.Column, steps,
		},
	}
)

// fittable lists the columns that Fit can name.
var fittable = []struct {
	column    *schema.Column
	parameter jump.Parameter
}{
	{assets, jump.Assets}, {variance, jump.VarianceStart}, {varianceMean, jump.VarianceMean}, {varianceSpeed, jump.VarianceSpeed},
	{varianceVolatility, jump.VarianceVolatility}, {varianceCorrelation, jump.VarianceCorrelation},
	{jumpRate, jump.JumpRate}, {jumpMean, jump.JumpMean}, {jumpVolatility, jump.JumpVolatility}, {varianceJump, jump.JumpVariance}, {jumpSlope, jump.JumpSlope},
}

func fitChoices() (choices []schema.Option) {
	for _, f := range fittable {
		choices = append(choices, schema.Option{Name: f.column.Name, Also: f.column.Also})
	}
	return choices
}
