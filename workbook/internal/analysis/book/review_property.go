package book

import (
	"fmt"
	"slices"
	"strings"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

// reviewProperty asks for what the standardised weight of a loan on real estate rests on (CRR Art. 124 to 126): its LTV, and whether the property is let.
func (v *capitalReview) reviewProperty() {
	isStandardised := func(f *Facility) bool { return v.applied(f) == capital.Standardised && isOnProperty(f) }
	// An answer may yet make such loans of others.
	mayBecome := func(f *Facility) bool {
		isOpen := v.approachIsOpen && f.Source.Blank(Approach) && v.lacksPD(f)
		return (isOpen || v.applied(f) == capital.Standardised) && (isOnProperty(f) || v.classIsOpen && !f.Source.Has(AssetClass))
	}
	if !v.holdsForAny(mayBecome) {
		return
	}
	v.reviewLTV(isStandardised)
	v.reviewLetting(v.holdsForAny(isStandardised))
}

// isOnProperty leaves out land development, whose weight follows no LTV.
func isOnProperty(f *Facility) bool {
	isSecured := f.Terms.Class == capital.Mortgage || f.Terms.Class == capital.IPRE || f.Source.Has(Property)
	return isSecured && f.Terms.Property != capital.Development
}

// propertyValues lists the unused columns that look like the value of a property, those of today first.
func (b *Book) propertyValues() []*candidate {
	values := b.candidates(func(c *candidate) bool {
		const leastValue = 50 // even in thousands
		return hasWord(c.Text, propertyWords) && !hasWord(c.Text, countWords) && c.holdsNumbers() && c.largest() > leastValue && c.Unit.Fits(schema.Amount) && !hasWord(c.Text, notValues)
	})
	return todaysFirst(values)
}

func todaysFirst(columns []*candidate) []*candidate {
	isOld := func(c *candidate) bool { return hasWord(c.Text, outsetWords) }
	isToday := func(c *candidate) bool { return !isOld(c) }
	return slices.Concat(slices.DeleteFunc(slices.Clone(columns), isOld), slices.DeleteFunc(columns, isToday))
}

func (v *capitalReview) reviewLTV(isStandardised func(*Facility) bool) {
	isRealEstate := func(p capital.Protection) bool { return p.Kind == capital.RealEstateCollateral }
	a := Assumption{
		Column: LTV, Assumed: "too high for any relief",
		Holds: func(f *Facility) bool {
			return isStandardised(f) && f.Source.Blank(LTV) && !f.Terms.Defaulted && f.Source.Blank(WeightOverride) && !slices.ContainsFunc(f.Protection, isRealEstate)
		},
		Remedy:   "Or add a column LTV or Real estate collateral.",
		Question: "Where is the loan-to-value ratio, or the value of the property? Standardised weights of loans on real estate follow it. Or type one LTV for all, such as 70%.",
	}
	isRatio := func(c *candidate) bool {
		return !v.Has(LTV) && (hasWord(c.Text, ltvWords) || strings.Contains(c.Whole, "loantovalue")) && c.holdsNumbers()
	}
	for _, c := range todaysFirst(v.candidates(isRatio)) {
		a.Choices = append(a.Choices, ltvChoice(c))
	}
	values := v.propertyValues()
	isValueFirst := len(a.Choices) == 0 && len(values) > 0
	for _, c := range values {
		a.Choices = append(a.Choices, issue.Saying("the value under "+c.Text, naming(c.Text, realEstateCollateral.Name)))
	}
	hasColumns := len(a.Choices) > 0
	if hasColumns {
		a.Suggestion = a.Choices[0].Label
	}
	a.Choices = append(a.Choices, issue.Saying("not known", a.Confirming()))
	isOpen := v.Assume(v.run, a)
	if !isOpen && hasColumns && !v.Has(LTV) && !v.Has(realEstateCollateral) && (v.classIsOpen || v.approachIsOpen) {
		isOpen = true
		a.ask(v.run, v.Header(LTV), 0)
	}
	if isOpen && isValueFirst && v.repeatsWithinObligor(values[0]) {
		askAboutProperties(v.run, values[0].At, 0)
	}
}

// ltvChoice makes an unused column the LTV, in per cent if its numbers are too large for fractions.
func ltvChoice(c *candidate) issue.Choice {
	const highestFraction = 5
	if c.Unit == parse.NoUnit && c.largest() > highestFraction {
		return issue.Saying("the column "+c.Text+" (in per cent)", naming(c.Text, parse.NameWithUnit(LTV, parse.InPercent)))
	}
	return issue.Saying("the column "+c.Text, naming(c.Text, LTV.Name))
}

// repeatsWithinObligor reports whether two facilities of one obligor have the same cell in a column.
func (b *Book) repeatsWithinObligor(c *candidate) bool {
	type entry struct {
		obligor int32
		cell    string
	}
	met := make(map[entry]bool)
	for i := c.From; i < c.To; i++ {
		e := entry{b.Facilities[i].Obligor, c.Cell(i).String()}
		if met[e] && e.cell != "" {
			return true
		}
		met[e] = true
	}
	return false
}

// reviewLetting asks about each code of an unused column that shows some properties to be let. counts says that a weight rests on it already.
func (v *capitalReview) reviewLetting(counts bool) {
	if regime := v.rules.Regime(); v.Has(IncomeProducing) || regime == capital.BaselII || regime == capital.CRR {
		return
	}
	for _, c := range v.candidates(func(c *candidate) bool { return hasWord(c.Text, letWords) }) {
		codes, _ := c.codes(everyRow)
		if !slices.ContainsFunc(codes, func(code parse.UnknownCode) bool { return suggestLet(c.Text, code.Code) == "yes" }) {
			continue
		}
		if counts {
			v.warnIfUsed(v.run, c, "Loans on let property take higher weights, if the rent repays them.")
		}
		for _, code := range codes {
			q := sheets.CodeQuestion(Sheet, c.Text, IncomeProducing, code)
			q.Text = fmt.Sprintf(`Does repayment depend on the property's rent where "%s" is "%s"?`, c.Text, code.Code)
			v.run.Log.Ask(q)
		}
		return
	}
	if counts {
		v.reviewLetProducts()
	}
}

// reviewLetProducts warns of a product such as Buy to let, of which a map has kept only the asset class.
func (v *capitalReview) reviewLetProducts() {
	for _, code := range v.run.MappedCodes(AssetClass) {
		fact := "not income-producing " + spelling.CodeKey(code)
		if firstClue(code, letProductClues) == "" || v.run.Confirms(fact) {
			continue
		}
		at := v.Header(AssetClass)
		v.run.Log.Warnf(at, `The loans under "%s" are weighted as if their owners lived in the property. Let property takes higher weights if the rent repays the loan. `+
			"Mark such loans in a column %s, or confirm the lower weights on Questions.", code, IncomeProducing.Name)
		v.run.Log.Ask(issue.Question{
			Place: at, Topic: fact, Text: fmt.Sprintf(`Do the loans under "%s" qualify for the weights of homes that their owners live in?`, code),
			Choices: []issue.Choice{issue.Saying("yes", issue.Confirming(fact))},
		})
	}
}

var letProductClues = []clue{{"yes", "btl buytolet let rental rented landlord vermietet locatif alquiler verhuur"}}
