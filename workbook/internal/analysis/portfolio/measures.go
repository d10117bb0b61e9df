package portfolio

import (
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/report"
)

const (
	measuresTable = "Risk measures"
	mostBars      = 12
)

func (in *input) measuresPage(models []modelRisk, notes []string) report.Page {
	type row struct {
		model, measure         string
		level, value, stdError float64
	}
	var rows []row
	for _, m := range models {
		add := func(measure string, level float64, e portfolio.Estimate) {
			rows = append(rows, row{model: m.name, measure: measure, level: level, value: e.Value, stdError: m.stdError(e)})
		}
		add("EL", report.Blank, m.EL)
		if !m.tailsOnly {
			add("SD", report.Blank, m.SD)
		}
		for _, t := range m.Tails {
			add("VaR", t.Level, t.VaR)
			add("ES", t.Level, t.ES)
			add("Economic capital", t.Level, t.Capital)
		}
	}
	return report.Page{Notes: notes, Tables: []report.Table{report.NewTable(measuresTable,
		"The book's loss "+in.basis()+", under each model. VaR and ES are not net of EL; economic capital is VaR less EL.", len(rows),
		report.Text("Model", func(i int) string { return rows[i].model }),
		report.Text("Measure", func(i int) string { return rows[i].measure }),
		report.Percent("Level", func(i int) float64 { return rows[i].level }),
		report.Money("Value", func(i int) float64 { return rows[i].value }),
		report.Money("Std error", func(i int) float64 { return rows[i].stdError }))}}
}

// method says how the book was simulated.
func (w *work) method() []string {
	sampling := "without importance sampling"
	switch {
	case w.result.Tilted:
		sampling = "with importance sampling that shifts the factors and tilts the defaults"
	case w.result.Shifts > 0:
		sampling = "with importance sampling that shifts the factors"
	}
	notes := []string{fmt.Sprintf("Simulation: %s; %s scenarios, %s. EL is exact. A simulated figure lies within two standard errors of the model's true one about 19 times in 20.",
		w.describe(w.model.Copula), report.InCounts.Of(float64(w.options.Scenarios)), sampling)}
	if w.migration != nil {
		notes = append(notes, "In migration mode the simulated loss is the book's expected value at the horizon less its value there, so its EL is 0. The EL of the contributions is the value with no change of rating, less the expected value.")
	}
	if w.result.Granular > 0 {
		notes = append(notes, fmt.Sprintf("%d obligors are too small to bear on the tail singly, and are drawn as one sum given the factors. The setting %s draws each by itself.", w.result.Granular, everyName.Name))
	}
	return append(notes, "The sheet Model risk says what the other models assume.")
}

func (w *work) headlines(m modelRisk) {
	section := "Portfolio loss, ASRF"
	top := m.Tails[len(m.Tails)-1]
	if m.simulated {
		section = "Portfolio loss, simulated"
	}
	if w.pds.RiskNeutral {
		section += ", with risk-neutral PDs"
	}
	if w.horizon != 1 {
		section += fmt.Sprintf(", over %.4g years", w.horizon)
	}
	add := func(label string, e portfolio.Estimate) {
		w.SimulatedHeadline(section, label, report.InMoney.Of(e.Value), report.InMoney.Of(m.stdError(e)))
	}
	if w.migration != nil {
		var mean, el float64
		for k := range w.migration.positions {
			mean += w.migration.positions[k].mean
			el += w.migration.expectedLoss(k, &w.model.Facilities[k])
		}
		w.Headline(section, "Expected value at the horizon", report.InMoney.Of(mean))
		w.Headline(section, "Expected loss from changes of rating", report.InMoney.Of(el))
	} else {
		add("Expected loss", m.EL)
	}
	add("Standard deviation", m.SD)
	add("VaR "+w.topLevel(), top.VaR)
	add("ES "+w.topLevel(), top.ES)
	add("Economic capital "+w.topLevel(), top.Capital)
}

// estimated gives the columns of a figure and its standard error.
func estimated(name, errorName string, get func(int) portfolio.Estimate) []report.Column {
	return []report.Column{
		report.Money(name, func(i int) float64 { return get(i).Value }),
		report.Money(errorName, func(i int) float64 { return get(i).StdError }),
	}
}

// expectedColumns gives EL. Where severity follows the factor it keeps the column of its standard error, which earlier versions had.
func (w *work) expectedColumns(get func(int) portfolio.Estimate) []report.Column {
	columns := estimated("EL", "EL std error", get)
	if !w.isLinked {
		return columns[:1]
	}
	return columns
}

func addBars(c *report.Chart, category string, values ...float64) {
	c.Categories = append(c.Categories, category)
	for k := range c.Series {
		c.Series[k].Y = append(c.Series[k].Y, values[k])
	}
}

func (w *work) modelRiskPage() report.Page {
	m := w.models
	top := len(w.levels) - 1
	t := report.NewTable("Model risk", "The same book's VaR and ES at "+w.topLevel()+" under each model that applies, "+w.basis()+".", len(m),
		report.Text("Model", func(i int) string { return m[i].name }),
		report.Money("VaR", func(i int) float64 { return m[i].Tails[top].VaR.Value }),
		report.Money("VaR std error", func(i int) float64 { return m[i].stdError(m[i].Tails[top].VaR) }),
		report.Money("ES", func(i int) float64 { return m[i].Tails[top].ES.Value }),
		report.Money("ES std error", func(i int) float64 { return m[i].stdError(m[i].Tails[top].ES) }),
		report.Percent("ES against simulation", func(i int) float64 { return ratio(m[i].Tails[top].ES.Value, m[0].Tails[top].ES.Value) }),
		report.Text("Assumes", func(i int) string { return m[i].assumes }))
	chart := report.Chart{
		Title: "VaR and ES under each model", Kind: report.Bars, X: report.Axis{Title: "Model"}, Y: w.lossAxis(),
		Series: []report.Series{{Name: "VaR " + w.topLevel()}, {Name: "ES " + w.topLevel()}},
	}
	chart.Y.Min = new(0.0)
	for _, model := range m {
		addBars(&chart, model.name, model.Tails[top].VaR.Value, model.Tails[top].ES.Value)
	}
	return report.Page{Tables: []report.Table{t}, Charts: []report.Chart{chart}, Notes: slices.Concat([]string{asrfNote}, w.notes)}
}

// ratio is blank where the whole is not positive.
func ratio(part, whole float64) float64 {
	if whole <= 0 {
		return report.Blank
	}
	return part / whole
}

// bands gives round bins that run from the best years to a little beyond ES.
func (w *work) bands() (from, width float64, count int) {
	lo := w.result.Quantile(1e-4)
	hi := w.result.Tails[len(w.levels)-1].ES.Value
	span := 1.1 * max(hi-lo, 1e-3*math.Abs(hi))
	if span == 0 {
		span = 1
	}
	width = math.Pow(10, math.Ceil(math.Log10(span/80)))
	if k := slices.IndexFunc([]float64{5, 2}, func(d float64) bool { return width/d >= span/80 }); k >= 0 {
		width /= []float64{5, 2}[k]
	}
	from = math.Floor(lo/width) * width
	return from, width, int((lo+span-from)/width) + 2
}

func (w *work) distributionPage() report.Page {
	from, width, count := w.bands()
	bins := w.result.Histogram(from, width, count)
	edge := func(i int) float64 { return from + float64(i)*width }
	highest := w.result.Quantile(1)
	upper := func(i int) float64 {
		if i == count-1 {
			return max(edge(i+1), highest)
		}
		return edge(i + 1)
	}
	t := report.NewTable("Loss distribution", "The simulated probability of a loss in each band, "+w.basis()+". A band holds its upper end; the first holds all lower losses too.", count,
		report.Money("Loss from", edge), report.Money("Loss to", upper),
		report.Percent("Probability", func(i int) float64 { return bins[i].Within.Value }),
		report.Percent("Std error", func(i int) float64 { return bins[i].Within.StdError }),
		report.Percent("Probability above", func(i int) float64 { return bins[i].Above.Value }),
		report.Percent("Std error above", func(i int) float64 { return bins[i].Above.StdError }))

	top := w.result.Tails[len(w.levels)-1]
	steps := report.Series{Name: "Probability"}
	tail := report.Series{Name: "Probability of a greater loss"}
	peak := 0.0
	floor := math.Pow(10, math.Floor(math.Log10((1-top.Level)/5)))
	for i, bin := range bins[:count-1] {
		steps.X = append(steps.X, edge(i), edge(i+1))
		steps.Y = append(steps.Y, bin.Within.Value, bin.Within.Value)
		peak = max(peak, bin.Within.Value)
		if bin.Above.Value >= floor {
			tail.X = append(tail.X, edge(i+1))
			tail.Y = append(tail.Y, bin.Above.Value)
		}
	}
	markers := func(bottom, height float64) []report.Series {
		all := []report.Series{report.Marker("EL", w.result.Expected.Value, bottom, height)}
		for _, t := range w.result.Tails[max(len(w.levels)-3, 0):] {
			all = append(all, report.Marker("VaR "+percent(t.Level), t.VaR.Value, bottom, height))
		}
		return append(all, report.Marker("ES "+w.topLevel(), top.ES.Value, bottom, height))
	}
	x := w.lossAxis()
	if from >= 0 {
		x.Min = new(from)
	}
	return report.Page{Tables: []report.Table{t}, Charts: []report.Chart{
		{
			Title: "Loss distribution, with VaR marked", OnSummary: true, Leads: true, X: x, Y: report.Axis{Title: "Probability of each band", Unit: report.InPercent, Min: new(0.0)},
			Series: append([]report.Series{steps}, markers(0, peak)...),
		},
		{
			Title: "The tail of the loss distribution", X: x, Y: report.Axis{Title: "Probability of a greater loss (log scale)", Unit: report.InPercent, Log: true, Min: new(floor), Max: new(1.0)},
			Series: append([]report.Series{tail}, markers(floor, 1)...),
		},
	}}
}

// setExactYearlyELs replaces the simulated EL of each year, and that up to its end.
func (w *work) setExactYearlyELs() error {
	b := w.model
	b.Facilities = slices.Clone(b.Facilities)
	before := 0.0
	for year := range w.result.Periods {
		upTo := w.result.Expected.Value
		if year < len(w.result.Periods)-1 {
			for i := range b.Facilities {
				b.Facilities[i].PD = b.Facilities[i].EarlierPDs[year]
			}
			losses, err := portfolio.ExpectedLosses(w.Context, b)
			if err != nil {
				return err
			}
			upTo = 0
			for _, loss := range losses {
				upTo += loss
			}
		}
		w.result.Periods[year].EL = portfolio.Estimate{Value: upTo - before}
		w.result.Cumulative[year].EL = portfolio.Estimate{Value: upTo}
		before = upTo
	}
	return nil
}

func (w *work) yearsPage() (report.Page, error) {
	if err := w.setExactYearlyELs(); err != nil {
		return report.Page{}, err
	}
	exposures := "Exposures stay as they are"
	if w.runOff != nil {
		exposures = "Exposures run off as they are repaid"
	}
	years := len(w.result.Periods)
	top := len(w.levels) - 1
	end := func(i int) float64 {
		if i == years-1 {
			return w.horizon
		}
		return float64(i + 1)
	}
	table := func(name, about string, risks []portfolio.Risk) report.Table {
		return report.NewTable(name, about+" VaR and ES are at "+w.topLevel()+".", years, slices.Concat(
			[]report.Column{report.Years("Year", end)},
			estimated("EL", "EL std error", func(i int) portfolio.Estimate { return risks[i].EL }),
			estimated("VaR", "VaR std error", func(i int) portfolio.Estimate { return risks[i].Tails[top].VaR }),
			estimated("ES", "ES std error", func(i int) portfolio.Estimate { return risks[i].Tails[top].ES }))...)
	}
	chart := report.Chart{
		Title: "Loss in each year", Kind: report.Columns, X: report.Axis{Title: "Year"}, Y: w.lossAxis(),
		Series: []report.Series{{Name: "EL"}, {Name: "VaR " + w.topLevel()}, {Name: "ES " + w.topLevel()}},
	}
	for i, risk := range w.result.Periods {
		addBars(&chart, fmt.Sprintf("%.4g", end(i)), risk.EL.Value, risk.Tails[top].VaR.Value, risk.Tails[top].ES.Value)
	}
	return report.Page{
		Tables: []report.Table{
			table("Loss by year", "The loss within each year, from simulated default times.", w.result.Periods),
			table("Cumulative loss", "The loss from now to the end of each year.", w.result.Cumulative),
		},
		Charts: []report.Chart{chart},
		Notes:  []string{"One draw of the factors sets all default times, so a bad draw brings defaults forward, and the early years have the heavier tails. " + exposures + ", and losses are not discounted."},
	}, nil
}
