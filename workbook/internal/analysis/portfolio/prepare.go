package portfolio

import (
	"slices"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema"
)

// work is the portfolio analysis: its checked input, and then its results.
type work struct {
	*input
	options          portfolio.Options
	compared         []portfolio.Copula
	sectors, ratings partition
	factors          int

	// Each is nil if the workbook does not call for it.
	matrix    *sectorMatrix
	variances *portfolio.Sectors
	migration *migration
	stress    *stress
	capital   *capital.Assessment

	result *portfolio.Result
	exact  *portfolio.Grid // nil if the book has no exact distribution
	models []modelRisk
	notes  []string // on the models, and on those that were left out
}

// prepareWork gives nil if errors stop the analysis, or if it has said why it skips.
func prepareWork(r *analysis.Run) *work {
	in, fit := readInput(r)
	if in == nil {
		return nil
	}
	w := &work{input: in, sectors: in.bySector(), ratings: in.byRating()}
	errors := r.Log.Errors()
	sectors := in.readSectors()
	w.readCopulas(sectors)
	matrix, okFactors := in.readFactors(sectors)
	w.matrix = matrix
	w.factors = 1
	if in.model.Obligors[0].Weights != nil {
		w.factors = len(sectors.names)
	}
	if r.Settings.Text(lossMode) == migrationMode {
		w.migration = in.readMigration(fit && okFactors && r.Log.Errors() == errors)
		fit = fit && w.migration != nil
	} else if fit {
		fit = in.readEarlierPDs()
	}
	fit = fit && okFactors && r.Log.Errors() == errors

	// An error in any of these stops only what needs it.
	w.variances = in.readVariances(sectors)
	w.stress = in.readStress(w.ratings)
	if capital.Applies(r) || w.stress != nil && !r.Wants(capital.Keyword) && !in.pds.RiskNeutral {
		if a, ok := capital.Assessed.Get(r); ok {
			w.capital = a
		}
	}
	w.options = portfolio.Options{
		Levels: in.levels, Scenarios: r.Settings.Int(analysis.Scenarios), Seed: r.Seed(), ImportanceSampling: r.Settings.Flag(importanceSampling), Threads: r.Threads,
		EveryName: r.Settings.Flag(everyName),
	}
	if !fit || !r.Affords(w.seconds(), "The portfolio simulation", "Lower Scenarios") {
		return nil
	}
	return w
}

func (w *work) readCopulas(s *sectors) {
	own := w.Settings.Text(copulaFamily)
	w.model.Copula = w.readCopula(own, copulaFamily, s)
	others := w.Settings.Texts(compareCopulas)
	for _, name := range copulaFamily.ChoiceNames() {
		if name != own && slices.Contains(others, name) {
			w.compared = append(w.compared, w.readCopula(name, compareCopulas, s))
		}
	}
	for _, c := range []*schema.Column{degreesOfFreedom, copulaSkew, claytonTheta} {
		if w.Settings.Given(c) && !w.Settings.InForce(c) {
			w.Log.Notef(w.Settings.Place(c), "%s has no effect on the portfolio, as neither Copula nor Compare copulas names its copula.", c.Name)
		}
	}
	w.warnOfIdleFit()
	if w.model.Copula.Family == portfolio.Clayton {
		w.Settings.Notef(copulaFamily, "Under the Clayton copula all dependence comes from Clayton theta. Correlations and sectors bear only on the other models.")
	}
}

// seconds is a rough estimate of the CPU time.
func (w *work) seconds() float64 {
	defaults := 0.0
	perDefault := 15e-9
	for i := range w.model.Facilities {
		f := &w.model.Facilities[i]
		const speltOut = 1000 // about the most members of a pool that is not granular
		defaults += f.PD * float64(min(max(w.model.Obligors[f.Obligor].Count, 1), speltOut))
		if f.LGDSD+f.CCFSD > 0 {
			perDefault = 150e-9
		}
	}
	facilities := max(float64(len(w.model.Facilities)), defaults)
	if w.options.ImportanceSampling {
		defaults = min(6*defaults, 1.5*facilities)
	}
	if !w.options.EveryName && w.migration == nil {
		const byName = 10_000 // the defaults of a larger book are mostly those of its granular rest
		defaults = min(defaults, byName)
	}
	perScenario := 300e-9 + float64(w.factors)*(60e-9+0.5e-9*min(float64(w.factors), 1000)) + defaults*perDefault
	if w.migration != nil {
		perScenario += facilities * 4e-9
	}
	runs := 1 + len(w.compared)
	if w.stress != nil {
		runs += len(w.stress.scenarios)
	}
	return float64(runs)*(float64(w.options.Scenarios)*perScenario+facilities*3e-6) + w.Settings.Number(timeLimit)
}

// simulate runs the simulation and the other models.
func (w *work) simulate() error {
	w.Record("PDs of the portfolio models", w.pds.Describe(), "PD source")
	o := w.options
	o.Contributions = true
	o.Partitions = w.partitions()
	o.Progress = w.Progress("Portfolio simulation")
	var err error
	w.result, err = portfolio.Simulate(w.Context, w.model, o)
	if err != nil {
		return err
	}
	w.warnOfThinTail()
	return w.runModels()
}

func (w *work) calculate() error {
	if err := w.simulate(); err != nil {
		return err
	}
	w.Add(w.measuresPage(w.models, w.method()), w.distributionPage(), w.modelRiskPage())
	if len(w.result.Periods) > 0 {
		page, err := w.yearsPage()
		if err != nil {
			return err
		}
		w.Add(page)
	}
	if w.stress != nil {
		page, err := w.stressPage()
		if err != nil {
			return err
		}
		w.Add(page)
	}
	w.Add(w.contributionPages()...)
	if w.migration != nil {
		w.Add(w.migration.pages(w.input)...)
	}
	if w.matrix != nil && w.matrix.repaired {
		w.Add(w.matrix.page())
	}
	w.headlines(w.models[0])
	w.brief(w.models[0])
	w.correctedSampling()
	return nil
}

func (w *work) warnOfThinTail() {
	const enough = 20
	inTail := float64(w.options.Scenarios) * (1 - w.levels[len(w.levels)-1])
	if w.result.Shifts > 0 {
		inTail = max(inTail, float64(w.options.Scenarios)/50)
	}
	if inTail < enough-1e-6 && w.result.SD.Value+w.result.Expected.Value > 0 {
		w.Settings.Warnf(analysis.Scenarios, "Too few scenarios lie beyond the VaR at %s to trust it, the ES or their standard errors. Raise Scenarios, with Importance sampling on.", w.topLevel())
		return
	}
	w.warnOfDoubt("", w.result)
}

// warnOfDoubt passes on a simulation's doubt of its own tail. which is "", or a phrase that tells the simulation from the main one.
func (w *work) warnOfDoubt(which string, result *portfolio.Result) {
	if result.Doubt == "" {
		return
	}
	remedy := "Raise Scenarios, and compare the figures of another Seed."
	if !w.options.ImportanceSampling {
		remedy = "Set Importance sampling to yes."
	}
	w.Settings.Warnf(analysis.Scenarios, "The simulated VaR and ES at %s%s cannot be trusted, nor can their standard errors, as %s. %s", w.topLevel(), which, result.Doubt, remedy)
}

// prepareASRF gives the ASRF rows of Risk measures when no simulation is wanted.
func prepareASRF(r *analysis.Run) analysis.Calculation {
	in, fit := readInput(r)
	if !fit {
		return nil
	}
	return func() error {
		r.Record("PDs of the portfolio models", in.pds.Describe(), "PD source")
		w := &work{input: in}
		if err := w.runASRF(); err != nil {
			return err
		}
		r.Add(w.measuresPage(w.models, slices.Concat([]string{asrfNote}, w.notes)))
		w.headlines(w.models[0])
		w.brief(w.models[0])
		return nil
	}
}

func (in *input) lossAxis() report.Axis {
	return report.Axis{Title: in.InCurrency("Loss"), Unit: report.InMoney}
}
