package portfolio

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/analysis/ratings"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/report"
)

// ladder is the grades along which Notches moves a facility, best first.
type ladder struct {
	steps            []int     // by facility; negative if it has no grade, and past the last if it is in default
	oneYear, horizon []float64 // the grades' PDs
}

// newLadder takes the grades of the transition matrix. With none it takes the
// book's ratings, in the order of their mean PDs.
func (s *stress) newLadder() *ladder {
	l := &ladder{}
	if g, ok := ratings.Grades.Get(s.Run); ok && len(g.Scale) > 0 {
		over, ok := g.Over(s.Run, s.horizon)
		for k := 0; ok && k < len(g.Scale); k++ {
			l.oneYear, l.horizon = append(l.oneYear, g.Matrix.PD(k)), append(l.horizon, over.PD(k))
		}
		l.steps = g.State
		return l
	}
	oneYear, _ := s.pdsOver(1) // any error is in the log, and stops the run
	sums := make([]struct{ count, oneYear, horizon float64 }, len(s.ratings.labels))
	var order []int32
	for i, k := range s.ratings.parts {
		if label := s.ratings.labels[k]; label != "" && !grade.IsWithdrawn(label) && !s.book.Facilities[i].Terms.Defaulted {
			if sums[k].count++; sums[k].count == 1 {
				order = append(order, k)
			}
			sums[k].oneYear += oneYear[i]
			sums[k].horizon += s.pds.Values[i]
		}
	}
	slices.SortFunc(order, func(a, b int32) int {
		return cmp.Or(cmp.Compare(sums[a].oneYear/sums[a].count, sums[b].oneYear/sums[b].count), cmp.Compare(a, b))
	})
	for _, k := range order {
		l.oneYear, l.horizon = append(l.oneYear, sums[k].oneYear/sums[k].count), append(l.horizon, sums[k].horizon/sums[k].count)
	}
	for i, k := range s.ratings.parts {
		if l.steps = append(l.steps, slices.Index(order, k)); s.book.Facilities[i].Terms.Defaulted {
			l.steps[i] = len(order)
		}
	}
	s.Record("Grades for Notches", "the book's ratings, in the order of their mean PDs", "no Transition matrix")
	return l
}

// move gives the grade of a facility before and after a change. They are equal if it does not move.
func (l *ladder) move(facility int, c change) (from, to int) {
	if from = l.steps[facility]; from < 0 || from >= len(l.oneYear) {
		return from, from
	}
	return from, min(max(from+c.notches, 0), len(l.oneYear)-1)
}

// movedPD gives a PD after Notches and the multiplier, which may exceed 1. A PD
// that is not the grade's own moves in proportion to it.
func (s *stress) movedPD(facility int, c change, pd float64, oneYear bool) float64 {
	if s.book.Facilities[facility].Terms.Defaulted {
		return pd
	}
	if c.notches != 0 {
		grades := s.ladder.horizon
		if oneYear {
			grades = s.ladder.oneYear
		}
		switch from, to := s.ladder.move(facility, c); {
		case from == to:
		case grades[from] > 0:
			pd = pd / grades[from] * grades[to]
		default:
			pd += grades[to]
		}
	}
	return pd * c.multiplier
}

// shocked gives a probability of default or downgrade once the factor's mean has moved.
func (s *stress) shocked(facility int, c change, p float64) float64 {
	if c.shock == 0 || !(p > 0 && p < 1) {
		return p
	}
	rho := s.model.Obligors[s.model.Facilities[facility].Obligor].Correlation
	return distuv.UnitNormal.CDF(distuv.UnitNormal.Quantile(p) + math.Sqrt(rho)*c.shock)
}

func stressedLGD(c change, lgd float64) float64 { return min(max(lgd+c.addOn, 0), 1) }

// facilities gives the book under a scenario. m is nil in default mode.
func (s *stress) facilities(sc scenario, m *migration) []portfolio.Facility {
	all, capped := slices.Clone(s.model.Facilities), 0
	for i := range all {
		f, c := &all[i], s.changeOf(sc, i)
		if f.EarlierPDs = nil; c == noChange {
			continue
		}
		pd, lgd := s.movedPD(i, c, f.PD, false), stressedLGD(c, f.LGD)
		if pd > 1 || lgd != f.LGD+c.addOn {
			pd, capped = min(pd, 1), capped+1
		}
		if !s.model.Severity.NormalLGD && !portfolio.FitsBeta(lgd, f.LGDSD) {
			// It keeps its share of the most that the mean allows.
			f.LGDSD *= math.Sqrt(lgd * (1 - lgd) / (f.LGD * (1 - f.LGD)))
		}
		f.PD, f.LGD, f.Downturn = s.shocked(i, c, pd), lgd, c.shock
		if m != nil {
			m.set(i, f, s.stressedRow(m, i, c, pd))
		}
	}
	if capped > 0 {
		sc.rules[0].row.Notef(stressScenario, "In the scenario %s a PD or an LGD would leave the range from 0 to 100%%, and stops at its end. Facilities affected: %d.", sc.name, capped)
	}
	return all
}

func (s *stress) stressedRow(m *migration, facility int, c change, pd float64) []float64 {
	state := m.State[facility]
	if c.notches != 0 {
		_, state = s.ladder.move(facility, c)
	}
	row := m.row(state, pd)
	if c.shock == 0 {
		return row
	}
	shocked, above := make([]float64, len(row)), 1.0
	for k := range row {
		below := 0.0
		if k+1 < len(row) {
			below = min(s.shocked(facility, c, tailSum(row, k+1)), above)
		}
		shocked[k], above = above-below, below
	}
	return shocked
}

// stressPage simulates each scenario on the random numbers of the base case.
func (w *work) stressPage() (report.Page, error) {
	type outcome struct {
		name string
		el   portfolio.Estimate
		rwa  float64
		portfolio.Tail
	}
	s, top := w.stress, len(w.levels)-1
	rows := []outcome{{baseCase, w.result.Expected, report.Blank, w.result.Tails[top]}}
	if w.capital != nil {
		rows[0].rwa = w.capital.Totals.RWA
	}
	for _, sc := range s.scenarios {
		result, err := w.result.Stressed(w.Context, s.facilities(sc, w.migration), w.Progress("Stress: "+sc.name))
		if err != nil {
			return report.Page{}, err
		}
		row := outcome{sc.name, result.Expected, report.Blank, result.Tails[top]}
		if w.capital != nil {
			row.rwa = w.capital.StressedRWA(func(i int, pd, lgd float64) (float64, float64) {
				c := s.changeOf(sc, i)
				return s.shocked(i, c, min(s.movedPD(i, c, pd, true), 1)), stressedLGD(c, lgd)
			})
		}
		rows = append(rows, row)
	}
	t := report.NewTable("Stress results",
		"The book under each scenario, on the same random numbers as the base case, "+w.basis()+". VaR and ES are at "+w.topLevel()+", and RWA is before the output floor.",
		len(rows), report.Text("Scenario", func(i int) string { return rows[i].name }))
	t.Columns = slices.Concat(t.Columns,
		w.expectedColumns(func(i int) portfolio.Estimate { return rows[i].el }),
		[]report.Column{report.Money("RWA", func(i int) float64 { return rows[i].rwa })},
		estimated("VaR", "VaR std error", func(i int) portfolio.Estimate { return rows[i].VaR }),
		estimated("ES", "ES std error", func(i int) portfolio.Estimate { return rows[i].ES }))
	chart := report.Chart{
		Title: "Losses under stress", Kind: report.Bars, X: report.Axis{Title: "Scenario"}, Y: w.lossAxis(),
		Series: []report.Series{{Name: "EL"}, {Name: "VaR " + w.topLevel()}, {Name: "ES " + w.topLevel()}},
	}
	for _, row := range rows[:min(len(rows), mostBars)] {
		addBars(&chart, row.name, row.el.Value, row.VaR.Value, row.ES.Value)
	}
	notes := []string{"EL is exact unless LGD or drawdown follows the factor. Correlations in VaR and ES stay as in the base case. Supervisory LGDs, slots and standardised weights are not stressed in RWA."}
	if w.migration != nil {
		notes = append(notes, "Losses are measured against the expected value of the base case, whose EL is therefore 0.")
	}
	return report.Page{Tables: []report.Table{t}, Charts: []report.Chart{chart}, Notes: notes}, nil
}
