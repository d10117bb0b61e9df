package marketrisk_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
)

// outsideHistory gives a Market history sheet of data that are not ours to distribute.
func outsideHistory(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile("../../../../../shared/outside/series/" + name)
	if err != nil {
		t.Skip("the series in ../shared/outside are absent")
	}
	return "[Market history]\n" + string(data) + "\n"
}

func measureOf(method, measure string, level float64) string {
	return fmt.Sprintf("Method=%s; Measure=%s; Level=%v", method, measure, level)
}

func TestGARCHBenchmarkOfFiorentiniCalzolariAndPanattoni(t *testing.T) {
	r := analysistest.Run(t, outsideHistory(t, "dem-gbp-returns.csv")+"[Market factors]\nFactor,Kind\nDEMGBP,return\n[Market positions]\nID,Factor,Value\nP,DEMGBP,100",
		"Market window=1974", "Market methods=Normal, Historical, EWMA, GARCH, GARCH-EVT").NoErrors()
	for column, want := range map[string]float64{
		"Mu": 0.0061904, "Omega": 0.0107614, "Alpha": 0.153134, "Beta": 0.805974, "Next volatility": 0.383396,
		"Mu std error": 0.008462, "Omega std error": 0.002853, "Alpha std error": 0.026523, "Beta std error": 0.033553,
	} {
		r.Near("Volatility fit", "Series=Loss", column, want, 1e-6)
	}
	r.Near("Volatility fit", "Series=Loss", "Log-likelihood", -1106.608, 5e-4)
	r.Near("Volatility fit", "Series=Loss", "Tail index", 5.121, 5e-4)
	for method, want := range map[string]float64{"Normal": 0.67749, "Historical": 1.45591, "EWMA": 0.96284, "GARCH": 0.89810, "GARCH-EVT": 1.11463} {
		r.Near("Market risk", measureOf(method, "VaR", 0.99), "Value", want, 1e-5)
	}
	if len(r.Report.Issues) > 0 {
		t.Errorf("issues: %v", r.Report.Issues)
	}
}

func TestComponentsOfTheCanadianCurve(t *testing.T) {
	factors := "[Market factors]\nFactor,Kind,Tenor\n"
	for tenor := range strings.FieldsSeq("0.25 0.5 1 2 3 5 7 10 15 20 30") {
		factors += tenor + "Y,rate," + tenor + "\n"
	}
	r := analysistest.Run(t, outsideHistory(t, "canada-zero-yields-2002-2011.csv")+factors, "Market window=5000").NoErrors()
	for i, want := range []float64{0.75898, 0.90577, 0.97261} {
		r.Near("Curve components", fmt.Sprintf("Curve=Rates; Component=%d", i+1), "Cumulative", want, 5e-6)
	}
}

func TestSelfExcitingModelOfTheSP500(t *testing.T) {
	r := analysistest.Run(t, outsideHistory(t, "sp500-1996-2003.csv")+"[Market positions]\nID,Factor,Value\nP,SP500,100",
		"Market window=2013", "Tail share=9.94%", "Market methods=Self-exciting").NoErrors()
	for parameter, want := range map[string][2]float64{
		"Threshold": {1.49566, 5e-6}, "Tau": {0.03958, 5e-6}, "Psi": {0.02369, 5e-6}, "Gamma": {0.04381, 5e-6}, "Delta": {0.1386, 5e-5},
		"Shape": {0.0792, 5e-5}, "Beta": {0.4287, 5e-5}, "Alpha": {0.0703, 5e-5}, "Log-likelihood": {-772.50, 5e-3},
	} {
		r.Near("Self-exciting fit", "Parameter="+parameter, "Value", want[0], want[1])
	}
	r.Near("Market risk", measureOf("Self-exciting", "VaR", 0.99), "Value", 2.1925, 5e-5)
	r.Near("Market risk", measureOf("Self-exciting", "ES", 0.99), "Value", 2.7327, 5e-5)
}

const threeIndices = "[Market positions]\nID,Factor,Value,FX factor\nUK,FTSE,30\nUS,SP500,40,USD\nSwiss,SMI,30,CHF"

func TestPortfolioOfSection934(t *testing.T) {
	r := analysistest.Run(t, outsideHistory(t, "equity-fx-2000-2012.csv")+threeIndices, "Market methods=all").NoErrors()
	for method, want := range map[string]struct{ valueAtRisk, shortfall, tolerance float64 }{
		"Normal": {1.18690, 1.35979, 5e-6}, "Historical": {2.72993, 3.62539, 5e-6}, "EWMA": {1.33841, 1.70125, 5e-6}, "Stressed": {5.80175, 6.46122, 5e-6},
		"GARCH": {1.1984, 1.3834, 5e-5}, "GARCH-t": {1.3531, 1.7030, 5e-5}, "GARCH-EVT": {1.3878, 1.6496, 5e-5},
		"Filtered": {1.6806, 1.9736, 5e-5}, "Filtered-EVT": {1.7161, 1.9742, 5e-5}, "DCC": {1.3755, 1.5852, 5e-5},
	} {
		r.Near("Market risk", measureOf(method, "VaR", 0.99), "Value", want.valueAtRisk, want.tolerance)
		r.Near("Market risk", measureOf(method, "ES", 0.99), "Value", want.shortfall, want.tolerance)
	}
	r.Near("Volatility fit", "Model=DCC", "Alpha", 0.0238, 5e-5)
	r.Near("Volatility fit", "Model=DCC", "Beta", 0.9247, 5e-5)
	for id, want := range map[string]float64{"UK": 1.09052, "US": 1.55498, "Swiss": 0.97989} {
		r.Near("Market contributions", "ID="+id, "ES contribution", want, 5e-6)
	}
}
