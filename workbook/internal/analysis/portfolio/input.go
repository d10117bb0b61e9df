package portfolio

import (
	"fmt"
	"math"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/calc/portfolio"
	"creditsheet/calc/repayment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/analysis/estimation"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// input is the book as the portfolio models take it.
type input struct {
	*analysis.Run
	book    *book.Book
	levels  []float64
	horizon float64

	whole  []portfolio.Facility // by facility of the book
	model  portfolio.Book       // its facilities are slices of those, and its obligors are the names
	slices []slice              // by facility of the model; nil if each is whole
	runOff []repayment.Profile  // nil if every exposure stays as it is

	borrowers, names grouping
	isLinked         bool // some LGD or drawdown follows the factor

	pds       book.PDs              // over the horizon
	otherPDs  map[float64][]float64 // by years
	yearlyPDs [][]float64           // up to each whole year before the horizon, once they are needed
}

// readInput reads what every model needs, which leaves out the factors and the
// copula. The input is nil if nothing more can be checked.
func readInput(r *analysis.Run) (_ *input, ok bool) {
	errors := r.Log.Errors()
	b, okBook := book.Facilities.Get(r)
	in := &input{Run: r, book: b, levels: r.Levels(), horizon: r.Years(r.Settings.Row, horizon), otherPDs: make(map[float64][]float64)}
	if b.Table == nil || b.Len() == 0 {
		return nil, false
	}
	if !(in.horizon > 0 && in.horizon <= maxHorizon) {
		r.Settings.Errorf(horizon, "The Horizon must lie after the valuation date, by at most %d years. Correct it.", maxHorizon)
		return nil, false
	}
	var okPDs bool
	in.pds, okPDs = book.ModelPDs(r, in.horizon)
	if okPDs && (in.skips() || in.isOnlyForAccounts()) {
		return nil, false
	}
	in.floor(in.pds.Values, in.horizon)
	in.readNames()
	in.readFacilities(okPDs)
	in.readSeverity()
	okCorrelations := in.readObligors()
	in.readCounts()
	if !okBook || !okPDs || !okCorrelations || r.Log.Errors() > errors {
		return in, false
	}
	in.reviewZeroPDs()
	return in, in.cut()
}

// skips reports whether some facility has no PD or LGD because its approach to
// capital needs none, and the portfolio models were not asked for by name.
func (in *input) skips() bool {
	b := in.book
	if in.Asked(keyword) || !b.Has(book.Approach) && !b.Has(book.Slot) && !b.Has(book.AssetClass) {
		return false
	}
	first := sheets.Row{}
	count := 0
	hasPDs := slices.ContainsFunc(in.pds.Origins, func(o book.Origin) bool { return o != book.NoPD && o != book.InDefault })
	for i, row := range b.Rows() {
		if in.pds.Origins[i] != book.NoPD && !math.IsNaN(b.Facilities[i].LGD) {
			continue
		}
		if approach := b.Facilities[i].Terms.Approach; approach == capital.Standardised || approach == capital.Slotting {
			count++
			if count == 1 {
				first = row
			}
		}
	}
	if count > 0 && hasPDs { // a book with no PDs at all has none by design
		severity := issue.Note
		if in.Wants(keyword) {
			severity = issue.Warning
		}
		in.Log.Addf(severity, first.Place(book.ID), "VaR and ES are left out, as they need a PD and an LGD for every facility. A PD or an LGD is missing for %s under standardised weights or slotting. The first is in row %d. To get VaR and ES, fill in the PDs and LGDs.",
			spelling.Counted(count, "facility"), first.Place(book.ID).Ref.Row+1)
	}
	return count > 0
}

func (in *input) readFacilities(requirePDs bool) {
	b := in.book
	in.whole = make([]portfolio.Facility, b.Len())
	in.model.Facilities = in.whole
	var supervisory, defaulted []int
	for i, row := range b.Rows() {
		f := &b.Facilities[i]
		in.whole[i] = portfolio.Facility{Obligor: int(in.names.of[i]), PD: in.pds.Values[i], EAD: f.EAD, LGD: f.LGD}
		if requirePDs {
			in.pds.Require(in.Run, i)
		}
		if f.Terms.Defaulted {
			defaulted = append(defaulted, i)
		}
		switch {
		case f.Terms.Defaulted && !math.IsNaN(f.Terms.ELBE):
			in.whole[i].LGD = f.Terms.ELBE
			if f.Terms.ELBE != f.LGD {
				in.corrected("took the LGD of a facility in default for its loss, though it has an ELBE")
			}
		case !row.Blank(book.LGD) || !row.OK():
		case !math.IsNaN(f.LGD):
			supervisory = append(supervisory, i)
		default:
			in.Log.Errorf(row.Place(book.LGD), "The facility has no LGD, which VaR and ES need, and its class has no supervisory one. Enter it.")
		}
	}
	if len(supervisory) > 0 {
		first := b.Row(supervisory[0])
		first.Notef(book.LGD, "%s no LGD, so VaR and ES use the supervisory LGD. The first is in row %d.", facilitiesThat(len(supervisory), "has", "have"), first.Place(book.ID).Ref.Row+1)
	}
	if len(defaulted) > 0 {
		b.Row(defaulted[0]).Notef(book.ID, "%s in default. The first is in this row. A facility in default loses its ELBE, or else its LGD, in every scenario, and that loss is part of EL, VaR and ES in default mode. The loss needs economic capital only where an LGD SD makes it uncertain.",
			facilitiesThat(len(defaulted), "is", "are"))
	}
}

// facilitiesThat begins a sentence with a number of facilities and its verb: "1 facility has", "2 facilities have".
func facilitiesThat(count int, singular, plural string) string {
	if count == 1 {
		return "1 facility " + singular
	}
	return spelling.Counted(count, "facility") + " " + plural
}

// readSeverity reads what makes LGD and drawdown random.
func (in *input) readSeverity() {
	b := in.book
	var randomLGD, randomDrawdown bool
	if b.Has(book.LGDSD) {
		in.model.Severity.NormalLGD = in.Settings.Text(lgdDistribution) == "normal"
		for i, row := range b.Rows() {
			f := &in.whole[i]
			f.LGDSD = row.NumberOr(book.LGDSD, 0)
			if !in.model.Severity.NormalLGD {
				checkBeta(row, book.LGDSD, "LGD", f.LGD, f.LGDSD)
			}
			randomLGD = randomLGD || f.LGDSD > 0
		}
	}
	for i := 0; i < b.Len() && b.Has(book.CCFSD); i++ {
		randomDrawdown = readDrawdown(b.Row(i), &in.whole[i]) || randomDrawdown
	}
	link := func(setting, column *schema.Column, random bool) float64 {
		if !random && !in.Settings.Given(setting) {
			return 0
		}
		if !random && in.Settings.Number(setting) > 0 {
			in.Settings.Warnf(setting, "%s has no effect, as no facility has a value under %s. Add that column to the book.", setting.Name, column.Name)
		}
		return in.Settings.Number(setting)
	}
	in.model.Severity.LGDCorrelation = link(lgdCorrelation, book.LGDSD, randomLGD)
	in.model.Severity.DrawdownCorrelation = link(drawdownCorrelation, book.CCFSD, randomDrawdown)
	in.isLinked = randomLGD && in.model.Severity.LGDCorrelation > 0 || randomDrawdown && in.model.Severity.DrawdownCorrelation > 0
	if in.isLinked {
		in.correctedLinkedASRF()
	}
}

func readDrawdown(row sheets.Row, f *portfolio.Facility) (random bool) {
	sd := row.NumberOr(book.CCFSD, 0)
	undrawn := row.NumberOr(book.Undrawn, 0)
	if sd == 0 || undrawn == 0 || !row.OK() {
		return false
	}
	ccf := (f.EAD - row.NumberOr(book.Drawn, 0)) / undrawn
	if !(ccf >= 0 && ccf <= 1+1e-12) {
		row.Errorf(book.CCFSD, "A random drawdown needs an EAD between Drawn and Drawn + Undrawn. Correct them, or clear CCF SD.")
		return false
	}
	f.Undrawn = undrawn
	f.CCF = min(ccf, 1)
	f.CCFSD = sd
	checkBeta(row, book.CCFSD, "CCF", f.CCF, sd)
	return true
}

func checkBeta(row sheets.Row, c *schema.Column, what string, mean, sd float64) {
	if !math.IsNaN(mean) && !portfolio.FitsBeta(mean, sd) {
		row.Errorf(c, "An average %s of %s cannot vary by %s and stay between 0 and 100%%. Make %s less than %s, or clear it.",
			what, percent(mean), percent(sd), c.Name, percent(math.Sqrt(mean*(1-mean))))
	}
}

func percent(x float64) string { return fmt.Sprintf("%.6g%%", 100*x) }

// readObligors finds each obligor's correlation, and warns where its facilities disagree.
func (in *input) readObligors() (ok bool) {
	b := in.book
	facilities := in.whole
	in.model.Obligors = make([]portfolio.Obligor, in.names.count())
	for i, f := range facilities {
		leader := int(in.names.leaders[f.Obligor])
		switch differs := math.Abs(f.PD-facilities[leader].PD) > 1e-9*f.PD; {
		case differs && in.haveOneObligor(i, leader):
			b.Row(i).Warnf(book.PD, "The PD differs from that of %s, which has the same Obligor. Each keeps its own in VaR and ES, so the safer one defaults only when the other does. Give them one PD if they always default together.",
				b.Row(leader).Text(book.ID))
		case !differs && !math.IsNaN(facilities[leader].PD):
			facilities[i].PD = facilities[leader].PD
		}
	}
	own := func(i int) float64 { return b.Row(i).Number(book.Correlation) }
	givers := in.givers(func(i int) bool { return !math.IsNaN(own(i)) }, func(i, j int) bool { return own(i) == own(j) }, book.Correlation)
	var fallback func(facility int) float64
	ok = true
	for o, giver := range givers {
		in.model.Obligors[o].Correlation = own(int(giver))
		if !math.IsNaN(in.model.Obligors[o].Correlation) {
			continue
		}
		if fallback == nil {
			fallback, ok = in.commonCorrelation()
		}
		in.model.Obligors[o].Correlation = fallback(int(giver))
	}
	return ok
}

func (in *input) haveOneObligor(i, j int) bool {
	return in.book.Facilities[i].Obligor == in.book.Facilities[j].Obligor
}

// givers picks for each name the facility that speaks for it: the largest of
// those that have a value in a column. It warns of any other of the same Obligor that disagrees.
func (in *input) givers(has func(facility int) bool, agree func(i, j int) bool, c *schema.Column) []int32 {
	givers := slices.Clone(in.names.leaders)
	facilities := in.whole
	if len(givers) == len(facilities) {
		return givers
	}
	for i, f := range facilities {
		if g := int(givers[f.Obligor]); has(i) && (!has(g) || f.EAD > facilities[g].EAD) {
			givers[f.Obligor] = int32(i)
		}
	}
	for i, f := range facilities {
		if g := int(givers[f.Obligor]); has(i) && in.haveOneObligor(i, g) && !agree(i, g) {
			in.book.Row(i).Warnf(c, "The %s differs from that of %s, the largest facility of the same Obligor to have one. An obligor has only one, so the portfolio model takes that facility's. Make them agree.",
				c.Name, in.book.Row(g).Text(book.ID))
		}
	}
	return givers
}

// commonCorrelation gives the asset correlation of a facility that has none of its own.
func (in *input) commonCorrelation() (func(facility int) float64, bool) {
	history, okHistory := estimation.AssetCorrelation.Get(in.Run)
	returns, okReturns := estimation.Sectors.Get(in.Run)
	if history.Origin != "" {
		if in.Settings.Given(assetCorrelation) {
			in.Settings.Warnf(assetCorrelation, "Asset correlation has no effect, as Correlation source takes it from the default history. Clear one of them.")
		}
		return func(int) float64 { return history.Value }, okHistory && okReturns
	}
	given, ok := in.givenCorrelation()
	ok = ok && okHistory && okReturns
	if len(returns.Names) == 0 {
		return given, ok
	}
	warned := false
	return func(i int) float64 {
		row := in.book.Row(i)
		if rho := returns.AssetCorrelation(row.Text(book.Sector), row.Text(book.Name), row.Text(book.Obligor), row.Text(book.ID)); !math.IsNaN(rho) {
			return rho
		}
		if !warned {
			warned = true
			row.Warnf(book.Sector, "The returns give no asset correlation for this obligor or its sector. It, and any like it, takes the setting Asset correlation or else the Basel formula.")
		}
		return given(i)
	}, ok
}

// givenCorrelation is commonCorrelation where none is estimated.
func (in *input) givenCorrelation() (func(facility int) float64, bool) {
	if rho := in.Settings.Number(assetCorrelation); !math.IsNaN(rho) {
		return func(int) float64 { return rho }, true
	}
	oneYear, ok := in.pdsOver(1)
	var basel func(i int, pd float64) float64
	return func(i int) float64 {
		if basel == nil {
			basel = in.book.AssetCorrelation(in.Run)
			in.Record("Asset correlation where there is no other", "the Basel formula, at the one-year PD", sheets.FromDefault)
		}
		return basel(i, oneYear[i])
	}, ok
}

// readCopula gives a family with its parameter. asker is the setting that names it.
func (in *input) readCopula(name string, asker *schema.Column, s *sectors) portfolio.Copula {
	if name == skewedT {
		return in.readSkewedT(asker, s)
	}
	c := portfolio.Copula{Family: portfolio.Family(slices.Index(copulaFamily.ChoiceNames(), name))}
	need := func(parameter *schema.Column) float64 {
		if in.Settings.Blank(parameter) {
			in.Settings.Errorf(asker, "The %s copula needs the setting %s. Add it to the Settings sheet.", name, parameter.Name)
		}
		return in.Settings.Number(parameter)
	}
	switch c.Family {
	case portfolio.StudentT:
		if fitted, isAsked := in.fittedDegrees(); isAsked {
			c.DegreesOfFreedom = fitted
		} else {
			c.DegreesOfFreedom = need(degreesOfFreedom)
		}
	case portfolio.GroupedT:
		in.readSectorTails(s, asker)
	case portfolio.Clayton:
		c.Theta = need(claytonTheta)
	}
	return c
}

func describeCopula(c portfolio.Copula) string {
	switch c.Family {
	case portfolio.StudentT:
		if c.Skew != 0 {
			return describeSkewedT(c)
		}
		return fmt.Sprintf("t copula with %.6g degrees of freedom", c.DegreesOfFreedom)
	case portfolio.GroupedT:
		return "grouped t copula"
	case portfolio.Clayton:
		return fmt.Sprintf("Clayton copula with theta %g", c.Theta)
	}
	return "Gaussian copula"
}

// basis says over what time, and with which kind of PD, losses are measured.
func (in *input) basis() string {
	period := fmt.Sprintf("%.4g years", in.horizon)
	kind := "real-world PDs"
	if in.horizon == 1 {
		period = "one year"
	}
	if in.pds.RiskNeutral {
		kind = "PDs of which some or all are risk-neutral"
	}
	return "over " + period + ", with " + kind
}

func (in *input) topLevel() string { return percent(in.levels[len(in.levels)-1]) }
