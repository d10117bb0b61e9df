package portfolio

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
)

var (
	commonSettings    = []*schema.Column{analysis.Currency, analysis.ConfidenceLevels, analysis.Scenarios, analysis.Seed, analysis.PDSourceOrder, sheets.ColumnDefaults}
	defaultSettings   = slices.Concat(commonSettings, slices.DeleteFunc(slices.Clone(Settings), func(c *schema.Column) bool { return c == lossMode }))
	migrationSettings = slices.Concat([]*schema.Column{analysis.ValuationDate}, commonSettings, []*schema.Column{
		horizon, lossMode, copulaFamily, degreesOfFreedom, copulaSkew, claytonTheta, assetCorrelation, sectorCorrelation, lgdCorrelation, importanceSampling, compareCopulas, maturingLoans,
	})
)

const blankSectors = "[Sectors]\nSector,First sector,Second sector,Third sector\nFirst sector\nSecond sector\nThird sector\n"

var templates = []analysis.Workbook{
	{
		Name: "portfolio", About: "The loss distribution of a book: VaR, ES, contributions, model risk and stress scenarios.", Settings: defaultSettings,
		Text: analysis.Fixed("[Obligors]\nID,Obligor,Name,Sector,Rating,PD,LGD,EAD,Drawn,Undrawn,CCF,Maturity,Correlation,LGD SD,CCF SD,Defaulted,Group,Count\n" +
			blankSectors + "[Sector variances]\n[Stress]\n" + ratings.BlankMatrix),
	},
	{
		Name: "grouped-t", About: "The loss distribution of a book under a t copula with its own degrees of freedom for each sector, typed or fitted to returns.", Settings: groupedSettings,
		Text: analysis.Fixed("[Settings]\nCopula = grouped t\n[Obligors]\nID,Name,Sector,PD,LGD,EAD,Correlation\n[Sector tails]\n[Returns]"),
	},
	{
		Name: "migration", About: "The loss distribution of a book that is revalued in every rating, as in CreditMetrics.", Settings: migrationSettings,
		Text: analysis.Fixed("[Settings]\nLoss mode = migration\n[Obligors]\nID,Obligor,Name,Sector,Rating,LGD,EAD,Maturity,Coupon,Correlation,LGD SD,Rate type\n" +
			ratings.BlankMatrix + "[Forward curves]\nRating,1Y,2Y,3Y,4Y,5Y,7Y,10Y\n" + blankSectors + "[Stress]\n"),
	},
}

var samples = []analysis.Workbook{
	{
		Name: "portfolio", About: "VaR and ES of 300 loans under each model, with contributions and stress scenarios.", Settings: defaultSettings,
		Notes: "The book, the correlations and the scenarios are made up.", Text: portfolioSample,
	},
	{
		Name: "grouped-t", About: "A book whose sectors take their degrees of freedom from equity returns, against the Gaussian and t copulas.", Settings: groupedSettings,
		Notes: "The book and the returns are made up.", Text: groupedSample,
	},
	{
		Name: "migration", About: "Sixty bonds revalued in every rating.", Settings: migrationSettings,
		Notes: "The bonds are made up. " + creditMetricsCredit, Text: migrationSample,
	},
}

var sampleSectors = []string{"Industry", "Property", "Consumer", "Energy", "Services"}

func portfolioSample() string {
	grades := []struct {
		rating string
		pd     float64
	}{{"AA", 0.03}, {"A", 0.07}, {"A", 0.07}, {"BBB", 0.2}, {"BBB", 0.2}, {"BBB", 0.2}, {"BBB", 0.2}, {"BB", 0.9}, {"BB", 0.9}, {"BB", 0.9}, {"B", 3.8}, {"CCC", 16}}
	var text strings.Builder
	text.WriteString("[Settings]\nColumn defaults = Asset class = corporate; Approach = A-IRB\nCurrency = EUR\nScenarios = 50000\nCompare copulas = t\nDegrees of freedom = 10\n[Obligors]\nID,Obligor,Sector,Rating,PD,LGD,EAD,Maturity\n")
	rng := rand.New(rand.NewPCG(3, 1))
	for loan, obligor := 1, 1; loan <= 300; obligor++ {
		sector := sampleSectors[rng.IntN(len(sampleSectors))]
		g := grades[rng.IntN(len(grades))]
		for more := true; more && loan <= 300; more, loan = rng.IntN(4) == 0, loan+1 {
			thousands := math.Round(1500 * math.Exp(0.9*rng.NormFloat64()) / math.Pow(g.pd, 0.2))
			fmt.Fprintf(&text, "L%03d,Borrower %03d,%s,%s,%g%%,%d%%,%.0f000,%d\n", loan, obligor, sector, g.rating, g.pd, 25+5*rng.IntN(7), thousands, 1+rng.IntN(5))
		}
	}
	return text.String() + `
[Sectors]
Sector,Industry,Property,Consumer,Energy,Services
Industry,1,0.6,0.7,0.55,0.75
Property,0.6,1,0.6,0.35,0.65
Consumer,0.7,0.6,1,0.4,0.75
Energy,0.55,0.35,0.4,1,0.45
Services,0.75,0.65,0.75,0.45,1

[Sector variances]
Sector,Variance
Industry,1.5
Property,2.5
Consumer,1.2
Energy,2
Services,1

[Stress]
Scenario,Sector,Rating,PD multiplier,Notches,LGD add-on,Factor shock
Recession,,,,,5%,1.5
Property slump,Property,,3,,15%,
Property slump,Consumer,,1.5,,,
Downgrade of BBB,,BBB,,3,,
`
}

func migrationSample() string {
	var text strings.Builder
	text.WriteString("[Settings]\nColumn defaults = Asset class = corporate; Approach = A-IRB\nCurrency = USD\nLoss mode = migration\nAsset correlation = 30%\nSector correlation = 60%\nScenarios = 50000\n[Obligors]\nID,Sector,Rating,LGD,LGD SD,EAD,Maturity,Coupon\n")
	rng := rand.New(rand.NewPCG(5, 1))
	bonds := []string{"AAA,5%", "AA,5%", "AA,5.25%", "A,5.25%", "A,5.5%", "A,5.5%", "BBB,5.75%", "BBB,6%", "BBB,6%", "BB,7.25%", "BB,7.5%", "B,9%"}
	for i := 1; i <= 60; i++ {
		rating, coupon, _ := strings.Cut(bonds[rng.IntN(len(bonds))], ",")
		fmt.Fprintf(&text, "Bond %02d,%s,%s,50%%,25%%,%d,%d,%s\n", i, sampleSectors[rng.IntN(len(sampleSectors))], rating, 500_000*(2+rng.IntN(9)), 2+rng.IntN(4), coupon)
	}
	return text.String() + CreditMetricsMarket + "[Stress]\nScenario,Notches,Factor shock\nThree notches down,3,\nRecession,,1.5\n"
}

const creditMetricsCredit = "The transition matrix (S&P, 1996) and the forward curves are those of Gupton, Finger and Bhatia, CreditMetrics: Technical Document (J.P. Morgan, 1997), as publicly transcribed."

// CreditMetricsMarket is published Transition matrix and Forward curves sheets.
const CreditMetricsMarket = `
[Transition matrix]
From,AAA,AA,A,BBB,BB,B,CCC,D
AAA,90.81,8.33,0.68,0.06,0.12,0,0,0
AA,0.70,90.65,7.79,0.64,0.06,0.14,0.02,0
A,0.09,2.27,91.05,5.52,0.74,0.26,0.01,0.06
BBB,0.02,0.33,5.95,86.93,5.30,1.17,0.12,0.18
BB,0.03,0.14,0.67,7.73,80.53,8.84,1.00,1.06
B,0,0.11,0.24,0.43,6.48,83.46,4.07,5.20
CCC,0.22,0,0.22,1.30,2.38,11.24,64.86,19.79

[Forward curves]
Rating,1Y,2Y,3Y,4Y
AAA,3.60%,4.17%,4.73%,5.12%
AA,3.65%,4.22%,4.78%,5.17%
A,3.72%,4.32%,4.93%,5.32%
BBB,4.10%,4.67%,5.25%,5.63%
BB,5.55%,6.02%,6.78%,7.27%
B,6.05%,7.02%,8.03%,8.52%
CCC,15.05%,15.02%,14.03%,13.52%
`
