package portfolio

import (
	"cmp"
	"fmt"
	"slices"

	"creditsheet/calc/portfolio"
	"creditsheet/workbook/internal/report"
)

// brief tells the Summary of the economic capital under a model.
func (w *work) brief(m modelRisk) {
	top := m.Tails[len(m.Tails)-1]
	basis := "By ASRF"
	if m.simulated {
		basis = "Simulated, with a standard error of " + report.Amount(top.Capital.StdError)
	}
	if w.pds.RiskNeutral {
		basis += " and risk-neutral PDs"
	}
	if w.horizon != 1 {
		basis += fmt.Sprintf(", over %.4g years", w.horizon)
	}
	w.KeyFigure(report.OnEconomicCapital, measuresTable, "Economic capital for credit risk at "+w.topLevel(), report.InMoney.Of(top.Capital.Value),
		fmt.Sprintf("%s. VaR is %s and ES %s", basis, report.Amount(top.VaR.Value), report.Amount(top.ES.Value)))
	if w.migration == nil {
		w.KeyFigure(report.OnEconomicCapital, measuresTable, "Expected loss", report.InMoney.Of(m.EL.Value), "The mean loss from defaults, with any that have happened already")
	}
	text := fmt.Sprintf("Economic capital for credit risk is %s at %s", report.Amount(top.Capital.Value), w.topLevel())
	if w.horizon != 1 {
		text += fmt.Sprintf(" over %.4g years", w.horizon)
	}
	if w.pds.RiskNeutral {
		text += ", with risk-neutral PDs"
	}
	w.Find(report.OnEconomicCapital, measuresTable, "%s. In the worst years beyond that level the book loses %s on average.", text, report.Amount(top.ES.Value))
}

// stressOutcome is the book under one scenario.
type stressOutcome struct {
	name string
	el   portfolio.Estimate
	rwa  float64 // report.Blank with no capital
	portfolio.Tail
}

// briefOnStress tells the Summary of the scenario with the highest ES.
func (w *work) briefOnStress(base stressOutcome, scenarios []stressOutcome) {
	if len(scenarios) == 0 {
		return
	}
	worst := slices.MaxFunc(scenarios, func(a, b stressOutcome) int { return cmp.Compare(a.ES.Value, b.ES.Value) })
	w.KeyFigure(report.OnStress, stressTable, "ES at "+w.topLevel()+" in the worst stress", report.InMoney.Of(worst.ES.Value),
		fmt.Sprintf("%s, against %s with no stress", worst.name, report.Amount(base.ES.Value)))
	text := fmt.Sprintf("The worst stress is %s, which takes the expected loss from %s to %s", worst.name, report.Amount(base.el.Value), report.Amount(worst.el.Value))
	if !report.IsBlank(worst.rwa) {
		text += fmt.Sprintf(" and RWA from %s to %s", report.Amount(base.rwa), report.Amount(worst.rwa))
	}
	w.Find(report.OnStress, stressTable, "%s.", text)
}
