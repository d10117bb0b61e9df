package book

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/schema/spelling"
)

// Origin says where a facility's PD came from: NoPD, InDefault, or one of the run's PD sources.
type Origin uint8

// The origins of a PD that are no source.
const (
	NoPD Origin = iota
	InDefault
	firstSource // the origin of Run.PDSources[0]
)

// ownPDs gives a facility the PD in its own row.
var ownPDs = analysis.PDSource{Keyword: "obligor", Also: []string{"row", "PD", "obligors"}, Rank: 1, Label: "the PD column", Open: openOwnPDs}

func openOwnPDs(r *analysis.Run, horizon float64) (analysis.PDFinder, bool) {
	b, _ := Facilities.Get(r)
	hasScale := r.Has(PDScale)
	return func(i int) float64 {
		f := &b.Facilities[i]
		if hasScale && takesPDFromScale(f.Source) {
			return math.NaN()
		}
		return analysis.OverHorizon(f.Terms.PD, horizon)
	}, true
}

// PDs is a default probability for each facility.
type PDs struct {
	Values      []float64 // NaN where the origin is NoPD
	Origins     []Origin
	RiskNeutral bool // some of the PDs are

	book    *Book
	sources []analysis.PDSource
	lacking map[string]codeGroup // the facilities with a Rating and no PD, by spelling.CodeKey; filled when first needed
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
	p, lacking := newPDs(b, r.PDSources)
	asked := r.Settings.Texts(analysis.PDSourceOrder)
	errorsBefore := r.Log.Errors()
	order := p.sourceOrder(asked, allowRiskNeutral)
	for _, k := range order {
		if len(lacking) == 0 {
			break
		}
		source := &p.sources[k]
		if len(source.Needs) > 0 && !slices.ContainsFunc(source.Needs, r.Has) {
			r.Settings.Errorf(analysis.PDSourceOrder, "PD source asks for %s, but there is no %s sheet. Add it, or change the setting.", source.Keyword, source.Needs[0].Name)
			return p, false
		}
		find, ok := source.Open(r, horizon)
		if !ok {
			return p, false
		}
		lackingBefore := len(lacking)
		lacking = p.take(k, find, lacking)
		found := lackingBefore - len(lacking)
		if used := &r.Report.Origins.PDSources; found > 0 && !slices.Contains(*used, source.Label) {
			*used = append(*used, source.Label)
		}
		if found > 0 && !slices.Contains(asked, source.Keyword) && p.sources[order[0]].Keyword == asked[0] {
			first := slices.Index(p.Origins, firstSource+Origin(k))
			b.Facilities[first].Source.Warnf(ID, "PD source is %s, which gives no PD for %d of the facilities, so they take their PD from %s. The first is in this row. Add %s to the setting to confirm that.",
				strings.Join(asked, ", "), found, source.Label, source.Keyword)
		}
	}
	return p, r.Log.Errors() == errorsBefore
}

// newPDs gives the facilities in default their PD of 1, and lists the others.
func newPDs(b *Book, sources []analysis.PDSource) (p PDs, lacking []int) {
	p = PDs{Values: make([]float64, len(b.Facilities)), Origins: make([]Origin, len(b.Facilities)), book: b, sources: sources, lacking: make(map[string]codeGroup)}
	for i := range b.Facilities {
		if b.Facilities[i].Terms.Defaulted {
			p.Values[i] = 1
			p.Origins[i] = InDefault
		} else {
			p.Values[i] = math.NaN()
			lacking = append(lacking, i)
		}
	}
	return p, lacking
}

// take asks source k for the PD of each facility that lacks one, and lists those that still do.
func (p *PDs) take(k int, find analysis.PDFinder, lacking []int) []int {
	stillLacking := lacking[:0]
	for _, i := range lacking {
		p.Values[i] = find(i)
		if math.IsNaN(p.Values[i]) {
			stillLacking = append(stillLacking, i)
			continue
		}
		p.Origins[i] = firstSource + Origin(k)
		p.RiskNeutral = p.RiskNeutral || p.sources[k].RiskNeutral
	}
	return stillLacking
}

// sourceOrder lists the indexes of the sources asked for, and then of the PD column and the rating, each once.
func (p PDs) sourceOrder(asked []string, allowRiskNeutral bool) (order []int) {
	for _, keyword := range slices.Concat(asked, []string{"obligor", "rating"}) {
		for k, source := range p.sources {
			if source.Keyword == keyword && !slices.Contains(order, k) && (allowRiskNeutral || !source.RiskNeutral) {
				order = append(order, k)
			}
		}
	}
	return order
}

// Require records an error unless the facility has a PD, and reports whether it has.
func (p PDs) Require(r *analysis.Run, i int) bool {
	const orStandardised = ` For the standardised approach, which needs none, say so on Questions or in the setting Column defaults: "Approach = standardised".`
	switch row := p.book.Facilities[i].Source; {
	case p.Origins[i] != NoPD:
		return true
	case !row.OK(), !p.book.hasAmounts(): // which may be no book at all
	case row.Has(Rating) && !p.book.Has(PD):
		r.Log.Errorf(p.book.Header(Rating), "The book has ratings but no PDs. Add a PD scale or a Transition matrix sheet that has each Rating, or a column PD."+orStandardised)
	case !p.book.Has(PD) && !p.book.Has(Rating):
		r.Log.Errorf(p.book.Header(nil), "There is no column PD. Add it, or a column Rating and a PD scale or a Transition matrix sheet."+orStandardised)
	case row.Has(Rating):
		g := p.lackingWith(row.Text(Rating))
		r.Log.Errorf(g.first.Place(PD), `The facility has no PD, and its Rating "%s" gives none. That applies to %s. Enter a PD, or add that grade to a PD scale or a Transition matrix sheet.`,
			g.code, spelling.Counted(g.rows, "facility"))
	default:
		r.Log.Errorf(row.Place(PD), "The facility has no PD. Enter one, or a Rating that a PD scale or a Transition matrix sheet has.")
	}
	return false
}

// lackingWith gives the facilities that have a Rating and no PD.
func (p PDs) lackingWith(rating string) codeGroup {
	if len(p.lacking) == 0 {
		for _, g := range p.book.groupBy(Rating, func(f *Facility) bool { return p.Origins[f.Source.Index()] == NoPD }) {
			p.lacking[spelling.CodeKey(g.code)] = g
		}
	}
	return p.lacking[spelling.CodeKey(rating)]
}

// Describe says for the Run record how many PDs came from where.
func (p PDs) Describe() string {
	counts := make([]int, int(firstSource)+len(p.sources))
	for _, origin := range p.Origins {
		counts[origin]++
	}
	var parts []string
	for k, source := range p.sources {
		measure := "real-world"
		if source.RiskNeutral {
			measure = "risk-neutral"
		}
		if count := counts[int(firstSource)+k]; count > 0 {
			parts = append(parts, fmt.Sprintf("%d from %s (%s)", count, source.Label, measure))
		}
	}
	if counts[InDefault] > 0 {
		parts = append(parts, fmt.Sprintf("%d in default", counts[InDefault]))
	}
	return strings.Join(parts, ", ")
}
