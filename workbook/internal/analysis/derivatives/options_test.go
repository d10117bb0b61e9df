package derivatives_test

import (
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/schema/issue"
)

func TestOnlyAnOptionOnRatesMayHaveAStrikeOrForwardOfZeroOrLess(t *testing.T) {
	const option = oneSet + header + "1,A,FX,EUR/USD,1000,2,buy,10,,,,call,1,"
	analysistest.Run(t, option+"0,1.1").Issue(issue.Error, "Derivatives!N2", "Forward must be above 0")
	analysistest.Run(t, option+"1.1,-1").Issue(issue.Error, "Derivatives!O2", "Strike must be above 0")
}
