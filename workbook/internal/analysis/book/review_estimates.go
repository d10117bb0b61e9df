package book

import (
	"slices"

	"creditsheet/calc/capital"
	"creditsheet/workbook/internal/grade"
	"creditsheet/workbook/internal/schema"
	"creditsheet/workbook/internal/schema/issue"
	"creditsheet/workbook/internal/schema/parse"
	"creditsheet/workbook/internal/schema/sheets"
	"creditsheet/workbook/internal/schema/spelling"
)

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
	if !v.Has(Rating) && !v.askForGrades(Sheet, v.Unused()) {
		v.askForGrades(Customers, v.unusedOfCustomers())
	}
}

func (v *capitalReview) unusedOfCustomers() []sheets.UnusedColumn {
	if customers := v.run.PeekTable(Customers); customers != nil {
		return customers.Unused()
	}
	return nil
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
