package estimation

import (
	"fmt"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

// CopulaSource lets fitted degrees of freedom feed the portfolio model.
var CopulaSource = &schema.Column{
	Name: "Copula source", Also: []string{"Degrees of freedom source"}, Kind: schema.Choice, Default: asGiven,
	Choices: []schema.Option{{Name: asGiven, Also: []string{"none", "settings"}}, {Name: fromReturns, Also: []string{"equity returns", "fitted"}}},
	Help:    "Returns takes the degrees of freedom of a t copula, or those of each sector of a grouped t, from the fit to the Returns sheet.",
}

// FeedsCopula reports whether Copula source names the returns.
func FeedsCopula(r *analysis.Run) bool {
	return r.Settings.Given(CopulaSource) && r.Settings.Text(CopulaSource) == fromReturns
}

// FittedTails is the degrees of freedom of the t copulas that returns give.
type FittedTails struct {
	IsAsked bool    // by Copula source
	All     float64 // of all names together; 0 if they have no fit
	Origin  string  // for the Run record

	bySector map[string]float64
}

// OfSector gives the degrees of freedom of a sector's own names, or 0 if they have no fit.
func (t FittedTails) OfSector(sector string) float64 { return t.bySector[spelling.Fold(sector)] }

// Tails is empty unless Copula source names the returns.
var Tails = analysis.NewShared(func(r *analysis.Run) (FittedTails, bool) {
	if !FeedsCopula(r) {
		return FittedTails{}, true
	}
	if !r.Has(returnsSheet) {
		r.Settings.Errorf(CopulaSource, "Copula source asks for returns, but there is no Returns sheet. Add it, or change the setting.")
		return FittedTails{}, false
	}
	fits, ok := fittedCopulas.Get(r)
	if !ok {
		return FittedTails{}, false
	}
	t := FittedTails{IsAsked: true, Origin: fmt.Sprintf("the t copula fitted to the %s sheet", returnsSheet.Name), bySector: make(map[string]float64)}
	if fits.all.sample != nil {
		t.All = fits.all.student.DegreesOfFreedom
	}
	for _, g := range fits.sectors {
		if g.sample != nil {
			t.bySector[spelling.Fold(g.label)] = g.student.DegreesOfFreedom
		}
	}
	r.Settings.Notef(CopulaSource, "The degrees of freedom were measured over the period of the returns, not over a year. They tend to rise with the period.")
	return t, true
})
