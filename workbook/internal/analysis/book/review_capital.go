package book

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// capitalReview finds what capital takes for granted, and asks in one round all
// that capital will need, also where one answer decides whether another matters.
type capitalReview struct {
	*Book
	run   *analysis.Run
	rules *capital.Rules
	pds   PDs

	classIsOpen    bool // the answer may make facilities retail, which need an LGD
	approachIsOpen bool // the answer may make facilities standardised, or A-IRB
}

// ReviewForCapital lists the assumptions on which the book's capital rests.
// What the rules themselves prescribe is no assumption.
func (b *Book) ReviewForCapital(r *analysis.Run, rules *capital.Rules, pds PDs) {
	v := capitalReview{Book: b, run: r, rules: rules, pds: pds}
	v.reviewClass()
	v.reviewApproach()
	v.reviewPDs()
	v.reviewLGD()
	v.reviewMaturity()
	v.reviewExternalRating()
	b.unused = nil
	b.ForgetUnused()
}

func (v *capitalReview) applied(f *Facility) capital.Approach {
	approach, _ := v.rules.Approach(&f.Terms)
	return approach
}

func usesFormula(a capital.Approach) bool { return a == capital.Advanced || a == capital.Foundation }

func (v *capitalReview) holdsForAny(holds func(*Facility) bool) bool {
	for i := range v.Facilities {
		if holds(&v.Facilities[i]) {
			return true
		}
	}
	return false
}

func (v *capitalReview) reviewClass() {
	product, codes := v.findProducts()
	a := Assumption{
		Column: AssetClass, Assumed: ClassName(capital.Corporate), Holds: func(f *Facility) bool { return f.Source.Blank(AssetClass) },
		Remedy:   `Or add the column, or a setting such as Column defaults: "Asset class = other retail".`,
		Question: "To which asset class do the facilities belong that name none? Personal loans are other retail, and credit cards QRRE.",
	}
	switch {
	case product != nil:
		a.Remedy = fmt.Sprintf(`The column "%s" was not used, and may tell.`, product.Text)
		a.Question = fmt.Sprintf(`If all facilities belong to one asset class, which? If they differ, leave this blank and answer for each "%s" below.`, product.Text)
	case len(v.candidates(func(c *candidate) bool { return hasWord(c.Text, retailHeaders) })) > 0:
		a.Suggestion = ClassName(capital.OtherRetail)
	default:
		a.Suggestion = ClassName(capital.Corporate)
	}
	v.classIsOpen = v.Assume(v.run, a) || v.holdsForAny(func(f *Facility) bool { return !f.Source.Valid(AssetClass) })
	for _, code := range codes {
		if v.classIsOpen && !v.run.Log.Asked("rows of "+product.Whole+" "+spelling.CodeKey(code.Code)) {
			v.run.Log.Ask(sheets.CodeQuestion(Sheet, product.Text, AssetClass, code))
		}
	}
}

// findProducts gives the unused column that tells most about the asset class, in a book that has none, and its codes.
func (v *capitalReview) findProducts() (best *candidate, bestCodes []parse.UnknownCode) {
	if v.Has(AssetClass) {
		return nil, nil
	}
	bestScore := 0.0
	for _, c := range v.candidates(func(c *candidate) bool { return isKindHeader(c.Text) }) {
		codes, _ := c.codes(everyRow)
		score := 0.0
		for _, code := range codes {
			if suggestClass(c.Text, code.Code) != "" {
				score += float64(code.Rows) / float64(c.To-c.From)
			}
		}
		if len(codes) > 0 && (hasWord(c.Text, productWords) || slices.Contains(spelling.HeaderWords(c.Text), "loan")) {
			score += 0.5
		}
		if score > bestScore {
			best, bestCodes, bestScore = c, codes, score
		}
	}
	return best, bestCodes
}

func (v *capitalReview) lacksPD(f *Facility) bool {
	return v.pds.Origins[f.Source.Index()] == NoPD && f.Source.Blank(PD) && usesFormula(v.applied(f))
}

func (v *capitalReview) reviewApproach() {
	hasPDs := v.Has(PD) || !v.holdsForAny(v.lacksPD) || len(v.pdCandidates()) > 0
	for _, approach := range []capital.Approach{capital.Advanced, capital.Foundation} {
		a := Assumption{
			Column: Approach, Assumed: ApproachName(approach), Suggestion: ApproachName(approach),
			// Retail with its own estimates has only one IRB approach.
			Holds: func(f *Facility) bool {
				return f.Terms.Approach == approach && f.Source.Blank(Approach) && (!f.Terms.Class.IsRetail() || v.lacksPD(f) || f.Source.Blank(LGD))
			},
			Remedy:   fmt.Sprintf(`Or add the column, or a setting such as Column defaults: "Approach = %s".`, ApproachName(approach)),
			Question: "Which approach does your bank use for capital? A-IRB takes your own PDs and LGDs, F-IRB your PDs and the supervisor's LGDs, and standardised needs neither.",
		}
		if !hasPDs {
			a.Suggestion = ApproachName(capital.Standardised)
		}
		v.approachIsOpen = v.Assume(v.run, a) || v.approachIsOpen
	}
}

func (v *capitalReview) pdCandidates() []*candidate {
	return v.candidates(func(c *candidate) bool { return hasWord(c.Text, pdWords) && c.holdsNumbers() && c.largest() <= 100 })
}

// rateChoice makes an unused column of numbers a column of rates, in per cent if they are too large for fractions.
func rateChoice(c *candidate, name string) issue.Choice {
	if c.Unit == parse.NoUnit && c.largest() > 1 {
		return issue.Saying("the column "+c.Text+" (in per cent)", naming(c.Text, name+" (%)"))
	}
	return issue.Saying("the column "+c.Text, naming(c.Text, name))
}

// reviewPDs asks where the PDs are to come from: a column, a PD for each grade, or one for all.
func (v *capitalReview) reviewPDs() {
	if !v.holdsForAny(v.lacksPD) {
		return
	}
	const unlessStandardised = " The standardised approach needs none."
	grades := v.groupBy(Rating, v.lacksPD)
	all := Assumption{Column: PD, Question: "What is the one-year PD of the facilities that have none? Type one for all, such as 1.5%." + unlessStandardised}
	if !v.Has(PD) {
		for _, c := range v.pdCandidates() {
			all.Choices = append(all.Choices, rateChoice(c, PD.Name))
			all.Suggestion = all.Choices[0].Label
			all.Question = "Which column is the one-year PD? Or type one PD for all, such as 1.5%." + unlessStandardised
		}
	}
	if len(all.Choices) > 0 || len(grades) > maxCodes || v.holdsForAny(func(f *Facility) bool { return v.lacksPD(f) && f.Source.Blank(Rating) }) {
		all.ask(v.run, v.Header(PD), 0)
	}
	if len(all.Choices) > 0 || len(grades) > maxCodes {
		return
	}
	slices.SortFunc(grades, func(x, y codeGroup) int { return grade.Compare(x.code, y.code) })
	for _, g := range grades {
		v.run.Log.Ask(gradeQuestion(g.first.Place(Rating), g.code, g.rows))
	}
	if !v.Has(Rating) && !v.askForGrades(Sheet, v.Unused()) && v.run.Has(Customers) {
		v.askForGrades(Customers, v.run.PeekTable(Customers).Unused())
	}
}

// askForGrades asks for the PD of each grade in the first unused column of a sheet that looks like a rating.
func (v *capitalReview) askForGrades(sheet *schema.Sheet, unused []sheets.UnusedColumn) (asked bool) {
	for _, u := range unused {
		if !hasWord(u.Text, ratingWords) {
			continue
		}
		codes, _ := newCandidate(u).codes(everyRow)
		slices.SortFunc(codes, func(x, y parse.UnknownCode) int { return grade.Compare(x.Code, y.Code) })
		for _, code := range codes {
			v.run.Log.Ask(gradeQuestion(code.First, code.Code, code.Rows, issue.Naming(sheet.Name, u.Text, Rating.Name)))
		}
		if len(codes) > 0 {
			return true
		}
	}
	return false
}

func (v *capitalReview) reviewLGD() {
	a := Assumption{
		Column: LGD, Assumed: "the supervisory LGD",
		Holds: func(f *Facility) bool {
			return f.Terms.Approach == capital.Foundation && f.Source.Blank(LGD) && f.Source.Blank(Approach)
		},
		Remedy:   `Or add the column, or a setting such as Column defaults: "LGD = 45%" or "Approach = F-IRB".`,
		Question: "What is the loss given default of the facilities that have none? Type one for all, such as 45%. Retail and A-IRB need your own; the standardised approach needs none.",
	}
	if !v.Has(LGD) {
		for _, c := range v.candidates(func(c *candidate) bool { return hasWord(c.Text, lgdWords) && c.holdsNumbers() && c.largest() <= 100 }) {
			name := LGD.Name
			if slices.Contains(spelling.HeaderWords(c.Text), "recovery") {
				name = LGD.Complement[0]
			}
			a.Choices = append(a.Choices, rateChoice(c, name))
			a.Suggestion = a.Choices[0].Label
		}
	}
	a.Choices = append(a.Choices, issue.Saying("the supervisor's (F-IRB)", a.Confirming()))
	a.Choices = append(a.Choices, issue.Choices("10%", "25%", "45%", "60%", "75%", "90%")...)
	mayNeedLGD := func(f *Facility) bool {
		approach := v.applied(f)
		return f.Source.Blank(LGD) && (approach == capital.Advanced || v.classIsOpen && approach == capital.Foundation)
	}
	if !v.Assume(v.run, a) && v.holdsForAny(mayNeedLGD) {
		a.ask(v.run, v.Header(LGD), 0)
	}
}

func (v *capitalReview) reviewMaturity() {
	// F-IRB prescribes 2.5 years (CRR Art. 162(1); CRE32.44), but for the UK's rules.
	takesOwn := func(f *Facility) bool {
		approach := v.applied(f)
		isPrescribed := approach == capital.Foundation && f.Source.Has(Approach) && v.rules.Regime() != capital.UK31
		return usesFormula(approach) && !isPrescribed && !f.Terms.Class.IsRetail() && !f.Terms.Defaulted
	}
	a := Assumption{
		Column: Maturity, Assumed: Maturity.Default + " years", Holds: func(f *Facility) bool { return f.Source.Blank(Maturity) && takesOwn(f) },
		Remedy:   `Or add the column, or a setting such as Column defaults: "Maturity = 2.5".`,
		Question: "What is the remaining life of the facilities that have no maturity? Pick one, or type the years. Retail and standardised facilities need none.",
	}
	offersDates := false
	for _, c := range v.candidates(func(c *candidate) bool { return !v.Has(Maturity) && hasWord(c.Text, maturityWords) }) {
		a.Choices = append(a.Choices, maturityChoices(c)...)
		offersDates = offersDates || c.holdsDates()
	}
	a.Choices = append(a.Choices, issue.Choices(a.Assumed)...)
	a.Suggestion = a.Choices[0].Label
	if v.Assume(v.run, a) && offersDates && !v.run.Settings.Given(analysis.ValuationDate) {
		v.run.AskValuationDate()
	}
}

// maturityChoices offers an unused column as the Maturity, in each unit that it may be in, the likeliest first.
func maturityChoices(c *candidate) []issue.Choice {
	if c.holdsDates() || c.holdsTenors() || c.holdsNumbers() && c.Unit != parse.NoUnit && c.Unit.Fits(schema.Time) {
		return []issue.Choice{issue.Saying("the column "+c.Text, naming(c.Text, Maturity.Name))}
	}
	if !c.holdsNumbers() {
		return nil
	}
	units := []parse.Unit{parse.InYears, parse.InMonths}
	switch words := spelling.HeaderWords(c.Text); {
	case c.largest() > 600 || hasWord(c.Text, dayWords):
		units = []parse.Unit{parse.InDays, parse.InMonths}
	case slices.Contains(words, "months") || looksLikeMonths(slices.Clone(c.numbers)):
		units = []parse.Unit{parse.InMonths, parse.InYears}
	}
	return spelling.Each(units, func(u parse.Unit) issue.Choice {
		return issue.Saying(fmt.Sprintf("the column %s (in %s)", c.Text, u), naming(c.Text, parse.NameWithUnit(Maturity, u)))
	})
}

// takesRating lists the classes whose standardised weight follows an agency's rating (CRR Art. 114 to 122).
var takesRating = []capital.Class{capital.Corporate, capital.Sovereign, capital.Bank, capital.OtherFinancial, capital.RegionalGovernment, capital.PublicSector}

// reviewExternalRating takes a blank among other facilities' ratings to say unrated. A book with none has not said so.
func (v *capitalReview) reviewExternalRating() {
	if v.Has(ExternalRating) && v.holdsForAny(func(f *Facility) bool { return !f.Source.Blank(ExternalRating) }) {
		return
	}
	const unrated = "unrated"
	a := Assumption{
		Column: ExternalRating, Assumed: unrated,
		Holds: func(f *Facility) bool {
			return v.applied(f) == capital.Standardised && !f.Terms.Defaulted && slices.Contains(takesRating, f.Terms.Class)
		},
		Remedy:   `Or add the column, or the setting Column defaults: "External rating = unrated".`,
		Question: "Which column holds an agency's ratings, such as S&P's or Moody's? Standardised weights follow those, and not your own grades.",
	}
	ratings := spelling.Each(v.groupBy(Rating, func(*Facility) bool { return true }), func(g codeGroup) string { return g.code })
	surely := false // the first choice holds an agency's grades
	if areAgencyGrades(ratings) {
		surely = slices.ContainsFunc(ratings, isOnlyAgencys)
		a.Choices = append(a.Choices, v.ratingAsExternal())
	}
	for _, c := range v.candidates(func(c *candidate) bool { return !c.holdsNumbers() }) {
		codes, _ := c.codes(everyRow)
		labels := spelling.Each(codes, func(code parse.UnknownCode) string { return code.Code })
		if areAgencyGrades(labels) && (hasWord(c.Text, ratingWords) || slices.ContainsFunc(labels, isOnlyAgencys)) {
			surely = surely || len(a.Choices) == 0 && slices.ContainsFunc(labels, isOnlyAgencys)
			a.Choices = append(a.Choices, issue.Saying(c.Text, naming(c.Text, ExternalRating.Name)))
		}
	}
	hasGrades := len(a.Choices) > 0
	if hasGrades {
		a.Remedy = fmt.Sprintf(`"%s" holds grades like an agency's: to use them, add the setting Column names: "%[1]s = External rating".`, a.Choices[0].Label)
	}
	a.Choices = append(a.Choices, issue.Saying("none: all are unrated", defaulting(ExternalRating, unrated)))
	if surely || !hasGrades {
		a.Suggestion = a.Choices[0].Label
	}
	if lacksPDs := v.holdsForAny(v.lacksPD); !v.Assume(v.run, a) && v.approachIsOpen && (hasGrades || lacksPDs) {
		a.Question += " Under IRB you may leave this blank."
		if !lacksPDs {
			a.Suggestion = ""
		}
		a.ask(v.run, v.Header(ExternalRating), 0)
	}
}

// ratingAsExternal is the choice that the Rating, in the book or on a look-up, is an External rating too.
func (v *capitalReview) ratingAsExternal() issue.Choice {
	row := v.groupBy(Rating, func(*Facility) bool { return true })[0].first
	sheet := Sheet
	if lookup, source := row.LookedUp(Rating); lookup != nil {
		sheet, row = lookup, source
	}
	own, _ := row.Naming(Rating)
	header := cmp.Or(own.Text, Rating.Name)
	return issue.Saying(header, issue.Naming(sheet.Name, header, Rating.Name), issue.Naming(sheet.Name, header, ExternalRating.Name))
}

// isOnlyAgencys holds for a grade such as BBB or Baa2, which unlike A or B1 is hardly a bank's own, or anything else.
func isOnlyAgencys(label string) bool {
	_, _, ok := grade.Parse(label)
	return ok && len(strings.TrimRight(spelling.Fold(label), "123")) > 1 && spelling.Fold(label) != "ca"
}

// areAgencyGrades holds for labels that an agency might give.
func areAgencyGrades(labels []string) bool {
	isUnknown := func(label string) bool {
		_, ok := StepOf(label)
		return !ok || spelling.IsDigits(label)
	}
	isGrade := func(label string) bool {
		_, _, ok := grade.Parse(label)
		return ok
	}
	return slices.ContainsFunc(labels, isGrade) && !slices.ContainsFunc(labels, isUnknown)
}
