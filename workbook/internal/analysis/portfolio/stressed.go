package portfolio

import (
	"math"
	"slices"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/report"
)

// notched gives a PD after Notches, which may exceed 1. A PD that is not the grade's own moves in proportion to it.
func notched(pd, from, to float64) float64 {
	switch {
	case from == to:
		return pd
	case from > 0:
		return pd / from * to
	}
	return pd + to
}

// movedPD gives a one-year PD after Notches and the multiplier, which may exceed 1.
func (s *stress) movedPD(facility int, c change, pd float64) float64 {
	if s.book.Facilities[facility].Terms.Defaulted {
		return pd
	}
	if c.notches != 0 {
		from, to := s.ladder.move(facility, c.notches)
		pd = notched(pd, from.oneYear, to.oneYear)
	}
	return pd * c.multiplier
}

// horizonPD gives a facility's PD over the horizon after Notches and the multiplier. The multiplier works on
// the one-year PD, and scales the hazard rate of every year alike. capped says that a PD would have passed 100%.
func (s *stress) horizonPD(facility int, c change) (pd float64, capped bool) {
	pd = s.whole[facility].PD
	if s.horizon == 1 || s.book.Facilities[facility].Terms.Defaulted {
		pd = s.movedPD(facility, c, pd)
		return min(pd, 1), pd > 1
	}
	oneYear := s.oneYear[facility]
	if c.notches != 0 {
		from, to := s.ladder.move(facility, c.notches)
		// Over several years it is the hazard that moves in proportion, so that the PD stays below 100%.
		pd = -math.Expm1(-notched(hazard(pd), hazard(from.horizon), hazard(to.horizon)))
		oneYear = min(notched(oneYear, from.oneYear, to.oneYear), 1)
	}
	if c.multiplier == 1 {
		return pd, false
	}
	growth := c.multiplier
	if oneYear > 0 {
		growth = hazard(oneYear*c.multiplier) / hazard(oneYear)
	}
	if oneYear*c.multiplier >= 1 {
		return 1, oneYear*c.multiplier > 1
	}
	return -math.Expm1(-growth * hazard(pd)), false
}

// hazard is the cumulative hazard of a PD. It is finite, so that it can be scaled.
func hazard(pd float64) float64 {
	const certain = 700
	return min(-math.Log1p(-min(pd, 1)), certain)
}

// slicePD gives a slice its part of its facility's stressed PD over the horizon.
func (s *stress) slicePD(part slice, pd, guarantorMultiplier float64) float64 {
	if part.years < s.horizon && pd < 1 {
		share := part.years / s.horizon
		if base := s.whole[part.facility].PD; base > 0 {
			share = hazard(s.pdTo(part.facility, part.years)) / hazard(base)
		}
		pd = -math.Expm1(-share * hazard(pd))
	}
	if part.isGuaranteed() {
		part.guarantorPD = min(part.guarantorPD*guarantorMultiplier, 1)
	}
	return min(pd, part.guarantorPDTo(part.years))
}

func stressedLGD(c change, lgd float64) float64 { return min(max(lgd+c.addOn, 0), 1) }

// facilities gives the model's under a scenario. m is nil in default mode.
func (s *stress) facilities(sc scenario, m *migration) []portfolio.Facility {
	all := slices.Clone(s.model.Facilities)
	guarantorMultiplier := sc.guarantorMultiplier()
	var capped []int
	for k := range all {
		f := &all[k]
		part := s.slice(k)
		f.EarlierPDs = nil
		c := s.changeOf(sc, part.facility)
		if c == noChange && !part.isGuaranteed() {
			continue
		}
		pd, isCapped := s.horizonPD(part.facility, c)
		pd = s.slicePD(part, pd, guarantorMultiplier)
		lgd := stressedLGD(c, f.LGD)
		if isCapped || lgd != f.LGD+c.addOn {
			capped = append(capped, part.facility)
		}
		s.setLGD(f, lgd)
		f.PD = s.shocked(f.Obligor, c.shock, pd)
		f.Downturn = c.shock
		if m != nil {
			m.set(k, f, s.stressedRow(m, k, c, pd))
		}
	}
	if len(capped) > 0 {
		sc.rules[0].row.Notef(stressScenario, "In the scenario %s a PD or an LGD would leave the range from 0 to 100%%, and stops at its end. Facilities affected: %d.", sc.name, len(slices.Compact(capped)))
	}
	return all
}

func (s *stress) stressedRow(m *migration, k int, c change, pd float64) []float64 {
	part := s.slice(k)
	state := m.positions[k].state
	if c.notches != 0 && !part.isGuaranteed() && state < len(m.Scale) {
		if from, to := s.ladder.move(part.facility, c.notches); from != to {
			state = to.state
		}
	}
	row := m.row(state, pd)
	if c.shock == 0 {
		return row
	}
	shocked := make([]float64, len(row))
	above := 1.0
	for state := range row {
		below := 0.0
		if state+1 < len(row) {
			below = min(s.shocked(s.model.Facilities[k].Obligor, c.shock, tailSum(row, state+1)), above)
		}
		shocked[state] = above - below
		above = below
	}
	return shocked
}

// stressPage simulates each scenario on the random numbers of the base case.
func (w *work) stressPage() (report.Page, error) {
	s := w.stress
	top := len(w.levels) - 1
	rows := []stressOutcome{{name: baseCase, el: w.result.Expected, rwa: report.Blank, Tail: w.result.Tails[top]}}
	if w.capital != nil {
		rows[0].rwa = w.capital.Totals.RWA
	}
	for _, sc := range s.scenarios {
		result, err := w.result.Stressed(w.Context, s.facilities(sc, w.migration), w.Progress("Stress: "+sc.name))
		if err != nil {
			return report.Page{}, err
		}
		if result.Shifts > w.result.Shifts {
			w.correctedStress("aimed the importance sampling of a stress scenario at the tail of the base case")
		}
		if w.result.Doubt == "" {
			w.warnOfDoubt(" in the scenario "+sc.name, result)
		}
		row := stressOutcome{name: sc.name, el: result.Expected, rwa: report.Blank, Tail: result.Tails[top]}
		if w.capital != nil {
			row.rwa = w.capital.StressedRWA(func(i int, pd, lgd float64) (float64, float64) {
				c := s.changeOf(sc, i)
				return s.shocked(s.whole[i].Obligor, c.shock, min(s.movedPD(i, c, pd), 1)), stressedLGD(c, lgd)
			})
		}
		rows = append(rows, row)
	}
	w.briefOnStress(rows[0], rows[1:])
	t := report.NewTable(stressTable,
		"The book under each scenario, "+w.basis()+". VaR and ES are at "+w.topLevel()+", and RWA is before the output floor.",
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
	notes := []string{"EL is exact. Correlations in VaR and ES stay as in the base case. Supervisory LGDs, slots and standardised weights are not stressed in RWA."}
	if w.migration != nil {
		notes = append(notes, "Losses are measured against the expected value of the base case, whose EL is therefore 0.")
	}
	return report.Page{Tables: []report.Table{t}, Charts: []report.Chart{chart}, Notes: notes}, nil
}
