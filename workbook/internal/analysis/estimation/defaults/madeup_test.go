package defaults_test

import (
	"fmt"
	"testing"

	"creditsheet/workbook/internal/analysis/analysistest"
)

// The expected figures are from SciPy: each likelihood maximised by Nelder-Mead, with the GLMM's factor on a grid of 401 points.
func TestFitsToMadeUpCounts(t *testing.T) {
	type fit struct{ pd, correlation float64 }
	grades := []struct {
		rating              string
		obligors            int // in the first year; each later year has ten more
		defaults            []int
		moments, beta, glmm fit
		mu, muStdError      float64
	}{
		{
			rating: "BBB", obligors: 600, defaults: []int{1, 2, 0, 7, 3, 0, 1, 0, 5, 9, 2, 1},
			moments: fit{0.00391009, 0.00302603}, beta: fit{0.003920, 0.003494}, glmm: fit{0.003874, 0.003294}, mu: -2.76712, muStdError: 0.1048,
		},
		{
			rating: "BB", obligors: 400, defaults: []int{3, 6, 2, 15, 9, 1, 4, 2, 8, 19, 7, 2},
			moments: fit{0.01423094, 0.00725670}, beta: fit{0.014248, 0.006833}, glmm: fit{0.014202, 0.008208}, mu: -2.27746, muStdError: 0.0948,
		},
		{
			rating: "B", obligors: 200, defaults: []int{9, 12, 4, 27, 13, 6, 7, 10, 19, 24, 8, 5},
			moments: fit{0.04777119, 0.01441850}, beta: fit{0.047648, 0.012960}, glmm: fit{0.047204, 0.017640}, mu: -1.73806, muStdError: 0.0916,
		},
	}
	history := header
	for _, grade := range grades {
		for year, defaults := range grade.defaults {
			history += fmt.Sprintf("%d,%s,%d,%d\n", 2011+year, grade.rating, grade.obligors+10*year, defaults)
		}
	}
	r := analysistest.Run(t, history).NoErrors()
	for _, grade := range grades {
		where := "Rating=" + grade.rating + "; Method="
		r.Near(fits, where+"Moments", "PD", grade.moments.pd, 1e-8)
		r.Near(fits, where+"Moments", "Default correlation", grade.moments.correlation, 1e-8)
		r.Near(fits, where+"Beta", "PD", grade.beta.pd, 1e-6)
		r.Near(fits, where+"Beta", "Default correlation", grade.beta.correlation, 1e-6)
		r.Near(fits, where+"GLMM", "PD", grade.glmm.pd, 1e-6)
		r.Near(fits, where+"GLMM", "Default correlation", grade.glmm.correlation, 1e-6)
		r.Near(fits, where+"GLMM", "Log-likelihood", -1149.26586, 1e-5)
		r.Near("GLMM parameters", where+"GLMM", "Mu", grade.mu, 1e-5)
		r.Near("GLMM parameters", where+"GLMM", "Mu std error", grade.muStdError, 1e-4)
		r.Near("GLMM parameters", where+"GLMM", "Sigma", 0.28251, 1e-5)
		r.Near("GLMM parameters", where+"GLMM", "Sigma std error", 0.0654, 1e-4)
	}
}
