package portfolio

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/report"
)

// modelRisk is the book's risk under one model.
type modelRisk struct {
	name, assumes string
	portfolio.Risk
	simulated bool // or resting on a simulation: it has standard errors
	tailsOnly bool
}

const (
	simulationModel = "Simulation"
	asrfNote        = "ASRF is the Gaussian model with one factor and no concentration in names, as behind the IRB formula, but with the correlations, PDs and LGDs of the portfolio model: no floors and no maturity adjustment. It counts defaults only."
)

// runModels lists the simulation, and adds each other model that applies.
func (w *work) runModels() error {
	w.models = []modelRisk{{name: simulationModel, assumes: w.describe(w.model.Copula), Risk: withExactEL(w.result.Risk, w.result.Expected), simulated: true}}
	for _, c := range w.compared {
		b := w.model
		o := w.options
		name := simulationModel + " (" + copulaName(c) + ")"
		b.Copula = c
		o.Progress = w.Progress(name)
		result, err := portfolio.Simulate(w.Context, b, o)
		if err != nil {
			return err
		}
		if w.result.Doubt == "" {
			w.warnOfDoubt(" under the "+describeCopula(c), result)
		}
		w.models = append(w.models, modelRisk{name: name, assumes: w.describe(c), Risk: withExactEL(result.Risk, result.Expected), simulated: true})
	}
	if err := w.runASRF(); err != nil {
		return err
	}
	matched := w.models[0]
	if w.migration != nil {
		w.notes = append(w.notes, "The models that are not simulated count defaults only, so their losses are not those of migration mode. The exact distribution and the mixtures are left out.")
	} else {
		exact, err := portfolio.Exact(w.Context, w.model, w.gridOptions("Exact distribution", w.Settings.Has(lossUnit)))
		if err := w.addGrid("Exact", describeCopula(w.model.Copula)+", one factor", exact, err); err != nil {
			return err
		}
		w.exact = exact
		if exact != nil {
			matched = w.models[len(w.models)-1]
		}
	}
	if w.variances != nil {
		grid, err := portfolio.CreditRiskPlus(w.Context, w.model, *w.variances, w.gridOptions("CreditRisk+", true))
		if err := w.addGrid("CreditRisk+", "Poisson defaults, independent gamma sectors, fixed LGD", grid, err); err != nil {
			return err
		}
		if certain, atRisk := w.stakes(); grid != nil && grid.Tails[len(grid.Tails)-1].ES.Value > (certain+atRisk)*(1+1e-9) {
			w.Log.Warnf(w.Table(variancesSheet).Header(nil), "The ES of CreditRisk+ is more than the whole book can lose, as that model lets an obligor default several times. It suits many names with small PDs; here, rely on the simulation.")
		}
	}
	if w.migration != nil {
		return nil
	}
	return w.runMixtures(matched)
}

// withExactEL puts the exact EL in the place of the mean of the scenarios, in economic capital too.
func withExactEL(risk portfolio.Risk, el portfolio.Estimate) portfolio.Risk {
	risk.EL = el
	risk.Tails = slices.Clone(risk.Tails)
	for k, t := range risk.Tails {
		risk.Tails[k].Capital = portfolio.Estimate{Value: t.VaR.Value - el.Value, StdError: t.VaR.StdError}
	}
	return risk
}

func (w *work) describe(c portfolio.Copula) string {
	if c.Family == portfolio.Clayton || w.factors == 1 {
		return describeCopula(c) + ", one factor"
	}
	return fmt.Sprintf("%s, %d factors", describeCopula(c), w.factors)
}

// leaveOut notes why a model does not apply. It returns any other error.
func (w *work) leaveOut(name string, err error) error {
	if !errors.Is(err, portfolio.ErrNotApplicable) {
		return err
	}
	w.notes = append(w.notes, fmt.Sprintf("%s is left out, as %v.", name, err))
	if errors.Is(err, portfolio.ErrTooSlow) {
		w.Settings.Notef(timeLimit, "The model %s is skipped, as it would be slow on this book. To get it, raise the setting Analytic time limit, or give a larger Loss unit.", name)
	}
	return nil
}

func (w *work) runASRF() error {
	pool, err := portfolio.ASRF(w.Context, w.model, w.levels)
	if err != nil {
		return err
	}
	w.models = append(w.models, modelRisk{name: "ASRF", assumes: "Gaussian copula, one factor, no large names", Risk: pool.Risk})
	const name = "ASRF + granularity"
	adjusted, err := pool.WithGranularity()
	if err != nil {
		return w.leaveOut(name, err)
	}
	w.models = append(w.models, modelRisk{name: name, assumes: "ASRF, adjusted to first order for large names", Risk: adjusted, tailsOnly: true})
	return nil
}

// gridOptions allows a model that the user asked for ten times the time limit.
func (w *work) gridOptions(task string, asked bool) portfolio.GridOptions {
	o := portfolio.GridOptions{Levels: w.levels, Unit: w.Settings.NumberOr(lossUnit, 0), Seconds: w.Settings.Number(timeLimit), Threads: w.Threads, Progress: w.Progress(task)}
	if asked {
		o.Seconds *= 10
	}
	return o
}

func (w *work) addGrid(name, assumes string, g *portfolio.Grid, err error) error {
	if err != nil {
		return w.leaveOut(name, err)
	}
	unit := strconv.FormatFloat(g.Unit, 'g', 10, 64)
	fit := "on which every loss lies"
	if g.Rounded {
		fit = "to which losses are rounded in a way that keeps EL"
		if coarse := g.Unit > g.SD.Value/10; coarse && w.Settings.Has(lossUnit) {
			w.Settings.Warnf(lossUnit, "The Loss unit is over a tenth of the loss's standard deviation, so rounding to it distorts the model %s. Lower it, or leave it blank.", name)
		}
	}
	source := "chosen to fit"
	if w.Settings.Has(lossUnit) {
		source = lossUnit.Name
	}
	w.Record("Loss unit of "+name, unit, source)
	w.notes = append(w.notes, fmt.Sprintf("%s has a loss unit of %s, %s.", name, unit, fit))
	w.models = append(w.models, modelRisk{name: name, assumes: assumes, Risk: g.Risk})
	return nil
}

// stakes gives the loss of the facilities in default, and that of all others that can default.
func (w *work) stakes() (certain, atRisk float64) {
	for i := range w.model.Facilities {
		if f := &w.model.Facilities[i]; f.PD == 1 {
			certain += f.EAD * f.LGD
		} else if f.PD > 0 {
			atRisk += f.EAD * f.LGD
		}
	}
	return certain, atRisk
}

// runMixtures matches the law of the share that is lost to the book's EL and to a model's SD.
func (w *work) runMixtures(matched modelRisk) error {
	certain, atRisk := w.stakes()
	el := w.result.Expected
	sd := matched.SD
	for _, law := range []struct {
		portfolio.Mixing
		name, parameters string
	}{{portfolio.Beta, "Beta", "a %.5g, b %.5g"}, {portfolio.Probit, "Probit", "mu %.5g, sigma %.5g"}, {portfolio.Logit, "Logit", "mu %.5g, sigma %.5g"}} {
		name := law.name + " mixture"
		mixture, err := portfolio.MatchMixture(law.Mixing, (el.Value-certain)/atRisk, sd.Value/atRisk)
		var moved portfolio.Mixture
		if err == nil {
			moved, err = portfolio.MatchMixture(law.Mixing, (el.Value-certain)/atRisk, (sd.Value+sd.StdError)/atRisk)
		}
		if err != nil {
			if err := w.leaveOut(name, err); err != nil {
				return err
			}
			continue
		}
		m := modelRisk{name: name, Risk: mixture.Risk(certain, atRisk, w.levels), simulated: matched.simulated}
		m.assumes = fmt.Sprintf("The book's EL and SD: "+law.parameters, mixture.First, mixture.Second)
		m.EL = el
		m.SD = sd
		// The standard errors are those that the SD passes on.
		for k, t := range moved.Risk(certain, atRisk, w.levels).Tails {
			own := &m.Tails[k]
			own.VaR.StdError = gap(t.VaR, own.VaR)
			own.ES.StdError = gap(t.ES, own.ES)
			own.Capital.StdError = own.VaR.StdError
		}
		w.models = append(w.models, m)
	}
	return nil
}

func gap(a, b portfolio.Estimate) float64 { return max(a.Value-b.Value, b.Value-a.Value) }

// stdError is blank for a model that has none.
func (m modelRisk) stdError(e portfolio.Estimate) float64 {
	if !m.simulated {
		return report.Blank
	}
	return e.StdError
}
