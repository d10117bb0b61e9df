package defaults

import (
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema/issue"
)

// PooledYear is one year of the Default history, over all grades.
type PooledYear struct {
	Year  int
	Rate  float64
	Place issue.Place // of the year's first row
}

// Pooled gives each year's default rate, in order of time: all defaults over all obligors, where half a default stands
// for none, or the mean rate if some cohort's size is not known. A total row stands for its year.
func Pooled(r *analysis.Run) (years []PooledYear, ok bool) {
	h, ok := observed.Get(r)
	if !ok {
		return nil, false
	}
	grades := make(map[int][]observation)
	totals := make(map[int][]observation)
	for _, s := range h.grades {
		for _, o := range s.years {
			if s.total {
				totals[o.year] = []observation{o}
			} else {
				grades[o.year] = append(grades[o.year], o)
			}
		}
	}
	for _, year := range h.years {
		cohorts := grades[year]
		if total, has := totals[year]; has {
			cohorts = total
		}
		years = append(years, PooledYear{Year: year, Rate: pooledRate(cohorts), Place: cohorts[0].row.Place(yearColumn)})
	}
	return years, true
}

func pooledRate(cohorts []observation) float64 {
	var defaults, obligors, rates float64
	for _, o := range cohorts {
		defaults += o.rate * float64(o.Obligors)
		obligors += float64(o.Obligors)
		rates += o.rate
	}
	switch {
	case slices.ContainsFunc(cohorts, func(o observation) bool { return o.Obligors == 0 }):
		return rates / float64(len(cohorts))
	case defaults == 0:
		return 0.5 / obligors
	}
	return defaults / obligors
}
