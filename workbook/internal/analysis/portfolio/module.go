// Package portfolio gives the book's loss distribution.
package portfolio

import (
	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

const keyword = "portfolio"

// Module is the subject's part of the catalogue.
var Module = analysis.Module{
	Sheets:   []*schema.Sheet{sectorsSheet, variancesSheet, tailsSheet, forwardSheet, stressSheet},
	Settings: Settings,
	Wakers: []sheets.Waker{
		{Columns: book.RepaymentColumns, Settings: []*schema.Column{horizon, lossMode, maturingLoans}},
		{Columns: []*schema.Column{book.RateType}, Settings: []*schema.Column{lossMode}},
	},
	Analyses: []*analysis.Analysis{
		{Keyword: keyword, Title: "portfolio loss distribution", On: []*schema.Sheet{book.Sheet}, Prepare: prepare},
		{
			Keyword: capital.Keyword, Title: "ASRF risk measures", On: []*schema.Sheet{book.Sheet}, Prepare: prepareASRF,
			When: func(r *analysis.Run) bool { return !r.Wants(keyword) },
		},
	},
	Templates:  templates,
	Samples:    samples,
	References: func() []analysis.Reference { return append(references(), tailReferences()...) },
	Errata:     errata,
}

// Settings are those of the portfolio models.
var Settings = []*schema.Column{
	horizon, lossMode, copulaFamily, degreesOfFreedom, copulaSkew, claytonTheta, assetCorrelation, sectorCorrelation,
	lgdCorrelation, lgdDistribution, drawdownCorrelation, importanceSampling, compareCopulas, lossUnit, timeLimit,
	maturingLoans, defaultTogether, pdFloor, everyName,
}

// families stand in the order of their values in package portfolio. The skewed t, which has none, comes last.
var families = []schema.Option{
	{Name: "Gaussian", Also: []string{"normal", "Gauss"}}, {Name: "t", Also: []string{"Student t", "Student", "Student's t", "t copula"}}, {Name: "Clayton"},
	{Name: "grouped t", Also: []string{"grouped", "grouped Student t", "grouped t copula"}},
	{Name: skewedT, Also: []string{"skew t", "skewed Student t", "skewed t copula"}},
}

const migrationMode = "migration"

var (
	horizon = &schema.Column{
		Name: "Horizon", Also: []string{"Risk horizon", "Time horizon"}, Kind: schema.Time, Range: schema.Between(0, maxHorizon).ExceptMin(), Default: "1",
		Help: "The period of the portfolio's loss. One of more than a year gives the loss by year too.",
	}
	lossMode = &schema.Column{
		Name: "Loss mode", Also: []string{"Mode"}, Kind: schema.Choice, Default: "default",
		Choices: []schema.Option{{Name: "default", Also: []string{"default mode", "default only"}}, {Name: migrationMode, Also: []string{"migration mode", "mark to market", "MTM", "CreditMetrics"}}},
		Help:    "Default counts defaults only. Migration revalues each facility in every rating, and needs Transition matrix and Forward curves.",
	}
	copulaFamily = &schema.Column{
		Name: "Copula", Kind: schema.Choice, Choices: families, Default: "Gaussian",
		Help: "How the portfolio's defaults depend on each other. The t copula needs Degrees of freedom, skewed t also Skew, grouped t a Sector tails sheet, and Clayton needs Clayton theta.",
	}
	degreesOfFreedom = &schema.Column{
		Name: "Degrees of freedom", Also: []string{"DoF", "DF", "Nu"}, Kind: schema.Number, Range: schema.Between(1, 1e6),
		Help: "Of the portfolio's t copula. The fewer, the more defaults cluster; 4 to 30 is usual.",
	}
	claytonTheta = &schema.Column{
		Name: "Clayton theta", Also: []string{"Theta"}, Kind: schema.Number, Range: schema.Between(1e-6, portfolio.MaxTheta),
		Help: "Of the portfolio's Clayton copula, which takes the place of correlations and sectors. Default data suggest 0.02 to 0.1.",
	}
	assetCorrelation = &schema.Column{
		Name: "Asset correlation", Also: []string{"Correlation", "Rho"}, Kind: schema.Rate, Range: schema.Fraction,
		Help: "For obligors with no Correlation of their own; never a loading. If blank, the Basel formula gives it.",
	}
	sectorCorrelation = &schema.Column{
		Name: "Sector correlation", Also: []string{"Factor correlation", "Inter-sector correlation"}, Kind: schema.Rate, Range: schema.Fraction, Default: "100%",
		Help: "Between the factors of any two sectors, when there is no Sectors sheet. 100% is a single factor.",
	}
	lgdCorrelation = &schema.Column{
		Name: "LGD correlation", Also: []string{"Recovery correlation"}, Kind: schema.Rate, Range: schema.Fraction, Default: "0",
		Help: "The factor's share of the variance behind a random LGD. Above 0, LGD worsens in bad years. It needs the column LGD SD.",
	}
	lgdDistribution = &schema.Column{
		Name: "LGD distribution", Kind: schema.Choice, Choices: schema.Options("beta", "normal"), Default: "beta",
		Help: "The distribution of a random LGD. A normal one is cut off at 0 and 100%, which moves its mean.",
	}
	drawdownCorrelation = &schema.Column{
		Name: "Drawdown correlation", Also: []string{"CCF correlation"}, Kind: schema.Rate, Range: schema.Fraction, Default: "0",
		Help: "The factor's share of the variance behind a random drawdown. Above 0, more is drawn in bad years. It needs the column CCF SD.",
	}
	importanceSampling = &schema.Column{
		Name: "Importance sampling", Kind: schema.Flag, Default: "yes",
		Help: "Draws bad years more often and weights them down, which makes VaR and ES far more precise.",
	}
	maturingLoans = &schema.Column{
		Name: "Maturing loans", Also: []string{"Run-off", "Balance sheet"}, Kind: schema.Choice,
		Choices: []schema.Option{{Name: runsOff, Also: []string{"runs off", "not renewed"}}, {Name: renews, Also: []string{"renewal", "renewed", "roll over", "constant", "static"}}},
		Help:    "Whether what is repaid before the Horizon runs off, or is replaced by a like loan. If blank, loans renew up to a Horizon of one year, and run off over a longer one.",
	}
	defaultTogether = &schema.Column{
		Name: "Default together", Kind: schema.Choice, List: true, Default: "Obligor, Name, Group", Choices: schema.Options(book.Obligor.Name, book.Name.Name, book.Group.Name),
		Help: "The columns whose facilities default together in VaR and ES. Obligor always holds, and Name only where Obligor is blank.",
	}
	pdFloor = &schema.Column{
		Name: "Portfolio PD floor", Kind: schema.Rate, Range: schema.Between(0, 0.1),
		Help: "The least one-year PD in VaR and ES. If blank there is none, and ratings with a PD of 0 are a warning.",
	}
	everyName = &schema.Column{
		Name: "Simulate every name", Kind: schema.Flag, Default: "no",
		Help: "Yes draws each obligor by itself. Otherwise the small obligors of a large book are drawn as one sum, which is far quicker.",
	}
	compareCopulas = &schema.Column{
		Name: "Compare copulas", Also: []string{"Other copulas"}, Kind: schema.Choice, List: true, Choices: families,
		Help: "Further copulas to simulate for the Model risk table. If blank, none.",
	}
	lossUnit = &schema.Column{
		Name: "Loss unit", Kind: schema.Amount, Range: schema.Positive,
		Help: "The step of the exact and CreditRisk+ distributions. If blank, it is chosen to fit.",
	}
	timeLimit = &schema.Column{
		Name: "Analytic time limit", Kind: schema.Number, Range: schema.Between(0, 3600).ExceptMin(), Default: "1",
		Help: "The estimated seconds of computing beyond which the exact distribution is skipped. CreditRisk+, and either with a Loss unit, may take ten times that.",
	}
)

const maxHorizon = 30
