package largepools

import (
	"creditsheet/calc/pool"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/schema"
)

const maxYears = 30

var (
	volatility = &schema.Column{
		Name: "Volatility", Also: []string{"Asset volatility", "Sigma"}, Kind: schema.Rate, Range: schema.Between(0.01, 2), Required: true,
		Help: "The volatility of every firm's assets.",
	}
	correlation = &schema.Column{
		Name: "Correlation", Also: []string{"Asset correlation", "Rho"}, Kind: schema.Rate, Range: schema.Between(0, pool.MaxCorrelation), Required: true,
		Help: "The asset correlation between any two firms, not the factor loading.",
	}
	rate = &schema.Column{
		Name: "Rate", Also: []string{"Risk-free rate", "Interest rate"}, Kind: schema.Rate, Range: schema.Between(-0.2, 0.5),
		Help: "The flat risk-free rate, at which assets grow and payments are discounted. If blank, the curve's zero rate to the longest Maturity.",
	}
	recovery = &schema.Column{
		Name: "Recovery", Also: []string{"Recovery rate"}, Complement: []string{"LGD"}, Kind: schema.Rate, Range: schema.Fraction.ExceptMax(),
		Help: "The recovery rate of every firm. If blank, the average of the Pool's names, or else 40%.",
	}
	maturity = &schema.Column{
		Name: "Maturity", Also: []string{"Maturities", "Horizon", "Tenor"}, Kind: schema.Time, List: true, Range: schema.Between(pool.Quarter, maxYears), Default: "5",
		Help: "The maturity of the tranches, or several, in whole quarters.",
	}
	distances = &schema.Column{
		Name: "Distances", Also: []string{"Distance", "Distances to default", "Distance to default"}, Kind: schema.Number, List: true, Range: schema.Between(0, 100).ExceptMin(),
		Help: "The firms' distances to default, each for an equal share of the pool: the log of assets over barrier, divided by Volatility. If blank, the Pool gives them.",
	}
	distanceSD = &schema.Column{
		Name: "Distance SD", Kind: schema.Number, Range: schema.Between(0, 5), Default: "0",
		Help: "Spreads each of the Distances into a normal distribution with this standard deviation.",
	}
	poolName = &schema.Column{
		Name: "Pool", Also: []string{"Index", "Reference"},
		Help: "The pool on the sheets Pool and Tranche quotes. Its names' CDS quotes, or else its index quote, imply the distances. If blank, the Name.",
	}
	points = &schema.Column{
		Name: "Points", Also: []string{"Attachment points", "Tranches"}, Kind: schema.Rate, List: true, Range: schema.Fraction, Default: "0, 3%, 6%, 9%, 12%, 22%, 100%",
		Help: "The ascending losses that part the tranches.",
	}
	names = &schema.Column{
		Name: "Names", Also: []string{"Number of names", "Pool size"}, Kind: schema.Count, Range: schema.Between(1, 1_000_000),
		Help: "Also prices a finite pool of this many equal names. If blank, as many as the Pool has, or none.",
	}
	calibrate = &schema.Column{
		Name: "Calibrate", Also: []string{"Fit"}, Kind: schema.Flag,
		Help: "Yes also fits Volatility and Correlation to the pool's Tranche quotes. If blank, yes where it has at least two.",
	}
	paths = cases.NewPaths(1<<14, 1<<18)

	sheet = &schema.Sheet{
		Name: "Large pools", Also: []string{"Large pool", "Structural pools"},
		Help:    "Pools of very many firms that default when their assets fall to a barrier, one row per case. They give risk-neutral losses and tranche quotes.",
		Columns: []*schema.Column{cases.Name, volatility, correlation, rate, recovery, maturity, distances, distanceSD, poolName, points, names, calibrate, paths.Column},
	}
)
