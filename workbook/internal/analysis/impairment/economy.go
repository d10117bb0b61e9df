package impairment

import (
	"math"
	"slices"

	"creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// Economy is the bank's view of the future: Macro scenarios, the cycle that is fitted to the
// Default history, the PD curves that name a scenario, and the settings of the cycle.
type Economy struct {
	impairment.Economy
	Profits [][]float64 // by scenario and year; NaN where the sheet gives none

	curves map[curveKey]map[string]impairment.YearlyPDs // then by the scenario's name
	cycle  cycle
}

const (
	historyName = "History"
	longRunName = "Long run"

	maxScenarios = 100
)

// scenarioRows is one scenario's rows, in order of year.
type scenarioRows = sheets.Group

func readEconomy(r *analysis.Run) (e *Economy, ok bool) {
	e = &Economy{curves: make(map[curveKey]map[string]impairment.YearlyPDs)}
	t := r.Table(ScenariosSheet)
	if t == nil {
		return e, true
	}
	if !t.OK() {
		return e, false
	}
	scenarios, history := groupScenarios(t)
	if len(scenarios) > maxScenarios {
		t.Errorf(scenarioName, "There are %d scenarios, and at most %d are allowed. Keep those that you weigh or project.", len(scenarios), maxScenarios)
		return e, false
	}
	checkYears(r, scenarios)
	e.cycle, ok = fitCycle(r, t, scenarios, history)
	e.Correlation = e.cycle.correlation
	e.ReversionYears = r.Settings.Number(reversionYears)
	for _, rows := range scenarios {
		e.Scenarios = append(e.Scenarios, impairment.Scenario{Name: rows.Name, Weight: weightOf(rows), Years: e.cycle.yearsOf(r, rows)})
		e.Profits = append(e.Profits, spelling.Each(rows.Rows, func(row sheets.Row) float64 { return row.Number(scenarioProfit) }))
	}
	e.rescaleWeights(r, t, scenarios)
	return e, ok && t.OK()
}

func groupScenarios(t *sheets.Table) (scenarios []scenarioRows, history []sheets.Row) {
	for _, g := range t.Groups(scenarioName) {
		slices.SortStableFunc(g.Rows, func(a, b sheets.Row) int { return a.Int(scenarioYear) - b.Int(scenarioYear) })
		for k, row := range g.Rows[1:] {
			if row.Int(scenarioYear) == g.Rows[k].Int(scenarioYear) {
				row.Errorf(scenarioYear, "%s has the Year %d in %s too. Keep one of the two rows.", g.Name, row.Int(scenarioYear), g.Rows[k].Place(scenarioYear).Cell())
			}
		}
		if spelling.NameKey(g.Name) == spelling.NameKey(historyName) {
			history = g.Rows
		} else {
			scenarios = append(scenarios, g)
		}
	}
	return scenarios, history
}

// checkYears wants consecutive years, from one first year that suits the valuation date.
func checkYears(r *analysis.Run, scenarios []scenarioRows) {
	if len(scenarios) == 0 {
		return
	}
	first := scenarios[0].Rows[0]
	start := first.Int(scenarioYear)
	for _, s := range scenarios {
		if own := s.Rows[0].Int(scenarioYear); own != start {
			s.Rows[0].Errorf(scenarioYear, "%s starts in year %d, and %s in year %d. Start every scenario with the twelve months from the Valuation date.", s.Name, own, scenarios[0].Name, start)
		}
		for k, row := range s.Rows[1:] {
			if before := s.Rows[k].Int(scenarioYear); row.Int(scenarioYear) > before+1 {
				row.Errorf(scenarioYear, "%s has no row for year %d. Add it, as a scenario's years must follow one another.", s.Name, before+1)
			}
		}
		if len(s.Rows) > impairment.MaxYears {
			s.Rows[impairment.MaxYears].Errorf(scenarioYear, "%s has more than %d years. Delete the later ones.", s.Name, impairment.MaxYears)
		}
	}
	const firstCalendarYear = 1900
	if start < firstCalendarYear || !r.Settings.Has(analysis.ValuationDate) {
		return
	}
	if today := r.ValuationDate().Year(); start != today && start != today+1 {
		first.Warnf(scenarioYear, "The scenarios start in %d, which is taken for the twelve months from the Valuation date in %d. Bring them up to date, or name past rows History.", start, today)
	}
}

func weightOf(s scenarioRows) float64 {
	i := slices.IndexFunc(s.Rows, func(row sheets.Row) bool { return row.Has(scenarioWeight) })
	if i < 0 {
		return 0
	}
	weight := s.Rows[i].Number(scenarioWeight)
	for _, row := range s.Rows[i:] {
		if row.NumberOr(scenarioWeight, weight) != weight {
			row.Errorf(scenarioWeight, "%s has another Weight in %s. A scenario has one weight for all its years: keep one.", s.Name, s.Rows[i].Place(scenarioWeight).Cell())
		}
	}
	return weight
}

// rescaleWeights makes weights that add up to 100% within 0.1 points add up exactly.
func (e *Economy) rescaleWeights(r *analysis.Run, t *sheets.Table, scenarios []scenarioRows) {
	const tolerance = 0.001 + 1e-12
	total := 0.0
	for _, s := range e.Scenarios {
		total += s.Weight
	}
	switch {
	case total == 0:
		r.Log.Notef(t.Header(scenarioWeight), "No scenario has a Weight, so ECL is that of the long run.")
		return
	case math.Abs(total-1) > tolerance:
		r.Log.Errorf(firstWeight(scenarios), "The weights of the scenarios add up to %s, not 100%%. Correct them. Each scenario's Weight counts once, on whichever of its rows it stands.", report.Level(total))
	}
	for i := range e.Scenarios {
		e.Scenarios[i].Weight /= total
	}
}

func firstWeight(scenarios []scenarioRows) issue.Place {
	for _, s := range scenarios {
		for _, row := range s.Rows {
			if row.Has(scenarioWeight) {
				return row.Place(scenarioWeight)
			}
		}
	}
	return issue.Place{}
}

// weighted lists the indexes of the scenarios that have a weight, or else the index that stands for the long run.
func (e *Economy) weighted() (indexes []int) {
	for i, s := range e.Scenarios {
		if s.Weight > 0 {
			indexes = append(indexes, i)
		}
	}
	if indexes == nil {
		return []int{len(e.Scenarios)}
	}
	return indexes
}

// scenario gives the scenario that has an index, or the long run for the index after the last.
func (e *Economy) scenario(i int) impairment.Scenario {
	switch {
	case i < len(e.Scenarios):
		return e.Scenarios[i]
	case e.weighted()[0] == i:
		return impairment.Scenario{Name: longRunName, Weight: 1}
	}
	return impairment.Scenario{Name: longRunName}
}

// find gives the index of the scenario that has a name, or -1.
func (e *Economy) find(name string) int {
	return slices.IndexFunc(e.Scenarios, func(s impairment.Scenario) bool { return spelling.NameKey(s.Name) == spelling.NameKey(name) })
}

// HasCurvesFor reports whether some row of PD curves names a scenario.
func (e *Economy) HasCurvesFor(scenario string) bool {
	for _, byScenario := range e.curves {
		if _, has := byScenario[scenario]; has {
			return true
		}
	}
	return false
}
