package book

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/dynamics"
	"creditsheet/workbook/internal/analysis/estimation/defaults"
	"creditsheet/workbook/internal/analysis/firms"
	"creditsheet/workbook/internal/analysis/market"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/spelling"
)

// Origin says where a facility's PD came from.
type Origin uint8

// The origins of a PD.
const (
	NoPD Origin = iota
	InDefault
	FromRow
	FromRating
	FromCDS
	FromFirm
	FromNeutralFirm // one without a Drift
	FromHistory
)

// source is a place to look for PDs.
type source struct {
	origin      Origin
	keyword     string   // in the setting PD source
	also        []string // nil where the keyword is that of the source before
	label       string
	riskNeutral bool
	needs       []*schema.Sheet // one of them, if any are listed
	// open gives the function that finds a facility's PD over the horizon. That
	// returns NaN if the source has none, after an error if it should have had one.
	open func(r *analysis.Run, b *Book, horizon float64) (find func(i int) float64, ok bool)
}

var sources = []source{
	{FromRow, "obligor", []string{"row", "PD", "obligors"}, "the PD column", false, nil, openRows},
	{FromRating, "rating", []string{"ratings", "matrix"}, "the rating", false, nil, openRatings},
	{FromCDS, "cds", []string{"CDS quotes", "CDS curve", "market"}, "the CDS curve", true, []*schema.Sheet{market.QuotesSheet}, openCDS},
	{FromFirm, "firm", []string{"firms", "Merton", "structural"}, "the firm's model", false, firmSheets, openFirms(false)},
	{FromNeutralFirm, "firm", nil, "the model of a firm without a Drift", true, firmSheets, openFirms(true)},
	{FromHistory, "default history", []string{"history"}, "the default history", false, []*schema.Sheet{defaults.Sheet}, openHistory},
}

// PDSource orders the sources of PDs.
var PDSource = &schema.Column{
	Name: "PD source", Also: []string{"PD sources"}, Kind: schema.Choice, List: true, Default: "obligor, rating",
	Choices: func() (options []schema.Option) {
		for _, s := range sources {
			if s.also != nil {
				options = append(options, schema.Option{Name: s.keyword, Also: append(s.also, "then "+s.keyword)})
			}
		}
		return options
	}(),
	Help: "Where PDs are looked for, in order; after these, the PD column and the rating. A CDS curve, or a firm with no Drift, is risk-neutral and never feeds regulatory capital.",
}

// PDs is a default probability for each facility.
type PDs struct {
	Values      []float64 // NaN where the origin is NoPD
	Origins     []Origin
	RiskNeutral bool // some of them are

	book *Book
}

// RealWorldPDs is the one-year PDs from real-world sources only, as regulatory
// capital needs them.
var RealWorldPDs = analysis.NewShared(func(r *analysis.Run) (PDs, bool) { return findPDs(r, 1, false) })

// ModelPDs gives the PDs over a horizon in years from all sources that the
// setting PD source names. A PD from the row is taken as a constant hazard rate.
func ModelPDs(r *analysis.Run, horizon float64) (PDs, bool) { return findPDs(r, horizon, true) }

// findPDs fails only if a source is in error. Whether a facility may go without
// a PD is for the caller to say: see Require.
func findPDs(r *analysis.Run, horizon float64, allowRiskNeutral bool) (PDs, bool) {
	b, _ := Facilities.Get(r)
	p := PDs{Values: make([]float64, len(b.Facilities)), Origins: make([]Origin, len(b.Facilities)), book: b}
	var lacking []int
	for i, f := range b.Facilities {
		if p.Values[i] = math.NaN(); f.Defaulted {
			p.Values[i], p.Origins[i] = 1, InDefault
		} else {
			lacking = append(lacking, i)
		}
	}
	asked, errors := r.Settings.Texts(PDSource), r.Log.Errors()
	order := sourcesFor(asked, allowRiskNeutral)
	for _, s := range order {
		if len(lacking) == 0 {
			break
		}
		if len(s.needs) > 0 && !slices.ContainsFunc(s.needs, r.Has) {
			r.Settings.Errorf(PDSource, "PD source asks for %s, but there is no %s sheet. Add it, or change the setting.", s.keyword, s.needs[0].Name)
			return p, false
		}
		find, ok := s.open(r, b, horizon)
		if !ok {
			return p, false
		}
		first, before := -1, len(lacking)
		lacking = slices.DeleteFunc(lacking, func(i int) bool {
			if p.Values[i] = find(i); math.IsNaN(p.Values[i]) {
				return false
			}
			if p.Origins[i], p.RiskNeutral = s.origin, p.RiskNeutral || s.riskNeutral; first < 0 {
				first = i
			}
			return true
		})
		if first >= 0 && !slices.Contains(asked, s.keyword) && order[0].keyword == asked[0] {
			b.Row(first).Warnf(ID, "PD source is %s, which gives no PD for %d of the facilities, this one first. They take theirs from %s. Add %s to the setting to confirm that.",
				strings.Join(asked, ", "), before-len(lacking), s.label, s.keyword)
		}
	}
	return p, r.Log.Errors() == errors
}

// sourcesFor lists the sources asked for, and then the PD column and the rating, each once.
func sourcesFor(asked []string, allowRiskNeutral bool) (order []source) {
	keywords := append(slices.Clip(asked), "obligor", "rating")
	for k, keyword := range keywords {
		for _, s := range sources {
			if s.keyword == keyword && slices.Index(keywords, keyword) == k && (allowRiskNeutral || !s.riskNeutral) {
				order = append(order, s)
			}
		}
	}
	return order
}

// overHorizon takes a one-year PD as a constant hazard rate.
func overHorizon(pd, horizon float64) float64 {
	if horizon == 1 {
		return pd
	}
	return -math.Expm1(horizon * math.Log1p(-pd))
}

func openRows(_ *analysis.Run, b *Book, horizon float64) (func(int) float64, bool) {
	return func(i int) float64 { return overHorizon(b.Row(i).Number(PD), horizon) }, true
}

func openRatings(r *analysis.Run, b *Book, horizon float64) (func(int) float64, bool) {
	if !b.Has(Rating) {
		return none, true
	}
	g, ok := Grades.Get(r)
	if !ok || len(g.Scale) == 0 {
		return none, ok
	}
	m, ok := g.Over(r, horizon)
	return func(i int) float64 {
		if g.State[i] == OffScale && b.Row(i).Blank(PD) {
			b.Row(i).Errorf(Rating, `The Rating "%s" is not in the transition matrix, which has %s. Correct it, or give the row a PD.`, b.Row(i).Text(Rating), spelling.SomeWords(g.Scale))
		}
		if g.State[i] < 0 {
			return math.NaN()
		}
		return m.PD(g.State[i])
	}, ok
}

func none(int) float64 { return math.NaN() }

func openCDS(r *analysis.Run, b *Book, horizon float64) (func(int) float64, bool) {
	credit, ok := market.CreditCurves.Get(r)
	return func(i int) float64 {
		for _, c := range []*schema.Column{Name, Obligor, ID} {
			if curve, quoted := credit.Find(b.Row(i).Text(c)); curve != nil {
				return curve.Hazard.PD(horizon)
			} else if quoted {
				r.Log.Errorf(b.Row(i).Place(c), "The PD of %s is to come from its CDS quotes, which have an error. Correct that first.", b.Row(i).Text(c))
				break
			}
		}
		return math.NaN()
	}, ok
}

var firmSheets = []*schema.Sheet{firms.Sheet, dynamics.JumpSheet, dynamics.BubbleSheet}

// firmPDs looks a name up on those sheets, in their order. A PD in error is NaN.
func firmPDs(r *analysis.Run, horizon float64) (find func(name string) (pd firms.PD, listed bool), ok bool) {
	onFirms, ok := firms.PDs(r, horizon)
	return func(name string) (firms.PD, bool) {
		if pd, listed := onFirms(name); listed || name == "" {
			return pd, listed
		}
		pd, riskNeutral, listed := dynamics.PD(r, name, horizon)
		return firms.PD{Value: pd, RiskNeutral: riskNeutral}, listed
	}, ok
}

// openFirms finds either the real-world or the risk-neutral PDs of firms.
func openFirms(riskNeutral bool) func(*analysis.Run, *Book, float64) (func(int) float64, bool) {
	return func(r *analysis.Run, b *Book, horizon float64) (func(int) float64, bool) {
		find, ok := firmPDs(r, horizon)
		return func(i int) float64 {
			for _, c := range []*schema.Column{Name, Obligor, ID} {
				name := b.Row(i).Text(c)
				switch pd, listed := find(name); {
				case !listed:
					continue
				case math.IsNaN(pd.Value):
					r.Log.Errorf(b.Row(i).Place(c), "The PD of %s is to come from its firm's model, which has an error. Correct that first.", name)
				case pd.RiskNeutral == riskNeutral:
					return pd.Value
				case pd.RiskNeutral:
					b.Row(i).Warnf(c, "The firm %s has no Drift, so its PD is risk-neutral: it feeds the portfolio models, but not regulatory capital. Enter its Drift.", name)
				}
				break
			}
			return math.NaN()
		}, ok
	}
}

func openHistory(r *analysis.Run, b *Book, horizon float64) (func(int) float64, bool) {
	grades, ok := defaults.PDs.Get(r)
	known := make(map[string]float64)
	return func(i int) float64 {
		rating := b.Row(i).Text(Rating)
		if _, seen := known[rating]; !seen {
			known[rating] = overHorizon(grades.Find(rating), horizon)
		}
		return known[rating]
	}, ok
}

// Require records an error unless the facility has a PD, and reports whether it has.
func (p PDs) Require(r *analysis.Run, i int) bool {
	switch row := p.book.Row(i); {
	case p.Origins[i] != NoPD:
		return true
	case !row.OK():
	case row.Has(Rating) && !p.book.Has(PD):
		r.Log.Errorf(p.book.Header(Rating), "The book has ratings but no PDs. Add a Transition matrix sheet that has each Rating, or a column PD.")
	case !p.book.Has(PD) && !p.book.Has(Rating):
		r.Log.Errorf(p.book.Header(nil), "There is no column PD. Add it, or a column Rating and a Transition matrix sheet.")
	default:
		at := row.Place(Rating)
		if p.book.Has(PD) {
			at = row.Place(PD)
		}
		r.Log.Errorf(at, "The facility has no PD. Enter one, or a Rating that a Transition matrix sheet has.")
	}
	return false
}

// Describe says for the Run record how many PDs came from where.
func (p PDs) Describe() string {
	counts := make(map[Origin]int)
	for _, o := range p.Origins {
		counts[o]++
	}
	var parts []string
	for _, s := range sources {
		if counts[s.origin] > 0 {
			measure := "real-world"
			if s.riskNeutral {
				measure = "risk-neutral"
			}
			parts = append(parts, fmt.Sprintf("%d from %s (%s)", counts[s.origin], s.label, measure))
		}
	}
	if counts[InDefault] > 0 {
		parts = append(parts, fmt.Sprintf("%d in default", counts[InDefault]))
	}
	return strings.Join(parts, ", ")
}
