package returns

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	assessed "creditsheet/workbook/internal/analysis/capital"
	"creditsheet/workbook/internal/forms"
	"creditsheet/workbook/internal/grade"
)

// preparer turns the book's capital into returns.
type preparer struct {
	run     *analysis.Run
	a       *assessed.Assessment
	kinds   []forms.Kind
	layout  forms.Layout
	builder *forms.Builder

	bandFloored bool
	bandMatters bool                         // the floor takes some PD into another range
	unnamed     func(pd float64) forms.Grade // the grade of a facility with no Rating
	gradeNames  map[string]string            // by spelling
	gradeOfPD   map[float64]string           // puts a guarantor in the grade that has its PD

	places  []forms.Place       // by facility
	inflows map[int]forms.Place // likewise, of guaranteed parts
	leftOut []forms.Reported    // by kind: what the return has no place for
}

func newPreparer(r *analysis.Run, a *assessed.Assessment) *preparer {
	regime := a.Rules.Regime()
	p := &preparer{run: r, a: a, kinds: kinds(r), inflows: make(map[int]forms.Place), gradeNames: make(map[string]string), gradeOfPD: make(map[float64]string)}
	p.layout = forms.Layout{CRR3: regime >= capital.BaselIII, UK: regime == capital.UK31}
	if slices.Contains(p.kinds, forms.COREP) {
		p.layout.Memo = p.layout.CRR3 && r.Settings.Flag(memoSheets)
		p.layout.DaysInYear = r.Settings.Number(daysInYear)
	}
	p.bandFloored = r.Settings.Flag(flooredBands) || r.Settings.Blank(flooredBands) && !p.layout.UK
	p.builder = forms.NewBuilder(p.layout, p.kinds...)
	p.leftOut = make([]forms.Reported, len(p.kinds))
	if basel := regime == capital.BaselII || regime == capital.BaselIII; basel && p.kinds[0] != forms.BaselCR6 {
		r.Log.Warnf(r.Settings.Place(book.Regime), "%s is a European return, but its figures here follow %s. For a filing, set Regime to CRR, CRR3 or UK 3.1.", p.kinds[0].Title(), regime)
	}
	return p
}

// maxGrades bounds the rows of C 08.02 that a book without ratings gets.
const maxGrades = 200

// chooseGrades makes each PD of an unrated facility a grade, unless there are too many.
func (p *preparer) chooseGrades() {
	p.unnamed = func(pd float64) forms.Grade { return forms.Grade{PD: pd} }
	unrated := make(map[float64]bool)
	for i := range p.a.Legs {
		f := &p.a.Legs[i].Own
		switch label := p.rating(i); {
		case math.IsNaN(f.PD):
		case label == "" && len(unrated) <= maxGrades:
			unrated[f.PD] = true
		case label != "" && len(p.gradeOfPD) <= maxGrades:
			p.gradeOfPD[f.PD] = cmp.Or(p.gradeOfPD[f.PD], label)
		}
	}
	if len(unrated) > maxGrades {
		p.unnamed = forms.RangeGrades()
		p.run.Log.Notef(p.a.Book.Header(book.PD), "The facilities with no Rating have over %d different PDs, so C 08.02 pools them by the PD ranges of C 08.03. Give each a Rating to report your own grades.", maxGrades)
	}
}

// rating gives a facility's grade as the book first spelled it, or "" for none.
func (p *preparer) rating(i int) string {
	label := p.a.Book.Row(i).Text(book.Rating)
	name, seen := p.gradeNames[label]
	if !seen {
		name, seen = p.gradeNames[strings.ToUpper(label)]
		if !seen && !grade.IsWithdrawn(label) {
			name = label
		}
		p.gradeNames[label] = name
		p.gradeNames[strings.ToUpper(label)] = name
	}
	return name
}

// addUp takes the facilities obligor by obligor, as the forms count those.
func (p *preparer) addUp() error {
	b := p.a.Book
	p.unnamed = func(float64) forms.Grade { return forms.Grade{} }
	if slices.Contains(p.kinds, forms.COREP) {
		p.chooseGrades()
	}
	order := make([]int32, b.Len())
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int {
		return cmp.Or(cmp.Compare(b.Facilities[i].Obligor, b.Facilities[j].Obligor), cmp.Compare(i, j))
	})
	p.places = make([]forms.Place, b.Len())
	e := new(capital.Exposure)
	own := new(forms.Position)
	covered := new(forms.Position)
	for n, i := range order {
		if n%4096 == 0 && p.run.Context.Err() != nil {
			return p.run.Context.Err()
		}
		p.a.Exposure(int(i), e)
		legs := &p.a.Legs[i]
		p.position(int(i), e, legs, own)
		p.places[i] = p.add(own)
		for k := range legs.Covered {
			leg := &legs.Covered[k]
			p.inflow(leg, &b.Facilities[i].Protection[leg.Provider].Guarantee, own, covered)
			p.inflows[int(i)] = p.add(covered)
		}
	}
	return nil
}

func (p *preparer) add(position *forms.Position) (place forms.Place) {
	standardised := position.Approach == capital.Standardised
	for k, kind := range p.kinds {
		if out := &p.leftOut[k]; standardised || !kind.Takes(position) {
			out.EAD = out.EAD + position.EAD
			out.RWA = out.RWA + position.RWA()
			out.EL = out.EL + position.LossRate*position.EAD
		}
	}
	if standardised {
		return place
	}
	if t := &p.a.Totals; t.EL > 0 { // general provisions are spread in proportion to EL
		position.Provisions += t.GeneralProvisions * position.LossRate * position.EAD / t.EL
	}
	return p.builder.Add(position)
}

// position describes the part of a facility that stays with its obligor.
func (p *preparer) position(i int, e *capital.Exposure, legs *capital.Legs, to *forms.Position) {
	rules := p.a.Rules
	*to = forms.Position{
		Part: legs.Own.Part, Obligor: int(p.a.Book.Facilities[i].Obligor), BandPD: legs.Own.PD, Share: legs.Own.Share,
		SMEFactor: legs.SMEFactor, InfrastructureFactor: legs.InfrastructureFactor, Provisions: e.Provisions, Secured: legs.Secured,
		Transaction: e.Transaction, IncomeProducing: e.IncomeProducing || e.Class == capital.IPRE,
		SME: rules.IsSME(e), Large: p.layout.Memo && rules.IsLarge(e), LargeFinancial: rules.TakesMultiplier(e),
		OwnCCF: legs.Own.Approach == capital.Advanced && !legs.Notes.Has(capital.SupervisoryCCF), ProtectionIsCreditDerivative: e.Guarantee.CreditDerivative,
	}
	to.Property, to.OnProperty = e.SecuredOn()
	to.OnBalance, to.OffBalance = e.Balances()
	if to.OffBalance > 0 {
		to.OffBalanceEAD = max(legs.EAD-to.OnBalance, 0)
	}
	to.OnBalanceEAD = legs.EAD - to.OffBalanceEAD
	to.RWABeforeDerivatives = to.RWA()
	if e.Guarantee.CreditDerivative {
		to.RWABeforeDerivatives = legs.UnguaranteedRWA
	}
	switch label := p.rating(i); {
	case math.IsNaN(legs.Own.PD):
		return
	case e.Defaulted:
		to.Grade = forms.DefaultGrade
		return
	case label != "":
		to.Grade.Name = label
	default:
		to.Grade = p.unnamed(legs.Own.PD)
	}
	if e.PD != legs.Own.PD && p.layout.RangeOf(e.PD) != p.layout.RangeOf(legs.Own.PD) {
		p.bandMatters = true
		if !p.bandFloored {
			to.BandPD = e.PD
		}
	}
}

// inflow describes the guaranteed part, which moves to the guarantor's class but keeps the obligor's PD range.
func (p *preparer) inflow(leg *capital.Leg, g *capital.Guarantee, own, to *forms.Position) {
	guarantor := capital.Exposure{Class: g.Class, LargeFinancial: g.LargeFinancial}
	*to = forms.Position{
		Part: leg.Part, Obligor: own.Obligor, BandPD: own.BandPD, Inflow: true, Share: leg.Share,
		OnBalance: own.OnBalance, OffBalance: own.OffBalance, OnBalanceEAD: own.OnBalanceEAD, OffBalanceEAD: own.OffBalanceEAD, OwnCCF: own.OwnCCF,
		SMEFactor: 1, InfrastructureFactor: 1, Transaction: own.Transaction, LargeFinancial: p.a.Rules.TakesMultiplier(&guarantor),
	}
	if to.Approach == capital.Standardised {
		return
	}
	to.Grade = p.unnamed(to.PD)
	if p.gradeOfPD[to.PD] != "" {
		to.Grade = forms.Grade{Name: p.gradeOfPD[to.PD]}
	}
	if math.IsNaN(to.BandPD) {
		to.BandPD = to.PD
	}
	if !g.CreditDerivative {
		to.RWABeforeDerivatives = to.RWA()
	}
}
