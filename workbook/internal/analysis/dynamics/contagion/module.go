// Package contagion follows large pools in which each default raises the others' intensities.
package contagion

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics/internal/cases"
	"creditsheet/workbook/internal/schema"
)

var (
	start = &schema.Column{
		Name: "Start", Also: []string{"Initial intensity", "Intensity"}, Kind: schema.Rate, Range: schema.Between(0, 10), Required: true,
		Help: "Every name's default intensity today, per year. The results are real-world or risk-neutral as the intensities are.",
	}
	mean = &schema.Column{
		Name: "Mean", Also: []string{"Long-run intensity", "Level"}, Kind: schema.Rate, Range: start.Range, Required: true,
		Help: "The level to which an intensity reverts.",
	}
	speed = &schema.Column{
		Name: "Speed", Also: []string{"Mean reversion"}, Kind: schema.Number, Range: schema.Between(0, 50), Required: true,
		Help: "The speed of reversion, per year.",
	}
	volatility = &schema.Column{
		Name: "Volatility", Also: []string{"Sigma"}, Kind: schema.Number, Range: schema.Between(0, 5), Required: true,
		Help: "The volatility of a name's own intensity, which is multiplied by its square root.",
	}
	feedback = &schema.Column{
		Name: "Contagion", Also: []string{"Feedback"}, Kind: schema.Number, Range: schema.Between(0, 100), Default: "0",
		Help: "When 1% of the pool defaults, every intensity rises by 1% of this.",
	}
	loading = &schema.Column{
		Name: "Loading", Also: []string{"Factor loading"}, Kind: schema.Number, Range: schema.Between(-20, 20), Default: "0",
		Help: "The relative change in every intensity per unit change in the common factor. At 0 the defaulted fraction is certain.",
	}
	factorSpeed = &schema.Column{
		Name: "Factor speed", Kind: schema.Number, Range: speed.Range, Default: "2",
		Help: "The speed at which the common factor reverts to 0, where it starts.",
	}
	factorVolatility = &schema.Column{
		Name: "Factor volatility", Kind: schema.Number, Range: volatility.Range, Default: "0.5",
		Help: "The volatility of the common factor.",
	}
	paths = cases.NewPaths(1<<14, 1<<20)

	sheet = &schema.Sheet{
		Name: "Contagion", Also: []string{"Contagion pools"},
		Help:    "Large pools in which each default raises the default intensity of the survivors, one row per case.",
		Columns: []*schema.Column{cases.Name, start, mean, speed, volatility, feedback, loading, factorSpeed, factorVolatility, cases.Horizon, paths.Column},
	}
)

// Module is the family's part of the catalogue.
var Module = analysis.Module{
	Sheets:   []*schema.Sheet{sheet, typesSheet},
	Analyses: []*analysis.Analysis{{Keyword: "contagion", Title: "contagion pools", On: []*schema.Sheet{sheet}, Prepare: prepare}},
	Templates: []analysis.Workbook{{
		Name: "contagion", About: "Defaults in a large or a finite pool with feedback and a common factor.",
		Settings: settings, Text: analysis.Fixed("[Contagion]\n[Contagion types]"),
	}},
	Samples: []analysis.Workbook{{
		Name: "contagion", About: "One pool with and without default feedback and a common factor, and a small pool of two types.",
		Notes: "The parameters are made up.", Settings: settings, Text: analysis.Fixed(sample + finiteSample),
	}},
	References: references,
	Errata: []analysis.Erratum{{
		Source: "Salmon-Bélisle 2014, Static and dynamic modelling of credit default risk", Figure: "Section 3.3: the effect of contagion",
		Published: "little", Correct: "in our reference case, a Contagion of 4 takes the defaulted fraction from 17.9% to 37.7%",
		Why: "Its printed scheme weights the feedback by the survivors, not by their intensities, and it gives no parameters.",
	}},
}

var settings = []*schema.Column{analysis.ConfidenceLevels, analysis.Seed}

const sample = `
[Settings]
Confidence levels = 95%, 99%

[Contagion]
Name,Start,Mean,Speed,Volatility,Contagion,Loading,Factor speed,Factor volatility,Horizon,Paths
Feedback and factor,20%,20%,4,0.9,2,2,2,0.5,1,4096
Neither,20%,20%,4,0.9,0,0,,,1
Feedback,20%,20%,4,0.9,2,0,,,1
Strong feedback,20%,20%,4,0.9,4,0,,,1
`

const finiteSample = `Sixty names,20%,20%,4,0.9,2,2,2,0.5,1,1024

[Contagion types]
Name,Type,Count,Start,Mean,Contagion
Sixty names,Suppliers,40,10%,10%,3
Sixty names,Builders,20,40%,40%,0
`

func references() []analysis.Reference {
	exact := func(name string, want float64) analysis.Figure {
		return analysis.Figure{Table: resultsTable, Where: "Name=" + name, Column: "Mean", Want: want, Tolerance: 1e-8}
	}
	simulated := func(column string, want, tolerance float64) analysis.Figure {
		return analysis.Figure{Table: resultsTable, Where: "Name=Feedback and factor", Column: column, Want: want, Tolerance: tolerance, StdErrors: 3, ErrorColumn: column + " std error"}
	}
	return []analysis.Reference{{
		Name:   "Contagion: feedback and a common factor",
		Source: "The CIR bond formula, and independent recomputation by the moment system and the integral equation, with 200,000 paths where there is a factor",
		Input:  sample,
		Figures: []analysis.Figure{
			exact("Neither", 0.1787146004), exact("Feedback", 0.2525047940), exact("Strong feedback", 0.3770871589),
			simulated("Mean", 0.24137, 4e-5), simulated("SD", 0.0260, 5e-5), simulated("VaR", 0.314, 5e-4),
		},
	}, finiteReference()}
}
