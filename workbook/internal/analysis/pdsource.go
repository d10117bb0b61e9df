package analysis

import (
	"math"
	"slices"

	"creditsheet/workbook/internal/schema"
)

// PDSource is a place to look for the PDs of the book's facilities. Two sources
// may share a keyword, and are then tried one after the other.
type PDSource struct {
	Keyword     string   // in the setting PD source
	Also        []string // other spellings of the keyword
	Rank        int      // the keywords are offered in rising order of rank
	Label       string   // as in "12 from the CDS curve"
	RiskNeutral bool
	Needs       []*schema.Sheet // one of these sheets, if any are listed

	// Open readies the source for PDs over a horizon in years. It reports false after an error.
	Open func(r *Run, horizon float64) (PDFinder, bool)
}

// PDFinder gives the PD of a facility of the book. It returns NaN if its source
// has none, after an error if the source should have had one.
type PDFinder func(facility int) float64

// NoPDs is the finder of a source that has no PD for any facility.
func NoPDs(int) float64 { return math.NaN() }

// PDSourceOrder is the setting PD source. NewCatalog gives it the modules' keywords as its choices.
var PDSourceOrder = &schema.Column{
	Name: "PD source", Also: []string{"PD sources"}, Kind: schema.Choice, List: true, Default: "obligor, rating",
	Help: "Where PDs are looked for, in order; after these, the PD column and the rating. A CDS curve, or a firm with no Drift, is risk-neutral and never feeds regulatory capital.",
}

// joinPDSources lists the sources of all modules by rank.
func joinPDSources(modules []Module) []PDSource {
	var sources []PDSource
	for _, m := range modules {
		sources = append(sources, m.PDSources...)
	}
	slices.SortStableFunc(sources, func(a, b PDSource) int { return a.Rank - b.Rank })
	return sources
}

// keywordOptions gives one option for each keyword of the sources.
func keywordOptions(sources []PDSource) []schema.Option {
	var options []schema.Option
	for _, s := range sources {
		i := slices.IndexFunc(options, func(o schema.Option) bool { return o.Name == s.Keyword })
		if i < 0 {
			i = len(options)
			options = append(options, schema.Option{Name: s.Keyword})
		}
		options[i].Also = append(options[i].Also, s.Also...)
	}
	for i := range options {
		options[i].Also = append(options[i].Also, "then "+options[i].Name)
	}
	return options
}

// OverHorizon gives the PD over a horizon in years, taking a one-year PD as a constant hazard rate.
func OverHorizon(pd, horizon float64) float64 {
	if horizon == 1 {
		return pd
	}
	return -math.Expm1(horizon * math.Log1p(-pd))
}
