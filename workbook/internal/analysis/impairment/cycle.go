package impairment

import (
	"math"
	"slices"

	"creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/estimation/defaults"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// cycle is what turns the rows of Macro scenarios into factors and PDs.
type cycle struct {
	correlation float64 // 0 if no row has a factor

	years   []defaults.PooledYear // nil unless the cycle was fitted
	factors []float64             // of those years
	fitted  float64               // the correlation that they imply

	variables []sheets.Member
	model     *impairment.MacroModel // nil unless a factor is fitted to the variables
}

func fitCycle(r *analysis.Run, t *sheets.Table, scenarios []scenarioRows, history []sheets.Row) (c cycle, ok bool) {
	errorsBefore := r.Log.Errors()
	var rows []sheets.Row
	for _, s := range scenarios {
		rows = append(rows, s.Rows...)
	}
	c.variables = slices.DeleteFunc(slices.Clone(t.Members(macroVariables)), func(m sheets.Member) bool {
		return !slices.ContainsFunc(slices.Concat(rows, history), func(row sheets.Row) bool { return row.Has(m.Column) })
	})
	toFit := slices.IndexFunc(rows, c.needsFit)
	given := slices.IndexFunc(rows, func(row sheets.Row) bool { return row.Has(scenarioFactor) })
	needsModel := toFit >= 0 && history != nil
	needsCorrelation := given >= 0 && !r.Settings.Given(cycleCorrelation)

	switch {
	case r.Has(defaults.Sheet):
		if !c.fitHistory(r, needsModel || needsCorrelation) {
			return c, false
		}
	case needsModel:
		rows[toFit].Errorf(scenarioFactor, "The Factor is blank, and there is no Default history sheet to fit it to the macro variables. Add that sheet for the years named History, or enter each Factor.")
	case needsCorrelation:
		at := rows[given].Place(scenarioFactor)
		r.Log.Errorf(at, "A Factor needs a Cycle correlation, which says how strongly PDs follow it. Add that setting, or a Default history sheet from which it is fitted. Basel's correlations are far too high for this.")
		r.Log.Ask(issue.AboutSetting(at, "How strongly do your PDs follow the cycle? Type the Cycle correlation, such as 3%.", cycleCorrelation.Name, nil, ""))
	}
	if c.years != nil && history != nil && len(c.variables) > 0 {
		c.fitModel(r, history, needsModel)
	}
	if toFit >= 0 && history == nil {
		rows[toFit].Warnf(scenarioFactor, "The Factor is blank, and no rows named History give the past values of %s, so this year is taken as long run. Add those rows and a Default history, or enter each Factor.", c.variableNames())
	}
	if given >= 0 || needsModel {
		c.correlation = r.Settings.NumberOr(cycleCorrelation, c.fitted)
	}
	if c.correlation > 0 && !r.Settings.Given(cycleCorrelation) {
		r.Record("Cycle correlation, fitted", report.InPercent.Of(c.correlation).String(), defaults.Sheet.Name)
	}
	return c, r.Log.Errors() == errorsBefore
}

func (c *cycle) variableNames() string {
	return spelling.SomeWords(spelling.Each(c.variables, func(m sheets.Member) string { return m.Label }))
}

// needsFit reports whether a row has macro variables in place of a factor.
func (c *cycle) needsFit(row sheets.Row) bool {
	return row.Blank(scenarioFactor) && slices.ContainsFunc(c.variables, func(m sheets.Member) bool { return row.Has(m.Column) })
}

// fitHistory fits the cycle to the Default history. A history that allows no fit is an error only if the fit is needed.
func (c *cycle) fitHistory(r *analysis.Run, needed bool) (ok bool) {
	years, ok := defaults.Pooled(r)
	if !ok {
		return !needed
	}
	var err error
	c.fitted, c.factors, err = impairment.FitCycle(spelling.Each(years, func(y defaults.PooledYear) float64 { return y.Rate }))
	if err == nil {
		c.years = years
	}
	if err == nil || !needed {
		return true
	}
	if i := slices.IndexFunc(years, func(y defaults.PooledYear) bool { return y.Rate == 0 || y.Rate == 1 }); i >= 0 {
		r.Log.Errorf(years[i].Place, "The default rate of %d is %s, which no factor of the cycle gives. Enter that year's Obligors and Defaults, or leave it out.", years[i].Year, report.Level(years[i].Rate))
	} else {
		r.Log.Errorf(years[0].Place, "The cycle cannot be fitted, as %v. Add years, or give the setting Cycle correlation and each Factor.", err)
	}
	return false
}

// fitModel regresses the factors of the past on the variables of the rows named History.
func (c *cycle) fitModel(r *analysis.Run, history []sheets.Row, needed bool) {
	var factors []float64
	var variables [][]float64
	for _, row := range history {
		year := row.Int(scenarioYear)
		y := slices.IndexFunc(c.years, func(y defaults.PooledYear) bool { return y.Year == year })
		switch {
		case y < 0:
			row.Notef(scenarioYear, "The Default history has no year %d, so this row is left out of the fit.", year)
			continue
		case row.Has(scenarioFactor):
			row.Warnf(scenarioFactor, "The Factor of a past year comes from the Default history, so this one is not used. Clear the cell.")
		}
		factors = append(factors, c.factors[y])
		variables = append(variables, c.valuesOf(row, needed))
	}
	model, err := impairment.FitMacroModel(factors, variables)
	switch {
	case err == nil:
		c.model = &model
	case needed && !slices.ContainsFunc(history, func(row sheets.Row) bool { return !row.OK() }):
		history[0].Errorf(scenarioName, "The Factor cannot be fitted to a constant and %s over %s of History, as %v. Add years that the Default history has too, or take a variable out.",
			c.variableNames(), spelling.Counted(len(factors), "year"), err)
	}
	const weakFit = 0.25
	if err == nil && needed && model.RSquared < weakFit {
		r.Log.Warnf(history[0].Place(scenarioName), "The macro variables explain only %.0f%% of the cycle, so the scenarios differ little from the long run. Try other variables, or enter each Factor.", 100*model.RSquared)
	}
}

// valuesOf gives a row's macro variables. A blank is NaN, and an error if the values are needed.
func (c *cycle) valuesOf(row sheets.Row, needed bool) []float64 {
	return spelling.Each(c.variables, func(m sheets.Member) float64 {
		if needed && row.Blank(m.Column) {
			row.Errorf(m.Column, "%s is blank, and the fit of the Factor needs every macro variable. Enter it, or delete the column.", m.Label)
		}
		return row.Number(m.Column)
	})
}

func (c *cycle) yearsOf(r *analysis.Run, s scenarioRows) []impairment.Year {
	years := make([]impairment.Year, len(s.Rows))
	index := 1.0
	for y, row := range s.Rows {
		index = row.NumberOr(scenarioIndex, index)
		years[y].Index = index
		switch {
		case row.Has(scenarioFactor):
			years[y].Factor = row.Number(scenarioFactor)
			years[y].Explained = r.Settings.NumberOr(explainedShare, 1)
		case c.model != nil && c.needsFit(row):
			years[y].Factor = c.model.Factor(c.valuesOf(row, true))
			years[y].Explained = r.Settings.NumberOr(explainedShare, c.model.RSquared)
			if !scenarioFactor.Range.Contains(years[y].Factor) && !math.IsNaN(years[y].Factor) {
				row.Errorf(c.variables[0].Column, "These variables give a Factor of %.3g, far beyond any year on record. Check that they are in the same units as those of History.", years[y].Factor)
			}
		}
	}
	return years
}
