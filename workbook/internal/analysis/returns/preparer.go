package returns

import (
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	assessed "creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/analysis/movement"
	"creditsheet/workbook/internal/analysis/solvency"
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

	whole solvency.Whole // only if showsWholeBank
	risks forms.Bank     // likewise: the RWA for other risks than credit

	movement *movement.RWAMovement // nil without a previous period
	flow     *forms.Flow           // likewise, or if the bank has no IRB

	bandsOnFlooredPD bool
	bandsOnGuarantor bool
	floorMovesBand   bool // the floor takes some PD into another range

	ownPlaces     []*forms.Place         // by facility
	coveredPlaces map[int][]*forms.Place // by facility, one for each covered leg
}

func newPreparer(r *analysis.Run, a *assessed.Assessment) *preparer {
	regime := a.Rules.Regime()
	p := &preparer{run: r, assessment: a, kinds: kinds(r), coveredPlaces: make(map[int][]*forms.Place)}
	p.layout = forms.Layout{CRR3: regime >= capital.BaselIII, UK: regime == capital.UK31}
	for i := range a.Legs {
		p.layout.IRB = p.layout.IRB || a.Legs[i].Own.Approach != capital.Standardised
	}
	if p.prepares(forms.COREP) {
		p.layout.Memo = p.layout.CRR3 && (r.Settings.Flag(MemoSheets) || r.Settings.Given(Layout))
		p.layout.DaysInYear = r.Settings.Number(daysInYear)
		p.layout.CancellableCCF = a.CancellableCCF()
		p.readCountries()
		p.reviewFacilities()
	}
	p.bandsOnFlooredPD = r.Settings.Flag(flooredBands) || r.Settings.Blank(flooredBands) && !p.layout.UK
	p.bandsOnGuarantor = r.Settings.Given(guaranteedBand) && r.Settings.Text(guaranteedBand) == byGuarantor

	whole := forms.Book{Rules: a.Rules, SimpleMethod: a.UsesSimpleMethod()}
	if a.Totals.EL > 0 {
		whole.GeneralPerEL = a.Totals.GeneralProvisions / a.Totals.EL
	}
	p.builder = forms.NewBuilder(p.layout, whole, p.kinds...)
	p.grader = newGrader(a)
	p.checkRegime(regime)
	return p
}

func (p *preparer) prepares(kind forms.Kind) bool { return slices.Contains(p.kinds, kind) }

// checkRegime warns of a European return under a regime that is no European law, and of forms that the regime's edition lacks.
func (p *preparer) checkRegime(regime capital.Regime) {
	at := p.run.Settings.Place(book.Regime)
	isBasel := regime == capital.BaselII || regime == capital.BaselIII
	european := slices.IndexFunc(p.kinds, func(k forms.Kind) bool { return k != forms.BaselCR6 })
	if isBasel && european >= 0 {
		p.run.Log.Warnf(at, "%s is a European return, but its figures here follow %s. For a filing, set Regime to CRR, CRR3 or UK 3.1.", p.kinds[european].Title(), regime)
	}
	for _, kind := range p.kinds {
		if !kind.HasEdition(p.layout) {
			p.run.Log.Errorf(at, "%s is prepared only in its edition for CRR3, whose classes %s does not have. Set Regime to CRR3, or take %s off the returns.", kind.Title(), regime, kind)
		}
	}
	if p.prepares(forms.COREP) && !p.layout.CRR3 {
		p.run.Log.Notef(at, "In its edition from before CRR3, COREP has only C 08.01 to C 08.04 here. Standardised exposures are in no form.")
	}
}

// reviewFacilities says where COREP has no place of its own for a facility.
func (p *preparer) reviewFacilities() {
	a := p.assessment
	for i := range a.Legs {
		f := &a.Book.Facilities[i]
		approach := a.Legs[i].Own.Approach
		if approach == capital.Slotting && !f.Terms.Class.IsSpecialised() && p.layout.CRR3 {
			f.Source.Warnf(book.AssetClass, "The facility is slotted, but its Asset class names no type of specialised lending, so C 08.06 and C 09.02 show it as project finance. Enter its type as the Asset class.")
		}
		if approach != capital.Standardised && a.IsOverridden(i) {
			p.run.Log.Notef(f.Source.Place(book.WeightOverride), "The facility is under IRB, so the returns show it in its own grade or slot, with the RWA of its Risk weight override.")
		}
	}
}
