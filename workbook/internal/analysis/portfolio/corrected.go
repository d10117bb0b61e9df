package portfolio

import (
	"slices"
	"strings"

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
