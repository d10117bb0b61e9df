package book

import (
	"fmt"
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/analysis"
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
	v.reviewUnitOfPDs()
	v.reviewLGD()
	v.reviewRivalEstimate(PD, pdWords)
	v.reviewRivalEstimate(LGD, lgdWords)
	v.reviewTurnover()
	v.reviewUnitOfTurnover()
	v.reviewProperty()
	v.reviewProtection()
	v.reviewMaturity()
	v.reviewExternalRating()
	if v.classIsOpen || v.approachIsOpen {
		v.askForScale(r)
	}
	b.forgotten = b.candidates(func(*candidate) bool { return true })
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
		Question: "What is the asset class of the facilities that give none? " + classExamples,
	}
	switch {
	case product != nil:
		a.Remedy = fmt.Sprintf(`The column "%s" was not used, and may tell.`, product.Text)
		a.Question = fmt.Sprintf(`If all facilities belong to one asset class, which? If they differ, leave this blank and answer for each "%s" below.`, product.Text)
	default:
		a.Suggestion = v.likelyClass(v.Name)
		a.EachSheet = v.askForClassOfEachSheet
	}
	v.classIsOpen = v.Assume(v.run, a) || v.holdsForAny(func(f *Facility) bool { return !f.Source.Valid(AssetClass) })
	for _, code := range codes {
		if v.classIsOpen && !v.run.Log.Asked("rows of "+product.Whole+" "+spelling.CodeKey(code.Code)) {
			v.run.Log.Ask(sheets.CodeQuestion(Sheet, product.Text, AssetClass, code))
		}
	}
}

const classExamples = "Personal loans are other retail, and credit cards QRRE."

// likelyClass suggests an asset class by the name of a sheet, the book's headers and the size of its loans.
func (v *capitalReview) likelyClass(sheet string) string {
	hasHeader := func(words map[string]bool) bool {
		return len(v.candidates(func(c *candidate) bool { return hasWord(c.Text, words) })) > 0
	}
	const manyLoans, smallLoan, notInThousands = 50, 20_000, 500
	average := v.balance().average
	switch named := firstClue(sheet, classClues); {
	case named != "":
		return named
	case (v.Has(LTV) || hasHeader(ltvWords) || len(v.propertyValues()) > 0) && !v.Has(Sector):
		return ClassName(capital.Mortgage)
	case hasHeader(retailHeaders), v.Len() >= manyLoans && notInThousands < average && average < smallLoan:
		return ClassName(capital.OtherRetail)
	}
	return ClassName(capital.Corporate)
}

// askForClassOfEachSheet asks once for each sheet of a book that has, or may have, several. It reports whether it asked.
func (v *capitalReview) askForClassOfEachSheet() bool {
	spans := v.Sheets()
	if len(spans)+len(v.run.MayBePartOfBook) < 2 {
		return false
	}
	names := slices.Clone(v.run.MayBePartOfBook)
	for _, span := range slices.Backward(spans) {
		if slices.ContainsFunc(v.Facilities[span.From:span.To], func(f Facility) bool { return f.Source.Blank(AssetClass) }) {
			names = slices.Insert(names, 0, span.Name())
		}
	}
	for _, name := range names {
		says := defaulting(AssetClass, issue.TheAnswer)
		says.Header = name
		v.run.Log.Ask(issue.Question{
			Place: issue.Place{Sheet: name}, Topic: "asset class on " + spelling.Fold(name), Suggestion: v.likelyClass(name),
			Text:    fmt.Sprintf(`What is the asset class of the facilities on the sheet "%s" that give none? `, name) + classExamples,
			Choices: issue.Choices(AssetClass.ChoiceNames()...), Says: []issue.Statement{says},
		})
	}
	return true
}

// findProducts gives the unused column that tells most about the asset class, in a book that has none, and its codes.
func (v *capitalReview) findProducts() (best *candidate, bestCodes []parse.UnknownCode) {
	if v.Has(AssetClass) {
		return nil, nil
	}
	bestScore := 0.0
	mayBeProduct := func(c *candidate) bool {
		return isKindHeader(c.Text) || c.filled > 0 && !c.holdsNumbers() && !c.holdsDates() && !hasWord(c.Text, notProducts) && !hasWord(c.Text, purposeWords)
	}
	for _, c := range v.candidates(mayBeProduct) {
		codes, _ := c.codes(everyRow)
		classes := make(map[string]bool)
		score := 0.0
		for _, code := range codes {
			if class := suggestClass(c.Text, code.Code); class != "" {
				classes[class] = true
				score += float64(code.Rows) / float64(c.To-c.From)
			}
		}
		// Under a header that says nothing, most codes must tell a class, and not all the same one.
		if !isKindHeader(c.Text) && (score < 0.5 || len(classes) < 2) {
			continue
		}
		if len(codes) > 0 && (hasWord(c.Text, productWords) || slices.Contains(spelling.HeaderWords(c.Text), "loan")) {
			score += 0.5
		}
		if score > bestScore {
			best = c
			bestCodes = codes
			bestScore = score
		}
	}
	return best, bestCodes
}

func (v *capitalReview) lacksPD(f *Facility) bool {
	return v.pds.Origins[f.Source.Index()] == NoPD && f.Source.Blank(PD) && usesFormula(v.applied(f))
}

func (v *capitalReview) reviewApproach() {
	hasPDs := v.Has(PD) || !v.holdsForAny(v.lacksPD) || len(v.pdCandidates()) > 0 || v.run.Has(PDScale)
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
	dates := v.candidates(func(c *candidate) bool { return !v.Has(Maturity) && hasWord(c.Text, maturityWords) && c.holdsDates() })
	a.Choices = v.MaturityColumns()
	a.Choices = append(a.Choices, issue.Choices(a.Assumed)...)
	a.Suggestion = a.Choices[0].Label
	if v.Assume(v.run, a) && len(dates) > 0 && !v.run.Settings.Given(analysis.ValuationDate) {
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
