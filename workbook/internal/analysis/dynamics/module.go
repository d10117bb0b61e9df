// Package dynamics has firm-value and pool models that evolve in time, a package below it for each.
package dynamics

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics/bubbles"
	"creditsheet/workbook/internal/analysis/dynamics/contagion"
	"creditsheet/workbook/internal/analysis/dynamics/jumps"
	"creditsheet/workbook/internal/analysis/dynamics/largepools"
	"creditsheet/workbook/internal/analysis/dynamics/static"
)

// Module is the subject's part of the catalogue.
var Module = join(jumps.Module, bubbles.Module, largepools.Module, static.Module, contagion.Module)

func join(parts ...analysis.Module) analysis.Module {
	all := analysis.Module{PDSources: firmPDSources}
	for _, m := range parts {
		all.Sheets = append(all.Sheets, m.Sheets...)
		all.Analyses = append(all.Analyses, m.Analyses...)
		all.Templates = append(all.Templates, m.Templates...)
		all.Samples = append(all.Samples, m.Samples...)
		all.Errata = append(all.Errata, m.Errata...)
	}
	all.References = func() (references []analysis.Reference) {
		for _, m := range parts {
			references = append(references, m.References()...)
		}
		return references
	}
	return all
}

// The sheets whose firms have a PD.
var (
	JumpSheet   = jumps.Sheet
	BubbleSheet = bubbles.Sheet
)

// PD gives a firm's probability of default at a horizon in years, from the Jump
// diffusion sheet or else from Bubbles. It is risk-neutral if the row has no Drift,
// and NaN if an error says why there is none. listed is false if neither has the name.
func PD(r *analysis.Run, name string, years float64) (pd float64, riskNeutral, listed bool) {
	pd, riskNeutral, listed = jumps.PD(r, name, years)
	if listed {
		return pd, riskNeutral, true
	}
	return bubbles.PD(r, name, years)
}
