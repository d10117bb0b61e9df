// The figures here are those of an independent calculation with numpy and scipy.

package marketrisk_test

import (
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/analysis/marketrisk"
)

func sample(t *testing.T, name string) string {
	t.Helper()
	for _, s := range marketrisk.Module.Samples {
		if s.Name == name {
			return s.Text()
		}
	}
	t.Fatalf("there is no sample %s", name)
	return ""
}

func TestABacktestOfMadeUpPositions(t *testing.T) {
	r := analysistest.Run(t, sample(t, "market-backtest"), "Market methods=Historical, Filtered", "Market levels=95%, 99%").NoErrors()
	r.Near("Market risk", measureOf("Filtered", "VaR", 0.99), "Value", 221961.4, 0.5)
	r.Near("Market risk", measureOf("Filtered", "ES", 0.99), "Value", 244767.4, 0.5)
	r.Near("Market backtest", "Method=Historical; Level=0.95", "Violations", 15, 0)
	r.Near("Market backtest", "Method=Filtered; Level=0.95", "Violations", 15, 0)
	r.Near("Market backtest", "Method=Filtered; Level=0.95", "Expected", 12.5, 1e-9)
}

func TestDCCAndTheSelfExcitingModelOfMadeUpPositions(t *testing.T) {
	r := analysistest.Run(t, sample(t, "market-backtest"), "Market methods=DCC, Self-exciting", "Backtest days=0").NoErrors()
	r.Near("Volatility fit", "Model=DCC", "Alpha", 0.02538, 1e-5)
	r.Near("Volatility fit", "Model=DCC", "Beta", 0.94594, 1e-5)
	r.Near("Market risk", measureOf("DCC", "VaR", 0.99), "Value", 205027.2, 1)
	r.Near("Market risk", measureOf("Self-exciting", "VaR", 0.99), "Value", 224890.9, 1)
	for parameter, want := range map[string]float64{"Tau": 0.081751, "Psi": 0.009931, "Gamma": 0.207335, "Shape": -0.222542} {
		r.Near("Self-exciting fit", "Parameter="+parameter, "Value", want, 2e-6)
	}
}

func TestComponentsOfAMadeUpCurve(t *testing.T) {
	r := analysistest.Run(t, sample(t, "market"), "Analyses=market", "Market methods=Historical").NoErrors()
	r.Near("Curve components", "Curve=Rates; Component=1", "Share", 0.93006556, 1e-8)
	r.Near("Curve components", "Curve=Rates; Component=2", "Cumulative", 0.99585444, 1e-8)
}
