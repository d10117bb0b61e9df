package book

import (
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
)

// LGDOfPart gives the LGD of a part of a facility's EAD that has all of its collateral. An LGD of the facility's own stays as it is.
func (b *Book) LGDOfPart(r *analysis.Run, f *Facility, amount float64) float64 {
	isCollateral := func(item capital.Protection) bool { return item.Kind != capital.UnfundedProtection }
	if amount <= 0 || !f.Source.Blank(LGD) || !slices.ContainsFunc(f.Protection, isCollateral) {
		return f.LGD
	}
	return b.supervisor(r).ProtectedLGD(&f.Terms, f.Protection, amount)
}

// PerformingGrades gives the performing grades of the PD scale, with their one-year PDs.
func PerformingGrades(r *analysis.Run) (grades []string, pds []float64) {
	scale := r.PeekTable(PDScale)
	if scale == nil {
		return nil, nil
	}
	for _, row := range scale.Rows() {
		if row.Number(PD) < 1 {
			grades = append(grades, row.Text(gradeKey))
			pds = append(pds, row.Number(PD))
		}
	}
	return grades, pds
}
