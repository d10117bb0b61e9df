package defaults

import (
	"errors"
	"math"
	"slices"
	"strconv"

	"creditsheet/calc/estimate"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/panel"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

const (
	glmmWithDrivers = "GLMM with drivers"
	maxDrivers      = 20
	probitLink      = "probit"
	logitLink       = "logit"
)

var (
	// Link is the setting that chooses the link of the GLMM.
	Link = &schema.Column{
		Name: "GLMM link", Kind: schema.Choice, Default: probitLink,
		Choices: []schema.Option{{Name: probitLink}, {Name: logitLink, Also: []string{"logistic"}}},
		Help:    "The function from the score of the GLMM to a PD. Probit is the one-factor Gaussian model.",
	}

	driverYear = &schema.Column{
		Name: "Year", Also: yearColumn.Also, Required: true,
		Help: "The year of the defaults that these values explain. For a driver that leads, enter its value of the year before.",
	}
	driverScenario = &schema.Column{Name: "Scenario", Help: "Names a scenario whose PDs are to be forecast. A row with no Scenario is history."}
	driverValues   = &schema.Column{
		Name: "A column for each driver", Kind: schema.Number, Family: panel.AnyHeader,
		Help: "A figure of the economy, such as GDP growth, headed by its name. Use one unit in history and scenarios.",
	}

	// DriversSheet holds the figures of the economy that explain the default history.
	DriversSheet = &schema.Sheet{
		Name: "Default drivers", NoDefaults: true, NoFilter: true,
		Help:      "Figures of the economy by year, past and in scenarios. Beside Default history, they give each driver's effect and the PDs in each scenario.",
		Columns:   []*schema.Column{driverYear, driverScenario, driverValues},
		Recognise: func([]string) bool { return false }, // any table by year has these headers
	}
)

func chosenLink(r *analysis.Run) estimate.Link {
	if r.Settings.Given(Link) && r.Settings.Text(Link) == logitLink {
		return estimate.Logit
	}
	return estimate.Probit
}

// driverRow is the drivers' values in a year of history or of a scenario.
type driverRow struct {
	sheets.Row
	scenario string
	year     int
	values   []float64
}

// drivers is the sheet, with the part of the default history that it explains.
type drivers struct {
	table           *sheets.Table
	members         []sheets.Member
	past, scenarios []driverRow // past is in order of time
	grades          []*series
	counts          [][]estimate.Count // by grade, and then by year of past
}

var explained = analysis.NewShared(func(r *analysis.Run) (*drivers, bool) {
	d := &drivers{table: r.Table(DriversSheet)}
	d.read()
	if !r.Has(Sheet) {
		d.table.Errorf(nil, "Drivers are fitted to past defaults, and there is no sheet Default history. Add it.")
		return d, false
	}
	h, ok := fittable.Get(r)
	if ok && d.table.OK() {
		d.join(r, h)
	}
	return d, ok && d.table.OK()
})

func (d *drivers) read() {
	d.members = d.table.Members(driverValues)
	if d.table.Len() > 0 && (len(d.members) == 0 || len(d.members) > maxDrivers) {
		d.table.Errorf(nil, "The sheet has %d columns of drivers beside Year and Scenario, and needs from 1 to %d. Add or delete columns.", len(d.members), maxDrivers)
		return
	}
	type key struct {
		scenario string
		year     int
	}
	seen := make(map[key]sheets.Row)
	for _, row := range d.table.Rows() {
		one := driverRow{Row: row, scenario: row.Text(driverScenario), year: yearIn(row, driverYear)}
		k := key{spelling.NameKey(one.scenario), one.year}
		if first, repeated := seen[k]; repeated && row.OK() {
			row.Errorf(driverYear, "The year %d stands in %s too. Delete one row, or give each its own Scenario.", one.year, first.Place(driverYear).Cell())
		}
		seen[k] = row
		for _, m := range d.members {
			if row.Blank(m.Column) {
				row.Errorf(m.Column, "%s is blank. Enter it, or delete the row.", m.Label)
			}
			one.values = append(one.values, row.Number(m.Column))
		}
		if one.scenario == "" {
			d.past = append(d.past, one)
		} else {
			d.scenarios = append(d.scenarios, one)
		}
	}
	slices.SortStableFunc(d.past, func(a, b driverRow) int { return a.year - b.year })
}

// join keeps the years that both sheets have.
func (d *drivers) join(r *analysis.Run, h history) {
	d.grades = slices.DeleteFunc(slices.Clone(h.grades), func(s *series) bool { return !s.counted() || s.total })
	if len(d.grades) == 0 {
		d.table.Errorf(nil, "Drivers are fitted to counts, and no rating on Default history has Obligors in every year. Enter them.")
		return
	}
	var years []int
	for _, s := range d.grades {
		years = append(years, spelling.Each(s.years, func(o observation) int { return o.year })...)
	}
	years = slices.Compact(slices.Sorted(slices.Values(years)))
	for _, one := range d.past {
		if one.year > years[len(years)-1] {
			one.Notef(driverYear, "Default history ends before %d, so this row is not used. For a forecast, give it a Scenario.", one.year)
		}
	}
	d.past = slices.DeleteFunc(d.past, func(one driverRow) bool { return !slices.Contains(years, one.year) })
	if len(d.past) < len(d.members)+3 {
		d.table.Errorf(driverYear, "Only %d of the years with no Scenario are also on Default history, and a fit of %s needs %d. Add years, or leave Scenario blank in the rows of history.",
			len(d.past), spelling.Counted(len(d.members), "driver"), len(d.members)+3)
		return
	}
	missing := slices.DeleteFunc(years, func(year int) bool { return d.indexOf(year) >= 0 })
	if len(missing) > 0 {
		r.Log.Warnf(d.table.Header(driverYear), "There are no drivers for %s, so the fit with drivers leaves out the defaults of that time. Add the rows.", spelling.SomeWords(spelling.Each(missing, strconv.Itoa)))
	}
	for _, s := range d.grades {
		counts := make([]estimate.Count, len(d.past))
		for _, o := range s.years {
			if t := d.indexOf(o.year); t >= 0 {
				counts[t] = o.Count
			}
		}
		d.counts = append(d.counts, counts)
	}
	d.reviewRanges()
}

func (d *drivers) indexOf(year int) int {
	return slices.IndexFunc(d.past, func(one driverRow) bool { return one.year == year })
}

func (d *drivers) pastValues(driver int) []float64 {
	return spelling.Each(d.past, func(one driverRow) float64 { return one.values[driver] })
}

// reviewRanges finds constant drivers, and scenarios that lie further beyond the history than that is wide.
func (d *drivers) reviewRanges() {
	for j, m := range d.members {
		lowest := slices.Min(d.pastValues(j))
		highest := slices.Max(d.pastValues(j))
		if lowest == highest {
			d.table.Errorf(m.Column, "%s is the same in every year of history, so it can explain nothing. Delete the column, or correct it.", m.Label)
			continue
		}
		for _, one := range d.scenarios {
			if max(one.values[j]-highest, lowest-one.values[j]) > highest-lowest {
				one.Warnf(m.Column, "%s lies far outside its history, which runs from %.4g to %.4g, so the forecast rests on no experience. Check that both are in the same unit.", m.Label, lowest, highest)
			}
		}
	}
}

// drivenFit is the GLMM with drivers.
type drivenFit struct {
	*drivers
	estimate.Driven
}

var driverFit = analysis.NewShared(func(r *analysis.Run) (drivenFit, bool) {
	d, ok := explained.Get(r)
	if !ok {
		return drivenFit{}, false
	}
	values := make([][]float64, len(d.members))
	for j := range values {
		values[j] = d.pastValues(j)
	}
	model, err := estimate.FitDrivers(r.Context, d.counts, values, chosenLink(r))
	switch {
	case r.Context.Err() != nil:
	case errors.Is(err, estimate.ErrCollinear):
		d.table.Errorf(d.members[len(d.members)-1].Column, "One driver is a mix of the others, so their effects cannot be told apart. Delete one of them.")
	case err != nil:
		d.table.Errorf(d.members[0].Column, "The drivers cannot be fitted: %v. Add years with defaults, or use fewer drivers.", err)
	default:
		drivenFit{d, model}.review(r)
	}
	return drivenFit{d, model}, err == nil
})

func (f drivenFit) review(r *analysis.Run) {
	for j, c := range f.Coefficients {
		if math.Abs(c.Value) < 2*c.StdError {
			r.Log.Warnf(f.table.Header(f.members[j].Column), "The coefficient of %s is %.4g, with a standard error of %.4g, so the history does not show even its sign. Do not rely on its effect on the forecast: drop the driver, or add years.",
				f.members[j].Label, c.Value, c.StdError)
		}
	}
	if f.Sigma.Value == 0 {
		r.Log.Notef(f.table.Header(nil), "With the drivers, Sigma ends on its bound of 0: the years vary no more than the drivers and chance explain. The standard errors may be too small.")
	}
	for g, mu := range f.Mu {
		if math.IsInf(mu.Value, 0) && len(f.scenarios) > 0 {
			f.grades[g].years[0].row.Warnf(ratingColumn, "In the years that have drivers, none or all of rating %s defaulted, so it gets no forecast. Merge it with a neighbour.", f.grades[g].rating)
		}
	}
}
