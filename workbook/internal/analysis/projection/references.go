package projection

import (
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/impairment"
)

func references() []analysis.Reference {
	const settings = `[Settings]
Analyses = projection
Valuation date = 2026-12-31
Cycle correlation = 5%
CET1 capital = 450000
Other RWA = 300000
Pre-provision profit = 30000
Tax rate = 25%
Minimum CET1 ratio = 8%
`
	const lastYear = "Scenario=Down; Year=3"
	return []analysis.Reference{{
		Name: "Projection of the CET1 ratio, and reverse stress", Source: impairment.OwnFigures, Input: settings + impairment.ReferenceBook,
		Figures: []analysis.Figure{
			analysis.Expect("Projection", "Scenario=Down; Year=0", "CET1 ratio", 0.142027442645, 1e-10),
			analysis.Expect("Projection", "Scenario=Down; Year=1", "Impairment charge", 72542.0751992, 1e-4),
			analysis.Expect("Projection", "Scenario=Base; Year=2", "Tier 1 deduction", 5773.10191431, 1e-4),
			analysis.Expect("Projection", lastYear, "Stage 2", 511816.975935, 1e-4),
			analysis.Expect("Projection", lastYear, "RWA", 2505858.82306, 1e-3),
			analysis.Expect("Projection", lastYear, "CET1 ratio", 0.127737828761, 1e-10),
			analysis.Expect("Reverse stress", "Scenario=Down", "Multiple", 2.20617675781, 2e-4),
		},
	}}
}
