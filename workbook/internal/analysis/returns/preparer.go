package returns

import (
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	assessed "creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/forms"
)

// preparer turns the book's capital into returns.
type preparer struct {
	run        *analysis.Run
	assessment *assessed.Assessment
	kinds      []forms.Kind
	layout     forms.Layout
	builder    *forms.Builder
	grader     *grader

	bandsOnFlooredPD bool
	floorMovesBand   bool // the floor takes some PD into another range

	ownPlaces     []forms.Place         // by facility
	coveredPlaces map[int][]forms.Place // by facility, one for each covered leg
	leftOut       []forms.Reported      // for each of kinds: what the return has no place for
	irbOverrides  int                   // facilities that are left out for their override alone
}

func newPreparer(r *analysis.Run, a *assessed.Assessment) *preparer {
	regime := a.Rules.Regime()
	p := &preparer{run: r, assessment: a, kinds: kinds(r), coveredPlaces: make(map[int][]forms.Place)}
	p.layout = forms.Layout{CRR3: regime >= capital.BaselIII, UK: regime == capital.UK31}
	if p.prepares(forms.COREP) {
		p.layout.Memo = p.layout.CRR3 && r.Settings.Flag(memoSheets)
		p.layout.DaysInYear = r.Settings.Number(daysInYear)
	}
	p.bandsOnFlooredPD = r.Settings.Flag(flooredBands) || r.Settings.Blank(flooredBands) && !p.layout.UK
	p.builder = forms.NewBuilder(p.layout, p.kinds...)
	p.grader = newGrader(a)
	p.leftOut = make([]forms.Reported, len(p.kinds))
	p.checkRegime(regime)
	return p
}

func (p *preparer) prepares(kind forms.Kind) bool { return slices.Contains(p.kinds, kind) }

// checkRegime warns of a European return under a regime that is no European law.
func (p *preparer) checkRegime(regime capital.Regime) {
	isBasel := regime == capital.BaselII || regime == capital.BaselIII
	european := slices.IndexFunc(p.kinds, func(k forms.Kind) bool { return k != forms.BaselCR6 })
	if isBasel && european >= 0 {
		p.run.Log.Warnf(p.run.Settings.Place(book.Regime),
			"%s is a European return, but its figures here follow %s. For a filing, set Regime to CRR, CRR3 or UK 3.1.", p.kinds[european].Title(), regime)
	}
}
