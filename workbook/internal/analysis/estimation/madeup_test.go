package estimation_test

import (
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
	"creditsheet/workbook/internal/analysis/estimation"
)

// The figures are those of an independent fit with numpy and scipy. Firm 4 stands first, so the margins must change places.
func TestCopulasAndAJointTailOfMadeUpReturns(t *testing.T) {
	r := analysistest.Run(t, estimation.SampleTailReturns()+"[Tail pairs]\nName A,Name B,Threshold A,Threshold B,Stress A,Stress B\nFirm 4,Firm 1,5%,5%,15%,15%").NoErrors()
	r.Near("Copula fit", "Copula=t; Group=All", "AIC", 2*37-2*422.3079, 2e-4)
	r.Near("Copula fit", "Copula=Gaussian", "AIC", 2*36-2*348.4890, 2e-4)
	r.Near("Joint tails", "", "Shape B", 0.0011, 1e-4)
	r.Near("Joint tails", "", "Scale A", 0.041428, 1e-6)
	r.Near("Joint tails", "", "Joint probability", 0.004631, 1e-6)
}
