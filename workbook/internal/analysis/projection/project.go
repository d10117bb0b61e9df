package projection

import (
	"errors"
	"math"
	"slices"

	rules "creditsheet/calc/capital"
	model "creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/analysis/impairment"
	"creditsheet/workbook/internal/analysis/solvency"
	"creditsheet/workbook/internal/schema/issue"
)

// projector takes the book through scenarios.
type projector struct {
	run       *analysis.Run
	allowance *impairment.Assessment
	credit    *capital.Assessment
	bank      model.Bank
	years     int
	profit    float64
	minimum   float64 // NaN if there is to be no reverse stress

	reweigher  *capital.Reweigher
	facilities []model.Facility
	statePDs   []float64 // for capital, by state of the matrix
	today      bookAt
}

// bookAt is the book at the end of a year, or today.
type bookAt struct {
	ead       [model.Simplified + 1]float64 // by stage
	allowance float64
	totals    rules.Totals
}

// path is the bank through one scenario, from today.
type path struct {
	scenario string
	books    []bookAt
	ends     []model.YearEnd
	capital  []model.Capital
}

// worstYear gives the first year, from 1, in which the ratio is at its lowest.
func (p *path) worstYear() int {
	worst := 1
	for y := 2; y < len(p.capital); y++ {
		if p.capital[y].Ratio < p.capital[worst].Ratio {
			worst = y
		}
	}
	return worst
}

func (p *path) lowestRatio() float64 { return p.capital[p.worstYear()].Ratio }

func prepare(r *analysis.Run) analysis.Calculation {
	if !hasInput(r) {
		return nil
	}
	allowance, okAllowance := impairment.Assessed.Get(r)
	credit, okCredit := capital.Assessed.Get(r)
	otherRWA, okOthers := solvency.RWABeyondTheBook(r)
	p := &projector{
		run: r, allowance: allowance, credit: credit,
		bank:  model.Bank{CET1: r.Settings.Number(solvency.StartingCapital), OtherRWA: otherRWA, TaxRate: r.Settings.Number(TaxRate)},
		years: r.Settings.Int(horizon), profit: r.Settings.Number(profit), minimum: r.Settings.Number(minimumRatio),
	}
	if !okAllowance || !okCredit || !okOthers {
		return nil
	}
	if len(allowance.Economy.Scenarios) == 0 {
		r.Log.Errorf(r.Table(impairment.ScenariosSheet).Header(nil), "There is no scenario to project, as all rows are History. Add the years to come.")
		return nil
	}
	p.review()
	if !r.Affords(p.seconds(), "The projection", "Lower Projection years, or leave Minimum CET1 ratio blank") {
		return nil
	}
	return p.calculate
}

func hasInput(r *analysis.Run) bool {
	if !r.Has(book.Sheet) {
		r.Log.Errorf(issue.Place{}, "There is no book to project. Add a sheet named %s.", book.Sheet.Name)
		return false
	}
	if r.Settings.Given(solvency.StartingCapital) {
		return true
	}
	severity := issue.Warning
	if r.Asked(keyword) {
		severity = issue.Error
	}
	r.Log.Addf(severity, issue.Place{}, "There is no projection, as it starts from today's CET1. Add the setting CET1 capital.")
	q := issue.AboutSetting(issue.Place{}, "What is the bank's CET1 capital today, after all deductions? Type the amount.", solvency.StartingCapital.Name, nil, "")
	q.Dated = true
	r.Log.Ask(q)
	return false
}

// review warns of an output floor that the ratio leaves out, and where the projection rests on no profit only because none is given.
func (p *projector) review() {
	r := p.run
	if solvency.FloorBinds(r) {
		r.Log.Warnf(r.Settings.Place(solvency.StartingCapital), "The output floor binds today, but the projected CET1 ratio is before the floor, and so too high. Allow for that in the Minimum CET1 ratio.")
	}
	lacksProfit := func(profits []float64) bool {
		return len(profits) < p.years || slices.ContainsFunc(profits[:p.years], math.IsNaN)
	}
	if r.Settings.Given(profit) || !slices.ContainsFunc(p.allowance.Economy.Profits, lacksProfit) {
		return
	}
	at := r.Settings.Place(solvency.StartingCapital)
	r.Log.Warnf(at, "Some years of the projection have no profit to meet their losses, so the CET1 ratio falls too far. Add the setting Pre-provision profit, with 0 if that is meant, or a Profit for each year of each scenario.")
	r.Log.Ask(issue.AboutSetting(at, "What does the bank earn in a year, before impairment and tax? Type the amount.", profit.Name, nil, ""))
}

// passes counts the times that the book is taken through a scenario, at most.
func (p *projector) passes() int {
	const perSearch = 24
	scenarios := p.allowance.Economy.Scenarios
	return len(scenarios) + perSearch*len(slices.DeleteFunc(slices.Clone(scenarios), func(s model.Scenario) bool { return !p.searches(s) }))
}

// seconds is a rough estimate of the CPU time.
func (p *projector) seconds() float64 {
	const perPart = 5e-7
	parts := len(p.allowance.Results) * (len(p.allowance.Method.Chain.Scale) + 2) * p.years
	return perPart * float64(parts) * float64(p.passes())
}

// searches reports whether a scenario has a reverse stress: there is a minimum, and its factors add up to a bad time.
func (p *projector) searches(s model.Scenario) bool {
	sum := 0.0
	for _, year := range s.Years {
		sum += year.Factor
	}
	return sum > 0 && !math.IsNaN(p.minimum)
}

func (p *projector) calculate() error {
	p.start()
	if p.today.totals.RWA+p.bank.OtherRWA == 0 {
		return errors.New("the bank has no RWA, and so no CET1 ratio. Check that the book is whole")
	}
	var paths []path
	var reversals []reversal
	economy := p.allowance.Economy
	progress := p.run.Progress("Projection")
	for i, s := range economy.Scenarios {
		progress(i, len(economy.Scenarios))
		projected, err := p.project(s, economy.Profits[i])
		if errors.Is(err, model.ErrNoPD) { // of a scenario with no weight, of which the allowance has warned
			continue
		}
		if err != nil {
			return err
		}
		paths = append(paths, projected)
		if !p.searches(s) {
			continue
		}
		found, err := p.reverse(s, economy.Profits[i])
		if err != nil {
			return err
		}
		reversals = append(reversals, found)
	}
	progress(len(economy.Scenarios), len(economy.Scenarios))
	if paths == nil {
		return errors.New("no scenario has PDs for every facility. Give the PD curves a row with no Scenario")
	}
	p.allowance.Report(p.run)
	p.report(paths, reversals)
	return nil
}

// start resolves the facilities once, and adds up today's book with its allowance for provisions.
func (p *projector) start() {
	a := p.allowance
	p.reweigher = p.credit.NewReweigher()
	for state := range a.Method.Chain.Scale {
		p.statePDs = append(p.statePDs, a.Method.LongRunPD(state))
	}
	p.facilities = make([]model.Facility, len(a.Results))
	for i := range a.Results {
		p.facilities[i] = a.Facility(i)
		p.count(&p.today, i, model.Part{Share: 1, Stage: a.Results[i].Stage, ECL: a.Results[i].ECL}, p.reweigher.Today(i))
	}
}

func (p *projector) count(at *bookAt, i int, part model.Part, standing capital.Standing) {
	result := &p.allowance.Results[i]
	at.ead[part.Stage] += part.Share * result.EAD
	at.allowance += part.Share * (part.ECL + result.Overlay)
	p.reweigher.Add(&at.totals, part.Share, i, standing, p.allowance.Provision(i, part.ECL))
}

// standing gives what capital sees of a part. factors has the scenario's factor in each year, from 1.
func (p *projector) standing(i int, part model.Part, factors []float64) capital.Standing {
	s := p.reweigher.Today(i)
	rating := p.facilities[i].Credit.Rating
	switch {
	case part.State == model.Defaulted:
		s.PD = 1
	case s.Defaulted || math.IsNaN(s.PD) || part.Stage > model.Stage2:
		return s
	case part.State != model.Unmoved:
		s.PD = p.statePDs[part.State]
	case rating == nil || rating.State == model.OffMatrix:
		s.PD = p.allowance.Economy.Shift(s.PD, model.Year{Factor: factors[part.Year]})
	}
	s.Defaulted = s.PD == 1
	return s
}

func (p *projector) project(s model.Scenario, profits []float64) (path, error) {
	const betweenLooks = 1024 // at the context
	projection, err := p.allowance.Model.Project(s, p.years)
	if err != nil {
		return path{}, err
	}
	factors := make([]float64, p.years+1)
	for y, year := range p.allowance.Economy.Path(s) {
		if y < p.years {
			factors[y+1] = year.Factor
		}
	}
	books := make([]bookAt, p.years+1)
	books[0] = p.today
	for i := range p.facilities {
		if i%betweenLooks == 0 && p.run.Context.Err() != nil {
			return path{}, p.run.Context.Err()
		}
		err := projection.Parts(&p.facilities[i], p.allowance.Results[i].Result, func(part model.Part) {
			p.count(&books[part.Year], i, part, p.standing(i, part, factors))
		})
		if err != nil {
			return path{}, err
		}
	}
	ends := make([]model.YearEnd, len(books))
	for y := range books {
		ends[y] = model.YearEnd{Allowance: books[y].allowance, RWA: books[y].totals.RWA, Deduction: p.reweigher.Tier1Deduction(books[y].totals), Profit: p.profit}
		if y >= 1 && y <= len(profits) && !math.IsNaN(profits[y-1]) {
			ends[y].Profit = profits[y-1]
		}
	}
	return path{scenario: s.Name, books: books, ends: ends, capital: p.bank.Roll(ends)}, nil
}

// reversal is the reverse stress of one scenario.
type reversal struct {
	scenario model.Scenario
	found    bool
	multiple float64
	failing  path // at that multiple
}

func (p *projector) reverse(s model.Scenario, profits []float64) (reversal, error) {
	result := reversal{scenario: s}
	var err error
	result.multiple, result.found, err = model.ReverseStress(func(multiple float64) (bool, error) {
		scaled, err := p.project(s.Scaled(multiple), profits)
		if err != nil || scaled.lowestRatio() > p.minimum {
			return false, err
		}
		result.failing = scaled // each multiple that fails is below the one before
		return true, nil
	})
	return result, err
}
