package ratings

import (
	"math"
	"slices"

	"creditsheet/calc/rating"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
)

// GeneratorMethod picks the repair of the matrix logarithm.
var GeneratorMethod = &schema.Column{
	Name: "Generator method", Kind: schema.Choice, Default: "QO",
	Choices: []schema.Option{
		{Name: "DA", Also: []string{"diagonal adjustment"}}, {Name: "WA", Also: []string{"weighted adjustment"}}, {Name: "QO", Also: []string{"quasi-optimisation"}},
	},
	Help: "How negative rates in the matrix's logarithm are repaired: diagonal adjustment, weighted adjustment, or the nearest valid row.",
}

var repairs = map[string]rating.Repair{"DA": rating.DiagonalAdjustment, "WA": rating.WeightedAdjustment, "QO": rating.QuasiOptimal}

// Chain is the real-world one-year transition matrix with its labels.
type Chain struct {
	Matrix       rating.Matrix
	Scale        grade.Scale // empty if the workbook has no matrix
	DefaultLabel string
	Origin       string      // as in "from the Transition matrix sheet"
	Place        issue.Place // for issues about the matrix as a whole

	defaults grade.Defaults
	given    rating.Matrix // over the Matrix period
	period   float64       // in years; 0 for an estimate
}

// States gives the label of each state, default last.
func (c Chain) States() []string { return append(slices.Clone(c.Scale), c.DefaultLabel) }

// IsDefault reports whether a label on another sheet means the chain's default state.
func (c Chain) IsDefault(label string) bool {
	_, isRating, _ := c.Scale.Find(label)
	return !isRating && (c.defaults.Has(label) || grade.IsDefault(label))
}

// Transitions is the cleaned Transition matrix, or the estimate from the Rating
// history that replaces it or stands in for it. With neither sheet it is empty.
var Transitions = analysis.NewShared(func(r *analysis.Run) (Chain, bool) {
	source := fromSheet
	if r.Has(HistorySheet) || r.Settings.Given(MatrixSource) {
		source = r.Settings.Text(MatrixSource)
	}
	switch {
	case source != fromSheet && !r.Has(HistorySheet):
		r.Settings.Errorf(MatrixSource, "Matrix source asks for the %s estimate, but there is no %s sheet. Add it, or change the setting.", source, HistorySheet.Name)
		return Chain{}, false
	case source != fromSheet:
		if m := r.Matrix(MatrixSheet); m != nil {
			r.Log.Notef(issue.Place{Sheet: m.Name}, "This matrix is not used, as Matrix source asks for the %s estimate.", source)
		}
		return estimatedChain(r, source)
	case r.Has(MatrixSheet):
		return givenChain(r)
	case r.Has(HistorySheet):
		return estimatedChain(r, standInEstimator(r))
	}
	return Chain{}, true
})

// Over gives the matrix over a horizon: a power for a whole number of the
// matrix's periods or of years, and from the generator otherwise. It returns false after an error.
func (c Chain) Over(r *analysis.Run, years float64) (rating.Matrix, bool) {
	if periods, whole := wholePeriods(years, c.period); whole {
		return c.given.Power(periods), true
	}
	if years == math.Trunc(years) {
		return c.Matrix.Power(int(years)), true
	}
	g, _, err := c.Matrix.Generator(repairs[r.Settings.Text(GeneratorMethod)])
	if err != nil {
		r.Log.Errorf(c.Place, "A horizon of %g years needs a generator, but %v. Use whole years, or check the matrix.", years, err)
		return rating.Matrix{}, false
	}
	return g.Matrix(years), true
}
