//go:build slow

package marketrisk_test

import (
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
)

// The counts are those of an independent calculation on these data. A method with a fit may differ by two.
func TestBacktestOfTable91(t *testing.T) {
	r := analysistest.Run(t, outsideHistory(t, "equity-fx-2000-2012.csv")+threeIndices, "Backtest days=2064", "Market levels=95%, 99%",
		"Market methods=Normal, Historical, EWMA, GARCH, GARCH-t, GARCH-EVT, Filtered, Filtered-EVT").NoErrors()
	for method, want := range map[string]struct{ at95, at99, tolerance float64 }{
		"Normal": {115, 42, 0}, "Historical": {116, 33, 0}, "EWMA": {109, 24, 0}, "GARCH": {122, 43, 2}, "GARCH-t": {130, 35, 2},
		"GARCH-EVT": {108, 25, 2}, "Filtered": {104, 23, 2}, "Filtered-EVT": {101, 19, 2},
	} {
		r.Near("Backtest results", "Test=Score; Level=0.95; Model="+method, "Violations", want.at95, want.tolerance)
		r.Near("Backtest results", "Test=Score; Level=0.99; Model="+method, "Violations", want.at99, want.tolerance)
		r.Near("Backtest results", "Test=Score; Level=0.99; Model="+method, "Periods", 2064, 0)
	}
}
