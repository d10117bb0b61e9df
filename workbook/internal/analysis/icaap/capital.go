package icaap

import (
	"fmt"
	"slices"

	"creditsheet/calc/aggregate"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/portfolio"
	"creditsheet/workbook/internal/schema/spelling"
)

// aggregation is the analysis: its checked input, and then its results.
type aggregation struct {
	*analysis.Run
	levels        []float64
	risks         []*risk
	credit        *portfolio.Loss // nil if no risk has that source
	hasSpreadRisk bool
	options       aggregate.Options

	margins []aggregate.Margin
	models  []string // by risk
	result  aggregate.Result
}

func prepare(r *analysis.Run) analysis.Calculation {
	errorsBefore := r.Log.Errors()
	a := &aggregation{Run: r, levels: r.Levels()}
	a.readRisks()
	a.readOptions()
	isReadable := r.Table(risksSheet).OK()
	if m := r.Matrix(correlationsSheet); m != nil {
		isReadable = isReadable && m.OK()
	}
	if isReadable {
		a.readCorrelations()
	}
	if !isReadable || r.Log.Errors() > errorsBefore || !r.Affords(1e-6*float64(a.options.Scenarios*(1+len(a.risks))), "Economic capital", "Lower Scenarios") {
		return nil
	}
	return a.calculate
}

func (a *aggregation) readOptions() {
	const maxLosses, enoughScenarios = 10_000_000, 2000 // the first bounds the memory
	a.options = aggregate.Options{Levels: a.levels, Scenarios: a.Settings.Int(analysis.Scenarios), Seed: a.Seed(), Threads: a.Threads}
	if most := maxLosses / max(len(a.risks), 4); a.options.Scenarios > most {
		a.options.Scenarios = most
		a.Settings.Notef(analysis.Scenarios, "The risks are joined in %d scenarios, which is the most that economic capital takes.", most)
	}
	if a.options.Scenarios < enoughScenarios {
		a.Settings.Warnf(analysis.Scenarios, "With so few scenarios, economic capital, its allocation and their standard errors cannot be trusted. Raise Scenarios to %d or more.", enoughScenarios)
	}
	switch isStudent := a.Settings.Text(copulaSetting) == studentCopula; {
	case isStudent && a.Settings.Blank(freedomSetting):
		a.Settings.Errorf(copulaSetting, "The t copula needs the setting %s. Add it to the Settings sheet.", freedomSetting.Name)
	case isStudent:
		a.options.DegreesOfFreedom = a.Settings.Number(freedomSetting)
	case a.Settings.Given(freedomSetting):
		a.Log.Warnf(a.Settings.Place(freedomSetting), "%s has no effect under the Gaussian copula. Set %s to t, or clear it.", freedomSetting.Name, copulaSetting.Name)
	}
}

// readCorrelations puts the matrix in the order of the risks. It may have further risks.
func (a *aggregation) readCorrelations() {
	m := a.Matrix(correlationsSheet)
	if m == nil {
		if len(a.risks) > 1 {
			a.Log.Notef(a.Table(risksSheet).Header(nil), "There is no sheet Risk correlations, so all are 100%% and nothing diversifies.")
		}
		return
	}
	values, ok := portfolio.ReadCorrelations(m, a.Log, "risk")
	if !ok {
		return
	}
	var places []int
	for _, one := range a.risks {
		place := slices.IndexFunc(m.Across, func(label string) bool { return spelling.Fold(label) == spelling.Fold(one.name) })
		if place < 0 {
			one.Errorf(riskName, "%s is not on Risk correlations, which has %s. Correct the name, or add its row and column there.", one.name, spelling.SomeWords(m.Across))
			return
		}
		places = append(places, place)
	}
	for j, label := range m.Across {
		if !slices.Contains(places, j) {
			a.Log.Warnf(m.AcrossPlace(j), "%s is not on Risk types, so economic capital leaves it out. Add it there, or delete its row and column.", label)
		}
	}
	for _, i := range places {
		a.options.Correlation = append(a.options.Correlation, spelling.Each(places, func(j int) float64 { return values[i][j] }))
	}
	if aggregate.CheckCorrelation(a.options.Correlation) != nil {
		a.Log.Errorf(m.AcrossPlace(0), "No risks can have these correlations: the matrix is not positive semi-definite. Two risks that are both close to a third must be close to each other; correct the entries that contradict that.")
	}
}

func (a *aggregation) calculate() error {
	for _, one := range a.risks {
		margin, model, err := one.margin()
		if err != nil {
			return fmt.Errorf("for the risk %s, %w", one.name, err)
		}
		a.margins = append(a.margins, margin)
		a.models = append(a.models, model)
	}
	var err error
	a.result, err = aggregate.Join(a.Context, a.margins, a.options)
	if err != nil {
		return err
	}
	a.review()
	a.Add(a.page())
	a.summarise()
	if a.credit != nil {
		a.credit.Allocate(a.result.Shares[slices.Index(a.risks, a.find(creditSource))].Allocated.Value)
	}
	return nil
}

func (a *aggregation) top() aggregate.Capital { return a.result.Capital[len(a.levels)-1] }

func (a *aggregation) review() {
	for i, share := range a.result.Shares {
		if share.StandAlone < -1e-9*a.margins[i].Mean {
			a.risks[i].Warnf(riskSource, "The VaR of %s is below its EL, so its stand-alone capital is negative: its losses are rarer than the confidence level. Raise the highest of the Confidence levels.", a.risks[i].name)
		}
	}
	if top := a.top(); top.Copula.Value > top.Sum.Value+3*top.Copula.StdError+1e-9*top.Sum.Value && top.Sum.Value > 0 {
		a.Log.Notef(a.Table(risksSheet).Header(nil), "The Copula figure is above the Sum. That can happen to VaR when tails are very heavy, or losses rare and large.")
	}
}
