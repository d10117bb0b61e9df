package portfolio

import (
	"slices"
	"strings"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/report"
)

// These note, for verify, what the versions before 1.1.0 got wrong on the book at hand.

func earlierVersions(did string) string { return "Versions before 1.1.0 " + did + "." }

// corrected notes a mistake that bears on every figure of the portfolio models.
func (in *input) corrected(did string) {
	in.Corrected(report.Correction{What: earlierVersions(did), Portfolio: true})
}

// correctedStress notes a mistake that bears on the stress scenarios alone.
func (in *input) correctedStress(did string) {
	in.Corrected(report.Correction{
		What: earlierVersions(did), Tables: []string{stressTable},
		Only: func(row, _ string) bool { return row != baseCase },
	})
}

func (in *input) correctedMigrationEL() {
	in.Corrected(report.Correction{
		What: earlierVersions("gave each facility an EL of 0 in migration mode"), Portfolio: true,
		Only: func(row, column string) bool { return strings.HasPrefix(column, "EL") && row != baseCase },
	})
}

func (in *input) correctedLinkedASRF() {
	in.Corrected(report.Correction{
		What: earlierVersions("integrated an LGD or a drawdown that follows the factor on other nodes, which moves the last digits of ASRF, and took the EL of the mixtures from the simulation"), Portfolio: true,
		Only: func(row, _ string) bool {
			return slices.ContainsFunc([]string{"ASRF", "mixture"}, func(model string) bool { return strings.Contains(row, model) })
		},
	})
}

// correctedSampling notes the books whose tail the earlier importance sampling missed, so that its standard errors were too small.
func (w *work) correctedSampling() {
	const (
		earlierShifts = 12 // the factors from which the earlier search started
		rare          = 5  // the tail's probability over a PD
	)
	note := func(did string) {
		w.Corrected(report.Correction{
			What: earlierVersions(did + ", so that simulated figures could lie many standard errors off"), Portfolio: true,
			Only: func(row, column string) bool {
				isAnalytic := strings.HasPrefix(row, "ASRF") || strings.HasPrefix(row, "Exact")
				return column != "EAD" && (!isAnalytic || column == "ES against simulation")
			},
		})
	}
	if w.result.Shifts > earlierShifts {
		note("aimed importance sampling at twelve sectors at most")
	}
	tail := 1 - w.levels[len(w.levels)-1]
	isRare := func(f portfolio.Facility) bool { return f.PD > 0 && f.PD < tail/rare }
	if w.migration != nil && w.result.Tilted && slices.ContainsFunc(w.model.Facilities, isRare) {
		note("did not aim importance sampling at rare defaults in migration mode")
	}
}
