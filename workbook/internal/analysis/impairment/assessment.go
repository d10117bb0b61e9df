package impairment

import (
	"errors"
	"math"
	"slices"

	"creditsheet/calc/impairment"
	"creditsheet/calc/repayment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/report"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
)

// Assessment is the book's allowance.
type Assessment struct {
	Book    *book.Book
	Economy *Economy
	Method  *Method
	Model   *Model   // of the two
	Results []Result // by facility of the book

	byScenario []impairment.Alone // the whole book under each scenario, and then in the long run
	overlays   []overlayResult
	reported   bool

	profiles         []repayment.Profile
	chosenPDs        *book.PDs          // nil unless the setting PD source is given
	ages             []float64          // by facility; nil if all are 0
	bookScale        map[string]float64 // by grade; nil unless only the book gives the PDs of the Origination ratings
	gradesWithoutPD  []string           // the Origination ratings that have been reported
	impairedObligors []bool             // by obligor; nil if no facility has a sister
}

// Result is a facility's stage, with its reason, and its allowance.
type Result struct {
	impairment.Result
	Gross   float64 // what is drawn
	Overlay float64
}

// Allowance is the ECL with its overlays.
func (r *Result) Allowance() float64 { return r.ECL + r.Overlay }

// Assessed is the book's allowance. It is fit to use only if every facility's is.
// An analysis that asks for it lists book.ImpairmentColumns in a sheets.Waker, and calls Report.
var Assessed = analysis.NewShared(func(r *analysis.Run) (*Assessment, bool) {
	errorsBefore := r.Log.Errors()
	b, okBook := book.Facilities.Get(r)
	if b.Table == nil || b.Len() == 0 {
		return nil, false
	}
	a := &Assessment{Book: b}
	curves, ok := a.read(r)
	if !ok || !okBook || r.Log.Errors() > errorsBefore {
		return nil, false
	}
	var err error
	a.Model, err = NewModel(a.Economy, a.Method)
	if err != nil {
		r.Log.Errorf(b.Header(nil), "Expected credit loss cannot be calculated, as %v. Check the Macro scenarios and the settings.", err)
		return nil, false
	}
	a.findImpairedObligors()
	a.readBookScale()
	a.assess(r)
	if r.Log.Errors() > errorsBefore || r.Context.Err() != nil || !a.applyOverlays(r) {
		return nil, false
	}
	a.reviewCurves(curves)
	a.review(r)
	a.listAssumptions(r)
	return a, true
})

// read reads all input, so that every error is reported in one pass. It gives the first row of each PD curve.
func (a *Assessment) read(r *analysis.Run) (curves map[curveKey]sheets.Row, ok bool) {
	var okProfiles, okEconomy, okMethod, okCurves bool
	a.profiles, okProfiles = book.Repayments.Get(r)
	a.Economy, okEconomy = readEconomy(r)
	a.Method, okMethod = readMethod(r, a.Book)
	if okEconomy {
		curves, okCurves = readCurves(r, a.Book, a.Economy, a.Method)
	}
	a.readAges(r)
	ok = okProfiles && okEconomy && okMethod && okCurves
	if r.Settings.Given(analysis.PDSourceOrder) {
		pds, okPDs := book.RealWorldPDs.Get(r)
		a.chosenPDs = &pds
		ok = ok && okPDs
	}
	if t := r.Table(overlaysSheet); t != nil {
		ok = ok && t.OK()
	}
	return curves, ok
}

func (a *Assessment) assess(r *analysis.Run) {
	const betweenLooks = 4096 // at the context
	a.Results = make([]Result, len(a.Book.Facilities))
	var alone []impairment.Alone
	if len(a.Economy.Scenarios) > 0 {
		alone = make([]impairment.Alone, len(a.Economy.Scenarios)+1)
		a.byScenario = slices.Clone(alone)
	}
	for i := range a.Results {
		if i%betweenLooks == 0 && r.Context.Err() != nil {
			return
		}
		f := a.Facility(i)
		result, err := a.Model.Assess(&f, alone)
		if err != nil {
			a.explain(r, a.Book.Row(i), &f, err)
			continue
		}
		if a.isOutOfScope(&a.Book.Facilities[i]) {
			result.Reason = outOfScope
			result.OneYearPD = math.NaN()
			result.LifetimePD = math.NaN()
		}
		a.Results[i] = Result{Result: result, Gross: f.Exposure.Drawn}
		for s := range alone {
			a.byScenario[s].ECL += alone[s].ECL
			a.byScenario[s].Restaged += alone[s].Restaged
		}
	}
}

const pdSources = "a PD scale, a Transition matrix or PD curves"

// explain reports what a facility lacks. The errors go to the log and not to the row, as they stop only ECL.
func (a *Assessment) explain(r *analysis.Run, row sheets.Row, f *impairment.Facility, err error) {
	b := a.Book
	switch {
	case f.Status.Defaulted && (f.Status.Override == impairment.Stage1 || f.Status.Override == impairment.Stage2):
		r.Log.Errorf(row.Place(book.StageOverride), "The facility is in default, so it cannot be put in %s. Clear the override, or correct Defaulted, the Rating or the PD.", f.Status.Override)
	case errors.Is(err, impairment.ErrNoPD) && row.Has(book.Rating):
		r.Log.Errorf(row.Place(book.Rating), `The facility has no PD for ECL, and its Rating "%s" gives none. Enter a PD or an ECL PD, or add that grade to %s.`, row.Text(book.Rating), pdSources)
	case errors.Is(err, impairment.ErrNoPD) && !b.Has(book.PD) && !b.Has(book.ECLPD) && !b.Has(book.Rating) && !b.Has(book.Segment) && len(a.Model.curves) == 0:
		r.Log.Errorf(b.Header(nil), "There is no column PD, which ECL needs. Add it, or a column Rating and %s. For receivables, add a column Segment and a Provision matrix.", pdSources)
	case errors.Is(err, impairment.ErrNoPD):
		r.Log.Errorf(row.Place(book.PD), "The facility has no PD for ECL. Enter a PD or an ECL PD, a Rating that %s have, or a Segment of the Provision matrix.", pdSources)
	case errors.Is(err, impairment.ErrNoLGD):
		r.Log.Errorf(row.Place(book.LGD), "The facility has no LGD for ECL, and its class has no supervisory one. Enter an LGD, an ECL LGD or an Unsecured LGD.")
	case errors.Is(err, impairment.ErrNoOriginationPD):
		a.askForOriginationPD(r, row)
	default:
		r.Log.Errorf(row.Place(book.ID), "The facility's ECL cannot be calculated, as %v. Check the row.", err)
	}
}

// InUse reports whether the workbook asks for expected credit loss by name, by a sheet or by a setting.
func InUse(r *analysis.Run) bool {
	return r.Asked(Keyword) || slices.ContainsFunc(startingSheets, r.Has) || slices.ContainsFunc(Settings, r.Settings.Given)
}

// Succeeds reports whether expected credit loss runs and has all that it needs.
func Succeeds(r *analysis.Run) bool {
	if !r.Wants(Keyword) || !r.Has(book.Sheet) || !InUse(r) {
		return false
	}
	_, ok := Assessed.Get(r)
	return ok
}

// WarnOfSkip says that an analysis is left out, as a facility has only what ECL needs.
func WarnOfSkip(first sheets.Row, what string) {
	first.Warnf(book.ID, "%s is left out, as some facilities have only what ECL needs, and no PD or LGD of their own. The first is in this row. Give them those, or set Analyses to %s.",
		what, Keyword)
}

func feedsCapital(r *analysis.Run) bool {
	return r.Settings.Given(provisionsSource) && r.Settings.Text(provisionsSource) == fromECL
}

// Provisions gives each facility's specific provision for capital: its allowance, and at least 0.
// It gives nil unless the setting Provisions source says ECL.
func Provisions(r *analysis.Run) (provisions []float64, ok bool) {
	if !feedsCapital(r) {
		return nil, true
	}
	a, ok := Assessed.Get(r)
	if !ok {
		return nil, false
	}
	provisions = make([]float64, len(a.Results))
	for i := range provisions {
		provisions[i] = a.Provision(i, a.Results[i].ECL)
	}
	return provisions, true
}

// AskAboutProvisions warns where there is an allowance, and capital counts no provisions at all.
func AskAboutProvisions(r *analysis.Run) {
	a, isAssessed := Assessed.Loaded(r)
	if !isAssessed || !a.reported || r.Settings.Given(provisionsSource) || a.Book.Has(book.Provisions) {
		return
	}
	allowance := 0.0
	for i := range a.Results {
		allowance += a.Provision(i, a.Results[i].ECL)
	}
	if allowance == 0 {
		return
	}
	at := a.Book.Header(nil)
	r.Log.Warnf(at, "Capital counts no provisions, though the allowance is %s. That overstates standardised RWA and the IRB shortfall. "+
		"Say on Questions, or in the setting %s, whether capital takes the allowance.", report.InMoney.Of(allowance), provisionsSource.Name)
	const question = "Which provisions does capital take? ECL is the allowance that is worked out here. Given is the book's column Provisions, and so none."
	r.Log.Ask(issue.AboutSetting(at, question, provisionsSource.Name, provisionsSource.ChoiceNames(), fromECL))
}

// Provision gives the specific provision of a facility that has some ECL and today's overlay. What is out of scope keeps its own.
func (a *Assessment) Provision(i int, ecl float64) float64 {
	if a.Results[i].Reason == outOfScope {
		return a.Book.Facilities[i].Terms.Provisions
	}
	return max(ecl+a.Results[i].Overlay, 0)
}
