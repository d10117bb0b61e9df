package impairment

import (
	"cmp"
	"fmt"
	"math"

	"creditsheet/calc/impairment"
	"creditsheet/workbook/internal/analysis"
	"creditsheet/workbook/internal/analysis/book"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/spelling"
)

// assumption is a value that ECL takes for facilities that give none.
type assumption struct {
	column *schema.Column
	value  string // in words, as the table Assumptions and the drop-down have it
	holds  func(i int) bool

	effect    string // ends the sentence "No EIR is given for 3 facilities, so ..."; "" for an assumption that is only listed
	remedy    string
	question  string // a typed answer becomes the default of the column, or of typedInto
	typedInto *schema.Column

	// offered gives the unused columns that may hold the missing values.
	offered func() []issue.Choice
}

func (a *Assessment) listAssumptions(r *analysis.Run) {
	for _, assumed := range append(a.exposureAssumptions(), a.riskAssumptions()...) {
		a.assume(r, assumed)
	}
	a.assumeSale(r, saleDiscount, "What does collateral lose in a forced sale, costs included? Type a share of its value.")
	a.assumeSale(r, yearsToSell, "How many years pass from a default to the sale of the collateral?")
}

func (a *Assessment) exposureAssumptions() []assumption {
	b := a.Book
	lacksRate := func(i int) bool {
		discountsSale := a.Results[i].Impaired && a.sellsCollateral(i)
		return !a.Method.Undiscounted && b.Row(i).Blank(book.EIR) && (a.hasSteps(i) || discountsSale)
	}
	bullet := assumption{
		column: book.Repayment, value: "bullet",
		holds: func(i int) bool {
			return a.hasSteps(i) && b.Row(i).Blank(book.Repayment) && a.profiles[i].Schedule == nil
		},
	}
	hasLifetime := func(i int) bool { return a.hasSteps(i) && (a.Method.CECL || a.Results[i].Stage != impairment.Stage1) }
	if _, count := a.count(hasLifetime); count > 0 && !b.Has(book.Repayment) {
		bullet.effect = "each is taken to be repaid at its end, which overstates the lifetime ECL of a loan that amortises"
		bullet.remedy = "add a column Repayment"
		bullet.question = "How are the facilities repaid that have no schedule?"
		bullet.offered = b.RepaymentKindColumns
	}
	return []assumption{bullet, {
		column: book.Maturity, value: book.Maturity.Default + " years of life, for ECL",
		holds:  func(i int) bool { return a.takesMaturity(i) && b.Row(i).Blank(book.Maturity) },
		effect: "ECL runs over " + book.Maturity.Default + " years", remedy: "enter each Maturity or Expected life",
		question: "Over how many years does ECL run for the facilities that have no Maturity? Pick one, or type the years. The answer serves capital too.",
		offered:  b.MaturityColumns,
	}, {
		column: book.EIR, value: "the Coupon",
		holds: func(i int) bool { return lacksRate(i) && b.Row(i).Has(book.Coupon) },
	}, {
		column: book.EIR, value: "0, so no discounting",
		holds:  func(i int) bool { return lacksRate(i) && b.Row(i).Blank(book.Coupon) },
		effect: "their losses are not discounted, which overstates ECL", remedy: "enter each EIR",
		question: "What is the effective interest rate of the facilities that give none? Pick one, or type a rate, such as 5%.",
		offered:  b.InterestRateColumns,
	}, {
		column: book.CCF, value: "the supervisor's, for ECL",
		holds: func(i int) bool {
			row := b.Row(i)
			return b.Facilities[i].Terms.Undrawn > 0 && row.Blank(book.CCF) && row.Blank(book.ECLCCF) && row.Blank(book.EAD) && a.Results[i].EAD > a.Results[i].Gross
		},
		effect: "ECL takes the supervisory CCF", remedy: "enter each ECL CCF", typedInto: book.ECLCCF,
		question: "What share of an undrawn amount is drawn by the time of default, where no CCF is given? Type a share. Only ECL takes it.",
	}}
}

func (a *Assessment) riskAssumptions() []assumption {
	b := a.Book
	isTested := func(i int) bool {
		reason := a.Results[i].Reason
		return !a.Method.CECL && (reason == impairment.ByPerforming || reason == impairment.ByLowRisk || reason == impairment.ByPDIncrease)
	}
	return []assumption{{
		column: book.LGD, value: "the supervisor's, for ECL", holds: a.takesSupervisoryLGD,
		effect: "ECL takes the supervisory LGD, which is meant for a downturn", remedy: "enter each LGD, ECL LGD or Unsecured LGD",
		question: "What LGD does ECL take for the facilities that give none? A typed value serves capital too, where that takes your own LGDs.",
	}, {
		column: book.OriginationPD, value: "no rise in PD since origination",
		holds:  func(i int) bool { return isTested(i) && math.IsNaN(a.Results[i].PDThen) },
		effect: "no rise in PD can move them to stage 2", remedy: "enter each Origination PD or Origination rating",
		question: "Some facilities have no PD or rating from origination. May they be staged by days past due and flags alone? If a column holds it, pick that.",
		offered:  b.OriginationColumns,
	}, {
		column: book.OriginationPD, value: "the PD that the Origination rating has in today's book", holds: a.takesBookScale,
	}, {
		column: book.OriginationDate, value: "the Valuation date",
		holds: func(i int) bool {
			return isTested(i) && b.Row(i).Blank(book.OriginationDate) && b.Row(i).Has(book.OriginationRating) && a.comparesLifetimes(i)
		},
		effect: "today's lifetime PD is compared with that of a new loan in the Origination rating", remedy: "enter each Origination date",
		question: "When were the facilities originated that have an Origination rating and no date? Type a date.",
	}, {
		column: book.OriginationECL, value: "0",
		holds: func(i int) bool {
			return !a.Method.CECL && a.Results[i].Stage == impairment.POCI && b.Row(i).Blank(book.OriginationECL)
		},
		effect: "the whole lifetime ECL of these POCI facilities counts as allowance", remedy: "enter each Origination ECL",
		question: "Some POCI facilities have no Origination ECL. Was no loss in their price?",
	}}
}

// comparesLifetimes reports whether a facility has a term structure both today and from origination.
func (a *Assessment) comparesLifetimes(i int) bool {
	f := a.Facility(i)
	hasTerms := func(r *impairment.Rating) bool {
		return r != nil && (r.State != impairment.OffMatrix || a.serves(r.Curve))
	}
	return hasTerms(f.Origination.Rating) && (hasTerms(f.Credit.Rating) || a.serves(f.Credit.Curve))
}

func (a *Assessment) takesSupervisoryLGD(i int) bool {
	row := a.Book.Row(i)
	if !row.Blank(book.LGD) || !row.Blank(book.ECLLGD) || !row.Blank(book.UnsecuredLGD) {
		return false
	}
	return a.hasSteps(i) || a.Results[i].Impaired && row.Blank(book.ELBE) && row.Blank(book.IndividualECL)
}

// sellsCollateral reports whether a facility's loss rests on a forced sale.
func (a *Assessment) sellsCollateral(i int) bool {
	f := &a.Book.Facilities[i]
	isModelled := a.hasSteps(i) || a.Results[i].Impaired && f.Source.Blank(book.IndividualECL)
	return isModelled && f.Source.Has(book.UnsecuredLGD) && recoveryOf(f).OtherCollateral > 0
}

// assume lists an assumption. One that has an effect and is not confirmed is a warning with a question if it is material, and else a note.
func (a *Assessment) assume(r *analysis.Run, assumed assumption) {
	fact := "ECL assumes " + assumed.column.Name + " " + assumed.value
	listed := a.Book.List(assumed.column.Name, assumed.value, r.Confirms(fact), assumed.holds)
	if listed.Facilities == 0 || assumed.effect == "" || r.Confirms(fact) {
		return
	}
	at := a.Book.Header(nil)
	if a.Book.Has(assumed.column) {
		at = listed.First.OwnPlace(assumed.column)
	}
	finding := fmt.Sprintf("No %s is given for %s, so %s.", assumed.column.Name, describe(listed), assumed.effect)
	if !listed.IsMaterial() {
		r.Log.Notef(at, "%s", finding)
		return
	}
	r.Log.Warnf(at, "%s Confirm that on Questions, or %s.", finding, assumed.remedy)
	choices := issue.Choices(assumed.column.ChoiceNames()...)
	if len(choices) == 0 {
		choices = []issue.Choice{issue.Saying(assumed.value, issue.Confirming(fact))}
	}
	typedInto := cmp.Or(assumed.typedInto, assumed.column)
	q := issue.Question{
		Place: at, Topic: "ECL default " + assumed.column.Name, Text: assumed.question, Rows: listed.Facilities, Choices: choices,
		Says: []issue.Statement{{Kind: issue.SetsDefault, Code: book.Sheet.Name, Column: typedInto.Name, Value: issue.TheAnswer}},
	}
	if assumed.offered != nil {
		q.Choices = append(assumed.offered(), choices...)
	}
	if len(q.Choices) > len(choices) {
		q.Suggestion = q.Choices[0].Label
	}
	r.Log.Ask(q)
}

func describe(l book.Listed) string {
	return fmt.Sprintf("%s (%.3g%% of EAD)", spelling.Counted(l.Facilities, "facility"), 100*l.Share)
}

// assumeSale lists a setting of the forced sale that is left at our default.
func (a *Assessment) assumeSale(r *analysis.Run, setting *schema.Column, question string) {
	if r.Settings.Given(setting) || !a.Book.Has(book.UnsecuredLGD) {
		return
	}
	listed := a.Book.List(setting.Name, setting.Default, false, a.sellsCollateral)
	if listed.Facilities == 0 {
		return
	}
	at := listed.First.Place(book.UnsecuredLGD)
	severity := issue.Note
	if listed.IsMaterial() {
		severity = issue.Warning
		r.Log.Ask(issue.AboutSetting(at, question, setting.Name, []string{setting.Default}, ""))
	}
	r.Log.Addf(severity, at, "The ECL of %s rests on the sale of collateral, and %s is taken as %s, which is only our assumption. Give your own in the setting %[2]s.",
		describe(listed), setting.Name, setting.Default)
}
