package estimation

import (
	"fmt"
	"math"
	"slices"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/estimation/defaults"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

const (
	asGiven     = "given"
	fromHistory = "default history"
	fromReturns = "returns"
)

// CorrelationSource lets estimated correlations feed the portfolio models.
var CorrelationSource = &schema.Column{
	Name: "Correlation source", Also: []string{"Correlation sources", "Estimated correlation"}, Kind: schema.Choice, List: true, Default: asGiven,
	Choices: []schema.Option{
		{Name: asGiven, Also: []string{"none", "settings"}},
		{Name: fromHistory, Also: []string{"history", "defaults", "GLMM"}},
		{Name: fromReturns, Also: []string{"equity returns", "sector returns"}},
	},
	Help: "Default history replaces the setting Asset correlation. Returns replaces Sectors and, unless both are named, gives asset correlations too. An obligor's own Correlation still holds.",
}

// asks reports whether Correlation source names a source. ok is false, after an
// error, if it does but the sheet is missing.
func asks(r *analysis.Run, source string, sheet *schema.Sheet) (asked, ok bool) {
	if !slices.Contains(r.Settings.Texts(CorrelationSource), source) {
		return false, true
	}
	if !r.Has(sheet) {
		r.Settings.Errorf(CorrelationSource, "Correlation source asks for %s, but there is no %s sheet. Add it, or change the setting.", source, sheet.Name)
	}
	return true, r.Has(sheet)
}

// Correlation is one asset correlation (not a loading) for all obligors.
type Correlation struct {
	Value  float64
	Origin string // as in "the GLMM on the Default history sheet"; "" if no setting asks for it
}

// AssetCorrelation is empty unless Correlation source names the default history.
// It then takes the place of the setting Asset correlation. It writes its own line
// in the Run record.
var AssetCorrelation = analysis.NewShared(func(r *analysis.Run) (c Correlation, ok bool) {
	if asked, ok := asks(r, fromHistory, defaults.Sheet); !asked || !ok {
		return c, ok
	}
	c.Value, c.Origin, ok = defaults.AssetCorrelation(r)
	if ok {
		r.Record("Estimated asset correlation", fmt.Sprintf("%.6g%%", 100*c.Value), c.Origin)
	}
	return c, ok
})

// SectorModel is the sector correlations and loadings that returns give.
type SectorModel struct {
	Names       []string    // of the sectors; empty if no setting asks for them
	Correlation [][]float64 // between their factors: positive semi-definite, and maybe singular
	Origin      string      // as in "the Returns sheet"

	bySector, byName map[string]float64
}

// AssetCorrelation gives an obligor's systematic share of variance (R-squared, not
// the loading): that of the first of its names that has returns, or else the mean
// of its sector. It is NaN if the returns do not say, or the default history is to.
func (m SectorModel) AssetCorrelation(sector string, names ...string) float64 {
	if len(m.bySector) == 0 {
		return math.NaN()
	}
	for _, name := range names {
		if share, ok := m.byName[spelling.NameKey(name)]; ok {
			return share
		}
	}
	if share, ok := m.bySector[spelling.Fold(sector)]; ok {
		return share
	}
	return math.NaN()
}

// Sectors is empty unless Correlation source names the returns. It then takes the
// place of the Sectors sheet and of the setting Sector correlation. It writes its
// own lines in the Run record.
var Sectors = analysis.NewShared(func(r *analysis.Run) (SectorModel, bool) {
	if asked, ok := asks(r, fromReturns, returnsSheet); !asked || !ok {
		return SectorModel{}, ok
	}
	f, ok := fittedSectors.Get(r)
	if !ok {
		return SectorModel{}, false
	}
	m := SectorModel{Names: f.sectors, Origin: "the " + returnsSheet.Name + " sheet", bySector: make(map[string]float64), byName: make(map[string]float64)}
	for _, figures := range f.Correlation {
		row := make([]float64, len(figures))
		for k, c := range figures {
			row[k] = c.Value
		}
		m.Correlation = append(m.Correlation, row)
	}
	r.Record("Estimated sector correlations", fmt.Sprintf("%d sectors, over %d dates", len(f.sectors), f.Dates), m.Origin)
	if slices.Contains(r.Settings.Texts(CorrelationSource), fromHistory) {
		return m, true
	}
	for k, sector := range f.sectors {
		if share := f.meanRSquared(k); !math.IsNaN(share) {
			m.bySector[spelling.Fold(sector)] = share
		}
	}
	for i, n := range f.names {
		if isLoading(f.Loadings[i]) {
			m.byName[spelling.NameKey(n.Name)] = f.Loadings[i].RSquared.Value
		}
	}
	if len(m.byName) > 0 {
		r.Record("Estimated asset correlations", fmt.Sprintf("the R-squared of %d names, and their sector's mean for others", len(m.byName)), m.Origin)
	}
	return m, true
})
